"""Month balance, weighted means and weighted quantiles, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, GridOptions
from refract_plugin.weather.maps.estimate import weighted_points
from refract_plugin.weather.maps.seasons import remove_seasons
from refract_plugin.weather.maps.statistics import Groups

BOX = Extent(0, 40, 10, 50)
METHODS = ["kriging", "idw", "mean"]


def scattered(months, values, seed=0):
    lon, lat = np.random.default_rng(seed).uniform([0, 40], [10, 50], (len(months), 2)).T
    time = pd.to_datetime({"year": 2020, "month": months, "day": 1})
    return pd.DataFrame({"lon": lon, "lat": lat, "time": time, "n": values})


def one_group(weight, month=0):
    owner = np.zeros(len(weight), dtype=int)
    return Groups(1, owner, np.array(weight, dtype=float), owner + month)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_stray_points_in_other_months_change_neither_map_nor_error(method, statistic):
    strays = [2, 2, 2, 7, 11]
    values = np.r_[np.random.default_rng(1).normal(330, 15, 3000), np.full(5, 360)]
    table = scattered(np.r_[np.ones(3000, int), strays], values)
    options = GridOptions(5, method, statistic=statistic)
    clean, strayed = (grid_points(part, "n", BOX, options) for part in (table[:3000], table))
    assert np.abs(strayed.n - clean.n).max() < 0.6 * clean.n_se.mean()
    assert float(strayed.n_se.mean()) == approx(float(clean.n_se.mean()), rel=0.2)


def test_a_month_that_is_a_stray_in_one_cell_weighs_little_there():
    table = scattered([1] * 400 + [7] * 401, [300] * 400 + [340] * 401)
    table["lon"] = [1] * 401 + [9] * 400
    maps = grid_points(table.assign(lat=49), "n", BOX, GridOptions(5, "mean"))
    assert maps.n.values[0] == approx([300 + 40 / 201, 340])


@pytest.mark.parametrize(("july", "share"), [(1, 1 / 101), (5, 1 / 5), (10, 1 / 2), (90, 1 / 2)])
def test_a_month_gains_its_full_weight_as_it_is_sampled(july, share):
    values = np.r_[np.zeros(200), np.ones(july)]
    found = one_group(np.ones(len(values)), 6 * values.astype(int)).mean(values)
    error = values.std(ddof=1) * np.sqrt((1 - share) ** 2 / 200 + share**2 / july)
    assert [found.value[0], found.error[0]] == approx([share, error])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("statistic", ["mean", "median", "percentile"])
def test_inverse_distance_stays_within_its_data(seed, statistic):
    random = np.random.default_rng(seed)
    months = random.choice([1, 2, 7, 12], 60, p=[0.6, 0.05, 0.3, 0.05])
    table = scattered(months, random.integers(0, 2, 60), seed)
    maps = grid_points(table, "n", BOX, GridOptions(0.25, "idw", statistic=statistic))
    assert maps.n.min() >= 0 and maps.n.max() <= 1


def test_inverse_distance_weighs_within_each_month_and_then_the_months():
    table = scattered([1, 1, 7, 7], [0, 10, 100, 200]).assign(lon=0.5, lat=[1.5, 2.5, 1.5, 3.5])
    maps = grid_points(table, "n", Extent(0, 0, 1, 1), GridOptions(1, "idw"))
    weight = np.array([4 / 5, 1 / 5, 9 / 10, 1 / 10]) / 2
    assert maps.n.item() == approx(weight @ table.n)
    assert maps.n_se.item() == approx(table.n.std() * np.linalg.norm(weight))


@pytest.mark.parametrize(
    ("values", "weight"),
    [
        ([300, 340], [98, 2]),
        ([260, 300], [2, 98]),
        ([300, 340, 380], [98, 1, 1]),
        ([250, 300, 301], [1.5, 98, 0.5]),
        ([300, 300, 340], [49, 49, 2]),
    ],
)
def test_a_median_lies_where_nearly_all_the_weight_is(values, weight):
    found = one_group(weight).quantile(np.array(values, dtype=float), 0.5)
    assert found.value == approx([300])
    assert found.error > 5


@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
def test_a_weighted_quantile_is_that_of_the_values_repeated(share):
    random = np.random.default_rng(0)
    values, weight = random.normal(size=4000), random.integers(1, 30, 4000)
    weight[values > 0.3] *= 4
    found = one_group(weight).quantile(values, share).value
    assert found == approx([np.quantile(values.repeat(weight), share)], abs=0.005)


def test_a_quantiles_error_is_the_textbook_one():
    values = norm.ppf((np.arange(2000) + 0.5) / 2000)
    found = one_group(np.ones(2000)).quantile(values, 0.9)
    assert found.error == approx([np.sqrt(0.09 / 2000) / norm.pdf(norm.ppf(0.9))], rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_quantiles_weigh_months_equally(method):
    # Uniform on 300-320 in January and on 320-340 in July: with equal months, on 300-340.
    july = np.arange(4000) >= 800
    values = 300 + 20 * july + np.random.default_rng(1).uniform(0, 20, 4000)
    table = scattered(1 + 6 * july, values)
    fair, plain = (
        grid_points(
            table, "n", BOX, GridOptions(2.5, method, None, "EPSG:4326", "percentile", 25, on)
        )
        for on in (True, False)
    )
    assert float(fair.n.mean()) == approx(310, abs=2.5 if method == "idw" else 0.7)
    assert float(plain.n.mean()) > 317


def test_a_kriged_error_includes_that_of_a_thinly_sampled_month():
    july = np.arange(930) >= 900
    values = 300 + 40 * july + np.random.default_rng(1).normal(0, 15, 930)
    table = scattered(1 + 6 * july, values)
    both, january = (grid_points(part, "n", BOX, GridOptions(5)) for part in (table, table[~july]))
    assert float(both.n.mean()) == approx((values[july].mean() + values[~july].mean()) / 2, abs=0.3)
    of_two_means, of_january = 15**2 / 4 * (1 / 900 + 1 / 30), 15**2 / 900
    points = weighted_points(table.lon.values, table.lat.values, values, month=6 * july)
    assert remove_seasons(points, SILENT)[1] == approx(of_two_means - of_january, rel=0.1)
    added = float((both.n_se**2 - january.n_se**2).mean())
    assert added == approx(of_two_means - of_january, rel=0.6)


def test_a_stray_does_not_move_the_level_of_two_well_sampled_months():
    months = np.r_[np.full(150, 1), np.full(50, 7), 4]
    table = scattered(months, np.select([months == 1, months == 7], [300.0, 340.0], 420.0))
    points = weighted_points(table.lon.values, table.lat.values, table.n.values, month=months - 1)
    assert remove_seasons(points, SILENT)[0][:-1].mean() == approx(320, abs=0.6)
