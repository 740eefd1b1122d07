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
    """Hold a fitted distribution of the rain rate.

    Attributes
    ----------
    parameters : list of float
        The distribution's parameters, as the function that fitted it describes them.
    rate : callable
        Takes percentages of the time, and returns the rates in mm/h that are exceeded so often.
    """

    parameters: list[float]
    rate: Callable[[ArrayLike], Floats]


def polylog_normal(rate: Floats, percent: Floats, degree: int) -> Fit:
    """Fit a polylog-normal distribution to rain rates, by least squares.

    The normal deviate z that is exceeded as often as the rate R is a polynomial in log R::

        z = c0 + c1 log R + c2 (log R)² + ...

    Parameters
    ----------
    rate : ndarray
        Rain rates R in mm/h, above 0 and without NaN.
    percent : ndarray
        Time for which each rate is exceeded, in %, between 0 and 100.
    degree : int
        Degree of the polynomial, less than the number of rates. 1 is the log-normal.

    Returns
    -------
    Fit
        Its parameters are c0, c1 and so on. Its rates are NaN beyond a factor of 10 from the given
        ones, and beyond where the polynomial stops rising.

    Notes
    -----
    A polynomial that does not rise over all the given rates is no distribution. One of lower degree
    then takes its place, with 0 for the missing coefficients.

    References
    ----------
    .. [1] Radicella 1982, "Tropospheric Radiopropagation", ICTP lecture notes.

    Examples
    --------
    The deviates 1, 2 and 3 are exceeded for 15.87, 2.275 and 0.135 %, so z = 1 + log R.

    >>> fit = polylog_normal(np.array([1, 10, 100]), np.array([15.87, 2.275, 0.135]), 1)
    >>> [round(each, 2) for each in fit.parameters]
    [1.0, 1.0]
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
    """Fit a gamma distribution to rain rates, by least squares in the log of the percentage.

    With the regularised upper incomplete gamma function Q::

        percent = 100 Q(shape, rate/scale)

    Parameters
    ----------
    rate : ndarray
        Rain rates in mm/h, above 0 and without NaN.
    percent : ndarray
        Time for which each rate is exceeded, in % of all time, dry or wet, above 0.

    Returns
    -------
    Fit
        Its parameters are the shape, and the scale in mm/h.

    Notes
    -----
    It suits heavy rain, as the log-normal suits light rain.

    References
    ----------
    .. [1] Radicella 1982, "Tropospheric Radiopropagation", ICTP lecture notes.

    Examples
    --------
    An exponential distribution is a gamma distribution of shape 1.

    >>> rate = np.array([10, 20, 40])
    >>> [round(each, 2) for each in gamma(rate, 100 * np.exp(-rate / 10)).parameters]
    [1.0, 10.0]
    """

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
    """Estimate 1-minute rain rates from monthly totals and temperatures, by ITU-R P.837-7.

    The rain of a month of n days is log-normal, with a mean rate r. The rate R solves::

        r = max(0.5874 exp(0.0883 max(t, 0)), M/(16.8 n))
        percent = 100 Σ M/(8766 r) · Φ((ln(r/R) - 0.7938)/1.26)

    The sum is over the months, and Φ is the standard normal distribution function.

    Parameters
    ----------
    total : ndarray, shape (12,)
        Mean rainfall M of each month from January, in mm.
    temperature : ndarray, shape (12,)
        Mean temperature t of each month, in °C.
    percent : array_like
        Time in % of the year, above 0: a number or a list.

    Returns
    -------
    ndarray
        For each percentage, the rate in mm/h that is exceeded so often. It is 0 for a percentage
        beyond the time that it rains.

    Notes
    -----
    NaN in any argument gives 0, not NaN, so all twelve months must be known.

    References
    ----------
    .. [1] ITU-R P.837-7, equations (1) to (3) for r and the time that it rains.

    Examples
    --------
    With 50 mm a month at 0 °C it rains for 100 · 600/(8766 · 0.5874) = 11.65 % of the year. Half of
    that time exceeds the median, 0.5874 exp(-0.7938) = 0.27 mm/h.

    >>> rate_from_monthly_totals(np.full(12, 50), np.zeros(12), [11.65 / 2, 20]).round(2).tolist()
    [0.27, 0.0]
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
