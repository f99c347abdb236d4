"""A summary's figures as text. Each row has a meaning of its own, where other tables have one a column."""

from numbers import Real

import pandas as pd

from mrp.model.wording import amount
from mrp.reporting.columns import is_blank, plain_text
from mrp.reporting.titles import meaning, title


def lists_measures(table: pd.DataFrame) -> bool:
    return list(table.columns[:2]) == ["measure", "value"]


def figures_of(summary: pd.DataFrame) -> list[dict[str, str]]:
    """For each measure its name, its title as `measure`, and the text of each other cell."""
    figures = []
    for row in summary.to_dict("records"):
        name = str(row.pop("measure"))
        texts = {str(column): figure_text(value, meaning(name)) for column, value in row.items()}
        figures.append({"name": name, "measure": title(name), **texts})
    return figures


def figures_table(summary: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(figures_of(summary), columns=summary.columns, dtype="str")
    return table.mask(table == "")


def figure_text(value: object, kind: str) -> str:
    """
    >>> figure_text(1234.5, "money"), figure_text(0.975, "share"), figure_text(2027, "period")
    ('1,234.50', '97.5%', '2027')
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if is_blank(value) or not isinstance(value, Real) or kind == "period":
        return plain_text(value)
    number = float(value)
    if kind == "money":
        return f"{number:,.2f}"
    if kind == "share":
        return f"{amount(round(100 * number, 2))}%"
    return amount(round(number, 2) if abs(number) >= 10 else number)
