"""A command's help page, in a planner's terms: no Python types, and the options in groups."""

from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand


class PlainHelp(TyperCommand):
    """An option's `rich_help_panel` names its group."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [_usage(one) for one in self.params if isinstance(one, TyperArgument)]
        return [*arguments, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument):
                groups["Arguments"].append((_name(parameter), parameter.help or ""))
            elif entry := parameter.get_help_record(ctx):
                groups[getattr(parameter, "rich_help_panel", None) or "Options"].append(entry)
        for heading, entries in groups.items():
            if entries:
                with formatter.section(heading):
                    formatter.write_dl(entries, col_max=24)


def _name(argument: TyperArgument) -> str:
    return (argument.metavar or argument.name or "").upper().strip("[].")


def _usage(argument: TyperArgument) -> str:
    name = _name(argument) + ("..." if argument.nargs == -1 else "")
    return name if argument.required else f"[{name}]"
