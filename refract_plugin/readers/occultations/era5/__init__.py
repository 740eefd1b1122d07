"""ERA5 and other weather models on pressure levels. Each column at each time is a profile."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from ....core.arrays import Mask, floats
from ....core.tally import Tally
from ....errors import Unusable
from ...grib.dataset import GribDataset
from ...netcdf import NetCDF
from ...profiles.extension import WITH_SURFACE
from ...profiles.ragged import Profiles
from ..selection import OUTSIDE_EXTENT, OUTSIDE_PERIOD, Selection
from .axes import DOWNLOAD, LATITUDE, LEVEL, LONGITUDE, Axes, axes_of
from .columns import model_profiles
from .file_search import ModelFile, files_beside
from .surface import NAMES, SurfaceAir, SurfaceFields, match_cells
from .tiles import Cells, Gridded, part_of

VALUES_AT_ONCE = 400_000
NO_LEVELS = f"ERA5 on single levels, with no pressure levels of its times beside it; {DOWNLOAD}"
NO_SURFACE = (
    "{} lacks its 2 m fields, so Ns and ΔN can be a few N-units too low over warm seas. Put its "
    "'data on single levels' for the same times and grid beside it, with {}"
)
SOME_SURFACE = "{} has 2 m fields for only some of its times and places; the rest do without"


def recognises(file: NetCDF) -> bool:
    """Whether a file's variables are a weather model's, on levels or at the ground."""
    names = set(file.variables)
    has_levels = names & {*LEVEL} and (names & {*"ztq"} or {"latitude", "longitude"} <= names)
    return bool(names & {*LATITUDE} and names & {*LONGITUDE} and (has_levels or names & NAMES))


def read(
    dataset: Any, source: str, selection: Selection, tally: Tally, on_disk: Path | None = None
) -> Iterator[Profiles]:
    """The wanted columns of a `netCDF4.Dataset` or a `GribDataset`, in batches.

    2 m fields that it lacks are looked for beside `on_disk`, which is the file or its archive.
    """
    axes, beside = axes_of(dataset), list(files_beside(on_disk)) if on_disk else []
    if not len(axes.pressure):
        _require_levels(axes, beside)
        return
    if missing := [name for name in "ztq" if name not in dataset.variables]:
        raise Unusable(f"ERA5 needs z, t and q; {DOWNLOAD}", f"{', '.join(missing)} missing")
    if not len(axes.time):
        raise Unusable("ERA5 without times")
    with ExitStack() as files:
        surface = SurfaceFields(dataset, axes, beside, files)
        products, model = set(), dataset.model if isinstance(dataset, GribDataset) else "ERA5"
        timely, near = _select_cells(axes, selection, tally)
        for batch in _batches(dataset, axes, surface, timely, near, source, model):
            products.update(batch["product"].values)
            yield batch
    if model + WITH_SURFACE in products:
        origin = f" from {', '.join(surface.others[:3])}" if surface.others else ""
        tally.record_kind(source, model + WITH_SURFACE + origin)
    if model in products:
        lacking = ", ".join(surface.missing)
        tally.doubt(source, (NO_SURFACE if lacking else SOME_SURFACE).format(model, lacking))


def _require_levels(surface: Axes, beside: list[ModelFile]) -> None:
    """Refuse a file of 2 m fields that no file of pressure levels beside it will read."""
    if not any(
        len(file.axes.pressure) and match_cells(file.axes, surface, beside) for file in beside
    ):
        raise Unusable(NO_LEVELS)


def _select_cells(axes: Axes, selection: Selection, tally: Tally) -> tuple[Mask, Mask]:
    """Which times are wanted, and which places by row and column. The others are counted."""
    lon, lat = np.meshgrid(axes.lon, axes.lat)
    near = selection.in_extent(lon.ravel(), lat.ravel()).reshape(lon.shape)
    timely = selection.in_period(axes.time) & ~np.isnat(axes.time)
    tally.filter(OUTSIDE_PERIOD, int((~timely).sum()) * near.size)
    tally.filter(OUTSIDE_EXTENT, int(timely.sum() * (~near).sum()))
    return timely, near


def _batches(
    dataset: Any,
    axes: Axes,
    surface: SurfaceFields,
    timely: Mask,
    near: Mask,
    source: str,
    model: str,
) -> Iterator[Profiles]:
    variables = [Gridded(dataset[name], axes) for name in "ztq"]
    for name, variable in zip("ztq", variables, strict=True):
        if variable.levels != len(axes.pressure) or (len(axes.time) > 1 and not variable.has_time):
            raise Unusable("ERA5 with unexpected dimensions", ", ".join(dataset[name].dimensions))
    if not (timely.any() and near.any()):
        return
    wanted: Cells = tuple(map(np.flatnonzero, (timely, near.any(axis=1), near.any(axis=0))))
    upward, at_once = np.argsort(-axes.pressure), VALUES_AT_ONCE // len(axes.pressure)
    for runs in variables[0].tiles(wanted):
        steps, rows, columns = cells = part_of(wanted, runs)
        shape = tuple(map(len, cells))
        chosen = np.flatnonzero(np.broadcast_to(near[np.ix_(rows, columns)], shape))
        if not len(chosen):
            continue
        tile, air = [variable.at(cells) for variable in variables], surface.at(cells)
        for start in range(0, len(chosen), at_once):
            step, row, column = index = np.unravel_index(chosen[start : start + at_once], shape)
            z, t, q = (floats(values[index][:, upward]) for values in tile)
            place = {"lon": axes.lon[columns[column]], "lat": axes.lat[rows[row]]}
            facts = {"time": axes.time[steps[step]], **place, "source": source, "product": model}
            below = SurfaceAir._make(values[index] for values in air)
            yield model_profiles(axes.pressure[upward], z, t, q, below, facts)
        del tile  # before the next is read
