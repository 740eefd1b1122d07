"""From the logged rows of a table or netCDF file to ascent reports."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.arrays import Floats, nan_outside
from ...core.tally import Tally
from ...errors import Unusable
from ..profiles.ascents import LEVEL_LIMITS, build_reports
from ..profiles.flights import LEAST_CLIMB, SCALE_HEIGHT, Flights, Log, find_flights
from ..profiles.ragged import Profiles

DESCENT = "a descent or a dropsonde, not an ascent"
NO_CLIMB = "pressures do not fall as in a sounding"


def require_flights(
    levels: Mapping[str, Floats], rows: Mapping[str, Any], source: str, tally: Tally
) -> Flights:
    """The ascents among logged rows. Raises `Unusable` if the rows are no sounding.

    `rows` has `group`, `time`, `elapsed`, `lon` and `lat`, each with a value for each row.
    """
    time = rows["time"]
    seconds = np.where(np.isnat(time), np.nan, time.astype("datetime64[ms]").astype(np.int64) / 1e3)
    pressure, temperature = (
        nan_outside(levels[name], *LEVEL_LIMITS[name]) for name in ("pressure", "temperature")
    )
    if np.isnan(pressure + temperature).all():
        raise Unusable("no level with pressure and temperature")
    moisture = np.where(np.isnan(levels["dew_point"]), levels["humidity"], levels["dew_point"])
    air, place = (pressure, temperature, moisture), (rows["lon"], rows["lat"])
    found = find_flights(Log(rows["group"], seconds, rows["elapsed"], *air, *place))
    layout, kept = found.layout, pressure[found.order]
    climbs = SCALE_HEIGHT * np.log(layout.greatest(kept) / layout.least(kept)) > LEAST_CLIMB
    if not len(climbs) or climbs.mean() < 0.5:
        raise Unusable(DESCENT if found.descents and not len(climbs) else NO_CLIMB)
    tally.skip_many(DESCENT, source, found.descents)
    return found


def at_launch(found: Flights, pressure: Floats, values: Floats, or_next: bool = False) -> Floats:
    """Each ascent's value at its greatest pressure; with `or_next`, else the first that it has."""
    layout, kept, values = found.layout, pressure[found.order], values[found.order]
    lowest = layout.first_where(values, kept == layout.spread(layout.greatest(kept)))
    if not or_next:
        return lowest
    return np.where(np.isfinite(lowest), lowest, layout.first_where(values, np.isfinite(values)))


def logged_ascents(
    found: Flights, levels: Mapping[str, Floats], rows: Mapping[str, Any], facts: Mapping[str, Any]
) -> Profiles:
    """The reports, timed and placed at their launch. A position in `facts` fills the gaps."""
    layout = found.layout
    placed = {}
    unknown = (rows["lon"] == 0) & (rows["lat"] == 0)  # a receiver that has no fix
    for name in ("lon", "lat"):
        logged = np.where(unknown, np.nan, nan_outside(rows[name], -360, 360))
        first = at_launch(found, levels["pressure"], logged, or_next=True)
        placed[name] = np.where(np.isnan(first), facts.get(name, np.nan), first)
    own = {
        "time": rows["time"][found.order[layout.start]].astype("datetime64[s]").astype("M8[ns]"),
        "part": found.part,
        "waited": found.waited,
        "descended": found.descended,
    }
    kept = {name: values[found.order] for name, values in levels.items()}
    return build_reports(layout.size, kept, {**facts, **placed, **own})
