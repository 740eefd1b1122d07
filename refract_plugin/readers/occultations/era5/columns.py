"""From a weather model's columns to profiles of refractivity."""

from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....core.rows import Rows
from ....physics.atmosphere import (
    STANDARD_GRAVITY,
    geometric_height,
    thickness,
    virtual_temperature,
)
from ....physics.refractivity import KELVIN, refractivity, vapour_from_specific_humidity
from ...profiles.extension import MODEL_WITH_SURFACE
from ...profiles.ragged import Profiles, profiles
from .surface import SurfaceAir

LEVELS_ALONE, WITH_SURFACE = "ERA5", MODEL_WITH_SURFACE  # the profiles' `product`
SCREEN_HEIGHT = 2.0  # m
CLEAR_OF_GROUND = 1.0  # hPa, about 8 m; a level nearer to the ground gives way to the 2 m fields


def model_profiles(
    pressure: Floats, z: Floats, t: Floats, q: Floats, surface: SurfaceAir, facts: dict[str, Any]
) -> Profiles:
    """A profile for each row of geopotential, kelvin and specific humidity, at falling pressures.

    Where the air at 2 m is known it is the lowest level, and the levels under it are dropped.
    Its height follows from the first level above it, by the hypsometric equation.
    """
    vapour = vapour_from_specific_humidity(q.clip(min=0), pressure)
    n, height = refractivity(pressure, t - KELVIN, vapour), z / STANDARD_GRAVITY
    is_real = np.isfinite(height + n)
    is_aloft = is_real & (pressure < surface.pressure[:, None] - CLEAR_OF_GROUND)
    first = np.arange(len(n)), is_aloft.argmax(axis=1)
    above = pressure[first[1]]
    virtual = virtual_temperature(t[first] - KELVIN, above, vapour[first])
    virtual += virtual_temperature(surface.temperature, surface.pressure, surface.vapour)
    ground = height[first] - thickness(surface.pressure, above, virtual / 2)
    has_surface = np.isfinite(ground) & is_aloft.any(axis=1)
    keep = np.column_stack([has_surface, np.where(has_surface[:, None], is_aloft, is_real)])
    layout = Rows(keep.sum(axis=1))
    height = np.column_stack([ground + SCREEN_HEIGHT, height])[keep]
    levels = {
        "height": geometric_height(height, layout.spread(facts["lat"])),
        "analysed": np.column_stack([refractivity(*surface), n])[keep],
        "observed": np.full(len(height), np.nan),
    }
    product = np.array([LEVELS_ALONE, WITH_SURFACE], dtype=object)[has_surface.astype(int)]
    about = {**facts, "n_type": "model", "product": product, "satellites": "", "synthetic": False}
    stored = {name: values.astype(np.float32) for name, values in levels.items()}
    return profiles(layout.size, stored, about)
