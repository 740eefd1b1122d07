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
    """Predict the extreme gradients of the lowest 80 m from the anomaly of surface refractivity.

        G1 = 216 - 7.86 (high - low)
        G9 = -25 + 9.8 max(-low, 0.75 high)

    Parameters
    ----------
    low, high : float
        The 0.01 % and 99.99 % points of the anomaly, in N-units. The anomaly is Ns less its median
        for the season and hour, so `low` is negative.

    Returns
    -------
    g1, g9 : float
        The gradients that are not exceeded for 0.01 % and for 99.99 % of the time, in N-units/km.

    Notes
    -----
    A 0.01 % point needs 10,000 readings, and one bad reading can set it. The paper's rms errors
    against radiosondes at these percentages are 231 and 305 N-units/km.

    References
    ----------
    .. [1] Salamon, Hansen and Abbott, "Surface Refractivity Gradient Data for Radio System Design".

    Examples
    --------
    216 - 7.86 · 120 = -727.2, and -25 + 9.8 · 60 = 563.

    >>> [round(g, 1) for g in tail_gradients(-60, 60)]
    [-727.2, 563.0]
    """
    return 216 - 7.86 * (high - low), -25 + 9.8 * max(-low, 0.75 * high)


def gradient_distribution(
    percent: ArrayLike, low: float, high: float, median: float = np.nan
) -> Floats:
    """Predict the distribution of the gradient over the lowest 80 m.

    With G1 and G9 from `tail_gradients`, the normal deviate X of the percentage, and X9 that of
    99.99 %::

        G = (G9 + 1.7 C) exp(A (X - X9)) + (G1 - 1.47 C) exp(-B (X + X9))
            - 2 C tanh(X/4) + D ((X/X9)² - 1)
        A = 8000/(5000 + G9),   B = (4000 - G1)/8000
        C = -G9 A exp(-A X9) + G1 B exp(-B X9)

    D makes the curve pass through the median, and is 0 if that is unknown.

    Parameters
    ----------
    percent : array_like
        Time in %, from 0.01 to 99.99.
    low, high : float
        The 0.01 % and 99.99 % points of the anomaly of Ns, in N-units.
    median : float, optional
        Median gradient of the lowest 80 m, in N-units/km; NaN if unknown.

    Returns
    -------
    ndarray
        The gradient that is not exceeded for each percentage, in N-units/km.

    Notes
    -----
    The curve passes near G1 and G9, not through them. For a narrow anomaly it does not rise
    throughout, and is then no distribution: check it with `is_monotonic`. The paper's rms errors at
    1, 50 and 99 % are 81, 28 and 96 N-units/km.

    References
    ----------
    .. [1] Salamon, Hansen and Abbott, "Surface Refractivity Gradient Data for Radio System Design".

    Examples
    --------
    At 50 % it is the median. At 99.99 %, A = 1.438, B = 0.591 and C = -51.58, so 475.3 - 8.0 + 75.4
    = 543, where G9 is 563.

    >>> gradient_distribution([50, 99.99], -60, 60, median=-50).round().tolist()
    [-50.0, 543.0]
    """
    x, (g1, g9) = ndtri(floats(percent) / 100), tail_gradients(low, high)
    a, b = 8000 / (5000 + g9), (4000 - g1) / 8000
    c = -g9 * a * np.exp(-a * X9) + g1 * b * np.exp(-b * X9)
    upper, lower = g9 + 1.7 * c, g1 - 1.47 * c
    d = nan_filled(upper * np.exp(-a * X9) + lower * np.exp(-b * X9) - median)
    tails = upper * np.exp(a * (x - X9)) + lower * np.exp(-b * (X9 + x))
    return tails - 2 * c * np.tanh(x / 4) + d * ((x / X9) ** 2 - 1)


def is_monotonic(low: float, high: float, median: float = np.nan) -> bool:
    """Tell whether `gradient_distribution` rises throughout, as a distribution has to.

    Parameters
    ----------
    low, high : float
        The 0.01 % and 99.99 % points of the anomaly of Ns, in N-units.
    median : float, optional
        Median gradient of the lowest 80 m, in N-units/km; NaN if unknown.

    Returns
    -------
    bool
        Whether it rises over 401 points from 0.01 to 99.99 %; False if `low` or `high` is NaN.

    Examples
    --------
    >>> is_monotonic(-60, 60, -50), is_monotonic(-15, 15, -40)
    (True, False)
    """
    from_tail_to_tail = 100 * ndtr(np.linspace(-X9, X9, 401))
    return bool((np.diff(gradient_distribution(from_tail_to_tail, low, high, median)) > 0).all())
