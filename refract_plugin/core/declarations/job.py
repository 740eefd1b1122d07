"""A job's declaration, and the products that its run gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ...monitor import Monitor
from .arguments import Arguments
from .parameter import Parameter


class PointTable(NamedTuple):
    """A layer with a point for each row of a table, at its `lon` and `lat`."""

    table: Any


class LineTable(NamedTuple):
    """A layer with a line for each row of a table, from `lon_a`, `lat_a` to `lon_b`, `lat_b`.

    With `users_columns`, a column is not taken for Refract's field of the same name.
    """

    table: Any
    users_columns: bool = True


class PolygonTable(NamedTuple):
    """A layer with a shapely polygon or multi-polygon in `crs` for each row of a table."""

    table: Any
    shapes: Sequence[Any]
    crs: str


class AddedFields(NamedTuple):
    """The features of the input `source`, each with its row of a table.

    With `hops`, each leg of a line is a feature, and the table has a row for each of those.
    `replaces` names the input's fields that an earlier run of this job made, which are dropped.
    The `leading` columns of the table come first, after the features' name.
    """

    table: Any
    source: str = "INPUT"
    hops: Any = None
    replaces: Sequence[str] = ()
    leading: Sequence[str] = ()


class File(NamedTuple):
    """A map or a report: what the library returns, and what writes it to a path."""

    value: Any
    write: Callable[[Path], None]
    remark: str = ""  # for the name of its layer in QGIS


# By the key of an output or a result. Results, folders and stores are plain values and paths.
Products = Mapping[str, Any]


@dataclass(frozen=True)
class Job:
    """All that the toolbox, the command, the library and the reference know of a job.

    Attributes
    ----------
    tags
        Words that find it in the toolbox, with commas between.
    help
        Paragraphs with a blank line between. Only <b> is markup.
    parameters
        Inputs, then options, then outputs with the main one first.
    run
        Does the work. It imports the science itself, so that declarations stay light.
        What it imports is all that it needs: a missing package is explained to the user.
    waits
        Whether it mostly waits on the network. In QGIS it then keeps no other job waiting,
        and must hand any scientific work to `Host.compute`.
    """

    id: str
    title: str
    group: Literal["data", "maps", "sites", "links"]
    tags: str
    help: str
    parameters: Sequence[Parameter]
    run: Callable[[Arguments, Monitor], Products]
    results: Sequence[Parameter] = ()
    waits: bool = False

    def __getitem__(self, key: str) -> Parameter:
        return {each.key: each for each in (*self.results, *self.parameters)}[key]

    @property
    def paragraphs(self) -> list[str]:
        """The help, a paragraph at a time, each on one line."""
        return [" ".join(part.split()) for part in self.help.split("\n\n") if part.strip()]

    @property
    def outputs(self) -> list[Parameter]:
        """The parameters that are places to write to."""
        return [each for each in self.parameters if each.is_output]
