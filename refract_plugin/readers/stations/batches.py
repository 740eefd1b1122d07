"""What a table says of each row's station and time, which is how every batch of readings starts.

A batch has `station`, the clock `time`, its `offset` from UTC in seconds where the file gives one,
and `summer` where the file settles summer time. It may have `name`, `lon`, `lat` and `elev_m`.
Its `attrs` may hold an `Origin`.
"""

import re
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import Unusable
from ..tables.headers import Header
from ..tables.roles import ROLES, has_word
from ..tables.table import CLOCK_ROLES, Table
from ..tables.titles import listed_stations, title_facts

ABOUT = (*CLOCK_ROLES, "summer_time", "station", "name", "lon", "lat", "elevation", "label")
# In a station's record an altitude is its elevation.
STATION_ROLES = {
    "elevation": ROLES["elevation"]._replace(names=ROLES["elevation"].names + " altitude alt")
}
PLACE = {"lon": "lon", "lat": "lat", "elev_m": "elevation"}
# What tells one export of a station from the next: a date, a year, or a copy's number.
EXPORT_MARK = re.compile(
    r"(?<!\d)(?:(?:\d\d[-_.]){0,2}(?:19|20)\d\d(?:[-_.]?\d\d){0,2})(?!\d)|\(\d+\)"
    r"|(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?=[-_ ]?(?:19|20)\d\d|$)",
    re.IGNORECASE,
)
NOT_SUMMER = ("", "0", "false", "no", "n")
APART_DEGREES = 0.05  # positions further apart are not those of one station
LOOKED_AT = 100_000  # rows, to tell a station from a code
JUMP = 3  # times the usual step between readings, which tells another place
MANY_REPEATS = 0.2  # of a station's rows; more times than these occur twice only for a reason


class Origin(NamedTuple):
    """What is known of a batch besides its rows.

    `headers` are those of its quantities; one with no unit has its values as written. `has_id`
    says that the file or the user identifies the stations, and `is_one` that the user says there
    is only one. A batch that `is_listing` places stations and has no readings.
    """

    file: str = ""
    headers: Mapping[str, Header] = MappingProxyType({})
    remarks: tuple[str, ...] = ()
    has_id: bool = True
    is_one: bool = False
    is_local: bool = False
    is_imperial: bool = False
    is_partial: bool = False
    is_listing: bool = False

    def __deepcopy__(self, memo: Any) -> "Origin":
        return self  # pandas copies a table's attrs at each step


def station_in_name(source: str) -> str:
    """A file's name without its ending and its dates.

    >>> station_in_name("a/sao_cristovao_201601_Met.txt"), station_in_name("b/2016.csv")
    ('sao_cristovao_Met', 'b')
    """
    for part in reversed(source.split("/")):
        stem = re.sub(r"(\.[A-Za-z]\w{1,3})+$", "", part)
        name = re.sub(r"[-_. ]{2,}", "_", EXPORT_MARK.sub("", stem)).strip("-_. ")
        if name and not re.fullmatch(r"\d\d", name):
            return name
    return "station"


def station_and_time(table: Table) -> pd.DataFrame:
    """The start of a batch of readings: what a table says of each row's station and time."""
    stated = title_facts(table.titles, table.dialect)
    batch = _times(table, stated)
    default = stated.get("station") or stated.get("name") or station_in_name(table.source)
    for role in ("station", "name"):
        if role in table and _is_a_code(table, role, batch["time"]):
            table.doubts.append(
                f"{table.columns.pop(role).header.text!r} changes from one reading to the next, "
                "and is not taken for the station; COLUMNS can say that it is"
            )
    has_ids = "station" in table and not _counts_rows(table, batch["time"])
    role = "station" if has_ids else "name"
    batch.insert(0, "station", table.texts(role, default) if role in table else default)
    if "name" in table or "name" in stated:
        batch["name"] = table.texts("name", stated.get("name", ""))
    for column, role in PLACE.items():
        if role in table or role in stated:
            batch[column] = table.numbers(role) if role in table else stated[role]
    if has_ids:
        _add_listed_facts(batch, listed_stations(table.titles))
    is_one = any(r == "station" and name in ("-", "none") for r, name, _ in table.options.overrides)
    if not (has_ids or is_one):
        _split_stations(batch, table)
    clock = [table.columns[role].header for role in CLOCK_ROLES if role in table]
    batch.attrs["origin"] = Origin(
        table.source,
        remarks=(table.dialect.caveat,) if table.dialect.caveat else (),
        has_id=has_ids or is_one or "station" in stated,
        is_one=is_one,
        is_local=table.dialect.is_local
        or any("local" in header.qualifiers for header in clock)
        or any(re.search(r"\bin LST\b", title) for title in table.titles),
    )
    return batch


