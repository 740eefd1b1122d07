"""Cell means, radius means and inverse-distance weighting."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Integers, batches, floats, ratio
from ..geo.grid import Grid
from ..geo.sphere import arc, chord, unit_vectors
from ..monitor import Monitor
from .estimate import Estimate, Points, empty_estimate

NEIGHBOURS = 64  # the most points that inverse distance weighs for one cell
NEAREST_KM = 1e-3  # a point nearer than this weighs as if it were this far
CELLS_AT_ONCE = 4096
PAIRS_AT_ONCE = 500_000


def cell_mean(points: Points, grid: Grid) -> Estimate:
    """The mean of the points inside each cell."""
    result = empty_estimate(len(points.values), grid.count)
    cell = grid.cells(points.lon, points.lat)
    cells, owner = np.unique(cell[cell >= 0], return_inverse=True)
    _average(result, cells, owner, points.values[:, cell >= 0], np.ones(len(owner)))
    return result


def radius_mean(points: Points, grid: Grid, radius: float, monitor: Monitor) -> Estimate:
    """The mean of the points within `radius` km of each cell's centre."""
    result = empty_estimate(len(points.values), grid.count)
    tree = cKDTree(unit_vectors(points.lon, points.lat))
    for cells, centres in cell_vectors(grid, monitor):
        # Counting is itself slow where points are dense, so a thinned set sizes the batches.
        cost = tree.query_ball_point(centres[::16], chord(radius), return_length=True).repeat(16)
        for run in batches(cost[: len(cells)] + 1, PAIRS_AT_ONCE):
            monitor.check()
            pairs = cKDTree(centres[run]).sparse_distance_matrix(
                tree, chord(radius), output_type="ndarray"
            )
            _average(
                result, cells[run], pairs["i"], points.values[:, pairs["j"]], np.ones(len(pairs))
            )
    return result


def inverse_distance(points: Points, grid: Grid, radius: float, monitor: Monitor) -> Estimate:
    """The nearest points within `radius` km, weighted by the inverse square of the distance."""
    result = empty_estimate(len(points.values), grid.count)
    tree = cKDTree(unit_vectors(points.lon, points.lat))
    for cells, centres in cell_vectors(grid, monitor):
        chords, which = tree.query(centres, NEIGHBOURS, distance_upper_bound=chord(radius))
        found = np.isfinite(chords)
        weight = np.maximum(arc(chords[found]), NEAREST_KM) ** -2
        _average(result, cells, np.nonzero(found)[0], points.values[:, which[found]], weight)
    return result


def cell_vectors(grid: Grid, monitor: Monitor) -> Iterator[tuple[Integers, Floats]]:
    """The cells that lie on the Earth and their centres' unit vectors, in batches."""
    for start in range(0, grid.count, CELLS_AT_ONCE):
        monitor.step(start / grid.count)
        cells = np.arange(start, min(start + CELLS_AT_ONCE, grid.count))
        lon, lat = grid.centres(cells)
        if (real := np.isfinite(lon)).any():
            yield cells[real], unit_vectors(lon[real], lat[real])


def _average(
    result: Estimate, cells: Integers, owner: Integers, values: Floats, weight: Floats
) -> None:
    """Store weighted means. Their errors take the points as independent, with one variance."""

    def total(terms: Floats) -> Floats:
        return floats(np.bincount(owner, terms, len(cells)))

    count, weights = np.bincount(owner, minlength=len(cells)), total(weight)
    inflation = ratio(total(weight**2), weights**2)
    result.used[cells] = count
    for quantity, sample in enumerate(values):
        deviation = sample - ratio(total(sample), count)[owner]
        variance = ratio(total(deviation**2), np.maximum(count - 1, 0))
        result.value[quantity, cells] = ratio(total(weight * sample), weights)
        result.error[quantity, cells] = np.sqrt(variance * inflation)
