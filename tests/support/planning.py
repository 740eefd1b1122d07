"""Hops over made-up ground, and settings for them."""

import made
from made import DEGREE

AREA = (-0.1, -0.3, 0.9, 0.3)
WEATHER = {"dn1": -300, "rain": 42}
RADIO = {"frequency": 7, "height_a": 80, "height_b": 80, "margin": 35}
BUDGET = {"power": 24, "gain_a": 38, "gain_b": 40, "losses": 3, "threshold": -72}


def hop(km):
    return [(0, 0), (km / DEGREE, 0)]


def ground(folder, heights=0, **more):
    return made.raster(folder / "dem.tif", heights, AREA, 0.002, **more)
