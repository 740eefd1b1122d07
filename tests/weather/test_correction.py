import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.geo.grid import grid_over
from refract_plugin.geo.sphere import unit_vectors
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.monitor import SILENT
from refract_plugin.options import Derivation, Extent, GridOptions, OccultationOptions
from refract_plugin.weather.maps.correction import Correction
from refract_plugin.weather.maps.profile_maps import ProfileMapper

YEAR = {"first": "2020-01-01", "last": "2020-12-31"}


def truth(lon, lat):
    return 330 + lon - 0.5 * lat


def bias(lon, lat):
    return -8 + 6 * np.sin(lon / 3) * np.cos(lat / 4)


def profiles(random, count=3000):
    lon, lat = random.uniform([0, 0], [60, 20], (count, 2)).T
    n0 = truth(lon, lat) + bias(lon, lat) + random.normal(0, 12, count)
    time = pd.Timestamp("2020") + pd.to_timedelta(random.uniform(0, 365, count), "D")
    return pd.DataFrame(
        {
            "lon": lon,
            "lat": lat,
            "time": time,
            "gap_m": 0.0,
            "n0": n0,
            "dn": n0 - 290,
            "g": 290 - n0,
        }
    )


def corrected(table, stations, monitor=SILENT):
    options = GridOptions(1)
    mapper = ProfileMapper(grid_over(Extent(0, 0, 60, 20), options), options, Derivation())
    if stations is not None:
        mapper.correct_by(stations, table, monitor)
    return mapper.layers(table, monitor), *mapper.grid.centres(np.arange(1200))


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_bias_is_removed_at_left_out_places(seed, log):
    random = np.random.default_rng(seed)
    table = profiles(random)
    lon, lat = random.uniform([0, 0], [20, 20], (40, 2)).T
    n0 = truth(lon, lat) + random.normal(0, 1, 40)
    stations = pd.DataFrame({"lon": lon, "lat": lat, "n0": n0, "dn": n0 - 290, **YEAR})
    before, lon, lat = corrected(table, None)
    after, *_ = corrected(table, stations, log.monitor)
    near, far = lon < 20, lon > 45
    old, new = before["n0"][0] - truth(lon, lat), after["n0"][0] - truth(lon, lat)
    print(f"rms {np.sqrt(np.mean(old[near] ** 2)):.1f} to {np.sqrt(np.mean(new[near] ** 2)):.1f}")
    assert np.sqrt(np.mean(new[near] ** 2)) < 0.25 * np.sqrt(np.mean(old[near] ** 2))
    assert (new - old)[far] == approx(8, abs=2) and np.ptp((new - old)[far]) < 0.3
    assert np.mean(np.abs(new) < 1.96 * after["n0"][1]) >= 0.88
    assert after["n0"][1][near].mean() < 0.7 * after["n0"][1][far].mean()
    assert after["g"][0] == approx(290 - after["n0"][0], abs=0.01)
    assert log.warnings == []


@pytest.fixture
def one(tmp_path):
    path, area = (
        made.occultation(tmp_path / "p"),
        OccultationOptions(extent=Extent(-151, -1, -149, 1), background="none"),
    )

    def run(monitor=SILENT, **station):
        stations = pd.DataFrame({"lon": -150.5, "lat": 0.5, **station}, index=[0])
        return grid_occultations(path, area, GridOptions(1), monitor, stations=stations)

    return run


def test_one_station_shifts_the_map_and_k_follows(one):
    maps = one(n0=325, g=-50)
    assert maps.n0.values == approx(325) and maps.dn.values == approx(50)
    assert maps.k.values == approx(157 / 107)


def test_a_gradient_over_another_layer_corrects_nothing(one, log):
    maps = one(log.monitor, n0=325, g=-90, layer_m="0-65")
    assert maps.corrected_by_stations == "n0" and "G is not corrected" in log.text


@pytest.mark.parametrize(
    ("period", "warned"),
    [
        ({"first": "2020-06-15", "last": "2020-06-15T23:00:00Z"}, False),
        ({"first": "2017-01-01", "last": "2017-12-31"}, True),
        ({"first": "2020-06-15", "last": "2020-06-15", "months": "1,6"}, True),
    ],
)
def test_other_periods_are_warned_of(one, log, period, warned):
    one(log.monitor, n0=325, **period)
    assert ("differs" in log.text) == warned


def test_a_layer_that_is_no_site_layer_is_refused(one):
    with pytest.raises(RefractError, match="n0, dn or g"):
        one(height=3)


def test_the_correction_and_its_error_against_ordinary_kriging():
    """The Lagrange system holds the variance of the mean bias, which far places feel most."""
    lon, lat = np.array([[0.0, 3, 5, 2, 60], [0.0, 1, -2, 0, 0]])
    residual, noise = np.array([4.0, 9, 5]), np.array([1.0, 2, 1.5])
    map_error = np.array([1.0, 2, 3, 1.5, 2.5])
    vectors = unit_vectors(lon, lat)
    correction = Correction(vectors[:3], residual, map_error[:3], noise, SILENT)
    chords = 6371 * np.linalg.norm(vectors[:, None] - vectors, axis=2)
    scaled = 3**0.5 * chords / correction.length
    field = (correction.spread**2 + np.outer(map_error, map_error)) * (1 + scaled) * np.exp(-scaled)
    system = np.block([[field[:3, :3] + np.diag(noise**2), np.ones((3, 1))], [np.ones(3), 0]])
    sides = np.vstack([field[:3, 3:], np.ones(2)])
    weights = np.linalg.solve(system, sides)
    shift, error = correction.at(lon[3:], lat[3:], map_error[3:], SILENT)
    assert shift == approx(residual @ weights[:3], 1e-4)
    assert error**2 == approx(np.diag(field)[3:] - (weights * sides).sum(axis=0), 1e-4)
