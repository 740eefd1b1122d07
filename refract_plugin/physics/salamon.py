"""The distribution of G over the lowest 80 m, predicted from surface refractivity alone.

After Salamon, Hansen and Abbott, as printed. The anomaly is Ns less its median for the season
and hour; `low` and `high` are its 0.01 % and 99.99 % points.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..core.arrays import Floats, floats, nan_filled

TAIL_PERCENT = 0.01
X9 = float(ndtri(1 - TAIL_PERCENT / 100))


def tail_gradients(low: float, high: float) -> tuple[float, float]:
    """G at 0.01 % and at 99.99 % of the time.

    >>> [round(g, 1) for g in tail_gradients(-60, 60)]
    [-727.2, 563.0]
    """
    return 216 - 7.86 * (high - low), -25 + 9.8 * max(-low, 0.75 * high)


def gradient_distribution(
    percent: ArrayLike, low: float, high: float, median: float = np.nan
) -> Floats:
    """G not exceeded for percentages of the time. The curve passes near the tails, not through."""
    x, (g1, g9) = ndtri(floats(percent) / 100), tail_gradients(low, high)
    a, b = 8000 / (5000 + g9), (4000 - g1) / 8000
    c = -g9 * a * np.exp(-a * X9) + g1 * b * np.exp(-b * X9)
    upper, lower = g9 + 1.7 * c, g1 - 1.47 * c
    d = nan_filled(upper * np.exp(-a * X9) + lower * np.exp(-b * X9) - median)
    tails = upper * np.exp(a * (x - X9)) + lower * np.exp(-b * (X9 + x))
    return tails - 2 * c * np.tanh(x / 4) + d * ((x / X9) ** 2 - 1)


def is_monotonic(low: float, high: float, median: float = np.nan) -> bool:
    """Whether the curve rises throughout, as a distribution has to."""
    from_tail_to_tail = 100 * ndtr(np.linspace(-X9, X9, 401))
    return bool((np.diff(gradient_distribution(from_tail_to_tail, low, high, median)) > 0).all())
