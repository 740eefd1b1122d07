"""A GRIB file's fields as variables, with as much of `netCDF4.Dataset` as ERA5's reader uses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np
import pandas as pd
from rasterio.windows import Window

from ...core.arrays import Floats, ratio
from ...core.tally import Tally
from ...errors import Unusable
from ...physics.atmosphere import STANDARD_GRAVITY
from ...physics.refractivity import KELVIN, saturation_pressure
from ..files.sources import Source
from ..profiles.ascents import MOLAR_RATIO
from .decoding import read_fields, read_grid
from .headers import DAMAGED, ECMWF, NCEP
from .index import Index

AXES = TIME, LEVEL, LATITUDE, LONGITUDE = "valid_time", "pressure_level", "latitude", "longitude"
ON_LEVELS = {"z": ("z", "gh"), "t": ("t",), "q": ("q", "r")}  # with the fields that give each
NEAR_GROUND = {"sp": ("sp",), "t2m": ("t2m",), "d2m": ("d2m",), "q2m": ("q2m", "r2m")}
NEAR_GROUND |= {"t80m": ("t80m",), "q80m": ("q80m",)}
ALL_ICE = -20.0  # °C; from 0 down to here a model's relative humidity turns from water's to ice's
Box = tuple[slice, ...]  # of times, levels, rows and columns


@dataclass
class Variable:
    """An axis or a gridded variable. Indexing it by slices reads it."""

    name: str
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    read: Callable[[Any], Any]
    units: str = ""
    GRIB_stepType: str = ""

    def __getitem__(self, box: Any) -> Any:
        return self.read(box)

    def chunking(self) -> list[int]:
        """A message holds the whole grid at one time and level."""
        return [*[1] * (len(self.shape) - 2), *self.shape[-2:]]

    def set_var_chunk_cache(self, size: int) -> None:
        """There is no cache."""


class GribDataset:
    """`z`, `t` and `q` on pressure levels, and the fields near the ground, on one regular grid.

    Attributes
    ----------
    model : str
        What the log and the profiles call the model.
    """

    def __init__(self, file: IO[bytes], index: Index, source: Source, tally: Tally) -> None:
        self._file, self._source, self._tally = file, source, tally
        self._damaged: set[int] = set()
        fields = _choose_fields(index, source.name, tally)
        self._times = np.unique(fields["time"])
        self._levels = np.unique(fields["pressure"][fields["pressure"] > 0])
        self._where = {
            name: self._places(fields[fields["name"] == number])
            for name, number in index.names.items()
            if (fields["name"] == number).any()
        }
        self.model = _model_name(index.centres, fields["lead"].max() > 0)
        lat, lon = read_grid(file, *fields[["place", "length"]].to_numpy(np.int64)[0].tolist())
        axes = {TIME: self._times, LEVEL: self._levels, LATITUDE: lat, LONGITUDE: lon}
        self.dimensions = {name: len(values) for name, values in axes.items() if len(values)}
        units = {TIME: "seconds since 1970-01-01", LEVEL: "hPa"}
        self.variables = {
            name: Variable(name, (name,), (size,), axes[name].__getitem__, units.get(name, ""))
            for name, size in self.dimensions.items()
        }
        self.variables[TIME].GRIB_stepType = "avg" if True in index.are_means else "instant"
        for name, sources in (ON_LEVELS | NEAR_GROUND).items():
            if self._where.keys() & set(sources):
                dimensions = tuple(each for each in AXES if each != LEVEL or name in ON_LEVELS)
                shape = tuple(self.dimensions[each] for each in dimensions)
                self.variables[name] = Variable(name, dimensions, shape, partial(self._read, name))

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def set_auto_maskandscale(self, value: bool) -> None:
        """Values are always unpacked."""

    def _places(self, fields: pd.DataFrame) -> Any:
        """By time and level, a field's place, length, band and count of bands; 0 where it lacks."""
        on_levels = bool((fields["pressure"] > 0).all())
        places = np.zeros((len(self._times), len(self._levels) if on_levels else 1, 4), np.int64)
        step = np.searchsorted(self._times, fields["time"])
        level = np.searchsorted(self._levels, fields["pressure"])
        places[step, level] = fields[["place", "length", "band", "bands"]].to_numpy(np.int64)
        return places

    def _read(self, name: str, box: Any) -> Floats:
        if name in NEAR_GROUND:
            return self._values(name, (box[0], slice(None), *box[1:]))[:, 0]
        return self._values(name, box)

    def _values(self, name: str, box: Box) -> Floats:
        """A variable from its own field, and where that lacks from the one that can stand in."""
        values = self._decode(name, box)
        other = (ON_LEVELS | NEAR_GROUND)[name][-1]
        if other == name or other not in self._where or np.isfinite(values).all():
            return values
        instead = self._decode(other, box)
        if other == "gh":
            return np.where(np.isnan(values), instead * STANDARD_GRAVITY, values)
        kelvin = self._decode(name.replace("q", "t"), box)
        pressure = (
            self._levels[box[1], None, None] if name == "q" else self._decode("sp", box) / 100
        )
        vapour = instead / 100 * _model_saturation(kelvin - KELVIN, pressure)
        specific = ratio(MOLAR_RATIO * vapour, pressure - (1 - MOLAR_RATIO) * vapour)
        return np.where(np.isnan(values), specific, values)

    def _decode(self, name: str, box: Box) -> Floats:
        sides = self.dimensions[LATITUDE], self.dimensions[LONGITUDE]
        window = Window.from_slices(*box[2:], *sides)
        is_on_levels = any(name in sources for sources in ON_LEVELS.values())
        levels = len(self._levels) if is_on_levels else 1
        places = self._where.get(name, np.zeros((len(self._times), levels, 4), np.int64))[box[:2]]
        values = np.full((*places.shape[:2], window.height, window.width), np.nan, np.float32)
        is_there = places[..., 1] > 0
        decoded = read_fields(self._file, places[is_there], window)
        for (step, level), field in zip(np.argwhere(is_there), decoded, strict=True):
            self._source.check()
            if field is not None:
                values[step, level] = field
            elif (place := int(places[step, level, 0])) not in self._damaged:
                self._damaged.add(place)
                self._tally.skip(DAMAGED, [self._source.name])
        return values


