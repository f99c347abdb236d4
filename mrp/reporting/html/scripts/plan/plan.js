// Items, orders and demand as objects, looked up in the plan's tables.

import { address, itemAddress } from "address.js";
import { loadTable, report } from "data/report.js";
import { amount, counted, itemLabel } from "format.js";

const NAMELESS = { phantom: "Phantom", open: "Open order", shortage: "Shortage" };

export async function loadPlan() {
  return new Plan(...(await Promise.all(["item_index", "orders", "demand"].map(loadTable))));
}

class Plan {
  constructor(items, orders, demands) {
    Object.assign(this, { items, orders, demands });
  }

  item(node) {
    const item = this.items.record(node);
    return { ...item, label: itemLabel(item.item, item.site), href: itemAddress(item.item, item.site) };
  }

  // An order, or in a chain of hold-ups also what passes through a phantom, or a shortage that none covers.
  order(row) {
    const order = this.orders.record(row);
    const delay = order.earliest_at - order.due_at;
    const isLate = order.earliest_at === null || delay > 0;
    return {
      ...order,
      item: this.item(order.node),
      name: order.order ?? NAMELESS[order.kind],
      status: order.held_by !== null ? "waiting" : isLate ? "late" : "on time",
      delay: order.earliest_at !== null && delay > 0 ? counted(delay, report.plan.bucket) : null,
    };
  }

  demand(row) {
    const demand = this.demands.record(row);
    return { ...demand, item: this.item(demand.node), href: address("demand", { row }) };
  }

  ordersOf(node) {
    const orders = Array.from(this.orders.rows({ node }), (row) => this.order(row));
    return orders.filter(({ kind }) => kind !== "shortage").sort((one, other) => one.due_at - other.due_at);
  }

  // The order, what it waits for, and so on down. By-products can close a loop.
  chain(row) {
    const rows = new Set();
    for (; row !== null && !rows.has(row); row = this.orders.at(row, "held_by")) rows.add(row);
    return [...rows].map((one) => this.order(one));
  }
}

// Our own ids are unique. A user's may stand on several lines, or be missing, so those go by row.
export function orderAddress({ kind, order, index, item }) {
  if (kind === "shortage") return item.href;
  return address("order", kind === "planned" ? { id: order } : { id: order, row: index });
}

export const goods = (quantity, item) => [amount(quantity), item.uom].filter(Boolean).join(" ");
