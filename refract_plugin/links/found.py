"""A quantity of each path as it is gathered from one source after another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask, Texts
from ..basics.notes import joined
from .remarks import where


@dataclass
class Found:
    """For each path, a value and what is known of it.

    Attributes:
        value: NaN where no source has one.
        source: Where it comes from, in words; empty where there is none.
        distance: To its site, in km.
        caveats: For the path's note.
        site: The row of its site as `offers` gives it, and NaN for other sources.
        synthetic: Whether it comes from the synthetic sample.
        unfit: Whether its site is too far away or known to be wrong, but is the only source.
    """

    value: Floats
    source: Texts
    distance: Floats
    caveats: Texts
    site: pd.DataFrame
    synthetic: Mask
    unfit: Mask

    @classmethod
    def nothing(cls, count: int) -> "Found":
        """No value for any path."""
        value, distance = np.full((2, count), np.nan)
        source, caveats = np.full((2, count), "", dtype=object)
        synthetic, unfit = np.zeros((2, count), dtype=bool)
        site = pd.DataFrame(index=range(count))
        return cls(value, source, distance, caveats, site, synthetic, unfit)

    @property
    def weak(self) -> Mask:
        """Which values come from a site that is far away or has caveats."""
        return np.isfinite(self.distance) & (self.caveats != "")

    def fill(self, values: Floats, source: Any, caveats: Any = "", synthetic: Any = False) -> Mask:
        """Take the values where there is none yet, and give where that was."""
        taken = np.isnan(self.value) & ~np.isnan(values)
        self.value = np.where(taken, values, self.value)
        self.source = np.where(taken, np.asarray(source, dtype=object), self.source)
        self.synthetic = self.synthetic | (taken & synthetic)
        self.remark(taken, caveats)
        return taken

    def remark(self, paths: Mask, caveats: Any) -> None:
        """Add a caveat, or one for each path, to some paths."""
        if np.any(paths) and np.any(np.asarray(caveats, dtype=object) != ""):
            self.caveats = joined(self.caveats, where(paths, caveats))
