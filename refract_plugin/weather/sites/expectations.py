"""The temperature and pressure to expect at a station, against which guesses are weighed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ... import climatology
from ...core.arrays import Floats, nan_filled
from ...geo.terrain import open_terrain
from ...physics.pressure import from_altimeter

USUAL_SEA_LEVEL = 1014.0  # hPa
# The mean temperature of a station about which nothing is known, and its spread, in °C. Most
# stations lie north of the tropics. These are broad priors, not measurements.
ANY_WINTER, ANY_SUMMER = (6.0, 13.0), (16.0, 10.0)
WINTER_MONTHS = (11, 12, 1, 2, 3)


class Expected(NamedTuple):
    """The value that a mean over some days should have, and its standard deviation."""

    mean: Any
    spread: Any

    def surprise(self, value: Any) -> Any:
        """Minus the log of a value's likelihood, apart from a constant."""
        return 0.5 * ((value - self.mean) / self.spread) ** 2


class Site(NamedTuple):
    """A station's position and elevation, and the built-in grid's height there. Any may be NaN."""

    lon: float
    lat: float
    elevation: float
    ground: float

    @classmethod
    def of(cls, facts: Mapping[str, Any]) -> "Site":
        """The site of a station with `lon`, `lat` and `elev_m`."""
        lon, lat, ground = facts["lon"], facts["lat"], np.nan
        if np.isfinite(lon + lat):
            with open_terrain() as terrain:
                ground = float(terrain.heights(np.array([lon]), np.array([lat]))[0][0])
        return cls(lon, lat, facts["elev_m"], ground)

    @property
    def is_placed(self) -> bool:
        return bool(np.isfinite(self.lon + self.lat))

    def temperature(self, month: Floats, days: Floats) -> Expected:
        """For means over some days of each month, which is counted from 1."""
        if not self.is_placed:
            is_winter = np.isin(month, WINTER_MONTHS)
            return Expected(*np.where(is_winter[:, None], ANY_WINTER, ANY_SUMMER).T)
        is_level_known = np.isfinite(self.elevation)
        height = self.elevation if is_level_known else nan_filled(self.ground)
        normal = climatology.air(self.lon, self.lat, height, 30.4 * month - 15).temperature
        return Expected(normal, np.hypot(3 if is_level_known else 4, 6 / np.sqrt(1 + days / 5)))

    def pressure(self, height: float, days: float) -> Expected:
        """For the mean over some days at a height."""
        weather = 9 / np.sqrt(1 + days / 10)
        if not self.is_placed:
            return Expected(float(from_altimeter(USUAL_SEA_LEVEL, height)), np.hypot(5, weather))
        normal = climatology.air(self.lon, self.lat, height).pressure
        return Expected(float(normal), np.hypot(4, weather))
