"""Maps of the departures from a background."""

import fields
import numpy as np
import pytest
from pytest import approx

from refract_plugin.geo.grid import grid_over
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, GridOptions
from refract_plugin.weather.maps.background import Background, fit_departures
from refract_plugin.weather.maps.estimate import weighted_points
from refract_plugin.weather.maps.methods import fit_surface, sample_surface

BOX = Extent(0, 30, 30, 60)


def coasts(lon, lat):
    return 9 * np.sign(np.sin(2.1 * lon) * np.sin(1.7 * lat))


def detailed(lon, lat):
    return fields.waves(lon, lat) + coasts(lon, lat)


CLIMATE = Background(detailed, 5.0)


def measured(truth, count=600, noise=8):
    random = np.random.default_rng(0)
    lon, lat = random.uniform([0, 30], [30, 60], (count, 2)).T
    return weighted_points(lon, lat, truth(lon, lat) + random.normal(0, noise, count))


def centres(grid):
    return grid.centres(np.arange(grid.count))


@pytest.mark.parametrize("method", ["kriging", "idw", "mean"])
@pytest.mark.parametrize(("real", "worst_ratio"), [(1, 0.6), (0.5, 0.9), (0, 1.1)])
def test_the_data_decide_how_much_detail_is_taken(method, real, worst_ratio):
    def truth(lon, lat):
        return fields.waves(lon, lat) + real * coasts(lon, lat) + 6

    options = GridOptions(1, method, 500)
    grid, points = grid_over(BOX, options), measured(truth)
    found = fit_departures(points, CLIMATE, grid, options, SILENT)
    plain = sample_surface(fit_surface(points, grid, options, SILENT)[0], grid, SILENT)
    helped, alone = (
        np.sqrt(np.mean((cells.value - truth(*centres(grid))) ** 2))
        for cells in (found.on_grid(grid, SILENT), plain)
    )
    assert found.weight == approx(real, abs=0.1)
    assert helped < worst_ratio * alone


def test_one_point_shifts_the_whole_background():
    options = GridOptions(1, "idw", 5000)
    grid, points = grid_over(BOX, options), measured(lambda x, y: detailed(x, y) + 7, 1, 0)
    cells = fit_departures(points, CLIMATE, grid, options, SILENT).on_grid(grid, SILENT)
    assert cells.background == approx(detailed(*centres(grid)))
    assert cells.value == approx(cells.background + 7)
    assert cells.share == approx(1)


def test_far_cells_are_empty_or_fade_into_the_background():
    options = GridOptions(0.25)
    grid = grid_over(Extent(10, 45, 60, 45.25), options)
    points = measured(lambda x, y: detailed(x, y) + 4)
    empty, filled = (
        fit_departures(points, CLIMATE, grid, options, SILENT, fill).on_grid(grid, SILENT)
        for fill in (False, True)
    )
    near, far = np.isfinite(empty.value), grid.x > 44
    assert near[grid.x < 35].all() and not near[grid.x > 37].any()
    assert np.isnan(empty.share[~near]).all()
    assert np.array(filled)[:, near] == approx(np.array(empty)[:, near])
    assert empty.share[near] == approx(1 - (empty.error[near] / 5) ** 2, abs=1e-5)
    assert filled.value[far] == approx(detailed(grid.x[far], grid.y))
    assert filled.error[far] == approx(5) and filled.share[far] == approx(0)
    assert np.abs(np.diff(filled.value - filled.background)[grid.x[1:] > 36]).max() < 0.6


def test_filled_cells_are_as_doubtful_as_the_background_proved_to_be():
    options = GridOptions(5)
    grid, points = grid_over(BOX, options), measured(lambda x, y: detailed(x, y) + 20)
    found = fit_departures(points, CLIMATE, grid, options, SILENT, fill=True)
    assert found.surface(np.array([120.0]), np.array([0.0]), SILENT).error == approx(20, abs=1)


@pytest.mark.parametrize("method", ["kriging", "idw", "mean"])
def test_without_points_a_filled_map_is_the_background(method):
    options = GridOptions(5, method)
    grid = grid_over(BOX, options)
    found = fit_departures(measured(detailed, 0), CLIMATE, grid, options, SILENT, fill=True)
    cells = found.on_grid(grid, SILENT)
    assert cells.value == approx(detailed(*centres(grid)))
    assert cells.error == approx(5) and cells.share == approx(0)


def test_a_percentile_is_not_filled_with_a_mean(log):
    options = GridOptions(5, statistic="percentile")
    found = fit_departures(
        measured(detailed), CLIMATE, grid_over(BOX, options), options, log.monitor, True
    )
    assert np.isnan(found.surface(np.array([120.0]), np.array([0.0]), SILENT).value)
    assert "no percentiles" in log.text
