"""Settings: in rows with or without a header, or side by side."""

from functools import cache

import numpy as np

from mrp.model.schema import SAVED_SETTING_COLUMNS, SETTING_COLUMNS
from mrp.reading.listing import Listing
from mrp.reading.naming.matching import chosen_in, listing_of
from mrp.reading.naming.names import Spellings
from mrp.reading.sheets.sheet import Sheet

SETTINGS = {column.name: column for column in (*SETTING_COLUMNS, *SAVED_SETTING_COLUMNS)}


@cache
def setting_names() -> Spellings:
    return Spellings((name, (name, *column.aliases)) for name, column in SETTINGS.items())


def holds_settings(sheet: Sheet) -> bool:
    if sheet.body.height > 100 or sheet.body.width > 20 or not sheet.headings:
        return False
    listing = lay_out_settings(sheet)
    names = listing.cells("setting").distinct
    return "value" in listing and 3 * sum(bool(setting_names().meaning(name)) for name in names) >= max(
        len(names), 1
    )


def lay_out_settings(sheet: Sheet) -> Listing:
    chosen = chosen_in(sheet, "settings")
    if "setting" in chosen and "value" in chosen:
        return listing_of(sheet, "settings", chosen)
    across = [heading for heading in sheet.headings if setting_names().meaning(heading.text)]
    has_one_row = sheet.body.height == 1 and not setting_names().meaning(sheet.body.row_texts(0)[0])
    if has_one_row and 2 * len(across) > len(sheet.headings):
        names = sheet.labels_over(across, [heading.text for heading in across])
        fields = {"setting": names, "value": sheet.values_under(across)}
        return Listing("settings", sheet, fields, "side by side")
    whole = sheet.without_header()
    if whole.body.width < 2:
        return listing_of(sheet, "settings", chosen)
    listing = listing_of(whole, "settings", dict(zip(("setting", "value"), whole.headings, strict=False)))
    is_header = (listing["setting"].rows == sheet.header_row) & (not across)
    return listing.take(np.asarray(~is_header))
