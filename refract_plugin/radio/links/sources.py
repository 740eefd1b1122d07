"""An input of each hop, with where it comes from."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, Texts
from ...core.caveats import Caveats

OWN = "your value"


class Source(IntEnum):
    """The kind of place that a value comes from."""

    NONE = 0
    GIVEN = 1  # by a parameter, as a value or as the field that it names
    KEPT = 2  # given to the earlier plan that these hops come from
    FIELD = 3  # found by its usual name
    MAP = 4
    SITE = 5
    BUILT_IN = 6  # the climatology, a formula or ITU's installed maps
    ASSUMED = 7


@dataclass
class Sourced:
    """For each hop, a value and what is known of it. It is filled from one source after another.

    Attributes
    ----------
    value : Floats
        NaN where no source has one.
    source : Integers
        A `Source`.
    origin : Texts
        The source in words, for outputs alone; empty where there is none.
    caveats : Caveats
        For the hop's note.
    distance : Floats
        To its site, in km.
    site : pd.DataFrame | None
        The row of its site as `select_sites` gives it, and NaN for other sources; None if there
        were no sites.
    synthetic : Mask
        Whether it comes from the synthetic sample.
    weak : Mask
        Whether its site is far away or has caveats.
    unfit : Mask
        Whether its site is too far away or known to be wrong, but is the only source.
    """

    value: Floats
    source: Integers
    origin: Texts
    caveats: Caveats
    distance: Floats
    site: pd.DataFrame | None
    synthetic: Mask
    weak: Mask
    unfit: Mask

    @classmethod
    def nothing(cls, count: int) -> "Sourced":
        """No value for any hop."""
        # A plan has dozens of these, most of which stay empty, so they share read-only arrays.
        nan, none, empty, false = (_constant(each, count) for each in (np.nan, 0, "", False))
        return cls(nan, none, empty, Caveats(count), nan, None, false, false, false)

    def is_from(self, *sources: Source) -> Mask:
        """Which values come from one of these."""
        return np.array([each in sources for each in Source])[self.source]

    @property
    def missing(self) -> Mask:
        """Which hops have no value."""
        return np.isnan(self.value)

    @property
    def assumed(self) -> Mask:
        """Which values only stand in for unknown ones."""
        return self.source == Source.ASSUMED

    @property
    def stated(self) -> Mask:
        """Which values the user gave, to this run or to the plan before it."""
        return self.is_from(Source.GIVEN, Source.KEPT)

    def fill(self, values: Any, source: Any, origin: Any = OWN, synthetic: Any = False) -> Mask:
        """Take the values where there is none yet, and give where that was."""
        taken = self.missing & ~np.isnan(values)
        if taken.all() and isinstance(origin, str):
            self.origin = _constant(origin, len(taken))
        elif taken.any():
            self.origin = np.where(taken, np.asarray(origin, dtype=object), self.origin)
        if taken.any():
            self.value = np.where(taken, values, self.value)
            self.source = np.where(taken, source, self.source).astype(np.int8)
            self.synthetic = self.synthetic | (taken & synthetic)
        return taken

    def take(self, other: "Sourced") -> None:
        """Take another's values where there is none yet, with their sources and caveats."""
        taken = self.fill(other.value, other.source, other.origin, other.synthetic)
        self.weak = self.weak | (taken & other.weak)
        self.caveats += other.caveats.only(taken)

    def with_values(self, values: Floats) -> "Sourced":
        """A copy with other values from the same sources."""
        return replace(self, value=values)

    def without(self, hops: Mask) -> "Sourced":
        """A copy that has no value on some hops."""
        copy = replace(self)
        copy.drop(hops)
        return copy

    def drop(self, hops: Mask) -> None:
        """Leave some hops without a value."""
        if hops.any():
            self.value = np.where(hops, np.nan, self.value)
            self.source = np.where(hops, Source.NONE, self.source).astype(np.int8)
            self.origin = np.where(hops, "", self.origin)


def _constant(value: float | str, count: int) -> Any:
    return np.broadcast_to(np.array(value, dtype=object if isinstance(value, str) else None), count)
