"""Distributions of the rain rate in mm/h, fitted to the percentages of time that exceed it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import gammaincc, gammainccinv, ndtri

from ..basics.arrays import Floats, floats


class Fit(NamedTuple):
    """A distribution's parameters, and the rate that it gives for percentages of the time."""

    parameters: list[float]
    rate: Callable[[ArrayLike], Floats]


def polylog_normal(rate: Floats, percent: Floats, degree: int) -> Fit:
    """The normal deviate of the exceedance as a polynomial in log10 R (Radicella).

    Degree 1 is the log-normal. The parameters start with the constant. A fit that does not rise
    over the data's range is no distribution, and gives way to one of lower degree.
    """
    logs = np.log10(rate)
    curve = Polynomial.fit(logs, -ndtri(percent / 100), degree).convert()
    span = np.linspace(logs.min() - 1, logs.max() + 1, 2001)
    falling = curve.deriv()(span) <= 0
    if degree > 1 and falling[(span >= logs.min()) & (span <= logs.max())].any():
        lower = polylog_normal(rate, percent, degree - 1)
        return lower._replace(parameters=[*lower.parameters, 0.0])
    stretch = np.cumsum(falling)
    span = span[~falling & (stretch == stretch[len(span) // 2])]

    def inverse(wanted: ArrayLike) -> Floats:
        return 10 ** np.interp(-ndtri(floats(wanted) / 100), curve(span), span, np.nan, np.nan)

    return Fit(curve.coef.tolist(), inverse)


def gamma(rate: Floats, percent: Floats) -> Fit:
    """A gamma distribution over all time, dry or wet; its parameters are shape and scale."""

    def misfit(logs: Floats) -> Floats:
        shape, scale = np.exp(logs)
        return np.log(100 * gammaincc(shape, rate / scale) + 1e-300) - np.log(percent)

    start = np.log([percent.max() / 200, rate.max() / 3])
    shape, scale = np.exp(least_squares(misfit, start, bounds=(-25, 12)).x)
    return Fit(
        [float(shape), float(scale)],
        lambda wanted: scale * gammainccinv(shape, floats(wanted) / 100),
    )
