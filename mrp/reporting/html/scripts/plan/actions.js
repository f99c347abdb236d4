// Actions as a list of sentences, each with a link to what it is about.

import { address, itemAddress, tableAddress } from "address.js";
import { tableInfo } from "data/report.js";
import { el, link, sentence } from "dom.js";
import { itemLabel } from "format.js";
import { badge } from "parts/badge.js";
import { card } from "parts/blocks.js";
import { FIRST_ROWS, linkToAll } from "parts/previews.js";

export function actionList(actions, rows) {
  const entries = Array.from(rows, (row) => actions.record(row));
  return el(
    "ul.entries.actions",
    entries.map((one) => el("li", badge(one.action), el("span", sentence(one.message)), subject(one))),
  );
}

// Show the actions of one item or order.
export function ownActionsCard(actions, wanted) {
  const rows = actions.rows(wanted);
  const more = rows.length > FIRST_ROWS ? linkToAll(actions, rows.length, { filter: wanted.item }) : null;
  return rows.length > 0 && card("What to do", actionList(actions, rows.slice(0, FIRST_ROWS)), { more });
}

function subject({ order, line, item, site, supplier }) {
  if (order) return link(address("order", { id: order, item, site, line }), order);
  if (item) return link(itemAddress(item, site), itemLabel(item, site));
  if (supplier)
    return tableInfo("purchasing") && link(tableAddress("purchasing", { filter: supplier }), supplier);
  return tableInfo("load") && link(tableAddress("load"), "Load");
}
