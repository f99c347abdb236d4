// Columns for the small tables that views put together from orders and demand.

import { report } from "data/report.js";
import { titled } from "format.js";
import { orderAddress } from "plan/plan.js";

// `of` picks the object that a column describes out of a table's record. There may be none.
const itself = (record) => record;

export function field(name, of = itself, outline = {}) {
  return { name, title: titled(name), value: (record) => of(record)?.[name], ...outline };
}

export function moment(name, of = itself) {
  const kind = report.plan.dated ? "date" : "period";
  return field(`${name}_${kind}`, of, { kind });
}

export const quantity = (title = "Quantity") => field("quantity", itself, { title, kind: "quantity" });

export function itemLink(of = (record) => record.item) {
  return {
    name: "item",
    title: "Item",
    value: (record) => of(record)?.label,
    href: (record) => of(record).href,
  };
}

export const orderLink = () => field("name", itself, { title: "Order", href: orderAddress });
