"""`mrp forecast` on tables: from `history` and `adjustments` to the forecast that a plan reads.

`periods` chooses the calendar, `sales` lays the history on it, `adjustments` applies the planner's changes,
and `running` joins those to the methods of `mrp.algorithms.forecasting`.
"""

from mrp.studies.forecasting.result import Forecast
from mrp.studies.forecasting.running import run_forecast

__all__ = ["Forecast", "run_forecast"]
