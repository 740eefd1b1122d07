"""Clearance, antenna heights and the reflection point of hops over their ground."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, ratio
from ..physics.clearance import earth_bulge, fresnel_radius
from .terrain import Ground

ROUNDING = 100  # least heights are rounded up to the centimetre, so that they do pass


def clearances(ground: Ground, hops: pd.DataFrame) -> pd.DataFrame:
    """A row for each hop, with NaN throughout if its ground has a void.

    `hops` has `length_km`, `frequency`, `height_a`, `height_b`, `clutter`, `k`, `k_e` and
    `needed`, the clearance wanted at k_e in Fresnel radii.
    """
    rows, t = ground.hops, ground.fraction
    each = {name: rows.spread(hops[name].to_numpy()) for name in hops}
    near, far = t * each["length_km"], (1 - t) * each["length_km"]
    ground_a, ground_b = rows.first(ground.height), rows.last(ground.height)
    rise = ground.height - rows.spread(ground_a) * (1 - t) - rows.spread(ground_b) * t
    masts, fresnel = (
        each["height_a"] * (1 - t) + each["height_b"] * t,
        fresnel_radius(near, far, each["frequency"]),
    )
    # Obstacles are measured above the line between the masts' feet.
    usual, worst = (rise + each["clutter"] + earth_bulge(near, far, each[k]) for k in ("k", "k_e"))
    required = np.maximum(usual + fresnel, worst + each["needed"] * fresnel)
    void = rows.count(np.isnan(rise)) > 0

    def least(values: Floats) -> Floats:
        return np.where(void, np.nan, rows.least(values))

    def at_least(values: Floats, wanted: Floats) -> Floats:
        return rows.first_where(wanted, values == rows.spread(least(values)))

    def height_for(values: Floats) -> Floats:
        return np.ceil(np.maximum(-least(-values), 0) * ROUNDING - 1e-6) / ROUNDING

    zones = ratio(masts - usual, fresnel), ratio(masts - worst, fresnel)
    # The point that uses most of its Fresnel allowance. The ends have none, and do not compete.
    slack = np.minimum(zones[0] - 1, zones[1] - each["needed"])
    # A reflected ray has its least extra length where the bare ground is fewest zones away.
    bare = masts - usual + each["clutter"]
    mirror = ratio(bare, fresnel)
    seen = least(bare) > 0
    return pd.DataFrame(
        {
            "ground_a": ground_a,
            "ground_b": ground_b,
            "clear_m": least(masts - usual),
            "clear_f1": least(zones[0]),
            "clear_m_e": least(masts - worst),
            "clear_f1_e": least(zones[1]),
            "spare": least(masts - required),
            "crit_km": at_least(slack, near),
            "crit_m": at_least(slack, ground.height),
            "h_equal": height_for(required),
            "h_a_min": height_for(ratio(required - each["height_b"] * t, 1 - t)),
            "h_b_min": height_for(ratio(required - each["height_a"] * (1 - t), t)),
            "refl_km": np.where(seen, at_least(mirror, near), np.nan),
            "graze_mrad": np.where(
                seen, at_least(mirror, (ratio(bare, near) + ratio(bare, far)) / 2), np.nan
            ),
            "void": void,
            "flooded": ground.flooded,
        }
    )
