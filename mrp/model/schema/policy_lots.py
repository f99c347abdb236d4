"""Inputs that only the lot-sizing and costing policies read."""

from dataclasses import replace

from mrp.model.schema.common import ITEM, PERIOD, SITE
from mrp.model.schema.declarations import Column, Kind, Table

ITEM_COLUMNS = (
    Column("category", Kind.NAME, "For policies: the family by which items are added up or grouped."),
    Column("unit_space", Kind.NUMBER, "For `policy shared-limit`: the space that one unit takes.", least=0),
    Column("machine", Kind.NAME, "For `policy one-machine`: the machine that makes it."),
    Column("setup_time", Kind.DURATION, "How long that machine stands still before a run.", least=0),
    Column("selling_price", Kind.NUMBER, "For `policy costs`: what one unit sells for.", least=0),
    Column("fixed_cost", Kind.NUMBER, "The overhead that its own step charges to one unit.", least=0),
)

SUPPLIER_COLUMNS = (
    Column("discount_threshold", Kind.NUMBER, "For `policy invoice-discount`: the least invoice.", least=0),
    Column("discount", Kind.SHARE, "The share taken off an invoice that reaches it.", least=0, most=1),
)

PERIOD_COSTS = Table(
    "period_costs",
    "For `policy dynamic`: costs that change. Each holds from its period until the next change.",
    (
        ITEM,
        replace(PERIOD, help="The first period in which the costs hold."),
        SITE,
        Column("unit_cost", Kind.NUMBER, "The price of one unit.", least=0),
        Column("order_cost", Kind.NUMBER, "The cost of one order.", least=0),
        Column("holding_cost", Kind.NUMBER, "The cost of a unit in stock as a period ends.", least=0),
    ),
)

COST_PARTS = Table(
    "cost_parts",
    "For `policy costs`: what each cost is made of. A row is worth rate x quantity x share / per.",
    (
        Column(
            "kind",
            Kind.CHOICE,
            "Money an order, a unit bought, a unit held a year or a unit short; or a yearly share of value.",
            required=True,
            choices=dict.fromkeys(("order", "unit", "holding", "shortage", "holding_rate"), ()),
        ),
        Column("rate", Kind.NUMBER, "A wage, tariff, fee or percentage.", required=True, least=0),
        replace(ITEM, required=False, help="The item. If blank, every item."),
        SITE,
        Column("description", Kind.TEXT, "What the part is."),
        Column("quantity", Kind.NUMBER, "Hours, kilometres or whatever the rate is for.", default=1, least=0),
        Column("share", Kind.SHARE, "The share of orders or units to which it applies.", default=1, least=0),
        Column("per", Kind.NUMBER, "The units over which it is spread.", default=1, above=0),
    ),
)

YIELDS = Table(
    "yields",
    "For `policy costs`: what raw materials become. A row for each stream that goes into a product.",
    (
        replace(ITEM, help="The product."),
        Column("made_from", Kind.ITEM, "The raw material or stream.", required=True),
        Column("factor", Kind.NUMBER, "Units of input for one unit of the product.", required=True, above=0),
        Column("blend_share", Kind.SHARE, "The stream's share of a blend of raw materials.", above=0, most=1),
        Column(
            "kind",
            Kind.CHOICE,
            "Raw material is bought for main products; a byproduct only comes with them.",
            default="main",
            choices={"main": (), "byproduct": ()},
        ),
    ),
)

TABLES = (PERIOD_COSTS, COST_PARTS, YIELDS)
