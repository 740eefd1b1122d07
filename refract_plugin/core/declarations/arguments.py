"""What a job is called with, and how its option classes are filled from that.

A field of an option class that is made with `option` is a parameter. `parameters_of` lists those
for a job's declaration, and `Arguments.options` makes the class from a caller's values.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar

from ...monitor import Monitor
from .parameter import Parameter

Options = TypeVar("Options")
PARAMETER, PARTS = "parameter", "parts"  # keys of a field's metadata


def option(parameter: Parameter, unset: Any = None) -> Any:
    """A dataclass field that a parameter sets. It holds `unset` if that has no default."""
    default = unset if parameter.default is None else parameter.default
    return field(default=default, metadata={PARAMETER: parameter})


def option_group(default: Any, **parts: Parameter) -> Any:
    """A dataclass field that is itself a dataclass, with a parameter for each named field."""
    return field(default=default, metadata={PARTS: parts})


def parameters_of(*classes: Any, without: Collection[str] = ()) -> list[Parameter]:
    """The parameters of option classes and of those nested in them, each once, less some keys."""
    found = []
    for each in (each for options in classes for each in fields(options)):
        if PARAMETER in each.metadata:
            found.append(each.metadata[PARAMETER])
        elif PARTS in each.metadata:
            found += each.metadata[PARTS].values()
        elif is_dataclass(each.default):
            found += parameters_of(each.default)
    return list({each.key: each for each in found if each.key not in without}.values())


@dataclass(frozen=True)
class Host:
    """What the program that runs a job adds to it. The defaults are those outside QGIS.

    Attributes
    ----------
    name
        The program and its version.
    proxy
        Gives the address of its proxy, and the beginnings of addresses that bypass it.
    compute
        Runs scientific work for a job that `waits`, on the thread where that is safe.
    packages
        The folder into which missing packages may be installed.
    """

    name: str = ""
    proxy: Callable[[], tuple[str, tuple[str, ...]]] = lambda: ("", ())
    compute: Callable[[Callable[[Monitor], Any], Monitor], Any] = lambda work, monitor: work(
        monitor
    )
    packages: Path | None = None


@dataclass(frozen=True)
class Arguments:
    """One run's checked values by key, with None for what is not set.

    Rasters come as `RasterSource`, points as tables with `lon` and `lat`, links as `Lines`.
    """

    values: Mapping[str, Any]
    wanted: frozenset[str] = frozenset()  # the keys of the outputs that are to be made
    host: Host = Host()

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def options(self, kind: type[Options], **fixed: Any) -> Options:
        """An option class with the values that are set, and with `fixed` in place of any."""
        found = {}
        for each in fields(kind):  # type: ignore[arg-type]
            if PARAMETER in each.metadata:
                found.update(self._set({each.name: each.metadata[PARAMETER]}))
            elif is_dataclass(each.default):
                parts = self._set(each.metadata.get(PARTS, {}))
                found[each.name] = self.options(type(each.default), **parts)
        return kind(**{**found, **fixed})

    def _set(self, parameters: Mapping[str, Parameter]) -> dict[str, Any]:
        found = {name: self.values.get(parameter.key) for name, parameter in parameters.items()}
        return {name: value for name, value in found.items() if value is not None}
