// The box and the drop-down lists above a table.

import { el } from "dom.js";
import { amount } from "format.js";

const CHOOSABLE = [
  "action",
  "change",
  "status",
  "type",
  "kind",
  "site",
  "supplier",
  "customer",
  "resource",
  "limiting_item",
  "limiting_resource",
  "cause",
];
const MOST_CHOICES = 2_000;
const TYPING_PAUSE = 150; // milliseconds

export const choosableColumns = (columns) =>
  columns.filter(({ name, kind }) => kind === "text" && CHOOSABLE.includes(name));

export function filterBar(table, rows, choosable, state, change) {
  const lists = choosable.map((column) => choiceList(column, table.tally(column.name, rows), state, change));
  return el("div.filters", filterBox(state("filter"), change), lists);
}

function filterBox(value, change) {
  let timer;
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => box.isConnected && change({ filter: box.value }), TYPING_PAUSE);
  };
  const box = el("input", {
    type: "search",
    value,
    placeholder: "Filter rows",
    "aria-label": "Filter rows",
    oninput,
  });
  return box;
}

function choiceList({ name, title }, counts, state, change) {
  if (state(name) && !counts.has(state(name))) counts.set(state(name), 0);
  if (!state(name) && (counts.size < 2 || counts.size > MOST_CHOICES)) return null;
  const options = [...counts]
    .sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }))
    .map(([value, count]) => {
      const label = `${["action", "status"].includes(name) ? value.replaceAll("_", " ") : value} (${amount(count)})`;
      return el("option", { value, selected: value === state(name) }, label);
    });
  const onchange = (event) => change({ [name]: event.target.value });
  return el("label", title, el("select", { name, onchange }, el("option", { value: "" }, "All"), options));
}
