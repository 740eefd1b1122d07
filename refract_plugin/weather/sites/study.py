"""The tables of a study of one site, after Pham, Nguyen and Tran's of Hanoi."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from .study_conditions import condition_table, distribution_tables, gradient_table
from .study_cycles import daily_cycles, month_table, yearly_cycles
from .study_predictions import prediction_table
from .study_profiles import daily_delays, height_table, profile_delays, year_table
from .study_samples import SONDES
from .study_stations import compare_stations, latitude_table
from .study_trends import add_trend_lines, anomaly_table, trend_table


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
    surface_sites: pd.DataFrame | None = None  # those within the radius
    months: frozenset[int] = frozenset()  # those that the user chose; none means all


def study_tables(study: Study) -> dict[str, pd.DataFrame]:
    """Every table of the study that has rows, by a short name. Column names carry the units."""
    sources = study.near.items()
    delays = [profile_delays(name, rows, study.angle) for name, rows in sources]
    tables = {
        "years": _join(year_table(name, rows) for name, rows in sources),
        "heights": height_table(study.near),
        "delay": _join(map(daily_delays, delays)),
        "profile_delays": _join(delays),
        "months": _join(month_table(name, rows) for name, rows in sources),
        "conditions": condition_table(study.near),
    }
    if SONDES in study.near:
        tables |= _sonde_tables(study, study.near[SONDES])
    if study.ascents is not None:
        tables["latitudes"] = latitude_table(study.ascents)
    return {name: table.reset_index(drop=True) for name, table in tables.items() if len(table)}


def _join(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([part for part in parts if len(part)] or [pd.DataFrame()])


def _sonde_tables(study: Study, ascents: pd.DataFrame) -> dict[str, pd.DataFrame]:
    stations = compare_stations(ascents, study.lon, study.lat)
    daily, anomalies = daily_cycles(ascents), anomaly_table(ascents)
    trends = trend_table(anomalies) if len(anomalies) else pd.DataFrame()
    return {
        "gradients": gradient_table(ascents),
        **distribution_tables(ascents),
        "stations": stations,
        "station_hours": daily,
        "station_months": yearly_cycles(ascents, daily),
        "anomalies": add_trend_lines(anomalies, trends),
        "trends": trends,
        "predictions": prediction_table(ascents, stations, study.surface_sites),
    }
