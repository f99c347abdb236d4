"""Columns that many tables share."""

from mrp.model.schema.declarations import Column, Dimension, Kind
from mrp.model.schema.spellings import columns, item_columns

ITEM = Column("item", Kind.ITEM, "The item's id.", required=True, aliases=columns.ITEM)
SITE = Column("site", Kind.NAME, "The site. Leave it out if there is only one.", aliases=columns.SITE)
PERIOD = Column(
    "period",
    Kind.PERIOD,
    "A period number, a date, a week or a month.",
    required=True,
    aliases=columns.PERIOD,
)
QUANTITY = Column(
    "quantity", Kind.NUMBER, "The quantity.", required=True, dimension=Dimension.UNITS, adds_up=True
)
ORDER = Column("order", Kind.NAME, "The order's number.", aliases=columns.ORDER)
SUPPLIER = Column(
    "supplier",
    Kind.NAME,
    "The supplier from whom it is bought.",
    aliases=item_columns.SUPPLIER,
    added_later=True,
)
ON_HAND = Column(
    "on_hand",
    Kind.NUMBER,
    "Stock at the start. A negative figure is a backlog.",
    default=0,
    aliases=columns.ON_HAND,
    dimension=Dimension.UNITS,
    adds_up=True,
)
ALLOCATED = Column(
    "allocated",
    Kind.NUMBER,
    "Stock that is set aside for open orders or other uses, and is not available to the plan.",
    default=0,
    least=0,
    aliases=columns.ALLOCATED,
    dimension=Dimension.UNITS,
    adds_up=True,
)
