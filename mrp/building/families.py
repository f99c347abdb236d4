"""Product families: names that have a forecast but no orders, since their members take it over.

A family is the parent of `share` lines in the BOM, or a `category` that is no item. It is no node of the
plant. The plant is built from tables that name the members in its place, and `Shares` passes on forecast.
"""

from dataclasses import dataclass, replace

import numpy as np

from mrp.building.bom import BillOfMaterials, build_bom
from mrp.building.catalog import DEFINING_TABLES, Catalog, check_sites
from mrp.building.category_shares import ShareLines, categories_named, category_lines
from mrp.building.item_master import ItemMaster
from mrp.building.network import Network
from mrp.building.periods import spans_of, with_forecast_spans
from mrp.building.row_checks import refuse_rows
from mrp.building.units import use_by_line
from mrp.building.validity import validity
from mrp.model import graph
from mrp.model.arrays import Columns, Flags, Floats, Ints, matching_rows, sum_by
from mrp.model.calendar import Calendar
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.plant import Shares
from mrp.model.rows import Rows
from mrp.model.wording import amount

_NEAR_ONE = 0.1 + 1e-9  # shares whose sum is further from 1 get a warning
_MAY_LIST_A_FAMILY = ("mps", "items", "inventory")
_NEED_AN_ITEM = ("quantity", "on_hand", "allocated", "safety_stock", "reorder_point")


@dataclass(frozen=True, eq=False)
class _Parts(Columns):
    """Parts of the rows of the schedule, each of which has been passed on as far as the catalog's `key`."""

    row: Ints
    key: Ints
    share: Floats
    valid_from: Floats
    valid_to: Floats


@dataclass(frozen=True, eq=False)
class Families:
    """The inputs as they are with members in place of families, and what each member takes over."""

    inputs: Inputs  # its schedule only says which items have demand, and where
    members: Rows  # of the schedule: one for each of the `parts`, under the member's name
    parts: _Parts

    def shares(self, network: Network) -> Shares:
        """Return `Plant.shares`."""
        parts, node = self.parts, network.locate(self.members, Findings())
        shares = Shares(parts.row, node, parts.share, parts.valid_from, parts.valid_to)
        return shares.sorted_by(shares.row)


def build_families(inputs: Inputs, calendar: Calendar, findings: Findings) -> Families:
    """Check the families, and follow each one's forecast down to the items. Raises `InputError` if wrong."""
    bom, mps = inputs["bom"], inputs["mps"]
    parents, categories = share_parents(bom), categories_named(inputs)
    if not (parents or categories):
        return Families(inputs, Rows("mps"), _Parts.empty())
    catalog, names = Catalog.of(inputs), [*parents, *categories]
    check_sites(inputs, catalog, findings)
    is_share = bom.says("parent", *parents)
    lines = build_bom(inputs.with_tables(bom.take(is_share)), catalog, calendar, findings)
    _check_lines(lines, bom.take(~is_share), parents, findings)
    _refuse_what_only_items_have(inputs, names, findings)
    findings.raise_problems()

    row = np.flatnonzero(mps.says("item", *names) & (mps.numbers("quantity") > 0))
    key = catalog.key(catalog.item_of(mps)[row], np.maximum(catalog.site_of(mps)[row], 0))
    always = np.full(len(row), np.inf)
    forecasts = _Parts(row, key, np.ones(len(row)), -always, always)
    parts = _passed_down(forecasts, inputs, lines, names, categories, calendar, findings)
    members = mps.take(parts.row).assign(item=catalog.items[catalog.split(parts.key)[0]])
    return Families(_without_families(inputs, names, members, lines.rows), members, parts)


def share_parents(bom: Rows) -> list[str]:
    """Return the families that the BOM defines."""
    return list(bom.series("parent")[bom.says("kind", "share")].unique())


