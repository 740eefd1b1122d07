"""The parabolic equation against closed forms, another method, a peer's values, and itself."""

import numpy as np
import pytest
import waves
from scipy.ndimage import map_coordinates
from waves import evaporation, even, free_space, layers, link, turned_round

from refract_plugin.errors import Cancelled
from refract_plugin.monitor import SILENT, Monitor
from refract_plugin.options import Extent
from refract_plugin.options.propagation import ProfileOptions
from refract_plugin.physics.parabolic import (
    CONDUCTOR,
    Air,
    Beam,
    TooLarge,
    TooSteep,
    solve_field,
    solve_losses,
)
from refract_plugin.weather.air_profiles import read_air_profiles

SEA, DUCT = 70 + 17.98j * 5 / 3, layers((0, 350), (100, 330))
HILL_KM = np.arange(0, 20.01, 0.025)
HILL = HILL_KM, np.where(abs(HILL_KM - 10) < 4, 50 * np.cos(np.pi * (HILL_KM - 10) / 8) ** 2, 0)
EDGE = [0, 5, 5, 5, 10], [0, 0, 100, 0, 0]


def loss(path, air, fineness=None):
    return solve_losses(path, [air], fineness=fineness).loss[0]


@pytest.mark.parametrize(
    ("path", "air", "expected"),
    [
        (link(3, 10, 30, 25), even(0), 116.119),  # two rays
        (link(3, 5, 30, 20, 2, True, SEA), even(0), 111.588),
        (link(3, 10, 30, 25, 2, True, SEA), even(0), 116.5),
        (link(3, 10, 30, 25, 2, True), even(0), 151.3),
        (link(3, 60, 30, 30), even(0.118), 170.88 + 0.05),  # Airy's modes, and the beam
        (link(3, 100, 30, 30), even(0.118), 226.56 + 0.05),
        (link(3, 10, 80, 80, 20, ground=EDGE), even(0), 143.15),  # four rays
        (link(3, 50, 30, 30), DUCT, 124.85),  # from here on, pywaveprop 1.0.0
        (link(3, 100, 30, 30), DUCT, 131.49),
        (link(3, 100, 30, 200), DUCT, 160.10),
        (link(10, 50, 10, 5), evaporation(15), 137.00),
        (link(10, 100, 10, 10), evaporation(15), 144.05),
        (link(3, 20, 30, 30, ground=HILL), even(0.118), 156.28),
    ],
)
def test_the_reference_values_hold_on_the_automatic_grid(path, air, expected):
    assert loss(path, air) == pytest.approx(expected, abs=0.05)


def test_two_rays_hold_over_any_surface_and_with_any_beams():
    rng, checked = np.random.default_rng(1), 0
    for _ in range(60):
        ghz, km, (a, b) = 10 ** rng.uniform(0.2, 1.5), rng.uniform(1, 12), rng.uniform(10, 110, 2)
        surface = rng.choice([CONDUCTOR, 70 + 90j / ghz, 15 + 0.018j / ghz, 3 + 0.002j / ghz])
        path = link(ghz, km, a, b, rng.uniform(3, 40), rng.random() < 0.6, surface, rng.normal())
        path = path._replace(b=Beam(b, rng.choice([np.inf, 8]), rng.normal()))
        if (expected := waves.two_rays(path)) < free_space(path) + 15:
            assert loss(path, even(0)) == pytest.approx(expected, abs=0.1), path
            checked += 1
    assert checked > 45


@pytest.mark.parametrize("slope", [-0.1, 0.02, 0.2])
@pytest.mark.parametrize(("vertical", "surface"), [(False, CONDUCTOR), (True, 15 + 0.02j)])
def test_two_rays_hold_over_an_inclined_plane(slope, vertical, surface):
    aim, plane = np.degrees(np.arctan(slope)), ([0, 4], [1000, 1000 + 4000 * slope])
    path = link(1, 4, 20, 25, 10, vertical, surface, aim, plane)
    assert loss(path, even(0)) == pytest.approx(waves.two_rays(path), abs=0.1)


@pytest.mark.parametrize(("ghz", "km", "rise"), [(1, 5, 0), (10, 2, 0), (3, 3, 300), (38, 2, 100)])
def test_a_beam_that_misses_the_ground_has_the_loss_of_free_space(ghz, km, rise):
    path = link(ghz, km, 200, 200 + rise, 1.5, tilt=np.degrees(np.arctan(rise / km / 1000)))
    slant = 10 * np.log10(1 + (rise / km / 1000) ** 2)
    assert loss(path, even(0)) == pytest.approx(free_space(path) + slant, abs=0.02)


@pytest.mark.parametrize(("ghz", "km"), [(0.1, 250), (0.5, 150), (10, 70), (10, 110), (30, 80)])
def test_deep_shadow_is_that_of_airys_modes(ghz, km):
    path = link(ghz, km, 30, 40, np.inf)
    assert loss(path, even(0.118)) == pytest.approx(waves.airy_modes(path, 0.118), abs=0.05)


