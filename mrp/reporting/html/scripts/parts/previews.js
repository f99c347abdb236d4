// The first rows of a table, with a link to all of them.

import { tableAddress } from "address.js";
import { loadTable } from "data/report.js";
import { el } from "dom.js";
import { amount, dotted } from "format.js";
import { card } from "parts/blocks.js";
import { grid, paperGrids, shownColumns } from "parts/grid.js";
import { onPaper } from "parts/paper.js";

export const FIRST_ROWS = 6;

export function previewCard(title, table, { rows = table.rows(), query, hidden, note, above } = {}) {
  const shown = [table, rows.slice(0, FIRST_ROWS), shownColumns(table, hidden)];
  const preview = onPaper(grid(...shown), () => paperGrids(...shown));
  return card(title, [above, preview], { note, more: allOf(table, rows.length, query) });
}

export function allOf(table, count = table.length, query = {}) {
  return {
    href: tableAddress(table.name, query),
    label: count > FIRST_ROWS ? `All ${amount(count)}` : "Open the table",
  };
}

export async function warningsCard() {
  const warnings = await loadTable("warnings");
  if (!warnings) return null;
  const entries = Array.from(warnings.rows().slice(0, FIRST_ROWS), (row) => {
    const { message, remedy, file, sheet, cell } = warnings.record(row);
    return el("li", el("span", message, " ", remedy, el("span.remark", dotted(file, sheet, cell))));
  });
  return card("Warnings", el("ul.entries", entries), { more: allOf(warnings) });
}
