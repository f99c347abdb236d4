from mrp.reading.layouts.context import Context
from mrp.reading.listing import Listing
from mrp.reading.matching import chosen_in, listing_of
from mrp.reading.sheets.sheet import Sheet


def lay_out_bom(sheet: Sheet, context: Context) -> list[Listing]:
    listing = listing_of(sheet, "bom", chosen_in(sheet, "bom"))
    return [listing if "qty_per" in listing else listing.renamed("quantity", "qty_per")]
