"""Every input table and column, declared once.

The reader, the checks, the template and the input reference all come from these declarations.
"""

from mrp.model.schema import carried, flows, items, policy_buffers, policy_lots, policy_networks, structure
from mrp.model.schema.declarations import Column, Kind, Table
from mrp.model.schema.settings import HOLIDAYS, SAVED_SETTING_COLUMNS, SETTING_COLUMNS, SETTINGS

__all__ = ["SAVED_SETTING_COLUMNS", "SETTING_COLUMNS", "TABLES", "Column", "Kind", "Table"]

_POLICIES = (policy_lots, policy_buffers, policy_networks)

TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        structure.BOM,
        flows.MPS,
        items.ITEMS.extended(*(column for policies in _POLICIES for column in policies.ITEM_COLUMNS)),
        flows.INVENTORY,
        flows.RECEIPTS,
        SETTINGS,
        HOLIDAYS,
        structure.SUBSTITUTES,
        structure.RESOURCES,
        structure.ROUTINGS,
        structure.SUPPLIERS.extended(*policy_lots.SUPPLIER_COLUMNS),
        structure.PRICES,
        flows.HISTORY,
        *(table for policies in _POLICIES for table in policies.TABLES),
        carried.FIRMED,
        carried.CARRIED,
        carried.MET,
        carried.COUNTING,
        carried.CHOSEN,
        carried.PLANNED_ORDERS,
        carried.ORDER_IDS,
    )
}
