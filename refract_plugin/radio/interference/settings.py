"""Each path's radios and air, from the options, and whether the method covers them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.fields import SYNTHETIC
from ...core.notes import join_notes, notes_where
from ...geo.paths import point_paths
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...options.interference import Air, InterferenceOptions
from ...options.links import PerLink
from ...physics.smooth_earth import WAVELENGTH_AT_1_GHZ
from ..land import is_surface_model
from ..links.antenna_settings import read_antennas
from ..links.hops import Hops
from ..links.lookup import look_up
from ..links.model import line_caveats, misplaced_ends
from ..links.radio_settings import (
    mast_feet,
    nearest_polarisation,
    read_cover,
    read_ground,
    read_radio,
)
from ..links.settings import SettingReader
from ..links.sources import Source, Sourced
from ..links.usual_names import SENSITIVITY
from .aims import Aims, read_aims

LOWEST_GHZ, HIGHEST_GHZ = 0.1, 50.0
LEAST_PERCENT, MOST_PERCENT = 0.001, 50.0
LONGEST_KM = 10_000.0
FEWEST_WAVELENGTHS = 10  # a shorter path is in the near field
DUCTING_DN = 157.0
OUTSIDE = "outside P.452's range"


class Levels(NamedTuple):
    """What leads from each path's loss to its verdict, in dBm, dBi and dB."""

    power: Sourced
    gain_a: Sourced
    gain_b: Sourced
    losses: Sourced
    threshold: Sourced


class PathSettings(NamedTuple):
    """The settings of each path.

    Attributes
    ----------
    table : pd.DataFrame
        With the names of `Conditions` among its columns, and `clutter`, `clearing`, `foot_a`,
        `foot_b`, `latitude` and the sources of the air. `beta0` is NaN where a formula gives it.
    usable : Mask
        Whether the method can give a loss.
    is_known : Mask
        Whether nothing that a verdict rests on is assumed or misplaced.
    """

    table: pd.DataFrame
    levels: Levels
    aims: Aims
    usable: Mask
    is_known: Mask
    note: Texts


def read_path_settings(
    hops: Hops, dem: RasterSource | FilePath, options: InterferenceOptions, monitor: Monitor
) -> PathSettings:
    """The settings of hops, which are found as those of any link are."""
    reader = SettingReader(hops, InterferenceOptions, monitor)
    surface, is_surface = options.surface, is_surface_model(dem, options.surface.land)
    ground = read_ground(reader, surface.land.ground_a, surface.land.ground_b)
    feet = mast_feet(*ground, is_surface)
    radio = read_radio(reader, options.radio, dem, feet)
    levels, aims, of_levels = _read_levels(reader, options, radio.frequency.value)
    cover = read_cover(reader, surface.clutter, surface.clearing, surface.land, is_surface)
    is_stated = ~(ground[0].missing & ground[1].missing)
    cover.caveats.warn(Code.FOOT_UNUSED, is_stated & (not is_surface), monitor)
    table, of_air = read_air(*hops.paths.centres(), options.air, hops.setting, monitor)
    vertical, slanted = nearest_polarisation(radio.tilt.value)
    table = table.assign(
        frequency=radio.frequency.value,
        height_a=radio.height_a.value,
        height_b=radio.height_b.value,
        vertical=vertical,
        gain_a=levels.gain_a.value,
        gain_b=levels.gain_b.value,
        clutter=cover.clutter,
        clearing=cover.clearing,
        foot_a=feet[0],
        foot_b=feet[1],
        percent=reader.read("PERCENT", options.percent).value,
        pressure=reader.read("PRESSURE", options.air.pressure).value,
        temperature=reader.read("TEMPERATURE", options.air.temperature).value,
    )
    remarks = {
        Code.SLANTED.value.format(word="vertical"): slanted & table["vertical"],
        Code.SLANTED.value.format(word="horizontal"): slanted & ~table["vertical"],
    }
    faults, misplaced = _find_faults(table, hops.length), misplaced_ends(hops, monitor)
    assumed = (radio.frequency, radio.height_a, radio.height_b, levels.gain_a, levels.gain_b)
    caveats = misplaced + line_caveats(reader) + radio.caveats + of_levels + cover.caveats
    return PathSettings(
        table,
        levels,
        aims,
        usable=hops.drawn & ~radio.faults.has() & ~radio.tilt.missing & (faults == ""),
        is_known=~np.any([each.assumed for each in assumed], axis=0) & ~misplaced.has(),
        note=join_notes(
            hops.problems, faults, caveats.texts(), notes_where(remarks), of_air.texts()
        ),
    )


