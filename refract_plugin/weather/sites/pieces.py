"""Which files, and which parts of them, belong to which station."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_outside
from ...monitor import Monitor
from ...readers.stations.batches import APART_DEGREES, Origin, station_in_name
from .station_facts import FACTS

LIMITS = {"lon": (-180.0, 360.0), "lat": (-90.0, 90.0), "elev_m": (-500.0, 9000.0)}
APART_METRES = 50.0
# Weather does not change a file's usual pressure by the first ratio; a unit does by the second.
APART_PRESSURES = (1.05, 1.25)
# Two records of one station agree within these, in °C, hPa and mm.
TOLERANCES = {"temperature": 0.6, "pressure": 0.6, "sea_pressure": 0.6, "rain": 0.06}
FEWEST_COMPARED = 5
VAGUE_NAMES = (
    "data",
    "export",
    "weather",
    "station",
    "record",
    "log",
    "download",
    "hourly",
    "rain",
)
NO_PLACE = "the file's coordinates are no place on Earth, and may be swapped"


@dataclass
class Piece:
    """One station's readings from one table. `units` are those that have been guessed."""

    origin: Origin
    facts: dict[str, Any]
    readings: pd.DataFrame
    remarks: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        time = self.readings.get("time", pd.Series([], dtype="datetime64[ns]"))
        self.first, self.last = time.min(), time.max()

    def is_unlabelled(self, role: str) -> bool:
        """Whether a quantity is still as written, with no unit stated or guessed."""
        header = self.origin.headers.get(role)
        return header is not None and not header.unit and role not in self.units

    def convert(self, role: str, unit: str, scale: float, offset: float = 0.0) -> None:
        """Take a quantity to be in a unit."""
        self.units[role] = unit
        if (scale, offset) != (1, 0):
            self.readings[role] = (self.readings[role].to_numpy(float) * scale + offset).astype(
                "f4"
            )

    def glimpse(self, name: str, most: int = 20_000) -> Floats:
        """Some thousands of a quantity's values, evenly spread; NaN if it is absent."""
        rows = slice(None, None, len(self.readings) // most + 1)
        if name not in self.readings:
            return np.full(len(self.readings.index[rows]), np.nan)
        values = self.readings[name].to_numpy()[rows]
        return values if name == "time" else values.astype(float)

    def median(self, name: str) -> float:
        """A quantity's usual value, or NaN."""
        values = self.glimpse(name, 500)
        return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def group_by_station(batches: Iterable[pd.DataFrame], monitor: Monitor) -> dict[str, list[Piece]]:
    """Each station's pieces, by id. Its letter case does not count.

    Files that only share a name are not taken for one station.
    """
    by_name: defaultdict[str, list[Piece]] = defaultdict(list)
    spellings: defaultdict[str, list[str]] = defaultdict(list)
    for batch in batches:
        for name, piece in _pieces(batch):
            monitor.check()
            known = spellings[" ".join(name.casefold().split())]
            known += [] if name in known else [name]
            by_name[known[0]].append(piece)
    respelled = {first for first, *others in spellings.values() if others}
    stations = {}
    for name, pieces in by_name.items():
        if all(piece.origin.is_listing for piece in pieces):
            continue
        groups = (
            [pieces]
            if all(piece.origin.has_id for piece in pieces) and name not in respelled
            else _split_namesakes(name, pieces)
        )
        for number, group in enumerate(groups, 1):
            id = name if len(groups) == 1 else f"{name} ({group[0].origin.file})"
            stations[f"{id} {number}" if id in stations else id] = group
        if len(groups) > 1:
            monitor.warn(
                f"The files of {name} differ in place or in their readings, and are taken as "
                f"{len(groups)} stations. A column of ids would settle that."
            )
    return dict(sorted(stations.items()))


def readings_differ(these: pd.DataFrame, those: pd.DataFrame) -> bool:
    """Whether two sets of readings at the same times, row by row, are of different weather."""
    for name, tolerance in TOLERANCES.items():
        if name in these and name in those:
            one, other = these[name].to_numpy(float), those[name].to_numpy(float)
            apart = np.abs(one - other)[np.isfinite(one + other) & ((one != 0) | (other != 0))]
            if len(apart) >= FEWEST_COMPARED and np.median(apart) > tolerance:
                return True
    return False


def _pieces(batch: pd.DataFrame) -> Iterator[tuple[str, Piece]]:
    origin = batch.attrs.pop("origin", Origin())
    ids = batch.pop("station").to_numpy()
    if not len(ids):
        return
    is_single = (ids == ids[0]).all()
    for name, rows in [(ids[0], batch)] if is_single else batch.groupby(ids, sort=False):
        rows = rows.copy(deep=False)
        facts, remarks = _facts(rows), list(origin.remarks)
        if not {"lon", "lat"} <= facts.keys():
            is_written = {"lon", "lat"} <= set(rows) and rows[["lon", "lat"]].notna().all(
                axis=1
            ).any()
            if is_written:
                remarks.append(NO_PLACE)
            facts = {key: value for key, value in facts.items() if key not in ("lon", "lat")}
        for fact in FACTS:
            if fact in rows:
                del rows[fact]
        yield str(name), Piece(origin, facts, rows, remarks)


def _facts(rows: pd.DataFrame) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if "name" in rows and isinstance(name := rows["name"].iloc[-1], str) and name:
        found["name"] = name
    for column, limits in LIMITS.items():
        if (
            column in rows
            and np.isfinite(values := nan_outside(rows[column].to_numpy(float), *limits)).any()
        ):
            found[column] = float(np.nanmedian(values))
    return found


def _split_namesakes(name: str, pieces: list[Piece]) -> list[list[Piece]]:
    groups: list[list[Piece]] = []
    for piece in pieces:
        group = next((each for each in groups if not _is_another(name, piece, each)), None)
        if group is None:
            groups.append([piece])
        else:
            group.append(piece)
    return groups


def _is_another(name: str, piece: Piece, group: list[Piece]) -> bool:
    """Whether a piece is not of the station that a group of pieces is."""
    last = group[-1]
    for fact, apart in (("lon", APART_DEGREES), ("lat", APART_DEGREES), ("elev_m", APART_METRES)):
        if abs(piece.facts.get(fact, np.nan) - last.facts.get(fact, np.nan)) > apart:
            return True
    for other in group[-1:-50:-1]:
        if other.first <= piece.last and piece.first <= other.last:
            one, two = (
                each.readings.drop_duplicates("time").set_index("time") for each in (piece, other)
            )
            if len(shared := one.index.intersection(two.index)) >= FEWEST_COMPARED:
                return readings_differ(one.loc[shared], two.loc[shared])
    pressures = np.sort([each.median("pressure") for each in (piece, last)])
    if APART_PRESSURES[0] * pressures[0] < pressures[1] < APART_PRESSURES[1] * pressures[0]:
        return True
    folders = {station_in_name(each.origin.file.rpartition("/")[0]) for each in (piece, last)}
    return name.lower() in VAGUE_NAMES and len(folders) > 1
