"""From a weather model's columns to profiles of refractivity."""

from typing import Any

import numpy as np

from ....core.arrays import Floats, Mask
from ....core.rows import Rows
from ....physics.atmosphere import (
    STANDARD_GRAVITY,
    geometric_height,
    thickness,
    virtual_temperature,
)
from ....physics.refractivity import KELVIN, refractivity, vapour_from_specific_humidity
from ...profiles.extension import WITH_SURFACE
from ...profiles.ragged import Profiles, profiles
from .surface import SurfaceAir

SCREEN_HEIGHT, MAST_HEIGHT = 2.0, 80.0  # m
CLEAR_OF_MAST = 20.0  # m; a level nearer than this to the air at 80 m gives way to it
CLEAR_OF_GROUND = 1.0  # hPa, about 8 m; a level nearer to the ground gives way to the 2 m fields


def model_profiles(
    pressure: Floats, z: Floats, t: Floats, q: Floats, surface: SurfaceAir, facts: dict[str, Any]
) -> Profiles:
    """A profile for each row of geopotential, kelvin and specific humidity, at falling pressures.

    Where the air at 2 m is known it is the lowest level, and the levels under it are dropped.
    Its height follows from the first level above it, by the hypsometric equation. The air at 80 m
    is one more level. `facts` has the model's name as `product`.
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
    height = np.column_stack([ground + SCREEN_HEIGHT, height])
    n = np.column_stack([refractivity(*surface[:3]), n])
    if np.isfinite(at_mast := _refractivity_at_mast(surface) + 0 * ground).any():
        height, n, keep = _with_level(height, n, keep, ground + MAST_HEIGHT, at_mast)
    layout, height = Rows(keep.sum(axis=1)), height[keep]
    levels = {
        "height": geometric_height(height, layout.spread(facts["lat"])),
        "analysed": n[keep],
        "observed": np.full(len(height), np.nan),
    }
    products = [facts["product"], facts["product"] + WITH_SURFACE]
    product = np.array(products, dtype=object)[has_surface.astype(int)]
    about = {**facts, "n_type": "model", "product": product, "satellites": "", "synthetic": False}
    stored = {name: values.astype(np.float32) for name, values in levels.items()}
    return profiles(layout.size, stored, about)


def _refractivity_at_mast(air: SurfaceAir) -> Floats:
    virtual = virtual_temperature(air.temperature, air.pressure, air.vapour)
    pressure = air.pressure * np.exp(-MAST_HEIGHT / thickness(np.e, 1, virtual))
    vapour = vapour_from_specific_humidity(air.specific_at_mast.clip(min=0), pressure)
    return refractivity(pressure, air.temperature_at_mast, vapour)


def _with_level(
    height: Floats, n: Floats, keep: Mask, new_height: Floats, new_n: Floats
) -> tuple[Floats, Floats, Mask]:
    """Rows of levels with one more in its place, wherever that is known."""
    is_known = np.isfinite(new_n) & keep[:, 0]
    is_near = is_known[:, None] & (np.abs(height - new_height[:, None]) < CLEAR_OF_MAST)
    columns = (height, new_height), (n, new_n), (keep & ~is_near, is_known)
    height, n, keep = (np.column_stack(each) for each in columns)
    order = np.argsort(height, axis=1, kind="stable")
    height, n, keep = (np.take_along_axis(each, order, axis=1) for each in (height, n, keep))
    return height, n, keep
