"""Distributions of the rain rate in mm/h, fitted to the percentages of time that exceed it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy.optimize import brentq, least_squares
from scipy.special import gammaincc, gammainccinv, ndtr, ndtri

from ..core.arrays import Floats, floats

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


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


def rate_from_monthly_totals(total: Floats, temperature: Floats, percent: ArrayLike) -> Floats:
    """The 1-minute rates in mm/h that are exceeded for percentages of the year, by ITU-R P.837-7.

    Each month's rain is taken as log-normal, with a mean rate that rises with its temperature. The
    rate is 0 for a percentage beyond the time that it rains.

    Args:
        total: The mean rain of each of the twelve months, in mm.
        temperature: Their mean temperatures, in °C.
        percent: Of the year.
    """
    mean_rate = np.maximum(
        0.5874 * np.exp(0.0883 * np.maximum(temperature, 0)), total / (16.8 * MONTH_DAYS)
    )
    raining = 100 * total / (8766 * mean_rate)  # % of the year

    def excess(log_rate: float, wanted: float) -> float:
        return raining @ ndtr((np.log(mean_rate) - log_rate - 0.7938) / 1.26) - wanted

    rates = [
        np.exp(brentq(excess, -30, 30, (wanted,))) if wanted < raining.sum() else 0.0
        for wanted in np.atleast_1d(floats(percent))
    ]
    return np.array(rates)
