// One item of a plan.

import { loadTable } from "data/report.js";
import { Table } from "data/table.js";
import { el, link } from "dom.js";
import { amount, capitalized } from "format.js";
import { badge } from "parts/badge.js";
import { card, facts, heading, remark } from "parts/blocks.js";
import { tableBrowser } from "parts/table-browser.js";
import { ownActionsCard } from "plan/actions.js";
import { dateOrPeriod, field, orderLink, quantity } from "plan/columns.js";
import { graphCard } from "plan/graph.js";
import { lineCards } from "plan/lines.js";
import { loadPlan, withUnit } from "plan/plan.js";
import { recordCard, stockCard } from "plan/record.js";
import { timeline } from "plan/timeline.js";
import { missingView } from "views/missing.js";

export async function itemView({ query }) {
  const wanted = { item: query.get("id"), site: query.get("site") };
  const [plan, lines, records, actions, suppliers, lots, schedule] = await Promise.all([
    loadPlan(),
    ...["lines", "records", "actions", "item_sources", "stock_lots", "master_schedule"].map(loadTable),
  ]);
  const [node] = plan.items.rows(wanted);
  if (node === undefined) return missingView("item", wanted.item);
  const item = plan.item(node);
  const record = records?.records(wanted);
  const scheduled = schedule?.records(wanted);
  return [
    heading(item.label, { above: "Item", beside: badge(item.status), below: item.description }),
    itemFacts(plan, item, suppliers?.rows({ node }).length > 1),
    actions && ownActionsCard(actions, wanted),
    record
      ? [recordCard(record), stockCard(item, record)]
      : card("Record", remark("Records were left out of this report.")),
    scheduled?.length > 0 && recordCard(scheduled, "Master schedule"),
    ordersCard(plan.ordersOf(node)),
    ownRowsCard("Suppliers", "suppliers", suppliers, node),
    ownRowsCard("Lots in stock", "lots", lots, node),
    graphCard(plan, lines, item),
    lineCards(plan, lines, item),
    ownRowsCard("Its own demand", "demand", plan.demands, node),
  ];
}

function itemFacts(plan, item, hasSeveralSuppliers) {
  const itemLinks = (nodes) =>
    nodes.length > 0 &&
    el(
      "span.chips",
      nodes.map((node) => plan.item(node)).map(({ href, label }) => link(href, label)),
    );
  return facts({
    Type: capitalized(item.type),
    [hasSeveralSuppliers ? "Usual supplier" : "Supplier"]: item.supplier,
    Source: item.source,
    "Lead time": item.lead_time,
    "Receiving time": item.receiving_time,
    "Lot rule": item.lot_rule,
    "Reorder point": (item.reorder_point ?? null) !== null && withUnit(item.reorder_point, item),
    "Max stock": item.max_stock && withUnit(item.max_stock, item),
    "Shelf life": item.shelf_life,
    "Replaced by": itemLinks(item.successor === null ? [] : [item.successor]),
    Replaces: itemLinks([...plan.items.rows({ successor: item.index })]),
    "On hand": withUnit(item.on_hand, item),
    "Safety stock": item.safety_stock && withUnit(item.safety_stock, item),
    "Planned orders": amount(item.planned_orders),
  });
}

function ordersCard(orders) {
  if (!orders.length) return card("Orders", remark("It has none."));
  const columns = [
    orderLink(),
    field("kind"),
    quantity(),
    ...(new Set(orders.map(({ supplier }) => supplier)).size > 1 ? [field("supplier")] : []),
    ...["release", "due", "earliest"].map((name) => dateOrPeriod(name)),
    field("value", undefined, { kind: "money" }),
    field("status"),
  ];
  return card("Orders", [timeline(orders), tableBrowser(Table.of(orders, columns), { key: "orders" })]);
}

// Show a node's rows of a table that a plan may not have.
function ownRowsCard(title, key, table, node) {
  const rows = table?.rows({ node }) ?? [];
  return rows.length > 0 && card(title, tableBrowser(table, { key, rows, hidden: ["item", "site"] }));
}
