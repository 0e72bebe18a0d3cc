"""How evenly a group of outlets is fed."""

from typing import NamedTuple

import numpy as np

from netflow.physics.constants import Floats


class Uniformity(NamedTuple):
    """Measures of signed flows. The ratios are NaN where they are undefined."""

    mean: float
    std: float  # divides by N
    cv: float
    max_over_min: float
    spread: float  # (max - min)/mean
    christiansen_cu: float
    low_quarter_du: float
    best: int
    worst: int


def uniformity(flows: Floats) -> Uniformity:
    """Ratios are taken along the mean flow, so a group that runs against its arrows reads the same.

    >>> uniformity(np.array([1.0, 3.0])).cv
    0.5
    """
    mean, std = float(flows.mean()), float(flows.std())
    along = flows if mean >= 0 else -flows
    size = abs(mean) if abs(mean) > 1e-12 * std else np.nan
    low, high = float(along.min()), float(along.max())
    rounding = 1e-11 * abs(mean)  # of twins, the first is named
    # A quarter need not be a whole number of outlets: the last one counts in part.
    weights = np.clip(len(flows) / 4 - np.arange(len(flows)), 0, 1)
    return Uniformity(
        mean,
        std,
        std / size,
        high / low if low > 0 else np.nan,
        (high - low) / size,
        1 - float(np.abs(flows - mean).mean()) / size,
        float(np.average(np.sort(along), weights=weights)) / size,
        int((along >= high - rounding).argmax()),
        int((along <= low + rounding).argmax()),
    )
