"""Occultations in a plain table with a row for each level."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...errors import Unusable
from ...options import TableOptions
from ...running.tally import Tally
from ..files.sources import Source
from ..tables.reader import Wanted, read_tables
from ..tables.table import CLOCK_ROLES, Table
from .events import FLAGGED, Facts, Levels, Occultation, stamp

NEEDED = ("lon", "lat", "height", "refractivity")
WANTED = Wanted(
    (*CLOCK_ROLES, *NEEDED, "file", "profile", "bad"), [CLOCK_ROLES, *([role] for role in NEEDED)]
)
GOOD = ("", "0", "0.0", "0,0", "0.0000000000", "false", "no", "n", "f")


def read(
    source: Source, options: TableOptions, tally: Tally, unknown: str
) -> Iterator[Occultation]:
    """The good profiles of each table in a file. Their N is taken as observed."""
    found = False
    for table in read_tables(source, WANTED, options):
        if times := table.times():
            found = True
            yield from _profiles(table, times.utc, tally)
    if not found:
        raise Unusable(unknown)


def _profiles(table: Table, time: np.ndarray, tally: Tally) -> Iterator[Occultation]:
    lon, lat, height, n = map(table.numbers, NEEDED)
    tally.assume(table.source, table.assumed)
    rows = pd.DataFrame({"time": time, "lon": lon, "lat": lat})
    rows["file"], rows["profile"] = table.texts("file"), table.texts("profile")
    bad = ~table.texts("bad").str.lower().isin(GOOD).to_numpy()
    usable = rows[np.isfinite(height + n)]
    if usable.empty:
        raise Unusable("no row has both a height and a refractivity")
    # A time or position that changes from level to level does not tell profiles apart.
    steady = [name for name in ("time", "lon", "lat") if usable[name].nunique() <= len(usable) / 3]
    for members in (
        usable.groupby(["file", "profile", *steady], dropna=False).ngroup().pipe(_members)
    ):
        lowest = rows.iloc[members[height[members].argmin()]]
        if bad[members].any() or pd.isna(lowest["time"]):
            tally.skip(FLAGGED if bad[members].any() else "no valid time", [table.source])
            continue
        satellites = stamp(lowest["file"])[0]
        facts = Facts(
            table.source,
            lowest["time"].to_pydatetime(),
            lowest["lon"],
            lowest["lat"],
            "table",
            satellites,
        )
        yield Occultation(facts, Levels(height[members], 1, None, n[members]))


def _members(group: pd.Series) -> Iterator[np.ndarray]:
    return (group.index.to_numpy()[rows] for rows in group.groupby(group).indices.values())
