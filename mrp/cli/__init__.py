"""The `mrp` command: parse, call, print."""

from mrp.cli.app import main

__all__ = ["main"]