def _times(table: Table, stated: Mapping[str, Any]) -> pd.DataFrame:
    times = table.times()
    if times is None:
        raise Unusable("no dates", "COLUMNS can name time, or year, month and day")
    time, offset, summer = times.clock, times.offset, None
    if "summer_time" in table:
        marks = table.texts("summer_time")
        summer = ~marks.isin([mark for mark in marks.unique() if mark.lower() in NOT_SUMMER])
    elif table.dialect.is_standard or any(
        {"lst", "standard"} & set(table.columns[role].header.words)
        for role in CLOCK_ROLES
        if role in table
    ):
        summer = pd.Series(False, range(table.size))
    hours = table.dialect.utc_offset
    usual = stated.get("offset", np.nan) if hours is None else 3600 * hours
    if np.isfinite(usual):
        if summer is not None:
            time = time - (summer.to_numpy() & np.isnan(offset)).astype("timedelta64[h]")
        offset, summer = np.where(np.isnan(offset), np.float32(usual), offset), None
    batch = pd.DataFrame({"time": time, "offset": offset}, copy=False)
    return batch if summer is None else batch.assign(summer=summer)


def _counts_rows(table: Table, time: pd.Series) -> bool:
    """Whether a column that is only called id numbers the readings, and not the stations."""
    header, ids, _ = table.columns["station"]
    is_vague = header.name == "id" and "stated" not in header.qualifiers
    return is_vague and table.size > 1 and ids.is_unique and time.nunique() > 1


def _is_a_code(table: Table, role: str, time: pd.Series) -> bool:
    """Whether a column comes and goes within one series, as a code of the weather does.

    Several stations share their times, or follow one another, or take turns.
    """
    header, ids, _ = table.columns[role]
    moments = time.to_numpy()[:LOOKED_AT]
    if "stated" in header.qualifiers or len(set(moments)) < 0.98 * len(moments) or table.size < 10:
        return False
    order = np.argsort(moments, kind="stable")
    codes = pd.factorize(ids[:LOOKED_AT])[0][order]
    shares, changes = np.bincount(codes) / len(codes), np.diff(codes) != 0
    takes_turns = 1 - changes.mean() < (shares**2).sum() / 3
    if changes.sum() <= 2 * len(shares) or takes_turns:
        return False
    if any(
        axis in table and np.nanstd(table.columns[axis].cells) > 0.001 for axis in ("lon", "lat")
    ):
        return False
    for quantity in {"elevation", "pressure", "temperature"} & table.columns.keys():
        steps = pd.Series(table.columns[quantity].cells[:LOOKED_AT][order]).diff().abs()[1:]
        if steps[changes].median() > JUMP * steps[~changes].median() + 1:
            return False  # the readings change with it
    is_regular = pd.Series(np.diff(moments[order])).value_counts(normalize=True).max() > 0.8
    return bool(is_regular or not has_word(header.words, "*station* stn site* gauge* sensor* id"))


def _add_listed_facts(batch: pd.DataFrame, listed: list[dict[str, Any]]) -> None:
    """Give each row the facts of its station from a list in the titles."""
    if len(listed) < 2:
        return
    for column, role in {**PLACE, "name": "name", "offset": "offset"}.items():
        facts = {each.get("station"): each[role] for each in listed if role in each}
        if facts and (column not in batch or batch[column].isna().all()):
            batch[column] = batch["station"].map(facts)


def _split_stations(batch: pd.DataFrame, table: Table) -> None:
    """Where no column is known as the id, split stations that lie apart or share their times."""
    if "lon" in table and "lat" in table and _has_several_places(batch):
        place = batch["lat"].map("{:.4f}".format) + " " + batch["lon"].map("{:.4f}".format)
        batch["station"] = batch["station"] + " " + place
        table.doubts.append("stations are told apart by their positions")
    time = batch["time"].to_numpy()
    if (time[1:] > time[:-1]).all() or (time[1:] < time[:-1]).all():
        return
    repeats = batch.duplicated(["station", "time"]).sum()
    if repeats <= MANY_REPEATS * len(batch):
        return
    has_clock = (time != time.astype("datetime64[D]")).any()
    for header, label in _labels(table):
        if not has_clock and label.str.fullmatch(r"\d{1,2}|\d{1,2}[03]0").all():
            continue  # beside a bare date these may be the hours
        if batch.assign(label=label).duplicated(["station", "time", "label"]).sum() < repeats / 10:
            is_named = "name" in table or label.str.fullmatch(r"[-\d.]{0,3}").any()
            batch["station"] = batch["station"] + " " + label if is_named else label
            table.doubts.append(
                f"stations are told apart by {header.text!r}; COLUMNS can name another"
            )
            return


def _has_several_places(batch: pd.DataFrame) -> bool:
    if max(batch[axis].max() - batch[axis].min() for axis in ("lon", "lat")) < APART_DEGREES:
        return False
    places = batch[["station", "lon", "lat"]].dropna().drop_duplicates()
    spread = places.groupby("station")[["lon", "lat"]].agg(np.ptp).to_numpy().max(initial=0)
    # A ship has a new position at nearly every time.
    is_fixed = len(places) <= len(batch) / 5 or batch["time"].duplicated().mean() > MANY_REPEATS
    return bool(spread > APART_DEGREES and is_fixed)


def _labels(table: Table) -> Iterator[tuple[Header, pd.Series]]:
    for role, (header, cells, _) in table.columns.items():
        if role.startswith("label"):
            yield header, cells
    if "elevation" in table:
        header, cells, _ = table.columns["elevation"]
        yield header, pd.Series(cells).map("{:.0f}".format)