def _check_lines(lines: BillOfMaterials, other_lines: Rows, families: list[str], findings: Findings) -> None:
    rows, catalog = lines.rows, lines.catalog

    def is_mixed(row: int) -> str:
        family, part = rows.shown(row, "parent"), rows.shown(row, "component")
        return f"{family} is a family and gets no orders, so nothing would ask for its component {part}."

    remedy = "Make the kind share, or move the line to the family's members."
    refuse_rows(findings, rows, ~rows.says("kind", "share"), "component", is_mixed, remedy)
    for column in ("scrap", "offset", "fixed_qty"):
        for row in np.flatnonzero(rows.says("kind", "share") & (rows.numbers(column) != 0)).tolist():
            value = rows.shown(row, column)
            message = f"A share passes forecast on as it is, so it cannot have {column} {value}."
            findings.problem(message, "Leave it blank.", rows.place(row, column), value)

    def is_a_part(row: int) -> str:
        family, parent = other_lines.shown(row, "component"), other_lines.shown(row, "parent")
        return f"{family} is a family and gets no orders, so it cannot go into {parent}."

    as_parts = other_lines.says("component", *families)
    refuse_rows(findings, other_lines, as_parts, "component", is_a_part, "Name one of its members.")
    parent, member = catalog.item_of(rows, "parent"), catalog.item_of(rows, "component")
    for loop in graph.loops(graph.graph_of(len(catalog.items), parent, member)):
        row = int(((parent == loop[-2]) & (member == loop[-1])).argmax())
        message = f"These shares form a loop: {' -> '.join(catalog.items[loop])}."
        place = rows.place(row, "component")
        findings.problem(message, "Remove the line that is wrong.", place, rows.shown(row, "component"))


def _refuse_what_only_items_have(inputs: Inputs, families: list[str], findings: Findings) -> None:
    """Refuse a family's stock and supply, and all of its demand that is no forecast."""
    mps = inputs["mps"]
    quantity = mps.numbers("quantity")
    is_forecast = mps.says("kind", "forecast") & (quantity > 0)
    for row in np.flatnonzero(mps.says("item", *families) & (quantity != 0) & ~is_forecast).tolist():
        family, remedy = mps.shown(row, "item"), "Name the member that it is for."
        if quantity[row] < 0:
            what = "a return"
        elif mps.says("kind", "order")[row]:
            what = "a customer's order"
        else:
            what, remedy = "a row of the kind schedule", "Make its kind forecast, or name a member."
        message = f"{family} is a family, so it can have a forecast but not {what}."
        findings.problem(message, remedy, mps.place(row, "item"), family)
    for rows in (inputs[name] for name in DEFINING_TABLES if name != "mps"):
        for column in (name for name in _NEED_AN_ITEM if name in rows.frame):
            counts = (rows.numbers(column, 0) != 0) | (rows.name not in _MAY_LIST_A_FAMILY)
            for row in np.flatnonzero(rows.says("item", *families) & counts).tolist():
                family, value = rows.shown(row, "item"), rows.shown(row, column)
                message = f"{family} is a family and has no stock or orders, but here has {column} {value}."
                findings.problem(message, "Give that to its members.", rows.place(row, column), value)


def _passed_down(
    parts: _Parts,
    inputs: Inputs,
    bom: BillOfMaterials,
    families: list[str],
    categories: list[str],
    calendar: Calendar,
    findings: Findings,
) -> _Parts:
    """Pass the parts on from family to member, a level at a time, until all have reached an item."""
    catalog, arrived = bom.catalog, [_Parts.empty()]
    is_family, is_category = catalog.items.isin(families), catalog.items.isin(categories)
    for _ in range(len(families)):
        keys, family = np.unique(parts.key, return_inverse=True)
        by_history = np.flatnonzero(is_category[catalog.split(keys)[0]])
        of_categories = category_lines(inputs, catalog, keys[by_history], calendar, findings)
        lines = ShareLines.join(
            [
                _bom_lines(inputs, bom, keys, calendar, findings),
                replace(of_categories, family=by_history[of_categories.family]),
            ]
        )
        lines = lines.sorted_by(lines.family)
        findings.raise_problems()
        part, line = matching_rows(family, lines.family)
        passed = _Parts(
            row=parts.row[part],
            key=lines.member[line],
            share=parts.share[part] * lines.share[line],
            valid_from=np.maximum(parts.valid_from[part], lines.valid_from[line]),
            valid_to=np.minimum(parts.valid_to[part], lines.valid_to[line]),
        )
        _warn_of_odd_sums(parts, passed, part, inputs["mps"], catalog, calendar, findings)
        passed = passed.take((passed.share > 0) & (passed.valid_from <= passed.valid_to))
        goes_on = is_family[catalog.split(passed.key)[0]]
        arrived.append(passed.take(~goes_on))
        parts = passed.take(goes_on)
        if not len(parts):
            return _Parts.join(arrived)
    name = catalog.label(int(parts.key[0]))  # loops of share lines alone have been refused
    message = f"The forecast of {name} goes round in a loop of shares and categories."
    findings.problem(message, "Clear the family's category.", inputs["mps"].place(int(parts.row[0]), "item"))
    findings.raise_problems()
    return parts


