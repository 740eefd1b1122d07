"""From a table of radiosonde ascents to a table of stations."""

import numpy as np
import pandas as pd

from .fields import SYNTHETIC
from .geo.sphere import arc, unit_vectors
from .notes import joined, notes
from .options import Derivation
from .physics.classes import refraction_class
from .physics.gradient import finite_k
from .physics.refractivity import sea_level_refractivity

MOVED_KM = 50.0
GROUND_OUTLIER = 30.0  # m


def month_list(times: pd.Series) -> str:
    """The months that occur, as in 1,2,12."""
    return ",".join(map(str, sorted(times.dropna().dt.month.unique())))


def repeats(ascents: pd.DataFrame) -> pd.Series:
    """Which rows report an ascent again. Station and hour alone do not identify one."""
    keys = ascents.assign(
        day=ascents["time"].dt.floor("D"), first_c=np.floor(ascents["first_c"] * 10 + 0.01)
    ).sort_values(["timed", "row_size"], ascending=False, kind="stable")
    same = ["station", "release", "first_hpa", "first_c"]
    again = keys.duplicated([*same, "time"]) | (~keys["timed"] & keys.duplicated([*same, "day"]))
    return again.sort_index()


def completed(
    ascents: pd.DataFrame, listings: list[pd.DataFrame], derivation: Derivation
) -> pd.DataFrame:
    """The ascents with missing names, positions and ground heights filled in.

    They come from the station's other ascents, else from a station list.
    """
    table = ascents.assign(name=ascents["name"].where(ascents["name"] != ""))
    by_station = table.groupby("station")
    known = by_station[["name", "lon", "lat"]].last().assign(elev_m=by_station["ground_m"].median())
    for listing in listings:
        known = known.fillna(listing[~listing.index.duplicated()].reindex(known.index))
    usual = known.loc[table["station"]].set_index(table.index)
    for column in ("name", "lon", "lat"):
        table[column] = table[column].where(table[column].notna(), usual[column])
    table["ground_m"] = _steady_ground(table).fillna(usual["elev_m"].where(table["ns"].notna()))
    table["n0"] = sea_level_refractivity(table["ns"], table["ground_m"], derivation.scale_height)
    unknown = table["ns"].notna() & table["n0"].isna()
    table["note"] = joined(table["note"], notes({"no N0: the ground height is unknown": unknown}))
    return table


def _steady_ground(ascents: pd.DataFrame) -> pd.Series:
    """Ground heights, with the neighbouring ascents' median in place of an outlier.

    A height worked down from pressures carries their errors. A station that moves keeps its step.
    """
    ground = ascents.dropna(subset="ground_m").sort_values("time").groupby("station")["ground_m"]
    usual = ground.transform(lambda heights: heights.rolling(15, 5, center=True).median())
    usual = usual.reindex(ascents.index)
    return ascents["ground_m"].mask((ascents["ground_m"] - usual).abs() > GROUND_OUTLIER, usual)


def station_means(ascents: pd.DataFrame, derivation: Derivation) -> pd.DataFrame:
    """A row for each station, at its latest position. A mean is over the ascents that have it."""
    by_station = ascents.sort_values("time").groupby("station")
    table = by_station[["name", "lon", "lat"]].last()
    table["elev_m"] = by_station["ground_m"].median()
    table["count"], table["count_g"] = by_station["ns"].count(), by_station["g"].count()
    used = ascents[ascents["ns"].notna()].groupby("station")["time"]
    table["first"], table["last"] = used.min(), used.max()
    table["months"] = used.agg(month_list)
    table["layer_m"] = derivation.layer
    means = by_station[["ns", "n0", "dn", "g", "ztd"]].mean()
    table = table.join(means).assign(k=finite_k(means["g"]))
    table["class"] = refraction_class(table["g"], derivation.scheme)
    table["note"] = notes(
        {
            "no ascent has N at the ground": table["count"] == 0,
            **{
                f"no ascent gives {name}": (table["count"] > 0) & table[name].isna()
                for name in ("n0", "dn", "g", "ztd")
            },
            "position unknown": table["lon"].isna(),
            f"launch sites over {MOVED_KM:g} km apart": _spread(ascents, table) > MOVED_KM,
            SYNTHETIC: by_station["synthetic"].any(),
        }
    )
    return table.reset_index()


def _spread(ascents: pd.DataFrame, stations: pd.DataFrame) -> pd.Series:
    """The distance in km from each station's point to its furthest launch."""
    here, there = (
        unit_vectors(table["lon"].to_numpy(float), table["lat"].to_numpy(float))
        for table in (ascents, stations.loc[ascents["station"]])
    )
    distance = pd.Series(arc(np.linalg.norm(here - there, axis=1)), index=ascents.index)
    return distance.groupby(ascents["station"]).max()
