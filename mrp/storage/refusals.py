"""Opening a plan whose inputs an earlier release accepted, and this one refuses."""

from collections.abc import Callable, Iterable

import numpy as np

from mrp.building import build_plant
from mrp.model.findings import Finding, Findings, InputError, Place
from mrp.model.inputs import Inputs
from mrp.model.plant import Plant
from mrp.model.result import Result
from mrp.model.rows import ORIGIN, ROW, Origin, Rows, unit_column
from mrp.storage.earlier_rules import as_it_was_saved, by_the_earlier_forecast_rules
from mrp.storage.manifest import fingerprint_of

_MOST_ROUNDS = 10  # one refusal can hide the next


def planned_as_saved(
    inputs: Inputs, run: Callable[[Plant], Result], fingerprint: str, findings: Findings
) -> Result:
    """Plan a saved plan's inputs with `run`.

    Cells that are refused are left out with a warning, if the rest still gives the saved orders. If it does
    not, the Input sheets have been edited, and the refusal is raised as an `InputError`.
    """
    try:
        plant = build_plant(inputs)
    except InputError as refusal:
        if earlier := by_the_earlier_forecast_rules(inputs, fingerprint, findings):
            return earlier
        notes = Findings()
        accepted = _without_refused_cells(inputs, refusal.problems, notes)
        if accepted is None:
            raise
        result = as_it_was_saved(run(accepted), fingerprint, notes)
        if fingerprint_of(result) != fingerprint:
            raise
        findings.warnings += notes.warnings
        return result
    result = as_it_was_saved(run(plant), fingerprint, findings)
    if len(inputs["history"]) and fingerprint_of(result) != fingerprint:
        return by_the_earlier_forecast_rules(inputs, fingerprint, findings) or result
    return result


def _without_refused_cells(inputs: Inputs, problems: Iterable[Finding], notes: Findings) -> Plant | None:
    """Build the plant without the cells of these problems, and of those that then show."""
    for _ in range(_MOST_ROUNDS):
        for problem in problems:
            inputs = inputs.with_tables(*(_without(rows, problem.place) for rows in inputs.tables.values()))
            message = (
                f"{problem.message} A new plan would be refused for that, so it is left out of this one."
            )
            notes.warn(message, problem.remedy, problem.place, notable=True)
        try:
            return build_plant(inputs)
        except InputError as refusal:
            if refusal.problems == problems:
                return None
            problems = refusal.problems
    return None


def _without(rows: Rows, place: Place) -> Rows:
    """Clear the cell at a place, if it is in this table. A row that cannot do without it goes as a whole."""
    if place.row is None or ROW not in rows.frame:
        return rows
    for row in np.flatnonzero(rows.frame[ROW] == place.row).tolist():
        origin = rows.frame[ORIGIN].iat[row]
        if not isinstance(origin, Origin) or (origin.file, origin.sheet) != (place.file, place.sheet):
            continue
        is_here = np.arange(len(rows)) == row
        column = next((name for name, position in origin.columns.items() if position == place.column), "")
        if not column or rows.table.column(column).required:
            return rows.take(~is_here)
        names = [name for name in (column, unit_column(column)) if name in rows.frame]
        return rows.assign(**{name: rows.frame[name].mask(is_here) for name in names})
    return rows
