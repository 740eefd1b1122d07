"""A file of many profiles along its first dimension, seen as one small file for each."""

from collections.abc import Iterator, Mapping
from math import prod
from typing import Any

from numpy.typing import NDArray

from . import MOST_VALUES, NetCDF


class _Blocks:
    """Reads each variable many records at a time, because a read of one is slow."""

    def __init__(self, file: NetCDF, dimension: str) -> None:
        self._file, self._dimension = file, dimension
        self._held: dict[str, tuple[int, NDArray[Any]]] = {}

    def record(self, variable: str, number: int) -> NDArray[Any]:
        start, block = self._held.get(variable, (0, ()))
        if not start <= number < start + len(block):
            sizes = self._file.dimensions(variable)
            if next(iter(sizes), None) != self._dimension:
                return self._file.raw(variable)
            count = max(MOST_VALUES // max(prod(list(sizes.values())[1:]), 1), 1)
            start, block = number, self._file.records(variable, number, number + count)
            self._held[variable] = start, block
        return block[number - start]


class _Record:
    def __init__(self, file: NetCDF, blocks: _Blocks, number: int) -> None:
        self.attributes, self.variables = file.attributes, file.variables
        self._file, self._blocks, self._number = file, blocks, number

    def about(self, variable: str) -> Mapping[str, Any]:
        return self._file.about(variable)

    def raw(self, variable: str) -> NDArray[Any]:
        return self._blocks.record(variable, self._number).copy()  # so that the block can go


def each_record(file: NetCDF, variable: str) -> Iterator[Any]:
    """The file once for each value of a variable, with only that record's values to be seen."""
    sizes = file.dimensions(variable) if variable in file.variables else {}
    dimension, count = next(iter(sizes.items()), ("", 1))
    if count <= 1:
        return iter([file])
    blocks = _Blocks(file, dimension)
    return (_Record(file, blocks, number) for number in range(count))
