"""Profiles on common levels, 0.1 km apart, for means by height."""

import numpy as np

from ...core.arrays import Floats
from .ragged import Profiles, level_layout

STEP = 100.0
HEIGHTS = np.arange(1, 400) * STEP  # m above sea level
SONDE_TOP = 20000.0
WIDEST_STEP = 3000.0  # m between two levels that a mean profile is interpolated across
APART = 1e6  # m; lays all profiles along one axis


def on_common_levels(
    batch: Profiles, floor: Floats, top: float = np.inf, averaged: bool = False
) -> list[Floats]:
    """For each profile N at HEIGHTS, NaN below its `floor` and where it has no levels.

    `averaged` takes the mean over each 0.1 km, where the profile spans that.
    """
    heights = HEIGHTS[: np.searchsorted(HEIGHTS, top, "right")]
    n = _interpolate(batch, floor, heights)
    if averaged:
        offsets = (-0.375, -0.125, 0.125, 0.375)  # in steps
        mean = sum(_interpolate(batch, floor, heights + STEP * part) for part in offsets) / 4
        n = np.where(np.isnan(mean), n, mean)
    return list(n.astype(np.float32))


def _interpolate(batch: Profiles, floor: Floats, heights: Floats) -> Floats:
    layout = level_layout(batch)
    axis = np.concatenate(
        [[-APART], batch["height"].values + APART * layout.owner, [APART * (len(floor) + 1)]]
    )
    log_n = np.pad(np.log(batch["n"].values), 1)
    wanted = heights + APART * np.arange(len(floor))[:, None]
    above = np.searchsorted(axis, wanted + 0.01)
    bridged = (axis[above] - axis[above - 1] <= WIDEST_STEP) | (wanted - axis[above - 1] < 0.02)
    return np.where(
        bridged & (heights >= floor[:, None] - 0.01), np.exp(np.interp(wanted, axis, log_n)), np.nan
    )
