"""Requests for tiles and their blocks. Whatever is not plainly absent or whole is an error."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import rasterio.shutil

from ..core.files.locking import locked
from ..errors import RefractError, Spoilt, Unusable
from ..monitor import SILENT, Monitor
from ..options.downloads import NetworkOptions
from .connection import POLL_SECONDS
from .http import MISSING, Client, NoRanges
from .tile_cache import CONFIRMED, Tile, folder_of_answers, keep, recall
from .tile_layout import HEAD_BYTES, Layout, Level, read_layout
from .tile_products import Product

PAUSE_SHARE = 1 / 20  # of the user's pause, as between the other small requests to AWS
LONGEST_RANGE, WIDEST_GAP = 2**22, 64  # bytes: of one request, and between its blocks
LIST = "tileList.txt"


class Task(NamedTuple):
    """Some requests, and about how many bytes they bring."""

    size: int
    run: Callable[[], None]


class TileServer:
    """The services, or a `mirror` of them.

    Attributes
    ----------
    whole : dict
        The size of each tile that can only be fetched whole.
    unconfirmed : set of Tile
        Those that the server lacks, without a list that lacks them too.
    """

    def __init__(self, mirror: str, network: NetworkOptions, monitor: Monitor) -> None:
        self._mirror, self._at_once = mirror, network.connections
        self._client = Client(replace(network, pause=network.pause * PAUSE_SHARE), monitor)
        self._lists: dict[Product, bytes | None] = {}
        self._asking_for_list = threading.Lock()
        self._has_answered = False
        self.whole: dict[Tile, int] = {}
        self.unconfirmed: set[Tile] = set()

    def run(self, tasks: Sequence[Task], monitor: Monitor) -> None:
        """Run tasks side by side, and stop all at the first failure or at a cancel."""
        total = sum(task.size for task in tasks)
        with ThreadPoolExecutor(self._at_once, thread_name_prefix="refract-download") as pool:
            waiting, arrived = {pool.submit(task.run): task.size for task in tasks}, 0
            try:
                while waiting:
                    for future in wait(waiting, POLL_SECONDS, FIRST_EXCEPTION).done:
                        future.result()
                        arrived += waiting.pop(future)
                    monitor.step(arrived / max(total, 1))
            except BaseException:
                self._client.stop()
                pool.shutdown(cancel_futures=True)
                raise

    def look_for(self, tile: Tile) -> Task:
        """The task that fetches a tile's layout, or notes that the server has no such tile."""
        return self._task(HEAD_BYTES, tile, partial(self._look_for, tile))

    def is_sound(self, known: Tile | None) -> bool:
        """Whether it has any file at all, as a `known` tile may have to show."""
        if not self._has_answered and known:
            self._has_answered = self._client.size(self._url(known)) is not None
        return self._has_answered

    def fetch_whole(self, tile: Tile) -> Task:
        """The task that fetches one of `whole`."""
        return self._task(self.whole[tile], tile, partial(self._fetch_whole, tile))

    def fetch_blocks(
        self, tile: Tile, layout: Layout, level: Level, blocks: list[int]
    ) -> list[Task]:
        """The tasks that fetch blocks, with neighbours in the file in one request."""
        runs: list[list[int]] = []
        for number in sorted(blocks, key=level.starts.__getitem__):
            span = _span(level, runs[-1]) if runs else range(0)
            if (
                span
                and level.starts[number] - span.stop <= WIDEST_GAP
                and len(span) < LONGEST_RANGE
            ):
                runs[-1].append(number)
            else:
                runs.append([number])
        fetch = partial(self._fetch_run, tile, layout, level)
        return [self._task(len(_span(level, run)), tile, partial(fetch, run)) for run in runs]

    def _task(self, size: int, tile: Tile, work: Callable[[], None]) -> Task:
        def run() -> None:
            try:
                work()
            except Unusable as error:
                if isinstance(error, Spoilt):  # the fault may lie in the layout
                    tile.distrust()
                raise RefractError(
                    f"{self._url(tile)} could not be had: {error}. What has arrived is kept, so "
                    "another run goes on from there."
                ) from error

        return Task(size, run)

    def _url(self, tile: Tile) -> str:
        return tile.product.url(self._mirror, tile.square)

    def _look_for(self, tile: Tile) -> None:
        def begin(head: bytes, size: int) -> None:
            if layout := read_layout(head, size):
                tile.begin(layout)
            else:
                self.whole[tile] = size

        try:
            self._client.read_range(self._url(tile), range(HEAD_BYTES), begin)
        except NoRanges:
            self.whole[tile] = self._client.size(self._url(tile)) or 0
        except Unusable as error:
            if error.reason != MISSING:
                raise
            self._note_absence(tile)
            return
        self._has_answered = True

    def _note_absence(self, tile: Tile) -> None:
        names = self._list_of(tile.product) if tile.product.size == 1 else None
        if not names:
            self.unconfirmed.add(tile)
        elif tile.name.encode() in names:
            raise Unusable(f"it is in the server's {LIST}, but not on the server")
        else:
            keep(folder_of_answers(tile.product, self._mirror) / tile.name, CONFIRMED)

    def _list_of(self, product: Product) -> bytes | None:
        """The names of all of a product's tiles; None if the server has no list."""
        path = folder_of_answers(product, self._mirror) / LIST
        with self._asking_for_list:
            if product not in self._lists and (kept := recall(path)) is not None:
                self._lists[product] = kept
            if product not in self._lists:
                try:
                    names = self._client.read(f"{product.address(self._mirror)}/{LIST}", _as_list)
                except Unusable as error:
                    if error.reason != MISSING:
                        raise Unusable(f"it is absent, and {LIST} failed", str(error)) from error
                    self._lists[product] = None
                else:
                    self._lists[product], self._has_answered = names, True
                    if names:
                        keep(path, names)
            return self._lists[product]

    def _fetch_run(self, tile: Tile, layout: Layout, level: Level, run: list[int]) -> None:
        span = _span(level, run)

        def store(content: bytes, size: int) -> None:
            if size != layout.size:
                tile.forget()
                raise Unusable("it has changed on the server, so the old parts were deleted")
            for number in run:
                start = level.starts[number] - span.start
                _keep_block(
                    tile, layout, level, number, content[start : start + level.sizes[number]]
                )

        try:
            self._client.read_range(self._url(tile), span, store)
        except NoRanges:
            self._fetch_whole(tile, lambda: tile.block_path(level, run[0]))

    def _fetch_whole(self, tile: Tile, sign: Callable[[], Path] | None = None) -> None:
        """Fetch a file and keep all its blocks, unless the `sign` of that has come meanwhile."""
        path = tile.folder / "whole.tif"
        with locked(path, SILENT):
            if sign is None or recall(sign()) is None:
                self._client.fetch(self._url(tile), path, partial(_keep_whole, tile), SILENT)
                path.unlink()


