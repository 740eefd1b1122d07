import fields
import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

from refract_plugin.errors import RefractError
from refract_plugin.geo.sphere import unit_vectors
from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, GridOptions
from refract_plugin.weather.maps.covariance import Covariance
from refract_plugin.weather.maps.kriging import Kriging, fit_kriging
from refract_plugin.weather.maps.pooling import pool_points
from refract_plugin.weather.maps.statistics import Groups

WORLD, BOX = Extent(-180, -90, 180, 90), Extent(0, 40, 10, 50)


def in_box(count, seed=0):
    random = np.random.default_rng(seed)
    return random, pd.DataFrame(
        {"lon": random.uniform(0, 10, count), "lat": random.uniform(40, 50, count)}
    )


@pytest.mark.parametrize("field", [fields.bands, fields.waves])
def test_skill_at_real_positions(data, field):
    from pykrige.ok import OrdinaryKriging

    table = pd.read_csv(data / "occultation" / "spire_positions.csv")
    table["n"] = field(table.lon, table.lat) + np.random.default_rng(0).normal(0, 15, len(table))
    ours, idw = (
        grid_points(table, "n", WORLD, GridOptions(6, method)) for method in ("kriging", "idw")
    )
    lon, lat = np.meshgrid(ours.lon, ours.lat)
    mapped = np.isfinite(ours.n.values)
    truth = field(lon, lat)[mapped]
    peer = OrdinaryKriging(
        table.lon % 360, table.lat, table.n, "gaussian", coordinates_type="geographic"
    )
    theirs = peer.execute(
        "points", lon[mapped] % 360, lat[mapped], backend="loop", n_closest_points=64
    )[0]
    error = ours.n.values[mapped] - truth
    rms = [np.sqrt(np.mean(e**2)) for e in (error, idw.n.values[mapped] - truth, theirs - truth)]
    assert mapped.mean() > 0.95
    assert rms[0] <= min(0.7 * rms[1], rms[2])
    assert 0.90 <= np.mean(np.abs(error) <= 1.96 * ours.n_se.values[mapped]) <= 0.99


def test_one_patch_solves_the_textbook_system():
    random, table = in_box(40)
    lon, lat, value, weight = (
        table.lon.values,
        table.lat.values,
        random.normal(330, 9, 40),
        random.uniform(0.5, 1, 40),
    )
    pools = pool_points(unit_vectors(lon, lat), value, weight, 0)
    found = Kriging(pools, Covariance("exponential", 300, 50, 20)).at(
        unit_vectors(np.array([4.0]), np.array([44.0])), SILENT
    )

    def covariance(x, y):
        return 50 * np.exp(-2 * 6371 * np.sin(made.haversine(x, y, lon, lat) / (2 * 6371)) / 300)

    system = np.ones((41, 41))
    system[:40, :40], system[40, 40] = (
        covariance(lon[:, None], lat[:, None]) + np.diag(20 / weight),
        0,
    )
    wanted = np.append(covariance(4, 44), 1)
    solution = np.linalg.solve(system, wanted)
    assert [found.value[0], found.error[0] ** 2] == approx(
        [solution[:40] @ value, 50 - solution @ wanted], 1e-5
    )


@pytest.fixture(scope="module")
def world():
    random = np.random.default_rng(1)
    lon, lat = fields.anywhere(random, 60_000)
    value = fields.bands(lon, lat) + random.normal(0, 15, len(lon))
    return fit_kriging(unit_vectors(lon, lat), value, np.ones(len(lon)), 25, SILENT)


def test_the_noise_is_found_and_dense_data_are_pooled(world):
    assert world.covariance.noise**0.5 == approx(15, rel=0.07)
    assert len(world.pools.value) < 20_000


@pytest.mark.parametrize("tilt", [0.3, 90])
def test_no_seam_on_a_circle_round_the_globe(world, tilt):
    angle, lean = np.radians(np.arange(0, 360.01, 0.01)), np.radians(tilt)
    circle = np.column_stack(
        [np.cos(angle), np.sin(angle) * np.cos(lean), np.sin(angle) * np.sin(lean)]
    )
    for band in world.at(circle, SILENT):
        assert np.abs(np.diff(band, 2)).max() < 1e-3
        assert band[0] == approx(band[-1])


def test_a_value_does_not_depend_on_the_extent():
    random, table = in_box(1500)
    table["n"] = 5 * np.sin(table.lon) + random.normal(0, 2, 1500)
    whole, part = (
        grid_points(table, "n", extent, GridOptions(1)) for extent in (BOX, Extent(2, 42, 4, 44))
    )
    assert part.n.values == approx(whole.n.sel(lon=part.lon, lat=part.lat).values, abs=1e-4)


def test_profiles_far_from_the_ground_weigh_less():
    random, table = in_box(2000)
    table["gap_m"] = np.tile([0, 1000], 1000)
    table["n"] = 300 + 0.03 * table.gap_m + random.normal(0, 1, 2000)
    assert float(grid_points(table, "n", BOX, GridOptions(2)).n.mean()) == approx(310, abs=0.5)


