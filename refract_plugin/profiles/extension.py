"""From an occultation's lowest level down to the ground."""

import numpy as np
import xarray as xr

from ..basics.arrays import Floats
from ..physics.atmosphere import extrapolated_refractivity
from .quantities import SAME_HEIGHT
from .ragged import Profiles, rows, select_levels, with_facts, with_levels

ADDED_LEVELS = 10


def without_model_underground(batch: Profiles, ground: Floats) -> Profiles:
    """The profiles without a weather model's levels below the ground, which it only makes up."""
    is_model = batch["n_type"].values == "model"
    if not is_model.any():
        return batch
    floor = np.where(is_model, ground, -np.inf)[rows(batch).owner]
    return select_levels(batch, batch["height"].values >= floor)


def ground_gap(batch: Profiles, ground: Floats) -> Floats:
    """Metres from the ground up to each profile's lowest level; 0 if it reaches the ground."""
    return np.maximum(rows(batch).first(batch["height"].values) - ground, 0)


def extended(batch: Profiles, ground: Floats, max_gap: float) -> Profiles:
    """The profiles with levels added across each gap of at most `max_gap` metres."""
    layout, height, n = rows(batch), batch["height"].values, batch["n"].values
    gap = ground_gap(batch, ground)
    short = (gap > SAME_HEIGHT) & (gap <= max_gap + SAME_HEIGHT)
    lowest = layout.start[short, None]
    new_height = ground[short, None] + gap[short, None] * np.arange(ADDED_LEVELS) / ADDED_LEVELS
    new_n = extrapolated_refractivity(n[lowest], height[lowest], new_height)
    place = np.repeat(lowest, ADDED_LEVELS)
    facts: xr.Dataset = batch.drop_dims("level")
    return with_levels(
        with_facts(facts, row_size=layout.size + ADDED_LEVELS * short),
        height=np.insert(height, place, new_height.ravel()),
        n=np.insert(n, place, new_n.ravel()),
    )
