"""Ns, N0, ΔN and G of the climatology on a given ground, with their errors."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..options import Derivation
from ..physics.gradient import layer_gradient
from ..physics.refractivity import sea_level_refractivity
from .column import Columns, evaluate_columns
from .seasons import Season, monthly_waves, season_of_months, waves
from .uncertainty import (
    LAPSE_ERROR,
    SURFACE_ERROR,
    WEATHER_SCATTER,
    inversion_error,
    layer_factor,
    mean_error,
    weather_variance,
)

USUAL = Derivation()


class Normal(NamedTuple):
    """The usual value, and its standard error against what a station measures in one year."""

    value: Floats
    error: Floats


def ground_values(
    lon: ArrayLike,
    lat: ArrayLike,
    ground: ArrayLike,
    months: Collection[int] = (),
    derivation: Derivation = USUAL,
) -> dict[str, Normal]:
    """`ns`, `n0`, `dn` and `g` as means over some months from 1 to 12, or over the year.

    `ground` is in metres above sea level. N is in N-units and G in N-units/km.

    >>> print(ground_values(17.95, 40.65, 10)["dn"].value.round())
    51.0
    """
    return seasonal_ground_values(lon, lat, ground, season_of_months(months), derivation)


def seasonal_ground_values(
    lon: ArrayLike, lat: ArrayLike, ground: ArrayLike, season: Season, derivation: Derivation
) -> dict[str, Normal]:
    """The `ground_values` of any part of the year."""
    times, weights = season.by_month()

    def mean_terms(columns: Columns, height: Floats) -> Floats:
        return _terms(derivation, columns, height) @ weights[:, None]

    terms = evaluate_columns(mean_terms, lon, lat, ground, times)[..., 0]
    return _normals(terms, floats(ground), weather_variance(season), derivation)


def monthly_ground_values(
    lon: ArrayLike, lat: ArrayLike, ground: ArrayLike, derivation: Derivation = USUAL
) -> dict[str, Normal]:
    """The `ground_values` of each month, along a new last axis."""
    terms = evaluate_columns(partial(_terms, derivation), lon, lat, ground, monthly_waves())
    weather = np.array([weather_variance(season_of_months([month])) for month in range(1, 13)])
    return _normals(terms, floats(ground)[..., None], weather, derivation)


def daily_ground_values(
    lon: ArrayLike, lat: ArrayLike, ground: ArrayLike, day: ArrayLike, derivation: Derivation
) -> dict[str, Normal]:
    """The `ground_values` on a `day_of_year` for each place."""
    terms = evaluate_columns(
        partial(_terms, derivation), lon, lat, ground, waves(day)[..., None, :]
    )
    return _normals(terms[..., 0], floats(ground), WEATHER_SCATTER**2, derivation)


def _terms(derivation: Derivation, columns: Columns, ground: Floats) -> Floats:
    """N at the ground, at 1 km and at both ends of the layer of G, and the inversion's error."""
    heights = (0.0, 1000.0, derivation.layer_base, derivation.layer_top)
    n = {height: columns.refractivity(ground[:, None] + height) for height in set(heights)}
    inversion = inversion_error(columns.surface_temperature())
    return np.array([*(n[height] for height in heights), inversion])


def _normals(
    terms: Floats, ground: Floats, weather: float | Floats, derivation: Derivation
) -> dict[str, Normal]:
    ns, aloft, base, top, inversion = terms
    inversion = np.where(np.isnan(ns), np.nan, inversion)
    ns_error = mean_error(SURFACE_ERROR, weather, inversion)
    dn_error = mean_error(LAPSE_ERROR, weather, inversion)
    to_sea_level = sea_level_refractivity(1, ground, derivation.scale_height)
    g = layer_gradient(base, top, derivation.layer_top - derivation.layer_base)
    return {
        "ns": Normal(ns, ns_error),
        "n0": Normal(ns * to_sea_level, ns_error * to_sea_level),
        "dn": Normal(ns - aloft, dn_error),
        "g": Normal(g, dn_error * layer_factor(derivation)),
    }
