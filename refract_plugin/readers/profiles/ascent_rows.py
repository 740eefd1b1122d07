"""From radiosonde reports to a row of quantities for each ascent."""

import numpy as np
import pandas as pd

from ...core.arrays import nan_filled
from ...core.fields import GRADIENT_LAYERS, SYNTHETIC
from ...core.notes import join_notes, notes_where
from ...core.tally import Tally
from ...options.sites import SoundingOptions
from ...physics.gradient import layer_gradient
from .ascents import measured_levels, refractivity_profiles, with_refractivity
from .ducts import find_ducts, resolution
from .launch import ALOFT, find_launch
from .levels import SONDE_TOP, on_common_levels
from .quantities import derive_quantities, missing_notes, refractivity_at
from .ragged import Profiles, facts_table, level_layout, select_profiles
from .screening import IMPLAUSIBLE, cut_at_first_fault


def with_measurements(reports: Profiles, tally: Tally) -> Profiles:
    """The reports that have a date, and a level with pressure and temperature."""
    measured = measured_levels(reports)
    undated = np.isnat(measured["time"].values)
    bare = ~undated & (measured["row_size"].values == 0)
    tally.skip("no valid date", measured["source"].values[undated])
    tally.skip("no level with pressure and temperature", measured["source"].values[bare])
    return select_profiles(measured, ~(undated | bare))


def ascent_rows(measured: Profiles, options: SoundingOptions) -> pd.DataFrame:
    """Each ascent's facts and values. `fault` says why it has none."""
    reports = with_refractivity(measured, options.formula)
    ground, assumed = find_launch(reports)
    whole = refractivity_profiles(reports, ground)
    batch = cut_at_first_fault(whole)
    facts = facts_table(batch)
    cut = facts["row_size"] < whole["row_size"].values
    values = derive_quantities(batch, ground, options.derivation)
    ns = values["ns"].to_numpy()
    for depth in GRADIENT_LAYERS:
        values[f"g{depth}"] = layer_gradient(ns, refractivity_at(batch, ground + depth), depth)
    values["res_m"], values["first_m"] = resolution(batch, ground)
    if options.levels:
        values["levels"] = on_common_levels(
            batch, nan_filled(ground, nan=-np.inf), SONDE_TOP, options.level_means
        )
    if options.measured:
        parts = (
            np.split(batch[name].values, level_layout(batch).start[1:]) for name in ("height", "n")
        )
        values["measured"] = list(zip(*parts, strict=True))
    faults = {
        ALOFT: np.isnan(ground),
        IMPLAUSIBLE: cut & np.isnan(ns),
        "no humidity at the ground": np.isnan(ns),
    }
    fault = np.select(list(faults.values()), list(faults), "").astype(object)
    remarks = notes_where(
        {
            "cut off at an implausible level": cut & np.isfinite(ns),
            "rows before the launch left out": facts["waited"],
            "descent left out": facts["descended"],
            "hour not reported": ~facts["timed"] & (facts["release"] < 0),
            SYNTHETIC: facts["synthetic"],
        }
    )
    layout = level_layout(reports)
    floating = facts["above_ground"] & facts["elevation"].isna()
    return pd.concat(
        [facts, values, find_ducts(batch, ground, ns, options.duct_strength)], axis="columns"
    ).assign(
        ground_m=np.where(facts["anchored"] & ~floating, ground, np.nan),
        assumed=assumed,
        first_hpa=layout.first(reports["pressure"].values),
        first_c=layout.first(reports["temperature"].values),
        fault=fault,
        note=join_notes(missing_notes(values), remarks),
    )
