"""`mrp policy joint` and `invoice-discount`: items that come from one supplier."""

from dataclasses import dataclass
from typing import Annotated, get_args

import numpy as np
import pandas as pd

from mrp.model.arrays import Floats, Ints
from mrp.model.report import Sheet
from mrp.policy.catalog.comparison import method_costs
from mrp.policy.catalog.declaration import Model, Need, Option, Outcome
from mrp.policy.catalog.groups import Group, combine
from mrp.policy.catalog.study import Study
from mrp.policy.lots.invoice import MAX_EXACT_ITEMS, InvoiceGroups, InvoiceMethod, invoice_groups
from mrp.policy.lots.joint import JointLots, JointMethod, joint_lots


def supplier_terms(study: Study, column: str, option: float | None) -> Floats:
    """A column of `suppliers` for each item. The option, if given, wins, as options do over settings."""
    rows = study.inputs["suppliers"]
    terms: dict[str, float] = {}
    for row in np.flatnonzero(rows.given(column)).tolist():
        supplier, value = rows.shown(row, "supplier"), float(rows.numbers(column)[row])
        if terms.setdefault(supplier, value) != value:
            message = f"{supplier} has two values for {column}."
            study.findings.problem(message, "Keep one.", rows.place(row, column), value)
    stated = np.array([terms.get(supplier, np.nan) for supplier in study.items.texts("supplier")])
    return stated if option is None else np.full(len(stated), option)


@dataclass(frozen=True)
class JointOptions:
    method: Annotated[
        JointMethod,
        Option("The cheapest multiples; each item's own cycle, rounded; or all items every time."),
    ] = "exact"
    freight: Annotated[
        float | None, Option("The shared cost of a delivery, in place of that in `suppliers`.", above=0)
    ] = None


def solve_joint(study: Study, options: JointOptions) -> Outcome:
    freight = supplier_terms(study, "freight", options.freight)
    alone = ~(freight > 0)
    if len(alone) and alone.all():
        remedy = "Give each item a supplier and its freight in `suppliers`, or give --freight."
        study.findings.problem("No item shares the cost of a delivery.", remedy)
    study.require(Need("order_cost", positive=True), among=alone & ~alone.all())
    study.note(alone, "Its supplier charges no freight, so this is its own economic lot.")
    study.stop_on_problems()

    def solve(supplier: str, positions: Ints) -> Group:
        if alone[positions[0]]:
            return _separate_lots(study, supplier, positions)
        return _joint_group(study, supplier, positions, float(freight[positions[0]]), options.method)

    return combine(study, "supplier", "deliveries", study.each_group("supplier", solve), options.method)


def _lot_inputs(study: Study, positions: Ints) -> tuple[Floats, Floats, Floats]:
    items = study.items
    return items["demand"][positions], items["order_cost"][positions], items["holding_cost"][positions]


def _joint_group(study: Study, supplier: str, positions: Ints, freight: float, chosen: JointMethod) -> Group:
    def by(method: JointMethod) -> JointLots:
        return joint_lots(*_lot_inputs(study, positions), freight, method=method)

    found, costs = method_costs(study, positions, chosen, get_args(JointMethod), by, lambda lots: lots.cost)
    deliveries_joined = 1 / found.multiples
    freight_cost = freight / found.base_cycle * deliveries_joined / deliveries_joined.sum()
    columns = {
        "order_quantity": found.order_quantities,
        "review_period": found.multiples * found.base_cycle,
        "cost": found.item_costs + freight_cost,
        "every_nth_delivery": found.multiples,
        "freight_cost": freight_cost,
    }
    figures = {"freight": freight, "base_cycle": found.base_cycle}
    return Group(supplier, positions, columns, figures, costs | {"separate_cost": found.separate_cost})


def _separate_lots(study: Study, supplier: str, positions: Ints) -> Group:
    demand, order_cost, holding_cost = _lot_inputs(study, positions)
    lots = np.sqrt(2 * demand * order_cost / holding_cost)
    columns = {"order_quantity": lots, "review_period": lots / demand, "cost": holding_cost * lots}
    costs = [f"{method}_cost" for method in (*get_args(JointMethod), "separate")]
    return Group(supplier, positions, columns, {}, dict.fromkeys(costs, float(holding_cost @ lots)))


JOINT = Model(
    name="joint",
    topic="Items that share something",
    question="Which items should come in each delivery, when they share its freight?",
    description=(
        "A delivery from each supplier at a fixed interval, which each item joins every so many times. The "
        "shared cost is the freight in `suppliers`; order_cost is what the item's own line adds."
    ),
    needs=(
        Need("demand"),
        Need("order_cost"),
        Need("holding_cost", positive=True),
        Need("lead_time", optional=True),
    ),
    options=JointOptions,
    solve=solve_joint,
)


