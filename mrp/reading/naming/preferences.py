"""Where two headers name the same column, their order in the list of spellings does not always decide."""

from mrp.reading.naming.headings import Heading
from mrp.reading.naming.homonyms import Found
from mrp.reading.naming.names import words_of
from mrp.reading.sheets.sheet import Sheet

_BARE_DATES = (("date",), ("fecha",))
_DUE = frozenset(
    words_of("""due need needed required requested wanted ship shipping dispatch delivery expected arrival
        promised confirmed entrega llegada envío embarque compromiso límite requerida solicitada""")
)
_OPENING = frozenset(words_of("opening initial starting beginning beg inicial iniciales"))
_MOVED_OUT = frozenset(words_of("out outward outwards issues issued salida salidas egresos"))
_NOW = frozenset(words_of("current now actual actuales"))


def settle_preferences(sheet: Sheet, found: Found) -> None:
    """Reorders the lists of `found`."""
    _prefer_due_date(sheet, found["period"])
    _prefer_present_stock(sheet, found["on_hand"])


def _prefer_due_date(sheet: Sheet, dates: list[Heading]) -> None:
    """Beside a `Requested ship date`, a plain `Date` is when the order was taken."""
    if dates and dates[0].words in _BARE_DATES and not dates[0].stated:
        dates.sort(key=lambda own: _DUE.isdisjoint(own.words) or sheet.body.is_empty(own.index))


def _prefer_present_stock(sheet: Sheet, stocks: list[Heading]) -> None:
    """A stock ledger goes from an opening figure, through what came and went, to what is there now."""
    if len(stocks) < 2 or stocks[0].stated:
        return
    has_moves = any(_MOVED_OUT.intersection(own.words) for own in sheet.headings)
    if has_moves or any(_NOW.intersection(own.words) for own in stocks):
        stocks.sort(key=lambda own: (sheet.body.is_empty(own.index), not _OPENING.isdisjoint(own.words)))
