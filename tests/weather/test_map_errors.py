"""Whether a kriged map's band 2 is as large as its real error."""

import fields
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.options import Extent, GridOptions

WORLD, BOX = Extent(-180, -90, 180, 90), Extent(0, 40, 10, 50)


def in_standard_errors(maps, truth):
    misses = ((maps.n - truth(*np.meshgrid(maps.lon, maps.lat))) / maps.n_se).values
    return np.abs(misses[np.isfinite(misses)])


def test_the_band_holds_patches_that_the_noise_hides(data):
    table, held = pd.read_csv(data / "occultation" / "spire_positions.csv"), []
    for seed in range(100, 106):
        noise = np.random.default_rng(seed).normal(0, 15, len(table))
        table["n"] = fields.patches(table.lon, table.lat) + noise
        maps = grid_points(table, "n", WORLD, GridOptions(6))
        held.append(np.mean(in_standard_errors(maps, fields.patches) < 1.96))
    assert 0.90 <= np.mean(held) <= 0.98


def test_fine_detail_that_dense_data_reveal_sets_the_error():
    def truth(lon, lat):  # the ripples have an rms of 6
        return 300 + 8 * lon + 12 * np.sin(17 * lon) * np.sin(23 * lat)

    random = np.random.default_rng(0)
    lon, lat = random.uniform([0, 40], [10, 50], (12_000, 2)).T
    table = pd.DataFrame(
        {"lon": lon, "lat": lat, "n": truth(lon, lat) + random.normal(0, 15, 12_000)}
    )
    maps = grid_points(table, "n", BOX, GridOptions(0.23))
    assert np.sqrt(np.mean(in_standard_errors(maps, truth) ** 2)) == approx(1, abs=0.3)


def test_pure_noise_is_not_taken_for_detail():
    random = np.random.default_rng(0)
    lon, lat = random.uniform([0, 40], [10, 50], (3000, 2)).T
    table = pd.DataFrame({"lon": lon, "lat": lat, "n": random.normal(330, 15, 3000)})
    assert 1 < grid_points(table, "n", BOX, GridOptions(2)).n_se.mean() / (15 / 3000**0.5) < 4


@pytest.mark.parametrize("is_site_layer", [True, False])
def test_the_scatter_of_long_term_means_is_detail_and_that_of_readings_is_noise(is_site_layer):
    random = np.random.default_rng(0)
    lon, lat = random.uniform([0, 40], [10, 50], (400, 2)).T
    table = pd.DataFrame({"lon": lon, "lat": lat, "n": 300 + lon + random.normal(0, 4, 400)})
    if is_site_layer:
        table = table.assign(count=700, first="2017-01-01", last="2017-12-31")
    error = float(grid_points(table, "n", BOX, GridOptions(2)).n_se.mean())
    assert error == approx(4.2, abs=0.5) if is_site_layer else error < 1.5


STEPS = np.arange(144)
PLACES = {
    "a line": (STEPS / 15, np.full(144, 45.0)),
    "a lattice": (STEPS % 12 * 0.8, 40.0 + STEPS // 12 * 0.8),
    "twenty places": (STEPS % 20 / 2, 40.0 + STEPS % 20 % 7),
    "two towns": (1 + 8 * (STEPS % 2) + STEPS % 11 * 1e-3, 45 + STEPS % 13 * 1e-3),
}


@pytest.mark.parametrize("layout", PLACES)
@pytest.mark.parametrize(("slope", "noise"), [(0, 0), (3, 0), (3, 5), (1e6, 1e6), (1e-9, 1e-9)])
def test_any_layout_and_scale_gives_a_finite_error(layout, slope, noise):
    lon, lat = PLACES[layout]
    values = slope * lon + noise * np.random.default_rng(0).normal(size=144)
    table = pd.DataFrame({"lon": lon, "lat": lat, "n": values})
    maps = grid_points(table, "n", BOX, GridOptions(5))
    assert (maps.n_se <= 10 * np.ptp(values) + 1e-6).all()
