"""Overtime is worked as late as it can be, so that what it makes does not wait in stock."""

import numpy as np

from mrp.model.arrays import Floats


def postponed_overtime(capacity: Floats, hours: Floats, latest_hours: Floats) -> Floats:
    """Return the overtime of one load, moved as far towards that of the latest load as the needs allow.

    All grids are resources x periods. `hours` takes the least overtime, and `latest_hours` takes all that
    lets work be done later. Overtime can leave a period only as far as work is then ahead of the latest load.

    >>> capacity, hours = np.full((1, 3), 10.0), np.array([[15.0, 12, 10]])
    >>> postponed_overtime(capacity, hours, np.array([[7.0, 15, 15]]))
    array([[0., 2., 5.]])
    """
    room = np.maximum(latest_hours - capacity, 0)
    ahead = np.maximum((hours - latest_hours).cumsum(axis=1), 0)
    so_far = np.maximum(hours - capacity, 0).cumsum(axis=1)
    least_so_far = np.maximum.accumulate(np.maximum(so_far - ahead, 0), axis=1)
    least_so_far[:, -1] = so_far[:, -1]
    for period in reversed(range(hours.shape[1] - 1)):
        left = least_so_far[:, period + 1] - room[:, period + 1]
        least_so_far[:, period] = np.maximum(least_so_far[:, period], left)
    return np.diff(least_so_far, axis=1, prepend=0)
