"""The `items` table."""

from mrp.model.schema.common import ALLOCATED, ITEM, ON_HAND, SITE
from mrp.model.schema.declarations import Column, Kind, Table

LOT_RULES: dict[str, tuple[str, ...]] = {
    "lot_for_lot": (),
    "fixed": (),
    "periods": (),
    "eoq": (),
    "silver_meal": (),
    "least_unit_cost": (),
    "part_period": (),
    "wagner_whitin": (),
}

ITEMS = Table(
    "items",
    "Facts about each item. A row without a site holds for every site; one with a site overrides it.",
    (
        ITEM,
        SITE,
        Column("description", Kind.TEXT, "What the item is."),
        Column(
            "type",
            Kind.CHOICE,
            "If blank: make for an item with components, else buy. A phantom gets no orders.",
            choices={"make": (), "buy": (), "phantom": ()},
        ),
        Column("uom", Kind.TEXT, "The unit in which it is stocked. A countable one (ea) makes orders whole."),
        Column("lead_time", Kind.DURATION, "From release to due: 2 wk, 10 days, 3 working days.", least=0),
        ON_HAND,
        ALLOCATED,
        Column("safety_stock", Kind.NUMBER, "Stock is kept at or above this.", default=0, least=0),
        Column("safety_time", Kind.DURATION, "Periods by which to have supply early.", default=0, least=0),
        Column("yield", Kind.SHARE, "The share of an order that comes out good.", default=1, above=0, most=1),
        Column(
            "lot_rule",
            Kind.CHOICE,
            "How orders are sized. If blank: fixed where there is a lot_size, else lot_for_lot.",
            choices=LOT_RULES,
        ),
        Column("lot_size", Kind.NUMBER, "The lot of the fixed rule.", default=0, least=0),
        Column("lot_periods", Kind.DURATION, "Periods that a lot of the periods rule covers.", least=0),
        Column("min_lot", Kind.NUMBER, "The smallest order.", default=0, least=0),
        Column("max_lot", Kind.NUMBER, "The largest order; more is split.", default=0, least=0),
        Column("multiple", Kind.NUMBER, "Orders are rounded up to this pack size.", default=0, least=0),
        Column("unit_cost", Kind.NUMBER, "The price or cost of one unit.", least=0),
        Column("order_cost", Kind.NUMBER, "The cost of placing or setting up one order.", least=0),
        Column("holding_cost", Kind.NUMBER, "The cost of holding one unit for one period.", least=0),
        Column("holding_rate", Kind.SHARE, "A yearly share of unit_cost, added to holding_cost.", least=0),
        Column("supplier", Kind.NAME, "Whom it is bought from."),
        Column("source", Kind.NAME, "The site that ships it here; lead_time is then the transit time."),
        Column("planning_fence", Kind.DURATION, "Periods in which no new order is due.", default=0, least=0),
        Column("demand_fence", Kind.DURATION, "Periods in which forecast is ignored.", default=0, least=0),
        Column("demand_cv", Kind.SHARE, "For simulation: demand's deviation over its mean.", least=0),
        Column("lead_time_sd", Kind.DURATION, "The lead time's deviation, in its unit if bare.", least=0),
        Column("demand", Kind.NUMBER, "For policies: demand a period. If blank, from history.", least=0),
        Column("demand_sd", Kind.NUMBER, "Its standard deviation. If blank, from history.", least=0),
        Column("shortage_cost", Kind.NUMBER, "The cost of a unit short, paid once.", least=0),
        Column("backlog_cost", Kind.NUMBER, "The cost of a unit short for a period.", least=0),
        Column("production_rate", Kind.NUMBER, "Units made in a period while the item runs.", above=0),
        Column("service_level", Kind.SHARE, "The service to aim for.", above=0, most=1),
        Column("max_service_time", Kind.DURATION, "The longest that customers will wait.", least=0),
    ),
)
