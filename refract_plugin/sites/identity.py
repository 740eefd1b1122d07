"""Which station each ascent belongs to, and which rows report the same ascent."""

import numpy as np
import pandas as pd

from ..geo.sphere import distance_km
from .known import wmo_number

SAME_PLACE_KM = 12.0
UNNAMED = "unknown"


def nominal_time(time: pd.Series) -> pd.Series:
    """The synoptic hour of a release, which comes up to two hours before it."""
    return time.where(
        time == time.dt.floor("60min"), (time + pd.Timedelta(minutes=29)).dt.round("180min")
    )


def repeats(ascents: pd.DataFrame) -> pd.Series:
    """Which rows report an ascent again, in any format. Station and hour alone do not tell.

    The row that is kept has values, a station id and the most levels, as far as any has.
    """
    keys = ascents.assign(
        id=wmo_number(ascents["station"]),
        nominal=nominal_time(ascents["time"]),
        day=ascents["time"].dt.floor("D"),
        usable=ascents["ns"].notna(),
        named=ascents["station"] != "",
        sure=~ascents["assumed"],
        first_c=np.floor(ascents["first_c"] * 10 + 0.01),
        first_hpa=ascents["first_hpa"].round(1),
    ).sort_values(["usable", "named", "timed", "sure", "row_size"], ascending=False, kind="stable")
    surface = ["first_hpa", "first_c"]
    with_release = keys["release"] >= 0
    again = keys.duplicated(["id", "release", *surface, "nominal"])
    again |= ~keys["timed"] & keys.duplicated(["id", "release", *surface, "day"])
    # Only IGRA tells two launches within one hour apart, by their release times.
    hour = keys.assign(igra=with_release | keys["marked"])
    other_format = (
        hour.groupby(["id", "nominal"])["igra"].transform("all").eq(False) & keys["named"]
    )
    again |= other_format & keys.duplicated(["id", "nominal"])
    again |= ~keys["named"] & keys.duplicated([*surface, "nominal"])
    return again.sort_index()


def station_ids(ascents: pd.DataFrame, known: pd.DataFrame) -> pd.Series:
    """One id for each station. Ascents without one take that of a known station at their place."""
    ids = ascents["station"]
    shortest = ids[ids != ""].drop_duplicates().sort_values(key=lambda each: each.str.len())
    ids = (
        wmo_number(ids)
        .map(shortest.groupby(wmo_number(shortest)).first())
        .astype(object)
        .fillna("")
    )
    places = pd.concat(
        [ascents[ids != ""].groupby(ids)[["lon", "lat"]].last(), known[["lon", "lat"]]]
    )
    places = places[places.index != ""].dropna().astype(float)
    while len(open_rows := ascents.index[(ids == "") & ascents["lon"].notna()]):
        lon, lat = ascents.loc[open_rows[0], ["lon", "lat"]]
        away = distance_km(places["lon"], places["lat"], lon, lat)
        name = place_name(lon, lat)
        near = (
            distance_km(ascents["lon"][open_rows], ascents["lat"][open_rows], lon, lat)
            <= SAME_PLACE_KM
        )
        ids[open_rows[near]] = (
            places.index[away.argmin()] if (away <= SAME_PLACE_KM).any() else name
        )
    return ids.where(ids != "", UNNAMED)


def place_name(lon: float, lat: float) -> str:
    """A position as text.

    >>> place_name(-58.53, -34.81)
    '34.81S 58.53W'
    """
    return f"{abs(lat):.2f}{'NS'[int(lat < 0)]} {abs(lon):.2f}{'EW'[int(lon < 0)]}"
