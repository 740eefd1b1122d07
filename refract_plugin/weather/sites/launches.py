"""The hour that each launch stands for, and which rows report the same launch."""

import numpy as np
import pandas as pd

from .station_facts import wmo_number

SURFACE = ["first_hpa", "first_c"]
SAME_LAUNCH = pd.Timedelta(minutes=10)  # between the clocks of two reports
USUAL_LEAD = pd.Timedelta(minutes=75)  # of a release before its synoptic hour, at most
LIKE_SURFACE = 2.0  # hPa plus °C between two reports of one launch


def nominal_time(time: pd.Series) -> pd.Series:
    """The synoptic hour of a release, which comes up to two hours before it."""
    return time.where(_on_the_hour(time), (time + pd.Timedelta(minutes=29)).dt.round("180min"))


def launch_hours(time: pd.Series, station: pd.Series) -> pd.Series:
    """The synoptic hour of each launch, or the nearest hour on a day when some share one."""
    nominal = nominal_time(time)
    if (nominal == time).all():
        return nominal
    slots = pd.DataFrame({"station": station, "nominal": nominal})
    shared = slots.duplicated(keep=False) & (nominal != time)
    crowded = shared.groupby([station, time.dt.floor("D")]).transform("any")
    return nominal.mask(crowded, time.dt.round("60min"))


def _on_the_hour(time: pd.Series) -> pd.Series:
    return time == time.dt.floor("60min")


def find_repeats(ascents: pd.DataFrame) -> pd.Series:
    """Which rows report an ascent again, in any format. Station and hour alone do not tell.

    The row that is kept has values, a station id and the most levels, as far as any has.
    """
    keys = ascents[["time", "release", "timed", "marked", "part", "kind", "source"]].assign(
        ns=ascents["ns"].round(1),
        id=wmo_number(ascents["station"]),
        day=ascents["time"].dt.floor("D"),
        usable=ascents["ns"].notna(),
        named=ascents["station"] != "",
        sure=~ascents["assumed"],
        levels=ascents["row_size"],
        first_c=np.floor(ascents["first_c"] * 10 + 0.01) / 10,
        first_hpa=ascents["first_hpa"].round(1),
    )
    keys["launch"] = keys["time"] if _on_the_hour(keys["time"]).all() else _launch_keys(keys)
    keys = keys.sort_values(
        ["usable", "named", "timed", "sure", "levels"], ascending=False, kind="stable"
    )
    again = keys["named"] & keys.duplicated(["id", "release", *SURFACE, "launch", "part"])
    again |= ~keys["timed"] & keys.duplicated(["id", "release", *SURFACE, "day"])
    # Only an archive that gives release times tells two launches for one hour apart.
    slot = ["id", "launch", "part"]
    by_slot = keys.assign(archive=(keys["release"] >= 0) | keys["marked"]).groupby(slot)
    mixed = ~by_slot["archive"].transform("all")
    if keys["kind"].nunique() > 1:
        mixed |= by_slot["kind"].transform("nunique") > 1
    again |= mixed & keys["named"] & keys.duplicated(slot)
    again |= ~keys["named"] & keys.duplicated([*SURFACE, "ns", "launch"])
    return again.sort_index()


def _launch_keys(keys: pd.DataFrame) -> pd.Series:
    """A time for each row that is the same for all reports of one launch.

    One report may have the minute of the release, another that of the first row, and a third the
    synoptic hour. Of several launches before that hour, only the likeliest is the same.
    """
    ordered = keys.sort_values(["id", "time"])
    before = ordered.shift()
    follows = (ordered["id"] == before["id"]) & (ordered["time"] - before["time"] <= SAME_LAUNCH)
    follows &= (_surface_gap(ordered, before) == 0) | (
        ordered["named"] & (ordered["kind"] != before["kind"])
    )
    rows = ordered.assign(launch=ordered["time"].mask(follows).ffill())
    rows["nominal"] = nominal_time(rows["time"])
    hourly = _on_the_hour(rows["time"])
    releases, hours = rows[~hourly].reset_index(drop=True), rows[hourly].reset_index(drop=True)
    pairs = pd.concat(
        [
            releases[on][eligible].reset_index().merge(hours[on].reset_index(), on=on)
            for on, eligible in (
                (["nominal", "id"], releases["named"]),
                (["nominal", *SURFACE], releases["first_c"].notna()),
            )
        ]
    )
    release = releases.iloc[pairs["index_x"]].reset_index(drop=True)
    hour = hours.iloc[pairs["index_y"]].reset_index(drop=True)
    gap, lead = _surface_gap(release, hour), (hour["time"] - release["time"]).abs()
    same = (release["id"] == hour["id"]) | ~release["named"] | ~hour["named"]
    same &= (release["source"] != hour["source"]) & (
        (gap == 0)
        | ((release["kind"] != hour["kind"]) & ((gap <= LIKE_SURFACE) | (lead <= USUAL_LEAD)))
    )
    matched = release.assign(gap=gap, lead=lead, hour=hour["launch"])[same]
    best = matched.sort_values(["gap", "lead"]).drop_duplicates(["id", "hour"])
    best = best.drop_duplicates(["id", "launch"])[["id", "launch", "hour"]]
    found = rows[["id", "launch"]].merge(best, how="left").set_index(rows.index)
    return found["hour"].fillna(found["launch"])


def _surface_gap(one: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
    return (one[SURFACE] - other[SURFACE]).abs().sum(axis="columns", skipna=False)
