"""The parabolic equation on 100 km by 300 m at 3 GHz beside pywaveprop, and a year of ascents.

pywaveprop has to be compiled, so it runs in build/pywaveprop, which the first run makes.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import made
import numpy as np
import waves
from measure import isolated, repeated, row

import refract_plugin as refract
from refract_plugin.physics.parabolic import solve_field, solve_losses

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data")
PEER, PEER_HOME = "pywaveprop==1.0.0", ROOT / "build" / "pywaveprop"
DUCT, EXPECTED, TOLERANCE = waves.layers((0, 350), (100, 330)), (124.85, 131.49, 160.10), 0.2
STATIONS = {"Brindisi": "16320", "Lindenberg": "10393", "Camborne": "03808"}
REPEATS = 3


def run_peer() -> list[dict[str, Any]]:
    """Its seconds and losses on each of its grids."""
    python, done = PEER_HOME / "bin" / "python", PEER_HOME / "installed"
    if not done.exists():
        subprocess.run(
            [sys.executable, "-m", "venv", "--system-site-packages", PEER_HOME], check=True
        )
        pip, flags = (
            [str(python), "-m", "pip", "install", "-q"],
            {"CFLAGS": f"-I{np.get_include()}"},
        )
        subprocess.run([*pip, "cython", "wheel", "mpmath"], check=True)
        unisolated = [*pip, "--no-deps", "--no-build-isolation", PEER]
        subprocess.run(unisolated, check=True, env={**os.environ, **flags})
        done.touch()
    script = Path(__file__).with_name("propagation_peer.py")
    lines = subprocess.run([python, script], check=True, capture_output=True, text=True).stdout
    return [json.loads(line) for line in lines.splitlines() if line.startswith("{")]


def error(losses: Any, expected: Any = EXPECTED) -> float:
    """The greatest dB off the reference values."""
    return float(np.abs(np.subtract(losses, expected)).max())


def beside_the_peer() -> None:
    """One surface duct."""
    runs, path = run_peer(), waves.link(3, 100, 30, 30)
    own = [each for each in runs if each["grid"] == "its own"]
    tuned = min((e for e in runs if error(e["losses"]) <= TOLERANCE), key=lambda e: e["seconds"])
    peers = statistics.median(each["seconds"] for each in own), tuned["seconds"]
    row("Solver", "Seconds", "Greatest error, dB", "Times pywaveprop", "Times it tuned")
    row(
        "pywaveprop",
        f"{peers[0]:.3g} of {[round(e['seconds'], 1) for e in own]}",
        error(own[0]["losses"]),
    )
    row(f"pywaveprop on {tuned['grid']}", peers[1], error(tuned["losses"]))

    seconds, found = repeated(solve_losses, path, [DUCT], np.arange(1.0, 301), repeats=15)
    worst = error(found.by_height[0, [29, 199]], EXPECTED[1:])
    row("Refract, every height at B", seconds, worst, *(each / seconds.median for each in peers))
    seconds, field = repeated(solve_field, path, DUCT, 300, repeats=15)
    at_b = np.interp([30, 200], field.height, field.loss[:, -1])
    worst = error([np.interp(50e3, field.distance, field.along), *at_b])
    row("Refract, the whole field", seconds, worst, *(each / seconds.median for each in peers))


def a_year(station: str, more: dict[str, Any]) -> int:
    """The job from the files of a station to its row."""
    given = {
        "input": made.lines([(20, 0), (20 + 100 / made.DEGREE, 0)]),
        "profiles": DATA / "radiosonde" / "wyoming_2017" / station,
        **{"frequency": 3, "height_a": 30, "height_b": 30, "beamwidth": 2, "surface": "sea"},
    }
    return int(refract.link_propagation(**given | more, monitor=refract.Monitor())["ascents"][0])


def years(folder: Path) -> None:
    """A year of real soundings on that path, and a month on a hop over the real SRTM tile."""
    hills = {
        "input": made.lines([(-71.3033, 44.2705), (-71.66, 44.35)]),
        **{"dem": DATA / "terrain" / "N44W072.hgt", "surface": None, "frequency": 2},
        **{"beamwidth_b": 2, "months": "7"},
    }
    cases: list[Any] = [(name, station, {}) for name, station in STATIONS.items()]
    cases.append(("Brindisi, with the report", "16320", {"report": folder / "report.html"}))
    cases.append(("Brindisi in July, on 30 km of mountains at 2 GHz", "16320", hills))
    row("A year", "Ascents", "Seconds", "Peak MB")
    for name, station, more in cases:
        runs = [isolated(a_year, station, more) for _ in range(1 if more else REPEATS)]
        seconds = sorted(round(each[0], 1) for each in runs)
        row(name, runs[0][2], seconds, max(each[1] for each in runs))


if __name__ == "__main__":
    beside_the_peer()
    with tempfile.TemporaryDirectory() as scratch:
        years(Path(scratch))