@dataclass(frozen=True)
class InvoiceOptions:
    method: Annotated[
        InvoiceMethod, Option("The cheapest groups, or neighbours when sorted by economic cycle or lot.")
    ] = "exact"
    threshold: Annotated[
        float | None, Option("The least invoice, in place of discount_threshold in `suppliers`.", least=0)
    ] = None
    discount: Annotated[
        float | None,
        Option("The share taken off, such as 0.02, in place of that in `suppliers`.", least=0, below=1),
    ] = None


def solve_invoice(study: Study, options: InvoiceOptions) -> Outcome:
    threshold = supplier_terms(study, "discount_threshold", options.threshold)
    discount = supplier_terms(study, "discount", options.discount)
    remedy = "Give discount_threshold and discount in `suppliers`, or give --threshold and --discount."
    offered = ~np.isnan(threshold + discount)
    if len(offered) and not offered.any():
        study.findings.problem("No item's supplier offers a discount on the invoice.", remedy)
    for supplier in np.unique(study.items.texts("supplier")[np.isnan(threshold) != np.isnan(discount)]):
        study.findings.problem(
            f"{supplier or 'The supplier'} has a threshold or a discount, but not both.", remedy
        )
    study.note(~offered, "Its supplier offers no discount on the invoice.")
    study.stop_on_problems()

    def solve(supplier: str, positions: Ints) -> Group:
        terms = (float(np.nan_to_num(column[positions[0]])) for column in (threshold, discount))
        return _invoice_group(study, supplier, positions, *terms, chosen=options.method)

    groups = study.each_group("supplier", solve)
    outcome = combine(study, "supplier", "discounts", groups, options.method)
    return Outcome(
        outcome.policy, outcome.summary, outcome.charts, (*outcome.sheets, _invoices(study, groups))
    )


def _invoice_group(
    study: Study, supplier: str, positions: Ints, threshold: float, discount: float, *, chosen: InvoiceMethod
) -> Group:
    demand, order_cost, holding_cost = _lot_inputs(study, positions)
    price = study.items["unit_cost"][positions]

    def by(method: InvoiceMethod) -> InvoiceGroups:
        return invoice_groups(
            demand, order_cost, holding_cost, price, threshold=threshold, discount=discount, method=method
        )

    found, costs = method_costs(
        study, positions, chosen, get_args(InvoiceMethod), by, lambda split: split.cost
    )
    if chosen == "exact" and not found.proven_optimal:
        study.note(
            positions, f"With over {MAX_EXACT_ITEMS} items of one supplier, the groups may not be the best."
        )
    columns = {
        "order_quantity": found.order_quantities,
        "review_period": found.cycles,
        "cost": found.item_costs,
        "invoice": found.groups,
        "order_value": found.order_quantities * price,
        "discount_share": found.discounted * discount,
    }
    undiscounted = float((np.sqrt(2 * demand * order_cost * holding_cost) + demand * price).sum())
    figures = {"discount_threshold": threshold, "discount_share": discount}
    return Group(supplier, positions, columns, figures, costs | {"undiscounted_cost": undiscounted})


def _invoices(study: Study, groups: list[Group]) -> Sheet:
    lines = pd.concat(
        pd.DataFrame(dict(group.columns)).assign(**group.names(study, "supplier")) for group in groups
    )
    keys = [key for key in ("supplier", "site", "invoice") if key in lines]
    invoices = lines.groupby(keys, sort=False, as_index=False).agg(
        items=("cost", "size"),
        cycle=("review_period", "first"),
        value=("order_value", "sum"),
        discount_share=("discount_share", "first"),
        cost=("cost", "sum"),
    )
    return Sheet("invoices", invoices)


INVOICE_DISCOUNT = Model(
    name="invoice-discount",
    topic="Items that share something",
    question="Which items should I buy together to earn a discount on the invoice?",
    description=(
        "Splits each supplier's items into groups that are ordered together, and stretches a group's cycle "
        "where reaching the threshold pays. The terms are discount_threshold and discount in `suppliers`. "
        "The cost includes the goods."
    ),
    needs=(
        Need("demand"),
        Need("order_cost", positive=True),
        Need("holding_cost", positive=True),
        Need("unit_cost", positive=True),
        Need("lead_time", optional=True),
    ),
    options=InvoiceOptions,
    solve=solve_invoice,
)
