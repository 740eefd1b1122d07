"""Where the blocks of a cloud-optimised GeoTIFF lie, and how one is decoded without the rest.

GDAL's own reading over HTTP is not used: it keeps nothing between runs, cannot be cancelled, and
does not tell a missing file from a failed request.
"""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import rasterio
from rasterio.io import MemoryFile
from rasterio.windows import Window

from ..core.arrays import Floats
from ..errors import Spoilt
from ..geo.mosaics import UNREADABLE, block_span, open_dataset
from ..geo.patchwork import Lattice

HEAD_BYTES = 2**16  # hold the directories of the services' tiles
MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
COARSE_ROWS = 300  # in a degree: the least that the coarse level has
BEYOND_ANY_FILL = 1e5  # m
FINE, COARSE = 0, -1  # places in `Layout.levels`


class Level(NamedTuple):
    """The full cells or an overview: its number to GDAL, or -1, and its blocks row by row."""

    overview: int
    lattice: Lattice
    block: tuple[int, int]
    starts: list[int]
    sizes: list[int]

    @property
    def blocks_across(self) -> int:
        """The number of blocks in a row of them."""
        return -(-self.lattice.shape[1] // self.block[1])

    def window(self, number: int) -> Window:
        """The cells of a block."""
        (rows, columns), (height, width) = self.lattice.shape, self.block
        top, left = height * (number // self.blocks_across), width * (number % self.blocks_across)
        return Window(left, top, min(width, columns - left), min(height, rows - top))

    def blocks_in(self, boxes: Floats) -> list[int]:
        """The blocks under rows of west, south, east and north, with a cell to spare."""
        grid, count = self.lattice, (len(self.starts) // self.blocks_across, self.blocks_across)
        columns = (boxes[:, [0, 2]] - grid.lon) * grid.across + (-1, 2)
        rows = (grid.lat - boxes[:, [3, 1]]) * grid.down + (-1, 2)
        spans = np.hstack([rows // self.block[0], columns // self.block[1]]) + np.array(
            [0, 1, 0, 1]
        )
        wanted = np.zeros(count, dtype=bool)
        for top, bottom, left, right in np.unique(spans.clip(0).astype(int), axis=0):
            wanted[top:bottom, left:right] = True
        return np.flatnonzero(wanted).tolist()


class Layout(NamedTuple):
    """A file's size, its first bytes, and its full level with perhaps a coarse one."""

    size: int
    is_deflated: bool
    levels: list[Level]
    head: bytes

    def to_bytes(self) -> bytes:
        """The form in which it is kept."""
        return json.dumps(self[:-1]).encode() + b"\n" + self.head

    @classmethod
    def from_bytes(cls, kept: bytes) -> "Layout":
        """The reverse of `to_bytes`."""
        text, _, head = kept.partition(b"\n")
        size, is_deflated, levels = json.loads(text)
        levels = [Level(each[0], Lattice(*each[1]), *each[2:]) for each in levels]
        return cls(size, is_deflated, levels, head)

    def decode(self, level: Level, number: int, data: bytes) -> Floats:
        """A block's cells, with NaN or 0 for nodata. Raises `Spoilt` if it cannot be read."""
        choice = {"overview_level": level.overview} if level.overview >= 0 else {}
        try:
            with (
                _file_of(self.size, self.head, level.starts[number], data) as name,
                open_dataset(name, driver="GTiff", GEOREF_SOURCES="NONE", **choice) as file,
            ):
                cells, nodata = file.read(1, window=level.window(number)), file.nodata
        except UNREADABLE as error:
            raise Spoilt("damaged", str(error.__cause__ or error).rpartition(": ")[2]) from error
        if cells.dtype == np.uint8:
            return cells
        cells = cells.astype(np.float32, copy=False)
        if nodata is not None:
            cells[cells == nodata] = np.nan
        if np.fmax.reduce(np.abs(cells), axis=None) > BEYOND_ANY_FILL:
            raise Spoilt("damaged", "its values are no heights")
        return cells

    def verify(self, level: Level, number: int, data: bytes) -> None:
        """Raise `Spoilt` unless a block is whole. GDAL may stop short of Deflate's checksum."""
        if not self.is_deflated:
            self.decode(level, number, data)
            return
        try:
            zlib.decompress(data)
        except zlib.error as error:
            raise Spoilt("damaged", str(error)) from error


def read_layout(head: bytes, size: int) -> Layout | None:
    """The layout by a file's first bytes; None if those do not tell it, or it is not in blocks.

    Raises `Spoilt` if the file is no TIFF, or is shorter than its layout says.
    """
    if not head.startswith(MAGIC):
        raise Spoilt("a web page or a broken file, not a GeoTIFF")
    try:
        with MemoryFile(head) as memory, open_dataset(memory.name, driver="GTiff") as file:
            if file.transform.is_identity or not file.profile["tiled"]:
                return None
            levels = [_read_level(file, -1)]
            usable = [
                each for each in file.overviews(1) if each * file.res[1] * COARSE_ROWS <= 1.001
            ]
            if usable and file.dtypes[0] != "uint8":
                last = len(usable) - 1
                with open_dataset(memory.name, driver="GTiff", overview_level=last) as overview:
                    levels.append(_read_level(overview, last))
            is_deflated = file.profile.get("compress") == "deflate"
    except UNREADABLE:
        return None
    if not all(all(level.starts) and all(level.sizes) for level in levels):
        return None
    if any(max(np.add(level.starts, level.sizes)) > size for level in levels):
        raise Spoilt("cut short")
    return Layout(size, is_deflated, levels, head[: min(min(each.starts) for each in levels)])


def _read_level(file: rasterio.DatasetReader, overview: int) -> Level:
    lon, lat = file.transform * (0.5, 0.5)
    lattice = Lattice(lon, lat, 1 / file.transform.a, -1 / file.transform.e, file.shape)
    spans = [block_span(file, *place) for place, _ in file.block_windows(1)]
    starts, sizes = [start for start, _ in spans], [size for _, size in spans]
    return Level(overview, lattice, file.block_shapes[0], starts, sizes)


@contextmanager
def _file_of(size: int, head: bytes, start: int, block: bytes) -> Iterator[str]:
    """GDAL's name for a file of which only the head and one block are there."""
    with MemoryFile(head + block) as both:
        regions = "".join(
            f"<SubfileRegion><Filename>{both.name}</Filename><DestinationOffset>{place}"
            f"</DestinationOffset><SourceOffset>{origin}</SourceOffset><RegionLength>{length}"
            "</RegionLength></SubfileRegion>"
            for place, origin, length in ((0, 0, len(head)), (start, len(head), len(block)))
        )
        text = f"<VSISparseFile><Length>{size}</Length>{regions}</VSISparseFile>"
        with MemoryFile(text.encode(), ext=".xml") as description:
            yield f"/vsisparse/{description.name}"
