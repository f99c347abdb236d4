"""The rows of the template. Weeks are numbered, so the example gives the same plan on any day."""

Row = dict[str, str | float]

INSTRUCTIONS = (
    "Put your own rows in place of the example's, a workshop that makes tables. Then run: mrp plan THIS_FILE",
    "Only the mps sheet is required. Leave blank, or delete, any sheet or column that you do not need.",
    "Dark headers are required on their sheet. Point at a header to read its note.",
    "Periods may be week numbers, as here, or dates. A plan with dates starts today, unless you set start.",
    "Clear the example's rows on every sheet that has some, also on those that you do not need.",
    "To see how your rows are understood, run: mrp check THIS_FILE",
)

# The workshop needs no rows in these tables, so the instructions describe one.
POSSIBLE_ROWS = {
    "holidays": "date 2027-12-24, until 2027-12-31",
    "substitutes": "item SCREW, substitute SCREW-50, ratio 1",
    "history": "item TABLE, period 2026-W40, quantity 22",
}

SETTINGS: Row = {"bucket": "week", "lead_time_unit": "weeks"}


def _rows(header: str, *lines: tuple[str | float, ...]) -> list[Row]:
    return [dict(zip(header.split(), line, strict=False)) for line in lines]


ROWS: dict[str, list[Row]] = {
    "bom": _rows(
        "parent component qty_per scrap",
        ("TABLE", "TOP", 1),
        ("TABLE", "LEG", 4),
        ("TABLE", "SCREW", 12),
        ("TOP", "BOARD", 1.5, 0.1),
    ),
    "mps": _rows(
        "item period quantity kind reference",
        ("TABLE", 4, 30, "order", "SO-1001"),
        ("TABLE", 6, 40, "order", "SO-1002"),
        ("TABLE", 8, 50),
        ("LEG", 5, 8, "order", "SO-1003"),
    ),
    "items": _rows(
        "item description type uom lead_time safety_stock unit_cost lot_rule supplier lot_size",
        ("TABLE", "Dining table", "make", "ea", 1, 0, 140, "lot_for_lot"),
        ("TOP", "Table top", "make", "ea", 1, 0, 70, "lot_for_lot"),
        ("LEG", "Turned leg", "buy", "ea", 2, 20, 9, "fixed", "Woodturners", 100),
        ("SCREW", "Screw, 5 x 40 mm", "buy", "ea", 1, 0, 0.05, "fixed", "Fasteners", 1000),
        ("BOARD", "Oak board", "buy", "m2", 1, 0, 32, "lot_for_lot", "Sawmill"),
    ),
    "inventory": _rows("item on_hand", ("TABLE", 10), ("LEG", 30), ("SCREW", 500)),
    "receipts": _rows("item period quantity order status", ("LEG", 3, 100, "PO-501", "open")),
    "resources": _rows("resource capacity", ("Joinery", 80)),
    "routings": _rows(
        "item resource setup_hours unit_hours", ("TABLE", "Joinery", 1, 0.75), ("TOP", "Joinery", 2, 1)
    ),
    "suppliers": _rows("supplier freight", ("Sawmill", 60)),
    "prices": _rows("item min_quantity unit_cost", ("BOARD", 75, 29)),
}
