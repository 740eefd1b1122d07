import numpy as np
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.physics import atmosphere
from refract_plugin.physics.classes import refraction_class
from refract_plugin.physics.gradient import boithias_gradient, finite_k, k_error, k_factor
from refract_plugin.physics.refractivity import (
    modified_refractivity,
    reference_refractivity,
    refractivity,
    saturation_pressure,
    sea_level_refractivity,
    vapour_pressure,
)


def test_values_of_the_itur_package():
    assert saturation_pressure(20, 1013.25) == approx(23.481646, abs=1e-6)
    assert refractivity(1013, 25, 20) == approx(347.65025, abs=1e-5)


def test_the_older_formula():
    assert saturation_pressure(20, 1000, "p453-9") == approx(23.3728, abs=1e-4)
    assert refractivity(1000, 26.85, 30, "p453-9") == approx(77.6 / 300 * 1481)


@pytest.mark.parametrize(("celsius", "expected"), [(-50, 0.38), (40, 2.92)])
def test_sensitivity_to_instrument_errors(celsius, expected):
    def n(p=1013.0, t=celsius, rh=60.0):
        return refractivity(p, t, vapour_pressure(t, p, humidity=rh))

    changes = [n(p=1014), n(t=celsius + 0.1), n(rh=61)] - n()
    assert np.linalg.norm(changes) == approx(expected, abs=0.015)


def test_the_formulas_agree_in_real_air():
    random = np.random.default_rng(1)
    p, t, rh = random.uniform([500, -40, 0], [1050, 35, 100], (1000, 3)).T
    new, old = (
        refractivity(p, t, vapour_pressure(t, p, humidity=rh, formula=formula), formula)
        for formula in ("p453-14", "p453-9")
    )
    assert new == approx(old, rel=0.004)


def test_the_dew_point_comes_before_relative_humidity():
    e = vapour_pressure(30, 1013.25, dew_point=[20, np.nan, np.nan], humidity=[5, 0, np.nan])
    assert e == approx([23.481646, 0, np.nan], nan_ok=True)


def test_an_unknown_formula_is_refused():
    with pytest.raises(RefractError, match="p453-14"):
        refractivity(1000, 10, 5, "other")


def test_the_reference_profile_reduces_to_315():
    height = np.array([-400, 0, 1619, 5000])
    assert sea_level_refractivity(reference_refractivity(height), height) == approx(315)


def test_m_is_constant_at_the_ducting_gradient():
    assert modified_refractivity([350, 350 - 15.7], [0, 100]) == approx(350)


def test_k_at_the_textbook_gradients():
    k = k_factor([314, 157, 0, -39, -79, -157, -314])
    assert k == approx([1 / 3, 1 / 2, 1, 4 / 3, 2, np.inf, -1], rel=0.007)
    assert np.isnan(finite_k(-157))


def test_the_error_of_k_is_its_slope():
    assert k_error(-60, 0.01) == approx(157 / 96.995 - 157 / 97.005, rel=1e-5)


def test_boithias_at_the_published_lengths():
    assert k_factor(boithias_gradient([10, 20, 50])) == approx([0.382, 0.566, 0.795], abs=5e-4)


@pytest.mark.parametrize(
    ("scheme", "gradients", "names"),
    [
        (
            "radicella",
            [-31, -32, -50, -51, -157, -158],
            "sub-standard,standard,standard,super-standard,super-standard,ducting",
        ),
        (
            "pham",
            [100, -37, -39, -42, -157, -158],
            "sub-refraction,sub-refraction,standard,super-refraction,super-refraction,ducting",
        ),
        (
            "radar",
            [1, 0, -79, -80, -157, -158],
            "sub-refraction,normal,normal,super-refraction,super-refraction,trapping",
        ),
        (
            "guide",
            [-60, -39, -20, 40, 100, 200, 300],
            "beyond the guide,perfect,ideal,average,difficult,bad,beyond the guide",
        ),
    ],
)
def test_classes_on_each_side_of_their_limits(scheme, gradients, names):
    assert refraction_class([*gradients, np.nan], scheme).tolist() == [*names.split(","), None]


def test_the_standard_atmosphere_at_5_km():
    assert atmosphere.standard_dry_refractivity(5000) == approx(77.6 * 540.2 / 255.65, abs=0.02)


def test_the_delay_of_an_exponential_layer_is_exact():
    assert atmosphere.layer_delay(315, 315 / np.e, 7350) == approx(315e-6 * 7350 * (1 - 1 / np.e))
