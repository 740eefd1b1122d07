"""A minimal reader of netCDF-3, classic and 64-bit offset, for files held in memory.

Opening a small file with netCDF4 takes several times as long as decompressing it, and its
C library trusts the sizes in a damaged header. Here every size is checked against the file.

The files of one product mostly differ only in values. So a header is parsed once into a
layout, and a later file is checked against that, and its attributes read, in one step.
"""

import struct
from collections.abc import Mapping
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import Unusable

MAGIC = (b"CDF\x01", b"CDF\x02")
DAMAGED = "damaged or cut-short netCDF file"
DIMENSIONS, VARIABLES, ATTRIBUTES = 10, 11, 12
TEXT = 2
CODES = dict(enumerate("bchifd", 1))
TYPES = {kind: np.dtype("S1" if kind == TEXT else f">{code}") for kind, code in CODES.items()}
STREAMING = 2**32 - 1
MOST_ENTRIES = 8192  # dimensions, attributes or variables
LONGEST_HEADER = 2**22
REMEMBERED = 64

_one, _two, _long = (struct.Struct(form).unpack_from for form in (">I", ">II", ">Q"))


class _Attribute(NamedTuple):
    name: str
    kind: int
    length: int
    at: int


class _Variable(NamedTuple):
    attributes: dict[str, Any]
    dtype: np.dtype[Any]
    length: int  # of the whole, or of one record
    begin: int
    in_records: bool
    dimensions: dict[str, int]  # 0 is the size of the record dimension


class _Layout:
    """All of a header but the values of its global attributes."""

    def __init__(self, data: bytes, size: int) -> None:
        lengths, at = _dimensions(data)
        listed, at = _attributes(data, at)
        self.variables, end = _variables(data, at, lengths)
        self.record_size, self.records = _measure_records(self.variables, _one(data, 4)[0], size)
        form, passed = ">", 0
        for _, kind, length, at in listed:
            width = length * TYPES[kind].itemsize
            form += f"{at - passed}s" + (
                CODES[kind] if length == 1 and kind != TEXT else f"{width}s"
            )
            passed = at + width
        self._unpack = struct.Struct(f"{form}{end - passed}s").unpack_from
        self._fixed = self._unpack(data)[::2]
        self._names = [attribute.name for attribute in listed]
        self._packed = [
            (name, kind) for name, kind, length, _ in listed if length != 1 or kind == TEXT
        ]

    def attributes(self, data: bytes) -> dict[str, Any] | None:
        """The global attributes of a file of the same size, or None if its layout is another."""
        fields = self._unpack(data)
        if fields[::2] != self._fixed:
            return None
        found = dict(zip(self._names, fields[1::2], strict=True))
        for name, kind in self._packed:
            found[name] = _unpack_value(kind, found[name])
        return found


_layouts: dict[int, _Layout] = {}  # by the size of the file


class Classic:
    """One file's attributes and raw arrays. An attribute is text, a number or a tuple of them."""

    def __init__(self, data: bytes) -> None:
        layout = _layouts.get(len(data))
        attributes = layout.attributes(data) if layout else None
        if layout is None or attributes is None:
            if len(_layouts) >= REMEMBERED:
                _layouts.clear()
            layout = _layouts[len(data)] = _parse_layout(data, len(data))
            attributes = layout.attributes(data) or {}
        self.attributes: Mapping[str, Any] = attributes
        self.variables, self._data, self._layout = layout.variables, data, layout

    def about(self, variable: str) -> Mapping[str, Any]:
        """A variable's attributes."""
        return self.variables[variable].attributes

    def dimensions(self, variable: str) -> dict[str, int]:
        """The names and sizes of a variable's dimensions."""
        sizes = self.variables[variable].dimensions
        return {name: size or self._layout.records for name, size in sizes.items()}

    def records(self, variable: str, start: int, stop: int) -> NDArray[Any]:
        """A flat row for each of some steps along a variable's first dimension."""
        count = next(iter(self.dimensions(variable).values()))
        return self.raw(variable).reshape(count, -1)[start:stop]

    def raw(self, variable: str) -> NDArray[Any]:
        """A variable's values as stored, flat."""
        _, dtype, length, begin, in_records, _ = self.variables[variable]
        if not in_records:
            return np.frombuffer(self._data, dtype, length, begin)
        if not self._layout.records:
            return np.empty(0, dtype)
        strides = (self._layout.record_size, dtype.itemsize)
        return np.ndarray(
            (self._layout.records, length), dtype, self._data, begin, strides
        ).reshape(-1)


