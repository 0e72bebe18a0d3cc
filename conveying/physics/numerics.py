"""What the correlations share that is not physics."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

Values: TypeAlias = Any  # a float or an array of floats

TINY = 1e-30  # keeps a ratio or a negative power finite where the flow of solids is zero


def rising_root(function: Callable[[Values], Values], low: Values, high: Values, halvings: int = 22) -> Values:
    """The root of a function that rises through zero between `low` and `high`, for whole arrays at once.

    The bracket is halved and then interpolated, so that the root is smooth enough to differentiate.

    >>> round(float(rising_root(lambda x: x**2 - 2, 0.0, 2.0)), 10)
    1.4142135624
    """
    width = high - low
    for _ in range(halvings):
        width = width / 2
        low = np.where(function(low + width) < 0, low + width, low)
    below, above = function(low), function(low + width)
    return low + width * np.clip(-below / np.maximum(above - below, TINY), 0.0, 1.0)
