"""The blocks of tiles that have been fetched, as they are kept in the user's data folder.

A tile has a folder, with its layout and a file for each block. Each file ends in a checksum, and
one that fails it counts as absent.
"""

import hashlib
import shutil
import uuid
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.data_folder import terrain_folder
from ..core.files.staging import writing
from ..errors import RefractError, Spoilt
from ..geo.areas import Square
from ..geo.patchwork import Lattice
from .tile_layout import Layout, Level
from .tile_products import Product

BYTES_IN_MEMORY = 160 * 2**20  # of decoded blocks, which have 1 to 4 MB each
# The notes on a tile that a server lacks: whether the server has a list, which lacks it too.
CONFIRMED, UNCONFIRMED = b"not in the list", b"no list"


def keep(path: Path, content: bytes) -> None:
    """Save a file with its checksum, whole or not at all."""
    part = path.with_name(f".{uuid.uuid4().hex}.part")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            part.write_bytes(content + _checksum(content))
            part.replace(path)
        finally:
            part.unlink(missing_ok=True)


def recall(path: Path) -> bytes | None:
    """What `keep` saved; None if it is not there, or is damaged."""
    try:
        kept = path.read_bytes()
    except OSError:
        return None
    return kept[:-4] if kept[-4:] == _checksum(kept[:-4]) else None


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content, 1).to_bytes(4, "big")


def folder_of_answers(product: Product, mirror: str) -> Path:
    """Where it is noted what one server lacks. Another may have that, so each has its own."""
    server = hashlib.sha256(product.address(mirror).encode()).hexdigest()[:12]
    return terrain_folder() / product.bucket / f"server-{server}"


class Tile:
    """One tile, as far as it is held. `layout` is None until its head has been fetched."""

    def __init__(self, product: Product, square: Square) -> None:
        self.product, self.square, self.name = product, square, product.name(square)
        self.folder = terrain_folder() / product.bucket / self.name
        kept = recall(self.folder / "layout")
        self.layout = None if kept is None else Layout.from_bytes(kept)

    @cached_property
    def version(self) -> int:
        """A number that differs for a tile that has been fetched anew."""
        try:
            return (self.folder / "layout").stat().st_mtime_ns
        except OSError:
            return 0

    def begin(self, layout: Layout) -> None:
        """Keep a layout that has just been fetched. Raises `Spoilt` if it is of another place."""
        grid, (west, south), size = layout.levels[0].lattice, self.square, self.product.size
        lon = grid.lon + np.array([0, grid.shape[1] - 1]) / grid.across - west
        lat = grid.lat - np.array([0, grid.shape[0] - 1]) / grid.down - south
        if (np.abs(np.array([lon, lat]) - size / 2) > size / 2 + 1e-6).any():
            raise Spoilt("it is not the tile of its name")
        counts = np.array(
            [grid.across, grid.down, 2 * lon[0] * grid.across, 2 * lat[0] * grid.down]
        )
        if not np.allclose(counts, counts.round(), rtol=0, atol=1e-3):
            raise Spoilt("its cells do not fit the square of its name")
        keep(self.folder / "layout", layout.to_bytes())
        self.layout = layout

    def forget(self) -> None:
        """Delete all that is held of it."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.layout = None

    def distrust(self) -> None:
        """Have the next run fetch its layout anew."""
        (self.folder / "layout").unlink(missing_ok=True)

    def block_path(self, level: Level, number: int) -> Path:
        """The file of a block. Its name ties it to one version of the tile."""
        return self.folder / f"{level.starts[number]}-{level.sizes[number]}"


Decoder = Callable[[Tile, int, int], Floats]


class BlockStore:
    """Decoded blocks, of which the latest stay at hand."""

    def __init__(self) -> None:
        self._blocks: dict[tuple[Path, int, int], Floats] = {}
        self._bytes = 0

    def decode(self, tile: Tile, place: int, number: int) -> Floats:
        """A block's cells by its tile, level and number."""
        gone = RefractError(f"A part of {tile.folder} is gone or damaged. Download it again.")
        if (layout := tile.layout) is None:
            raise gone
        path = tile.block_path(level := layout.levels[place], number)
        key = path, number, tile.version
        if (cells := self._blocks.pop(key, None)) is None:
            if not (data := recall(path)):
                raise gone
            try:
                cells = layout.decode(level, number, data)
            except Spoilt as error:
                tile.forget()
                raise RefractError(f"{tile.name} is {error}. Download it again.") from error
            self._bytes += cells.nbytes
        self._blocks[key] = cells
        while self._bytes > BYTES_IN_MEMORY:
            self._bytes -= self._blocks.pop(next(iter(self._blocks))).nbytes
        return cells


_shared: ContextVar[BlockStore | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_blocks(store: BlockStore) -> Iterator[None]:
    """Let the runs in a block use one store, and so what earlier runs have decoded."""
    token = _shared.set(store)
    try:
        yield
    finally:
        _shared.reset(token)


def make_decoder() -> Decoder:
    """What gives one run its blocks."""
    return (_shared.get() or BlockStore()).decode


class TilePatch:
    """Some blocks of one level of a tile, as a `Patch`. Whatever else is held stays unseen."""

    def __init__(
        self, tile: Tile, layout: Layout, place: int, blocks: Collection[int], decode: Decoder
    ) -> None:
        self._tile, self._place, self._blocks, self._decode = tile, place, set(blocks), decode
        self._level = layout.levels[place]

    @property
    def lattice(self) -> Lattice:
        """Where the cells lie."""
        return self._level.lattice

    def cells(self, rows: range, columns: range) -> Floats:
        """A rectangle of cells, with NaN or for classes 0 where there are none."""
        level, shape = self._level, (len(rows), len(columns))
        is_classes = self._tile.product.size > 1
        found = np.zeros(shape, np.uint8) if is_classes else np.full(shape, np.nan, np.float32)
        for row, down, to_rows in _overlaps(rows, level.lattice.shape[0], level.block[0]):
            for column, across, to_columns in _overlaps(
                columns, level.lattice.shape[1], level.block[1]
            ):
                if (number := row * level.blocks_across + column) in self._blocks:
                    block = self._decode(self._tile, self._place, number)
                    found[to_rows, to_columns] = block[down, across]
        return found


def _overlaps(wanted: range, size: int, step: int) -> list[tuple[int, slice, slice]]:
    """Along one side: each block that is met, the cells of it, and their places in `wanted`."""
    start, stop, found = max(wanted.start, 0), min(wanted.stop, size), []
    for block in range(start // step, -(-stop // step)) if start < stop else ():
        low, high = max(start, block * step), min(stop, (block + 1) * step)
        own = slice(low - block * step, high - block * step)
        found.append((block, own, slice(low - wanted.start, high - wanted.start)))
    return found
