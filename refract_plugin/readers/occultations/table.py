"""Occultations in a plain table with a row for each level."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.arrays import nan_filled
from ...core.tally import Tally
from ...errors import Unusable
from ...options import TableOptions
from ...physics.atmosphere import geometric_height
from ..files.sources import Source
from ..radians import positions_in_degrees
from ..tables.reader import TableSpec, require_tables
from ..tables.roles import ROLES, Role
from ..tables.table import CLOCK_ROLES, Table
from .events import FLAGGED, MODEL, Facts, Levels, Occultation, named_as_comparison, parse_stamp
from .grouping import number_profiles
from .quality import fault_in_flags

NEEDED = ("lon", "lat", "height", "refractivity")
# An impact height belongs to a bending angle, and lies up to 2 km above the level's own.
HEIGHT = ROLES["height"]._replace(
    names="mslalt altrefrac " + ROLES["height"].names, unless=ROLES["height"].unless + " impact*"
)
FLAGS = Role("pcd qfro flags", "pcd, *quality*, qualityflags, qf, qc flag*", takes_first=True)
WANTED = TableSpec(
    (*CLOCK_ROLES, *NEEDED, "file", "profile", "bad", "flags"),
    [CLOCK_ROLES, *([role] for role in NEEDED)],
    {"height": HEIGHT, "flags": FLAGS},
)
GOOD = ("", "0", "0.0", "0,0", "0.0000000000", "false", "no", "n", "f", "good", "ok")


def read(
    source: Source, options: TableOptions, tally: Tally, unknown: str
) -> Iterator[Occultation]:
    """The good profiles of each table in a file. Their N is taken as observed."""
    for table in require_tables(source, WANTED, options, unknown=unknown):
        if not (times := table.times()):
            raise Unusable("no whole date in the table; COLUMNS can name a column, as in time=1")
        yield from _profiles(table, times.utc, tally)


def _heights(table: Table, lat: np.ndarray) -> np.ndarray:
    """Geometric heights above sea level."""
    header, height = table.columns["height"].header, table.numbers("height")
    if "agl" in header.qualifiers:
        raise Unusable("heights above the ground, where occultations need them above sea level")
    if "geopotential" not in header.qualifiers:
        return height
    return geometric_height(height, nan_filled(pd.Series(lat).ffill().to_numpy(), nan=45.0))


def _profiles(table: Table, time: np.ndarray, tally: Tally) -> Iterator[Occultation]:
    lon, lat = positions_in_degrees(table, not_at_sea=False)
    height, n = _heights(table, lat), table.numbers("refractivity")
    faults = _faults(table)
    table.report(tally)
    rows = pd.DataFrame({"time": time, "lon": lon, "lat": lat, "height": height})
    rows["file"], rows["profile"] = table.texts("file"), table.texts("profile")
    usable = rows[np.isfinite(height + n)]
    if usable.empty:
        raise Unusable("no row has both a height and a refractivity")
    group = pd.Series(pd.factorize(number_profiles(usable))[0], usable.index)
    for members in _members(group):
        lowest = rows.iloc[members[height[members].argmin()]]
        if named_as_comparison(f"{table.source}/{lowest['file']}"):
            tally.skip(MODEL, [table.source])
            continue
        if (fault := faults[members].max()) or pd.isna(lowest["time"]):
            tally.skip(fault or "no valid time", [table.source])
            continue
        moment, satellites = lowest["time"].to_pydatetime(), parse_stamp(lowest["file"])[0]
        facts = Facts(table.source, moment, lowest["lon"], lowest["lat"], "table", satellites)
        yield Occultation(facts, Levels(height[members], 1, None, n[members]))


def _faults(table: Table) -> np.ndarray:
    """For each row, why its column of flags or its column `bad` rules it out; else empty."""
    marks, flags = table.texts("bad"), table.numbers("flags")
    is_bad = ~marks.str.lower().isin(GOOD).to_numpy()
    header = next((table.columns[role].header for role in ("flags", "bad") if role in table), None)
    is_named = "bad" in table and "bad" not in table.columns["bad"].header.words  # by COLUMNS
    if is_named and (as_flags := pd.to_numeric(marks, errors="coerce")).max() > 255:
        is_bad, flags = np.zeros_like(is_bad), as_flags.to_numpy(float)
    from_top = header is None or "pcd" not in header.words
    is_wordy = "flags" in table and np.isnan(flags).all()
    if header and (is_wordy or (from_top and 0 < np.fmax.reduce(flags, initial=0) < 256)):
        table.doubts.append(
            f"{header.text!r} does not hold BUFR's flags, and is not used; if all but 0 are bad, "
            f"set COLUMNS to bad={header.text}"
        )
        flags = np.zeros_like(flags)
    which, distinct = pd.factorize(flags)
    faults = np.array([*(fault_in_flags(each, from_top) for each in distinct), ""], object)[which]
    return np.where(is_bad, FLAGGED, faults)


def _members(group: pd.Series) -> Iterator[np.ndarray]:
    return (group.index.to_numpy()[rows] for rows in group.groupby(group).indices.values())
