"""Real soundings, cut above the ground and extended again, against what they measured."""

import numpy as np
import pytest
from pytest import approx

from refract_plugin.monitor import SILENT
from refract_plugin.physics.atmosphere import extrapolated_refractivity
from refract_plugin.profiles.ascents import (
    measured_levels,
    refractivity_profiles,
    with_refractivity,
)
from refract_plugin.profiles.extension import extended
from refract_plugin.profiles.launch import launch
from refract_plugin.profiles.quantities import refractivity_at
from refract_plugin.profiles.ragged import profiles
from refract_plugin.readers.files.sources import read_all
from refract_plugin.readers.soundings import read_soundings
from refract_plugin.running.tally import Tally

CUTS = (500, 1000)


def errors(station):
    """For each cut, the error in Ns of each sounding."""
    found = {cut: [] for cut in CUTS}
    for reports in read_all(station, read_soundings, Tally(), SILENT):
        reports = with_refractivity(measured_levels(reports), "p453-14")
        ground = launch(reports).ground
        whole = refractivity_profiles(reports, ground)
        for cut in CUTS:
            height = ground[:, None] + cut + np.arange(0, 2001, 100)
            n = np.array([refractivity_at(whole, level) for level in height.T]).T
            above = profiles([21] * len(n), {"height": height.ravel(), "n": n.ravel()}, {})
            guess = refractivity_at(extended(above, ground, cut), ground)
            found[cut] += list(guess - refractivity_at(whole, ground))
    return found


def test_station_mean_ns_survives_a_cut(data):
    stations = [errors(path) for path in sorted((data / "radiosonde" / "wyoming_2017").iterdir())]
    rms = {}
    for cut in CUTS:
        bias = np.array([np.nanmean(station[cut]) for station in stations])
        single = np.sqrt(np.nanmean(np.concatenate([station[cut] for station in stations]) ** 2))
        rms[cut] = np.sqrt(np.mean(bias**2))
        print(f"cut {cut}: means {bias.round(1)}, rms {rms[cut]:.1f}, single {single:.1f}")
    assert len(stations) == 6
    assert rms[500] <= 4.5


@pytest.mark.parametrize("seed", range(5))
def test_extending_in_two_steps_equals_one(seed):
    n, middle = np.random.default_rng(seed).uniform([240, 0], [340, 1000])
    halfway = extrapolated_refractivity(n, 1000, middle)
    assert extrapolated_refractivity(halfway, middle, 0) == approx(
        extrapolated_refractivity(n, 1000, 0)
    )


def test_dry_standard_air_extends_to_the_standard_surface():
    assert extrapolated_refractivity(77.6 * 898.75 / 281.65, 1000, 0) == approx(272.87, abs=0.01)