def _span(level: Level, run: list[int]) -> range:
    return range(level.starts[run[0]], level.starts[run[-1]] + level.sizes[run[-1]])


def _as_list(content: bytes) -> bytes:
    names = content.strip()
    if names and not (b"Copernicus_DSM" in names[:200] and names.rstrip(b"/").endswith(b"_DEM")):
        raise Spoilt("a web page or a part, and not a whole list of tiles")
    return names


def _keep_block(tile: Tile, layout: Layout, level: Level, number: int, data: bytes) -> None:
    layout.verify(level, number, data)
    keep(tile.block_path(level, number), data)


def _keep_whole(tile: Tile, path: Path) -> None:
    """Keep the blocks of a whole file, which is first rewritten if it is not cloud-optimised."""
    content = path.read_bytes()
    layout = read_layout(content, len(content))
    if layout is None:
        copy = path.with_name(".rewritten.tif")
        try:
            rasterio.shutil.copy(
                path, copy, driver="COG", compress="deflate", level=1, blocksize=1024
            )
            content = copy.read_bytes()
        except Exception as error:  # GDAL's own errors have no public class
            raise Spoilt("damaged or cut short", str(error).rpartition(": ")[2]) from error
        finally:
            copy.unlink(missing_ok=True)
        layout = read_layout(content, len(content))
    if layout is None:
        raise Unusable("it has no position")
    for level in layout.levels:
        for number, (start, size) in enumerate(zip(level.starts, level.sizes, strict=True)):
            _keep_block(tile, layout, level, number, content[start : start + size])
    tile.begin(layout)
