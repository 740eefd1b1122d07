import numpy as np
import pytest
from pytest import approx

from refract_plugin.physics.antennas import dish_gain, f699_gain, f1245_gain, off_axis
from refract_plugin.physics.channels import channel_rejection

ANGLES = [0, 0.1, 0.3, 0.7, 1.5, 4, 10, 30, 47, 60, 180]
# pycraf 2.1.0's fl_pattern, by diameter and GHz, for a gain of 55 % efficiency.
PYCRAF = {
    (0.3, 7): [24.25, 24.25, 24.24, 24.19, 23.98, 22.29, 18.55, 6.62, 1.74, -18.45, -18.45],
    (0.6, 18): [38.48, 38.45, 38.19, 36.89, 31.18, 21.38, 11.43, -0.49, -5.37, -25.57, -25.57],
    (1.2, 11.2): [40.38, 40.33, 39.93, 37.92, 29.07, 20.43, 10.48, -1.44, -6.32, -26.52, -26.52],
    (1.8, 23): [50.15, 49.67, 45.86, 34.1, 27.6, 16.95, 7.0, -4.93, -9.8, -10.0, -10.0],
    (3.0, 38): [58.95, 55.33, 40.7, 35.87, 27.6, 16.95, 7.0, -4.93, -9.8, -10.0, -10.0],
}


@pytest.mark.parametrize(("metres", "ghz"), PYCRAF)
def test_f699_is_pycrafs_but_has_no_step_at_the_back_of_a_small_dish(metres, ghz):
    size, expected = metres * ghz / 0.2998, np.array(PYCRAF[metres, ghz])
    expected[-2:] += 20 * (size < 100)
    if size < 10:  # pycraf ends the first side lobe before 100/r
        expected[6] = 2 + 15 * np.log10(size)
    assert f699_gain(dish_gain(metres, ghz), ANGLES, size) == approx(expected, abs=0.01)


def test_f1245_has_a_plateau_only_on_large_dishes():
    large, small = f1245_gain(53.7, [0.45, 1, 10, 100], 200), f1245_gain(40, [2, 10, 100], 40)
    assert large == approx([2 + 15 * np.log10(200), 29, 4, -13])
    assert small == approx(np.array([39 - 25 * np.log10(2), 14, -3]) - 5 * np.log10(40))


def test_the_angle_off_the_axis_is_that_between_unit_vectors():
    turn, up, tilt = np.random.default_rng(0).uniform([-360, -90, -90], [360, 90, 90], (99, 3)).T
    a, b, c = np.radians([turn, up, tilt])
    cosine = np.cos(b) * np.cos(c) * np.cos(a) + np.sin(b) * np.sin(c)
    assert off_axis(turn, up, tilt)[0] == approx(np.degrees(np.arccos(cosine)))


def test_a_receiver_gets_the_share_of_the_senders_band_that_is_in_its_own():
    assert channel_rejection(0, [56, 14], 28, 25) == approx([10 * np.log10(2), 0])
    assert channel_rejection([-21, 83.9, 84], 28, 28, 30) == approx([10 * np.log10(4), 30, np.inf])
