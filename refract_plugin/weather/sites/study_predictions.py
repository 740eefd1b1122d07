"""Salamon's predicted gradients of the lowest 80 m, against those that the sondes measured."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...core.fields import SURFACE_PERCENTS, percent_name
from ...geo.points import as_numbers, as_texts
from ...geo.sphere import distance_km
from .study_samples import bounded_percentile
from .surface import ns_anomaly
from .tails import predicted_tails

FIELDS = {percent: f"g80_{percent_name(percent)}" for percent in SURFACE_PERCENTS}
OWN, OWN_WITH_MEDIAN, SURFACE_SITE = "own Ns", "own Ns and measured median", "surface site"
FEWEST_MEASURED = 36  # the least sample whose 10 % and 90 % points have a 95 % interval
PERCENT = "Time with lower G (%)"
MEASURED, PREDICTED = "Measured G80 (N-units/km)", "Predicted G80 (N-units/km)"


def prediction_table(
    ascents: pd.DataFrame, stations: pd.DataFrame, sites: pd.DataFrame | None
) -> pd.DataFrame:
    """A row for each station, prediction and percentage that the station's ascents support.

    `stations` is from `compare_stations`. Each of the surface `sites` is held against the nearest
    station with FEWEST_MEASURED gradients. A withheld prediction is NaN, and its note says why.
    """
    measured = ascents.dropna(subset=["g80"])
    counts = measured["station"].value_counts()
    stations = stations[stations["Station"].isin(counts.index[counts >= FEWEST_MEASURED])]
    paired = [] if sites is None or stations.empty else _pair_sites(sites, stations)
    found, by_station = [], measured.groupby("station")
    for station in stations["Station"]:
        rows = by_station.get_group(station)
        points = {percent: bounded_percentile(rows["g80"], percent) for percent in FIELDS}
        nearby = [(facts, fields) for facts, fields in paired if facts["Station"] == station]
        for facts, fields in [*_predict_from_ascents(rows), *nearby]:
            for percent, (value, low, high) in points.items():
                if np.isnan(value):
                    continue
                predicted = fields.get(FIELDS[percent], np.nan)
                if facts["Predicted from"] == OWN_WITH_MEDIAN and percent == 50:
                    predicted = np.nan  # it was given, so its agreement proves nothing
                found.append(
                    {
                        "Station": station,
                        "Ascents": len(rows),
                        PERCENT: percent,
                        MEASURED: value,
                        "Measured, 95 % from": low,
                        "Measured, 95 % to": high,
                        PREDICTED: predicted,
                        "Predicted - measured (N-units/km)": predicted - value,
                        **facts,
                    }
                )
    return pd.DataFrame(found)


def _predict_from_ascents(rows: pd.DataFrame) -> Iterator[tuple[dict[str, Any], Mapping[str, Any]]]:
    timed = rows.dropna(subset=["hour"])
    month = timed["time"].dt.month
    anomaly = ns_anomaly(timed.assign(month=month)).to_numpy(float)
    for name, median in ((OWN, np.nan), (OWN_WITH_MEDIAN, rows["g80"].median())):
        fields, remarks = predicted_tails(anomaly, median, month.nunique())
        yield {"Predicted from": name, "Surface site": "", "Note": "; ".join(remarks)}, fields


def _pair_sites(
    sites: pd.DataFrame, stations: pd.DataFrame
) -> list[tuple[dict[str, Any], Mapping[str, Any]]]:
    """Each site's facts and predictions, the nearest to its station first."""
    numbers = pd.DataFrame(
        {name: as_numbers(sites, name) for name in ("lon", "lat", "elev_m", *FIELDS.values())}
    )
    texts = sites.reindex(columns=["station", "note"])
    ids, notes = (as_texts(texts[name]).tolist() for name in texts)
    found = []
    for number, site in enumerate(numbers.to_dict("records")):
        places = stations["Longitude (°)"], stations["Latitude (°)"]
        away = np.asarray(distance_km(*places, site["lon"], site["lat"]))
        station = stations.iloc[int(away.argmin())]
        facts = {
            "Station": station["Station"],
            "Predicted from": SURFACE_SITE,
            "Surface site": ids[number] or f"site {number + 1}",
            "Note": notes[number],
            "Distance (km)": away.min(),
            "Site above station (m)": site["elev_m"] - station["Elevation (m)"],
        }
        found.append((facts, site))
    return sorted(found, key=lambda pair: pair[0]["Distance (km)"])
