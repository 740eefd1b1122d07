"""The stations of a site's study, side by side."""

import numpy as np
import pandas as pd

from ...geo.sphere import distance_km
from ...options import Derivation
from ...physics.gradient import DUCTING
from .sonde_statistics import group_statistics, station_table
from .study_conditions import STRONG
from .study_samples import FEWEST, k_unless_ducting

LATITUDE_MONTHS = {2: "February", 8: "August"}


def compare_stations(ascents: pd.DataFrame, lon: float, lat: float) -> pd.DataFrame:
    """A row for each station, the nearest to a point first. Shares need FEWEST ascents."""
    table = station_table(ascents, Derivation()).set_index("station")
    table["away"] = distance_km(table["lon"], table["lat"], lon, lat)
    g = ascents["g65"]
    flags = {
        "Ducting, 65 m (%)": (g <= DUCTING).astype(float).where(g.notna()),
        "Strong super-refraction, 65 m (%)": (
            ((g > DUCTING) & (g < STRONG)).astype(float).where(g.notna())
        ),
        "Surface duct (%)": ascents["s_duct"],
        "Elevated duct (%)": ascents["e_duct"],
        "Clear duct (%)": ascents["c_duct"],
    }
    shares = pd.DataFrame(flags).groupby(ascents["station"])
    table = table.join((100 * shares.mean()).where(shares.count() >= FEWEST))
    table["median_k"] = k_unless_ducting(table["g1000_p50"])
    names = {
        "station": "Station", "name": "Name", "lon": "Longitude (°)", "lat": "Latitude (°)",
        "away": "Distance (km)", "elev_m": "Elevation (m)", "count": "Ascents", "first": "First",
        "last": "Last", "res_m": "Level spacing (m)", "n0": "N0 (N-units)", "dn": "ΔN (N-units)",
        "median_k": "Median k, 1 km", "g65_p50": "Median G65 (N-units/km)",
        **{name: name for name in flags}, "caveats": "Caveats", "note": "Note",
    }  # fmt: skip
    return table.reset_index().sort_values("away", kind="stable")[list(names)].rename(columns=names)


def latitude_table(ascents: pd.DataFrame) -> pd.DataFrame:
    """February's and August's means at each station, if there are several."""
    placed = ascents.dropna(subset=["lat", "g"])
    month = placed["nominal"].dt.month.map(LATITUDE_MONTHS).rename("Month")
    if placed["station"].nunique() < 2 or month.isna().all():
        return pd.DataFrame()
    table = group_statistics(placed, [placed["station"], month], Derivation()).reset_index()
    stations = placed.groupby("station")
    table["lat"] = table["station"].map(stations["lat"].last())
    table["elev_m"] = table["station"].map(stations["ground_m"].median())
    table["k"] = np.where(table["g"] > DUCTING, table["k"], np.nan)
    names = {
        "station": "Station",
        "lat": "Latitude (°)",
        "Month": "Month",
        "count": "Ascents",
        "n0": "N0 (N-units)",
        "dn": "ΔN (N-units)",
        "k": "k",
        "dominant": "Dominant class",
        "elev_m": "Elevation (m)",
    }
    ordered = table.sort_values(["Month", "lat"], ascending=[False, True])
    return ordered[list(names)].rename(columns=names)
