"""From points to a surface by the chosen method, and from a surface to a grid."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Integers, Mask
from ...errors import RefractError
from ...geo.grid import Grid
from ...geo.sphere import km_to_chord, unit_vectors
from ...monitor import Monitor
from ...options import GridOptions
from .estimate import Estimate, Points, Surface, no_estimate
from .kriging import FEWEST_PLACES, Kriging, fit_kriging
from .means import NEIGHBOURS, cell_surface, count_nearby, radius_surface
from .pooling import block_numbers, compact_blocks, merge_points, pool_points
from .seasons import remove_seasons
from .statistics import Groups, least_sample

CELLS_AT_ONCE = 300_000
MOST_QUANTILE_GROUPS = 4096
SEARCH_STEP = 8


def fit_surface(
    points: Points,
    grid: Grid,
    options: GridOptions,
    monitor: Monitor,
    beyond: float = 0,
    *,
    long_term: bool = False,
) -> tuple[Surface, str]:
    """The chosen statistic of the points as a surface, and the method that was really used.

    Kriging reaches `beyond` km past the search radius. If the values are `long_term` statistics
    of sites, their scatter is real local detail, not noise, and a kriged error includes it.
    """
    if not len(points.value):
        return lambda lon, lat, monitor: no_estimate(len(lon)), options.method
    if options.reach is None:
        return cell_surface(points, grid, options.share), options.method
    if options.method == "kriging":
        reach = options.reach + beyond
        if surface := _kriged_surface(points, grid, reach, options.share, long_term, monitor):
            return surface, options.method
        monitor.warn(
            f"Kriging needs data at {FEWEST_PLACES} places or more to fit a covariance. "
            "Inverse distance is used instead."
        )
    method = "mean" if options.method == "mean" else "idw"
    return radius_surface(points, options.reach, method == "idw", options.share), method


def sample_surface(surface: Surface, grid: Grid, monitor: Monitor) -> Estimate:
    """A surface at the centres of the cells, row by row."""
    value, error = np.full((2, grid.count), np.nan, dtype=np.float32)
    for cells, lon, lat, part in cell_centres(grid, monitor):
        value[cells], error[cells] = surface(lon, lat, part)
    return Estimate(value, error)


def require_data(value: Floats, grid: Grid, options: GridOptions, monitor: Monitor) -> None:
    """Log what a map covers, or refuse one without any data."""
    filled = np.count_nonzero(np.isfinite(value))
    if not filled:
        fewest = least_sample(options.share or 0.5)
        raise RefractError(
            f"No cell of the extent ({grid.extent}) has {fewest} or more points within reach. "
            "Widen the extent or the search radius."
        )
    monitor.info(
        f"The map has {grid.columns} by {grid.rows} cells of {grid.size:g} ({grid.extent}); "
        f"{filled} have data."
    )


def count_points(points: Points, grid: Grid, options: GridOptions, monitor: Monitor) -> Integers:
    """The number of points within reach of each cell."""
    if options.reach is None:
        cell = grid.cells(points.lon, points.lat)
        return np.bincount(cell[cell >= 0], minlength=grid.count).astype(np.int32)
    count = np.zeros(grid.count, dtype=np.int32)
    for cells, lon, lat, part in cell_centres(grid, monitor):
        count[cells] = count_nearby(points, unit_vectors(lon, lat), options.reach, part)
    return count


def cell_centres(
    grid: Grid, monitor: Monitor
) -> Iterator[tuple[Integers, Floats, Floats, Monitor]]:
    """The cells that lie on the Earth, in batches, with their positions and a monitor each."""
    for start in range(0, grid.count, CELLS_AT_ONCE):
        monitor.check()
        cells = np.arange(start, min(start + CELLS_AT_ONCE, grid.count))
        lon, lat = grid.centres(cells)
        real = np.isfinite(lon)
        part = monitor.part(start / grid.count, (start + len(cells)) / grid.count)
        yield cells[real], lon[real], lat[real], part


def _kriged_surface(
    points: Points,
    grid: Grid,
    radius: float,
    share: float | None,
    long_term: bool,
    monitor: Monitor,
) -> Surface | None:
    vectors, finest = points.vectors, grid.cell_km / 2
    values, seasonal_variance = remove_seasons(points, monitor)
    field = fit_kriging(vectors, values, points.weight, finest, monitor)
    if field is None:
        return None
    monitor.info(
        f"Kriging {len(values)} points in {len(field.pools.value)} pools: {field.covariance}, "
        f"hidden detail {field.detail**0.5:.2g}."
    )
    added_variance = seasonal_variance + (field.covariance.noise if long_term else 0)
    offset = None if share is None else _quantile_offset(points, field, share, finest, monitor)
    tree = cKDTree(vectors, balanced_tree=False)

    def surface(lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        targets, result = unit_vectors(lon, lat), no_estimate(len(lon))
        near = _within_reach(tree, targets, km_to_chord(radius))
        if near.any():
            value, error = field.at(targets[near], monitor)
            shift, doubt = offset(lon[near], lat[near], monitor.part(1, 1)) if offset else (0, 0)
            result.value[near] = value + shift
            result.error[near] = np.sqrt(error**2 + added_variance + doubt**2)
        return result

    return surface


def _within_reach(points: cKDTree, targets: Floats, reach: float) -> Mask:
    """Which targets have a point within a chord's length."""
    # Most are settled by a point near an earlier target: cells come in rows.
    nearest = points.query(targets[::SEARCH_STEP], distance_upper_bound=reach, workers=-1)[1]
    nearest = nearest.repeat(SEARCH_STEP)[: len(targets)]
    offset = targets - points.data.take(nearest, 0, mode="clip")
    near = np.einsum("ij,ij->i", offset, offset) < reach**2
    near[~near] = np.isfinite(
        points.query(targets[~near], distance_upper_bound=reach, workers=-1)[0]
    )
    return near


def _quantile_offset(
    points: Points, field: Kriging, share: float, finest: float, monitor: Monitor
) -> Surface:
    """How far the quantile lies from the mean: found in groups of neighbours, then kriged."""
    vectors, count = points.vectors, len(points.value)
    places = pool_points(vectors, points.value, points.weight, finest)
    residual = points.value - field.at(places.vectors, monitor.part(0, 0)).value[places.owner]
    size = max(NEIGHBOURS, 20 * least_sample(share), count // MOST_QUANTILE_GROUPS)
    owner = block_numbers(compact_blocks(vectors, 2 * size))
    groups = Groups(int(owner.max()) + 1, owner, points.weight, points.month)
    centres = merge_points(vectors, residual, points.weight, owner).vectors
    offsets = fit_kriging(
        centres, groups.quantile(residual, share).value, np.ones(groups.size), 0, monitor
    )
    if offsets:
        return lambda lon, lat, monitor: offsets.at(unit_vectors(lon, lat), monitor)
    overall = Groups(1, np.zeros_like(owner), points.weight, points.month).quantile(residual, share)
    return lambda lon, lat, monitor: Estimate._make(np.repeat(part, len(lon)) for part in overall)
