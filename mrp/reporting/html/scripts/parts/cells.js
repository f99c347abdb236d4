// Draw a table's cell as plain text, a badge or a link.

import { address, itemAddress } from "address.js";
import { report } from "data/report.js";
import { el, link, sentence } from "dom.js";
import { counted, isNumeric, text } from "format.js";
import { badge } from "parts/badge.js";

const BADGES = ["action", "change", "status"];
const SITE_COLUMN_OF = new Map([
  ["item", "site"],
  ["limiting_item", "limiting_site"],
  ["demand_item", "demand_site"],
]);
const LONGEST_ON_ONE_LINE = 40;

export const alignment = (column) => (isNumeric(column.kind) || column.kind === "figure" ? "number" : "");

export function cell(table, column, row) {
  const value = column.at(row);
  if (value === null) return el(`td.${alignment(column)}`);
  const href = column.href ? column.href(row) : addressOf(table, column, row);
  const content = contentOf(table, column, row);
  const length = value.length > LONGEST_ON_ONE_LINE ? "sentence" : "";
  const look = [alignment(column), length, value === 0 ? "zero" : ""].join(".");
  return el(`td.${look}`, { "data-title": column.title }, href ? link(href, content) : content);
}

function contentOf(table, column, row) {
  const value = column.at(row);
  const shown = text(value, column.kind);
  if (BADGES.includes(column.name)) return badge(shown);
  if (column.name === "periods_late" && value > 0)
    return badge("late", counted(value, report.plan?.bucket ?? "period"));
  if (table.name === "load" && column.name === "hours" && isOverload(value, table.at(row, "capacity"))) {
    const most = table.at(row, "capacity") + (table.at(row, "overtime_hours") ?? 0);
    return badge(isOverload(value, most) ? "overload" : "overtime", shown);
  }
  return shown.length > LONGEST_ON_ONE_LINE ? sentence(shown) : shown;
}

export const isOverload = (hours, capacity) => hours > (capacity ?? Infinity) + 1e-6;

function addressOf(table, column, row) {
  const value = column.at(row);
  const isItem = report.plan ? SITE_COLUMN_OF.has(column.name) : column.name === "item";
  if (isItem) return itemAddress(value, table.at(row, SITE_COLUMN_OF.get(column.name)));
  if (!report.plan) return null;
  if (column.name === "order" && table.at(row, "change") !== "cancelled") {
    const [item, site, line] = ["item", "site", "line"].map((name) => table.at(row, name));
    return address("order", { id: value, item, site, line });
  }
  return demandAddress(table, column, row);
}

function demandAddress(table, column, row) {
  if (!["status", "reference"].includes(column.name)) return null;
  const demand = table.name === "demand" ? row : table.at(row, "demand");
  return demand === null ? null : address("demand", { row: demand });
}
