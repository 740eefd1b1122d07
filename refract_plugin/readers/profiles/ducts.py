"""Ducts, found profile by profile from the modified refractivity M.

A trapping layer is one in which M falls with height. Its duct reaches from the least M at its
top down to where M regains that value, or else to the ground.
"""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_filled, ratio
from ...core.rows import Rows
from ...physics.refractivity import modified_refractivity
from .levels import APART
from .quantities import SAME_HEIGHT, WIDEST_STEP
from .ragged import Profiles, before_first, level_layout, runs_from

CEILING = 3000.0  # m above the ground, below which ducts are sought
LEAST_REACH = 1000.0  # m that a profile must reach to count as having no duct
DENSE_STEP, THINNED_STEP = 20.0, 25.0  # m; levels closer than the first are averaged to the second
LEAST_THINNED_STRENGTH = 1.0  # M-units; the noise that averaging leaves is below this
# A fall of M across a fixed depth is seen alike by fine and coarse reports. Dew points rounded
# to whole degrees make steps of up to about 5 M-units.
CLEAR_DEPTH, CLEAR_FALL = 100.0, 5.0  # m and M-units
COLUMNS = ["sd_thick", "sd_str", "ed_base", "ed_thick", "ed_str"]


def resolution(batch: Profiles, ground: Floats) -> tuple[Floats, Floats]:
    """The mean step between levels in the lowest kilometre, and the first level's height in it."""
    layout = level_layout(batch)
    above = batch["height"].values - layout.spread(ground)
    aloft = above > SAME_HEIGHT
    first = layout.first_where(above, aloft)
    count = layout.count(aloft & (above <= 1000))
    return np.where(count > 0, ratio(1000, count), first), first


def find_ducts(batch: Profiles, ground: Floats, surface: Floats, weakest: float) -> pd.DataFrame:
    """Each profile's strongest surface and elevated duct, given N at the ground.

    `duct`, `s_duct`, `e_duct` and `c_duct` are 1 or 0, and NaN for a profile that cannot tell.
    The last marks a clear duct, whose count can be compared between stations.
    """
    dense = resolution(batch, ground)[0] < DENSE_STEP
    layout, height, m = _m_profiles(batch, ground, surface, dense)
    found = trapping_layers(layout, height, m)
    least_strength = np.maximum(np.where(dense, LEAST_THINNED_STRENGTH, 0), weakest)
    found = found[found["strength"] > least_strength[found["profile"]]]
    strongest = found.sort_values("strength").drop_duplicates(["profile", "elevated"], keep="last")
    low, high = (
        strongest[strongest["elevated"] == kind].set_index("profile").reindex(range(len(ground)))
        for kind in (False, True)
    )
    thickness = high["top"] - high["base"]
    values = [low["top"], low["strength"], high["base"], thickness, high["strength"]]
    table = pd.DataFrame(dict(zip(COLUMNS, values, strict=True))).reset_index(drop=True)
    kinds = {"s_duct": table["sd_str"].notna(), "e_duct": table["ed_str"].notna()}
    clear = _greatest_fall(layout, height, m) > CLEAR_FALL
    has_duct = kinds["s_duct"] | kinds["e_duct"]
    table = table.assign(duct=has_duct, **kinds, c_duct=clear).astype(float)
    table.loc[~(layout.last(height) >= LEAST_REACH)] = np.nan
    return table


def _m_profiles(
    batch: Profiles, ground: Floats, surface: Floats, dense: Floats
) -> tuple[Rows, Floats, Floats]:
    """Heights above the ground and M, from the ground up to the ceiling or the first hole."""
    whole = level_layout(batch)
    above = batch["height"].values - whole.spread(np.where(np.isnan(surface), np.nan, ground))
    keep = (above > SAME_HEIGHT) & ~(whole.before(above) >= CEILING)
    kept, above, n = Rows(whole.count(keep)), above[keep], batch["n"].values[keep]
    unbroken = before_first(kept, above - nan_filled(kept.before(above)) > WIDEST_STEP)
    kept, above, n = Rows(kept.count(unbroken)), above[unbroken], n[unbroken]
    slot = np.where(kept.spread(dense), above // THINNED_STEP, kept.rank)
    opens = slot != kept.before(slot.astype(float))
    bins = runs_from(opens)
    thinned = Rows(kept.count(opens))
    height = np.insert(bins.total(above) / bins.size, thinned.start, 0)
    n = np.insert(bins.total(n) / bins.size, thinned.start, surface)
    return Rows(thinned.size + 1), height, modified_refractivity(n, height)


def _greatest_fall(layout: Rows, height: Floats, m: Floats) -> Floats:
    """Each profile's greatest fall of M across CLEAR_DEPTH, which starts or ends at a level."""
    axis = height + APART * layout.owner
    fits_above = height + CLEAR_DEPTH <= layout.spread(layout.last(height))
    rise_above = np.where(fits_above, np.interp(axis + CLEAR_DEPTH, axis, m) - m, np.nan)
    rise_below = np.where(height >= CLEAR_DEPTH, m - np.interp(axis - CLEAR_DEPTH, axis, m), np.nan)
    return -layout.least(np.fmin(rise_above, rise_below))


def trapping_layers(layout: Rows, height: Floats, m: Floats) -> pd.DataFrame:
    """A row for each duct in profiles of M: `profile`, `elevated`, `base`, `top` and `strength`."""
    falls = m < layout.before(m)
    change = np.diff(falls.astype(np.int8), append=0)
    start, top = np.flatnonzero(change == 1), np.flatnonzero(change == -1)
    profile = layout.owner[top]
    # Every level from each layer's foot down to the ground is a candidate for its base.
    under = Rows(start - layout.start[profile] + 1)
    level = under.spread(start) - under.rank
    found = under.first_where(level.astype(float), m[level] <= under.spread(m[top]))
    elevated = np.isfinite(found)
    below = np.where(elevated, found, layout.start[profile]).astype(np.int64)
    share = np.where(elevated, ratio(m[top] - m[below], m[below + 1] - m[below]), 0)
    inside = np.where(level >= under.spread(below), -m[level], np.nan)
    return pd.DataFrame(
        {
            "profile": profile,
            "elevated": elevated,
            "base": height[below] + share * (height[below + 1] - height[below]),
            "top": height[top],
            "strength": -under.least(inside) - m[top],
        }
    )
