"""From an occultation's lowest level down to the ground."""

import numpy as np
import xarray as xr

from ...climatology import day_of_year, usual_profiles
from ...core.arrays import Floats, Mask
from ...physics.atmosphere import WET_SCALE_HEIGHT, extrapolated_refractivity
from .quantities import SAME_HEIGHT
from .ragged import Profiles, level_layout, select_levels, with_facts, with_levels

ADDED_LEVELS = 10
WITH_SURFACE = " with 2 m fields"  # ends the products whose reader has left only real air


def lacks_surface(batch: Profiles) -> Mask:
    """Which profiles are a weather model's without its 2 m fields."""
    is_model, product = batch["n_type"].values == "model", batch["product"].values
    whole = [each for each in set(product[is_model]) if each.endswith(WITH_SURFACE)]
    return is_model & ~np.isin(product, whole)


def without_model_underground(batch: Profiles, ground: Floats) -> Profiles:
    """The profiles without a weather model's levels below the ground, which it only makes up."""
    is_cut = lacks_surface(batch)
    if not is_cut.any():
        return batch
    floor = np.where(is_cut, ground, -np.inf)[level_layout(batch).owner]
    return select_levels(batch, batch["height"].values >= floor)


def ground_gap(batch: Profiles, ground: Floats) -> Floats:
    """Metres from the ground up to each profile's lowest level; 0 if it reaches the ground."""
    return np.maximum(level_layout(batch).first(batch["height"].values) - ground, 0)


def extend_to_ground(
    batch: Profiles, ground: Floats, max_gap: float, background: str = "none"
) -> Profiles:
    """The profiles with levels added across each gap of at most `max_gap` metres.

    With the background `climatology` they follow the usual air of their place and day, and
    with `none` the standard atmosphere.
    """
    layout, height, n = level_layout(batch), batch["height"].values, batch["n"].values
    gap = ground_gap(batch, ground)
    short = (gap > SAME_HEIGHT) & (gap <= max_gap + SAME_HEIGHT)
    lowest = layout.start[short, None]
    # The last of these is the lowest level itself.
    across = ground[short, None] + gap[short, None] * np.linspace(0, 1, ADDED_LEVELS + 1)
    if background == "climatology":
        lon, lat, time = (batch[name].values[short] for name in ("lon", "lat", "time"))
        usual = usual_profiles(lon, lat, across, day_of_year(time)).n
        fading = np.exp((across - height[lowest]) / WET_SCALE_HEIGHT)
        new_n = usual + (n[lowest] - usual[:, -1:]) * fading
    else:
        new_n = extrapolated_refractivity(n[lowest], height[lowest], across)
    place = np.repeat(lowest, ADDED_LEVELS)
    facts: xr.Dataset = batch.drop_dims("level")
    return with_levels(
        with_facts(facts, row_size=layout.size + ADDED_LEVELS * short),
        height=np.insert(height, place, across[:, :-1].ravel()),
        n=np.insert(n, place, new_n[:, :-1].ravel()),
    )
