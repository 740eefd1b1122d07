"""Ns, N0, ΔN, G, k and zenith delay of each profile, whatever measured it."""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Texts, ratio
from ...core.notes import notes_where
from ...core.rows import Rows
from ...options import Derivation
from ...physics.atmosphere import delay_above, layer_delay
from ...physics.classes import refraction_class
from ...physics.gradient import DUCTING, finite_k, layer_gradient
from ...physics.refractivity import sea_level_refractivity
from .ragged import Profiles, level_layout

WIDEST_STEP = 2000.0  # m between two levels that N is interpolated across
DELAY_TOP = 8000.0  # m that a profile must reach for its delay: the water vapour lies below
DELAY_STEP = 3000.0  # m between two levels below DELAY_TOP that the delay is integrated across
LOCAL_LAYER = 200.0  # m over which G at a height is taken
SAME_HEIGHT = 0.01  # m; heights stored in km as 32-bit numbers are about this exact


def refractivity_at(batch: Profiles, target: Floats) -> Floats:
    """N at one height in each profile, exponential between levels and NaN beyond them."""
    layout, height, n = level_layout(batch), batch["height"].values, batch["n"].values
    below = layout.count_up_to(height, target + SAME_HEIGHT) - 1
    h0, h1 = layout.at(height, below), layout.at(height, below + 1)
    n0, n1 = layout.at(n, below), layout.at(n, below + 1)
    between = np.where(
        h1 - h0 <= WIDEST_STEP, n0 * (n1 / n0) ** ratio(target - h0, h1 - h0), np.nan
    )
    return np.where(target - h0 <= SAME_HEIGHT, n0, between)


def zenith_delay(batch: Profiles, ground: Floats, surface: Floats) -> Floats:
    """The delay in metres from the ground, where N is `surface`, to space."""
    layout, height, n = level_layout(batch), batch["height"].values, batch["n"].values
    # The layer under each level starts at the level before, or at the ground if that is higher.
    below = layout.count_up_to(height, ground)
    base, n_base = np.roll(height, 1), np.roll(n, 1)
    lowest = (layout.start + below)[below < layout.size]
    base[lowest], n_base[lowest] = ground[below < layout.size], surface[below < layout.size]
    depth = height - base
    underground = Rows(below)
    depth[underground.spread(layout.start) + underground.rank] = 0
    layers = layer_delay(n_base, n, depth)
    holes = layout.count((depth > DELAY_STEP) & (base < DELAY_TOP))
    top = layout.last(height)
    pressure = layout.last(batch["pressure"].values) if "pressure" in batch else np.nan
    delay = layout.total(layers) + delay_above(layout.last(n), top, pressure)
    return np.where((top >= DELAY_TOP) & (holes == 0) & np.isfinite(surface), delay, np.nan)


def derive_quantities(
    batch: Profiles, ground: Floats, derivation: Derivation, delay: bool = True
) -> pd.DataFrame:
    """A row for each profile. Where the ground is NaN, or has no N, every value is NaN.

    Without `delay`, `ztd` is NaN too, which saves time.
    """
    base, top = derivation.layer_base, derivation.layer_top
    n = {height: refractivity_at(batch, ground + height) for height in {0.0, 1000.0, base, top}}
    ns = n[0.0]
    g = np.where(np.isnan(ns), np.nan, layer_gradient(n[base], n[top], top - base))
    return pd.DataFrame(
        {
            "ns": ns,
            "n0": sea_level_refractivity(ns, ground, derivation.scale_height),
            "dn": ns - n[1000.0],
            "g": g,
            "k": finite_k(g),
            "ztd": zenith_delay(batch, ground, ns) if delay else np.nan,
            "class": refraction_class(g, derivation.scheme),
        }
    )


def values_at_height(batch: Profiles, ground: Floats, height: float) -> tuple[Floats, Floats]:
    """N at a height above sea level, and G over the 200 m around it; NaN below the ground."""
    level = np.where(height >= ground, height, np.nan)
    base = np.maximum(level - LOCAL_LAYER / 2, ground)
    n_base, n_top = refractivity_at(batch, base), refractivity_at(batch, base + LOCAL_LAYER)
    return refractivity_at(batch, level), layer_gradient(n_base, n_top, LOCAL_LAYER)


def missing_notes(table: pd.DataFrame, delay: bool = True) -> Texts:
    """Why rows that have Ns lack other quantities. `delay` is as for `derive_quantities`."""
    ns, dn, g, ztd = (table[name].to_numpy() for name in ("ns", "dn", "g", "ztd"))
    has_ns = ~np.isnan(ns)
    return notes_where(
        {
            "no ΔN: no levels near 1 km above the ground": has_ns & np.isnan(dn),
            "no G: the levels do not span the layer": has_ns & np.isnan(g),
            "k is infinite": g == DUCTING,
            "no zenith delay: too few levels up to 8 km": has_ns & np.isnan(ztd) & delay,
        }
    )
