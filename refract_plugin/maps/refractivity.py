"""The maps that come from one table of profiles."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..fields import MAP_SYMBOLS
from ..geo.grid import Grid
from ..monitor import Monitor
from ..options import Derivation, GridOptions
from ..physics.classes import class_number
from ..physics.gradient import finite_k, k_error
from .correction import Correction
from .estimate import Estimate, Points, Surface, points_from
from .methods import counted, fitted_surface, on_grid
from .stations import correction_by, station_values, warn_of_periods

CORE = ("n0", "dn", "g")


@dataclass
class Mapper:
    """Maps a table, or parts of it, onto one grid. `ground` is needed for the extras."""

    grid: Grid
    options: GridOptions
    derivation: Derivation
    extras: Iterable[str] = ()
    ground: Floats | None = None
    height: float | None = None
    corrections: dict[str, Correction] = field(default_factory=dict)
    method: str = ""  # as really used for the first map

    def correct_by(self, stations: pd.DataFrame, table: pd.DataFrame, monitor: Monitor) -> None:
        """Find the bias of the table's mean maps. Every later map has it removed."""
        warn_of_periods(stations, table["time"], monitor)
        quiet = _quiet(monitor).part(0, 0)
        for name, values in station_values(stations, self.derivation).items():
            means = replace(self.options, statistic="mean")
            surface = fitted_surface(self._points(table, name), self.grid, means, quiet)[0]
            if found := correction_by(stations, values, surface, quiet):
                self.corrections[name], count = found
                monitor.info(
                    f"{MAP_SYMBOLS[name]} is corrected by {count} stations. Station minus map: "
                    f"mean {found[0].mean_bias:+.1f}, local variation {found[0].spread:.1f}."
                )
            else:
                monitor.warn(f"{MAP_SYMBOLS[name]} is not corrected: no station on the map has it.")

    def layers(self, table: pd.DataFrame, monitor: Monitor) -> dict[str, tuple[Any, ...]]:
        """N0, ΔN, G, k, the count and the extras."""
        mirrored = self.derivation.layer == Derivation().layer and self.options.share in (None, 0.5)
        names = [
            *CORE[: 2 if mirrored else 3],
            *sorted({"ztd", "n_height", "g_height"} & {*self.extras}),
        ]
        steps = np.linspace(0, 1, len(names) + 2)
        found: dict[str, tuple[Any, ...]] = {}
        for number, name in enumerate(names):
            part = monitor.part(steps[number], steps[number + 1])
            found[name] = self._map(
                table, name, replace(part, warn=lambda _: None) if number else part
            )
        if mirrored:
            found["g"] = -found["dn"][0], found["dn"][1]
        found["k"] = finite_k(found["g"][0]), k_error(*found["g"])
        points = self._points(table, "n0")
        found["count"] = (counted(points, self.grid, self.options, monitor.part(steps[-2], 1)),)
        return {**found, **self._on_terrain(found)}

    def _points(self, table: pd.DataFrame, name: str) -> Points:
        values = table[name].to_numpy()
        if name == "ztd":  # mapped at sea level, so that the terrain between profiles counts
            values = values / self._thinning(table["ground_m"].to_numpy())
        month = table["time"].dt.month.to_numpy() - 1 if self.options.equal_months else None
        lon, lat, gap = (table[column].to_numpy() for column in ("lon", "lat", "gap_m"))
        return points_from(lon, lat, values, gap, month)

    def _map(self, table: pd.DataFrame, name: str, monitor: Monitor) -> Estimate:
        named = replace(monitor, info=lambda text: monitor.info(f"{name}: {text}"))
        surface, method = fitted_surface(self._points(table, name), self.grid, self.options, named)
        self.method = self.method or method
        if name in self.corrections:
            surface = _corrected(surface, self.corrections[name])
        return on_grid(surface, self.grid, monitor)

    def _thinning(self, height: Floats) -> Floats:
        return np.exp(-height / (1000 * self.derivation.scale_height))

    def _on_terrain(self, found: dict[str, tuple[Any, ...]]) -> dict[str, tuple[Any, ...]]:
        derived: dict[str, tuple[Any, ...]] = {}
        if "class" in self.extras:
            number = class_number(found["g"][0], self.derivation.scheme)
            derived["class"] = (np.where(number > 0, number, np.nan),)
        if self.ground is not None:
            above = np.where((self.height or 0) >= self.ground, 1, np.nan)
            thinning = self._thinning(self.ground)
            factors = {"ns": thinning, "ztd": thinning, "n_height": above, "g_height": above}
            for name in factors.keys() & {*self.extras}:
                derived[name] = tuple(
                    band * factors[name] for band in found[name.replace("ns", "n0")]
                )
        return derived


def _quiet(monitor: Monitor) -> Monitor:
    return replace(monitor, info=lambda _: None, warn=lambda _: None)


def _corrected(surface: Surface, correction: Correction) -> Surface:
    def corrected(lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        value, error = surface(lon, lat, monitor)
        mapped = np.isfinite(value)
        shift, error[mapped] = correction.at(lon[mapped], lat[mapped], error[mapped], monitor)
        value[mapped] += shift
        return Estimate(value, error)

    return corrected
