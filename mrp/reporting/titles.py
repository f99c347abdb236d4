"""How the names of tables, columns and measures read, and what a name says about its numbers."""

import re

_CAPITALS = {"bom", "mps", "eoq", "epq", "abc", "xyz", "cv", "sd"}
_MONEY = re.compile(r"(^|_)(cost|value|spend|freight|price|profit|saving|savings|objective|lower_bound)$")
_SHARE = re.compile(r"(^|_)(fill_rate|service_level|share|gap|probability|utili[sz]ation)(_|$)")
_PERIOD = re.compile(r"(^|_)(period|start|year|seed)$")


def title(name: str) -> str:
    """
    >>> title("planned_orders"), title("input_bom"), title("BIKE_1")
    ('Planned orders', 'Input BOM', 'BIKE_1')
    """
    if not re.fullmatch(r"[a-z][a-z0-9_ ]*", name):
        return name  # a user's id, as a column of a grid or a series of a chart
    text = " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))
    return text[0].upper() + text[1:]


def meaning(name: object) -> str:
    """What the numbers under a name are.

    >>> meaning("total_cost"), meaning("fill_rate_low"), meaning("due_period"), meaning("hours")
    ('money', 'share', 'period', 'quantity')
    """
    for kind, pattern in {"money": _MONEY, "share": _SHARE, "period": _PERIOD}.items():
        if pattern.search(str(name)):
            return kind
    return "quantity"