def _choose_fields(index: Index, name: str, tally: Tally) -> pd.DataFrame:
    """The fields on the grid that most have, each once: of several runs, the latest."""
    fields = index.table()
    fields = fields[fields["name"] != index.names.get("hybrid", -1)]
    if "hybrid" in index.names and not (fields["pressure"] > 0).any():
        raise Unusable("GRIB on model levels, which Refract does not read; get pressure levels")
    if fields.empty:
        raise Unusable("GRIB without height, temperature and humidity on pressure levels")
    regular = fields[fields["grid"] != index.grids.get(b"", -1)]
    if regular.empty:
        raise Unusable(
            "GRIB on another grid than one of latitude and longitude, in rows from the west; ask "
            "for that"
        )
    chosen = regular[regular["grid"] == regular["grid"].mode()[0]]
    tally.skip_many(
        "a GRIB field on another grid than the file's others", name, len(fields) - len(chosen)
    )
    chosen = chosen.sort_values("lead", kind="stable")
    once = chosen.drop_duplicates(["name", "pressure", "time"])
    if len(once) < len(chosen):
        tally.doubt(name, "fields come more than once; of each, the latest run's first is used")
    return once


def _model_name(centres: set[int], is_forecast: bool) -> str:
    if centres == {ECMWF} and not is_forecast:
        return "ERA5"
    return ("GFS" if centres == {NCEP} else "weather model") + " forecast" * bool(is_forecast)


def _model_saturation(temperature: Floats, pressure: Floats) -> Floats:
    """The vapour pressure in hPa that a model's relative humidity is a share of. See P.453."""
    water = saturation_pressure(temperature, pressure, "p453-9")  # of pure vapour, as in models
    ice = 6.1115 * np.exp((23.036 - temperature / 333.7) * temperature / (temperature + 279.82))
    return water + (ice - water) * np.clip(temperature / ALL_ICE, 0, 1)
