"""Which column holds the ids, on a sheet that has several: the one that the other sheets use."""

from dataclasses import replace

from mrp.reading.layouts.context import Context, id_key, ids_of
from mrp.reading.naming.headings import Heading
from mrp.reading.naming.matching import candidates_in
from mrp.reading.sheets.sheet import Sheet

_ENDS = ("item", "parent", "component")
_SAMPLE = 5_000


def with_shared_ids(sheet: Sheet, table: str, context: Context) -> Sheet:
    """Stock may list both a code and a name, where the BOM has one of them."""
    found = candidates_in(sheet, table) if table != "bom" else {}
    ids = found.get("item", [])
    rivals = [*ids[1:], *found.get("description", [])[:1]]
    if not ids or not rivals or ids[0].stated or ids[0].text == "item":
        return sheet
    elsewhere: set[str] = set()
    for other in (other for other in context.sheets if other is not sheet):
        theirs = candidates_in(other, "bom")
        for heading in (heading for name in _ENDS for heading in theirs.get(name, [])[:1]):
            elsewhere.update(ids_of(other.cells(heading).distinct[:_SAMPLE]))

    def shared(heading: Heading) -> int:
        return len(elsewhere.intersection(ids_of(sheet.cells(heading).distinct)))

    if any(id_key(text) in elsewhere for text in sheet.cells(ids[0]).distinct):
        return sheet
    best = max(rivals, key=shared)
    if not shared(best):
        return sheet
    message = f'The ids are taken from "{best.text}", since no other table has those of "{ids[0].text}".'
    context.findings.warn(
        message, f'If that is wrong, add --column "{ids[0].text}=item".', sheet.place_of(best), notable=True
    )
    headings = [replace(own, stated="item") if own == best else own for own in sheet.headings]
    return replace(sheet, headings=headings)
