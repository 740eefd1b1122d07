"""ITU-R P.530-19 beside edition 17, and the limits within both."""

import math

import numpy as np
import pytest
from itu_made import install
from made import lines
from planning import RADIO, ground, hop
from pytest import approx

import refract_plugin as refract
from refract_plugin.physics import multipath, rain
from refract_plugin.physics.antennas import f699_gain
from refract_plugin.readers.itu.installed import itu_values

BY_19 = {"multipath_method": "p530-19", "logk": -5, "dn75": 40}


@pytest.fixture
def faded(log):
    def run(km, dem=None, **more):
        more = {**RADIO, **more}
        return refract.link_fading(lines(hop(km)), dem, monitor=log.monitor, **more).iloc[0]

    return run


@pytest.mark.parametrize(
    ("method", "km", "db"),
    [("p530-19", 40, 24.83), ("p530-19", 60, 37.24), (None, 40, 20.81), (None, 60, 21.74)],
)
def test_the_published_rain(faded, method, km, db):
    row = faded(km, frequency=11, polarisation="v", rain=42, rain_method=method)
    assert row.a001_db == approx(db, abs=0.01)


def test_edition_19_holds_light_rain_and_low_frequencies_inside_the_distance_factor_only():
    factor = 1 / (0.477 * 10**0.633 * 3**0.073 * 6**0.123 - 10.579 * (1 - math.exp(-0.24)))
    assert rain.p530_19_attenuation(10, 2, 1, 0.5, 1) == approx(0.5 * 10 * min(factor, 2.5))


@pytest.mark.parametrize("formula", [rain.p530_attenuation, rain.p530_19_attenuation])
def test_a_short_path_counts_at_most_two_and_a_half_times(formula):
    assert formula(0.1, 20, 30, 0.1, 1) == approx(0.1 * 30 * 0.1 * 2.5)


@pytest.mark.parametrize(("latitude", "sign"), [(40, 1), (44.9, 1), (50, -1), (-54, -1)])
def test_the_year_has_its_other_sign_beyond_45_degrees(latitude, sign):
    swing = abs(math.cos(math.radians(2 * latitude))) ** 0.7
    expected = 10.5 - 5.6 * math.log10(1.1 + sign * swing) - 2.7 * math.log10(50)
    assert multipath.year_conversion(50, 0, latitude) == approx(expected)


def test_the_published_multipath_and_its_year(faded, tmp_path):
    row = faded(40, ground(tmp_path, 50), frequency=8, height_a=70, height_b=110, **BY_19)
    assert [row.p0_pct, row.mp_wm_pct] == approx([25.4487, 25.4487 / 10**3.5], 1e-5)
    assert 2.85 * row.mp_pct**0.87 == approx(row.mp_wm_pct) and np.isnan(row.subr_pct)


def test_the_mean_ground_is_that_of_the_whole_path(faded, tmp_path):
    basin = ground(tmp_path, lambda x, y: np.where((x > 0.002) & (x < 0.357), 50.0, 90))
    row = faded(40, basin, frequency=8, height_a=30, height_b=70, **BY_19)
    assert row.p0_pct == approx(25.4487, 0.02)


def test_the_worst_month_has_at_most_twelve_times_the_years_share_and_no_less_than_2_47():
    found = multipath.year_of_worst_month([1.2e-6, 2.85 * 3**-0.13 * 10])
    assert found.tolist() == approx([1e-7, 10])


def test_log_k_and_dn75_come_from_installed_maps_or_are_named(plan, monkeypatch, tmp_path):
    row = plan(multipath_method="p530-19")
    assert row.verdict is None and "LOGK and DN75" in row.reason
    install(monkeypatch, tmp_path, logk=-5, dn75=40)
    assert plan(multipath_method="p530-19").mp_pct == approx(plan(**BY_19).mp_pct)


def test_the_maps_are_installed_from_itus_files(monkeypatch, tmp_path, log):
    install(monkeypatch, tmp_path)
    (tmp_path / "zip").mkdir()
    lon, lat = np.meshgrid(np.linspace(-180, 180, 1441), np.linspace(90, -90, 721))
    for name, values in (("LogK", -5 + lat / 100), ("dN75", 40 + np.sin(np.radians(lon)))):
        np.savetxt(tmp_path / "zip" / f"{name}.csv", values, "%.3f", ",")
    assert refract.install_itu_maps(tmp_path / "zip", monitor=log.monitor).installed == "logk, dn75"
    found = [itu_values(name, np.array([90.0]), np.array([50.0]))[0] for name in ("logk", "dn75")]
    assert found == approx([-4.5, 41], abs=1e-3)


def test_a_pass_that_the_edition_in_force_denies_says_so(plan, log):
    long = {"frequency": 11, "polarisation": "v", "height_a": 150, "height_b": 150, "dn1": -100}
    long["roughness"] = 500
    old, new = (plan(59, margin=33, rain_method=each, **long) for each in (None, "p530-19"))
    short = math.ceil(new.margin_db - 33)
    assert (old.verdict, new.verdict) == ("pass", "fail") and short >= 3
    assert f"P.530-19, the edition in force ({short} dB short)" in old.reason
    assert "P.530-19" in old.headline and "P.530-19" in log.text
    assert "P.530-19" not in plan(59, margin=48, **long).reason


def test_it_says_so_of_multipath_too_where_the_maps_are_known(plan):
    assert "P.530-19" not in plan(logk=-6, dn75=20).reason
    row = plan(logk=-2, dn75=20)
    assert row.verdict == "pass" and "P.530-19" in row.reason


def test_a_dish_has_its_main_lobe_its_first_lobe_and_its_far_lobes():
    size = 10 ** ((40 - 7.7) / 20)
    expected = [
        40 - 0.0025 * size**2,
        2 + 15 * math.log10(size),
        52 - 10 * math.log10(size) - 25 * math.log10(8),
        10 - 10 * math.log10(size),
    ]
    assert f699_gain(40, [1, 2.2, 8, 120]).tolist() == approx(expected)
