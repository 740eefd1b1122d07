"""The layout of a profile store, and reading one. `writers/store.py` adds to it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.arrays import Integers, batches
from ...core.read_ahead import read_ahead
from ...core.rows import Rows
from ...core.tally import Tally
from ...errors import RefractError
from ..netcdf import NetCDF, parse_number
from ..profiles.ragged import Profiles, profiles
from .selection import Selection

VERSION_ATTRIBUTE, VERSION = "refract_store_version", 1
LEVELS = ("height", "analysed", "observed")
TEXTS = {"source": 160, "product": 40, "satellites": 8, "n_type": 8}  # with their widths in bytes
CHUNK = 8192  # levels that are compressed together
PROFILES_AT_ONCE = 65536  # many, since reading ahead starts afresh for each such part
LEVELS_AT_ONCE = 1_600_000


def recognises(file: NetCDF) -> bool:
    """Whether a file is a store, of any version."""
    return VERSION_ATTRIBUTE in file.attributes


def require_version(dataset: Any, name: object) -> None:
    """Refuse a store that a later Refract wrote."""
    found = parse_number(dataset.__dict__.get(VERSION_ATTRIBUTE))
    if np.isnan(found):
        raise RefractError(f"{name} exists, and is not a profile store. Choose another name.")
    if found > VERSION:
        raise RefractError(
            f"{name} is a store of format version {found:g}, and this Refract knows versions up "
            f"to {VERSION}. Upgrade Refract."
        )


def read(
    dataset: Any, source: str, selection: Selection, tally: Tally, on_disk: Path | None = None
) -> Iterator[Profiles]:
    """The wanted profiles of a `netCDF4.Dataset`. Only their part of the levels is decompressed.

    A store needs no other file, so `on_disk` is not used.
    """
    require_version(dataset, source)
    dataset.set_auto_chartostring(False)
    passed = 0
    for first in range(0, dataset.dimensions["profile"].size, PROFILES_AT_ONCE):
        part = slice(first, first + PROFILES_AT_ONCE)
        size, lon, lat = (dataset[name][part] for name in ("row_size", "lon", "lat"))
        time = dataset["time"][part].astype("datetime64[s]").astype("datetime64[ns]")
        start = passed + np.cumsum(size, dtype=np.int64) - size
        passed += int(size.sum(dtype=np.int64))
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
        runs = batches(size[wanted], LEVELS_AT_ONCE)
        kinds = (_needed_variables(facts["n_type"][run], selection.refractivity) for run in runs)
        places = [(start[wanted[run]], size[wanted[run]]) for run in runs]
        each = (_read_levels(dataset, names, *at) for names, at in zip(kinds, places, strict=True))
        with closing(read_ahead(each, 2) if selection.may_read_ahead else each) as coming:
            for run, levels in zip(runs, coming, strict=True):
                unread = np.full(len(levels["height"]), np.nan, dtype=np.float32)
                levels = {name: levels.get(name, unread) for name in LEVELS}
                yield profiles(
                    size[wanted[run]], levels, {name: v[run] for name, v in facts.items()}
                )


def _texts(characters: NDArray[Any]) -> NDArray[Any]:
    packed = np.ascontiguousarray(characters).view(f"S{characters.shape[1]}").ravel()
    which, distinct = pd.factorize(packed.astype(object))
    return np.array([text.decode(errors="ignore") for text in distinct], dtype=object)[which]


def _needed_variables(kinds: NDArray[Any], refractivity: str | None) -> Sequence[str]:
    """The variables that `selection.choose_refractivity` will use of profiles of these kinds."""
    is_observed = kinds == "observed"
    if refractivity == "observed" or is_observed.all():
        return "height", "observed"
    return ("height", "analysed") if refractivity and not is_observed.any() else LEVELS


def _read_levels(
    dataset: Any, names: Sequence[str], start: Integers, size: Integers
) -> dict[str, Any]:
    """The levels of some profiles, read in stretches that bridge gaps shorter than a chunk."""
    found: dict[str, list[Any]] = {name: [] for name in names}
    breaks = np.flatnonzero(start[1:] - (start + size)[:-1] > CHUNK) + 1
    for starts, sizes in zip(np.split(start, breaks), np.split(size, breaks), strict=True):
        stretch = slice(starts[0], starts[-1] + sizes[-1])
        index: Any = slice(None)
        if stretch.stop - stretch.start != sizes.sum():
            layout = Rows(sizes)
            index = layout.spread(starts - starts[0]) + layout.rank
        for name, parts in found.items():
            parts.append(dataset[name][stretch][index])
    return {name: np.concatenate(parts) if parts[1:] else parts[0] for name, parts in found.items()}
