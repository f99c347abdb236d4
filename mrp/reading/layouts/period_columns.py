"""Which columns of a sheet are periods."""

import re
from collections import Counter

import numpy as np

from mrp.model.findings import Findings
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import Chosen
from mrp.reading.naming.names import plain
from mrp.reading.naming.vocabulary import is_known
from mrp.reading.sheets.period_labels import Label, label_of
from mrp.reading.sheets.sheet import Sheet
from mrp.reading.values.dates import said_by
from mrp.reading.values.numbers import plain_numbers

Labels = dict[Heading, Label]

_OVERDUE = re.compile(r"past[ _-]?due|overdue|backlog|arrears|atrasad[oa]s?|atrasos?|vencid[oa]s?")
_LONE_YEAR = re.compile(r"(?:^|([^\W\d_]+)[ _]|\()(20\d\d)(?![\d/.-])")
_WORKED_OUT = re.compile(r"total|sum|\b(ytd|fy|avg|average|promedio|cum|[hq][1-4]|quarter|trim)|%")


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
        form = _form(label)
        is_foreign = form[1] in ("year", "quarter")
        if form == usual or not (is_foreign or _is_sum(sheet, heading, run)):
            kept[heading] = label
        run = [*run, heading] if form == usual else []
    return kept


def overdue_columns(sheet: Sheet, labels: Labels, findings: Findings) -> Labels:
    """What is past due counts in the first period."""
    first = next(iter(labels.values()))
    found = [own for own in sheet.headings if _OVERDUE.fullmatch(plain(own.text)) and not own.stated]
    for heading in (heading for heading in found if _has_figures(sheet, heading)):
        message = f'What stands under "{heading.text}" is counted in {first.period}.'
        remedy = f'To leave it out, add --column "{heading.text}=ignore".'
        findings.warn(message, remedy, sheet.place_of(heading), notable=True)
    return dict.fromkeys(found, first)


def with_year_of_title(sheet: Sheet, labels: Labels) -> list[str]:
    """The periods. Months without a year are those of `Plan 2027`, but not of `Printed 21 Dec 2026`."""
    periods = [label.period for label in labels.values()]
    months = [label.said.month for label in labels.values()]
    if months != sorted(months) or any(own.said.year or own.said.form != "month" for own in labels.values()):
        return periods
    names = [*(text for row in sheet.titles for text in row), sheet.name]
    found = [match for name in names for match in _LONE_YEAR.finditer(name)]
    years = {match[2] for match in found if not said_by(f"{match[1]} {match[2]}")}
    return [f"{period} {min(years)}" for period in periods] if len(years) == 1 else periods


def check_between(sheet: Sheet, labels: Labels, findings: Findings) -> None:
    """Figures between two periods are demand whose header is mistyped, unless they sum others up."""
    run: list[Heading] = []
    seen = set()
    for heading in sheet.headings[min(own.index for own in labels) : max(own.index for own in labels) + 1]:
        place, label = sheet.place_of(heading), labels.get(heading)
        if label is None and _is_unexplained(sheet, heading, run):
            what = f'"{heading.text}" is not a period' if heading.text else "This column has no header"
            remedy = (
                f'Correct it, or add --column "{heading.text}=ignore".' if heading.text else "Give it one."
            )
            findings.problem(
                f"{what}, but it stands among periods and over figures.", remedy, place, heading.text
            )
        elif label and label[1:] in seen and (label.said.year or label.said.form == "number"):
            message = f'The period "{heading.text}" stands twice, and both columns count.'
            findings.warn(message, "Correct the header if one is a slip.", place, notable=True)
        seen.add(label[1:] if label and label_of(heading.text) else None)
        run = [*run, heading] if label else []


def _is_unexplained(sheet: Sheet, heading: Heading, run: list[Heading]) -> bool:
    is_explained = heading.stated or label_of(heading.text) or _WORKED_OUT.search(plain(heading.text))
    if is_explained or (heading.text and is_known(heading)):
        return False
    return _has_figures(sheet, heading) and not _is_sum(sheet, heading, run)


def _has_figures(sheet: Sheet, heading: Heading) -> bool:
    return bool(sheet.cells(heading).pool.matches(r"^[-(]?[0.,]*[1-9][\d., ]*\)?$").any())


def _form(label: Label) -> tuple[str, str]:
    said = label.said
    if said.form == "number":
        return "number", "year" if said.day > 1900 else said.bucket
    return ("month" if said.form.startswith("month") else "week" if said.form == "week" else "day"), ""


def _is_sum(sheet: Sheet, heading: Heading, run: list[Heading]) -> bool:
    numbers = np.append(np.nan_to_num(plain_numbers(sheet.body.pool)), 0)
    sums = numbers[sheet.body.codes[:, [other.index for other in run]]].sum(axis=1)
    return len(run) > 1 and bool(np.allclose(sums, numbers[sheet.body.codes[:, heading.index]]))
