"""The built-in climatology."""

import math
import subprocess
import sys

import numpy as np
import pytest
from ground_truth import ascents
from pytest import approx

from refract_plugin import climatology
from refract_plugin.climatology.cells import GRID_FILE
from refract_plugin.climatology.seasons import season_of_days
from refract_plugin.climatology.uncertainty import weather_variance
from refract_plugin.errors import RefractError
from refract_plugin.options import Derivation

# The published cell at 6.5 N, 120.5 E, 0.8 m high: the mean, then cos w, sin w, cos 2w, sin 2w.
PASCALS = (100890, 17, 19, -9, 39)
KELVIN = (300.7, -0.4, -0.1, -0.1, -0.2)
HUMIDITY = (0.01762, -0.00007, 0.00001, -0.00001, -0.00034)
DECREASE = (2.3954, 0.0786, 0.154, -0.0826, 0.057)


def by_hand(height, day):
    w = 2 * math.pi * day / 365.25
    terms = (1, math.cos(w), math.sin(w), math.cos(2 * w), math.sin(2 * w))
    p, t, q, decrease = (np.dot(each, terms) for each in (PASCALS, KELVIN, HUMIDITY, DECREASE))
    rise = height - 0.8
    kelvin = t - 0.0065 * rise
    ratio = math.exp(-9.80665 * rise / (287.05 * (t + kelvin) / 2 * (1 + 0.6077 * q)))
    e = q * p / 100 / (0.622 + 0.378 * q) * ratio ** (decrease + 1)
    n = 77.6 * p / 100 * ratio / kelvin - 5.6 * e / kelvin + 3.75e5 * e / kelvin**2
    return p / 100 * ratio, kelvin - 273.15, e, n


@pytest.mark.parametrize(("height", "day"), [(0, 1), (750, 130.5), (3000, 300)])
def test_the_air_of_a_cell_by_hand(height, day):
    assert climatology.air(120.5, 6.5, height, day) == approx(by_hand(height, day), abs=0.03)


@pytest.mark.parametrize(("months", "days"), [((), range(1, 366)), ((12, 1), range(-30, 32))])
def test_ground_values_are_means_over_the_days(months, days):
    ns, n1000, n200, n700 = (
        np.mean([by_hand(300 + up, day + 0.5)[3] for day in days]) for up in (0, 1000, 200, 700)
    )
    found = climatology.ground_values(120.5, 6.5, 300, months, Derivation(200, 700, 8))
    expected = {"ns": ns, "n0": ns * math.exp(0.3 / 8), "dn": ns - n1000, "g": 2 * (n700 - n200)}
    assert {name: each.value for name, each in found.items()} == approx(expected, abs=0.03)


def test_it_is_bilinear_across_greenwich_and_periodic_in_longitude():
    west, east = climatology.refractivity([-0.5, 0.5], 5.5, 0, 40)
    between = climatology.refractivity([0.25, 360.25, -719.75], 5.5, 0, 40)
    assert between == approx(0.25 * west + 0.75 * east) and abs(west - east) > 0.1


def test_n_falls_with_height_anywhere_on_any_day():
    lon, lat, day = np.random.default_rng(0).uniform([-180, -90, 1], [180, 90, 367], (500, 3)).T
    lat[:2] = -90, 90
    heights = np.array([3000, 6000, 11000, 11001, 20000, 60000])
    n = climatology.refractivity(lon[:, None], lat[:, None], heights, day[:, None])
    assert (np.diff(n) < 0).all() and (n > 0).all()
    assert n[:, 2] == approx(n[:, 3], abs=0.05)
    assert climatology.usual_profiles(lon, lat, np.tile(heights, (500, 1)), day).n == approx(n)


def test_no_place_gives_no_value():
    lon, lat, ground = [np.nan, 0, 0, np.inf, 0], [0, 91, 0, 0, 0], [0, 0, np.nan, 0, 0]
    for value, error in climatology.ground_values(lon, lat, ground).values():
        assert np.isnan(value).tolist() == np.isnan(error).tolist() == [True] * 4 + [False]
    assert np.isnan(climatology.refractivity(0, 0, 0, np.nan))
    with pytest.raises(RefractError, match="1 to 12"):
        climatology.ground_values(0, 0, 0, [13])


def test_the_months_of_a_real_station_lie_in_the_band(data):
    table = ascents(data / "radiosonde" / "more" / "smolensk_26781.tar.gz")
    measured = table.groupby(table["time"].dt.month)[["n0", "dn"]].mean()
    usual = climatology.monthly_ground_values(32.06, 54.75, 239)
    for name in measured:
        assert (np.abs(usual[name].value - measured[name]) < 1.96 * usual[name].error).all()
        assert np.corrcoef(usual[name].value, measured[name])[0, 1] > 0.7


def test_errors_grow_with_short_periods_thin_layers_and_deep_cold():
    year, july = (climatology.ground_values(10, 45, 0, months) for months in ([], [7]))
    thin = climatology.ground_values(10, 45, 0, derivation=Derivation(0, 100))
    siberia = climatology.ground_values(130, 62, 100, [1])
    assert (year["n0"].error, year["dn"].error) == approx((5, 3.5))
    assert 6 < july["n0"].error < 7.5 and 20 < thin["g"].error < 28 and siberia["dn"].error > 15


def test_the_weather_variance_against_its_covariance_matrix():
    season = season_of_days(np.array([3.5, 4.5, 200.0, 364.0]))
    lag = np.abs(np.subtract.outer(np.arange(365), np.arange(365)))
    lag = np.minimum(lag, 365 - lag)
    covariance = 2.1**2 * (0.85 * np.exp(-lag / 1.6) + 0.15 * np.exp(-lag / 30))
    contrast = np.bincount([2, 3, 199, 363], minlength=365) / 4 - 1 / 365
    assert weather_variance(season) == approx(contrast @ covariance @ contrast, rel=0.01)


def test_it_is_small_and_needs_only_numpy(tmp_path):
    script = (
        "import sys; sys.modules.update(netCDF4=None, xarray=None, scipy=None, rasterio=None);"
        "from refract_plugin import climatology; print(climatology.refractivity(120.5, 6.5, 0, 1))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=True, cwd=tmp_path
    )
    assert float(done.stdout) == approx(by_hand(0, 1)[3], abs=0.03)
    assert GRID_FILE.stat().st_size < 4e6


def test_a_place_has_the_same_climate_alone_as_among_others():
    places = np.random.default_rng(0).uniform([-180, -80, 0], [180, 80, 900], (40, 3))
    together = climatology.ground_values(*places.T)["dn"].value
    alone = [float(climatology.ground_values(*place)["dn"].value) for place in places]
    assert alone == approx(together.tolist(), abs=1e-9)
