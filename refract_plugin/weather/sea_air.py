"""The air over the sea from one set of readings, by COARE 3.6 as the package pycoare has it."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.packages.dependencies import require_package
from ..physics.atmosphere import METRES_PER_KELVIN
from ..physics.refractivity import (
    KELVIN,
    modified_refractivity,
    refractivity,
    vapour_from_specific_humidity,
)

PRESSURE = 1013.25  # hPa at the sensors; a duct hardly depends on it
HEIGHTS = np.geomspace(0.001, 100, 4000)  # m; the method is for the surface layer alone


class SeaAir(NamedTuple):
    """M by height in m, and the duct's height: 0 for none, and NaN where the method fails."""

    height: Floats
    m: Floats
    duct: float


def sea_air(wind: float, air: float, humidity: float, sea: float, sensors: float) -> SeaAir:
    """The profile for a wind in m/s, the air and the sea's skin in °C, and a humidity in %.

    The `sensors` are so many m above the sea.
    """
    require_package("pycoare", "to find the evaporation duct from the weather at sea")
    from pycoare import coare_36

    readings = {"u": wind, "t": air, "rh": humidity, "ts": sea, "p": PRESSURE}
    readings |= dict.fromkeys(("zu", "zt", "zq"), sensors)
    columns = {name: np.full(len(HEIGHTS), value, float) for name, value in readings.items()}
    with np.errstate(all="ignore"):  # its cool skin, which is not used, has roots of negatives
        found = coare_36(**columns, zrf=HEIGHTS, jcool=0)
    pressure = PRESSURE * np.exp((sensors - HEIGHTS) / (METRES_PER_KELVIN * (air + KELVIN)))
    vapour = vapour_from_specific_humidity(found.humidities.q_rf / 1000, pressure)
    m = modified_refractivity(refractivity(pressure, found.temperatures.t_rf, vapour), HEIGHTS)
    least = int(np.argmin(m))
    holds = np.isfinite(m).all() and least < len(HEIGHTS) - 1
    return SeaAir(HEIGHTS, m, round(float(HEIGHTS[least]), 2) if holds else np.nan)
