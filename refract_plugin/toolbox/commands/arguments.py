"""A job's parameters as arguments of a command line, and back as the library's keywords."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterable
from typing import Any

from ...core.declarations import Job, Parameter
from ...options import WGS84

SHAPES: dict[str, dict[str, Any]] = {
    "flag": {"action": BooleanOptionalAction},
    "extent": {"nargs": 4, "type": float, "metavar": ("WEST", "SOUTH", "EAST", "NORTH")},
    "position": {"nargs": 2, "type": float, "metavar": ("LON", "LAT")},
    "rasters": {"nargs": "+", "metavar": "FILE"},
}
POSITIONAL = ("INPUT", "OUTPUT")  # these may also be given without their flags


def add_flags(parser: ArgumentParser, parameters: Iterable[Parameter]) -> None:
    """A flag for each parameter, such as --max-gap for MAX_GAP. The job checks their values."""
    for each in parameters:
        shape = {"choices": each.choices} if each.choices else SHAPES.get(each.kind, {})
        about = each.explanation.replace("%", "%%")
        parser.add_argument(each.flag, dest=each.name, help=about, **shape)
        if each.kind == "extent":
            parser.add_argument(
                f"{each.flag}-crs", default=WGS84, help=f"Its CRS (default {WGS84})."
            )


def add_job(parser: ArgumentParser, job: Job) -> None:
    """All of a job's parameters."""
    for each in job.parameters:
        if each.key in POSITIONAL:
            about = f"The same as --{each.name}."
            parser.add_argument(f"bare_{each.name}", nargs="?", metavar=each.key, help=about)
    add_flags(parser, job.parameters)


def keywords_for(job: Job, parsed: Namespace) -> dict[str, Any]:
    """The library's keywords for those of a job's parameters that the command line set."""
    keywords = {}
    for each in job.parameters:
        value = getattr(parsed, each.name, None)
        if value is None:
            value = getattr(parsed, f"bare_{each.name}", None)
        if value is not None and each.kind == "extent":
            value = (*value, getattr(parsed, f"{each.name}_crs"))
        if value is not None:
            keywords[each.name] = value
    return keywords
