"""`mrp promise`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mrp.cli.options import Item, PlanPath, Site, refuse_swapped
from mrp.cli.output import Output
from mrp.cli.progress import show_progress
from mrp.cli.terminal import cell_text, print_line, print_warnings
from mrp.model.wording import amount

if TYPE_CHECKING:
    from mrp.model.calendar import Calendar

_Quantity = Annotated[str, typer.Argument(metavar="QUANTITY", help="How much is asked for.")]
_Consume = Annotated[bool, typer.Option("--consume", help="Let the order use up forecast.")]


def promise(
    saved: PlanPath,
    item: Item,
    quantity: _Quantity,
    *,
    site: Site = None,
    consume: _Consume = False,
    output: Output,
) -> None:
    """Find the first period in which an extra order is on time and makes no other demand later.

    It first says what is available to promise with no change to the plan.

    \b
    Examples:
      mrp promise plan.xlsx BIKE-1 25
      mrp promise plan.xlsx BIKE-1 25 --consume
      mrp promise plan.xlsx BIKE-1 25 --site NORTH -o promise.xlsx
    """
    from mrp import api
    from mrp.model.report import Report, Sheet

    wanted = _number(quantity)
    refuse_swapped(saved, item, "mrp promise PLAN ITEM QUANTITY")
    with show_progress() as progress:
        plan = api.open_plan(saved, progress=progress)
        progress("Trying periods", None)
        table = api.promise(plan, item, wanted, site=site, consume=consume)
    print_warnings(plan.file_warnings)
    output.write_if_asked(Report("Promise", (Sheet("promise", table),), (str(saved.resolve()),)), "promise")
    answer = table.to_dict("records")[0]
    _print_available(answer, plan.plant.calendar)
    _print_answer(answer, plan.plant.calendar)
    if note := cell_text(answer["note"]):
        print_line(note)


def _number(quantity: str) -> float:
    try:
        return float(quantity)
    except ValueError:
        message = f"{quantity!r} is no number. Give the quantity last, written as 1200 or 2.5."
        raise typer.BadParameter(message, param_hint="QUANTITY") from None


def _print_available(answer: dict[Any, Any], calendar: "Calendar") -> None:
    """Say what is available to promise, which counts what is planned for forecast and safety stock."""
    now, period = answer["available_now"], answer["available_period"]
    later = ""
    if period is not None and period > calendar.first_number:
        later = f", and all {amount(answer['quantity'])} from {calendar.name(period - calendar.first_number)}"
    print_line(f"Available to promise with no change to the plan: {amount(now)} now{later}.")


def _print_answer(answer: dict[Any, Any], calendar: "Calendar") -> None:
    item, limit = (
        " at ".join(filter(None, [cell_text(answer[f"{role}item"]), cell_text(answer[f"{role}site"])]))
        for role in ("", "limiting_")
    )
    if resource := cell_text(answer.get("limiting_resource")):
        limit = f"time on {resource}"
    goods = f"{amount(answer['quantity'])} of {item}"
    if answer["earliest_period"] is None:
        print_line(
            f"{goods} cannot be promised without making other demand later: {limit} is short.", bold=True
        )
        return
    number = f"{calendar.bucket} {answer['earliest_period']}"
    when = f"{cell_text(answer['earliest_date'])} ({number})" if calendar.is_dated else number
    print_line(f"{goods} can be promised for {when}.", bold=True)
    if limit == item:
        print_line(f"No more of {item} can be had sooner, without making other demand later.")
    elif limit:
        print_line(f"Any sooner, it or other demand would wait for {limit}.")
    else:
        print_line("That is the first period.")
