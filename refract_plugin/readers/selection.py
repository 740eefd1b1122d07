"""Which profiles are wanted, so that readers can pass over the others undecoded."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Mask
from ..geo.extents import contains
from ..options import REFRACTIVITIES, Extent, Period
from ..profiles.ragged import Profiles, select_profiles
from ..tally import Tally

OUTSIDE_PERIOD, OUTSIDE_EXTENT = "outside the dates or months", "outside the extent"


@dataclass(frozen=True)
class Selection:
    """Analysed or observed N, from a place and a period."""

    refractivity: str = REFRACTIVITIES[0]
    extent: Extent | None = None
    period: Period = Period()

    def in_period(self, time: NDArray[Any]) -> Mask:
        """Which times are wanted."""
        day, month = time.astype("datetime64[D]"), time.astype("datetime64[M]").astype(int) % 12 + 1
        inside = np.isin(month, list(self.period.months or range(1, 13)))
        if self.period.start:
            inside &= day >= np.datetime64(self.period.start, "D")
        if self.period.end:
            inside &= day <= np.datetime64(self.period.end, "D")
        return inside

    def in_extent(self, lon: Floats, lat: Floats) -> Mask:
        """Which positions are wanted."""
        return contains(self.extent, lon, lat) if self.extent else np.ones(len(lon), dtype=bool)

    def wanted(self, time: NDArray[Any], lon: Floats, lat: Floats, tally: Tally) -> Mask:
        """Which profiles are wanted. The others are counted."""
        timely, near = self.in_period(time), self.in_extent(lon, lat)
        tally.filter(OUTSIDE_PERIOD, int((~timely).sum()))
        tally.filter(OUTSIDE_EXTENT, int((timely & ~near).sum()))
        return timely & near

    def of(self, batch: Profiles, tally: Tally) -> Profiles:
        """The wanted profiles of a batch."""
        time, lon, lat = (batch[name].values for name in ("time", "lon", "lat"))
        return select_profiles(batch, self.wanted(time, lon, lat, tally))
