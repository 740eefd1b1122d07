"""The maps that come from one table of profiles."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...climatology.seasons import YEAR, Season, day_of_year
from ...core.arrays import Floats
from ...core.fields import MAP_SYMBOLS
from ...geo.grid import Grid
from ...monitor import Monitor
from ...options import ALOFT_MAPS, Derivation, FilePath, GridOptions, RasterSource
from ...physics.classes import class_number
from ...physics.gradient import finite_k, k_error
from .background import MapValues, cells_on_grid, fit_departures, fit_values
from .correction import BiasPrior, Correction
from .dataset import SHARE_SUFFIX
from .departures import (
    QuantityMap,
    extension_bias,
    move_to_season,
    nearness,
    sampled_season,
    spot_variance,
)
from .estimate import Estimate, Points, weighted_points
from .ground_climate import GroundClimate
from .methods import cell_centres, count_points, fit_surface, sample_surface
from .station_months import has_values, in_months
from .stations import (
    fit_correction,
    has_other_months,
    period_caveats,
    residual_caveats,
    scale_height_caveats,
    station_values,
)

CORE = ("n0", "dn", "g")
# Of a month's or a season's bias about the year's, in N-units.
SEASONAL_PRIOR = BiasPrior(spread=2.5, mean_spread=1.0)

Bands = dict[str, tuple[Any, ...]]


@dataclass
class ProfileMapper:
    """Maps a table, or parts of it, onto one grid. `ground` is needed for maps on the terrain."""

    grid: Grid
    options: GridOptions
    derivation: Derivation
    extras: frozenset[str] = frozenset()
    ground: Floats | None = None
    height: float | None = None
    corrections: dict[str, Correction] = field(default_factory=dict)
    station_caveats: list[str] = field(default_factory=list)
    # How the climatology is used: see OccultationOptions and MapProducts.
    background: str = "none"
    dem: RasterSource | FilePath | None = None
    whole_year: bool = False
    fill: bool = False
    shares: bool = False  # whether each of CORE gets the share of it that comes from measurement
    stations: pd.DataFrame | None = None  # those that correct the maps
    of_other_months: bool = False  # whether all of those measured in other months than are mapped
    # What came of the first maps, those of the whole table.
    method: str = ""
    weights: dict[str, float] = field(default_factory=dict)  # of the climatology's detail
    filled: float = 0.0  # the share of the cells that hold the climatology alone

    @cached_property
    def usual(self) -> GroundClimate:
        """The climatology on the maps' terrain."""
        return GroundClimate(self.dem, self.derivation)

    @cached_property
    def usual_in_cells(self) -> GroundClimate:
        """The same as means over the cells."""
        return GroundClimate(self.dem, self.derivation, self.grid)

    def correct_by(self, stations: pd.DataFrame, table: pd.DataFrame, monitor: Monitor) -> None:
        """Find the bias of the table's mean maps. Every later map has it removed."""
        self.stations = stations
        season = sampled_season(table["time"], self.options.equal_months)
        if len(season.months) < 12 and not self.whole_year:
            own = in_months(stations, season.months)
            stations = pd.concat([own[has_values(own)], stations[~has_values(own)]])
        of_periods = period_caveats(stations, table["time"], monitor, self.whole_year)
        quiet = _quiet(monitor)
        means = replace(self._of_means(), corrections={})
        mapped = YEAR if self.whole_year else season
        shifts = self.usual.shifts_to_ground(stations, mapped)
        seasonal = self.usual.shifts_to_season(stations, mapped)
        for name, values in station_values(stations, self.derivation).items():
            plain = means.quantity(table, name, season, self.whole_year, quiet)
            surface = replace(plain, local_variance=0).surface
            on_ground = values + plain.gridded.weight * shifts[name]
            shift, doubt = seasonal[name]
            if found := fit_correction(stations, on_ground + shift, surface, quiet, doubt=doubt):
                self._adopt(name, *found, monitor)
            else:
                monitor.warn(f"{MAP_SYMBOLS[name]} is not corrected: no station on the map has it.")
        if self.corrections:
            self.station_caveats += of_periods
            self.station_caveats += scale_height_caveats(self.stations, self.derivation, monitor)
            self.of_other_months = bool(has_other_months(stations, mapped.months).all())

    def _of_means(self) -> "ProfileMapper":
        """The mapper whose maps can be compared with the stations' means."""
        return replace(self, options=replace(self.options, statistic="mean"), fill=False)

    def _correct_period(
        self,
        quantity: QuantityMap,
        table: pd.DataFrame,
        name: str,
        period: Season,
        monitor: Monitor,
    ) -> QuantityMap:
        """The map of a part of the table, corrected by what stations measured in its months."""
        quantity, quiet = replace(quantity, is_part=True), _quiet(monitor)
        if self.stations is None or len(period.months) == 12 or table.empty:
            return quantity
        stations = in_months(self.stations, period.months)
        if not has_values(stations).any():
            return quantity
        season, means = sampled_season(table["time"], self.options.equal_months), quantity
        if self.options.share is not None or self.fill:
            means = replace(
                self._of_means().quantity(table, name, season, False, quiet), is_part=True
            )
        values = station_values(stations, self.derivation)[name]
        values = values + means.gridded.weight * self.usual.shifts_to_ground(stations, season)[name]
        found = fit_correction(stations, values, means.surface, quiet, SEASONAL_PRIOR)
        if not found:
            return quantity
        self.station_caveats += residual_caveats(name, found[1], "a period's map", monitor)
        return replace(quantity, own_correction=found[0])

    def _adopt(
        self, name: str, correction: Correction, residuals: Estimate, monitor: Monitor
    ) -> None:
        self.corrections[name] = correction
        monitor.info(
            f"{MAP_SYMBOLS[name]} is corrected by {len(residuals.value)} stations. Station minus "
            f"map: mean {correction.mean_bias:+.1f}, local variation {correction.spread:.1f}."
        )
        self.station_caveats += residual_caveats(name, residuals, "the map", monitor)

    def layers(self, table: pd.DataFrame, monitor: Monitor, period: Season | None = None) -> Bands:
        """N0, ΔN, G, k, the count and the extras.

        `period` is given for a part of the table, which then stands for its own days and never
        for the year. It is the season that fills the map if that part is empty.
        """
        season = sampled_season(table["time"], self.options.equal_months) if len(table) else period
        whole_year = self.whole_year and period is None
        # G over the first kilometre is -ΔN, and so are its mean and its median.
        is_mirror = self.derivation.layer == "0-1000" and self.options.share in (None, 0.5)
        names = [*CORE[: 2 if is_mirror else 3], *sorted(self.extras & {*ALOFT_MAPS})]
        steps = np.linspace(0, 1, len(names) + 2)
        core: dict[str, MapValues] = {}
        found: Bands = {}
        for number, name in enumerate(names):
            part = _for_map(monitor.part(steps[number], steps[number + 1]), name, warns=not number)
            if name in CORE:
                quantity = self.quantity(table, name, season or YEAR, whole_year, part)
                if period is not None and name in self.corrections:
                    loud = replace(part, warn=monitor.warn)
                    quantity = self._correct_period(quantity, table, name, period, loud)
                in_cells = (self.usual_in_cells.background(name, s) for s in (season or YEAR, YEAR))
                core[name] = cells_on_grid(quantity.on_background(*in_cells).at, self.grid, part)
                self._record(name, quantity, core[name])
            else:
                points = self._points(table, name)
                surface = fit_surface(points, self.grid, self.options, part)[0]
                found[name] = sample_surface(surface, self.grid, part)
        if is_mirror:
            dn = core["dn"]
            core["g"] = dn._replace(value=-dn.value, background=-dn.background)
        points = self._points(table, "n0")
        count = count_points(points, self.grid, self.options, monitor.part(steps[-2], 1))
        found = {**self._core_bands(core), "count": (count,), **found}
        if "share" in self.extras or self.shares:
            near = self._nearness(points, monitor.part(1, 1))
            wanted = {name + SHARE_SUFFIX: name for name in CORE if self.shares}
            wanted.update({"share": "n0"} if "share" in self.extras else {})
            found.update({band: (core[name].share * near,) for band, name in wanted.items()})
        return {**found, **self._on_terrain(found)}

    def _points(self, table: pd.DataFrame, name: str) -> Points:
        values = table[name].to_numpy()
        if name == "ztd":  # mapped at sea level, so that the terrain between profiles counts
            values = values / self._thinning(table["ground_m"].to_numpy())
        month = table["time"].dt.month.to_numpy() - 1 if self.options.equal_months else None
        lon, lat, gap = (table[column].to_numpy() for column in ("lon", "lat", "gap_m"))
        return weighted_points(lon, lat, values, gap, month)

    def quantity(
        self, table: pd.DataFrame, name: str, season: Season, whole_year: bool, monitor: Monitor
    ) -> QuantityMap:
        """The map of one of CORE, which every row has, for the season that the table samples."""
        points, background = self._points(table, name), self.usual.background(name, season)
        settings = (background, self.grid, self.options, monitor, self.fill)
        if not self._is_anchored:
            gridded = fit_values(points, *settings)
        else:
            if self.options.share is None:  # a percentile includes the seasons' spread
                day = day_of_year(table["time"])
                points = move_to_season(points, day, name, season, self.usual)
            gridded = fit_departures(points, *settings)
        bias = extension_bias(table, name, self.derivation, self.background)
        # The extension's bias is itself the climatology's error at a spot, so they do not add up.
        local_variance = max(bias**2, spot_variance(gridded, points))
        year = self.usual.background(name, YEAR) if whole_year else None
        return QuantityMap(
            gridded, local_variance, year, self.corrections.get(name), self.of_other_months
        )

    def _record(self, name: str, quantity: QuantityMap, cells: MapValues) -> None:
        if not self.method:
            self.method = quantity.gridded.method
            self.filled = float(np.mean(np.isfinite(cells.value) & (cells.reached == 0)))
        self.weights.setdefault(name, quantity.gridded.weight)

    def _core_bands(self, core: dict[str, MapValues]) -> Bands:
        bands: Bands = {name: (cells.value, cells.error) for name, cells in core.items()}
        bands["k"] = finite_k(core["g"].value), k_error(core["g"].value, core["g"].error)
        for name, cells in core.items():
            if f"{name}_departure" in self.extras:
                bands[f"{name}_departure"] = cells.value - cells.background, cells.error
        return bands

    def _nearness(self, points: Points, monitor: Monitor) -> Floats:
        """How much the points can say of each cell itself. Without a background that is all."""
        near = np.ones(self.grid.count, dtype=np.float32)
        if self._is_anchored:
            for cells, lon, lat, _ in cell_centres(self.grid, monitor):
                near[cells] = nearness(points, lon, lat)
        return near

    @property
    def _is_anchored(self) -> bool:
        # A statistic of the points in each cell leaves nothing between them to be supplied.
        return self.background != "none" and self.options.reach is not None

    def _thinning(self, height: Floats) -> Floats:
        return np.exp(-height / (1000 * self.derivation.scale_height))

    def _on_terrain(self, found: Bands) -> Bands:
        derived: Bands = {}
        if "class" in self.extras:
            derived["class"] = (class_band(found["g"][0], self.derivation.scheme),)
        if self.ground is not None:
            above = np.where((self.height or 0) >= self.ground, 1, np.nan)
            thinning = self._thinning(self.ground)
            factors = {"ns": thinning, "ztd": thinning, "n_height": above, "g_height": above}
            for name in sorted(factors.keys() & self.extras):
                bands = found["n0" if name == "ns" else name]
                derived[name] = tuple(band * factors[name] for band in bands)
        return derived


def class_band(gradient: Floats, scheme: str) -> Floats:
    """The number of each gradient's refraction class, from 1; NaN where there is no gradient."""
    number = class_number(gradient, scheme)
    return np.where(number > 0, number, np.nan)


def _for_map(monitor: Monitor, name: str, warns: bool) -> Monitor:
    """A monitor that names the map. Only one map warns, since the others would repeat it."""
    warn = monitor.warn if warns else lambda _: None
    return replace(monitor, info=lambda text: monitor.info(f"{name}: {text}"), warn=warn)


def _quiet(monitor: Monitor) -> Monitor:
    """A monitor that only hears a cancel."""
    return replace(monitor, info=lambda _: None, warn=lambda _: None).part(0, 0)
