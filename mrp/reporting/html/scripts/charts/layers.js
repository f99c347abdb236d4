// Turn a chart's series into layers: bands, columns, lines, points, and flags where attention is needed.

import { isOverload } from "parts/cells.js";

const LIMITS = ["capacity", "safety_stock", "reorder_point"];

// Return the layers in the order in which they are drawn.
export function layersOf(spec) {
  const { series, kind, asLines = [], bands = [] } = spec;
  const named = (name) => series.find((one) => one.name === name);
  const drawn = series.filter(({ name }) => !bands.flat().includes(name));
  const columns = drawn.filter(({ name }) => kind === "column" && !asLines.includes(name));
  const limits = drawn.filter(({ name }) => asLines.includes(name) && LIMITS.includes(name));
  const others = drawn.filter((one) => !columns.includes(one) && !limits.includes(one));
  const flags = spec.flags ?? overloads(named("hours"), named("capacity"));
  return [
    ...bands.map(([low, high], shade) => band(named(low), named(high), shade)),
    ...columns.map((one, slot) => ({
      ...one,
      mark: "columns",
      look: one.look ?? slot,
      slot,
      slots: columns.length,
    })),
    ...others.map((one, position) => ({
      ...one,
      mark: kind === "scatter" ? "points" : "line",
      look: one.look ?? columns.length + position,
      variant: position,
    })),
    ...limits.map((one) => ({ ...one, mark: "limit", look: one.look ?? "limit" })),
    ...(flags?.values.some((value) => value !== null) ? [{ ...flags, mark: "flags" }] : []),
  ];
}

function band(low, high, shade) {
  return { mark: "band", title: `${low.title} to ${high.title}`, low: low.values, high: high.values, shade };
}

function overloads(hours, capacity) {
  if (!hours || !capacity) return null;
  const values = hours.values.map((value, at) => (isOverload(value, capacity.values[at]) ? value : null));
  return { title: "Overload", values };
}
