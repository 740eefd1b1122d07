"""The `refract` command: a subcommand for each job."""

import io
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ...core.declarations import Job
from ...core.declarations.parameter import FILES, LAYERS
from ...core.version import __version__
from ...errors import RefractError
from ...monitor import Monitor
from ..algorithms import JOBS
from ..library.running import run_job
from . import demo
from .arguments import add_job, keywords_for
from .short_forms import SUBCOMMANDS
from .terminal import Terminal

COMMANDS = {name.replace("_", "-"): job for name, job in JOBS.items()}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for a failed run and 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe has no Δ
    name, parsed = _parse_arguments(sys.argv[1:] if argv is None else list(argv))
    terminal = Terminal()
    try:
        try:
            _run(name, parsed, terminal.monitor)
        finally:
            terminal.clear_bar()
    except RefractError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Cancelled.", file=sys.stderr)
        return 130
    return 0


def _parse_arguments(words: list[str]) -> tuple[str, Namespace]:
    parser = ArgumentParser(prog="refract", description="Measured radio refractivity.")
    parser.add_argument("--version", action="version", version=f"refract {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, job in COMMANDS.items():
        about = re.sub("</?b>", "", " ".join(job.paragraphs))
        add_job(commands.add_parser(name, help=job.title, description=about), job)
    demo.define(commands.add_parser("demo", help=demo.__doc__, description=demo.__doc__))
    for name, short in SUBCOMMANDS.items():
        short.define(commands.add_parser(name, help=short.summary, description=short.summary))
    if words and words[0] in COMMANDS:  # only a subcommand's own parser takes flags between paths
        return words[0], commands.choices[words[0]].parse_intermixed_args(words[1:])
    parsed = parser.parse_args(words)
    return parsed.command, parsed


def _run(name: str, parsed: Namespace, monitor: Monitor) -> None:
    if name == "demo":
        demo.run(parsed.output, monitor)
        return
    if name in SUBCOMMANDS:
        job, keywords = SUBCOMMANDS[name].job_and_keywords(parsed)
    else:
        job, keywords = COMMANDS[name], keywords_for(COMMANDS[name], parsed)
    _require_outputs(job, set(keywords))
    run_job(job, keywords, monitor, only_files=True)


def _require_outputs(job: Job, given_names: set[str]) -> None:
    for each in job.outputs:
        if each.required and each.kind in (*LAYERS, *FILES) and each.name not in given_names:
            raise RefractError(f"Give a file for the result, with --{each.name}.")
