"""The `refract` command: the plugin's jobs without QGIS."""

import argparse
import sys
from collections.abc import Sequence

from .. import __version__
from ..errors import RefractError
from ..monitor import Monitor
from ..writers.staging import staged
from . import demo, download, grid, imports, links, sites

# Each has `define(parser)` and `run(arguments, staging, monitor)`.
COMMANDS = {
    "demo": demo,
    "download": download,
    "import": imports,
    "grid": grid,
    "sites": sites,
    "links": links,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for a failed run and 2 for bad usage."""
    parser = argparse.ArgumentParser(prog="refract", description="Measured radio refractivity.")
    parser.add_argument("--version", action="version", version=f"refract {__version__}")
    choices = parser.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        command.define(choices.add_parser(name, help=command.__doc__, description=command.__doc__))
    arguments = parser.parse_args(argv)
    monitor = Monitor(info=print, warn=lambda text: print(f"Warning: {text}", file=sys.stderr))
    try:
        with staged() as staging:
            COMMANDS[arguments.command].run(arguments, staging, monitor)
    except RefractError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Cancelled.", file=sys.stderr)
        return 130
    return 0
