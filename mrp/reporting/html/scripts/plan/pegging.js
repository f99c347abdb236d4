// The cards that show pegging: which demand an order serves, and which supply covers a requirement.

import { loadTable, report } from "data/report.js";
import { Table } from "data/table.js";
import { capitalized } from "format.js";
import { callout, card, remark } from "parts/blocks.js";
import { tableBrowser } from "parts/table-browser.js";
import { dateOrPeriod, field, itemLink, quantity } from "plan/columns.js";
import { orderAddress } from "plan/plan.js";

const UNPEGGED = "Safety stock, surplus or backlog";
const target = (record) => record.target;
const targetItem = (record) => record.target?.item;

// Show the end demand that an order serves. The page of a very large plan leaves this out.
export async function demandCard(plan, order) {
  const pegs = await loadTable("pegs");
  if (!pegs) return callout("note", report.notice);
  const served = pegs.records({ order: order.index }).map((peg) => ({ ...peg, ...demandOf(plan, peg) }));
  const note = "What its good units serve in the end, through every level above it.";
  return card("The demand behind it", linksTable("demand", "Demand", "Takes of this order", served), {
    note,
  });
}

// Show the orders and demand that take an order's output.
export async function usesCard(plan, order) {
  const uses = await loadTable("uses");
  const own = uses?.records({ order: order.index, node: order.node }) ?? [];
  if (!own.length || (own.every(({ parent }) => parent === null) && !report.notice)) return null;
  const taken = own.map((use) => ({
    ...use,
    ...(use.parent === null ? demandOf(plan, use) : orderAt(plan, use.parent)),
  }));
  return card("What it goes into", linksTable("uses", "For", "Takes of this order", taken), {
    note: "One level up.",
  });
}

// `wanted` is `{ parent }` for the parts of an order, or `{ demand }` for the supply that serves a demand.
export async function suppliesCard(plan, title, wanted) {
  const uses = (await loadTable("uses"))?.records(wanted) ?? [];
  const supplies = uses.map((use) => ({ ...use, ...supplyOf(plan, use) }));
  return supplies.length ? card(title, linksTable("supplies", "From", "Quantity", supplies)) : null;
}

function demandOf(plan, served) {
  const { demand, note } = served;
  if (demand === null) return { name: note ? capitalized(note) : UNPEGGED };
  const found = plan.demand(demand);
  return { name: found.reference ?? capitalized(found.kind), href: found.href, target: found };
}

function orderAt(plan, row) {
  const order = plan.order(row);
  return { name: order.name, href: orderAddress(order), target: order };
}

function supplyOf(plan, use) {
  const { node, order, source } = use;
  if (order === null) return { name: capitalized(source), target: { item: plan.item(node) } };
  const found = orderAt(plan, order);
  if (source !== "by-product") return found;
  return {
    ...found,
    name: `By-product of ${found.name}`,
    target: { ...found.target, item: plan.item(node) },
  };
}

function linksTable(key, title, quantityTitle, records) {
  if (!records.length) return remark("Nothing.");
  const columns = [
    field("name", undefined, { title, href: (record) => record.href }),
    itemLink(targetItem),
    { name: "description", title: "Description", value: (record) => targetItem(record)?.description },
    quantity(quantityTitle),
    dateOrPeriod("due", target),
    dateOrPeriod("earliest", target),
    field("status", target),
  ];
  return tableBrowser(Table.of(records, columns), { key });
}
