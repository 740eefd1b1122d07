"""The classes of a raster of land cover at points and along paths, and their heights."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter

from ..core.arrays import Floats, Integers, Mask, nan_filled
from ..core.fields import CREDIT_TAG
from ..core.rows import Rows
from ..core.tally import list_some
from ..errors import RefractError
from ..monitor import SILENT, Monitor
from .land_classes import WORLDCOVER_CREDIT, LandClass, Legend, is_labelled_worldcover
from .paths import Paths
from .raster import Frame, Raster
from .sphere import KM_PER_DEGREE

GAP = LandClass("no land cover", np.nan, "#ffffff")
SHORTEST_STEP_M, MOST_STEPS = 2.0, 100_000  # along one path
AROUND_SITE_M = 15.0  # half a cell of a surface model, within which a tree lifts a site
CELLS_AT_ONCE = 2048  # along the side of a window of classes


class Boundaries(NamedTuple):
    """The first and the last point of each stretch of one class along paths, in order."""

    path: Integers
    fraction: Floats
    kind: Integers


class LandCover:
    """An open raster of classes. A `kind` is a place in `classes`, where 0 is a gap.

    Attributes
    ----------
    heights, is_water : ndarray
        By kind. The height of a gap is NaN.
    """

    def __init__(self, raster: Raster, legend: Legend) -> None:
        self.raster, self._codes = raster, np.array(sorted(legend))
        self.classes = [GAP, *(legend[code] for code in self._codes)]
        self.heights = np.array([each.height for each in self.classes])
        self.is_water = np.array([each.is_water for each in self.classes])

    @property
    def credit(self) -> str:
        """What its licence asks to have said, if that is known."""
        stated = self.raster.tag(CREDIT_TAG) or self.raster.tag("copyright")
        return stated or WORLDCOVER_CREDIT * is_labelled_worldcover(self.raster)

    def kinds_at(self, lon: Floats, lat: Floats, monitor: Monitor = SILENT) -> Integers:
        """The kind at each position. A class that the legend lacks raises `RefractError`."""
        return self._kinds(self.raster.nearest(lon, lat, monitor))

    def is_covered(self, lon: Floats, lat: Floats) -> Mask:
        """Which sites have trees or buildings on or right beside them."""
        north = (
            AROUND_SITE_M / 1000 / KM_PER_DEGREE * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])
        )
        east = north[1][:, None] / np.cos(np.radians(lat))
        kinds = self.kinds_at((lon + east).ravel(), (lat + north[0][:, None]).ravel())
        return (self.heights[kinds] > 0).reshape(len(east), -1).any(axis=0)

    def boundaries(self, paths: Paths, monitor: Monitor) -> Boundaries:
        """Where the class changes along single legs, which are sampled twice in a cell."""
        step = max(self.raster.cell_metres / 2, SHORTEST_STEP_M)
        steps = np.ceil(paths.length / step).clip(1, MOST_STEPS)
        rows = Rows((steps + 1) * (paths.lines.size > 0))
        fraction, legs = rows.rank / rows.spread(steps), rows.spread(paths.lines.start)
        kind = self.kinds_at(*paths.along(legs, fraction * paths.metres[legs]), monitor)
        is_first = (np.diff(kind, prepend=-1) != 0) | (fraction == 0)
        kept = is_first | np.roll(is_first, -1)
        return Boundaries(rows.owner[kept], fraction[kept], kind[kept])

    def tallest_in_cells(self, frame: Frame, cell_metres: float, monitor: Monitor) -> Floats:
        """The greatest height in m within each cell of another raster; NaN in a gap."""
        size = max(round(cell_metres / self.raster.cell_metres), 1)
        side, found = max(CELLS_AT_ONCE // size // 2, 1), np.empty(frame.shape, np.float32)
        for top, left in np.ndindex(*(-(-each // side) for each in frame.shape)):
            monitor.check()
            part = found[top * side :, left * side :][:side, :side]
            row, column = np.indices(part.shape) + 0.5
            lon, lat = frame.positions(column + left * side, row + top * side)
            part[:] = self._tallest_near(lon.ravel(), lat.ravel(), size).reshape(part.shape)
        return found

    def _tallest_near(self, lon: Floats, lat: Floats, size: int) -> Floats:
        cells = np.array(self.raster.cell_positions(lon, lat))[::-1]
        shape = np.array(self.raster.frame.shape)[:, None]
        inside, found = ((cells >= 0) & (cells < shape)).all(axis=0), np.full(len(lon), np.nan)
        # Across the seam of a global raster, each side is a window of its own.
        for side in (inside & (cells[1] < shape[1] / 2), inside & (cells[1] >= shape[1] / 2)):
            if side.any():
                some = cells[:, side].astype(np.int64)
                low, high = (some.min(axis=1) - size).clip(0), some.max(axis=1) + size + 1
                block = self.raster.block(*map(slice, low, np.minimum(high, shape[:, 0])))
                tallest = maximum_filter(nan_filled(self.heights, -1)[self._kinds(block)], size)
                found[side] = tallest[tuple(some - low[:, None])]
        return np.where(found < 0, np.nan, found)

    def _kinds(self, codes: Floats) -> Integers:
        place = np.searchsorted(self._codes, codes).clip(max=len(self._codes) - 1)
        is_listed = self._codes[place] == codes
        strange = codes[~is_listed & np.isfinite(codes) & (codes != 0)]
        if len(strange):
            names = list_some([f"{each:g}" for each in np.unique(strange)], 8)
            raise RefractError(
                f"{self.raster.name} has classes without a height: {names}. Unless it is ESA "
                "WorldCover, list all its classes in CLUTTER_TABLE. Classes that were resampled "
                "need the method Nearest Neighbour."
            )
        return np.where(is_listed, place + 1, 0)
