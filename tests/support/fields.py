"""Smooth made-up fields with the contrasts of real N0, from about 300 to 385."""

import numpy as np


def bands(lon, lat):
    desert = 35 * np.exp(-(((lon - 15) / 25) ** 2) - ((lat - 22) / 9) ** 2)
    waves = 10 * np.sin(2 * np.radians(lon)) * np.cos(np.radians(lat))
    return 305 + 70 * np.exp(-((lat / 25) ** 2)) + waves - desert


def waves(lon, lat):
    east, north = np.radians(lon), np.radians(lat)
    return (
        310
        + 60 * np.cos(north) ** 4
        + 15 * np.sin(3 * east) * np.cos(north) ** 2 * np.cos(4 * north)
    )


def anywhere(random, count):
    return random.uniform(-180, 180, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))


def patches(lon, lat):
    """Not smooth: it has features about as small as the spacing of the data."""
    east, north = np.radians(lon), np.radians(lat)
    return waves(lon, lat) + 8 * np.sin(14 * east) * np.cos(north) * np.sin(15 * north)
