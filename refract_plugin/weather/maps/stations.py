"""What a site layer can say about a map: its values, their noise and their period."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...climatology.seasons import Season, day_of_year, season_of_days, season_of_months
from ...core.arrays import Floats, Integers, Mask, nan_filled, nan_outside
from ...core.fields import MAP_SYMBOLS, SYNTHETIC
from ...errors import RefractError
from ...geo.points import as_numbers
from ...geo.raster import LIMITS
from ...geo.sphere import unit_vectors
from ...geo.terrain import HIGHEST_LAND, LOWEST_LAND, Terrain
from ...monitor import Monitor
from ...options import Derivation, parse_months
from ...physics.refractivity import sea_level_refractivity
from .correction import OCCULTATION_PRIOR, BiasPrior, Correction
from .estimate import Estimate, Surface

MOST_STATIONS = 3000
INSTRUMENT_ERROR = 1.0  # N-units in a station's long-term mean
WEATHER_SCATTER = 15.0  # N-units in a single reading
LEAST_OVERLAP = 0.5  # of the dates of a station and of the profiles
LEAST_SHARED = 0.8  # of their months
MOST_ERRORS = 5.0  # standard errors; a station that lies further from a map is doubted
DOUBTFUL = "corrected towards a station that is implausibly far from the map's own value"
HIGH_STATION, MOST_ROUNDING = 100.0, 2.0  # m, and the N-units by which n0 may differ from its ns
OTHER_SCALE_HEIGHT = "N0 is corrected by stations whose N0 has another scale height"
OTHER_PERIOD = "corrected by stations of another period, whose weather is taken for bias"


def station_values(stations: pd.DataFrame, derivation: Derivation) -> dict[str, Floats]:
    """The stations' N0, ΔN and G, as far as they have them. G has to be over the map's layer."""
    if len(stations) > MOST_STATIONS:
        raise RefractError(f"There are {len(stations)} stations, and the limit is {MOST_STATIONS}.")
    found = {
        name: nan_outside(as_numbers(stations, name), *LIMITS[name]) for name in ("n0", "dn", "g")
    }
    usual = Derivation().layer
    layers = stations["layer_m"].fillna(usual).to_numpy() if "layer_m" in stations else usual
    found["dn"] = np.where(np.isnan(found["dn"]) & (layers == usual), -found["g"], found["dn"])
    own_layer = np.where(layers == derivation.layer, found["g"], np.nan)
    found["g"] = -found["dn"] if derivation.layer == usual else own_layer
    if all(np.isnan(values).all() for values in found.values()):
        raise RefractError("The stations have no values in a field n0, dn or g. Use a site layer.")
    return found


def fit_correction(
    stations: pd.DataFrame,
    values: Floats,
    surface: Surface,
    monitor: Monitor,
    prior: BiasPrior = OCCULTATION_PRIOR,
    doubt: Floats | float = 0.0,
) -> tuple[Correction, Estimate] | None:
    """The correction of a mean map, if any station is on it, and the residuals behind that.

    The residuals are station minus map, each with the error that is expected of it. `doubt` is
    an error of the `values` beyond the stations' own noise.
    """
    lon, lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
    complete = np.isfinite(lon + lat + values)
    mapped = surface(lon[complete], lat[complete], monitor)
    on_map = np.isfinite(mapped.value)
    used = np.flatnonzero(complete)[on_map]
    if not len(used):
        return None
    noise, map_error = np.hypot(station_noise(stations), doubt)[used], mapped.error[on_map]
    residual, vectors = values[used] - mapped.value[on_map], unit_vectors(lon[used], lat[used])
    map_variance = nan_filled(map_error, nan=WEATHER_SCATTER) ** 2
    expected = np.sqrt(map_variance + noise**2 + prior.spread**2)
    return Correction(vectors, residual, map_error, noise, monitor, prior), Estimate(
        residual, expected
    )


def residual_caveats(name: str, residuals: Estimate, compared: str, monitor: Monitor) -> list[str]:
    """Warn of stations that lie far beyond their error from what they are `compared` with."""
    size = np.abs(residuals.value)
    odd = size[size > MOST_ERRORS * residuals.error]
    if not len(odd):
        return []
    monitor.warn(
        f"{MAP_SYMBOLS[name]} at {len(odd)} of the stations is up to {odd.max():.0f} from "
        f"{compared}, which is far beyond its error. Check their values, signs and positions."
    )
    return [DOUBTFUL]


def any_synthetic(stations: pd.DataFrame | None) -> bool:
    """Whether any station's note says that it is made up."""
    if stations is None or "note" not in stations:
        return False
    return bool(stations["note"].astype(str).str.contains(SYNTHETIC).any())


def station_noise(stations: pd.DataFrame) -> Floats:
    """The standard error of each station's mean, in N-units, from its field `count`."""
    count = nan_filled(as_numbers(stations, "count"), nan=np.inf).clip(min=1)
    return np.sqrt(INSTRUMENT_ERROR**2 + WEATHER_SCATTER**2 / count)


