"""One map from the sweeps of many sites, in memory that goes by its cells alone."""

import numpy as np

from ...core.arrays import Floats
from .windows import Window

NEGLIGIBLE = 0.5  # m; the Fresnel zone asks some centimetres even in plain sight


class CoverageMap:
    """The least height over the sites that have been added, on the cells of a window.

    Attributes
    ----------
    heights : Floats
        A map for each criterion, NaN where no site gives a height.
    best : Integers
        The number of the site that needs least height by the first criterion, the nearest among
        equals and among those that need next to nothing. It is 0 for none, and is kept only
        `with_best`.
    """

    def __init__(self, window: Window, criteria: int, with_best: bool) -> None:
        self._window = window
        self.heights = np.full((criteria, *window.shape), np.nan, np.float32)
        shape = window.shape if with_best else (0, 0)
        self.best, self._km = np.zeros(shape, np.int32), np.full(shape, np.inf, np.float32)

    def add(self, number: int, window: Window, heights: Floats, km: Floats) -> None:
        """Take in a site's heights, and its distances, on its own window."""
        rows, columns = window.slices_in(self._window)
        so_far = self.heights[:, rows, columns]
        if self.best.size:
            nearer = km < self._km[rows, columns]
            new, old = np.maximum(heights[0], NEGLIGIBLE), np.maximum(so_far[0], NEGLIGIBLE)
            better = (new < old) | ((new == old) & nearer) | (np.isnan(old) & ~np.isnan(new))
            self.best[rows, columns][better] = number
            self._km[rows, columns][better] = km[better]
        np.fmin(so_far, heights, out=so_far)
