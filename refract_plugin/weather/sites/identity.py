"""Which station each ascent belongs to."""

import re

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, nan_filled
from ...core.calendar import MONTH_NAMES, SEASON_NAMES
from ...geo.sphere import distance_km
from .ground import OUTLIER, STANDARD_LEVELS
from .station_facts import wmo_number

SAME_PLACE_KM = 12.0
MOVED_KM = 50.0
UNNAMED = "unknown"
OWN_SITE_SHARE, OWN_SITE_COUNT = 0.25, 10  # of ascents from one height, which make it a site
# Words of a path that tell no station from another.
PLAIN_WORDS = re.compile(
    rf"({'|'.join(MONTH_NAMES)})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?|"
    rf"{'|'.join(SEASON_NAMES)}|spring|summer|autumn|winter|day|night|utc|copy|new|old|"
    r"(radio)?(sonde|sounding|raob|flight|ascent|launch|profile|file)s?|data|edt|"
    r"csv|txt|tsv|dat|xlsx|zip|tar|tgz|gz",
    re.IGNORECASE,
)


def station_ids(ascents: pd.DataFrame, listed: pd.DataFrame, one_place: bool = False) -> pd.Series:
    """One id for each station.

    An ascent without one takes that of a `listed` station at its place, else its name, else its
    position. Those with none of these are told apart by their ground heights, and by the words in
    their paths unless the user has said that they are from `one_place`.
    """
    ascents = ascents.assign(name=_first_spellings(ascents["name"]))
    ids = _shortest_forms(ascents["station"].mask(_wrongly_guessed(ascents), ""))
    places = pd.concat(
        [ascents[ids != ""].groupby(ids)[["lon", "lat"]].last(), listed[["lon", "lat"]]]
    )
    places = places[places.index != ""].dropna().astype(float)
    named_first = ascents["name"].eq("").sort_values(kind="stable").index
    is_placed = ascents["lon"].notna()[named_first]
    while len(open_rows := named_first[ids[named_first].eq("") & is_placed]):
        lon, lat, name = ascents.loc[open_rows[0], ["lon", "lat", "name"]]
        rest = ascents.loc[open_rows, ["lon", "lat", "name"]]
        near = distance_km(rest["lon"], rest["lat"], lon, lat) <= SAME_PLACE_KM
        near &= rest["name"].isin([name, ""]).to_numpy()
        away = distance_km(places["lon"], places["lat"], lon, lat)
        if (away <= SAME_PLACE_KM).any():
            name = places.index[away.argmin()]
        elif not name or (ids == name).any():  # a ship, or a van, is a site wherever it stops
            name = f"{name} {place_name(lon, lat)}".strip()
        ids[open_rows[near]] = name
    ids = ids.where(ids != "", ascents["name"])
    if (ids == "").any():
        ids[ids == ""] = _unplaced_ids(ascents[ids == ""], one_place)
    return ids


def _first_spellings(names: pd.Series) -> pd.Series:
    """Names, of which those that differ only in letter case are spelled as the first."""
    first: dict[str, str] = {}
    return names.map({name: first.setdefault(name.casefold(), name) for name in names.unique()})


def _shortest_forms(ids: pd.Series) -> pd.Series:
    shortest = ids[ids != ""].drop_duplicates().sort_values(key=lambda each: each.str.len())
    forms = shortest.groupby(wmo_number(shortest)).first()
    return wmo_number(ids).map(forms).astype(object).fillna("")


def _wrongly_guessed(ascents: pd.DataFrame) -> pd.Series:
    """Which ids were taken from files' names, and stand for places far apart."""
    guessed = ascents[ascents["id_guessed"]]
    first = guessed.groupby("station")[["lon", "lat"]].transform("first")
    far = distance_km(guessed["lon"], guessed["lat"], first["lon"], first["lat"]) > MOVED_KM
    return ascents["id_guessed"] & ascents["station"].isin(guessed["station"][far])


def _unplaced_ids(ascents: pd.DataFrame, one_place: bool) -> pd.Series:
    paths = ascents["source"]
    labels = paths.map({path: "" if one_place else _label(path) for path in paths.unique()})
    ids = labels.replace("", UNNAMED) if labels.nunique() > 1 else pd.Series(UNNAMED, paths.index)
    for label, part in ascents.groupby(ids.copy()):
        ground = part["ground_m"].to_numpy(float)
        site = _sites_by_height(ground, part["first_hpa"].to_numpy())
        if site.any():
            heights = pd.Series(ground).groupby(site).transform("median")
            ids[part.index] = [f"{label} at {height:.0f} m" for height in heights]
    return ids


def _label(path: str) -> str:
    """The words and WMO numbers of a path that could name a station.

    >>> _label("Belém/2020/Jan/sonde_2020010112.csv"), _label("82332_S0651213.txt")
    ('belém', '82332')
    """
    stem = re.sub(r"\.\w{1,4}$", "", path.casefold())
    words = re.findall(r"(?<![^\W_])\d{5}(?!\d)|[^\W\d_]{2,}", stem)
    return " ".join(dict.fromkeys(word for word in words if not PLAIN_WORDS.fullmatch(word)))


def _sites_by_height(ground: Floats, pressure: Floats) -> Integers:
    """A number for each ascent, from 0 upward, for the height from which many were launched.

    A few that start higher, or at a standard pressure, have lost their first levels.
    """
    heights = np.sort(ground[np.isfinite(ground) & ~np.isin(pressure, STANDARD_LEVELS)])
    runs = np.split(heights, np.flatnonzero(np.diff(heights) > OUTLIER) + 1)
    fewest = min(OWN_SITE_SHARE * len(ground), OWN_SITE_COUNT)
    floors = [run[0] for run in runs if len(run) >= fewest and np.std(run) <= OUTLIER / 2]
    return np.searchsorted(floors[1:], nan_filled(ground, nan=-np.inf), "right")


def place_name(lon: float, lat: float) -> str:
    """A position as text.

    >>> place_name(-58.53, -34.81)
    '34.81S 58.53W'
    """
    return f"{abs(lat):.2f}{'NS'[int(lat < 0)]} {abs(lon):.2f}{'EW'[int(lon < 0)]}"
