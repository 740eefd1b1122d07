"""Downloaded heights and land cover as styled GeoTIFFs of any size, written a strip at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.windows import Window

from ..core.files.staging import writing
from ..errors import RefractError
from ..geo.land_classes import WORLDCOVER
from ..geo.mosaics import block_span
from ..geo.patchwork import ClassPatchwork, FetchedRaster
from ..geo.raster import CACHE_BYTES
from ..monitor import Monitor
from ..options import WGS84
from .qml import Ramp, palette_style, raster_style
from .styles import blend_colours, round_ticks, write_style

BLOCK, PIECE = 512, 2048  # cells along the side of the file's blocks, and of what is made at once
MOST_BLOCKS = 4_000_000  # in the rectangle around all places, whether they are empty or not
RELIEF = ("#3c7a4b", "#8fb46b", "#e8dc9a", "#c69c62", "#8c6d52", "#f2f2f2")


def write_terrain(raster: FetchedRaster, monitor: Monitor, path: Path) -> None:
    """Write a DEM or land cover, with its tags and with a style beside it.

    Parameters
    ----------
    raster : FetchedRaster
        One of the results of `download_terrain`.
    monitor : Monitor
        Receives progress, and can cancel the writing.
    path : pathlib.Path
        The file to write. What was not downloaded is nodata, and takes no room.

    Raises
    ------
    RefractError
        If the places lie too far apart for one file, or it cannot be written.
    """
    cells, is_classes = raster.patchwork, isinstance(raster.patchwork, ClassPatchwork)
    if cells.width * cells.height > MOST_BLOCKS * BLOCK**2:
        raise RefractError("The places lie too far apart for one raster. Take them in parts.")
    profile = {
        **{"width": cells.width, "height": cells.height, "count": 1, "dtype": cells.dtype},
        **{"crs": WGS84, "transform": cells.transform, "nodata": cells.gap},
        **{"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "sparse_ok": True},
        **{"compress": "deflate", "zlevel": 1, "predictor": 1 if is_classes else 3},
    }
    low, high, written = np.inf, -np.inf, []
    with writing(path), rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES // 4):
        with rasterio.open(path, "w", driver="GTiff", bigtiff="if_safer", **profile) as file:
            file.update_tags(**cells.tags())
            file.units, file.descriptions = cells.units, [raster.path]
            if is_classes:
                file.write_colormap(
                    1, {code: _rgb(each.colour) for code, each in WORLDCOVER.items()}
                )
            for window, values in _pieces(cells, monitor):
                file.write(values, 1, window=window)
                written.append(window)
                low = min(low, np.fmin.reduce(values, axis=None))
                high = max(high, np.fmax.reduce(values, axis=None))
        _require_whole(path, written)
        write_style(path, _class_style() if is_classes else _height_style(low, high))


def _pieces(cells: Any, monitor: Monitor) -> Iterator[tuple[Window, Any]]:
    """The blocks of the file that hold anything, with their cells."""
    windows = cells.windows(PIECE)
    for number, piece in enumerate(windows):
        monitor.step(number / len(windows))
        values = cells.read(1, piece)
        for top, left in np.ndindex(PIECE // BLOCK, PIECE // BLOCK):
            block = values[top * BLOCK :, left * BLOCK :][:BLOCK, :BLOCK]
            if (block if cells.gap == 0 else ~np.isnan(block)).any():
                place = piece.col_off + left * BLOCK, piece.row_off + top * BLOCK
                yield Window(*place, *block.shape[::-1]), block


def _require_whole(path: Path, written: list[Window]) -> None:
    """GDAL only logs a failure to write a block, as on a full disk."""
    size = path.stat().st_size
    with rasterio.open(path) as file:
        for window in written:
            start, length = block_span(file, window.row_off // BLOCK, window.col_off // BLOCK)
            if not (start and length and start + length <= size):
                raise OSError("not all of it was saved; the disk may be full")


def _rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


def _class_style() -> str:
    names = {code: each.name for code, each in WORLDCOVER.items()}
    return palette_style(names, [each.colour for each in WORLDCOVER.values()])


def _height_style(low: float, high: float) -> str:
    ticks = round_ticks(*((float(low), float(max(high, low + 10))) if low <= high else (0, 10)))
    return raster_style(Ramp(ticks[0], ticks[-1], blend_colours(RELIEF, len(ticks))), "m")
