"""Clearance, antenna heights and the reflection point of hops over their ground."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, nan_filled, ratio
from ..basics.rows import Rows
from ..physics.clearance import earth_bulge, fresnel_radius
from .terrain import Ground

ROUNDING = 100  # least heights are rounded up to the centimetre, so that they do pass
SETTINGS = ("length_km", "frequency", "height_a", "height_b", "clutter", "k", "k_e", "allowance")


def clearances(ground: Ground, hops: pd.DataFrame) -> pd.DataFrame:
    """A row for each hop. One whose ground has a void can only be known to be `blocked`.

    `hops` has the `SETTINGS`, of which `allowance` is the clearance wanted at k_e in Fresnel radii.
    """
    rows, t, void = ground.hops, ground.fraction, ground.void
    each = {name: rows.spread(hops[name].to_numpy()) for name in SETTINGS}
    near, far = t * each["length_km"], (1 - t) * each["length_km"]
    ground_a, ground_b = rows.first(ground.height), rows.last(ground.height)
    rise = ground.height - rows.spread(ground_a) * (1 - t) - rows.spread(ground_b) * t
    masts = each["height_a"] * (1 - t) + each["height_b"] * t
    fresnel = fresnel_radius(near, far, each["frequency"])
    # Obstacles are measured above the line between the masts' feet.
    usual, worst = (rise + each["clutter"] + earth_bulge(near, far, each[k]) for k in ("k", "k_e"))
    required = np.maximum(usual + fresnel, worst + each["allowance"] * fresnel)

    def least(values: Floats) -> Floats:
        return np.where(void, np.nan, rows.least(values))

    def where_least(values: Floats, *wanted: Floats) -> list[Floats]:
        is_least = values == rows.spread(least(values))
        return [rows.first_where(column, is_least) for column in wanted]

    def height_for(values: Floats) -> Floats:
        return np.abs(np.ceil(np.maximum(-least(-values), 0) * ROUNDING - 1e-6)) / ROUNDING

    zones = ratio(masts - usual, fresnel), ratio(masts - worst, fresnel)
    # The point that uses most of its Fresnel allowance. The ends have none, and do not compete.
    slack = np.minimum(zones[0] - 1, zones[1] - each["allowance"])
    crit_km, crit_m = where_least(slack, near, ground.height)
    # A reflected ray has its least extra length where the bare ground is fewest zones away.
    bare = masts - usual + each["clutter"]
    mirror = where_least(ratio(bare, fresnel), near, bare, fresnel)
    refl_km, gap, radius = np.where(least(bare) > 0, mirror, np.nan)
    to_the_ends = refl_km, hops["length_km"].to_numpy() - refl_km
    graze_mrad = 500 * sum(np.arctan2(gap, 1000 * km) for km in to_the_ends)
    return pd.DataFrame(
        {
            "ground_a": ground_a,
            "ground_b": ground_b,
            "lowest": least(ground.height),
            "clear_m": least(masts - usual),
            "clear_f1": least(zones[0]),
            "clear_m_e": least(masts - worst),
            "clear_f1_e": least(zones[1]),
            "spare": least(masts - required),
            "blocked": rows.least(masts - usual) < 0,
            "crit_km": crit_km,
            "crit_m": crit_m,
            "h_equal": height_for(required),
            "h_a_min": height_for(ratio(required - each["height_b"] * t, 1 - t)),
            "h_b_min": height_for(ratio(required - each["height_a"] * (1 - t), t)),
            "refl_km": refl_km,
            "graze_mrad": graze_mrad,
            "refl_sd": _unevenness(ground, near - rows.spread(refl_km), ratio(radius, graze_mrad)),
        }
    )


def _unevenness(ground: Ground, offset: Floats, reach: Floats) -> Floats:
    """The ground's standard deviation about its best straight line, where a ray is reflected.

    That is within `reach` km, the first Fresnel zone's half-length on the ground, of the point
    from which `offset` is measured.
    """
    inside = np.abs(offset) <= ground.hops.spread(reach)
    zone = Rows(ground.hops.count(inside))
    x, height = offset[inside], ground.height[inside]
    x, height = (each - zone.spread(ratio(zone.total(each), zone.size)) for each in (x, height))
    slope = nan_filled(ratio(zone.total(x * height), zone.total(x * x)))
    return np.sqrt(ratio(zone.total((height - zone.spread(slope) * x) ** 2), zone.size))
