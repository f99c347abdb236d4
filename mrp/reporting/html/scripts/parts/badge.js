// A word that says how something stands. Its sign and its word carry the meaning; colour only helps.

import { el } from "dom.js";
import { titled } from "format.js";

const SIGNS = { bad: "▲", watch: "◆", good: "✓", note: "●" };
const WORDS = {
  bad: ["late", "shortage", "overload", "cancelled"],
  watch: ["waiting", "expedite", "past_due", "below_safety_stock", "review_firm", "moved"],
  good: ["on time", "release", "new"],
  note: ["firm", "defer", "cancel", "substitute", "increased", "decreased"],
};

export const toneOf = (word) => Object.keys(WORDS).find((tone) => WORDS[tone].includes(word));
export const sign = (tone) => el("span.sign", { "aria-hidden": "true" }, SIGNS[tone]);

export function badge(word, label = titled(word)) {
  const tone = toneOf(word);
  return tone ? el(`span.badge.${tone}`, sign(tone), label) : word;
}
