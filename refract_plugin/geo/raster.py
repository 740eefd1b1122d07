"""Bilinear values from a raster of any size and CRS, read by windows."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import rasterio
from rasterio.windows import Window, union

from ..core.arrays import Floats, Integers, floats, nan_filled, ratio
from ..core.fields import MAP_SYMBOLS, QUANTITY_TAG, SYNTHETIC
from ..errors import RefractError
from ..monitor import SILENT, Monitor
from ..options import WGS84, FilePath, RasterSource
from .crs import full_turn, metres_per_unit, transform_xy, wrap_east_of
from .height_units import HeightUnit, height_unit_of
from .mosaics import UNREADABLE, mark_holes, open_dataset, some_tiles
from .patchwork import ClassPatchwork, FetchedRaster

WINDOW = 512  # cells along the side of a window
ONE_WINDOW = 2**22  # cells that are read at once if they hold every point
# GDAL would keep the blocks of a raster of so many cells up to a twentieth of all memory.
LARGE, CACHE_BYTES = 10**8, 2**28
HELD_MARGIN = 0.02  # of an area's size, by which the geodesics across it may leave it
EDGE = 1e-6  # of a cell: a point this near the raster's edge is on it


# What a map can hold at all; anything else is an undeclared fill value.
LIMITS = {"g": (-5000.0, 5000.0), "n0": (100.0, 600.0), "dn": (-500.0, 500.0)}
# The names that a quantity of links goes by, as a map's tag and as a field of sites.
LINK_MAPS = {
    **dict.fromkeys(("dn1", "g65_p01", "g80_p01"), "dN1 (G over the lowest 65 m at 1 %)"),
    **dict.fromkeys(("rain", "r001", "r001_1m"), "the rain rate R0.01"),
    "roughness": "terrain roughness",
    "nwet": "NWET",
    "logk": "log K",
    "dn75": "dN75",
}
ANY_VALUE = (-9998.0, 1e30)


class Frame(NamedTuple):
    """The position of a raster's cells."""

    crs: str
    transform: rasterio.Affine
    shape: tuple[int, int]

    def positions(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of columns and rows that are counted from the corner."""
        x, y = self.transform * (column.ravel(), row.ravel())
        lon, lat = transform_xy(x, y, self.crs)
        return lon.reshape(row.shape), lat.reshape(row.shape)

    def centres(self, cells: Integers) -> tuple[Floats, Floats]:
        """x and y of cells that are numbered row by row."""
        column, row, to = cells % self.shape[1] + 0.5, cells // self.shape[1] + 0.5, self.transform
        return to.a * column + to.b * row + to.c, to.d * column + to.e * row + to.f


class Raster:
    """One band of an open raster. Values that are nodata or outside `limits` count as missing."""

    def __init__(
        self, dataset: rasterio.DatasetReader, source: RasterSource, limits: tuple[float, float]
    ) -> None:
        self.name = os.fspath(source.path)
        if not dataset.count:
            raise RefractError(f"{self.name} holds several rasters. Choose one of them.")
        if not (source.crs or dataset.crs) or dataset.transform.is_identity:
            raise RefractError(f"{self.name} has no CRS or no position. Georeference it first.")
        self.crs: str = source.crs or dataset.crs.to_wkt()
        self.tags: dict[str, str] = {**dataset.tags(), **dataset.tags(source.band)}
        self.bands, self.band = dataset.count, source.band
        self.unit: str = dataset.units[source.band - 1] or ""
        self._dataset, self._nodata, self._limits = dataset, source.nodata, limits
        # All cells, for a raster without gaps that is sampled again and again.
        self.held: Any = None
        self._last: tuple[Window, Floats] | None = None
        self._is_holding = False
        self.holds_bytes = False  # as a grey picture does
        self.has_palette = False
        self._west = min(dataset.bounds.left, dataset.bounds.right)
        # The columns that make a turn round the Earth; 0 in a CRS that does not repeat.
        self.turn = full_turn(self.crs) / dataset.res[0]
        self._global = abs(dataset.width - self.turn) < 0.01

    @property
    def cell_metres(self) -> float:
        """The nominal length of a cell's shorter side."""
        return min(self._dataset.res) * metres_per_unit(self.crs)

    @cached_property
    def height_unit(self) -> HeightUnit:
        """For a DEM, the unit of its values."""
        try:
            return height_unit_of(self._dataset, self.band, self.crs)
        except ValueError as error:
            raise RefractError(f"In {self.name}, {error}. Convert them to metres.") from error

    @property
    def frame(self) -> Frame:
        """Where the cells are."""
        return Frame(self.crs, self._dataset.transform, self._dataset.shape)

    @property
    def quantity(self) -> str | None:
        """What a map of Refract's holds; None for any other raster."""
        return self.tags.get(QUANTITY_TAG)

    @property
    def synthetic(self) -> bool:
        """Whether the map comes from the synthetic sample."""
        return SYNTHETIC in self.tags.get("title", "")

    def tag(self, name: str) -> str:
        """The text of a tag, or of a NetCDF's global attribute; empty if there is none."""
        return self.tags.get(name) or self.tags.get(f"NC_GLOBAL#{name}", "")

    def tiles(self) -> list[tuple[str, dict[str, str]]]:
        """The names and tags of some of the files behind a VRT."""
        return [(tile.name, tile.tags()) for tile in some_tiles(self._dataset)]

    def require(self, quantity: str) -> None:
        """Refuse a map that says it holds something else."""
        names = {**MAP_SYMBOLS, **LINK_MAPS}
        held, wanted = names.get(self.quantity or ""), names.get(quantity, quantity)
        if held and held != wanted and (self.quantity in MAP_SYMBOLS or quantity in names):
            raise RefractError(f"{self.name} is a map of {held}, not of {wanted}.")

    def sample(self, lon: Floats, lat: Floats, monitor: Monitor = SILENT) -> Floats:
        """Values at positions in degrees; NaN where the cell under a position is missing.

        A missing neighbour drops out of the interpolation, and the others share its weight.
        """
        return self.at_cells(*self.cell_positions(lon, lat), monitor)

    def cell_positions(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Columns and rows, counted from the raster's corner."""
        x, y = transform_xy(lon, lat, WGS84, self.crs)
        if self.turn:
            x = wrap_east_of(x, self._west - EDGE * self._dataset.res[0], full_turn(self.crs))
        to = ~self._dataset.transform
        return to.a * x + to.b * y + to.c, to.d * x + to.e * y + to.f

    def shortest_step(self, columns: Floats) -> Floats:
        """Steps between columns, taken the short way round the Earth."""
        return columns - self.turn * np.round(columns / self.turn) if self.turn else columns

    def block(self, rows: slice, columns: slice) -> Floats:
        """A rectangle of cells within the raster, with NaN for those that are missing."""
        return self._true_values(self._read(Window.from_slices(rows, columns)))

    def at_cells(self, column: Floats, row: Floats, monitor: Monitor = SILENT) -> Floats:
        """Interpolate as `sample` does, at columns and rows from `cell_positions`."""
        height, width = self._dataset.shape
        inside = (np.abs(column - width / 2) <= width / 2 + EDGE) | self._global
        inside &= np.abs(row - height / 2) <= height / 2 + EDGE
        values = np.full(len(row), np.nan)
        values[inside] = self._bilinear(column[inside] - 0.5, row[inside] - 0.5, monitor)
        return values

    def nearest(self, lon: Floats, lat: Floats, monitor: Monitor = SILENT) -> Floats:
        """The values of the cells under positions in degrees, as classes need them."""
        column, row = self.cell_positions(lon, lat)
        height, width = self._dataset.shape
        inside = (column >= 0) & (column < width) & (row >= 0) & (row < height)
        values = np.full(len(row), np.nan)
        rows, columns = (each[None, inside].astype(np.int64) for each in (row, column))
        values[inside] = self._corners(rows, columns, monitor).ravel()
        return values

    def hold_around(self, lon: Floats, lat: Floats, most: int) -> float:
        """Keep the cells around some positions in memory, unless there are over `most` of them.

        Points all over that area are then sampled as quickly as points that lie close together.
        Returns the least value that is kept; NaN if none is.
        """
        column, row = (each[np.isfinite(each)] for each in self.cell_positions(lon, lat))
        if len(row):
            spans = zip((row, column), self._dataset.shape, strict=True)
            margin = 2 + HELD_MARGIN * max(np.ptp(row), np.ptp(column))
            (top, bottom), (left, right) = (
                np.clip([each.min() - margin, each.max() + margin], 0, size).astype(int).tolist()
                for each, size in spans
            )
            if 0 < (bottom - top) * (right - left) <= most:
                _, block = self._block_around(Window(left, top, right - left, bottom - top))
                self._is_holding, stored = True, np.ma.compressed(block)
                ends = [np.fmin.reduce(stored), np.fmax.reduce(stored)] if stored.size else [np.nan]
                band = self.band - 1
                return min(floats(ends) * self._dataset.scales[band] + self._dataset.offsets[band])
        return np.nan

    def survey(self, most: int = 512) -> Floats:
        """Cells from all over a file, at most so many along a side; NaN where missing."""
        shape = tuple(min(each, most) for each in self._dataset.shape)
        return self._true_values(self._read(None, out_shape=shape))

    def _bilinear(self, column: Floats, row: Floats, monitor: Monitor) -> Floats:
        height, width = self._dataset.shape
        left, top = np.floor(column).astype(np.int64), np.floor(row).astype(np.int64)
        across, down = column - left, row - top
        columns, rows = np.array([left, left + 1]), np.array([top, top + 1]).clip(0, height - 1)
        columns = columns % width if self._global else columns.clip(0, width - 1)
        corners = self._corners(rows, columns, monitor)
        upper, lower = corners[:, 0] + across * (corners[:, 1] - corners[:, 0])
        values = upper + down * (lower - upper)
        if (gaps := np.isnan(values)).any():
            near_gaps = corners[..., gaps].reshape(4, -1)
            values[gaps] = _interpolate_near_gaps(near_gaps, across[gaps], down[gaps])
        return values

    def _corners(self, rows: Integers, columns: Integers, monitor: Monitor) -> Floats:
        """The cells in some rows and as many columns for each point: by row, column and point."""
        if self.held is not None:
            return floats(self.held[rows[:, None], columns])
        if rows.size and self._fit_one_window(rows, columns):
            return self._true_values(self._cells(rows[:, None], columns, monitor))
        side = len(rows)
        rows, columns = (each.ravel() for each in np.broadcast_arrays(rows[:, None], columns))
        values = np.empty(len(rows))
        for part in _group_by_window(rows, columns):
            values[part] = self._cells(rows[part], columns[part], monitor)
        return self._true_values(values).reshape(side, side, -1)

    def _fit_one_window(self, rows: Integers, columns: Integers) -> bool:
        wanted = _window_of(rows, columns)
        is_held = self._is_holding and self._last and union(self._last[0], wanted) == self._last[0]
        return bool(is_held or wanted.width * wanted.height <= ONE_WINDOW)

    def _cells(self, rows: Integers, columns: Integers, monitor: Monitor) -> Floats:
        """The stored values of cells that fit one window, with NaN for those that are masked."""
        monitor.check()
        window, block = self._block_around(_window_of(rows, columns))
        places = (rows - window.row_off) * window.width + (columns - window.col_off)
        values = floats(np.ma.getdata(block).take(places))
        if np.ma.getmask(block) is not np.ma.nomask:
            values[np.ma.getmaskarray(block).take(places)] = np.nan
        return values

    def _block_around(self, wanted: Window) -> tuple[Window, Floats]:
        """A window that holds the wanted one, and its cells. It is kept for the next call."""
        if self._last is not None:
            last = self._last[0]
            both = Window(*map(int, union(last, wanted).flatten()))
            if both == last:
                return self._last
            if both.width * both.height <= min(1.5 * wanted.width * wanted.height, ONE_WINDOW):
                wanted = both
        block = wanted, np.ma.array(self._read(wanted)).shrink_mask()
        if not self._is_holding:
            self._last = block
        return block

    def release(self) -> None:
        """Free the cells that are kept from the last reading."""
        self._last, self._is_holding = None, False

    def _read(self, window: Window | None, **more: Any) -> Floats:
        try:
            return self._dataset.read(self.band, window=window, masked=True, **more)
        except UNREADABLE as error:
            raise RefractError(f"{self.name} is damaged: {error.__cause__ or error}") from error

    def _true_values(self, stored: Floats) -> Floats:
        band = self.band - 1
        values = floats(stored) * self._dataset.scales[band]
        values += self._dataset.offsets[band]
        for low, high in self._nodata:
            values[(values >= low) & (values <= high)] = np.nan
        values[(values < self._limits[0]) | (values > self._limits[1])] = np.nan
        return values


def _window_of(rows: Integers, columns: Integers) -> Window:
    top, left = int(rows.min()), int(columns.min())
    return Window(left, top, int(columns.max()) - left + 1, int(rows.max()) - top + 1)


def _interpolate_near_gaps(corners: Floats, across: Floats, down: Floats) -> Floats:
    """Bilinear values from those of four corners that are there; NaN if the nearest is not."""
    weights = np.array([a * b for a in (1 - down, down) for b in (1 - across, across)])
    under = corners[2 * (down >= 0.5) + (across >= 0.5), np.arange(len(down))]
    weights[np.isnan(corners)] = 0
    mean = ratio((weights * nan_filled(corners)).sum(axis=0), weights.sum(axis=0))
    return np.where(np.isnan(under), np.nan, mean)


def _group_by_window(rows: Integers, columns: Integers) -> list[Any]:
    """The cells, in sets that each fit a window."""
    block = (rows // WINDOW << 32) + columns // WINDOW
    order = np.argsort(block, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(block[order], prepend=-1)))[1:]


def as_source(source: RasterSource | FilePath) -> RasterSource:
    """Wrap a path in a `RasterSource`, unless it is one already."""
    return source if isinstance(source, RasterSource) else RasterSource(source)


@contextmanager
def open_raster(
    source: RasterSource | FilePath, limits: tuple[float, float], of_heights: bool = False
) -> Iterator[Raster]:
    """A raster whose true values lie within `limits`, which screens out undeclared fill values.

    If it is to be `of_heights`, a colour image is refused.
    """
    source = as_source(source)
    if isinstance(source, FetchedRaster):
        if of_heights and isinstance(source.patchwork, ClassPatchwork):
            raise RefractError(f"{source.path} holds classes, and no heights.")
        yield Raster(source.patchwork, source, limits)
        return
    with ExitStack() as files:
        try:
            stored = files.enter_context(open_dataset(os.fspath(source.path)))
            dataset = mark_holes(stored, files)
        except UNREADABLE as error:
            raise RefractError(f"{source.path} cannot be read as a raster: {error}") from error
        if of_heights and _is_colour_image(stored):
            raise RefractError(
                f"{source.path} is a colour image, and its colours are no heights. Give a raster "
                "with the heights themselves in one band. Terrain-RGB has to be decoded first."
            )
        if dataset.width * dataset.height > LARGE:
            files.enter_context(rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES))
        raster = Raster(dataset, source, limits)
        raster.holds_bytes = stored.dtypes[source.band - 1] == "uint8"
        raster.has_palette = stored.colorinterp[source.band - 1].name == "palette"
        try:
            yield raster
        finally:
            raster.release()


def _is_colour_image(dataset: rasterio.DatasetReader) -> bool:
    """Whether it has bands of red, green and blue, three or more of bytes, or a palette."""
    kinds = {each.name for each in dataset.colorinterp}
    of_bytes = set(dataset.dtypes) == {"uint8"}
    is_rgb = {"red", "green", "blue"} <= kinds
    return is_rgb or (of_bytes and (dataset.count >= 3 or "palette" in kinds))


@contextmanager
def open_map(source: RasterSource | FilePath, quantity: str | None) -> Iterator[Raster]:
    """Open a map of a quantity, and refuse one of another. With None, accept any."""
    with open_raster(source, LIMITS.get(quantity or "", ANY_VALUE)) as raster:
        if quantity:
            raster.require(quantity)
        yield raster
