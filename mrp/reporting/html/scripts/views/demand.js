// One demand: whether it is met on time, what holds it up, and what serves it.

import { loadTable, report } from "data/report.js";
import { link } from "dom.js";
import { amount, capitalized, dateText } from "format.js";
import { badge } from "parts/badge.js";
import { callout, card, facts, heading } from "parts/blocks.js";
import { tableBrowser } from "parts/table-browser.js";
import { holdUpsCard } from "plan/hold-ups.js";
import { suppliesCard } from "plan/pegging.js";
import { loadPlan, withUnit } from "plan/plan.js";
import { missingView } from "views/missing.js";

const OVERDUE = "It was due before the plan starts. Nothing holds it up, so it can be delivered at once.";
const IN_BATCHES = "If late orders are built as their parts come in.";

export async function demandView({ query }) {
  const plan = await loadPlan();
  const row = Number(query.get("row") ?? NaN);
  if (!(row in plan.demands.columns[0].codes)) return missingView("demand");
  const demand = plan.demand(row);
  const { item } = demand;
  const limiting = demand.limiting_node === null ? null : plan.item(demand.limiting_node);
  const above = demand.kind === "order" ? "Customer order" : `Demand: ${demand.kind}`;
  const below = [
    `${withUnit(demand.quantity, item)} of `,
    link(item.href, item.label),
    item.description && ` (${item.description})`,
  ];
  return [
    heading(demand.reference ?? `${item.label}, ${dateText(demand, "due")}`, {
      above,
      beside: badge(demand.status),
      below,
    }),
    facts({
      Customer: demand.customer,
      Priority: demand.priority?.toString(),
      Due: capitalized(dateText(demand, "due")),
      Earliest: capitalized(dateText(demand, "earliest")),
      "Days late": demand.days_late && amount(demand.days_late),
      "Limiting resource": demand.limiting_resource,
      [demand.limiting_resource ? "Its hours are for" : "Limiting item"]:
        limiting && link(limiting.href, limiting.label),
      "Its supplier": limiting?.supplier,
    }),
    demand.status === "overdue" && !limiting && callout("note", OVERDUE),
    limiting && (await deliveriesCard(row, demand)),
    limiting && demand.waits_for !== null && holdUpsCard(plan.chain(demand.waits_for)),
    (await suppliesCard(plan, "What serves it", { demand: row })) ??
      (report.notice && callout("note", report.notice)),
  ];
}

// Show the parts of a late demand, if some of it could come before the date of the whole.
async function deliveriesCard(row, demand) {
  const deliveries = await loadTable("deliveries");
  const rows = deliveries?.rows({ demand: row }) ?? new Uint32Array();
  const when = report.plan.dated ? "date" : "period";
  if (!rows.length || deliveries.at(rows[0], `delivery_${when}`) === (demand[`earliest_${when}`] ?? null))
    return null;
  const hidden = ["item", "site", "reference", "kind", "due_date", "due_period"];
  return card("What can come sooner", tableBrowser(deliveries, { key: "deliveries", rows, hidden }), {
    note: demand.waits_for === null ? "As the plan makes it." : IN_BATCHES,
  });
}
