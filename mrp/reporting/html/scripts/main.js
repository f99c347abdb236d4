// Show the view that the address names, now and whenever the address changes.

import { currentPlace, keepScrollOnLeaving, savedScroll } from "address.js";
import { report } from "data/report.js";
import { startSearch } from "parts/search.js";
import { demandView } from "views/demand.js";
import { itemRowsView } from "views/item-rows.js";
import { itemView } from "views/item.js";
import { missingView } from "views/missing.js";
import { orderView } from "views/order.js";
import { overview } from "views/overview.js";
import { planOverview } from "views/plan-overview.js";
import { tableView } from "views/table.js";

const VIEWS = new Map(
  Object.entries(
    report.plan
      ? { overview: planOverview, table: tableView, item: itemView, order: orderView, demand: demandView }
      : { overview, table: tableView, item: itemRowsView },
  ),
);

const main = document.getElementById("view");
let latest = null;

async function show() {
  const isFirst = latest === null;
  const place = (latest = currentPlace());
  main.setAttribute("aria-busy", "true");
  const content = await (VIEWS.get(place.view) ?? (() => missingView("view")))(place);
  if (place !== latest) return; // the reader moved on while a table was being unpacked
  main.replaceChildren(...content.flat(Infinity).filter(Boolean));
  main.setAttribute("aria-busy", "false");
  markTab(place);
  const heading = main.querySelector("h1");
  document.title = [...new Set([heading.textContent, report.title])].join(" · ");
  if (!isFirst) heading.focus({ preventScroll: true });
  scrollTo(0, savedScroll());
}

function markTab(place) {
  for (const tab of document.querySelectorAll("nav a")) {
    tab.setAttribute("aria-current", tab.hash === `#${place.path}` ? "page" : "false");
  }
}

document.getElementById("skip").addEventListener("click", () => main.focus());
addEventListener("hashchange", show);
keepScrollOnLeaving();
startSearch();
show();
