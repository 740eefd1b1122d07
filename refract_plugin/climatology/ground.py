"""Ns, N0, ΔN and G of the climatology on a given ground, with their errors."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Floats, floats
from ..options import Derivation
from ..physics.gradient import layer_gradient
from ..physics.refractivity import sea_level_refractivity
from .column import Columns, evaluated
from .seasons import monthly_waves
from .uncertainty import gradient_error, surface_error

USUAL = Derivation()


class Normal(NamedTuple):
    """A long-term mean, and its standard error against the mean that a station measures."""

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
    """
    times = monthly_waves(months)

    def mean_levels(columns: Columns, height: Floats) -> Floats:
        return _levels(columns, height, derivation).mean(axis=-1, keepdims=True)

    levels = evaluated(mean_levels, lon, lat, ground, times)[..., 0]
    return _normals(levels, floats(ground), len(times), derivation)


def monthly_ground_values(
    lon: ArrayLike, lat: ArrayLike, ground: ArrayLike, derivation: Derivation = USUAL
) -> dict[str, Normal]:
    """The `ground_values` of each month, along a new last axis."""
    levels = evaluated(
        lambda columns, height: _levels(columns, height, derivation),
        *(lon, lat, ground, monthly_waves()),
    )
    return _normals(levels, floats(ground)[..., None], 1, derivation)


def _levels(columns: Columns, ground: Floats, derivation: Derivation) -> Floats:
    """N at the ground, 1 km above it, and at the base and the top of the layer of G."""
    heights = (0.0, 1000.0, derivation.layer_base, derivation.layer_top)
    n = {height: columns.refractivity(ground + height) for height in set(heights)}
    return np.array([n[height] for height in heights])


def _normals(
    levels: Floats, ground: Floats, months: int, derivation: Derivation
) -> dict[str, Normal]:
    ns, aloft, base, top = levels
    ns_error = surface_error(ns, months)
    to_sea_level = sea_level_refractivity(1, ground, derivation.scale_height)
    g = layer_gradient(base, top, derivation.layer_top - derivation.layer_base)
    return {
        "ns": Normal(ns, ns_error),
        "n0": Normal(ns * to_sea_level, ns_error * to_sea_level),
        "dn": Normal(ns - aloft, gradient_error(ns, months, USUAL)),
        "g": Normal(g, gradient_error(ns, months, derivation)),
    }
