"""Drawing the climatology towards stations: in the year's mean, and then in each season.

A station's departure from the climatology is an offset that lasts all year, plus an anomaly for
each season. Each is kriged by itself, in units of the climatology's own error.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...climatology import ERROR_LENGTH_KM, Normal
from ...climatology.ground import seasonal_ground_values
from ...climatology.seasons import YEAR, Season
from ...climatology.uncertainty import WEATHER_SCATTER, weather_variance
from ...core.arrays import Floats, nan_filled
from ...core.calendar import format_months
from ...core.fields import MAP_SYMBOLS
from ...geo.points import as_numbers
from ...geo.sphere import unit_vectors
from ...geo.terrain import Terrain
from ...monitor import SILENT, Monitor
from ...options import Derivation
from .correction import BiasPrior, Correction
from .estimate import Estimate
from .station_months import YEARLY_ONLY, has_values, in_months
from .stations import (
    residual_caveats,
    scale_height_caveats,
    station_dates,
    station_grounds,
    station_months,
    station_noise,
    station_seasons,
    station_values,
)

# Departures are local: one station says next to nothing of a bias far away.
PRIOR = BiasPrior("exponential", spread=1.0, length=ERROR_LENGTH_KM, doubt=0.25, mean_spread=0.1)


class ClimatologyCorrection:
    """The stations' departures from the climatology of their own ground and months.

    `seasons` are those of the maps. A station that does not say when it measured is taken to stand
    for the first. `of_year` has a correction for each quantity that any station has.
    """

    def __init__(
        self,
        stations: pd.DataFrame,
        seasons: list[Season],
        terrain: Terrain,
        derivation: Derivation,
        monitor: Monitor,
    ) -> None:
        self.of_year: dict[str, Correction] = {}
        self.caveats: list[str] = []
        self._of_season: dict[tuple[str, tuple[int, ...]], Correction] = {}
        self._one_in_years: dict[tuple[int, ...], float] = {}  # the mean of 1 / years of record
        self._derivation = derivation
        self._lon, self._lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
        self._ground = station_grounds(stations, terrain)
        self._annual = seasonal_ground_values(self._lon, self._lat, self._ground, YEAR, derivation)
        self._fit_year(stations, seasons[0], monitor)
        self.caveats += scale_height_caveats(stations, derivation, monitor)
        is_undated = ~station_months(stations).astype(bool) & station_dates(stations)[0].isna()
        stated = stations.reindex(columns=["months"])["months"].astype(object)
        dated = stations.assign(months=stated.mask(is_undated, format_months(seasons[0].months)))
        lacking = pd.Series(False, stations.index)
        for season in (each for each in seasons if len(each.months) < 12):
            own = in_months(dated, season.months)
            lacking |= has_values(stations) & ~has_values(own)
            self._fit_season(own, season, monitor)
        if lacking.any() and self.of_year:
            monitor.warn(
                f"{lacking.sum()} of the stations have no values for some of the mapped months. "
                "There they give only their yearly offset, and do not narrow band 2. Radiosonde "
                "sites and Surface weather sites write the monthly fields."
            )
            self.caveats.append(YEARLY_ONLY)

    def yearly_at(
        self, places: tuple[Floats, Floats], monitor: Monitor
    ) -> dict[str, tuple[Floats, Floats]]:
        """For each corrected quantity, the offset and its share, which all seasons start from."""
        return {name: _kriged_at(each, places, monitor) for name, each in self.of_year.items()}

    def apply(
        self,
        name: str,
        season: Season,
        usual: Normal,
        scale: Floats,
        yearly: tuple[Floats, Floats],
        places: tuple[Floats, Floats],
        monitor: Monitor,
    ) -> tuple[Normal, Floats]:
        """A season's climatology at some places corrected, and the share that comes from stations.

        `scale` is the climatology's annual error there, and `yearly` is from `yearly_at`.

        A season's band keeps its weather, which is another in each year, and gains the weather
        that the stations' own years bring in. It narrows only as far as stations have measured
        that season.
        """
        shift, share = yearly
        gain, anomaly_share = share, np.zeros(len(shift))
        if len(season.months) < 12:
            weather = weather_variance(season)
            if correction := self._of_season.get((name, season.months)):
                anomaly, anomaly_share = _kriged_at(correction, places, monitor)
                shift = shift + np.sqrt(weather) * anomaly
            measured, harm = anomaly_share.clip(min=0), anomaly_share.clip(max=0)
            brought = measured * self._one_in_years.get(season.months, 0.0)
            gain = np.minimum(share, measured) + weather * (harm - brought)
            share = (share + weather * anomaly_share) / (1 + weather)
        variance = np.maximum(usual.error**2 - gain * scale**2, 0)
        return Normal(usual.value + shift * scale, np.sqrt(variance)), share.clip(0, 1)

    def _fit_year(self, stations: pd.DataFrame, otherwise: Season, monitor: Monitor) -> None:
        for name, residual, weather in self._departures(stations, otherwise, YEAR, monitor):
            scale, used = self._annual[name].error, np.isfinite(residual)
            if not used.any():
                monitor.warn(f"{MAP_SYMBOLS[name]} is not corrected: no station has it.")
                continue
            noise = np.maximum(station_noise(stations) / scale, np.sqrt(weather))
            self.of_year[name] = self._krige(residual / scale, noise, monitor)
            monitor.info(
                f"{MAP_SYMBOLS[name]} is corrected by {used.sum()} stations. "
                f"Station minus climatology: mean {residual[used].mean():+.1f}."
            )
            residuals = Estimate(residual[used], (scale * np.hypot(1, noise))[used])
            self.caveats += residual_caveats(name, residuals, "the climatology", monitor)

    def _fit_season(self, stations: pd.DataFrame, season: Season, monitor: Monitor) -> None:
        if not has_values(stations).any():
            return
        first, last = station_dates(stations[has_values(stations)])
        years = np.ceil((last - first).dt.days / 366).fillna(1).clip(lower=1)
        self._one_in_years[season.months] = float((1 / years).mean())
        spread = np.sqrt(weather_variance(season))
        sampling = WEATHER_SCATTER**2 / nan_filled(as_numbers(stations, "count"), nan=30).clip(
            min=1
        )
        for name, residual, weather in self._departures(stations, season, season, SILENT):
            if name in self.of_year and np.isfinite(residual).any():
                scale, used = self._annual[name].error, np.isfinite(residual)
                anomaly = residual / scale
                places = self._lon[used], self._lat[used]
                anomaly[used] -= _kriged_at(self.of_year[name], places, monitor)[0]
                noise = np.sqrt(np.maximum(sampling, weather))
                found = self._krige(anomaly / spread, noise / spread, monitor)
                self._of_season[name, season.months] = found
                residuals = Estimate(
                    residual[used], (scale * np.sqrt(1 + spread**2 + noise**2))[used]
                )
                self.caveats += residual_caveats(name, residuals, "the climatology", monitor)

    def _departures(
        self, stations: pd.DataFrame, otherwise: Season, wanted: Season, monitor: Monitor
    ) -> Iterator[tuple[str, Floats, Floats]]:
        """For each quantity, station minus climatology over each station's own days.

        With it comes the variance by which their weather differs from that of the `wanted` days.
        """
        values = station_values(stations, self._derivation)
        residuals, weather = {name: each.copy() for name, each in values.items()}, self._lon * 0
        for season, members in station_seasons(stations, otherwise, monitor):
            place = self._lon[members], self._lat[members], self._ground[members]
            usual = seasonal_ground_values(*place, season, self._derivation)
            weather[members] = weather_variance(season, wanted)
            for name, residual in residuals.items():
                residual[members] -= usual[name].value
        return ((name, residual, weather) for name, residual in residuals.items())

    def _krige(self, residual: Floats, noise: Floats, monitor: Monitor) -> Correction:
        used = np.isfinite(residual)
        vectors = unit_vectors(self._lon[used], self._lat[used])
        return Correction(
            vectors, residual[used], np.zeros(used.sum()), noise[used], monitor, PRIOR
        )


def _kriged_at(
    correction: Correction, places: tuple[Floats, Floats], monitor: Monitor
) -> tuple[Floats, Floats]:
    """The departure at some places, and the share of its variance that the stations explain."""
    shift, error = correction.at(*places, np.zeros(len(places[0])), monitor)
    return shift, 1 - error**2
