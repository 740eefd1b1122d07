"""The tables of a study of one site, after Pham, Nguyen and Tran's of Hanoi."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...core.arrays import Floats, ratio
from ...options import Derivation
from ...physics.atmosphere import slant_delay
from ...physics.classes import refraction_class
from ...physics.gradient import finite_k
from ...physics.refractivity import REFERENCE_HEIGHT, modified_refractivity, reference_refractivity
from ...readers.profiles.levels import HEIGHTS, STEP
from .periods import period_labels
from .sonde_statistics import group_statistics

SONDES, OCCULTATIONS = "sondes", "occultations"
GRADES = ("perfect", "ideal", "average", "difficult", "bad")
LATITUDE_MONTHS = {2: "February", 8: "August"}


@dataclass
class Study:
    """`near` has the rows of each source within the radius, each with its `levels`."""

    lon: float
    lat: float
    radius: float  # degrees of arc
    angle: float  # degrees of elevation, for the slant delay
    near: Mapping[str, pd.DataFrame]
    ascents: pd.DataFrame | None  # of all stations, near or not
    synthetic: bool
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    uses_climatology: bool = False  # to take occultations down to the ground


def study_tables(study: Study) -> dict[str, pd.DataFrame]:
    """Every table of the study, by a short name. Column names carry the units."""
    tables = {
        "years": pd.concat([_years(name, rows) for name, rows in study.near.items()]),
        "heights": _heights(study.near),
        "delay": pd.concat([_delay(name, rows, study.angle) for name, rows in study.near.items()]),
        "months": pd.concat([_months(name, rows) for name, rows in study.near.items()]),
        "conditions": _conditions(study.near),
    }
    if SONDES in study.near:
        tables["gradients"] = _gradients(study.near[SONDES])
    if (
        study.ascents is not None
        and study.ascents.dropna(subset=["lat", "g"])["station"].nunique() > 1
    ):
        tables["latitudes"] = _latitudes(study.ascents)
    return {name: table.reset_index(drop=True) for name, table in tables.items() if len(table)}


def _mean_profile(values: Floats) -> tuple[Floats, Floats]:
    """The mean and the count at each of HEIGHTS."""
    count = np.isfinite(values).sum(axis=0)
    rest = (0, len(HEIGHTS) - values.shape[1])
    mean = ratio(np.nansum(values, axis=0, dtype=float), count)
    return np.pad(mean, rest, constant_values=np.nan), np.pad(count, rest)


def _years(source: str, rows: pd.DataFrame) -> pd.DataFrame:
    found = []
    for year, part in rows.groupby(rows["time"].dt.year):
        mean, count = _mean_profile(np.stack(part["levels"]))
        row = {
            "Source": source,
            "Year": year,
            "Profiles": len(part),
            "Days": part["time"].dt.floor("D").nunique(),
        }
        if count.any():
            low, high = np.flatnonzero(count)[[0, -1]]
            row.update(
                {
                    "Lowest level (km)": HEIGHTS[low] / 1000,
                    "Profiles there": count[low],
                    "Mean N there (N-units)": mean[low],
                }
            )
            row.update(
                {"Top level (km)": HEIGHTS[high] / 1000, "Mean N at the top (N-units)": mean[high]}
            )
        found.append(row)
    return pd.DataFrame(found)


def _heights(near: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    itu = reference_refractivity(HEIGHTS)
    columns = {"Height (km)": HEIGHTS / 1000, "N, ITU": itu}
    for source, rows in near.items():
        values = np.stack(rows["levels"])
        n, count = _mean_profile(values)
        # Each profile's own gradient, because the set of profiles changes with height.
        g = _mean_profile(np.diff(values, axis=1) * 1000 / STEP)[0]
        found = {
            "Profiles": count,
            "N": n,
            "N - ITU": n - itu,
            "G": g,
            "k": finite_k(g),
            "M": modified_refractivity(n, HEIGHTS),
        }
        columns.update({f"{name}, {source}": column for name, column in found.items()})
    if len(near) > 1:
        columns["N, sondes - occultations"] = (
            columns[f"N, {SONDES}"] - columns[f"N, {OCCULTATIONS}"]
        )
    table = pd.DataFrame(columns)
    return table[table.filter(like="Profiles").sum(axis="columns") > 0]


def _delay(source: str, rows: pd.DataFrame, angle: float) -> pd.DataFrame:
    delayed = rows.dropna(subset=["ztd", "ground_m"])
    itu = 1e-6 * REFERENCE_HEIGHT * reference_refractivity(delayed["ground_m"])
    days = delayed.assign(itu=itu).groupby(delayed["time"].dt.floor("D").rename("Day"))
    table = pd.DataFrame(
        {
            "Source": source,
            "Profiles": days.size(),
            "Zenith delay (m)": days["ztd"].mean(),
            "ITU zenith delay (m)": days["itu"].mean(),
            "Slant delay (m)": slant_delay(days["ztd"].mean(), angle),
        }
    )
    return table.reset_index()


def _months(source: str, rows: pd.DataFrame) -> pd.DataFrame:
    months = rows.groupby(rows["time"].dt.month.rename("Month"))
    table = pd.DataFrame(
        {
            "Source": source,
            "Profiles": months["n0"].count(),
            "N0 (N-units)": months["n0"].mean(),
            "ΔN (N-units)": months["dn"].mean(),
        }
    )
    if "duct" in rows:
        for name, flag in {
            "Any duct": "duct",
            "Surface duct": "s_duct",
            "Elevated duct": "e_duct",
            "Clear duct": "c_duct",
        }.items():
            table[f"{name} (%)"] = 100 * months[flag].mean()
    return table.reset_index()


def _conditions(near: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    found = []
    for source, rows in near.items():
        for layer, column, sign in (("lowest 1 km", "dn", -1), ("lowest 65 m", "g65", 1)):
            if column in rows and len(g := sign * rows[column].dropna()):
                grade, k = refraction_class(g, "guide"), finite_k(g)
                beyond = grade == "beyond the guide"
                shares = {name: grade == name for name in GRADES}
                shares = {
                    "above 4/3 or ducting": beyond & (g < 0),
                    **shares,
                    "below 0.4": beyond & (k < 0.4) & (g > 0),
                }
                row = {
                    "Source": source,
                    "Layer": layer,
                    "Profiles": len(g),
                    "Median k": float(finite_k(g.median())),
                }
                found.append(
                    {**row, **{f"{name} (%)": 100 * np.mean(held) for name, held in shares.items()}}
                )
    return pd.DataFrame(found)


def _gradients(ascents: pd.DataFrame) -> pd.DataFrame:
    parts = [
        group_statistics(ascents, period.rename("Launch hour (UTC)"), Derivation()).reset_index()
        for name, period in period_labels(ascents).items()
        if name in ("all", "hour") and period.notna().any()
    ]
    names = {
        "Launch hour (UTC)": "Launch hour (UTC)",
        "count": "Ascents",
        **{f"g65_p{p:02d}": f"G65 at {p} % (N-units/km)" for p in (1, 10, 50, 90, 99)},
        "k65_p99": "k at 99 %",
        "beta0": "β0 (%)",
        "duct_pct": "Any duct (%)",
        "cduct_pct": "Clear duct (%)",
    }
    table = pd.concat(parts)
    return table.loc[table["count"] > 0, list(names)].rename(columns=names)


def _latitudes(ascents: pd.DataFrame) -> pd.DataFrame:
    placed = ascents.dropna(subset=["lat", "g"])
    month = placed["nominal"].dt.month.map(LATITUDE_MONTHS).rename("Month")
    if month.isna().all():
        return pd.DataFrame()
    table = group_statistics(placed, [placed["station"], month], Derivation()).reset_index()
    table["lat"] = table["station"].map(placed.groupby("station")["lat"].last())
    names = {
        "station": "Station",
        "lat": "Latitude (°)",
        "Month": "Month",
        "count": "Ascents",
        "n0": "N0 (N-units)",
        "dn": "ΔN (N-units)",
        "k": "k",
        "dominant": "Dominant class",
    }
    return table.sort_values(["Month", "lat"], ascending=[False, True])[list(names)].rename(
        columns=names
    )
