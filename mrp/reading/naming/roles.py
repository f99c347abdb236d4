"""Columns that no table has, but that tell how a sheet is laid out."""

from mrp.model.schema import Column, Kind
from mrp.model.schema.spellings import columns, names, tables


def _role(name: str, spellings: str, kind: Kind = Kind.TEXT) -> Column:
    return Column(name, kind, "", aliases=names(spellings))


LEVEL = _role(
    "level",
    """bom level, explosion level, expl level, structure level, hierarchy level, hierarchy, level number,
    indent, indenture, indent level, tier, nivel, niv, nivel de explosión, stufe""",
)
POSITION = _role(
    "position",
    """pos, find number, line, line number, line item, seq, sequence, number, outline, outline number, wbs,
    balloon, bom item, posnr, posición, línea, número, partida, número de elemento, sr no, s no, sl no""",
)
FINISHED_GOOD = _role(
    "finished_good",
    """end item, finished product, end product, top level, top item, top assembly, top level assembly, root,
    final product, producto terminado, producto final""",
    Kind.ITEM,
)
VERSION = _role(
    "alternative_bom",
    "bom, bom id, bom number, bom name, bom version, alt bom, altbom, stlal, lista de materiales alternativa",
)
IS_ACTIVE = _role("is_active", "active, activo, activa")
IS_DEFAULT = _role("is_default", "default bom")
# A quantity that may be for one parent, a batch's size, or stock: its neighbours tell which.
QUANTITY = _role(
    "quantity",
    """quantity required, quantity needed, quantity used, required, needed, product quantity, item quantity,
    units, units required, count, amount, pcs, pieces, cantidad, cantidad requerida, cantidad necesaria,
    unidades, piezas, menge, anzahl""",
    Kind.NUMBER,
)
TOTAL_QUANTITY = _role(
    "total_quantity",
    """extended quantity, ext quantity, cumulative quantity, cum quantity, exploded quantity,
    rolled up quantity, quantity per finished good, quantity/finished good, cantidad total,
    cantidad acumulada""",
    Kind.NUMBER,
)
AVAILABLE = _role(
    "available",
    """available quantity, available stock, available inventory, free stock, disponible, disponibles,
    inventario disponible, stock disponible, cantidad disponible, disponibilidad, free to use quantity""",
    Kind.NUMBER,
)
OPEN_QUANTITY = _role(
    "open_quantity",
    """outstanding, outstanding quantity, remaining, remaining quantity, quantity due, balance due,
    pending quantity, still to be delivered, still to be delivered (qty), quantity to receive, pendiente,
    cantidad pendiente, por recibir, cantidad por recibir, saldo pendiente, quantity to deliver,
    balance quantity, balance, saldo""",
    Kind.NUMBER,
)
DELIVERED = Column(
    "delivered", Kind.NUMBER, "", aliases=("shipped", "shipped quantity", "enviado", *columns.RECEIVED)
)
FORECAST = Column("forecast", Kind.NUMBER, "", aliases=(*tables.FORECAST, "forecast quantity", "fcst"))
ORDERS = Column(
    "orders",
    Kind.NUMBER,
    "",
    aliases=tables.CUSTOMER_ORDERS[:2]
    + names("""firm orders, booked orders, actual orders, confirmed orders, committed orders, booked, pedidos,
        pedidos de clientes, pedidos en firme, pedidos firmes, pedidos confirmados"""),
)
YEAR = _role("year", "yr, fiscal year, año, ejercicio")
STATUS = Column("status", Kind.TEXT, "", aliases=columns.STATUS)
TIME_UNIT = _role("time_unit", "lead time unit, lead time uom, lt unit, unidad de tiempo")
STORE = _role(
    "store",
    """warehouse, location, storage location, bin, depot, branch, almacén, bodega, ubicación, sucursal""",
    Kind.NAME,
)
BATCH = _role(
    "batch", "lot, lot number, batch number, lot/serial number, serial number, lote, charge", Kind.NAME
)

OF_TABLE: dict[str, tuple[Column, ...]] = {
    "bom": (
        LEVEL,
        POSITION,
        FINISHED_GOOD,
        VERSION,
        IS_ACTIVE,
        IS_DEFAULT,
        QUANTITY,
        TOTAL_QUANTITY,
        AVAILABLE,
    ),
    "mps": (FORECAST, ORDERS, YEAR, STATUS, OPEN_QUANTITY, DELIVERED, STORE, TIME_UNIT),
    "items": (AVAILABLE, QUANTITY, TIME_UNIT, STORE),
    "inventory": (AVAILABLE, QUANTITY, TIME_UNIT, STORE, BATCH),
    "receipts": (OPEN_QUANTITY, YEAR, STORE),
    "history": (YEAR,),
    "resources": (YEAR,),
}

# The roles that are heeded wherever they stand, as `mrp check` names them.
STEERING = {
    "level": "level",
    "finished_good": "finished good",
    "alternative_bom": "version of the BOM",
    "is_active": "whether the BOM is active",
    "is_default": "whether the BOM is the default",
    "year": "year of the period",
    "month": "month of the week",
    "status": "status",
    "time_unit": "unit of lead_time",
    "store": "place (rows add up)",
    "batch": "batch (rows add up)",
    "uom": "unit of the quantity",
    "delivered": "delivered (taken off the quantity)",
    "ordered": "not needed beside the open quantity",
}
