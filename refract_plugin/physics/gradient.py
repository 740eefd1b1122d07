"""The vertical gradient G of refractivity, in N-units/km, and what follows from it."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats, ratio

DUCTING = -157.0  # the gradient at which a ray follows the Earth
BOITHIAS_SHORTEST_KM = 20.0


def layer_gradient(n_base: ArrayLike, n_top: ArrayLike, thickness: ArrayLike) -> Floats:
    """Compute the mean vertical gradient of refractivity over a layer.

        G = 1000 (n_top - n_base) / thickness

    Parameters
    ----------
    n_base, n_top : array_like
        Refractivity at the base and the top of the layer, in N-units.
    thickness : array_like
        Thickness of the layer in m, not km.

    Returns
    -------
    ndarray
        G in N-units/km. It is negative in normal air; over the lowest kilometre it is -ΔN.

    Examples
    --------
    >>> float(layer_gradient(315, 311, 100))  # 4 N-units less in 0.1 km
    -40.0
    """
    return 1000 * (floats(n_top) - floats(n_base)) / floats(thickness)


def k_factor(gradient: ArrayLike) -> Floats:
    """Compute the effective Earth radius factor from the gradient of refractivity.

        k = 157 / (157 + G)

    Parameters
    ----------
    gradient : array_like
        Vertical gradient G, in N-units/km.

    Returns
    -------
    ndarray
        The factor k: about 4/3 in normal air, infinite at G = -157, and negative below that.

    Notes
    -----
    k has a pole, so average or interpolate G and convert it last.

    References
    ----------
    .. [1] ITU-R P.452-17, equation (5), with ΔN = -G.

    Examples
    --------
    >>> k_factor([157, 0, -157, -314]).tolist()  # 157 over 314, 157, 0 and -157
    [0.5, 1.0, inf, -1.0]
    """
    with np.errstate(divide="ignore"):
        return -DUCTING / (floats(gradient) - DUCTING)


def finite_k(gradient: ArrayLike) -> Floats:
    """Compute `k_factor` with NaN at its pole, because few file formats hold infinity.

    Parameters
    ----------
    gradient : array_like
        Vertical gradient of refractivity, in N-units/km.

    Returns
    -------
    ndarray
        The effective Earth radius factor; NaN where the gradient is -157.

    Examples
    --------
    >>> finite_k([0, -157]).tolist()
    [1.0, nan]
    """
    k = k_factor(gradient)
    return np.where(np.isfinite(k), k, np.nan)


def gradient_of_k(k: ArrayLike) -> Floats:
    """Compute the gradient of refractivity that gives a k-factor.

        G = 157/k - 157

    Parameters
    ----------
    k : array_like
        Effective Earth radius factor, which may be infinite or negative.

    Returns
    -------
    ndarray
        G in N-units/km; NaN for k = 0.

    Examples
    --------
    >>> gradient_of_k([0.5, 1, np.inf]).tolist()  # 314, 157 and 0, less 157
    [157.0, 0.0, -157.0]
    """
    return DUCTING - ratio(DUCTING, k)


def k_error(gradient: ArrayLike, error: ArrayLike) -> Floats:
    """Propagate the standard error of the gradient to k, to first order.

        error of k = k² error / 157

    Parameters
    ----------
    gradient : array_like
        Vertical gradient G of refractivity, in N-units/km.
    error : array_like
        Standard error of G, in N-units/km.

    Returns
    -------
    ndarray
        Standard error of k; NaN at G = -157.

    Notes
    -----
    Valid while the error is small beside the distance from G to -157.

    Examples
    --------
    >>> round(float(k_error(0, 15.7)), 3)  # k = 1
    0.1
    """
    return finite_k(gradient) ** 2 * floats(error) / -DUCTING


def boithias_gradient(length: ArrayLike) -> Floats:
    """Compute a path's effective gradient for 99.99 % of the time, from its length alone.

        G = -13 + 2670/d

    Parameters
    ----------
    length : array_like
        Path length d, in km.

    Returns
    -------
    ndarray
        The effective G that is not exceeded for 99.99 % of the time, in N-units/km.

    Notes
    -----
    It is for a continental temperate climate. It grows without bound on short paths, and Refract
    trusts it from 20 km: see `effective_gradient`.

    References
    ----------
    .. [1] Boithias and Battesti's formula. ITU-R P.530 has it as k = 157/(144 + 2670/d)
       (second-hand).

    Examples
    --------
    >>> float(boithias_gradient(30))  # -13 + 89
    76.0
    """
    return -13 + 2670 / floats(length)


def harvey_gradient(point: ArrayLike, length: ArrayLike) -> Floats:
    """Compute a path's effective gradient from the gradient at a point, by Harvey's formula.

        G = 157 [√(39/d) / (0.17 + 94.2/(157 + Gp)) - 1]

    Parameters
    ----------
    point : array_like
        Gradient Gp at one place, from the sub-refractive tail of its distribution, in N-units/km.
    length : array_like
        Path length d, in km.

    Returns
    -------
    ndarray
        The effective G in N-units/km, for the same percentage of time as `point`.

    Notes
    -----
    It needs Gp above -157. It grows without bound on short paths, where it can exceed Gp: see
    `effective_gradient`.

    Examples
    --------
    157 [1/(0.17 + 0.6) - 1] = 46.9.

    >>> round(float(harvey_gradient(0, 39)), 1)
    46.9
    """
    return 157 * (np.sqrt(39 / floats(length)) / (0.17 + 94.2 / (157 + floats(point))) - 1)


def effective_gradient(length: ArrayLike, point: ArrayLike, by_harvey: ArrayLike) -> Floats:
    """Compute a path's effective gradient for 99.99 % of the time, bounded on short paths.

    Parameters
    ----------
    length : array_like
        Path length, in km.
    point : array_like
        Gradient at one place that is not exceeded for 99.99 % of the time, in N-units/km; NaN where
        it is unknown.
    by_harvey : array_like of bool
        True for `harvey_gradient`, and False for `boithias_gradient`.

    Returns
    -------
    ndarray
        The effective G in N-units/km; NaN where Harvey's is asked for without a point value.

    Notes
    -----
    Both formulas grow without bound on short paths, where their sources do not support them. The
    two limits are Refract's own: the result is at most the point value, and without one a path
    under 20 km gets the gradient of 20 km.

    Examples
    --------
    Harvey's 489.5 at 20 km is capped at 400. At 50 km it is 157 (0.8832/0.3391 - 1) = 251.9. The
    path of 5 km gets -13 + 2670/20.

    >>> effective_gradient([20, 50, 5], [400, 400, np.nan], [True, True, False]).round(1).tolist()
    [400.0, 251.9, 120.5]
    """
    length = np.maximum(floats(length), np.where(np.isnan(floats(point)), BOITHIAS_SHORTEST_KM, 0))
    chosen = np.where(by_harvey, harvey_gradient(point, length), boithias_gradient(length))
    return np.where(chosen > floats(point), point, chosen)


def path_error(error: ArrayLike, length: ArrayLike, correlation_length: float) -> Floats:
    """Compute the standard error of a mean along a path from that at a point.

    Errors a distance s apart are taken to have the correlation exp(-s/L), which gives::

        error · √(2 (x - 1 + exp(-x))) / x,   x = length/L

    Parameters
    ----------
    error : array_like
        Standard error at a point, in any unit.
    length : array_like
        Path length, in km.
    correlation_length : float
        The distance L, in km.

    Returns
    -------
    ndarray
        Standard error of the mean, in the unit of `error`.

    Examples
    --------
    A short path keeps the whole error. At x = 1 it is 2 √(2/e) = 1.72.

    >>> path_error(2, [1, 500], 500).round(2).tolist()
    [2.0, 1.72]
    """
    x = np.maximum(floats(length) / correlation_length, 1e-6)
    return floats(error) * np.sqrt(2 * (x + np.expm1(-x))) / x
