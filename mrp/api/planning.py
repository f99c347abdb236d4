"""`mrp.plan`, and the checks that an argument is a plant or a plan."""

from dataclasses import replace

from mrp.analysis.plan import Plan, make_plan
from mrp.building import build_plant
from mrp.model.findings import Finding
from mrp.model.plant import Plant


def plan(plant: Plant) -> Plan:
    """Work out what to make, buy and move, how much and when. It reads no file and no clock.

    Parameters
    ----------
    plant
        What `mrp.load` returned. It is left as it is.

    Returns
    -------
    Plan
        The plan, whose tables are DataFrames: ``orders``, ``actions``, ``demand_status`` and others.

    Raises
    ------
    InputError
        If the plan would pass the limit on a quantity or on the number of orders.
    TypeError
        If the argument is not a plant.

    Examples
    --------
    >>> import mrp, pandas as pd
    >>> items = pd.DataFrame({"item": ["CART"], "lead_time": [2], "on_hand": [3]})
    >>> mps = pd.DataFrame({"item": ["CART"], "period": [5], "quantity": [10]})
    >>> plan = mrp.plan(mrp.load(items=items, mps=mps))
    >>> plan.orders[["item", "quantity", "release_period"]].values.tolist()
    [['CART', 7.0, 3]]
    """
    if not isinstance(plant, Plant):
        raise TypeError(f"plan takes what mrp.load gives, and not a {type(plant).__name__}.")
    return make_plan(plant)


def require_plan(given: Plan, function: str) -> Plan:
    """Return the argument of a public function, or raise a `TypeError` if it is not a plan."""
    if not isinstance(given, Plan):
        kind = type(given).__name__
        raise TypeError(f"{function} takes what mrp.plan or mrp.open_plan gives, and not a {kind}.")
    return given


def without_finite(plant: Plant, consequence: str) -> Plant:
    """Return the plant with `finite` turned off. If it was on, it gains a warning with the consequence."""
    if not plant.is_finite:
        return plant
    ordinary = build_plant(plant.inputs.with_settings(finite="no"), like=plant)
    warning = Finding(
        f"The setting finite is left out here: {consequence}.",
        "Its orders may need more hours or parts than there are.",
        notable=True,
    )
    return replace(ordinary, warnings=(warning, *ordinary.warnings))


def plant_of(given: Plant | Plan, function: str) -> Plant:
    """Return the plant, or that of a plan. Raises a `TypeError` for anything else."""
    if not isinstance(given, Plant | Plan):
        raise TypeError(
            f"{function} takes what mrp.load or mrp.plan gives, and not a {type(given).__name__}."
        )
    return given.plant if isinstance(given, Plan) else given
