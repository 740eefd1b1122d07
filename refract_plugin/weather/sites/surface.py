"""From one station's readings to a screened series of surface refractivity."""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, nan_outside
from ...core.calendar import season_number
from ...core.tally import Tally
from ...monitor import Monitor
from ...physics.pressure import from_altimeter, from_sea_level, implied_elevation
from ...physics.refractivity import refractivity, saturation_pressure, vapour_pressure

LIMITS = {
    "temperature": (-90.0, 60.0),
    "dew_point": (-100.0, 36.0),
    "humidity": (1.0, 103.0),
    "pressure": (450.0, 1090.0),
    "sea_pressure": (860.0, 1090.0),
    "altimeter": (860.0, 1090.0),
}
# How far a reading may lie from the median of its five: at once, and more for each hour between.
SPIKES = {"temperature": (5.0, 3.0), "pressure": (4.0, 2.0), "ns": (25.0, 10.0)}
LONGEST_SPIKE_HOURS = 6.0
SUPERSATURATION = 1.1
OUTLIER_SIGMAS, LEAST_OUTLIER = 8.0, 70.0  # an anomaly beyond both is a fault, in N-units


def valid_values(readings: pd.DataFrame, name: str) -> Floats:
    """A quantity within its limits, NaN elsewhere and if it is absent."""
    if name not in readings:
        return np.full(len(readings), np.nan)
    return nan_outside(readings[name].to_numpy(dtype=float), *LIMITS[name])


def elevation_from_pressures(readings: pd.DataFrame) -> float:
    """The elevation that readings of both station and sea-level pressure imply, or NaN."""
    some = readings.iloc[:: len(readings) // 20_000 + 1]
    found = implied_elevation(
        *(valid_values(some, name) for name in ("pressure", "sea_pressure", "temperature"))
    )
    return float(np.nanmedian(found)) if np.isfinite(found).any() else np.nan


def surface_series(
    readings: pd.DataFrame, id: str, elevation: float, formula: str, tally: Tally, monitor: Monitor
) -> pd.DataFrame:
    """`time`, `month`, `hour`, `ns` and `ns_anomaly` of the sound readings."""
    temperature, pressure = (
        valid_values(readings, "temperature"),
        _station_pressure(readings, id, elevation, monitor),
    )
    moisture = {
        name: valid_values(readings, name) for name in ("dew_point", "humidity") if name in readings
    }
    vapour = vapour_pressure(temperature, pressure, formula=formula, **moisture)
    monitor.check()
    ns = refractivity(pressure, temperature, vapour, formula)
    unreduced = np.isnan(pressure) & np.isfinite(
        np.fmax(valid_values(readings, "sea_pressure"), valid_values(readings, "altimeter"))
    )
    lacking = [
        name
        for name, values in {
            "temperature": temperature,
            "pressure": pressure,
            "humidity": vapour,
        }.items()
        if np.isnan(values).all()
    ]
    faults = {
        "only sea-level pressure, and no elevation (ELEVATION or STATIONS)": unreduced,
        f"no possible {''.join(lacking[:1])} in any reading": np.full(
            len(ns), bool(lacking) and not unreduced.any()
        ),
        "a missing or impossible value": np.isnan(ns)
        | (vapour > SUPERSATURATION * saturation_pressure(temperature, pressure)),
    }
    keep = np.ones(len(ns), dtype=bool)
    for reason, faulty in faults.items():
        tally.skip_many(reason, id, int((keep & faulty).sum()))
        keep &= ~faulty
    time, ns = readings["time"].to_numpy()[keep], ns[keep]
    hours = time.astype("datetime64[s]").astype(np.int64) / 3600
    spiky, gaps = np.zeros(len(ns), dtype=bool), _gaps(hours)
    for name, values in {
        "temperature": temperature[keep],
        "pressure": pressure[keep],
        "ns": ns,
    }.items():
        monitor.check()
        spiky |= _spikes(values.astype(np.float32), gaps, *SPIKES[name])
    month = time.astype("datetime64[M]").astype(np.int64) % 12 + 1
    series = pd.DataFrame(
        {
            "time": time,
            "month": month.astype(np.int8),
            "hour": (hours % 24).astype(np.int8),
            "ns": ns,
        }
    )[~spiky]
    series["anomaly"] = ns_anomaly(series)
    monitor.check()
    spread = 1.4826 * series["anomaly"].abs().median()
    outlier = series["anomaly"].abs() > max(OUTLIER_SIGMAS * spread, LEAST_OUTLIER)
    tally.skip_many("a spike", id, int(spiky.sum() + outlier.sum()))
    return series[~outlier]


def ns_anomaly(series: pd.DataFrame) -> pd.Series:
    """Ns less its median for the season and the hour of day."""
    slot = 24 * season_number(series["month"].to_numpy(dtype=np.int64)) + series["hour"].to_numpy(
        dtype=np.int64
    )
    return series["ns"] - series["ns"].groupby(slot).transform("median")


def _station_pressure(
    readings: pd.DataFrame, id: str, elevation: float, monitor: Monitor
) -> Floats:
    pressure = valid_values(readings, "pressure")
    measured = np.isfinite(pressure).sum()
    if "altimeter" in readings:
        pressure = np.where(
            np.isnan(pressure),
            from_altimeter(valid_values(readings, "altimeter"), elevation),
            pressure,
        )
    if "sea_pressure" in readings:
        reduced = from_sea_level(
            valid_values(readings, "sea_pressure"), elevation, valid_values(readings, "temperature")
        )
        pressure = np.where(np.isnan(pressure), reduced, pressure)
    if count := np.isfinite(pressure).sum() - measured:
        monitor.info(f"{id}: {count} sea-level pressures are reduced to {elevation:.0f} m.")
    return pressure


def _gaps(hours: Floats) -> Floats:
    """The hours from each reading to the further of its neighbours, up to LONGEST_SPIKE_HOURS."""
    steps = np.diff(hours, prepend=hours[:1], append=hours[-1:]).astype(np.float32)
    return np.minimum(np.maximum(steps[:-1], steps[1:]), LONGEST_SPIKE_HOURS)


def _spikes(values: Floats, gaps: Floats, at_once: float, per_hour: float) -> Mask:
    """Readings far from the median of the five around them. A lasting step is no spike."""
    if len(values) < 5:
        return np.zeros(len(values), dtype=bool)
    padded = np.pad(values, 2, mode="reflect")
    a, b, c, d = padded[:-4], padded[1:-3], padded[3:-1], padded[4:]
    # The median of five is the middle value, held between the middle two of the others.
    inner = (
        np.maximum(np.minimum(a, b), np.minimum(c, d)),
        np.minimum(np.maximum(a, b), np.maximum(c, d)),
    )
    median = values.clip(np.minimum(*inner), np.maximum(*inner))
    return np.abs(values - median) > at_once + per_hour * gaps
