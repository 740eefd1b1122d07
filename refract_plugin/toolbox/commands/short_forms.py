"""The subcommands of release 0.1.0. Each is a job, with some flags under other names."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ...core.declarations import Job
from ...core.fields import MAP_SYMBOLS
from ...options import EXTRA_MAPS
from ...options.downloads import SOUNDING_SOURCES
from ..algorithms import JOBS
from .arguments import add_flags, keywords_for

# The flags that differ from the job's own.
FLAGS: dict[str, dict[str, Any]] = {
    "--layer": {"nargs": 2, "type": float, "metavar": ("BASE", "TOP"), "help": "The layer of G."},
    "--crs": {"dest": "target_crs", "help": "The same as --target-crs."},
    "--unequal-months": {"action": "store_true", "help": "The same as --no-equal-months."},
    "--extras": {"nargs": "+", "choices": EXTRA_MAPS, "default": [], "help": "More maps."},
    "--input-layer": {"help": "The layer in the input file (default: its first)."},
    "--estimate-only": {"action": "store_true", "help": "Only report the expected size."},
}


def map_files(folder: str, extras: list[str]) -> dict[str, Path]:
    """The keywords that write each map into a folder."""
    names = {**{name: f"{name}.tif" for name in (*MAP_SYMBOLS, *extras)}, "netcdf": "maps.nc"}
    job = JOBS["grid_occultations"]
    return {job[name.upper()].name: Path(folder, file) for name, file in names.items()}


def _grid_keywords(parsed: Namespace) -> dict[str, Any]:
    unequal = {"equal_months": False} if parsed.unequal_months else {}
    return {**map_files(parsed.folder, parsed.extras), **unequal}


def _links_keywords(parsed: Namespace) -> dict[str, Any]:
    return {"input": f"{parsed.input}|layername={parsed.input_layer}"} if parsed.input_layer else {}


class Subcommand(NamedTuple):
    """`jobs` has one job, or one for each value of the first positional argument, `source`."""

    jobs: dict[str, str]
    positional: tuple[str, ...]
    flags: tuple[str, ...]
    more_keywords: Callable[[Namespace], dict[str, Any]] = lambda parsed: {}

    @property
    def summary(self) -> str:
        """Its line in the command's help."""
        names = dict.fromkeys(name.replace("_", "-") for name in self.jobs.values())
        return f"A shorter form of {' and '.join(names)}"

    def define(self, parser: ArgumentParser) -> None:
        """Add its arguments."""
        parameters = {
            each.name: each for name in self.jobs.values() for each in JOBS[name].parameters
        }
        for name in self.positional:
            about = parameters[name].explanation if name in parameters else "It gets the maps."
            choices = list(self.jobs) if name == "source" else None
            parser.add_argument(name, choices=choices, help=about.replace("%", "%%"))
        add_flags(parser, (
            each
            for name, each in parameters.items()
            if name not in self.positional
            and each.flag not in self.flags
            and each.kind not in ("map", "netcdf")
        ))  # fmt: skip
        for flag in self.flags:
            parser.add_argument(flag, **FLAGS[flag])

    def job_and_keywords(self, parsed: Namespace) -> tuple[Job, dict[str, Any]]:
        """The job to run, and its keywords."""
        job = JOBS[self.jobs[parsed.source if "source" in self.positional else ""]]
        keywords = {**keywords_for(job, parsed), **self.more_keywords(parsed)}
        if getattr(parsed, "layer", None):
            keywords["layer_base"], keywords["layer_top"] = parsed.layer
        return job, keywords


SUBCOMMANDS = {
    "download": Subcommand(
        {
            "cdaac": "download_occultations",
            **dict.fromkeys(SOUNDING_SOURCES, "download_radiosondes"),
        },
        ("source", "output"),
        ("--estimate-only",),
    ),
    "import": Subcommand({"": "import_occultations"}, ("input", "output"), ("--layer",)),
    "grid": Subcommand(
        {"": "grid_occultations"},
        ("input", "folder"),
        ("--layer", "--crs", "--unequal-months", "--extras"),
        _grid_keywords,
    ),
    "sites": Subcommand({"": "radiosonde_sites"}, ("input", "output"), ("--layer",)),
    "links": Subcommand(
        {"": "link_gradients"}, ("input", "g", "output"), ("--input-layer",), _links_keywords
    ),
}
