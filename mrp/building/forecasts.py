"""Checks that the forecast which a plan is given is the one that the planner means."""

import numpy as np

from mrp.model.arrays import Flags
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.rows import Rows, common_keys
from mrp.model.wording import counted


def check_forecasts(inputs: Inputs, findings: Findings) -> None:
    """Refuse two forecasts of one item, and warn of adjustments that the forecast does not hold yet."""
    accuracy, adjustments = inputs["accuracy"], inputs["adjustments"]
    if len(accuracy):
        (key,) = common_keys([accuracy.texts("item"), accuracy.texts("site")])
        first = np.unique(key, return_index=True)[1][key]
        for row in np.flatnonzero(first != np.arange(len(key)))[:1].tolist():
            item, other = accuracy.shown(row, "item"), accuracy.place(int(first[row]))
            message = f"{item} is also forecast in {other.file}, and the two forecasts would add up."
            findings.problem(message, "Give only the latest forecast.", accuracy.place(row, "item"), item)
    is_new = ~is_among(adjustments, adjustments.take(adjustments.given("effect")))
    if is_new.any() and len(inputs["mps"]):
        message = (
            f"The plan leaves out {counted(int(is_new.sum()), 'adjustment')} that no forecast holds yet."
        )
        remedy = "Run `mrp forecast` with them, and plan from what it writes."
        findings.warn(message, remedy, adjustments.place(int(is_new.argmax())), notable=True)


def is_among(adjustments: Rows, others: Rows) -> Flags:
    """Flag the adjustments that say the same as one of the others, whatever their notes."""
    if not len(adjustments) or not len(others):
        return np.zeros(len(adjustments), dtype=bool)
    texts, numbers = ("item", "category", "site", "period_unit"), ("period", "quantity", "factor")
    keys, other_keys = common_keys(
        *(
            [*map(rows.texts, texts), *(rows.numbers(name, np.inf) for name in numbers)]
            for rows in (adjustments, others)
        )
    )
    return np.isin(keys, other_keys)
