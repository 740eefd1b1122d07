"""A release from git's history, so that it can be timed beside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
COMMITS = {"0.2.0": "dbd3ae5"}
CHILD = """
import importlib, json, measure, sys
work = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])
print(json.dumps(measure.with_peak(work, *json.loads(sys.argv[3]))[1:]), flush=True)
"""


def unpacked(version: str, folder: Path) -> Path:
    """A folder of plugins that holds the release in its installed shape."""
    package = folder / "refract_plugin"
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", COMMITS[version]], check=True, capture_output=True
    )
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    for name in ("processing", "icons", "metadata.txt", "LICENSE"):
        (folder / name).rename(package / name)
    return folder


def run_with(plugins: Path | None, module: str, function: str, *arguments: Any) -> list[Any]:
    """The peak megabytes and the result of a benchmark's function, in a fresh process.

    It finds Refract in `plugins`, or with None where this process does.
    """
    paths = [plugins, Path(__file__).parent, os.environ["PYTHONPATH"]]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, filter(None, paths)))}
    command = [sys.executable, "-c", CHILD, module, function, json.dumps(arguments)]
    done = subprocess.run(
        command, env=environment, cwd=Path(__file__).parent, stdout=subprocess.PIPE, check=False
    )
    return json.loads(done.stdout.splitlines()[-1])
