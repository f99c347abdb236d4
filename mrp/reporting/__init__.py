"""Reports, and the files that they are written to."""

from mrp.reporting.plan_sheets import plan_report, save
from mrp.reporting.writing import write_report

__all__ = ["plan_report", "save", "write_report"]