def test_a_shadow_under_the_rounding_has_no_number():
    path = link(10, 160, 30, 30)
    assert waves.airy_modes(path, 0.118) > free_space(path) + 200
    assert loss(path, even(0.118)) == np.inf


@pytest.mark.parametrize(("ghz", "km", "top"), [(0.5, 3, 60), (2, 7, 150), (7, 1, 45), (7, 5, 20)])
def test_a_knife_edge_has_the_loss_of_four_rays(ghz, km, top):
    path = link(ghz, 10, 35, 50, np.inf, ground=([0, km, km, km, 10], [0, 0, top, 0, 0]))
    assert loss(path, even(0)) == pytest.approx(waves.four_rays(path, km, top), abs=0.2)


@pytest.mark.parametrize(
    ("path", "air", "top"),
    [
        (link(1, 80, 150, 180, 1), layers((0, 330), (160, 349), (220, 334)), 600),
        (link(0.5, 120, 20, 30, 1), layers((0, 340), (250, 369), (320, 325)), 900),
        (link(2, 40, 40, 35, 1), layers((0, 300), (80, 325)), 400),
    ],
    ids=["elevated duct", "surface-based duct", "sub-refraction"],
)
def test_other_layers_give_what_finite_differences_do(path, air, top):
    expected = waves.finite_differences(path, lambda _, z: air.profiles[0].at(z), top, 1, 20)
    assert loss(path, air) == pytest.approx(expected, abs=0.2)


def test_air_that_changes_along_the_path_gives_what_finite_differences_do():
    path, (near,), (far,) = link(1, 80, 30, 30, 1), DUCT.profiles, even(0.118).profiles

    def m_of(x, z):
        share = np.interp(x, [10_000, 90_000], [0, 1])
        return (1 - share) * near.at(z) + share * far.at(z)

    found = loss(path, Air([near, far], [10_000, 90_000]))
    assert found == pytest.approx(waves.finite_differences(path, m_of, 600, 1, 20), abs=0.2)
    assert loss(path, DUCT) + 3 < found < loss(path, even(0.118)) - 3


def test_a_coast_recovers_the_ground_wave_alike_in_both_directions():
    land, sea = 15 + 17.98j * 0.001 / 0.05, 80 + 17.98j * 5 / 0.05
    path = link(0.05, 30, 3, 3, np.inf, True, land, ground=([0, 12, 30], [0, 0, 0]))
    mixed = path._replace(permittivity=np.array([land, sea, sea]))
    wet = path._replace(permittivity=np.full(3, sea))
    found = loss(mixed, even(0.118))
    assert found == pytest.approx(loss(turned_round(mixed), even(0.118)), abs=0.05)
    # Millington's rule puts it near the mean of the two.
    assert found == pytest.approx((loss(path, even(0.118)) + loss(wet, even(0.118))) / 2, abs=3)


@pytest.fixture(scope="module")
def soundings(data):
    options = ProfileOptions(data / "radiosonde/wyoming_2017/16320/16320_2017-07.html")
    found = read_air_profiles(options, Extent(-180, -90, 180, 90), SILENT)
    return [Air([each]) for each in found["profile"][::4]]


def test_real_soundings_are_reciprocal_and_do_not_change_with_half_the_steps(soundings):
    path = link(2, 70, 20, 55, 5, True, SEA)._replace(b=Beam(55, 3))
    found = solve_losses(path, soundings).loss
    assert np.ptp(found) > 30
    assert solve_losses(turned_round(path), soundings).loss == pytest.approx(found, abs=0.05)
    assert solve_losses(path, soundings, fineness=2).loss == pytest.approx(found, abs=0.2)


