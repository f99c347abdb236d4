// The first view of a plan: what needs attention.

import { address, tableAddress } from "address.js";
import { chartCards } from "charts/chart.js";
import { layersOf } from "charts/layers.js";
import { figure, loadTable, report, tableInfo } from "data/report.js";
import { Column, Table } from "data/table.js";
import { el, link } from "dom.js";
import { amount, capitalized, counted, joinWithDots } from "format.js";
import { badge } from "parts/badge.js";
import { card, heading, remark } from "parts/blocks.js";
import { FIRST_ROWS, linkToAll, previewCard, warningsCard } from "parts/previews.js";
import { actionList } from "plan/actions.js";
import { lateQuery, planTiles } from "plan/tiles.js";

const MOST_CAUSES = 3;
const MOST_LOAD_CHARTS = 4;
const NEEDED = "Needed is the hours that a resource lacks, or the units that an item lacks.";

export async function planOverview() {
  const [demand, actions, changes] = await Promise.all(["demand", "actions", "changes"].map(loadTable));
  const bottlenecks = await loadTable("bottlenecks");
  const late = Uint32Array.from(["overdue", "late"].flatMap((status) => [...demand.rows({ status })]));
  const lateForecast = demand.rows({ status: "late forecast" });
  const spendFirst = (tableInfo("summary")?.charts ?? []).toReversed();
  const overloaded = (tableInfo("load")?.charts ?? []).filter(hasOverload).slice(0, MOST_LOAD_CHARTS);
  return [
    heading(headline(late.length, lateForecast.length, report.plan.isReplan && changes?.length), {
      below: scope(),
    }),
    planTiles(demand, actions),
    report.plan.isReplan && changes && changesCard(changes),
    late.length > 0 && lateCard("Late demand", demand, late, lateQuery(demand)),
    bottlenecks && previewCard("Bottlenecks", bottlenecks, { note: NEEDED }),
    actions && actionsCard(actions),
    lateForecast.length > 0 && lateCard("Late forecast", demand, lateForecast, { status: "late forecast" }),
    !report.plan.isReplan && changes && changesCard(changes),
    chartCards([...overloaded, ...spendFirst]),
    await warningsCard(),
  ];
}

const hasOverload = (chart) => layersOf(chart).some(({ mark }) => mark === "flags");

function headline(late, lateForecast, changed) {
  const otherwise = lateForecast ? "only forecast will be late" : "all demand is met on time";
  const demand = late ? `${counted(late, "demand")} will be late` : otherwise;
  return capitalized(changed ? `${counted(changed, "order")} changed, and ${demand}` : demand);
}

function scope() {
  const { periods, bucket, dated } = report.plan;
  const start = dated ? periods[0] : `${bucket} ${periods[0]}`;
  const size = ["items", "planned_orders"].map((name) => {
    const { value, measure } = figure(name);
    return `${value} ${measure.toLowerCase().slice(0, value === "1" ? -1 : undefined)}`;
  });
  return joinWithDots(
    `${counted(periods.length, bucket)} from ${start} (${figure("start_reason").value})`,
    ...size,
    report.plan.isFinite && "within the hours, parts and lead times",
  );
}

function changesCard(changes) {
  const title = report.plan.isReplan ? "What changed" : "What differs from the plan of the lot rules";
  if (!changes.length) return card(title, remark("No order has changed."));
  return previewCard(title, changes, {
    above: [counts(changes, "change"), causes(changes)],
    hidden: unchangedDates(changes),
  });
}

// The releases take the room of the due dates where only they have moved, and both show in a mix.
function unchangedDates(changes) {
  const shown = Array.from(changes.rows().slice(0, FIRST_ROWS), (row) => changes.record(row));
  const when = report.plan.dated ? "date" : "period";
  const keepsDue = (change) => String(change[`old_due_${when}`]) === String(change[`new_due_${when}`]);
  const columns = (end) => ["old", "new"].flatMap((side) => [`${side}_${end}_date`, `${side}_${end}_period`]);
  if (!shown.some((change) => change.change === "moved" && keepsDue(change))) return columns("release");
  return shown.every(keepsDue) ? columns("due") : [];
}

function causes(changes) {
  const commonest = [...changes.tally("cause")]
    .sort(([, one], [, other]) => other - one)
    .slice(0, MOST_CAUSES);
  const entry = ([cause, count]) =>
    el("li", link(tableAddress("changes", { cause }), counted(count, "order")), el("span", cause));
  return el("ul.causes", commonest.map(entry));
}

function lateCard(title, demand, rows, query) {
  const href = (row) => address("demand", { row });
  const why = new Column(
    { name: "why", title: "Cause", href },
    [null, "Why late?"],
    new Uint8Array(demand.length).fill(1),
  );
  const table = new Table(demand.name, [why, ...demand.columns]);
  return previewCard(title, table, { rows, query, hidden: ["status", "kind"] });
}

function actionsCard(actions) {
  if (!actions.length)
    return card("Actions", remark(`Nothing needs doing in the first ${report.plan.bucket}.`));
  const content = [counts(actions, "action"), actionList(actions, actions.rows().slice(0, FIRST_ROWS))];
  return card("Most urgent actions", content, { more: linkToAll(actions) });
}

// A badge for each kind of row, which opens the table on those rows.
function counts(table, name) {
  const chip = ([word, count]) =>
    link(tableAddress(table.name, { [name]: word }), badge(word, `${capitalized(word)} ${amount(count)}`));
  return el("div.chips", [...table.tally(name)].map(chip));
}
