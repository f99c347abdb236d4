// Filter and sort rows. The work on text is done once for each distinct value, and kept.

import { isNumeric, text } from "format.js";

const natural = new Intl.Collator("en", { numeric: true, sensitivity: "base" }).compare;
const searchTexts = new WeakMap();
const ranks = new WeakMap();

// Without case, accents or underscores.
function folded(words) {
  const plain = /[^ -~]/.test(words) ? words.normalize("NFD").replace(/\p{M}/gu, "") : words;
  return plain.replaceAll("_", " ").toLowerCase();
}

// The rows in which each word of the query stands in one column or another.
export function matching(rows, columns, query) {
  for (const word of folded(query).split(/\s+/).filter(Boolean)) {
    const holders = columns
      .filter(({ kind }) => !isNumeric(kind) || !/[a-z]/.test(word))
      .map((column) => ({ codes: column.codes, holds: searchable(column).map((one) => one.includes(word)) }))
      .filter(({ holds }) => holds.includes(true));
    rows = rows.filter((row) => holders.some(({ codes, holds }) => holds[codes[row]]));
  }
  return rows;
}

// Blanks come last either way, and equal rows keep their order. It is a counting sort on the values' ranks.
export function sorted(rows, column, descending) {
  const rank = remembered(ranks, column, () => ranksOf(column));
  const last = rank.length;
  const keyOf = rank.map((place, code) => (code === 0 ? last : descending ? last - 1 - place : place));
  const next = new Uint32Array(last + 2);
  for (const row of rows) next[keyOf[column.codes[row]] + 1]++;
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const result = new Uint32Array(rows.length);
  for (const row of rows) result[next[keyOf[column.codes[row]]]++] = row;
  return result;
}

function ranksOf({ values, kind }) {
  const compare = isNumeric(kind) ? (a, b) => a - b : natural;
  const codes = values.map((_, code) => code).sort((a, b) => compare(values[a], values[b]));
  const rank = new Uint32Array(values.length);
  codes.forEach((code, place) => {
    const before = codes[place - 1];
    rank[code] = place && values[before] === values[code] ? rank[before] : place;
  });
  return rank;
}

// A number is found as it is shown, and also without its commas.
function searchable(column) {
  const of = (value) =>
    typeof value === "number" ? `${text(value, column.kind)} ${value}` : folded(value ?? "");
  return remembered(searchTexts, column, () => column.values.map(of));
}

function remembered(memory, column, work) {
  if (!memory.has(column)) memory.set(column, work());
  return memory.get(column);
}
