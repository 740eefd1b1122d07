"""A minimal reader of netCDF-3, classic and 64-bit offset, for files held in memory.

Opening a small file with netCDF4 takes several times as long as decompressing it, and its
C library trusts the sizes in a damaged header. Here every size is checked against the file.
"""

import struct
from collections.abc import Iterator, Mapping
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import Unusable

MAGIC = (b"CDF\x01", b"CDF\x02")
DAMAGED = "damaged or cut-short netCDF file"
DIMENSIONS, VARIABLES, ATTRIBUTES = 10, 11, 12
CODES = dict(enumerate("bchifd", 1))
TYPES = {kind: np.dtype("S1" if code == "c" else f">{code}") for kind, code in CODES.items()}
SIZES = {kind: dtype.itemsize for kind, dtype in TYPES.items()}
STREAMING = 2**32 - 1
MOST_ENTRIES = 8192  # dimensions, attributes or variables
REMEMBERED = 8
LONGEST_HEADER = 2**22

_one, _two, _long = (struct.Struct(form).unpack_from for form in (">I", ">II", ">Q"))


class Attributes(Mapping[str, Any]):
    """Attributes that are decoded when asked for: text, a number, or a tuple of numbers."""

    def __init__(self, data: bytes, at: int) -> None:
        self._data = data
        places: dict[bytes, int] = {}
        self._places = places
        count, at = _list(data, at, ATTRIBUTES)
        for _ in range(count):
            end = at + 4 + _one(data, at)[0]
            name, at = data[at + 4 : end], (end + 3) & ~3
            kind, length = _two(data, at)
            places[name] = at
            at += 8 + ((length * SIZES[kind] + 3) & ~3)
        self.end = at

    def __getitem__(self, name: str) -> Any:
        at = self._places[name.encode(errors="surrogateescape")]
        kind, length = _two(self._data, at)
        if CODES[kind] == "c":
            return self._data[at + 8 : at + 8 + length].decode(errors="replace").replace("\0", "")
        values = struct.unpack_from(f">{length}{CODES[kind]}", self._data, at + 8)
        return values[0] if length == 1 else values

    def __contains__(self, name: object) -> bool:
        return str(name).encode() in self._places

    def __iter__(self) -> Iterator[str]:
        return (name.decode(errors="surrogateescape") for name in self._places)

    def __len__(self) -> int:
        return len(self._places)


class _Variable(NamedTuple):
    dimensions: tuple[int, ...]
    attributes: dict[str, Any]
    dtype: np.dtype[Any]
    begin: int


# The files of one product mostly share their list of variables, byte for byte.
_recent: list[tuple[bytes, bytes, dict[str, _Variable]]] = []


class Classic:
    """One file's attributes and raw arrays. `size` is for a file of which `data` is the start."""

    def __init__(self, data: bytes, size: int = 0) -> None:
        self._data, self._size = data, size or len(data)
        try:
            self._lengths, at = _dimensions(data)
            self.attributes = Attributes(data, at)
            self._variables = _variables(data, self.attributes.end)
            self._record_size, self._records = self._checked_records(_one(data, 4)[0])
        except (struct.error, LookupError, ValueError) as error:
            raise Unusable(DAMAGED) from error

    def __contains__(self, variable: str) -> bool:
        return variable in self._variables

    def about(self, variable: str) -> Mapping[str, Any]:
        """A variable's attributes."""
        return self._variables[variable].attributes

    def raw(self, variable: str) -> NDArray[Any]:
        """A variable's values as stored, flat."""
        dimensions, _, dtype, begin = self._variables[variable]
        count = self._count(dimensions)
        if not dimensions or self._lengths[dimensions[0]]:
            return np.frombuffer(self._data, dtype, count, begin)
        if not self._records:
            return np.empty(0, dtype)
        strides = (self._record_size, dtype.itemsize)
        return np.ndarray((self._records, count), dtype, self._data, begin, strides).ravel()

    def _count(self, dimensions: tuple[int, ...]) -> int:
        """The values in a variable, or in one record of it."""
        return prod([self._lengths[number] or 1 for number in dimensions])

    def _checked_records(self, records: int) -> tuple[int, int]:
        """The size and number of the records, once all data are known to be in the file."""
        in_records, end = [], 0
        for dimensions, _, dtype, begin in self._variables.values():
            size = self._count(dimensions) * dtype.itemsize
            if dimensions and not self._lengths[dimensions[0]]:
                in_records.append((begin, size))
            elif begin + size > end:
                end = begin + size
        step = 0
        if in_records:
            # A lone record variable is not padded.
            step = (
                sum((size + 3) & ~3 for _, size in in_records)
                if in_records[1:]
                else in_records[0][1]
            )
            if records == STREAMING:
                records = max(self._size - min(in_records)[0], 0) // step
            if records:
                end = max(end, max(map(sum, in_records)) + (records - 1) * step)
        if end > self._size:
            raise ValueError("data lie beyond the end")
        return step, records


def require_whole(path: Path) -> None:
    """Refuse a netCDF-3 file that is cut short, whose missing part the library reads as zeros."""
    with path.open("rb") as file:
        head = file.read(LONGEST_HEADER)
    if head.startswith(MAGIC):
        Classic(head, path.stat().st_size)


def _list(data: bytes, at: int, tag: int) -> tuple[int, int]:
    found, count = _two(data, at)
    if (found != tag and (found or count)) or count > MOST_ENTRIES:
        raise ValueError("not the expected list")
    return count, at + 8


def _name(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + _one(data, at)[0]
    return data[at + 4 : end].decode(), (end + 3) & ~3


def _dimensions(data: bytes) -> tuple[list[int], int]:
    count, at = _list(data, 8, DIMENSIONS)
    lengths = []
    for _ in range(count):
        at = _name(data, at)[1] + 4
        lengths.append(_one(data, at - 4)[0])
    return lengths, at


def _variables(data: bytes, start: int) -> dict[str, _Variable]:
    for magic, section, known in _recent:
        if data.startswith(section, start) and data.startswith(magic):
            return known
    count, at = _list(data, start, VARIABLES)
    offset, width = (_long, 8) if data[3] == 2 else (_one, 4)
    variables = {}
    for _ in range(count):
        name, at = _name(data, at)
        rank = _one(data, at)[0]
        if rank > 32:
            raise ValueError("too many dimensions")
        dimensions = struct.unpack_from(f">{rank}I", data, at + 4)
        attributes = Attributes(data, at + 4 + 4 * rank)
        at = attributes.end + 8 + width
        dtype = TYPES[_one(data, attributes.end)[0]]
        variables[name] = _Variable(
            dimensions, dict(attributes), dtype, offset(data, at - width)[0]
        )
    _recent[:] = [(data[:4], data[start:at], variables), *_recent[: REMEMBERED - 1]]
    return variables
