"""The tables of demand and supply."""

from dataclasses import replace

from mrp.model.schema.common import ALLOCATED, ITEM, ON_HAND, ORDER, PERIOD, QUANTITY, SITE
from mrp.model.schema.declarations import Column, Kind, Table

MPS = Table(
    "mps",
    "The master schedule: what is wanted, and when. The only table that a plan must have.",
    (
        ITEM,
        PERIOD,
        replace(QUANTITY, help="The quantity wanted. A negative one is a return."),
        SITE,
        Column(
            "kind",
            Kind.CHOICE,
            "Schedule and order rows always count; orders use up forecast.",
            default="schedule",
            choices={"schedule": (), "order": (), "forecast": ()},
        ),
        Column("reference", Kind.NAME, "The customer's order, or any label to trace the demand by."),
    ),
)

INVENTORY = Table(
    "inventory",
    "Stock at the start. Rows add up.",
    (ITEM, replace(ON_HAND, required=True), SITE, ALLOCATED),
)

RECEIPTS = Table(
    "receipts",
    "Orders that are already released (open), or that the plan must not change (firm).",
    (
        ITEM,
        replace(PERIOD, help="When the order is due."),
        replace(QUANTITY, help="The quantity ordered.", least=0),
        SITE,
        Column("received", Kind.NUMBER, "How much of it has come in.", default=0, least=0),
        ORDER,
        Column(
            "status",
            Kind.CHOICE,
            "An open order has drawn its parts; a firm one has not.",
            default="open",
            choices={"open": (), "firm": ()},
        ),
    ),
)

HISTORY = Table(
    "history",
    "Past demand, for policies and simulation. A period without a row is zero.",
    (ITEM, PERIOD, replace(QUANTITY, help="The demand in that period."), SITE),
)