def _read_levels(
    reader: SettingReader, options: InterferenceOptions, frequency: Floats
) -> tuple[Levels, Aims, Caveats]:
    coupling = options.coupling
    levels = Levels._make(
        reader.read(name.upper(), getattr(coupling, name), unlike=SENSITIVITY)
        for name in Levels._fields
    )
    ends = read_antennas(reader, options.antennas, [levels.gain_a, levels.gain_b], frequency)
    aims, of_aims = read_aims(reader, options.pointing, ends)
    levels = levels._replace(gain_a=ends[0].gain, gain_b=ends[1].gain)
    power, gain_a, gain_b, losses, threshold = levels
    threshold.drop(threshold.is_from(Source.KEPT))  # a plan's is the receiver's sensitivity
    caveats, monitor = Caveats(len(power.value), *(each.caveats for each in levels)), reader.monitor
    stated = {"POWER": coupling.power, "THRESHOLD": coupling.threshold, "LOSSES": coupling.losses}
    for found, (key, value) in zip((power, threshold, losses), stated.items(), strict=True):
        caveats.add(Code.UNUSABLE, found.missing & (value is not None), what=key)
    for end, gain in (("A", gain_a), ("B", gain_b)):
        holds = gain.assumed & ~power.missing & reader.hops.drawn
        caveats.warn(Code.ASSUMED, holds, monitor, what=f"a gain of 0 dBi at {end}")
    in_fields = np.array([gain_a.is_from(Source.FIELD), gain_b.is_from(Source.FIELD)])
    caveats.add(Code.BORESIGHT, (in_fields & np.isnan(aims.turn)).any(axis=0))
    caveats.warn(
        Code.SENSITIVITY, threshold.is_from(Source.FIELD), monitor, origin=threshold.origin
    )
    return levels, aims, caveats + of_aims


def read_air(
    lon: Floats, lat: Floats, air: Air, own: Callable[[PerLink], Floats], monitor: Monitor
) -> tuple[pd.DataFrame, Caveats]:
    """ΔN, N0 and any measured or given β0 at paths' centres, with their sources.

    `own` turns a setting into the user's value for each path.
    """
    centres = point_paths(lon, lat)
    table, caveats = pd.DataFrame({"latitude": lat}), Caveats(len(lat))
    monitor = replace(monitor, info=cache(monitor.info))  # so that a credit is logged once
    for name, lookup in (("dn", air.dn), ("n0", air.n0), ("beta0", air.beta0)):
        found = look_up(name, centres, monitor, lookup, own(lookup.value), any_site=False)
        table[name], table[f"{name}_src"] = found.value, found.origin
        caveats += found.caveats
        caveats.quote(SYNTHETIC, found.synthetic)
    return table, caveats


def _find_faults(table: pd.DataFrame, length: Floats) -> Texts:
    """For each hop, what keeps the method from giving a loss."""
    frequency, percent, dn, beta0 = table[["frequency", "percent", "dn", "beta0"]].to_numpy().T
    too_short = length < FEWEST_WAVELENGTHS * WAVELENGTH_AT_1_GHZ / frequency / 1000
    bad_ghz = np.isfinite(frequency) & np.isnan(nan_outside(frequency, LOWEST_GHZ, HIGHEST_GHZ))
    bad_percent = np.isnan(nan_outside(percent, LEAST_PERCENT, MOST_PERCENT))
    return notes_where(
        {
            f"{OUTSIDE}: the frequency is not from {LOWEST_GHZ:g} to {HIGHEST_GHZ:g} GHz": bad_ghz,
            f"{OUTSIDE}: the time is not from {LEAST_PERCENT:g} to {MOST_PERCENT:g} %": bad_percent,
            f"{OUTSIDE}: the path is over {LONGEST_KM:,.0f} km": length > LONGEST_KM,
            f"{OUTSIDE}: the path is under {FEWEST_WAVELENGTHS} wavelengths": too_short,
            f"{OUTSIDE}: ΔN is negative, or {DUCTING_DN:g} or more": (dn < 0) | (dn >= DUCTING_DN),
            f"{OUTSIDE}: β0 is not between 0 and 50 %": (beta0 <= 0) | (beta0 >= 50),
            **{
                f"no usable {name.upper()}": table[name].isna()
                for name in ("gain_a", "gain_b", "pressure", "temperature", "clutter")
            },
        }
    )
