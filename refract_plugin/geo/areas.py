"""Parts of the Earth as rectangles in degrees, and the squares of a tiling that they touch."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Mask, floats
from ..options import WGS84, Extent
from .crs import wrap_east_of
from .extents import reproject_extent
from .paths import Paths
from .sphere import KM_PER_DEGREE

PATH_STEP_M, PATH_WIDTH_KM = 1000.0, 0.7  # squares of this half-width at such steps hold a path
EDGE_KM = 0.2  # so that the cells on both sides of an extent's edge are there
LONGEST_DRAWN = 2000  # steps along one path; a longer one gets wider squares

Square = tuple[int, int]  # the longitude and latitude of its south-west corner


@dataclass(frozen=True)
class Area:
    """Rows of west, south, east and north. West is from -180 to 180, and east may pass 180.

    >>> area = Area.around([179.9], [-17.5], 20)
    >>> sorted(area.squares(1)), round(area.extent.east, 2)
    ([(-180, -18), (179, -18)], 180.09)
    """

    boxes: Floats

    @classmethod
    def around(cls, lon: Floats, lat: Floats, km: Floats | float) -> "Area":
        """Everything within `km` to the north, east, south and west of positions, less NaN."""
        lon, lat = floats(lon), floats(lat)
        return cls.of_boxes(np.column_stack([lon, lat, lon, lat]), km)

    @classmethod
    def of_extent(cls, extent: Extent, km: float) -> "Area":
        """An extent with a margin."""
        box = reproject_extent(extent, WGS84)
        return cls.of_boxes(floats([[box.west, box.south, box.east, box.north]]), km)

    @classmethod
    def along(cls, paths: Paths) -> "Area":
        """A narrow band that holds the paths."""
        steps = np.ceil(paths.length / PATH_STEP_M).clip(1, LONGEST_DRAWN)
        points = paths.samples(steps.astype(np.int64))
        widths = PATH_WIDTH_KM * np.maximum(paths.length / steps / PATH_STEP_M, 1)
        return cls.around(points.lon, points.lat, points.lines.spread(widths))

    @classmethod
    def spanning(cls, paths: Sequence[Paths]) -> "Area":
        """One rectangle that holds the geodesics between any two ends of some paths."""
        ends = [each.samples(each.lines.size) for each in paths]
        lon, lat = (np.concatenate([each[axis] for each in ends]) for axis in (1, 2))
        if not len(lon):
            return cls(np.empty((0, 4)))
        lon = wrap_east_of(lon, lon[0] - 180)
        # A geodesic bends towards the pole, by under this many km.
        bend = KM_PER_DEGREE * np.ptp(lon) * np.radians(np.ptp(lon)) / 14
        box = floats([[lon.min(), lat.min(), lon.max(), lat.max()]])
        return cls.of_boxes(box, PATH_WIDTH_KM + bend)

    @classmethod
    def of_boxes(cls, boxes: Floats, km: Floats | float) -> "Area":
        """Rows of west, south, east and north, with a margin."""
        west, south, east, north = boxes.T
        margin = np.maximum(km, EDGE_KM) / KM_PER_DEGREE
        south, north = np.maximum(south - margin, -90), np.minimum(north + margin, 90)
        sideways = margin / np.cos(np.radians(np.maximum(-south, north)))
        width = np.minimum(east - west + 2 * sideways, 360)
        west = np.where(width < 360, wrap_east_of(west - sideways, -180), -180)
        boxes = np.column_stack([west, south, west + width, north])
        return cls(boxes[np.isfinite(boxes + width[:, None]).all(axis=1)])

    def __or__(self, other: "Area") -> "Area":
        return Area(np.vstack([self.boxes, other.boxes]))

    @property
    def touched(self) -> Mask:
        """Which squares of one degree it touches, in rows from 90° S and columns from 180° W."""
        found = np.zeros((180, 721), dtype=bool)
        for west, south, east, north in np.unique(self._square_numbers(1), axis=0):
            found[south + 90 : north + 91, west + 180 : east + 181] = True
        return found[:, :360] | found[:, 360:720]

    @property
    def extent(self) -> Extent:
        """The rectangle around it, which crosses 180° if that makes it narrower."""
        used = np.flatnonzero(self.touched.any(axis=0))
        first = used[np.argmax(np.diff(used, prepend=used[-1] - 360))] - 180
        west, south, east, north = self.boxes.T
        moved = wrap_east_of(west, first)
        sides = moved.min(), south.min(), (moved + east - west).max(), north.max()
        return Extent(*map(float, sides))  # type: ignore[arg-type]

    def squares(self, size: int) -> dict[Square, Floats]:
        """The squares of `size` degrees that it touches, each with its boxes on their own side."""
        kinds, which = np.unique(self._square_numbers(size), axis=0, return_inverse=True)
        order = np.argsort(which.ravel(), kind="stable")
        groups = np.split(self.boxes[order], np.cumsum(np.bincount(which.ravel()))[:-1])
        found = defaultdict(list)
        for (west, south, east, north), boxes in zip(kinds.tolist(), groups, strict=False):
            for lon in range(west * size, east * size + 1, size):
                turn = 360 * (lon >= 180)
                for lat in range(south * size, north * size + 1, size):
                    found[lon - turn, lat].append(boxes - (turn, 0, turn, 0))
        return {square: np.vstack(parts) for square, parts in sorted(found.items())}

    def _square_numbers(self, size: int) -> Floats:
        return np.floor(np.minimum(self.boxes, (540, 89.999, 539.999, 89.999)) / size).astype(int)
