"""Each station's readings from all its files, in order of time and each once."""

from collections.abc import Callable, Iterator
from datetime import datetime, tzinfo
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import nan_filled
from ...core.tally import Tally
from ...errors import Ambiguous
from ...monitor import Monitor
from ...options import FilePath, Period
from ...options.sites import RecordOptions
from ...readers.files.sources import Source, read_all
from ...readers.occultations.selection import OUTSIDE_PERIOD, Selection
from ...readers.stations.batches import MANY_REPEATS
from .pieces import Piece, group_by_station, readings_differ
from .station_facts import FACTS, complete_facts

HOUR = pd.Timedelta(hours=1)
LOCAL_CLOCK = "the times are local, not UTC: TIME_ZONE converts them"
# Changes a station's pieces in the light of its FACTS, which it may change too.
Settle = Callable[[list[Piece], dict[str, Any]], None]


class Series(NamedTuple):
    """The readings' `time` is local standard time.

    `stations` has the FACTS of each id, the `shift` from UTC to that time, and a list of `remarks`
    for its note.
    """

    stations: pd.DataFrame
    readings: dict[str, pd.DataFrame]
    shift: pd.Timedelta  # that of the time zone, where it is set


def read_series(
    source: FilePath,
    reader: Callable[[Source], Iterator[pd.DataFrame]],
    options: RecordOptions,
    layer: pd.DataFrame | None,
    tally: Tally,
    monitor: Monitor,
    settle: Settle | None = None,
) -> Series:
    """The readings under `source`. Of overlapping exports, the fullest reading of a time counts."""
    found = group_by_station(read_all(source, reader, tally, monitor), monitor)
    stated = [{k: v for piece in each for k, v in piece.facts.items()} for each in found.values()]
    stations = pd.DataFrame(stated, index=pd.Index(found, dtype=object), columns=FACTS)
    if found:
        stations = complete_facts(stations, layer, [], options.place)
    rows, readings = stations.to_dict("index"), {}
    for id, row in rows.items():
        monitor.check()
        pieces = [piece for piece in found.pop(id) if not piece.origin.is_listing]
        if settle:
            settle(pieces, row)
        row["shift"] = _to_standard_time(pieces, options.zone)
        row["remarks"] = list(dict.fromkeys(text for piece in pieces for text in piece.remarks))
        readings[id] = _drop_repeats(pieces, id, options, tally)
    if rows:
        stations = pd.DataFrame(list(rows.values()), index=stations.index)
    shift = _standard_offset(options.zone) if options.zone else pd.Timedelta(0)
    return Series(stations, readings, shift)


def _standard_offset(zone: tzinfo) -> pd.Timedelta:
    """The zone's offset outside summer time."""
    year = datetime.now().year
    return min(pd.Timedelta(zone.utcoffset(datetime(year, month, 1))) for month in (1, 7))


def _to_standard_time(pieces: list[Piece], zone: tzinfo | None) -> pd.Timedelta:
    """Put a station's pieces on one clock, and give its offset from UTC.

    With no zone the clock is the files' own, at the least offset that they state.
    """
    least = np.fmin.reduce([piece.readings["offset"].min() for piece in pieces])
    shift = _standard_offset(zone) if zone else pd.Timedelta(seconds=float(nan_filled(least)))
    for piece in pieces:
        readings = piece.readings
        offset, summer = readings.pop("offset").to_numpy(), readings.get("summer")
        is_stated, time = np.isfinite(offset), readings["time"]
        if summer is not None:
            time = time - HOUR * (readings.pop("summer") & ~is_stated).astype(int)
        elif zone and zone.utcoffset(None) is None and not is_stated.all():
            time = time.where(is_stated, _in_utc(time, zone) + shift)
        if is_stated.any():
            gain = np.where(is_stated, shift.total_seconds() - offset, 0)
            time = time + gain.astype("timedelta64[s]")
        elif piece.origin.is_local and not zone:
            piece.remarks.append(LOCAL_CLOCK)
        if time is not readings["time"]:
            readings["time"] = time
    return shift


def _in_utc(time: pd.Series, zone: tzinfo) -> pd.Series:
    # Of an hour that the clock repeats, the first readings are in summer time.
    summer = ~time.duplicated(keep="first" if time.iloc[0] <= time.iloc[-1] else "last").to_numpy()
    return time.dt.tz_localize(str(zone), ambiguous=summer, nonexistent="NaT").dt.tz_convert(None)


def _drop_repeats(
    pieces: list[Piece], id: str, options: RecordOptions, tally: Tally
) -> pd.DataFrame:
    readings = pieces[0].readings
    if len(pieces) > 1:
        readings = pd.concat([piece.readings for piece in pieces], ignore_index=True)
    time = readings["time"].to_numpy()
    dated = ~np.isnat(time)
    is_whole = options.period == Period()
    keep = dated if is_whole else dated & Selection(period=options.period).in_period(time)
    tally.skip_many("no valid time", id, int((~dated).sum()))
    tally.filter(OUTSIDE_PERIOD, int((dated & ~keep).sum()))
    if not keep.all():
        readings, time = readings[keep], time[keep]
    readings.index = pd.RangeIndex(len(readings))
    if (time[1:] > time[:-1]).all():
        return readings
    if any(piece.origin.is_partial for piece in pieces):
        return readings.groupby("time", as_index=False).first()
    order = np.lexsort((readings.isna().to_numpy().sum(axis=1), time))
    repeats = np.flatnonzero(time[order][1:] == time[order][:-1]) + 1
    kept = np.searchsorted(time[order], time[order[repeats]])
    if len(repeats) > MANY_REPEATS * len(order) and readings_differ(
        readings.iloc[order[repeats]], readings.iloc[order[kept]]
    ):
        _require_one_station(id, pieces, tally)
    tally.skip_many("a repeat of another reading", id, len(repeats))
    return readings.iloc[np.delete(order, repeats)].reset_index(drop=True)


def _require_one_station(id: str, pieces: list[Piece], tally: Tally) -> None:
    """Different readings at the same times are of several stations, or lack part of their time."""
    origin, cause = pieces[0].origin, f"{id} has different readings at the same times"
    if origin.is_one or len(pieces) > 1 or not origin.file:
        tally.doubt(origin.file or id, f"{cause}; the fullest or the first of each is used")
        return
    raise Ambiguous(
        origin.file,
        cause,
        "COLUMNS to name the column of the stations or of the hour, as in station=2 or hour=3; "
        "station=- takes the first reading of each time",
    )
