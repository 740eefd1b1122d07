"""Maps of the climatology itself, corrected towards stations where there are any."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...climatology import ERROR_LENGTH_KM, Normal
from ...climatology.ground import seasonal_ground_values
from ...climatology.seasons import YEAR, Season
from ...core.arrays import Floats
from ...core.fields import MAP_SYMBOLS
from ...geo.extents import contains, widen_extent
from ...geo.grid import Grid
from ...geo.sphere import unit_vectors
from ...geo.terrain import Terrain
from ...monitor import Monitor
from ...options import Derivation
from ...physics.gradient import finite_k, k_error
from ...physics.refractivity import sea_level_refractivity
from .correction import BiasPrior, Correction
from .estimate import Estimate
from .methods import cell_centres
from .profile_maps import CORE, Bands, class_band
from .stations import (
    residual_caveats,
    station_grounds,
    station_noise,
    station_seasons,
    station_values,
)

# Residuals are counted in the climatology's own annual errors, which stations have measured.
# They are local: one station says next to nothing of a bias far away.
PRIOR = BiasPrior("exponential", spread=1.0, length=ERROR_LENGTH_KM, doubt=0.25, mean_spread=0.1)
REACH_KM = 1000.0  # a station that is further from a map says nothing of it


@dataclass
class ClimatologyMapper:
    """Maps the climatology of any season onto one grid."""

    grid: Grid
    terrain: Terrain
    derivation: Derivation
    extras: frozenset[str] = frozenset()
    corrections: dict[str, Correction] = field(default_factory=dict)
    station_caveats: list[str] = field(default_factory=list)
    off_dem: int = 0  # the cells for which the DEM had no height

    def correct_by(self, stations: pd.DataFrame, season: Season, monitor: Monitor) -> None:
        """Find each station's difference from the climatology of its own ground and months.

        A station that does not say when it measured is taken to stand for `season`.
        """
        lon, lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
        if not self._is_near_any(lon, lat):
            monitor.warn(f"The maps are not corrected: no station lies within {REACH_KM:g} km.")
            return
        ground = station_grounds(stations, self.terrain)
        annual = self._values(lon, lat, ground, YEAR)
        own = {name: np.full((2, len(lon)), np.nan) for name in CORE}
        for own_season, members in station_seasons(stations, season, monitor):
            found = self._values(lon[members], lat[members], ground[members], own_season)
            for name in CORE:
                own[name][:, members] = found[name]
        for name, values in station_values(stations, self.derivation).items():
            scale, (usual, error) = annual[name].error, own[name]
            weather = np.maximum(error**2 - scale**2, 0)
            noise = np.sqrt(np.maximum(station_noise(stations) ** 2, weather)) / scale
            if (used := np.isfinite(values - usual)).any():
                parts = (lon, lat, values - usual, scale, noise)
                self._adopt(name, *(part[used] for part in parts), monitor=monitor)
            else:
                monitor.warn(f"{MAP_SYMBOLS[name]} is not corrected: no station has it.")

    def _is_near_any(self, lon: Floats, lat: Floats) -> bool:
        if (self.grid.cells(lon, lat) >= 0).any():
            return True
        return bool(contains(widen_extent(self.grid.extent, REACH_KM), lon, lat).any())

    def _adopt(
        self,
        name: str,
        lon: Floats,
        lat: Floats,
        residual: Floats,
        scale: Floats,
        noise: Floats,
        *,
        monitor: Monitor,
    ) -> None:
        """Correct a quantity. `scale` is the climatology's annual error, the unit of `noise`."""
        self.corrections[name] = Correction(
            unit_vectors(lon, lat), residual / scale, np.zeros(len(lon)), noise, monitor, PRIOR
        )
        monitor.info(
            f"{MAP_SYMBOLS[name]} is corrected by {len(residual)} stations. "
            f"Station minus climatology: mean {residual.mean():+.1f}."
        )
        residuals = Estimate(residual, scale * np.hypot(1, noise))
        self.station_caveats += residual_caveats(name, residuals, "the climatology", monitor)

    def layers(self, seasons: list[Season], monitor: Monitor) -> list[Bands]:
        """N0, ΔN, G, k and the extras, for each season."""
        names = [*CORE, *({"ns"} & self.extras)]
        maps = np.full((len(seasons), len(names), 2, self.grid.count), np.nan, dtype=np.float32)
        for cells, lon, lat, part in cell_centres(self.grid, monitor):
            ground, off_dem = self.terrain.heights(lon, lat, part)
            self.off_dem += int(off_dem.sum())
            changes = self._changes(lon, lat, ground, part)
            for number, season in enumerate(seasons):
                part.step(number / len(seasons))
                found = self._values(lon, lat, ground, season)
                for name, (shift, variance) in changes.items():
                    value, error = found[name]
                    found[name] = Normal(value + shift, np.sqrt(np.maximum(error**2 + variance, 0)))
                reduction = sea_level_refractivity(1, ground, self.derivation.scale_height)
                found["ns"] = Normal(found["n0"].value / reduction, found["n0"].error / reduction)
                maps[number][..., cells] = [found[name] for name in names]
        return [self._bands(dict(zip(names, map(tuple, each), strict=True))) for each in maps]

    def _values(
        self, lon: Floats, lat: Floats, ground: Floats, season: Season
    ) -> dict[str, Normal]:
        return seasonal_ground_values(lon, lat, ground, season, self.derivation)

    def _changes(
        self, lon: Floats, lat: Floats, ground: Floats, monitor: Monitor
    ) -> dict[str, tuple[Floats, Floats]]:
        """What the stations add to each quantity, and to its variance, in every season."""
        if not self.corrections:
            return {}
        annual, changes = self._values(lon, lat, ground, YEAR), {}
        for name, correction in self.corrections.items():
            shift, error = correction.at(lon, lat, np.zeros(len(lon)), monitor)
            scale = annual[name].error
            changes[name] = shift * scale, (error**2 - 1) * scale**2
        return changes

    def _bands(self, bands: Bands) -> Bands:
        bands["k"] = finite_k(bands["g"][0]), k_error(*bands["g"])
        if "class" in self.extras:
            bands["class"] = (class_band(bands["g"][0], self.derivation.scheme),)
        return bands
