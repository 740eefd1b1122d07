"""What a site layer can say about a map: its values, their noise and their period."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..errors import RefractError
from ..geo.points import numbers
from ..geo.raster import LIMITS
from ..geo.sphere import unit_vectors
from ..monitor import Monitor
from ..options import Derivation, parse_months
from .correction import Correction
from .estimate import Surface

MOST_STATIONS = 3000
INSTRUMENT_ERROR = 1.0  # N-units in a station's long-term mean
WEATHER_SCATTER = 15.0  # N-units in a single reading
LEAST_OVERLAP = 0.5


def station_values(stations: pd.DataFrame, derivation: Derivation) -> dict[str, Floats]:
    """The stations' N0, ΔN and G, as far as they have them. G has to be over the map's layer."""
    if len(stations) > MOST_STATIONS:
        raise RefractError(f"There are {len(stations)} stations, and the limit is {MOST_STATIONS}.")
    found = {name: within(numbers(stations, name), *LIMITS[name]) for name in ("n0", "dn", "g")}
    usual = Derivation().layer
    layers = stations["layer_m"].fillna(usual).to_numpy() if "layer_m" in stations else usual
    found["dn"] = np.where(np.isnan(found["dn"]) & (layers == usual), -found["g"], found["dn"])
    own_layer = np.where(layers == derivation.layer, found["g"], np.nan)
    found["g"] = -found["dn"] if derivation.layer == usual else own_layer
    if all(np.isnan(values).all() for values in found.values()):
        raise RefractError("The stations have no values in a field n0, dn or g. Use a site layer.")
    return found


def correction_by(
    stations: pd.DataFrame, values: Floats, surface: Surface, monitor: Monitor
) -> tuple[Correction, int] | None:
    """The correction of a mean map and the number of stations behind it, if any is on the map."""
    lon, lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
    known = np.isfinite(lon + lat + values)
    mapped = surface(lon[known], lat[known], monitor)
    on_map = np.isfinite(mapped.value)
    used = np.flatnonzero(known)[on_map]
    if not len(used):
        return None
    count = np.nan_to_num(numbers(stations, "count")[used], nan=np.inf).clip(min=1)
    noise = np.sqrt(INSTRUMENT_ERROR**2 + WEATHER_SCATTER**2 / count)
    residual, vectors = values[used] - mapped.value[on_map], unit_vectors(lon[used], lat[used])
    return Correction(vectors, residual, mapped.error[on_map], noise, monitor), len(used)


def warn_of_periods(stations: pd.DataFrame, times: pd.Series, monitor: Monitor) -> None:
    """Warn if the stations measured at other times: weather then looks like bias."""
    start, end = times.min().floor("D"), times.max().floor("D") + pd.Timedelta(days=1)
    if not {"first", "last"} <= set(stations.columns):
        monitor.warn("The stations have no fields first and last, so their period is not checked.")
        return
    first, last = (
        pd.to_datetime(stations[name], utc=True, errors="coerce").dt.tz_localize(None)
        for name in ("first", "last")
    )
    first, last = first.dt.floor("D"), last.dt.floor("D") + pd.Timedelta(days=1)
    overlap = (last.clip(upper=end) - first.clip(lower=start)) / (
        last.clip(lower=end) - first.clip(upper=start)
    )
    differs = overlap < LEAST_OVERLAP
    if "months" in stations:
        months = set(times.dt.month.unique())
        listed = stations["months"].dropna().astype(str).map(parse_months)
        shared = listed.map(lambda own: len(own & months) / len(own | months))
        differs |= shared.reindex(stations.index) < 0.8
    if differs.any():
        monitor.warn(
            f"The period of {differs.sum()} of {len(stations)} stations differs from that of the "
            f"profiles ({times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}) in its dates or months. "
            "The correction takes the difference in weather for bias."
        )