def test_an_ascents_loss_does_not_depend_on_the_others(soundings):
    path = link(2, 70, 20, 55)
    alone = [loss(path, each, 1) for each in soundings[:6]]
    assert solve_losses(path, soundings).loss[:6] == pytest.approx(alone, abs=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_real_terrain_is_reciprocal_and_does_not_change_with_half_the_steps(data, soundings, seed):
    heights = np.fromfile(data / "terrain/N44W072.hgt", ">i2").reshape(1201, 1201).astype(float)
    rng, share = np.random.default_rng(seed), np.linspace(0, 1, 200)
    cells = rng.uniform(100, 900, (2, 1)) + np.array([[110], [90]]) * share
    ground = 11.7 * share, map_coordinates(heights, cells, order=1)
    path = link(rng.choice([0.2, 0.9, 2]), 11.7, 60, 50, 20, seed % 2 == 0, 15 + 0.02j, 0, ground)
    (found,), _, _, fineness, _ = solve_losses(path, [air := soundings[seed]])
    assert loss(turned_round(path), air, fineness) == pytest.approx(found, abs=0.2)
    assert loss(path, air, 2 * fineness) == pytest.approx(found, abs=0.5)


def test_terrain_is_checked_on_another_grid_and_level_ground_in_the_open_is_not():
    assert 0 <= solve_losses(link(3, 20, 30, 30, ground=HILL), [even(0.118)]).change < 0.05
    assert np.isnan(solve_losses(link(3, 50, 30, 30), [DUCT]).change)


def test_the_loss_by_height_is_that_of_two_rays():
    path, heights = link(3, 10, 30, 25, 2, True, SEA), np.array([3.0, 9, 27, 42, 58])
    expected = [waves.two_rays(path._replace(b=Beam(each))) for each in heights]
    assert solve_losses(path, [even(0)], heights).by_height[0] == pytest.approx(expected, abs=0.1)


def test_the_whole_field_is_that_of_two_rays_wherever_it_is_given():
    field, rng = solve_field(link(1, 8, 30, 20, 30), even(0), 200), np.random.default_rng(2)
    assert np.isnan(field.loss[-1, 0]) and np.isfinite(field.loss[1:, 60:]).all()
    assert field.along[-1] == pytest.approx(waves.two_rays(link(1, 8, 30, 20, 30)), abs=0.05)
    for row, column in rng.permutation(np.argwhere(np.isfinite(field.loss)))[:200]:
        path = link(1, field.distance[column] / 1000, 30, field.height[row], 30)
        if (expected := waves.two_rays(path)) < free_space(path) + 10:
            assert field.loss[row, column] == pytest.approx(expected, abs=0.2)


def test_the_field_is_not_given_under_the_ground_or_too_close_behind_an_edge():
    field = solve_field(link(1, 10, 80, 80, 20, ground=EDGE), even(0), 200)
    behind, low = np.searchsorted(field.distance, [5100, 9000]), np.searchsorted(field.height, 20)
    assert np.isfinite(field.loss[low, behind]).tolist() == [False, True]


@pytest.mark.parametrize(
    "path",
    [
        link(1, 1, 200, 200, 30),
        link(1, 5, 10, 10, ground=([0, 0.2, 5], [0, 100, 0])),
        link(0.03, 0.2, 5, 5),
    ],
)
def test_steep_angles_are_refused(path):
    with pytest.raises(TooSteep):
        loss(path, even(0.118))


def test_a_grid_past_the_limit_is_refused_before_any_step():
    mountains, steps = ([0, 50, 100, 150, 200], [3000, 0, 4000, 0, 3000]), []
    with pytest.raises(TooLarge, match="the limits are"):
        solve_losses(link(80, 200, 30, 30, ground=mountains), [DUCT], (), Monitor(steps.append))
    assert steps == []


def test_many_airs_report_progress_and_can_be_cancelled():
    airs, shares = [layers((0, 350), (100 + n, 330)) for n in range(3000)], []
    monitor = Monitor(shares.append, lambda: len(shares) > 3)
    with pytest.raises(Cancelled):
        solve_losses(link(3, 100, 30, 30), airs, (), monitor)
    assert shares == sorted(shares) and 0 < shares[-1] < 0.5


def test_a_ray_may_arch_high_over_the_straight_way_down_from_above_a_duct():
    path, air = link(3, 120, 410, 15, 1), layers((0, 370), (400, 330))
    expected = waves.finite_differences(path, lambda _, z: air.profiles[0].at(z), 700, 0.5, 20)
    assert loss(path, air) == pytest.approx(expected, abs=0.2)
    bump = link(3, 120, 410, 15, 1, ground=([0, 1, 2, 120], [0, 0.01, 0, 0]))
    assert loss(bump, air, 1) == pytest.approx(expected, abs=0.2)


def test_air_that_is_one_duct_up_to_any_height_needs_only_a_small_grid():
    found = solve_losses(link(3, 100, 30, 30, np.inf), [even(-0.157)])
    assert found.loss[0] == pytest.approx(123.63, abs=0.05)  # a plain split-step solver's
    assert found.grid.ceiling.max() < 1500


def test_a_reflection_that_no_beam_lights_is_no_reason_to_refuse():
    path = link(60, 0.2, 30, 30, 1)
    assert loss(path, even(0)) == pytest.approx(free_space(path), abs=0.02)


def test_a_valleys_side_mirrors_a_long_wave_and_is_too_rough_for_a_short_one():
    slope = [0, 1, 4, 5], [100, 0, 0, 100]
    long, short = (link(ghz, 5, 20, 20, np.inf, ground=slope) for ghz in (1, 5))
    found = solve_losses(long, [even(0)])
    assert found.loss[0] < free_space(long) - 8 and found.grid.omitted == 0
    # The side at 5.7° turns the level ray by twice that.
    assert np.degrees(solve_losses(short, [even(0)], fineness=1).grid.omitted) == pytest.approx(
        11.4, abs=0.6
    )
