"""A row for each item, and a column for each period."""

from dataclasses import replace
from functools import cache

import numpy as np

from mrp.model.arrays import Flags
from mrp.model.schema import TABLES
from mrp.model.schema.spellings import choices
from mrp.model.wording import listed
from mrp.reading.layouts.context import Context, id_key
from mrp.reading.layouts.facts import with_facts
from mrp.reading.layouts.lead_times import with_lead_time_units
from mrp.reading.layouts.lists import pivoted
from mrp.reading.layouts.period_columns import Labels, check_between, overdue_columns, with_year_of_title
from mrp.reading.layouts.weeks_of_months import run_on_across
from mrp.reading.listing import Listing
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import Chosen, listing_of
from mrp.reading.naming.names import Spellings
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.clutter import TOTAL, without_clutter
from mrp.reading.sheets.period_labels import kind_named
from mrp.reading.sheets.sheet import Sheet

_NOT_BESIDE_PERIODS = (
    "period",
    "quantity",
    "capacity",
    "forecast",
    "orders",
    "open_quantity",
    "received",
    "delivered",
)


def periods_across(
    sheet: Sheet, table: str, value: str, chosen: Chosen, labels: Labels, context: Context
) -> list[Listing]:
    subject = TABLES[table].columns[0].name
    chosen = _with_row_labels(sheet, subject, chosen, labels)
    sheet = without_clutter(
        sheet, [chosen[name] for name in (subject, "kind") if name in chosen], context.findings
    )
    if subject in chosen:
        _refuse_data_as_header(sheet, chosen[subject], context)
    labels = run_on_across(sheet, labels, context.findings)
    labels = labels | overdue_columns(sheet, labels, context.findings)
    check_between(sheet, labels, context.findings)
    rows = with_lead_time_units(listing_of(sheet, table, chosen))
    if subject in rows:
        rows = rows.with_cells(**{subject: pivoted(rows.cells(subject), is_likely="kind" in rows)})
    rows, *facts = with_facts(rows) if table in ("mps", "receipts") else [rows]
    headings = list(labels)
    period = sheet.labels_over(headings, with_year_of_title(sheet, labels))
    corner = next((own for own in sheet.headings[: headings[0].index][::-1] if own.text), period.heading)
    fields = {
        "period": replace(period, heading=replace(corner, index=-1)),
        value: sheet.values_under(headings),
    }
    if table == "mps" and {label.kind for label in labels.values()} - {"", "schedule"}:
        fields["kind"] = sheet.labels_over(headings, [label.kind or "schedule" for label in labels.values()])
    cell_row = np.repeat(np.arange(sheet.body.height), len(headings))
    is_kept = fields[value].cells.filled & _are_demand(rows, context)[cell_row]
    listing = rows.take(cell_row[is_kept]).with_fields(
        **{name: own.take(is_kept) for name, own in fields.items()}
    )
    return [listing.laid_out_as("periods across"), *facts]


def _refuse_data_as_header(sheet: Sheet, corner: Heading, context: Context) -> None:
    """`CART, 1, 10` is the first row of a list that has no header, not periods 1 and 10."""
    is_item = corner.text in sheet.cells(corner).distinct or id_key(corner.text) in context.ids
    if (
        corner.text
        and is_item
        and not is_known(corner)
        and all(own.text.isdigit() for own in sheet.headings[1:])
    ):
        message = f'The table has no header: its first row begins with the item "{corner.text}".'
        remedy = "Put a row of names above it, such as item, period, quantity."
        context.findings.problem(message, remedy, sheet.place_of(corner))


def _with_row_labels(sheet: Sheet, subject: str, chosen: Chosen, labels: Labels) -> Chosen:
    """The labels of the rows, whatever stands over them: ids, or kinds of demand."""
    chosen = {name: heading for name, heading in chosen.items() if name not in _NOT_BESIDE_PERIODS}
    for heading in sheet.headings[: next(iter(labels)).index]:
        if (heading in chosen.values() and heading != chosen.get("description")) or heading.stated:
            continue
        cells = sheet.cells(heading)
        texts = cells.where(~cells.matches(TOTAL)).distinct[:20]
        kinds = sum(bool(kind_named(text) or _is_worked_out(text)) for text in texts)
        if 2 * kinds > len(texts) and any(map(kind_named, texts)):
            chosen = {name: own for name, own in chosen.items() if own != heading} | {
                "kind": chosen.get("kind", heading)
            }
        elif texts:
            chosen.setdefault(subject, heading)
    return chosen


def _are_demand(rows: Listing, context: Context) -> Flags:
    """A textbook's grid works the MPS out from forecast and orders. Then only the MPS is to be made."""
    labels = rows.cells("kind")
    is_spare = np.array([_is_worked_out(text) for text in labels.distinct], dtype=bool)
    kinds = [kind_named(text) for text in labels.distinct]
    if is_spare.any() and "schedule" in kinds:
        is_spare |= np.isin(np.array(kinds, dtype=object), ["forecast", "order"])
    is_left_out = labels.spread(is_spare, False)
    if is_left_out.any():
        message = f"The rows {listed(labels.take(is_left_out).distinct, most=8)} are left out."
        remedy = "Stock and open orders belong in tables of their own."
        context.findings.warn(message, remedy, rows["kind"].place(int(is_left_out.argmax())), notable=True)
    return ~is_left_out


def _is_worked_out(label: str) -> bool:
    return _worked_out().meaning(label) is not None


@cache
def _worked_out() -> Spellings:
    return Spellings([("worked out", choices.NOT_DEMAND)])
