"""Sheets about suppliers: lists of them, and lists of what each supplies on which terms."""

from mrp.reading.propose.columns import chosen_in
from mrp.reading.propose.profiles import FoundSheet
from mrp.reading.propose.vocabulary import ID_WORDS, NAME_WORDS


def names_items(sheet: FoundSheet) -> bool:
    """Tell whether a list of suppliers has a column of items. A bare `Name` or `Code` may be their own."""
    item, supplier = (chosen_in(sheet, "items").get(name) for name in ("item", "supplier"))
    if not item or not (ID_WORDS | NAME_WORDS).issuperset(item.words) or item.text in sheet.shared_headers:
        return bool(item)
    return bool(supplier) and not sheet.are_alike(item, supplier or item)
