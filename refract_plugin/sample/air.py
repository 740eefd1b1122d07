"""A made-up but plausible atmosphere over Italy: moist at sea, drier inland and in winter."""

from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from ..physics.atmosphere import METRES_PER_KELVIN
from ..physics.refractivity import KELVIN, refractivity, vapour_pressure


class Air(NamedTuple):
    """Pressures in hPa, temperature in °C, humidity in % and N, at a set of heights."""

    pressure: Floats
    temperature: Floats
    humidity: Floats
    vapour: Floats
    n: Floats


def air(lon: float, lat: float, month: int, height: Floats, rng: np.random.Generator) -> Air:
    """One day's column at ascending heights in metres, in hydrostatic balance."""
    summer = -np.cos(2 * np.pi * (month - 1) / 12)
    sea_level = 17 - 0.9 * (lat - 42) + 4 * summer + rng.normal(0, 1)
    column = np.arange(0, 61000, 50.0)
    kelvin = KELVIN + sea_level - 0.0065 * column.clip(max=11000) + 0.001 * (column - 2e4).clip(0)
    pressure = rng.normal(1014, 3) * np.exp(
        -(np.cumsum(50 / kelvin) - 50 / kelvin[0]) / METRES_PER_KELVIN
    )
    moist = 70 + 14 * np.sin((lon - 9) / 2.5) * np.cos((lat - 40) / 3) + rng.normal(0, 3)
    humidity = np.where(height < 12000, moist * np.exp(-height / 6000), 0.1).clip(0.1, 100)
    p = np.exp(np.interp(height, column, np.log(pressure)))
    t = np.interp(height, column, kelvin) - KELVIN
    vapour = vapour_pressure(t, p, humidity=humidity)
    return Air(p, t, humidity, vapour, refractivity(p, t, vapour))
