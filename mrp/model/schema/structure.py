"""The tables that say how things are made."""

from dataclasses import replace

from mrp.model.schema.common import ITEM, PERIOD, SITE
from mrp.model.schema.declarations import Column, Dimension, Kind, Table
from mrp.model.schema.spellings import buying, choices, columns, item_columns, tables

BOM = Table(
    "bom",
    "The bill of materials: what goes into what. Repeated lines add up.",
    (
        Column("parent", Kind.ITEM, "The item that is made.", required=True, aliases=columns.PARENT),
        Column(
            "component", Kind.ITEM, "The item that goes into it.", required=True, aliases=columns.COMPONENT
        ),
        Column(
            "qty_per",
            Kind.NUMBER,
            "Units of the component for one parent.",
            required=True,
            least=0,
            aliases=columns.QTY_PER,
        ),
        replace(
            SITE, help="If given, the line holds only at this site, and overrides the line without a site."
        ),
        Column(
            "uom",
            Kind.TEXT,
            "The unit of qty_per and fixed_qty, if it is not the component's own.",
            aliases=columns.LINE_UOM + item_columns.UOM,
        ),
        Column(
            "batch_size",
            Kind.NUMBER,
            "The number of parents that qty_per is for. With 100, a qty_per of 5 is 0.05 for each parent.",
            default=1,
            above=0,
            aliases=columns.BATCH_SIZE,
        ),
        Column(
            "scrap",
            Kind.SHARE,
            "The extra share of the component that is lost. With 5%, a need of 100 becomes 105.",
            default=0,
            least=0,
            aliases=columns.SCRAP,
        ),
        Column(
            "offset",
            Kind.DURATION,
            "The component is needed this many periods after the parent's order is released.",
            default=0,
            aliases=columns.OFFSET,
            dimension=Dimension.PERIODS,
        ),
        Column(
            "valid_from",
            Kind.PERIOD,
            "The line applies to the parent's orders that are released on or after this.",
            aliases=columns.VALID_FROM,
            open_ended=True,
        ),
        Column(
            "valid_to",
            Kind.PERIOD,
            "The line applies to the parent's orders that are released on or before this.",
            aliases=columns.VALID_TO,
            open_ended=True,
        ),
        Column(
            "kind",
            Kind.CHOICE,
            "A component goes into the parent. A byproduct comes out of making it, and adds to stock. "
            "A share makes the parent a family, and passes qty_per of its forecast on to the component.",
            default="component",
            choices=choices.LINE_KINDS,
            aliases=columns.LINE_KIND,
        ),
        Column(
            "fixed_qty",
            Kind.NUMBER,
            "Units of the component that each order takes whatever its size, such as those lost in a setup.",
            default=0,
            least=0,
            added_later=True,
            aliases=columns.FIXED_QTY,
        ),
    ),
    aliases=tables.BOM,
    key=("parent", "component", "valid_from"),
    quantity_column="qty_per",
)

SUBSTITUTES = Table(
    "substitutes",
    "Items that may stand in for others. Their spare stock is used before a new order is planned.",
    (
        ITEM,
        Column(
            "substitute",
            Kind.ITEM,
            "The item that may stand in for it.",
            required=True,
            aliases=columns.SUBSTITUTE,
        ),
        SITE,
        Column(
            "ratio",
            Kind.NUMBER,
            "Units of the substitute for one of the item.",
            default=1,
            above=0,
            aliases=columns.RATIO,
        ),
        Column(
            "priority",
            Kind.NUMBER,
            "The substitute with the lowest number is used first, and one without a number last.",
            aliases=columns.PRIORITY,
        ),
    ),
    aliases=tables.SUBSTITUTES,
)

_RESOURCE = Column("resource", Kind.NAME, "A machine, line or crew.", required=True, aliases=columns.RESOURCE)

RESOURCES = Table(
    "resources",
    "Machines, lines and crews, with their hours.",
    (
        _RESOURCE,
        Column(
            "capacity",
            Kind.NUMBER,
            "The hours that are available in a full period, unless the cell or header has a unit: 8 h/day.",
            required=True,
            least=0,
            aliases=columns.CAPACITY,
            dimension=Dimension.HOURS | Dimension.PER_PERIOD,
        ),
        replace(
            PERIOD,
            required=False,
            help="If given, the capacity holds only in this period, and overrides the row without a period.",
        ),
        Column(
            "overtime_cost",
            Kind.NUMBER,
            "The cost of an hour above capacity.",
            least=0,
            aliases=columns.OVERTIME_COST,
            dimension=Dimension.MONEY,
        ),
        Column(
            "overtime_hours",
            Kind.NUMBER,
            "The hours above capacity that a finite plan may use in a full period.",
            default=0,
            least=0,
            dimension=Dimension.HOURS | Dimension.PER_PERIOD,
            added_later=True,
        ),
    ),
    aliases=tables.RESOURCES,
    key=("resource", "period"),
)

ROUTINGS = Table(
    "routings",
    "The hours that an item's orders take on each resource.",
    (
        ITEM,
        _RESOURCE,
        SITE,
        Column(
            "setup_hours",
            Kind.NUMBER,
            "The hours that each order takes, whatever its size.",
            default=0,
            least=0,
            aliases=columns.SETUP_HOURS,
            dimension=Dimension.HOURS,
        ),
        Column(
            "unit_hours",
            Kind.NUMBER,
            "The hours that each unit takes.",
            default=0,
            least=0,
            aliases=columns.UNIT_HOURS,
            dimension=Dimension.HOURS | Dimension.PER_UNIT,
        ),
    ),
    aliases=tables.ROUTINGS,
)

UNITS = Table(
    "units",
    "The size of units that have no fixed one, such as a tray or a box.",
    (
        Column("uom", Kind.TEXT, "The unit.", required=True, aliases=buying.UNIT),
        Column(
            "factor",
            Kind.NUMBER,
            "The stock units in one such unit.",
            required=True,
            above=0,
            aliases=buying.FACTOR,
        ),
        replace(ITEM, required=False, help="If given, the row holds only for this item."),
    ),
    aliases=tables.UNITS,
    key=("uom", "item"),
    added_later=True,
)
