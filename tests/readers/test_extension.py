"""From an occultation's lowest level to the ground."""

from datetime import datetime

import made
import numpy as np
import pytest
from ground_truth import CUTS, ascents, extension_errors, rms
from pytest import approx

from refract_plugin import climatology
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.options import OccultationOptions
from refract_plugin.physics.atmosphere import extrapolated_refractivity

JULY, DAY = datetime(2020, 7, 14, 12), 196.5


def test_station_mean_ns_survives_a_cut(data):
    """The two warm coasts, where the standard atmosphere does worst, and a desert."""
    folder = data / "radiosonde" / "wyoming_2017"
    stations = [ascents(folder / number) for number in ("16320", "87576", "72365")]
    for cut in CUTS:
        new, old = (
            rms([extension_errors(table, cut, background).mean() for table in stations])
            for background in ("climatology", "none")
        )
        assert new <= 4.0 < 5.5 <= old


@pytest.mark.parametrize("place", [(-150, 0), (52, 26.5), (-30, 60)])
@pytest.mark.parametrize("excess", [0, -20])
def test_a_departure_at_the_lowest_level_fades_downward(tmp_path, place, excess):
    n = climatology.refractivity(*place, made.LEVELS, DAY) + excess * (made.LEVELS < 2000)
    path = made.occultation(tmp_path / "p", place=place, time=JULY, n=n, lowest=800)
    row = import_occultations(path).iloc[0]
    assert row.gap_m == approx(800)
    assert row.ns == approx(n[0] - excess + excess * np.exp(-800 / 2700), abs=0.01)


def test_no_background_gives_the_standard_atmosphere(tmp_path, log):
    path = made.occultation(tmp_path / "p", lowest=1000)
    row = import_occultations(path, OccultationOptions(background="none"), log.monitor).iloc[0]
    remainder = made.exponential(1000) - 77.6 * 898.75 / 281.65
    assert row.ns == approx(77.6 * 1013.25 / 288.15 + remainder * np.exp(1 / 2.7), abs=0.01)
    assert "GPT2w" not in log.text
    import_occultations(path, monitor=log.monitor)
    assert climatology.CREDIT in log.text


def test_every_number_of_an_imported_occultation(tmp_path):
    """N falls by 55 in the first km above ground at 400 m, and exponentially above."""
    height = np.arange(0, 40001, 100.0)
    n = np.where(height < 1400, 330 - 0.055 * (height - 400), 275 * np.exp((1400 - height) / 7000))
    path = made.occultation(tmp_path / "p", place=(20.25, -10.5), height=height, n=n, lowest=400)
    dem = made.raster(tmp_path / "d.tif", 400, (19, -12, 22, -9), 0.5)
    row = import_occultations(path, OccultationOptions(dem, height=2000)).iloc[0]
    at_2_km = 275 * np.exp(-600 / 7000)
    expected = {
        "lon": 20.25,
        "lat": -10.5,
        "ground_m": 400,
        "gap_m": 0,
        "ns": 330,
        "n0": 330 * np.exp(400 / 7350),
        "dn": 55,
        "g": -55,
        "k": 157 / 102,
        "ztd": 1e-6 * (302.5 * 1000 + 275 * 7000),
        "n_height": at_2_km,
        "g_height": -at_2_km / 7,
    }
    numbers = row[[isinstance(value, float) for value in row]]
    assert numbers.to_dict() == approx(expected, rel=5e-4, abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_extending_in_two_steps_equals_one(seed):
    n, middle = np.random.default_rng(seed).uniform([240, 0], [340, 1000])
    halfway = extrapolated_refractivity(n, 1000, middle)
    assert extrapolated_refractivity(halfway, middle, 0) == approx(
        extrapolated_refractivity(n, 1000, 0)
    )