def test_far_cells_are_masked_and_errors_grow_towards_them():
    random, table = in_box(300)
    table["n"] = 10 * np.sin(table.lon / 2) + random.normal(0, 2, 300)
    row = grid_points(table, "n", Extent(0, 44, 24, 46), GridOptions(2)).isel(lat=0)
    assert np.isfinite(row.n.values).tolist() == [True] * 8 + [False] * 4
    assert (np.diff(row.n_se[4:8]) > 0).all()


@pytest.mark.parametrize("repeats", [1, 50])
def test_too_few_places_fall_back_and_say_so(log, repeats):
    table = pd.concat([in_box(5)[1].assign(n=330.0)] * repeats)
    maps = grid_points(table, "n", BOX, GridOptions(2), log.monitor)
    assert maps.method == "idw" and "Inverse distance is used" in log.text
    assert float(maps.n.mean()) == approx(330)


def test_a_constant_stays_constant():
    maps = grid_points(in_box(200)[1].assign(n=330), "n", BOX, GridOptions(2))
    assert maps.n.values == approx(330) and maps.n_se.values == approx(0, abs=1e-3)


def test_k_is_gridded_as_its_gradient():
    table = pd.DataFrame({"lon": [0.4, 0.6], "lat": 0.5, "k": [157 / 7, -157 / 43]})
    maps = grid_points(table, "k", Extent(0, 0, 1, 1), GridOptions(1, "mean"))
    assert maps.k.item() == approx(157 / (157 - 175))


def test_a_field_without_numbers_is_an_error():
    with pytest.raises(RefractError, match="a number in name"):
        grid_points(in_box(5)[1].assign(name="x"), "name")


@pytest.mark.parametrize("method", ["kriging", "idw", "mean"])
def test_a_well_sampled_july_does_not_bias_the_year(method):
    random, table = in_box(4200)
    month = np.r_[np.repeat(np.arange(1, 13), 100), np.full(3000, 7)]
    table["time"] = pd.to_datetime({"year": 2020, "month": month, "day": 1})
    table["n"] = 330 - 25 * np.cos(2 * np.pi * (month - 1) / 12) + random.normal(0, 5, 4200)
    fair, plain = (
        grid_points(table, "n", BOX, GridOptions(5, method, equal_months=on))
        for on in (True, False)
    )
    # Inverse distance's 64 neighbours miss some of the rare months.
    assert float(fair.n.mean()) == approx(330, abs=4 if method == "idw" else 0.7)
    assert float(plain.n.mean()) > 340


def test_places_seen_in_different_months_keep_their_difference():
    random, table = in_box(1000)
    east = table.lon > 5
    table["lon"] += 40 * east
    table["time"] = pd.to_datetime({"year": 2020, "month": 1 + 6 * east, "day": 1})
    table["n"] = 310 + 50 * east + random.normal(0, 3, 1000)
    maps = grid_points(table, "n", Extent(0, 44, 50, 46), GridOptions(2))
    assert maps.n.values[0, [1, -2]] == approx([310, 360], abs=2)


@pytest.mark.parametrize("seed", range(10))
def test_equal_weights_give_numpys_quantiles(seed):
    random = np.random.default_rng(seed)
    owner, values, share = (
        random.integers(0, 3, 200),
        random.integers(0, 50, 200) * 1.0,
        random.uniform(0.1, 0.9),
    )
    found = Groups(4, owner, np.ones(200), np.zeros(200, int)).quantile(values, share).value
    assert found == approx(
        [*(np.quantile(values[owner == n], share) for n in range(3)), np.nan], nan_ok=True
    )


@pytest.mark.parametrize("method", ["kriging", "mean"])
@pytest.mark.parametrize(("statistic", "share"), [("median", 0.5), ("percentile", 0.9)])
def test_quantiles_of_a_skewed_scatter(method, statistic, share):
    random, table = in_box(20_000)
    table["n"] = 300 + 0.5 * table.lon + 10 * random.lognormal(0, 0.8, 20_000)
    maps = grid_points(table, "n", BOX, GridOptions(2, method, statistic=statistic))
    error = (maps.n - (300 + 0.5 * maps.lon + 10 * np.exp(0.8 * norm.ppf(share)))).values
    assert abs(error.mean()) < 0.5
    assert np.mean(np.abs(error) < 2 * maps.n_se.values) >= 0.8


@pytest.mark.parametrize("method", ["kriging", "idw", "mean"])
def test_a_percentile_that_the_sample_cannot_support_is_refused(method):
    random, table = in_box(50)
    options = GridOptions(10, method, statistic="percentile", percentile=99)
    with pytest.raises(RefractError, match="100 or more points"):
        grid_points(table.assign(n=random.normal(size=50)), "n", BOX, options)


def test_the_correlations_are_materns():
    from scipy.special import gamma, kv

    from refract_plugin.weather.maps.covariance import SHAPES, correlation

    distance = np.array([0.01, 0.5, 3])
    for shape, order in zip(SHAPES, (0.5, 1.5, 2.5), strict=True):
        x = np.sqrt(2 * order) * distance
        assert correlation(shape, distance) == approx(
            2 ** (1 - order) / gamma(order) * x**order * kv(order, x)
        )
