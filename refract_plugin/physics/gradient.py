"""The vertical gradient G of refractivity, in N-units/km, and what follows from it."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats, ratio

DUCTING = -157.0  # the gradient at which a ray follows the Earth
BOITHIAS_SHORTEST_KM = 20.0


def layer_gradient(n_base: ArrayLike, n_top: ArrayLike, thickness: ArrayLike) -> Floats:
    """G over a layer whose thickness is in metres. It is negative in normal air.

    >>> print(layer_gradient(315, 311, 100))
    -40.0
    """
    return 1000 * (floats(n_top) - floats(n_base)) / floats(thickness)


def k_factor(gradient: ArrayLike) -> Floats:
    """The effective Earth radius factor. It has a pole, so average G and never k.

    >>> k_factor([157, 0, -157, -314]).tolist()
    [0.5, 1.0, inf, -1.0]
    """
    with np.errstate(divide="ignore"):
        return -DUCTING / (floats(gradient) - DUCTING)


def finite_k(gradient: ArrayLike) -> Floats:
    """k as outputs store it: NaN at the pole, because few formats hold infinity."""
    k = k_factor(gradient)
    return np.where(np.isfinite(k), k, np.nan)


def gradient_of_k(k: ArrayLike) -> Floats:
    """The gradient that gives a k-factor; NaN for k = 0.

    >>> gradient_of_k([0.5, np.inf]).tolist()
    [157.0, -157.0]
    """
    return DUCTING - ratio(DUCTING, k)


def k_error(gradient: ArrayLike, error: ArrayLike) -> Floats:
    """The standard error of k from that of G, to first order.

    >>> print(k_error(0, 15.7).round(3))
    0.1
    """
    return finite_k(gradient) ** 2 * floats(error) / -DUCTING


def boithias_gradient(length: ArrayLike) -> Floats:
    """The effective gradient not exceeded for 99.99 % of the time on a path of `length` km.

    After Boithias and Battesti, for a continental temperate climate. It grows without
    bound on short paths.

    >>> print(boithias_gradient(30))
    76.0
    """
    return -13 + 2670 / floats(length)


def harvey_gradient(point: ArrayLike, length: ArrayLike) -> Floats:
    """Harvey's effective gradient on a path of `length` km, from a point value above -157.

    >>> harvey_gradient(400, [20, 50, 100]).round(1).tolist()
    [489.5, 251.9, 132.1]
    """
    return 157 * (np.sqrt(39 / floats(length)) / (0.17 + 94.2 / (157 + floats(point))) - 1)


def effective_gradient(length: ArrayLike, point: ArrayLike, by_harvey: ArrayLike) -> Floats:
    """Harvey's gradient where `by_harvey`, else Boithias's; at most the point value, if known.

    Both formulas grow without bound on short paths, where their sources do not support them. With
    no point value to stop them, a path under 20 km gets the gradient of 20 km.

    >>> effective_gradient([20, 50, 5], [400, 400, np.nan], [True, True, False]).round(1).tolist()
    [400.0, 251.9, 120.5]
    """
    length = np.maximum(floats(length), np.where(np.isnan(floats(point)), BOITHIAS_SHORTEST_KM, 0))
    chosen = np.where(by_harvey, harvey_gradient(point, length), boithias_gradient(length))
    return np.where(chosen > floats(point), point, chosen)


def path_error(error: ArrayLike, length: ArrayLike, correlation_length: float) -> Floats:
    """The standard error of a path mean, where errors have an exponential correlation.

    >>> path_error(2, [1, 500], 500).round(2).tolist()
    [2.0, 1.72]
    """
    x = np.maximum(floats(length) / correlation_length, 1e-6)
    return floats(error) * np.sqrt(2 * (x + np.expm1(-x))) / x
