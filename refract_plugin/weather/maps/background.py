"""Mapping the departures from a background, such as a climatology, as far as the data trust it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Floats
from ...geo.grid import Grid
from ...geo.sphere import chord_to_km, km_to_chord, unit_vectors
from ...monitor import Monitor
from ...options import GridOptions
from .estimate import Estimate, Points, Surface
from .kriging import FEWEST_PLACES
from .methods import cell_centres, fit_surface
from .trust import Trust, fit_trust

MOST_PAIRS = 20_000


class Background(NamedTuple):
    """A field that is known everywhere, and its rms error, by longitude and latitude."""

    at: Callable[[Floats, Floats], Floats]
    error: float | Callable[[Floats, Floats], Floats]

    def error_at(self, lon: Floats, lat: Floats) -> Floats:
        """The rms error at each position."""
        return self.error(lon, lat) if callable(self.error) else np.full(len(lon), self.error)


class MapValues(NamedTuple):
    """A map, its standard error, the background, and the share that comes from measurement.

    `reached` is 1 where the data reach, and falls to 0 where a cell is empty or filled.
    """

    value: Floats
    error: Floats
    background: Floats
    share: Floats
    reached: Floats


@dataclass(frozen=True)
class FittedField:
    """A background at the weight that the data give it, plus the gridded remainder."""

    background: Background
    trust: Trust
    remainder: Surface
    method: str
    departure_variance: float  # of the true field about the background, where there are data
    scatter_variance: float  # of the points about their neighbours: noise and the finest detail
    fading: Callable[[Floats, Floats], Floats] | None  # from 1 near the data to 0; None: no filling
    in_use: bool = True  # False if the background only fills, and is compared with

    @property
    def weight(self) -> float:
        """How much of the background's local detail the map takes, from 0 to 1."""
        return self.trust.weight

    def at(self, lon: Floats, lat: Floats, monitor: Monitor) -> MapValues:
        """The map at positions in degrees."""
        background = self.background.at(lon, lat)
        remainder, error = self.remainder(lon, lat, monitor)
        departure = remainder - (1 - self.weight) * background
        variance = error**2 + self.trust.variance
        unaided = np.maximum(self.background.error_at(lon, lat) ** 2, self.departure_variance)
        if self.in_use and self.method == "kriging":
            share = 1 - variance / np.maximum(unaided, np.maximum(variance, 1e-30))
        else:
            share = np.where(np.isnan(departure), np.nan, 1.0)
        reached = np.where(np.isnan(departure), 0, self.fading(lon, lat) if self.fading else 1.0)
        if self.fading:
            departure, variance, share = (
                np.where(reached > 0, reached * band, 0) for band in (departure, variance, share)
            )
            variance += (1 - reached) * unaided
        return MapValues(background + departure, np.sqrt(variance), background, share, reached)

    def surface(self, lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        """The map and its error alone."""
        cells = self.at(lon, lat, monitor)
        return Estimate(cells.value, cells.error)

    def on_grid(self, grid: Grid, monitor: Monitor) -> MapValues:
        """The map at the centres of the cells, row by row."""
        return cells_on_grid(self.at, grid, monitor)


def cells_on_grid(
    at: Callable[[Floats, Floats, Monitor], MapValues], grid: Grid, monitor: Monitor
) -> MapValues:
    """What `at` gives at the centres of the cells, row by row."""
    bands = np.full((len(MapValues._fields), grid.count), np.nan, dtype=np.float32)
    for cells, lon, lat, part in cell_centres(grid, monitor):
        bands[:, cells] = at(lon, lat, part)
    return MapValues._make(bands)


def fit_departures(
    points: Points,
    background: Background,
    grid: Grid,
    options: GridOptions,
    monitor: Monitor,
    fill: bool = False,
) -> FittedField:
    """The chosen statistic of the points, mapped with the help of a background.

    With `fill`, places beyond the search radius get the background. Kriged departures fade
    into it over one more radius.
    """
    fill = fill and _can_fill(options, monitor)
    expected = background.at(points.lon, points.lat)
    trust = fit_trust(expected, points)
    if len(expected):
        monitor.info(f"The data give the climatology's detail a weight of {trust.weight:.2f}.")
    remainders = points._replace(value=points.value - trust.weight * expected)
    fade = (options.reach or 0) if fill else 0
    remainder, method = fit_surface(remainders, grid, options, monitor, beyond=fade)
    variances = _neighbour_variances(points._replace(value=points.value - expected))
    fading = _fading(points, fade if method == "kriging" else 0) if fill else None
    return FittedField(background, trust, remainder, method, *variances, fading)


def fit_values(
    points: Points,
    background: Background,
    grid: Grid,
    options: GridOptions,
    monitor: Monitor,
    fill: bool = False,
) -> FittedField:
    """The chosen statistic of the points alone. With `fill`, empty cells get the background."""
    surface, method = fit_surface(points, grid, options, monitor)
    fading = _fading(points, 0) if fill and _can_fill(options, monitor) else None
    return FittedField(background, Trust(0.0, 0.0), surface, method, 0.0, 0.0, fading, in_use=False)


def _can_fill(options: GridOptions, monitor: Monitor) -> bool:
    is_central = options.share in (None, 0.5)
    if not is_central:
        monitor.warn("Cells far from data stay empty: the climatology has no percentiles.")
    return is_central


def _neighbour_variances(departures: Points) -> tuple[float, float]:
    """The mean square of what neighbours' departures have in common, and of the rest."""
    if len(departures.value) < FEWEST_PLACES:
        return 0.0, np.inf
    some = departures.only(slice(None, None, len(departures.value) // MOST_PAIRS + 1))
    first, second = some.value[cKDTree(some.vectors).query(some.vectors, 2, workers=-1)[1]].T
    return max(float(np.mean(first * second)), 0.0), float(np.mean((first - second) ** 2) / 2)


def _fading(points: Points, radius: float) -> Callable[[Floats, Floats], Floats]:
    """1 up to `radius` km from the points, falling smoothly to 0 at twice that; or 1 throughout."""
    if not radius or not len(points.value):
        return lambda lon, lat: np.ones(len(lon))
    tree = cKDTree(points.vectors, balanced_tree=False)

    def fading(lon: Floats, lat: Floats) -> Floats:
        chords = tree.query(unit_vectors(lon, lat), distance_upper_bound=km_to_chord(2 * radius))[0]
        ramp = np.where(np.isinf(chords), 0, (2 - chord_to_km(chords) / radius).clip(0, 1))
        return ramp * ramp * (3 - 2 * ramp)

    return fading