def _bom_lines(
    inputs: Inputs, bom: BillOfMaterials, keys: Ints, calendar: Calendar, findings: Findings
) -> ShareLines:
    """Return the share lines of the families with these keys, each in its member's own unit."""
    catalog = bom.catalog
    family, row = bom.lines_of(keys)
    member = catalog.key(catalog.item_of(bom.rows, "component")[row], catalog.split(keys)[1][family])
    unit = ItemMaster(inputs["items"], catalog, member).names("uom")
    share = use_by_line(bom.rows, row, unit, inputs["units"], findings)[0]
    first, last = validity(bom.rows, calendar)
    return ShareLines(family, member, share, first[row], last[row])


def _warn_of_odd_sums(
    parts: _Parts,
    passed: _Parts,
    part: Ints,
    mps: Rows,
    catalog: Catalog,
    calendar: Calendar,
    findings: Findings,
) -> None:
    """Warn of each family whose shares are far from 1 at some time for which it has a forecast.

    `part` is sorted, and gives the one of `parts` that each of `passed` comes from.
    """
    first, last = (ends[parts.row] for ends in _coming_moments(mps, calendar))
    first, last = np.maximum(first, parts.valid_from), np.minimum(last, parts.valid_to)
    # The sum can only change where a line begins or has ended.
    owner = np.concatenate([np.arange(len(parts)), part, part])
    moment = np.concatenate([first, passed.valid_from, passed.valid_to + 1])
    is_finite = np.isfinite(moment)
    owner, moment = owner[is_finite], moment[is_finite].astype(np.int64)
    if calendar.is_dated:
        moment = calendar.working_day(moment, "forward")
    counts: Flags = (first[owner] <= moment) & (moment <= last[owner])
    counts[: len(parts)] = first <= last
    moment[: len(parts)] = np.minimum(moment[: len(parts)], last)
    owner, moment = np.unique(np.stack([owner[counts], moment[counts]]), axis=1)
    probe, line = matching_rows(owner, part)
    holds = (passed.valid_from[line] <= moment[probe]) & (moment[probe] <= passed.valid_to[line])
    total = sum_by(probe, passed.share[line] * holds, len(owner)) / parts.share[owner]
    odd = np.flatnonzero(np.abs(total - 1) > _NEAR_ONE)
    odd = odd[np.argsort(moment[odd], kind="stable")]
    kinds = np.stack([parts.key[owner[odd]], total[odd] > 0])
    for one in odd[np.unique(kinds, axis=1, return_index=True)[1]].tolist():
        family, day = catalog.label(int(parts.key[owner[one]])), int(moment[one])
        when = calendar.on_day(day)
        if total[one]:
            message = f"The shares of {family} add up to {amount(100 * total[one])}% {when}."
            remedy = "That is right for options. Otherwise make them add up to 1: 60% is 0.6."
        else:
            message = f"No member of {family} has a share {when}, so that forecast is left out."
            remedy = "Check the dates and sites of its members."
        findings.warn(message, remedy, mps.place(int(parts.row[owner[one]]), "item"), notable=True)


def _coming_moments(mps: Rows, calendar: Calendar) -> tuple[Floats, Floats]:
    """Return the first and last day that each row has left from the start. Without dates, give periods."""
    spans = spans_of(with_forecast_spans(mps), calendar)
    if not calendar.is_dated:
        return np.maximum(spans.first, 0).astype(float), spans.last.astype(float)
    numbered = np.isnan(spans.first_day)
    first = np.where(numbered, calendar.first_day(spans.first), spans.first_day)
    last = np.where(numbered, calendar.first_day(spans.last + 1) - 1, spans.last_day)
    return np.maximum(first, calendar.start_day), last


def _without_families(inputs: Inputs, families: list[str], members: Rows, lines: Rows) -> Inputs:
    """Return the inputs without the families' rows, and with a schedule that names all their members."""
    tables = {name: inputs[name] for name in _MAY_LIST_A_FAMILY if len(inputs[name])}
    tables = {name: rows.take(~rows.says("item", *families)) for name, rows in tables.items()}
    members = members.take(~members.frame.duplicated(["item", *({"site"} & {*members.frame})]).to_numpy())
    idle = lines.take(~lines.says("component", *families, *members.texts("item")))
    idle = idle.without(*idle.data_columns).assign(item=idle.series("component"))
    # Without quantities, since a share of a forecast says nothing about how its item is counted.
    named = [tables.pop("mps", Rows("mps")), members.without("quantity", "shipped"), idle]
    bom = inputs["bom"]
    own = inputs.with_tables(
        *tables.values(), Rows.stack("mps", named), bom.take(~bom.says("parent", *families))
    )
    # A BOM in which share lines were found has not been misread.
    return replace(own, guessed=inputs.guessed - {"bom"}) if len(lines) else own
