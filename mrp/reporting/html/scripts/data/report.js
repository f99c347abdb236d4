// The report's outline, and its tables. A table is unpacked when a view first asks for it.

import { Table } from "data/table.js";
import { unpack } from "data/unpacking.js";

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const unpacked = new Map();

export const report = embedded("report");
export const outlineOf = (name) => report.tables.find((table) => table.name === name);
export const figure = (name) => report.figures.find((one) => one.name === name);

// Null if the report has no such table.
export async function loadTable(name) {
  const outline = outlineOf(name);
  if (!outline) return null;
  if (!unpacked.has(name)) unpacked.set(name, unpack(embedded(`table-${name}`), outline));
  return new Table(name, await unpacked.get(name));
}
