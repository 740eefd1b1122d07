"""Each hop's multipath occurrence factor, from its dN1, its terrain and its diversity."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Texts, within
from ..basics.notes import notes
from ..geo.roughness import area_roughness
from ..geo.terrain import HIGHEST_LAND, LOWEST_LAND
from ..itu.installed import ITU_MAPS
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.links import FadingOptions
from ..physics.multipath import (
    MONOTONIC_BELOW,
    frequency_diversity,
    occurrence_factor,
    space_diversity,
    year_conversion,
)
from .climate import built_in_ground
from .found import Found
from .hops import Hops
from .lookup import NO_LOOKUP, OWN, looked_up
from .remarks import merged, where

MILDEST_DN1 = -80.0  # N-units/km; mean gradients lie above this, and 1 % values hardly ever do
NOTABLY_LESS = 0.5  # of the multipath at sea level
LIKE_A_MEAN = f"a dN1 above {MILDEST_DN1:g} looks like G or ΔN, and would understate multipath"


def hop_multipath(
    hops: Hops,
    radio: pd.DataFrame,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    ground: Floats,
    monitor: Monitor,
) -> pd.DataFrame:
    """A row for each hop. `ground` has the DEM's heights at A and at B, NaN where it has none.

    Besides output fields there are `conversion` to the year in dB, `diversity` as
    `physics.multipath.space_diversity` gives it, and the columns of `outage.EVIDENCE`.
    """
    length, frequency = hops.length, radio["frequency"].to_numpy()
    own = hops.setting(options.dn1.value)
    dn1 = looked_up("dn1", hops.paths, monitor, options.dn1, own)
    mild = (dn1.value > MILDEST_DN1) & (np.isnan(dn1.distance) | bool(options.dn1.field))
    mild &= dn1.source != ITU_MAPS["dn1"].source
    if mild.any():
        monitor.warn(
            f"On {mild.sum()} hops, {LIKE_A_MEAN}: it is {dn1.value[mild].max():g}. dN1 is the "
            "gradient of the lowest 65 m at 1 % of the time, mostly from -100 to -900."
        )
    ground = _ground(hops, options, ground)
    level = np.isnan(ground).any(axis=0)
    masts = radio[["height_a", "height_b"]].to_numpy().T
    roughness = _roughness(hops, options, dem, monitor)

    def occurrence(ends: Floats) -> tuple[Floats, Floats, Floats]:
        a, b = ends + masts
        tilt, low = np.abs(a - b) / length, np.minimum(a, b)
        return (
            occurrence_factor(length, frequency, tilt, low, dn1.value, roughness.value),
            tilt,
            low,
        )

    p0, inclination, lower = occurrence(np.where(level, 0, ground))
    likely = occurrence(_likely_ground(hops, ground))[0] / p0 if level.any() else np.ones(len(p0))
    fitted = (length >= 7.5) & (length <= 185) & (frequency >= 15 / length) & (frequency <= 45)
    fitted &= (inclination <= 37) & (lower <= 2300) & (dn1.value >= -860) & (dn1.value <= -150)
    remarks = {
        "no multipath: dN1 is missing, or is not negative": np.isnan(dn1.value),
        LIKE_A_MEAN: mild,
        f"p0 is above the method's {MONOTONIC_BELOW:g} %, so multipath is rough": p0
        >= MONOTONIC_BELOW,
        "ground heights unknown: both ends are taken at sea level": level & np.isfinite(p0),
        "multipath is outside the range that P.530 was fitted to": np.isfinite(p0) & ~fitted,
    }
    diversity, of_diversity = _diversity(hops, frequency, p0, options)
    of_roughness = where(np.isfinite(p0), roughness.caveats)
    return pd.DataFrame(
        {
            "dn1": dn1.value,
            "dn1_src": dn1.source,
            "dn1_km": dn1.distance,
            "sa_m": roughness.value,
            "sa_src": roughness.source,
            "p0_pct": p0,
            "conversion": year_conversion(length, inclination, hops.paths.centres()[1]),
            "diversity": diversity,
            "sure_share": np.select([dn1.unfit & ~mild, likely < NOTABLY_LESS], [0, likely], 1),
            "unfit": dn1.unfit | mild,
            "weak": dn1.weak,
            "synthetic": dn1.synthetic,
            "note": merged(dn1.caveats, notes(remarks), of_roughness, of_diversity),
        }
    )


def _ground(hops: Hops, options: FadingOptions, from_dem: Floats) -> Floats:
    stated = [
        hops.setting(value, LOWEST_LAND, HIGHEST_LAND, "m")
        for value in (options.ground_a, options.ground_b)
    ]
    return np.where(np.isnan(stated), within(from_dem, LOWEST_LAND, HIGHEST_LAND), stated)


def _likely_ground(hops: Hops, ground: Floats) -> Floats:
    """The ground at the ends, from the coarse built-in grid where it is unknown."""
    paths = hops.paths
    lon, lat, _ = paths.far_ends()
    coarse = built_in_ground(np.r_[paths.lon, lon], np.r_[paths.lat, lat]).reshape(2, -1)
    return np.where(np.isnan(ground), hops.per_hop(coarse.T).T, ground)


def _roughness(
    hops: Hops, options: FadingOptions, dem: RasterSource | FilePath | None, monitor: Monitor
) -> Found:
    """The user's, else the DEM's, else ITU's. Without one the quick method is used."""
    found = Found.nothing(len(hops.line))
    if options.multipath_method == "quick":
        return found
    found.fill(hops.setting(options.roughness, 0, 3000, "m"), OWN)
    too_small: Texts | str = ""
    if dem is not None and np.isnan(found.value).any():
        value, _, too_small = area_roughness(dem, *hops.paths.centres(), monitor)
        found.fill(value, "DEM", too_small)
    if (np.isnan(found.value) & np.isfinite(hops.length)).any():
        installed = looked_up("roughness", hops.paths, monitor, NO_LOOKUP)
        found.fill(installed.value, installed.source)
    found.remark(np.isnan(found.value), too_small)
    return found


def _diversity(
    hops: Hops, frequency: Floats, p0: Floats, options: FadingOptions
) -> tuple[Floats, Texts]:
    """The better of the two kinds, NaN for none, and its note."""
    length, spacing = hops.length, hops.setting(options.spacing, 1e-3, 100, "m")
    separation = hops.setting(options.separation, 1e-6, 100, "ghz")
    gap = hops.setting(options.gain_difference, 0, 60, "db")
    by_space = space_diversity(length, frequency, np.maximum(p0, 1e-12), spacing, gap)
    by_frequency = frequency_diversity(length, frequency, separation)
    in_band = (frequency >= 2) & (frequency <= 11)
    space_fits = in_band & (length >= 43) & (length <= 240) & (spacing >= 3) & (spacing <= 23)
    frequency_fits = in_band & (length >= 30) & (length <= 70) & (separation <= 0.05 * frequency)
    best = np.where(np.isnan(p0), np.nan, np.fmax(by_space, by_frequency))
    remarks = {
        "diversity is by a second-hand method, for flat fades only": np.isfinite(best),
        "diversity is outside the range that its method was fitted to": np.isfinite(best)
        & ~np.where(best == by_space, space_fits, frequency_fits),
        "of space and frequency diversity, only the better counts": np.isfinite(
            by_space + by_frequency
        ),
    }
    return best, notes(remarks)
