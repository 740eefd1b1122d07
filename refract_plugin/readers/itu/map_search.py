"""Finding the maps to install among ITU's zips and files, or in the data of the package itur."""

import io
import re
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.tally import Tally
from ...errors import RefractError, Unusable
from ...monitor import Monitor
from ..files.sources import InputFile, Source, read_files
from . import Content, ItuMap, content_by_name, orient_map, read_numbers
from .installed import ITU_MAPS

# itur keeps each map as an array in ITU's own order, and its latitudes and longitudes as two more.
ITUR_FILES = {
    "dn1": ("453/v12_dn65m_01d00_v1.npz", "453/v12_lat0d75.npz", "453/v12_lon0d75.npz"),
    "r001": ("837/v7_r001.npz", "837/v7_lat_r001.npz", "837/v7_lon_r001.npz"),
    "roughness": ("530/v16_gtopo_30.npz", "530/v16_lat.npz", "530/v16_lon.npz"),
}
AXIS_FILES = {Path(file).name for files in ITUR_FILES.values() for file in files[1:]}
MONTHLY = re.compile(r"monthly|month[ _]?\d", re.IGNORECASE)


class FoundMap(NamedTuple):
    """One of `ITU_MAPS`, and the file that it came from."""

    map: ItuMap
    file: str


class _Table(NamedTuple):
    file: str
    content: Content
    values: Floats


def itur_files() -> list[InputFile]:
    """The maps of an installed itur, which is not imported; none if there is no such package."""
    package = find_spec("itur")
    folders = package.submodule_search_locations if package else None
    return [
        InputFile(path, f"itur/data/{name}")
        for folder in folders or ()
        for names in ITUR_FILES.values()
        for name in names
        if (path := Path(folder, "data", name)).is_file()
    ]


def maps_in(files: Sequence[InputFile], tally: Tally, monitor: Monitor) -> dict[str, FoundMap]:
    """Each of `ITU_MAPS` that is in the files, however deeply packed. Bad ones go to the tally."""
    tables = list(read_files(files, _tables, tally, monitor))
    axes = {_base_name(each.file): each.values for each in tables if not each.content.quantity}
    found: dict[str, FoundMap] = {}
    for table in (each for each in tables if each.content.quantity):
        try:
            copy = FoundMap(_plausible_map(table, axes), table.file)
        except Unusable as error:
            tally.reject(table.file, error)
            continue
        first = found.setdefault(copy.map.quantity, copy)
        if not _are_alike(first.map.values, copy.map.values):
            raise RefractError(
                f"{first.file} and {copy.file} are different maps of "
                f"{ITU_MAPS[copy.map.quantity].label}. Give only one of them."
            )
    return found


def _base_name(file: str) -> str:
    return file.rpartition("/")[2]


def _tables(source: Source) -> Iterator[_Table]:
    """A wanted map, or the first value of one of itur's axes."""
    is_array = source.head.startswith(np.lib.format.MAGIC_PREFIX)
    file = source.name.removesuffix("/arr_0.npy")
    content = content_by_name(_base_name(file))
    if content.quantity == "dn1" and MONTHLY.search(file) and "annual" not in file.lower():
        raise Unusable("its folder's name says that it is of a month, not of the year")
    if content.quantity in ITU_MAPS:
        yield _Table(file, content, _array_in(source) if is_array else read_numbers(source))
    elif is_array and _base_name(file) in AXIS_FILES:
        yield _Table(file, content, _array_in(source)[0, 0])


def _array_in(source: Source) -> Floats:
    try:
        values = floats(np.load(io.BytesIO(source.whole()), allow_pickle=False))
    except (ValueError, MemoryError) as error:
        raise Unusable("it cannot be read as an array of numbers", str(error)) from error
    if values.ndim != 2 or not values.size:
        raise Unusable("it is no global grid")
    return values


def _plausible_map(table: _Table, axes: dict[str, Floats]) -> ItuMap:
    """The map, placed by itur's axes if they are at hand. Raises `Unusable`."""
    quantity, origin = table.content.quantity, "auto"
    lat, lon = (axes.get(_base_name(name)) for name in ITUR_FILES.get(quantity, ("",) * 3)[1:])
    if table.file.endswith(".npz") and lat is not None and lon is not None:
        if abs(lat) != 90 or lon not in (0, -180):
            raise Unusable("it starts at no corner of the globe", f"{lat:g} N, {lon:g} E")
        origin = f"90{'N' if lat > 0 else 'S'} {'180W' if lon else '0E'}"
    found, wanted = orient_map(table.values, table.content, origin), ITU_MAPS[quantity]
    low, high = found.values.min(), found.values.max()
    if low < wanted.limits[0] or high > wanted.limits[1]:
        raise Unusable(f"its values are no {wanted.label}", f"from {low:.4g} to {high:.4g}")
    return found


def _are_alike(first: Floats, second: Floats) -> bool:
    return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=0.01)
