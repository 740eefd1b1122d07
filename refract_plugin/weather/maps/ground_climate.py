"""The climatology on the terrain, as maps need it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...climatology import Normal, monthly_ground_values
from ...climatology.ground import daily_ground_values, seasonal_ground_values
from ...climatology.seasons import YEAR, Season
from ...climatology.uncertainty import weather_variance
from ...core.arrays import Floats
from ...core.fields import TERRAIN_TAG
from ...geo.cell_ground import ROUGH_M, CellParts, split_cells
from ...geo.grid import Grid
from ...geo.terrain import open_terrain
from ...monitor import SILENT
from ...options import Derivation, FilePath, RasterSource
from ...physics.gradient import finite_k
from .background import Background
from .stations import has_other_months, station_grounds, station_seasons

REMEMBERED = 6  # answers: those at the profiles and at the cells, for a season and for the year
SAMPLED_ACROSS = 40  # cells along each side of a map, for its range of colours
COMPARED_ACROSS = 150  # the same, for comparing a DEM with the built-in ground
MOST_UNLIKE = 0.5  # the rms difference of those two, as a share of the rms height
COLOUR_STEPS = {"ns": 10, "n0": 10, "dn": 5, "g": 5}


def cell_normals(parts: CellParts, season: Season, derivation: Derivation) -> dict[str, Normal]:
    """The climatology of a season as means over cells, from their parts."""
    found = seasonal_ground_values(parts.lon, parts.lat, parts.ground, season, derivation)
    return {name: Normal(*map(parts.mean, normal)) for name, normal in found.items()}


@dataclass
class GroundClimate:
    """Ns, N0, ΔN and G of the climatology on a DEM, or else on the built-in ground.

    With a `grid`, positions are the centres of its cells, and values are means over those cells.
    All four are found at once and remembered, since each map asks for them at the same places.
    """

    dem: RasterSource | FilePath | None
    derivation: Derivation
    grid: Grid | None = None
    _answers: dict[int, dict[str, Normal]] = field(default_factory=dict)
    _parts: dict[int, CellParts] = field(default_factory=dict)

    def over(self, season: Season, lon: Floats, lat: Floats) -> dict[str, Normal]:
        """The means over a season."""
        key = hash((season.days.tobytes(), lon.tobytes(), lat.tobytes()))
        if key not in self._answers:
            if self.grid is None:
                ground = self._ground(lon, lat)
                found = seasonal_ground_values(lon, lat, ground, season, self.derivation)
            else:
                found = cell_normals(self.parts(self.grid, lon, lat), season, self.derivation)
            self._remember(key, found)
        return self._answers[key]

    def parts(self, grid: Grid, lon: Floats, lat: Floats) -> CellParts:
        """The parts of the cells with these centres. The last are kept for the next season."""
        key = hash((grid, lon.tobytes(), lat.tobytes()))
        if key not in self._parts:
            with open_terrain(self.dem) as terrain:
                self._parts = {key: split_cells(grid, lon, lat, terrain)}
        return self._parts[key]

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

    def shifts_to_season(self, stations: pd.DataFrame, season: Season) -> dict[str, Normal]:
        """What each quantity gains from a station's own months to a season, and the error of that.

        Both are 0 for a station that measured in about those months, or does not say when.
        """
        found = {name: Normal(*np.zeros((2, len(stations)))) for name in ("n0", "dn", "g")}
        others = np.flatnonzero(has_other_months(stations, season.months))
        for own, members in station_seasons(stations.iloc[others], season, SILENT):
            rows = others[members]
            lon, lat = (stations[name].to_numpy()[rows] for name in ("lon", "lat"))
            ground = self._ground(lon, lat)
            wanted, measured, year = (
                seasonal_ground_values(lon, lat, ground, each, self.derivation)
                for each in (season, own, YEAR)
            )
            for name, (shift, error) in found.items():
                shift[rows] = wanted[name].value - measured[name].value
                error[rows] = year[name].error * np.sqrt(weather_variance(own, season))
        return found

    def colour_ranges(self, grid: Grid) -> dict[str, tuple[float, float]]:
        """Round limits that hold nearly all of each quantity's values on a grid in any month."""
        lon, lat = _some_centres(grid)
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


def cell_settings(
    grid: Grid, dem: RasterSource | FilePath | None, weights: Mapping[str, float]
) -> dict[str, str]:
    """The attributes that say what a cell stands for, and let a link return to its own ground.

    `weights` are those with which each quantity follows the terrain. A link knows only the
    built-in ground, so they are left out for a DEM that is not like it, such as a level one.
    """
    about = {"cells": "means over their areas"}
    if dem is not None and not _is_like_built_in(grid, dem):
        return about
    weights = {"g": weights["dn"], **weights}
    return {**about, TERRAIN_TAG: ", ".join(f"{n} {weights[n]:.2f}" for n in ("n0", "dn", "g"))}


def _is_like_built_in(grid: Grid, dem: RasterSource | FilePath) -> bool:
    lon, lat = _some_centres(grid, COMPARED_ACROSS)
    with open_terrain(dem) as own, open_terrain() as built_in:
        a, b = (split_cells(grid, lon, lat, terrain) for terrain in (own, built_in))
    given, real = (parts.mean(parts.ground)[~a.off_dem] for parts in (a, b))
    # Also in proportion, or a level DEM would pass where the mountains are few.
    limit = min(ROUGH_M**2 * len(real), MOST_UNLIKE**2 * np.sum(real**2))
    return bool(np.sum((given - real) ** 2) <= limit)


def _some_centres(grid: Grid, across: int = SAMPLED_ACROSS) -> tuple[Floats, Floats]:
    """The centres of cells all over a grid that lie on the Earth."""
    rows, columns = (
        np.unique(np.linspace(0, size - 1, across).astype(np.int64))
        for size in (grid.rows, grid.columns)
    )
    lon, lat = grid.centres((rows[:, None] * grid.columns + columns).ravel())
    return lon[np.isfinite(lon)], lat[np.isfinite(lon)]
