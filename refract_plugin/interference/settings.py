"""Each path's radios and air, from the options, and whether the method covers them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Texts, within
from ..basics.notes import notes
from ..declaring import parameters_of
from ..fields import SYNTHETIC
from ..geo.paths import point_paths
from ..links.hops import Hops
from ..links.lookup import looked_up
from ..links.radio import hop_radio
from ..links.remarks import merged, where
from ..monitor import Monitor
from ..options.interference import Air, InterferenceOptions
from ..physics.smooth_earth import WAVELENGTH_AT_1_GHZ

FREQUENCIES_GHZ = (0.1, 50.0)
PERCENTS = (0.001, 50.0)
LONGEST_KM = 10_000.0
FEWEST_WAVELENGTHS = 10  # a shorter path is in the near field
DUCTING_DN = 157.0
OUTSIDE = "outside P.452's range"


def path_settings(hops: Hops, options: InterferenceOptions, monitor: Monitor) -> pd.DataFrame:
    """A row for each hop, with the names of `Conditions` and of `Coupling` among its columns.

    It also has `clutter`, `latitude`, the sources of the air, a `note`, and `usable`: whether
    the method can give a loss. `beta0` is NaN where the Recommendation's formula is to give it.
    """
    radio = hop_radio(hops, options.radio, monitor)
    air, numbers = _air(hops, options.air, monitor), _numbers(hops, options)
    table = pd.concat([radio.drop(columns="note"), air.drop(columns="note"), numbers], axis=1)
    upright = np.sin(np.radians(table["tilt"])) ** 2
    table["vertical"] = upright > 0.499
    slanted = (upright > 0.001) & (upright < 0.999)
    remarks = {
        "the polarisation is taken as vertical": slanted & table["vertical"],
        "the polarisation is taken as horizontal": slanted & ~table["vertical"],
    }
    faults = _faults(table, hops.length)
    has_radio = table[["frequency", "height_a", "height_b", "tilt"]].notna().all(axis="columns")
    table["usable"] = has_radio & np.isfinite(hops.length) & (faults == "")
    note = merged(hops.problems, faults, radio["note"], notes(remarks), air["note"])
    return table.assign(note=note)


def _numbers(hops: Hops, options: InterferenceOptions) -> pd.DataFrame:
    """The plain settings, in their parameters' units and NaN outside their bounds."""
    declared = {each.name: each for each in parameters_of(InterferenceOptions)}
    coupling, air = options.coupling, options.air
    settings = {
        "percent": (options.percent, "percent"),
        "gain_a": (coupling.gain_a, "dbi"),
        "gain_b": (coupling.gain_b, "dbi"),
        "power": (coupling.power, "dbm"),
        "threshold": (coupling.threshold, "dbm"),
        "losses": (coupling.losses, "db"),
        "pressure": (air.pressure, "hpa"),
        "temperature": (air.temperature, "c"),
        "clutter": (options.surface.clutter, "m"),
    }
    return pd.DataFrame(
        {
            name: hops.setting(value, declared[name].low, declared[name].high, unit)
            for name, (value, unit) in settings.items()
        }
    )


def _air(hops: Hops, air: Air, monitor: Monitor) -> pd.DataFrame:
    """ΔN, N0 and any measured or given β0 at the paths' centres, with sources and a note."""
    lon, lat = hops.paths.centres()
    centres, table = point_paths(lon, lat), pd.DataFrame({"latitude": lat, "note": ""})
    monitor = replace(monitor, info=cache(monitor.info))  # so that a credit is logged once
    for name, lookup in (("dn", air.dn), ("n0", air.n0), ("beta0", air.beta0)):
        own = hops.setting(lookup.value)
        found = looked_up(name, centres, monitor, lookup, own, any_site=False)
        table[name], table[f"{name}_src"] = found.value, found.source
        table["note"] = merged(table["note"], found.caveats, where(found.synthetic, SYNTHETIC))
    return table


def _faults(table: pd.DataFrame, length: Floats) -> Texts:
    """For each hop, what keeps the method from giving a loss."""
    frequency, percent, dn, beta0 = table[["frequency", "percent", "dn", "beta0"]].to_numpy().T
    near_field_km = FEWEST_WAVELENGTHS * WAVELENGTH_AT_1_GHZ / frequency / 1000
    return notes(
        {
            "{}: the frequency is not from {:g} to {:g} GHz".format(OUTSIDE, *FREQUENCIES_GHZ): (
                np.isfinite(frequency) & np.isnan(within(frequency, *FREQUENCIES_GHZ))
            ),
            "{}: the time is not from {:g} to {:g} %".format(OUTSIDE, *PERCENTS): np.isnan(
                within(percent, *PERCENTS)
            ),
            f"{OUTSIDE}: the path is over {LONGEST_KM:,.0f} km": length > LONGEST_KM,
            f"{OUTSIDE}: the path is under {FEWEST_WAVELENGTHS} wavelengths": length
            < near_field_km,
            f"{OUTSIDE}: ΔN is negative, or {DUCTING_DN:g} or more": (dn < 0) | (dn >= DUCTING_DN),
            f"{OUTSIDE}: β0 is not between 0 and 50 %": (beta0 <= 0) | (beta0 >= 50),
            **{
                f"no usable {name.upper()}": table[name].isna()
                for name in ("gain_a", "gain_b", "pressure", "temperature", "clutter")
            },
        }
    )
