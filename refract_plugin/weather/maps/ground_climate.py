"""The climatology on the terrain, as maps need it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...climatology import Normal, monthly_ground_values
from ...climatology.ground import daily_ground_values, seasonal_ground_values
from ...climatology.seasons import Season
from ...core.arrays import Floats
from ...geo.grid import Grid
from ...geo.terrain import open_terrain
from ...options import Derivation, FilePath, RasterSource
from ...physics.gradient import finite_k
from .background import Background
from .stations import station_grounds

REMEMBERED = 6  # answers: those at the profiles and at the cells, for a season and for the year
SAMPLED_ACROSS = 40  # cells along each side of a map, for its range of colours
COLOUR_STEPS = {"ns": 10, "n0": 10, "dn": 5, "g": 5}


@dataclass
class GroundClimate:
    """Ns, N0, ΔN and G of the climatology on a DEM, or else on the built-in ground.

    All four are found at once and remembered, since each map asks for them at the same places.
    """

    dem: RasterSource | FilePath | None
    derivation: Derivation
    _answers: dict[int, dict[str, Normal]] = field(default_factory=dict)

    def over(self, season: Season, lon: Floats, lat: Floats) -> dict[str, Normal]:
        """The means over a season."""
        key = hash((season.days.tobytes(), lon.tobytes(), lat.tobytes()))
        if key not in self._answers:
            ground = self._ground(lon, lat)
            self._remember(key, seasonal_ground_values(lon, lat, ground, season, self.derivation))
        return self._answers[key]

    def on_days(self, day: Floats, lon: Floats, lat: Floats) -> dict[str, Normal]:
        """The values on a day of the year for each place."""
        key = hash((lon.tobytes(), lat.tobytes(), day.tobytes()))
        if key not in self._answers:
            ground = self._ground(lon, lat)
            self._remember(key, daily_ground_values(lon, lat, ground, day, self.derivation))
        return self._answers[key]

    def background(self, name: str, season: Season) -> Background:
        """One quantity's mean over a season, as the background of a map."""
        return Background(
            lambda lon, lat: self.over(season, lon, lat)[name].value,
            lambda lon, lat: self.over(season, lon, lat)[name].error,
        )

    def shifts_to_ground(self, stations: pd.DataFrame, season: Season) -> dict[str, Floats]:
        """What each quantity gains from a station's own elevation to the terrain at its place.

        A summit or a valley floor can lie a kilometre from the terrain's smoothed height.
        """
        lon, lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
        with open_terrain(self.dem) as terrain:
            elevation = station_grounds(stations, terrain)
        own = seasonal_ground_values(lon, lat, elevation, season, self.derivation)
        mapped = self.over(season, lon, lat)
        return {name: mapped[name].value - own[name].value for name in own}

    def colour_ranges(self, grid: Grid) -> dict[str, tuple[float, float]]:
        """Round limits that hold nearly all of each quantity's values on a grid in any month."""
        rows, columns = (
            np.linspace(0, size - 1, SAMPLED_ACROSS).astype(np.int64)
            for size in (grid.rows, grid.columns)
        )
        lon, lat = grid.centres((rows[:, None] * grid.columns + columns).ravel())
        lon, lat = lon[np.isfinite(lon)], lat[np.isfinite(lon)]
        if not len(lon):
            return {}
        monthly = monthly_ground_values(lon, lat, self._ground(lon, lat), self.derivation)
        ranges = {}
        for name, step in COLOUR_STEPS.items():
            low, high = np.percentile(monthly[name].value, [1, 99]) / step
            ranges[name] = step * float(np.floor(low)), step * float(np.ceil(high))
        steepest, gentlest = finite_k(ranges["g"]).tolist()
        return {**ranges, "k": (gentlest, steepest)}

    def _ground(self, lon: Floats, lat: Floats) -> Floats:
        with open_terrain(self.dem) as terrain:
            return terrain.heights(lon, lat)[0]

    def _remember(self, key: int, answer: dict[str, Normal]) -> None:
        if len(self._answers) >= REMEMBERED:
            del self._answers[next(iter(self._answers))]
        self._answers[key] = answer
