"""Reports, and the files that they are written to."""

from mrp.reporting.writing import write_report

__all__ = ["write_report"]
