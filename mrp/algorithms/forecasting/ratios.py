"""Division for grids in which some items have nothing to divide by."""

import numpy as np
from numpy.typing import ArrayLike

from mrp.model.arrays import Floats

_ROUNDING = 1e-12


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: float = 0.0) -> Floats:
    """Divide where the denominator is above 0, and give `otherwise` elsewhere.

    >>> ratio([6, 6], [3, 0]).tolist()
    [2.0, 0.0]
    """
    result = np.full(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)), otherwise)
    np.divide(numerator, denominator, out=result, where=np.greater(denominator, _ROUNDING))
    return result
