"""The profiles of a netCDF file as rows, from any of CF's layouts for them."""

import re
from collections.abc import Mapping
from math import prod
from typing import Any

import numpy as np

from ...core.arrays import Floats, nan_outside
from ...errors import Unusable
from . import NetCDF, levels, mask_missing, parse_number


class FlatFile:
    """A file's variables with a value for each level of each profile, whatever their shape.

    `axes` are the dimensions of the measurements. `profile` numbers each row's profile.
    """

    def __init__(self, file: NetCDF, axes: Mapping[str, int]) -> None:
        self.file, self._axes, self.size = file, dict(axes), prod(axes.values())
        long = [name for name, size in axes.items() if size > 1]
        self._instance, self.profile = "", np.zeros(self.size, dtype=np.int64)
        if len(long) == 2:
            vertical = re.compile(r"lev|alt|height|pres|^z$|obs", re.IGNORECASE)
            self._instance = long[1] if vertical.search(long[0]) else long[0]
            steps = np.arange(axes[self._instance])
            self.profile = self._broadcast(steps, {self._instance: len(steps)})
        for name in file.variables if len(long) == 1 else ():
            about = file.about(name)
            if about.get("sample_dimension") == long[0]:
                sizes = np.clip(file.raw(name).astype(np.int64), 0, self.size)
                if sizes.sum() != self.size:
                    raise Unusable("the sizes of the profiles do not add up")
                self._instance = next(iter(file.dimensions(name)), "")
                self.profile = np.repeat(np.arange(len(sizes)), sizes)
            elif "instance_dimension" in about and list(file.dimensions(name)) == long:
                self._instance = about["instance_dimension"]
                self.profile = file.raw(name).astype(np.int64).clip(0)

    def _broadcast(self, values: Any, own: Mapping[str, int]) -> Any:
        order = [list(own).index(axis) for axis in self._axes if axis in own]
        shape = [own.get(axis, 1) for axis in self._axes]
        shaped = values.reshape(list(own.values())).transpose(order).reshape(shape)
        return np.broadcast_to(shaped, list(self._axes.values())).ravel()

    def spread(self, values: Any, sizes: Mapping[str, int]) -> Any:
        """Values along some of the dimensions, for each row; None if they lie along others."""
        own = {axis: size for axis, size in sizes.items() if size != 1}
        if own.keys() <= self._axes.keys():
            return self._broadcast(values, own)
        return values.take(self.profile, mode="clip") if list(own) == [self._instance] else None

    def numbers(self, variable: str, signed: bool = False) -> Floats:
        """A variable for each row, with NaN for the missing. A `signed` one may be far below 0."""
        about, stored = self.file.about(variable), levels(self.file, variable).astype(float)
        values = nan_outside(stored, -1e18, 9e18) if signed else mask_missing(stored)
        for code in ("missing_value", "_FillValue"):
            values[self.file.raw(variable) == parse_number(about.get(code))] = np.nan
        spread = self.spread(values, self.file.dimensions(variable))
        return np.full(self.size, np.nan) if spread is None else spread

    def texts(self, variable: str) -> Any:
        """A variable of characters, strings or whole numbers, as text for each row; or None."""
        stored, sizes = self.file.raw(variable), self.file.dimensions(variable)
        if stored.dtype.kind == "S" and sizes:
            stored = np.ascontiguousarray(stored).view(f"S{sizes.popitem()[1]}")
        texts = [
            each.decode(errors="replace") if isinstance(each, bytes) else each for each in stored
        ]
        return self.spread(np.array([str(text).strip() for text in texts], object), sizes)
