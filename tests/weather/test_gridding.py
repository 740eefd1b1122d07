import made
import numpy as np
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.geo.extents import contains, widen_extent
from refract_plugin.geo.grid import grid_around, grid_over
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, GridOptions
from refract_plugin.weather.maps.estimate import weighted_points
from refract_plugin.weather.maps.methods import count_points, fit_surface, sample_surface

EXTENTS = {
    "ordinary": Extent(0, 40, 12, 50),
    "antimeridian": Extent(174, -6, -174, 6),
    "pole": Extent(-180, 84, 180, 90),
}


def gridded(points, grid, options):
    return sample_surface(fit_surface(points, grid, options, SILENT)[0], grid, SILENT)


def scattered(extent, count=60):
    random = np.random.default_rng(3)
    width = (extent.east - extent.west) % 360 or 360
    lon = (extent.west + random.uniform(0, width / 2, count) + width / 4 + 180) % 360 - 180
    lat = random.uniform(extent.south, extent.north, count)
    return weighted_points(lon, lat, random.normal(330, 15, count))


@pytest.mark.parametrize("place", EXTENTS)
@pytest.mark.parametrize(("method", "power"), [("mean", 0), ("idw", 2)])
def test_radius_methods_equal_a_brute_force_on_the_sphere(place, method, power):
    options = GridOptions(2, method, radius=200)
    grid, points = grid_over(EXTENTS[place], options), scattered(EXTENTS[place])
    result, used = gridded(points, grid, options), count_points(points, grid, options, SILENT)
    for cell, (lat, lon) in enumerate((y, x) for y in grid.y for x in grid.x):
        distance = made.haversine(lon, lat, points.lon, points.lat)
        values, weight = points.value[distance <= 200], distance[distance <= 200] ** -power
        mean = np.average(values, weights=weight) if len(values) else np.nan
        error = (
            values.std(ddof=1) * np.linalg.norm(weight) / weight.sum()
            if len(values) > 1
            else np.nan
        )
        assert used[cell] == len(values)
        assert [result.value[cell], result.error[cell]] == approx([mean, error], 1e-5, nan_ok=True)
    assert 0 < np.count_nonzero(used) < grid.count


def test_the_cell_mean_across_the_antimeridian():
    options = GridOptions(1, "mean")
    points = weighted_points(
        np.array([179.5, -179.9, -179.1, 10]), np.full(4, 0.5), np.array([1.0, 2, 4, 9])
    )
    grid = grid_over(Extent(179, 0, -178, 1), options)
    result = gridded(points, grid, options)
    assert result.value == approx([1, 3, np.nan], nan_ok=True)
    assert result.error == approx([np.nan, 1, np.nan], nan_ok=True)
    assert count_points(points, grid, options, SILENT).tolist() == [1, 2, 0]


def test_inverse_distance_is_exact_on_a_point():
    options = GridOptions(1, "idw")
    points = weighted_points(np.array([0.5, 1.5]), np.array([0.5, 0.5]), np.array([300.0, 400.0]))
    assert gridded(points, grid_over(Extent(0, 0, 2, 1), options), options).value == approx(
        [300, 400]
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_grid_around_points_holds_them_all(seed):
    random = np.random.default_rng(seed)
    lon = np.round((random.uniform(-180, 180) + random.uniform(0, 40, 5) + 180) % 360 - 180)
    lat = np.round(random.uniform(-100, 100, 5)).clip(-90, 90)
    grid = grid_around(lon, lat, GridOptions(random.choice([0.5, 1, 7])))
    assert (grid.cells(lon, lat) >= 0).all()
    assert grid.columns * grid.size <= 56


@pytest.mark.parametrize("seed", range(10))
def test_a_widened_extent_holds_everything_in_reach(seed):
    random = np.random.default_rng(seed)
    west, south = random.uniform([-180, -90], [180, 80])
    lon, lat = random.uniform([-180, -90], [180, 90], (50000, 2)).T
    near = made.haversine(west, south, lon, lat) <= 800
    assert contains(widen_extent(Extent(west, south, west + 10, south + 10), 800), lon, lat)[
        near
    ].all()


def test_projected_extents_keep_their_pole_and_antimeridian():
    polar = grid_over(Extent(-1e6, -1e6, 1e6, 1e6, "EPSG:3413"), GridOptions(1)).extent
    assert (polar.west, polar.east, polar.north) == (-180, 180, 90)
    pacific = grid_over(Extent(2226390, 0, 4452779, 1e6, "EPSG:3832"), GridOptions(1)).extent
    assert (pacific.west, pacific.east) == approx((170, 190), abs=1e-3)


def test_rounding_adds_no_column():
    grid = grid_over(Extent(0.1, 0.1, 0.4, 0.8), GridOptions(0.1))
    assert (grid.columns, grid.rows) == (3, 7)


def test_too_many_cells_are_refused_with_a_size_that_fits():
    world = Extent(-180, -90, 180, 90)
    with pytest.raises(RefractError, match=r"limit is 10,000,000.*0\.089"):
        grid_over(world, GridOptions(0.001))
    assert grid_over(world, GridOptions(0.089)).count < 10_000_000


def test_metres_are_not_taken_for_degrees():
    with pytest.raises(RefractError, match="not in degrees"):
        grid_over(Extent(4e5, 49e5, 6e5, 51e5), GridOptions())
