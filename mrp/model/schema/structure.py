"""The tables that say how things are made and bought."""

from dataclasses import replace

from mrp.model.schema.common import ITEM, PERIOD, SITE
from mrp.model.schema.declarations import Column, Kind, Table

BOM = Table(
    "bom",
    "The bill of materials: what goes into what. Repeated lines add up.",
    (
        Column("parent", Kind.ITEM, "The item that is made.", required=True),
        Column("component", Kind.ITEM, "The item that goes into it.", required=True),
        Column("qty_per", Kind.NUMBER, "Units of the component for one parent.", required=True, least=0),
        replace(SITE, help="The site at which this line overrides the general one."),
        Column("uom", Kind.TEXT, "The unit of qty_per, if it is not the component's own."),
        Column("batch_size", Kind.NUMBER, "qty_per is for this many parents.", default=1, above=0),
        Column("scrap", Kind.SHARE, "Extra use of the component: 5% needs 1.05.", default=0, least=0),
        Column("offset", Kind.DURATION, "Periods after the release at which it is needed.", default=0),
        Column("valid_from", Kind.PERIOD, "The first release to which the line applies."),
        Column("valid_to", Kind.PERIOD, "The last release to which the line applies."),
        Column(
            "kind",
            Kind.CHOICE,
            "A byproduct comes out of the parent's order.",
            default="component",
            choices={"component": (), "byproduct": ()},
        ),
    ),
)

SUBSTITUTES = Table(
    "substitutes",
    "Items whose spare stock may serve another item before a new order does.",
    (
        ITEM,
        Column("substitute", Kind.ITEM, "The item that may stand in for it.", required=True),
        SITE,
        Column("ratio", Kind.NUMBER, "Units of the substitute for one of the item.", default=1, above=0),
        Column("priority", Kind.NUMBER, "The lowest goes first, and a blank one last."),
    ),
)

_RESOURCE = Column("resource", Kind.NAME, "A machine, line or crew.", required=True)

RESOURCES = Table(
    "resources",
    "Machines, lines and crews, with their hours.",
    (
        _RESOURCE,
        Column("capacity", Kind.NUMBER, "Hours a period.", required=True, least=0),
        replace(PERIOD, required=False, help="The period for which this row overrides the general one."),
        Column("overtime_cost", Kind.NUMBER, "The cost of an hour above capacity.", least=0),
    ),
)

ROUTINGS = Table(
    "routings",
    "The hours that an item's orders take on each resource.",
    (
        ITEM,
        _RESOURCE,
        SITE,
        Column("setup_hours", Kind.NUMBER, "Hours for each order.", default=0, least=0),
        Column("unit_hours", Kind.NUMBER, "Hours for each unit.", default=0, least=0),
    ),
)

SUPPLIERS = Table(
    "suppliers",
    "What each supplier charges to deliver.",
    (
        Column("supplier", Kind.NAME, "The supplier, as the items name it.", required=True),
        Column("freight", Kind.NUMBER, "Paid once for each period with a delivery.", default=0, least=0),
    ),
)

PRICES = Table(
    "prices",
    "Price breaks. The price holds for all units of the order.",
    (
        ITEM,
        Column("min_quantity", Kind.NUMBER, "The smallest order at this price.", required=True, least=0),
        Column("unit_cost", Kind.NUMBER, "The price of one unit.", required=True, least=0),
        SITE,
    ),
)
