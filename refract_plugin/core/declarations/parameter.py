"""One input, option or output of a job, and the kinds of default that it can have."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any, Literal, get_args

# `files` is a file, an archive or a folder; `links` are lines, or a table of their ends.
# `places` are links or points, and `shapes` any geometry or a table of points, with their fields.
InputKind = Literal[
    "files", "file", "raster", "rasters", "points", "links", "polygons", "places", "shapes"
]
OptionKind = Literal[
    "number", "text", "choice", "flag", "date", "months", "extent", "position", "crs", "field"
]
# Refract stages and writes the first eight. A job writes into a folder or a store itself.
OutputKind = Literal[
    "point_layer",
    "line_layer",
    "polygon_layer",
    "map",
    "netcdf",
    "report",
    "figure",
    "network",
    "folder",
    "store",
]
# What a job tells its caller besides its outputs.
ResultKind = Literal[
    "number_result", "text_result", "flag_result", "file_result", "folder_result",
    "layer_result", "raster_result",
]  # fmt: skip
OF_THE_DOOR = ("links", "points", "places", "shapes")  # whose files Refract reads itself
LAYERS = ("point_layer", "line_layer", "polygon_layer")
FILES = ("map", "netcdf", "report", "figure", "network")
NO_LIMIT = 1e12


@dataclass(frozen=True)
class Parameter:
    """A parameter, under `key` in the toolbox and under its lower case in the library.

    Attributes
    ----------
    label
        A few words beside its box in a dialog.
    help
        A sentence on what it does, and on what happens if it is not set.
    low, high
        The bounds of a number, which are themselves allowed.
    decimals
        How many a dialog shows.
    per_link
        Whether it may come from a field of the links in INPUT.
    parent
        For a field, the key of its layer.
    fields
        The only fields that are needed of a point layer that may be large.
    style
        For a layer, what gives its QML from the names of its fields.
    extra
        Whether the toolbox leaves this output out unless it is asked for.
    on_request
        Whether the library leaves it out too, since it takes time to make.
    in_toolbox
        False for what only the command and the library can offer.
    """

    key: str
    kind: InputKind | OptionKind | OutputKind | ResultKind
    label: str
    help: str
    default: Any = None
    unit: str = ""
    low: float = -NO_LIMIT
    high: float = NO_LIMIT
    decimals: int = 1
    choices: tuple[str, ...] = ()
    required: bool = False
    advanced: bool = False
    per_link: bool = False
    parent: str = ""
    fields: tuple[str, ...] | None = None
    style: Callable[[Iterable[str]], str] | None = None
    extra: bool = False
    on_request: bool = False
    in_toolbox: bool = True

    @property
    def name(self) -> str:
        """Its keyword in the library, with an underscore after a word that Python reserves."""
        return f"{self.key.lower()}_" if iskeyword(self.key.lower()) else self.key.lower()

    @property
    def flag(self) -> str:
        """Its flag on the command line."""
        return f"--{self.key.lower().replace('_', '-')}"

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def is_input(self) -> bool:
        """Whether it is data that the job reads."""
        return self.kind in get_args(InputKind)

    @property
    def is_output(self) -> bool:
        """Whether it is a place that the job writes to."""
        return self.kind in get_args(OutputKind)

    @property
    def limits(self) -> str:
        """The values that it takes, in words; empty if it takes any."""
        if self.choices:
            return f"one of {', '.join(self.choices)}"
        if self.low == -NO_LIMIT:
            return ""
        if self.high == NO_LIMIT:
            return f"{self.low:g} or more"
        return f"from {self.low:g} to {self.high:g}"

    @property
    def explanation(self) -> str:
        """The label, the help, the limits and the default as one paragraph."""
        shown = f"{self.default:g}" if isinstance(self.default, float) else self.default
        facts = [self.limits, "" if self.default is None else f"default {shown}"]
        brackets = f" ({'; '.join(filter(None, facts))})" if any(facts) else ""
        per_link = " It may be field:NAME, a field of the links." if self.per_link else ""
        return f"{self.title}. {self.help}{per_link}{brackets}"


def number(
    key: str,
    label: str,
    unit: str,
    default: float | None,
    bounds: tuple[float, float | None],
    help: str,
    **more: Any,
) -> Parameter:
    """A number. It is optional if it has no default, and None is no upper bound."""
    high = NO_LIMIT if bounds[1] is None else bounds[1]
    return Parameter(key, "number", label, help, default, unit, bounds[0], high, **more)


def choice(key: str, label: str, choices: Sequence[str], help: str, **more: Any) -> Parameter:
    """One of some words, by default the first."""
    return Parameter(key, "choice", label, help, choices[0], choices=tuple(choices), **more)


class Preset(float):
    """A number that stands in because none was given. It behaves as the plain number does.

    >>> Preset(7) == 7, is_unset(Preset(7)), is_unset(7.0)
    (True, True, False)
    """


class PresetText(str):
    """The same for a word."""


def is_unset(value: Any) -> bool:
    """Whether a setting was left out."""
    return value is None or isinstance(value, Preset | PresetText)


def plain_value(value: Any) -> Any:
    """A value in a type that Qt knows."""
    if isinstance(value, Preset):
        return float(value)
    return "".join(value) if isinstance(value, PresetText) else value


@dataclass(frozen=True)
class SuggestedText(Parameter):
    """Text that a dialog offers as a list, while any other may be typed."""

    suggestions: tuple[str, ...] = ()


@dataclass(frozen=True)
class LastingFolder(Parameter):
    """A folder whose files are costly to get again, so that a dialog proposes no temporary one.

    Attributes
    ----------
    proposal
        The name of the folder that it proposes among the user's downloads.
    """

    proposal: str = ""
