"""netCDF files of any kind, as raw attributes and arrays."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...errors import Unusable
from . import classic
from .opening import LIBRARY, NeedsNetCDF4, library, library_path, open_dataset, open_or_skip

__all__ = [
    "LIBRARY", "MAGIC", "Library", "NeedsNetCDF4", "NetCDF", "classic", "levels", "library",
    "library_path", "mask_missing", "open_any", "open_dataset", "open_or_skip", "parse_number",
    "scalar",
]  # fmt: skip

MAGIC = (*classic.MAGIC, b"CDF\x05", b"\x89HDF")
LEADING_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
MOST_VALUES = 1_000_000
# Every fill value in the occultation formats lies outside these.
LEAST_REAL, GREATEST_REAL = -998.0, 1e30


class Library:
    """An open dataset, with the interface of `classic.Classic`. A name may be group/variable."""

    def __init__(self, dataset: Any) -> None:
        dataset.set_auto_maskandscale(False)
        dataset.set_auto_chartostring(False)
        self.attributes: Mapping[str, Any] = dataset.__dict__
        self.variables = dict(dataset.variables)
        for name, group in dataset.groups.items():
            self.variables.update({f"{name}/{key}": v for key, v in group.variables.items()})

    def about(self, variable: str) -> Mapping[str, Any]:
        return self.variables[variable].__dict__

    def dimensions(self, variable: str) -> dict[str, int]:
        stored = self.variables[variable]
        return dict(zip(stored.dimensions, stored.shape, strict=True))

    def records(self, variable: str, start: int, stop: int) -> NDArray[Any]:
        _require_few_levels(np.prod(self.variables[variable].shape[1:], dtype=float))
        block = self.variables[variable][start:stop]
        return np.reshape(block, (len(block), -1))

    def raw(self, variable: str) -> NDArray[Any]:
        _require_few_levels(self.variables[variable].size)
        return np.ravel(self.variables[variable][...])


NetCDF = classic.Classic | Library


@contextmanager
def open_any(data: bytes) -> Iterator[NetCDF]:
    """A file in memory, read by the minimal reader if it can be. Others need netCDF4."""
    if data.startswith(classic.MAGIC):
        yield classic.Classic(data)
    else:
        with open_or_skip(data) as dataset:
            yield Library(dataset)


def parse_number(value: Any) -> float:
    """An attribute's number, also from text such as "36.8, latitude"; else NaN."""
    if isinstance(value, (int, float)):
        return value
    if isinstance(value, str):
        match = LEADING_NUMBER.match(value)
        return float(match[0]) if match else np.nan
    return float(np.ravel(value)[0]) if value is not None and np.size(value) else np.nan


def levels(file: NetCDF, variable: str) -> Floats:
    """A variable's values, in which a missing one is NaN or lies outside the real range.

    Leaving the usual fill values in place spares small files a pass over each array.
    """
    raw, about = file.raw(variable), file.about(variable)
    if raw.dtype.kind not in "fiu":
        raise Unusable(f"{variable} holds no numbers")
    _require_few_levels(len(raw))
    fill = about.get("_FillValue")
    fill = fill if type(fill) is float else parse_number(fill)
    if "scale_factor" in about or "add_offset" in about or LEAST_REAL <= fill <= GREATEST_REAL:
        with np.errstate(all="ignore"):
            scale = float(parse_number(about.get("scale_factor", 1)))
            offset = parse_number(about.get("add_offset", 0))
            return np.where(raw == fill, np.nan, raw * scale + offset)
    return raw


def _require_few_levels(count: float) -> None:
    if count > MOST_VALUES:
        raise Unusable(f"more than {MOST_VALUES:,} levels")


def mask_missing(values: Floats) -> Floats:
    """Values from `levels` with NaN for the missing."""
    with np.errstate(invalid="ignore"):
        result = values.astype(np.result_type(values.dtype, np.float32))
        np.copyto(result, np.nan, where=~((result >= LEAST_REAL) & (result <= GREATEST_REAL)))
    return result


def scalar(file: NetCDF, variable: str) -> float:
    """A variable's first value, or NaN if it has none or is absent."""
    values = mask_missing(levels(file, variable)[:1]) if variable in file.variables else np.empty(0)
    return float(values[0]) if len(values) else np.nan