def require_whole(path: Path) -> None:
    """Refuse a netCDF-3 file that is cut short, whose missing part the library reads as zeros."""
    with path.open("rb") as file:
        head = file.read(LONGEST_HEADER)
    if head.startswith(MAGIC):
        _parse_layout(head, path.stat().st_size)


def _parse_layout(data: bytes, size: int) -> _Layout:
    try:
        return _Layout(data, size)
    except (struct.error, LookupError, ValueError, OverflowError) as error:
        raise Unusable(DAMAGED) from error


def _unpack_value(kind: int, packed: bytes) -> Any:
    if kind == TEXT:
        return packed.replace(b"\0", b"").decode(errors="replace")
    values = struct.unpack(f">{len(packed) // TYPES[kind].itemsize}{CODES[kind]}", packed)
    return values[0] if len(values) == 1 else values


def _list_header(data: bytes, at: int, tag: int) -> tuple[int, int]:
    found, count = _two(data, at)
    if (found != tag and (found or count)) or count > MOST_ENTRIES:
        raise ValueError("not the expected list")
    return count, at + 8


def _name(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + _one(data, at)[0]
    return data[at + 4 : end].decode(), (end + 3) & ~3


def _dimensions(data: bytes) -> tuple[list[tuple[str, int]], int]:
    count, at = _list_header(data, 8, DIMENSIONS)
    lengths = []
    for _ in range(count):
        name, at = _name(data, at)
        lengths.append((name, _one(data, at)[0]))
        at += 4
    return lengths, at


def _attributes(data: bytes, at: int) -> tuple[list[_Attribute], int]:
    count, at = _list_header(data, at, ATTRIBUTES)
    listed = []
    for _ in range(count):
        name, at = _name(data, at)
        kind, length = _two(data, at)
        listed.append(_Attribute(name, kind, length, at + 8))
        at += 8 + ((length * TYPES[kind].itemsize + 3) & ~3)
    if len({attribute.name for attribute in listed}) < count:
        raise ValueError("a name occurs twice")
    return listed, at


def _variables(
    data: bytes, at: int, lengths: list[tuple[str, int]]
) -> tuple[dict[str, _Variable], int]:
    count, at = _list_header(data, at, VARIABLES)
    offset, width = (_long, 8) if data[3] == 2 else (_one, 4)
    variables = {}
    for _ in range(count):
        name, at = _name(data, at)
        rank = _one(data, at)[0]
        if rank > 32:
            raise ValueError("too many dimensions")
        axes = [lengths[number] for number in struct.unpack_from(f">{rank}I", data, at + 4)]
        shape = [size for _, size in axes]
        listed, at = _attributes(data, at + 4 + 4 * rank)
        attributes = {
            key: _unpack_value(kind, data[start : start + length * TYPES[kind].itemsize])
            for key, kind, length, start in listed
        }
        dtype, begin = TYPES[_one(data, at)[0]], offset(data, at + 8)[0]
        length = prod(side or 1 for side in shape)
        variables[name] = _Variable(attributes, dtype, length, begin, shape[:1] == [0], dict(axes))
        at += 8 + width
    return variables, at


def _measure_records(
    variables: Mapping[str, _Variable], records: int, size: int
) -> tuple[int, int]:
    """The size and number of the records, once all data are known to be in the file."""
    spans: dict[bool, list[tuple[int, int]]] = {False: [(0, 0)], True: []}
    for variable in variables.values():
        spans[variable.in_records].append(
            (variable.begin, variable.length * variable.dtype.itemsize)
        )
    end, step = max(map(sum, spans[False])), 0
    if repeated := spans[True]:
        # A lone record variable is not padded.
        step = sum((width + 3) & ~3 for _, width in repeated) if repeated[1:] else repeated[0][1]
        if records == STREAMING:
            records = max(size - min(repeated)[0], 0) // step
        if records:
            end = max(end, max(map(sum, repeated)) + (records - 1) * step)
    if end > size:
        raise ValueError("data lie beyond the end")
    return step, records
