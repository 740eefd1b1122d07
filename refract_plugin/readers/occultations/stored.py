"""The layout of a profile store, and reading one. `writers/store.py` adds to it."""

from collections.abc import Iterator
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from ...basics.arrays import Integers, batches
from ...basics.rows import Rows
from ...errors import RefractError
from ...profiles.ragged import Profiles, profiles
from ...running.tally import Tally
from ..netcdf import NetCDF, number
from .selection import Selection

VERSION_ATTRIBUTE, VERSION = "refract_store_version", 1
LEVELS = ("height", "analysed", "observed")
TEXTS = {"source": 160, "product": 40, "satellites": 8, "n_type": 8}  # with their widths in bytes
CHUNK = 8192  # levels that are compressed together
PROFILES_AT_ONCE = 16384
LEVELS_AT_ONCE = 400_000


def recognises(file: NetCDF) -> bool:
    """Whether a file is a store, of any version."""
    return VERSION_ATTRIBUTE in file.attributes


def require_version(dataset: netCDF4.Dataset, name: object) -> None:
    """Refuse a store that a later Refract wrote."""
    found = number(dataset.__dict__.get(VERSION_ATTRIBUTE))
    if np.isnan(found):
        raise RefractError(f"{name} exists, and is not a profile store. Choose another name.")
    if found > VERSION:
        raise RefractError(
            f"{name} is a store of format version {found:g}, and this Refract knows versions up "
            f"to {VERSION}. Upgrade Refract."
        )


def read(
    dataset: netCDF4.Dataset, source: str, selection: Selection, tally: Tally
) -> Iterator[Profiles]:
    """The wanted profiles. Only their part of the levels is decompressed."""
    require_version(dataset, source)
    dataset.set_auto_chartostring(False)
    passed = 0
    for first in range(0, dataset.dimensions["profile"].size, PROFILES_AT_ONCE):
        part = slice(first, first + PROFILES_AT_ONCE)
        size, lon, lat = (dataset[name][part] for name in ("row_size", "lon", "lat"))
        time = dataset["time"][part].astype("datetime64[s]").astype("datetime64[ns]")
        start, passed = (
            passed + np.cumsum(size, dtype=np.int64) - size,
            passed + int(size.sum(dtype=np.int64)),
        )
        wanted = np.flatnonzero(selection.wanted(time, lon, lat, tally))
        if not len(wanted):
            continue
        numbers = {
            "time": time,
            "lon": lon,
            "lat": lat,
            "synthetic": dataset["synthetic"][part] > 0,
        }
        facts = {name: values[wanted] for name, values in numbers.items()}
        facts.update({name: _texts(dataset[name][part][wanted]) for name in TEXTS})
        for run in batches(size[wanted], LEVELS_AT_ONCE):
            levels = _levels(dataset, start[wanted[run]], size[wanted[run]])
            yield profiles(size[wanted[run]], levels, {name: v[run] for name, v in facts.items()})


def _texts(characters: NDArray[Any]) -> NDArray[Any]:
    packed = np.ascontiguousarray(characters).view(f"S{characters.shape[1]}").ravel()
    distinct, which = np.unique(packed, return_inverse=True)
    return np.array([text.decode(errors="ignore") for text in distinct], dtype=object)[which]


def _levels(dataset: netCDF4.Dataset, start: Integers, size: Integers) -> dict[str, Any]:
    """The levels of some profiles, read in stretches that bridge gaps shorter than a chunk."""
    found: dict[str, list[Any]] = {name: [] for name in LEVELS}
    breaks = np.flatnonzero(start[1:] - (start + size)[:-1] > CHUNK) + 1
    for starts, sizes in zip(np.split(start, breaks), np.split(size, breaks), strict=True):
        layout, stretch = Rows(sizes), slice(starts[0], starts[-1] + sizes[-1])
        gapless = stretch.stop - stretch.start == len(layout.owner)
        index = slice(None) if gapless else (starts - starts[0])[layout.owner] + layout.rank
        for name, parts in found.items():
            parts.append(dataset[name][stretch][index])
    return {name: np.concatenate(parts) for name, parts in found.items()}