def station_grounds(stations: pd.DataFrame, terrain: Terrain) -> Floats:
    """Each station's elevation in metres, or where it states none the terrain's."""
    ground = terrain.heights(stations["lon"].to_numpy(), stations["lat"].to_numpy())[0]
    stated = nan_outside(as_numbers(stations, "elev_m"), LOWEST_LAND, HIGHEST_LAND)
    return np.where(np.isnan(stated), ground, stated)


def station_seasons(
    stations: pd.DataFrame, otherwise: Season, monitor: Monitor
) -> list[tuple[Season, Integers]]:
    """The parts of the year that stations measured in, each with the numbers of its stations.

    They come from the fields `months`, `first` and `last`.
    """
    first, last = station_dates(stations)
    days = (last - first).dt.days.fillna(0).clip(0, 365).to_numpy(dtype=np.int64)
    periods = pd.DataFrame({"months": station_months(stations).to_numpy(), "days": days})
    periods["start"] = np.where((days > 0) & (days < 365), day_of_year(first), 1)
    found = []
    for (months, length, start), members in periods.groupby(
        list(periods), sort=False
    ).indices.items():
        if not months and not length:
            monitor.warn(
                f"{len(members)} of the stations have no fields months, first and last, so they "
                "are taken to stand for the same months as the maps."
            )
            found.append((otherwise, members))
            continue
        measured = season_of_days((start - 1 + np.arange(length or 365)) % 365 + 1).days > 0
        weights = season_of_months(months).days
        weights = weights * measured if (weights * measured).any() else weights
        found.append((Season(weights / weights.sum()), members))
    return found


def station_dates(stations: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The start of each station's first day and the end of its last; NaT where it states none."""
    dates = stations.reindex(columns=["first", "last"])
    first, last = (
        pd.to_datetime(dates[name], utc=True, errors="coerce").dt.tz_localize(None).dt.floor("D")
        for name in dates
    )
    return first, last + pd.Timedelta(days=1)


def station_months(stations: pd.DataFrame) -> pd.Series:
    """Each station's months as a tuple, which is empty where it states none."""
    texts = stations.reindex(columns=["months"])["months"].astype(object).fillna("").astype(str)
    return texts.map(lambda text: tuple(sorted(parse_months(text.removesuffix(".0")))))


def has_other_months(stations: pd.DataFrame, months: Collection[int]) -> Mask:
    """Which stations state months that are largely not these."""
    wanted = set(months)
    return np.array(
        [
            bool(own) and len(wanted & {*own}) < LEAST_SHARED * len(wanted | {*own})
            for own in station_months(stations)
        ],
        dtype=bool,
    )


def scale_height_caveats(
    stations: pd.DataFrame, derivation: Derivation, monitor: Monitor
) -> list[str]:
    """Warn if a station's N0 is not its Ns reduced with the map's own scale height."""
    ns, n0, ground = (as_numbers(stations, name) for name in ("ns", "n0", "elev_m"))
    off = np.abs(n0 - sea_level_refractivity(ns, ground, derivation.scale_height))
    if not (is_off := (ground > HIGH_STATION) & (off > MOST_ROUNDING)).any():
        return []
    monitor.warn(
        f"At {is_off.sum()} of the stations, n0 is up to {off[is_off].max():.0f} from their ns "
        "reduced to sea level. Make the sites with the same SCALE_HEIGHT as the maps."
    )
    return [OTHER_SCALE_HEIGHT]


def period_caveats(
    stations: pd.DataFrame, times: pd.Series, monitor: Monitor, whole_year: bool = False
) -> list[str]:
    """Warn if the stations measured at other times: weather then looks like bias.

    An estimate for the `whole_year` needs stations with all months, from any year.
    """
    if not {"first", "last"} <= set(stations.columns):
        monitor.warn("The stations have no fields first and last, so their period is not checked.")
        return []
    first, last = station_dates(stations)
    if whole_year:
        months, period = set(range(1, 13)), "a whole year"
        differs = last - first < pd.Timedelta(days=365 * LEAST_SHARED)
    else:
        months = set(times.dt.month.unique())
        period = f"that of the profiles ({times.min():%Y-%m-%d} to {times.max():%Y-%m-%d})"
        start, end = times.min().floor("D"), times.max().floor("D") + pd.Timedelta(days=1)
        common = last.clip(upper=end) - first.clip(lower=start)
        differs = common / (last.clip(lower=end) - first.clip(upper=start)) < LEAST_OVERLAP
    differs |= has_other_months(stations, months)
    if not differs.any():
        return []
    monitor.warn(
        f"The period of {differs.sum()} of {len(stations)} stations differs from {period} in "
        "its dates or months. The correction takes the difference in weather for bias."
    )
    return [OTHER_PERIOD]
