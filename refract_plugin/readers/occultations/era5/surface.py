"""A weather model's temperature and humidity at 2 m and its surface pressure, from any file."""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....core.arrays import Floats, Integers
from ....physics.refractivity import KELVIN, saturation_pressure, vapour_from_specific_humidity
from .axes import Axes, in_hpa
from .file_search import ModelFile
from .tiles import Cells, Gridded

# The names that each quantity has in ECMWF's files and in those converted from GRIB.
QUANTITIES = {
    "surface pressure": ("sp", "SP"),
    "2 m temperature": ("t2m", "2t", "VAR_2T"),
    "2 m dew point": ("d2m", "2d", "VAR_2D"),
    "2 m specific humidity": ("q2m", "sh2", "2sh"),
    "80 m temperature": ("t80m",),
    "80 m specific humidity": ("q80m",),
}
PRESSURE, TEMPERATURE, DEW_POINT, SPECIFIC, TEMPERATURE_AT_MAST, SPECIFIC_AT_MAST = QUANTITIES
NAMES = frozenset(name for names in QUANTITIES.values() for name in names)
SAME_PLACE = 1e-3  # degrees
LEAST_KELVIN = 150.0  # a temperature below this is in °C


class SurfaceAir(NamedTuple):
    """The air at 2 m in hPa, °C and hPa, and at 80 m in °C and kg/kg; NaN where it is unknown."""

    pressure: Floats
    temperature: Floats
    vapour: Floats
    temperature_at_mast: Floats
    specific_at_mast: Floats


class _Source(NamedTuple):
    quantity: str
    variable: Gridded
    matches: Cells  # for each time, row and column of the levels, the number here, or -1


class SurfaceFields:
    """The 2 m fields for the columns of one file of pressure levels.

    Attributes
    ----------
    others : list of str
        The names of the other files that they come from.
    """

    def __init__(self, dataset: Any, axes: Axes, beside: list[ModelFile], files: ExitStack) -> None:
        self._sources: list[_Source] = []
        self.others: list[str] = []
        own = tuple(np.arange(len(axis)) for axis in (axes.time, axes.lat, axes.lon))
        self._add(dataset, axes, own)
        for file in beside if self.missing else []:
            is_surface = file.variables & NAMES and not len(file.axes.pressure)
            if is_surface and (matches := match_cells(axes, file.axes, beside)):
                self._add(files.enter_context(file.open()), file.axes, matches)
                self.others.append(file.name)

    def _add(self, dataset: Any, axes: Axes, matches: Cells) -> None:
        dataset.set_auto_maskandscale(True)
        for quantity, names in QUANTITIES.items():
            for name in set(names) & set(dataset.variables):
                variable = Gridded(dataset[name], axes)
                if variable.levels == 1 and (variable.has_time or len(axes.time) <= 1):
                    self._sources.append(_Source(quantity, variable, matches))

    @property
    def missing(self) -> list[str]:
        """The quantities that no file has. Either kind of humidity will do."""
        held = {DEW_POINT if each.quantity == SPECIFIC else each.quantity for each in self._sources}
        return [name for name in (TEMPERATURE, DEW_POINT, PRESSURE) if name not in held]

    def at(self, cells: Cells) -> SurfaceAir:
        """The air at every combination of some times, rows and columns of the levels."""
        found = {quantity: np.full(tuple(map(len, cells)), np.nan) for quantity in QUANTITIES}
        for quantity, variable, matches in self._sources:
            there = [match[numbers] for match, numbers in zip(matches, cells, strict=True)]
            if all((numbers >= 0).any() for numbers in there):
                values = variable.at(tuple(numbers[numbers >= 0] for numbers in there))[..., 0]
                held = np.ix_(*(numbers >= 0 for numbers in there))
                earlier = found[quantity][held]
                found[quantity][held] = np.where(np.isnan(earlier), values, earlier)
        pressure = in_hpa(found[PRESSURE])
        vapour = vapour_from_specific_humidity(found[SPECIFIC].clip(min=0), pressure)
        at_dew_point = saturation_pressure(_celsius(found[DEW_POINT]), pressure)
        vapour = np.where(np.isnan(vapour), at_dew_point, vapour)
        at_mast = _celsius(found[TEMPERATURE_AT_MAST]), found[SPECIFIC_AT_MAST]
        return SurfaceAir(pressure, _celsius(found[TEMPERATURE]), vapour, *at_mast)


def match_cells(levels: Axes, surface: Axes, folder: Iterable[ModelFile]) -> Cells | None:
    """For each time, row and column of the levels, its number in the surface file, or -1.

    None if the two share no column. A monthly mean does not match the month's first hour. A
    surface file without a time matches only if the levels in its folder have just one.
    """
    if {levels.monthly, surface.monthly} == {True, False}:
        return None
    if len(surface.time):
        steps = _indices_in(surface.time.astype(np.int64), levels.time.astype(np.int64))
    else:
        times = {time for file in folder if len(file.axes.pressure) for time in file.axes.time[:2]}
        steps = np.full(len(levels.time), 0 if len(times | set(levels.time[:2])) == 1 else -1)
    if (steps < 0).all():
        return None
    rows, columns = (
        _indices_in(np.round(theirs / SAME_PLACE), np.round(ours / SAME_PLACE))
        for theirs, ours in ((surface.lat, levels.lat), (surface.lon, levels.lon))
    )
    return (steps, rows, columns) if (rows >= 0).any() and (columns >= 0).any() else None


def _indices_in(axis: Floats, wanted: Floats) -> Integers:
    """Where each wanted value lies on an axis, or -1."""
    distinct, first = np.unique(axis, return_index=True)
    return np.append(first, -1)[pd.Index(distinct).get_indexer(pd.Index(wanted))]


def _celsius(temperature: Floats) -> Floats:
    return np.where(temperature > LEAST_KELVIN, temperature - KELVIN, temperature)
