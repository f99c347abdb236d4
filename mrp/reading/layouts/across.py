"""A row for each item, and a column for each period."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from mrp.model.schema import TABLES
from mrp.reading.cells import Cells
from mrp.reading.headings import Heading
from mrp.reading.layouts.context import Context
from mrp.reading.layouts.facts import with_facts
from mrp.reading.layouts.lead_times import with_lead_time_units
from mrp.reading.layouts.lists import pivoted
from mrp.reading.listing import Listing
from mrp.reading.matching import Chosen, listing_of
from mrp.reading.names import plain
from mrp.reading.sheets.clutter import without_clutter
from mrp.reading.sheets.period_labels import Label, kind_named, label_of
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.numbers import plain_numbers

Labels = dict[Heading, Label]

_OVERDUE = re.compile(r"(past[ _-]?due|overdue|backlog|arrears|atrasad[oa]s?|atrasos?|vencid[oa]s?)")


def periods_in_header(sheet: Sheet, chosen: Chosen) -> Labels:
    """Without the columns that sum others up, such as a quarter after its months."""
    free = [heading for heading in sheet.headings if heading not in chosen.values() and not heading.stated]
    labels = {heading: label for heading in free if heading.text and (label := label_of(heading.text))}
    forms = Counter(_form(label) for label in labels.values())
    if len(forms) < 2:
        return labels
    usual = forms.most_common(1)[0][0]
    kept: Labels = {}
    run: list[Heading] = []
    for heading, label in labels.items():
        is_usual = _form(label) == usual
        is_foreign = (label.said.form == "number") != (usual[0] == "number") or label.said.day > 1900
        if is_usual or not (is_foreign or label.said.bucket == "quarter" or _is_sum(sheet, heading, run)):
            kept[heading] = label
        run = [*run, heading] if is_usual else []
    return kept


def periods_across(
    sheet: Sheet, table: str, value: str, chosen: Chosen, labels: Labels, context: Context
) -> list[Listing]:
    subject = TABLES[table].columns[0].name
    chosen = _with_row_labels(sheet, subject, chosen, labels)
    keys = [chosen[subject]] if subject in chosen and "kind" not in chosen else []
    sheet = without_clutter(
        sheet, keys or [chosen[name] for name in ("kind", subject) if name in chosen], context.findings
    )
    rows = with_lead_time_units(listing_of(sheet, table, chosen))
    if subject in rows:
        rows = rows.with_cells(**{subject: pivoted(rows.cells(subject), is_likely="kind" in rows)})
    rows, *facts = with_facts(rows) if table in ("mps", "receipts") else [rows]
    labels = labels | _overdue(sheet, labels, context)
    headings = list(labels)
    period = sheet.labels_over(headings, [label.period for label in labels.values()])
    corner = next((own for own in sheet.headings[: headings[0].index][::-1] if own.text), period.heading)
    fields = {
        "period": replace(period, heading=replace(corner, index=-1)),
        value: sheet.values_under(headings),
    }
    if table == "mps" and {label.kind for label in labels.values()} - {"", "schedule"}:
        fields["kind"] = sheet.labels_over(headings, [label.kind for label in labels.values()])
    is_kept = fields[value].cells.filled
    cell_row = np.repeat(np.arange(sheet.body.height), len(headings))
    listing = rows.take(cell_row[is_kept]).with_fields(
        **{name: f.take(is_kept) for name, f in fields.items()}
    )
    return [listing.laid_out_as("periods across"), *facts]


def _form(label: Label) -> tuple[str, str]:
    said = label.said
    if said.form == "number":
        return "number", "year" if said.day > 1900 else said.bucket
    return ("month" if said.form.startswith("month") else "week" if said.form == "week" else "day"), ""


def _is_sum(sheet: Sheet, heading: Heading, run: list[Heading]) -> bool:
    numbers = np.append(np.nan_to_num(plain_numbers(sheet.body.pool)), 0)
    sums = numbers[sheet.body.codes[:, [other.index for other in run]]].sum(axis=1)
    return len(run) > 1 and bool(np.allclose(sums, numbers[sheet.body.codes[:, heading.index]]))


def _with_row_labels(sheet: Sheet, subject: str, chosen: Chosen, labels: Labels) -> Chosen:
    """The labels of the rows, whatever stands over them: ids, or kinds of demand."""
    spare = ("period", "quantity", "capacity", "forecast", "orders", "open_quantity", "status", "received")
    chosen = {name: heading for name, heading in chosen.items() if name not in spare}
    for heading in sheet.headings[: next(iter(labels)).index]:
        if heading in chosen.values() or heading.stated:
            continue
        texts = [text for text in sheet.cells(heading).distinct[:20] if not plain(text).startswith("total")]
        if texts and all(map(kind_named, texts)):
            chosen.setdefault("kind", heading)
        elif texts:
            chosen.setdefault(subject, heading)
    return chosen


def _overdue(sheet: Sheet, labels: Labels, context: Context) -> Labels:
    """What is past due counts in the first period."""
    first = next(iter(labels.values()))
    found = {heading: first for heading in sheet.headings if _OVERDUE.fullmatch(plain(heading.text))}
    found = {heading: label for heading, label in found.items() if not heading.stated}
    for heading in found:
        cells: Cells = sheet.cells(heading)
        if cells.matches("[1-9]").any():
            message = f'What stands under "{heading.text}" is counted in {first.period}.'
            remedy = f'To leave it out, add --column "{heading.text}=ignore".'
            context.findings.warn(message, remedy, sheet.place_of(heading), notable=True)
    return found
