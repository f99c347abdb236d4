// One order: what holds it up, the demand behind it, and the parts that it takes.

import { loadTable } from "data/report.js";
import { el, link } from "dom.js";
import { capitalized, dateText, text } from "format.js";
import { badge } from "parts/badge.js";
import { callout, facts, heading } from "parts/blocks.js";
import { ownActionsCard } from "plan/actions.js";
import { holdUpsCard, neededText } from "plan/hold-ups.js";
import { demandCard, suppliesCard, usesCard } from "plan/pegging.js";
import { loadPlan, orderAddress, withUnit } from "plan/plan.js";
import { missingView } from "views/missing.js";

const VERBS = { make: "Make", buy: "Buy", subcontract: "Buy", transfer: "Ship", phantom: "Pass on" };

export async function orderView({ query }) {
  const [plan, actions] = await Promise.all([loadPlan(), loadTable("actions")]);
  const id = query.get("id");
  const lines = id ? Array.from(plan.orders.rows({ order: id }), (row) => plan.order(row)) : [];
  const order = id ? lineOf(lines, query) : orderInRow(plan, Number(query.get("row") ?? NaN));
  if (!order) return missingView("order", id);
  const { item } = order;
  const below = [
    `${VERBS[item.type]} ${withUnit(order.quantity, item)} of `,
    link(item.href, item.label),
    item.description && ` (${item.description})`,
  ];
  return [
    heading(order.name, { above: `${capitalized(order.kind)} order`, beside: badge(order.status), below }),
    orderFacts(order),
    order.why_this_supplier && callout("note", "Why this supplier: ", order.why_this_supplier),
    otherLines(lines.filter(({ index }) => index !== order.index)),
    id &&
      actions &&
      ownActionsCard(actions, { order: id, line: order.line, item: item.item, site: item.site }),
    (order.reason || order.held_by !== null) && holdUpsCard(plan.chain(order.index)),
    await demandCard(plan, order),
    await usesCard(plan, order),
    await suppliesCard(plan, "What it takes", { parent: order.index }),
  ];
}

// The lines of a user's order share its id, so choose one by its row, or else by its item and number.
function lineOf(lines, query) {
  const byRow = lines.find(({ index }) => String(index) === query.get("row"));
  const ofItem = lines.filter(
    ({ item }) => item.item === query.get("item") && (item.site ?? null) === query.get("site"),
  );
  const byItem = ofItem.find(({ line }) => line === query.get("line")) ?? ofItem[0];
  return byRow ?? byItem ?? lines[0];
}

function orderInRow(plan, row) {
  const exists = Number.isInteger(row) && row >= 0 && row < plan.orders.length;
  return exists && plan.orders.at(row, "kind") !== "shortage" ? plan.order(row) : null;
}

function orderFacts(order) {
  return facts({
    Supplier: order.supplier,
    Source: order.item.source,
    "Bought as": order.purchase_quantity && withUnit(order.purchase_quantity, { uom: order.purchase_uom }),
    "Lead time": order.lead_time,
    "Receiving time": order.item.receiving_time,
    Release: order.kind !== "phantom" && order.release_at !== null && dateText(order, "release"),
    [order.kind !== "open" ? "Due" : order.confirmed ? "Confirmed" : "Promised"]: dateText(order, "due"),
    Needed: neededText(order),
    Earliest: dateText(order, "earliest"),
    Delay: order.delay,
    Value: text(order.value, "money"),
  });
}

function otherLines(lines) {
  const named = (line) => link(orderAddress(line), `${line.item.label}, ${dateText(line, "due")}`);
  return (
    lines.length > 0 && callout("note", "Other lines of this order: ", el("span.chips", lines.map(named)))
  );
}
