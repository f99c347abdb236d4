"""Inputs that only the policies for random demand read."""

from mrp.model.schema.common import ITEM, SITE
from mrp.model.schema.declarations import Column, Kind, Table

_DISTRIBUTIONS = {
    "normal": ("gaussian",),
    "gamma": (),
    "lognormal": ("log normal",),
    "uniform": ("uniforme",),
    "poisson": (),
    "negative_binomial": ("binomial negativa",),
    "empirical": ("empirica", "observed"),
}

ITEM_COLUMNS: tuple[Column, ...] = (
    Column("distribution", Kind.CHOICE, "For policies: the shape of its demand.", choices=_DISTRIBUTIONS),
    Column("surplus_cost", Kind.NUMBER, "The loss on a unit left over from a one-off purchase.", least=0),
    Column("review_cost", Kind.NUMBER, "The cost of one periodic review, beside order_cost.", least=0),
    Column("service_weight", Kind.NUMBER, "Its weight in a group's service. If blank, its demand.", above=0),
    Column("alternative", Kind.ITEM, "For policies: the item that its customers may accept instead."),
    Column("switching", Kind.SHARE, "The share of unmet demand that takes the alternative.", least=0, most=1),
    Column("promised_days", Kind.NUMBER, "The lead time that the supplier promises.", least=0),
    Column("experienced_days", Kind.NUMBER, "The lead time that the buyer has seen.", least=0),
    Column("agreed_days", Kind.NUMBER, "The lead time to plan with, whatever those two say.", least=0),
    Column("deliveries_made", Kind.NUMBER, "How many deliveries those listed were drawn from.", least=1),
)

TABLES: tuple[Table, ...] = (
    Table(
        "service_targets",
        "The targets of each category of items, for the service policy.",
        (
            Column("category", Kind.NAME, "A category of the items table.", required=True),
            Column("service_target", Kind.SHARE, "The least service.", required=True, above=0, most=1),
            Column("order_frequency", Kind.NUMBER, "The most orders an item a period, on average.", above=0),
        ),
    ),
    Table(
        "past_deliveries",
        "How long past orders took, for the lead-time study. Give days_taken, or both dates.",
        (
            ITEM,
            Column("days_taken", Kind.NUMBER, "Days from dispatch to arrival.", least=0),
            Column("dispatched", Kind.PERIOD, "The date on which it left the supplier."),
            Column("arrived", Kind.PERIOD, "The date on which it arrived."),
            Column("demand_meanwhile", Kind.NUMBER, "The item's demand while the order was open.", least=0),
            SITE,
        ),
    ),
)
