"""Inputs that only the trials of policies read."""

from mrp.model.schema.common import ITEM, SITE
from mrp.model.schema.declarations import Column, Kind, Table

_VARIABLE = Column(
    "variable",
    Kind.CHOICE,
    "What is random: one period's demand, or an order's lead time in periods.",
    required=True,
    choices={"demand": ("demanda",), "lead_time": ("plazo", "tiempo de entrega")},
)

ITEM_COLUMNS: tuple[Column, ...] = (
    Column("reorder_point", Kind.NUMBER, "For policies: the stock at which an order is placed today."),
    Column("target_stock", Kind.NUMBER, "For policies: the stock that each stage steers towards.", least=0),
)

TABLES: tuple[Table, ...] = (
    Table(
        "frequencies",
        "How often each demand or lead time occurs, for trials of a reorder policy.",
        (
            ITEM,
            _VARIABLE,
            Column("outcome", Kind.NUMBER, "A demand, or a lead time.", required=True, least=0),
            Column("frequency", Kind.NUMBER, "How often: a count or a chance.", required=True, least=0),
            SITE,
        ),
    ),
    Table(
        "draws",
        "Demands and lead times to replay in a trial of a reorder policy.",
        (
            ITEM,
            _VARIABLE,
            Column("draw", Kind.NUMBER, "Which period or order, from 1.", required=True, least=1, whole=True),
            Column("outcome", Kind.NUMBER, "The demand or the lead time.", least=0),
            Column(
                "random_number",
                Kind.NUMBER,
                "Where outcome is blank: a number to look up in the frequencies.",
                least=0,
                most=999,
                whole=True,
            ),
            SITE,
        ),
    ),
)
