"""One pass over the terrain: each hop's clearance, diffraction and reflection."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask
from ..basics.notes import joined, notes
from ..geo.terrain import open_dem
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.links import RULES, ClearanceOptions, Radio
from ..options.planning import Weather
from ..physics.clearance import (
    divergence,
    free_space_loss,
    radio_horizon,
    reflection_coefficient,
    roughness_factor,
)
from ..physics.diffraction import Diffraction
from ..physics.gradient import k_factor
from ..physics.terrain_profiles import TerrainProfiles
from .clearance import clearances
from .hops import Hops, verdicts
from .radio import hop_radio
from .refraction import hop_refraction
from .terrain import Ground, ground_under, warned_dem_caveats

TROPICAL_FROM_KM = 30.0
SCATTER_FROM_DB = 50.0  # of diffraction, about where troposcatter begins to carry more
TALL_MAST_M = 200.0
POLDER_M = -10.0  # hardly any land outside the great basins is lower
LIKE_ALTITUDE = "an antenna's height looks like one above sea level, but is taken above the ground"
NO_SIGHT = "no line of sight"
NUMBERS = [
    *("clear_m", "clear_f1", "clear_m_e", "clear_f1_e", "crit_km", "h_equal", "h_a_min", "h_b_min"),
    *("ground_a", "ground_b", "fsl_db", "diff_db", "diff_e_db", "horizon_km", "refl_km"),
    *("graze_mrad", "refl_coef", "refl_plane", "refl_div", "refl_sd"),
]


class Survey(NamedTuple):
    """A row for each hop, and its diffraction in dB at each gradient asked for, as a column."""

    table: pd.DataFrame
    losses: Floats


def hop_settings(
    hops: Hops, radio: Radio, options: ClearanceOptions, weather: Weather, monitor: Monitor
) -> pd.DataFrame:
    """The columns of `hop_radio` and `hop_refraction`, and the others that `clearances` needs."""
    table, air = hop_radio(hops, radio, monitor), hop_refraction(hops, options, weather, monitor)
    short, long = RULES[options.rule]
    clutter = hops.setting(options.clutter, 0, 1000, "m")
    note = joined(air.pop("note"), notes({"no clutter height of 0 m or more": np.isnan(clutter)}))
    return table.join(air).assign(
        length_km=hops.length,
        clutter=clutter,
        allowance=np.where(hops.length > TROPICAL_FROM_KM, long, short),
        note=joined(joined(hops.problems, table["note"]), note),
    )


def surveyed(
    hops: Hops,
    dem: RasterSource | FilePath,
    settings: pd.DataFrame,
    surface: str,
    monitor: Monitor,
    gradients: Floats | None = None,
) -> Survey:
    """The clearance of hops with `hop_settings`, and their diffraction at ascending `gradients`.

    The table's `note` has only what the terrain adds to that of the settings.
    """
    gradients = np.empty((0, len(settings))) if gradients is None else gradients
    parts, losses = [], np.empty(gradients.shape)
    with open_dem(dem) as raster:
        caveats = warned_dem_caveats(raster, monitor)
        for run, ground in ground_under(hops.paths, raster, monitor):
            some = settings[run]
            usual, worst, losses[:, run] = _losses(ground, some, surface, gradients[:, run])
            found = clearances(ground, some)
            parts.append(found.assign(diff_db=usual, diff_e_db=worst, note=ground.notes))
    table = pd.concat(parts, ignore_index=True)
    table = table.assign(**_smooth_earth(table, settings, surface), synthetic=raster.synthetic)
    table["verdict"] = verdicts(table["spare"] >= -1e-6, table["spare"] < 0)
    remarks = {
        **dict.fromkeys(caveats, np.isfinite(hops.length)),
        **_warned_doubts_of_ends(table, settings, monitor),
        "k is infinite or negative: no radio horizon": np.isinf(settings["k"])
        | (settings["k"] < 0),
        NO_SIGHT: table["blocked"],
        "so deep in the shadow, scatter may carry more than diffraction": table["diff_db"]
        > SCATTER_FROM_DB,
    }
    return Survey(table.assign(note=joined(table["note"], notes(remarks))), losses)


def _warned_doubts_of_ends(
    table: pd.DataFrame, settings: pd.DataFrame, monitor: Monitor
) -> dict[str, Mask]:
    """Notes on ends whose antennas may not be where the user means, also logged as warnings."""
    ground = table[["ground_a", "ground_b"]].to_numpy()
    masts = settings[["height_a", "height_b"]].to_numpy()
    like_altitude = (masts > TALL_MAST_M) & (np.abs(masts - ground) < TALL_MAST_M / 2)
    doubts = {
        LIKE_ALTITUDE: like_altitude.any(axis=1),
        "an end lies below sea level, and is taken as dry land": (ground < POLDER_M).any(axis=1),
    }
    for doubt, holds in doubts.items():
        if holds.any():
            monitor.warn(f"On {holds.sum()} hops {doubt}.")
    return doubts


def _losses(
    ground: Ground, settings: pd.DataFrame, surface: str, gradients: Floats
) -> tuple[Floats, Floats, Floats]:
    """The diffraction at k, at k_e and at each gradient."""
    diffraction = _diffraction(ground, settings, surface)
    usual, worst = (diffraction.loss(settings[k].to_numpy()) for k in ("k", "k_e"))
    losses = np.tile(usual, (len(gradients), 1))
    if len(gradients):
        losses[-1] = diffraction.loss(k_factor(gradients[-1]))
        # Many hops are clear even then, and need no more work.
        grows = losses[-1] > usual
        if not grows.all():
            diffraction = _diffraction(ground.part(grows), settings[grows], surface)
        for row in range(1, len(gradients) - 1 if grows.any() else 0):
            losses[row, grows] = diffraction.loss(k_factor(gradients[row, grows]))
    return usual, worst, losses


def _diffraction(ground: Ground, settings: pd.DataFrame, surface: str) -> Diffraction:
    length, clutter = (ground.hops.spread(settings[name]) for name in ("length_km", "clutter"))
    profiles = TerrainProfiles(ground.hops, ground.fraction * length, ground.height, clutter)
    radio = settings[["frequency", "height_a", "height_b"]].to_numpy().T
    vertical = np.sin(np.radians(settings["tilt"].to_numpy())) ** 2 > 0.75
    return Diffraction(profiles, radio[0], radio[1], radio[2], vertical, float(surface == "sea"))


def _smooth_earth(table: pd.DataFrame, settings: pd.DataFrame, surface: str) -> dict[str, Floats]:
    """The free-space loss, the horizon over the path's lowest ground, and the reflection."""
    length, frequency, k = (settings[name].to_numpy() for name in ("length_km", "frequency", "k"))
    horizon_a, horizon_b = (
        radio_horizon(table[f"ground_{end}"] - table["lowest"] + settings[f"height_{end}"], k)
        for end in "ab"
    )
    grazing, near = table["graze_mrad"].to_numpy() / 1000, table["refl_km"].to_numpy()
    plane = reflection_coefficient(grazing, frequency, settings["tilt"], surface)
    spread = divergence(near, length - near, grazing, k)
    return {
        "fsl_db": free_space_loss(length, frequency),
        "horizon_km": horizon_a + horizon_b,
        "refl_plane": plane,
        "refl_div": spread,
        "refl_coef": plane * spread * roughness_factor(table["refl_sd"], grazing, frequency),
    }
