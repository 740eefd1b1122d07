"""Which profiles are wanted, so that readers can pass over the others undecoded."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Mask
from ...core.tally import Tally
from ...geo.extents import contains, widen_extent
from ...options import Extent, Period
from ..profiles.ragged import (
    Profiles,
    level_layout,
    select_levels,
    select_profiles,
    with_facts,
    with_levels,
)

OUTSIDE_PERIOD, OUTSIDE_EXTENT = "outside the dates or months", "outside the extent"
DRIFT_KM = 600.0  # well above the distance from a nominal position to the lowest level


@dataclass(frozen=True)
class Selection:
    """A place and a period. With `refractivity`, the other kind of N may be left out as NaN.

    With `may_read_ahead` a store is read on a second thread. The netCDF library is not safe for
    two, so the caller must then read and write no file between one batch and the next.
    """

    extent: Extent | None = None
    period: Period = Period()
    refractivity: str | None = None
    may_read_ahead: bool = False

    @cached_property
    def _surroundings(self) -> Extent | None:
        return widen_extent(self.extent, DRIFT_KM) if self.extent else None

    def rules_out(self, time: datetime, lon: float, lat: float) -> str | None:
        """Why a profile with this nominal position cannot be wanted, if that is already sure."""
        period, box = self.period, self._surroundings
        timely = (period.start or date.min) <= time.date() <= (period.end or date.max)
        if not timely or (period.months and time.month not in period.months):
            return OUTSIDE_PERIOD
        placed = abs(lat) <= 90 and abs(lon) <= 360
        return OUTSIDE_EXTENT if box and placed and not box.holds(lon, lat) else None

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

    def select(self, batch: Profiles, tally: Tally) -> Profiles:
        """The wanted profiles of a batch."""
        time, lon, lat = (batch[name].values for name in ("time", "lon", "lat"))
        return select_profiles(batch, self.wanted(time, lon, lat, tally))


def choose_refractivity(batch: Profiles, wanted: str, tally: Tally) -> Profiles:
    """The profiles with `n`: observed, or analysed where the product has that."""
    kind, analysed, observed = (batch[name].values for name in ("n_type", "analysed", "observed"))
    layout, keep = level_layout(batch), np.ones(len(kind), dtype=bool)
    if wanted == "observed":
        keep = (kind == "observed") | (layout.count(~np.isnan(observed)) > 0)
        reason = "the product has only analysed N, and observed N was asked for"
        tally.skip(reason, batch["source"].values[~keep])
        batch = with_facts(batch, n_type=["observed"] * len(kind))
    is_observed = batch["n_type"].values == "observed"
    n = np.where(layout.spread(is_observed), observed, analysed) if is_observed.any() else analysed
    batch = with_levels(batch.drop_vars(["analysed", "observed"]), n=n)
    return select_profiles(select_levels(batch, ~np.isnan(n)), keep)
