"""Each station's readings from all its files, in order of time and each once."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import within
from ..monitor import Monitor
from ..options import FilePath
from ..options.sites import RecordOptions
from ..readers.files.sources import Source, read_all
from ..readers.occultations.selection import OUTSIDE_PERIOD, Selection
from ..running.tally import Tally
from .known import FACTS, completed

LIMITS = {"lon": (-180.0, 360.0), "lat": (-90.0, 90.0), "elev_m": (-500.0, 9000.0)}
HOUR = pd.Timedelta(hours=1)


class Series(NamedTuple):
    """`stations` has the FACTS of each id. The readings' `time` is local standard time."""

    stations: pd.DataFrame
    readings: dict[str, pd.DataFrame]
    shift: pd.Timedelta  # from UTC to that time, where the zone is known


def read_series(
    source: FilePath,
    reader: Callable[[Source], Iterator[pd.DataFrame]],
    options: RecordOptions,
    layer: pd.DataFrame | None,
    tally: Tally,
    monitor: Monitor,
) -> Series:
    """The readings under `source`. Of overlapping exports, the fullest reading of a time counts."""
    zone, parts = options.zone, defaultdict[str, list[pd.DataFrame]](list)
    facts: defaultdict[str, dict[str, object]] = defaultdict(dict)
    for batch in read_all(source, reader, tally, monitor):
        ids = batch.pop("station")
        for id, part in (
            batch.groupby(ids, sort=False)
            if ids.nunique() > 1
            else [(ids.iloc[0], batch)][: len(ids)]
        ):
            monitor.check()
            facts[id].update(_facts(part))
            part = part.assign(time=_standard_time(part, zone))
            parts[id].append(part.drop(columns=[*FACTS, "offset", "summer"], errors="ignore"))
    readings = {}
    for id in sorted(parts):
        monitor.check()
        readings[id] = _once_each(pd.concat(parts.pop(id), ignore_index=True), id, options, tally)
    stations = pd.DataFrame(
        [facts[id] for id in readings], index=pd.Index(readings, dtype=object), columns=FACTS
    )
    shift = _standard_offset(zone) if zone else pd.Timedelta(0)
    return Series(
        completed(stations, layer, [], options.place) if readings else stations, readings, shift
    )


def _facts(part: pd.DataFrame) -> dict[str, object]:
    found: dict[str, object] = {}
    if "name" in part and (name := part["name"].iloc[-1]):
        found["name"] = name
    for column, limits in LIMITS.items():
        if column in part and np.isfinite(values := within(part[column].to_numpy(), *limits)).any():
            found[column] = float(np.nanmedian(values))
    return found


def _standard_offset(zone: tzinfo) -> pd.Timedelta:
    """The zone's offset outside summer time."""
    year = datetime.now().year
    return min(pd.Timedelta(zone.utcoffset(datetime(year, month, 1))) for month in (1, 7))


def _standard_time(part: pd.DataFrame, zone: tzinfo | None) -> pd.Series:
    """Times without the jumps of summer time. With no zone, the clock is the file's own."""
    time, offset = part["time"], part["offset"].to_numpy()
    stated = np.isfinite(offset)
    if "summer" in part:
        time = time - HOUR * (part["summer"] & ~stated).astype(int)
    elif zone and zone.utcoffset(None) is None and not stated.all():
        # Of an hour that the clock repeats, the first readings are in summer time.
        summer = ~time.duplicated(
            keep="first" if time.iloc[0] <= time.iloc[-1] else "last"
        ).to_numpy()
        utc = time.dt.tz_localize(str(zone), ambiguous=summer, nonexistent="NaT").dt.tz_convert(
            None
        )
        time = time.where(stated, utc + _standard_offset(zone))
    if not stated.any():
        return time
    target = _standard_offset(zone).total_seconds() if zone else offset[stated].min()
    return time + np.where(stated, target - offset, 0).astype("timedelta64[s]")


def _once_each(
    readings: pd.DataFrame, id: str, options: RecordOptions, tally: Tally
) -> pd.DataFrame:
    time = readings["time"].to_numpy()
    dated = ~np.isnat(time)
    keep = dated & Selection(period=options.period).in_period(time)
    tally.skip_many("no valid time", id, int((~dated).sum()))
    tally.filter(OUTSIDE_PERIOD, int((dated & ~keep).sum()))
    order = np.flatnonzero(keep)
    if (np.diff(time[order]) <= np.timedelta64(0)).any():
        order = order[np.lexsort((readings.isna().to_numpy()[order].sum(axis=1), time[order]))]
        first = np.concatenate([[True], time[order][1:] != time[order][:-1]])
        tally.skip_many("a repeat of another reading", id, int((~first).sum()))
        order = order[first]
    return readings.iloc[order].reset_index(drop=True)
