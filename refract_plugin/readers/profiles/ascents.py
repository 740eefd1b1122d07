"""From radiosonde reports to refractivity profiles.

A reader gives, for each level, `pressure` in hPa, geopotential `height` in metres,
`temperature` and `dew_point` in °C, `humidity` in % and `vapour` in hPa, with NaN for what
was not reported. `build_reports` names what it gives for each ascent.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats, nan_filled, nan_outside
from ...core.rows import Rows
from ...physics.atmosphere import geometric_height, thickness, virtual_temperature
from ...physics.refractivity import refractivity, saturation_pressure, vapour_pressure
from . import ragged
from .ragged import Profiles, level_layout, select_levels, sorted_levels, with_facts, with_levels

LEVEL_LIMITS = {
    "pressure": (0.1, 1100.0),
    "height": (-600.0, 60000.0),
    "temperature": (-120.0, 60.0),
    "dew_point": (-200.0, 40.0),
    "humidity": (0.0, 105.0),
    "vapour": (0.0, 75.0),
}
ASCENT_DEFAULTS = {
    "name": "",
    "lon": np.nan,
    "lat": np.nan,
    "elevation": np.nan,  # m, where the report states it
    "marked": False,  # the format marks its surface level
    "surface": np.nan,  # hPa at the marked level
    "release": -1,  # HHMM
    "timed": True,  # the hour is known
    "geometric": False,  # heights are geometric, not geopotential
    "above_ground": False,  # heights count from the ground, not from sea level
    "synthetic": False,
    "kind": "",  # the format, since two formats may time one launch differently
    "id_guessed": False,  # the station's id comes from the file's name
    "part": 0,  # counts the ascents to which a log gives the same time
    "waited": False,  # rows before the launch were left out
    "descended": False,  # rows of the descent were left out
}
DRY_BELOW = -40.0  # °C at which even saturated air adds under 1.4 N-units
SUPERSATURATION = 1.2
MOLAR_RATIO = 0.622  # of water vapour to dry air
ANCHOR_REACH = 3500.0  # m above the first level within which a reported height fixes the ground


def build_reports(
    size: ArrayLike, levels: Mapping[str, Floats], facts: Mapping[str, Any]
) -> Profiles:
    """Reports with a `station`, a `time` and any of ASCENT_DEFAULTS. Absurd values become NaN."""
    absent = np.full(len(levels["pressure"]), np.nan)
    sound = {
        name: nan_outside(levels[name], *span) if name in levels else absent
        for name, span in LEVEL_LIMITS.items()
    }
    stated: dict[str, Any] = {**ASCENT_DEFAULTS, **facts}
    lon, lat = (
        nan_outside(floats(stated["lon"]), -180, 360),
        nan_outside(floats(stated["lat"]), -90, 90),
    )
    unplaced = np.isnan(lon + lat)
    stated["lon"] = np.where(unplaced, np.nan, np.where(lon > 180, lon - 360, lon))
    stated["lat"] = np.where(unplaced, np.nan, lat)
    stated["elevation"] = nan_outside(floats(stated["elevation"]), -500, 9000)
    if np.any(stated["above_ground"]):
        floor = np.where(stated["above_ground"], nan_filled(stated["elevation"]), 0)
        sound["height"] = sound["height"] + Rows(size).spread(
            np.broadcast_to(floor, np.shape(size))
        )
    return ragged.profiles(size, sound, stated)


def vapour_of_mixing_ratio(mixing_ratio: Floats, pressure: Floats) -> Floats:
    """The vapour pressure in hPa, from a mixing ratio in kg/kg and the total pressure in hPa."""
    return pressure * mixing_ratio / (MOLAR_RATIO + mixing_ratio)


def measured_levels(reports: Profiles) -> Profiles:
    """The levels with pressure and temperature, from the surface upward, each pressure once."""
    pressure = reports["pressure"].values
    underground = pressure > reports["surface"].values[level_layout(reports).owner]
    usable = np.isfinite(pressure + reports["temperature"].values) & ~underground
    kept = select_levels(reports, usable)
    return sorted_levels(kept, -kept["pressure"].values)


def with_refractivity(reports: Profiles, formula: str) -> Profiles:
    """Measured levels with `n`, and with a geopotential `height` on every level.

    `n` is NaN where humidity matters and is missing. `anchored` is false for an ascent that
    reports no height near the ground: its heights are then right only relative to each other.
    """
    pressure, temperature = reports["pressure"].values, reports["temperature"].values
    vapour = _vapour(reports, formula)
    layout = level_layout(reports)
    virtual = virtual_temperature(temperature, pressure, nan_filled(vapour))
    steps = thickness(layout.before(pressure), pressure, (layout.before(virtual) + virtual) / 2)
    rise = layout.running_total(steps)
    offset = reports["height"].values - rise
    # The first height should be the same whichever level's report it is worked down from.
    reported = np.isfinite(offset)
    start = layout.first_where(offset, reported)
    agrees = np.abs(offset - start[layout.owner]) <= 100 + 0.25 * rise
    if not agrees.all():
        offset = layout.filled(np.where(agrees, offset, np.nan), rise)
    height = rise + offset
    standard = thickness(1013.25, layout.first(pressure), 280)[layout.owner]
    height = np.where(np.isnan(height), standard + rise, height)
    n = refractivity(pressure, temperature, vapour, formula)
    result = with_facts(
        with_levels(reports, height=height, n=n),
        anchored=layout.first_where(rise, reported) <= ANCHOR_REACH,
    )
    sinks = (height <= layout.before(height)).any()
    return select_levels(result, layout.rising(height)) if sinks else result


def _vapour(reports: Profiles, formula: str) -> Floats:
    pressure, temperature = reports["pressure"].values, reports["temperature"].values
    derived = vapour_pressure(
        temperature,
        pressure,
        dew_point=reports["dew_point"].values,
        humidity=reports["humidity"].values,
        formula=formula,
    )
    vapour = np.where(np.isnan(derived), reports["vapour"].values, derived)
    most = np.minimum(SUPERSATURATION * saturation_pressure(temperature, pressure), pressure / 10)
    return np.where(vapour <= most, vapour, np.where(temperature <= DRY_BELOW, 0, np.nan))


def refractivity_profiles(reports: Profiles, ground: Floats) -> Profiles:
    """The levels that have N, at geometric heights. The ground keeps its stated height.

    Gravity is the standard one, so that a report without a position gives the same values.
    """
    owner = level_layout(reports).owner
    floor = nan_filled(ground)[owner]
    above = geometric_height(reports["height"].values) - geometric_height(floor)
    height = np.where(reports["geometric"].values[owner], reports["height"].values, floor + above)
    placed = with_levels(reports, height=height)
    return select_levels(placed, np.isfinite(placed["n"].values))
