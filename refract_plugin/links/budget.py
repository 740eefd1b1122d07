"""Each hop's received level and fade margin, from its radio and the air."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.notes import notes
from ..monitor import Monitor
from ..options.links import FadingOptions, PerLink
from ..options.planning import Budget
from ..physics.clearance import free_space_loss
from ..physics.gases import specific_attenuation, vapour_density
from .climate import air_on
from .hops import Hops

ASSUMED_MARGIN = f"a {FadingOptions.margin:g} dB margin"
ASSUMED_GAIN = "0 dBi of gain"


def hop_budget(
    hops: Hops,
    settings: pd.DataFrame,
    budget: Budget,
    margin: PerLink,
    terrain: pd.DataFrame | None,
    monitor: Monitor,
) -> pd.DataFrame:
    """The terms of the budget in dB and dBm, with `rx_dbm`, `margin`, `assumed` and `note`.

    `margin` is that without diffraction: the budget's where it is whole, else the user's.
    `rx_dbm` includes the diffraction in `terrain`, the table of a survey, where that is known.
    """
    table = _terms(hops, budget)
    table["fsl_db"] = free_space_loss(hops.length, settings["frequency"])
    table["gas_db"] = _gas_loss(hops, settings, terrain)
    gains = table["power"] + table["gain_a"] + table["gain_b"]
    unobstructed = gains - table["losses"] - table["fsl_db"] - table["gas_db"]
    diffraction = 0 if terrain is None else terrain["diff_db"].fillna(0)
    own = hops.setting(margin, 0, 300, "db")
    from_budget = unobstructed - table["threshold"]
    assumed = {
        ASSUMED_MARGIN: margin is None and budget.power is None and budget.threshold is None,
        ASSUMED_GAIN: unobstructed.notna() & (budget.gain_a is None or budget.gain_b is None),
    }
    if assumed[ASSUMED_MARGIN]:
        monitor.warn(f"Without MARGIN, or POWER and THRESHOLD, {ASSUMED_MARGIN} is assumed.")
        own = hops.setting(FadingOptions.margin)
    if np.any(assumed[ASSUMED_GAIN]):
        monitor.warn(f"Where GAIN_A or GAIN_B is not set, {ASSUMED_GAIN} is assumed.")
    if (from_budget.notna() & np.isfinite(own)).any():
        monitor.warn("MARGIN is not used where POWER and THRESHOLD give the margin.")
    table["margin"] = from_budget.fillna(pd.Series(own))
    incomplete = table.drop(columns=["fsl_db", "gas_db", "margin"]).isna().any(axis="columns")
    remarks = {
        "the budget lacks a usable power, gain, loss or threshold": incomplete
        & (budget.power is not None or budget.threshold is not None),
        "no margin from 0 to 300 dB": np.isnan(own) & from_budget.isna() & (margin is not None),
    }
    return table.assign(
        rx_dbm=unobstructed - diffraction,
        from_budget=from_budget.notna(),
        assumed=notes(assumed),
        note=notes(remarks),
    )


def _terms(hops: Hops, budget: Budget) -> pd.DataFrame:
    gain_a, gain_b = (0 if gain is None else gain for gain in (budget.gain_a, budget.gain_b))
    return pd.DataFrame(
        {
            "power": hops.setting(budget.power, -100, 100, "dbm"),
            "gain_a": hops.setting(gain_a, -30, 90, "dbi"),
            "gain_b": hops.setting(gain_b, -30, 90, "dbi"),
            "losses": hops.setting(budget.losses, 0, 100, "db"),
            "threshold": hops.setting(budget.threshold, -200, 0, "dbm"),
        }
    )


def _gas_loss(hops: Hops, settings: pd.DataFrame, terrain: pd.DataFrame | None) -> Floats:
    """By P.676-13, in the climatology's yearly air at the mean height of the two antennas."""
    ground = np.nan if terrain is None else (terrain["ground_a"] + terrain["ground_b"]) / 2
    masts = (settings["height_a"] + settings["height_b"]) / 2
    pressure, temperature, vapour = air_on(hops.paths, (ground + masts).to_numpy())
    density = vapour_density(vapour, temperature)
    per_km = specific_attenuation(settings["frequency"], pressure - vapour, temperature, density)
    return per_km * hops.length
