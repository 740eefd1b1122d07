"""P.452 on 1,000 paths over the real SRTM tile, beside pycraf on the same profiles.

pycraf's wheels need their own numpy, so it runs in build/pycraf, which the first run makes.
It implements the older P.452-16, so its losses are near ours but not equal.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import in_qgis
import made
import numpy as np
import pandas as pd
from measure import Seconds, repeated, row, timed

from refract_plugin.core.arrays import batches
from refract_plugin.core.rows import Rows
from refract_plugin.geo.lines import lines_from_frame
from refract_plugin.monitor import SILENT
from refract_plugin.options.interference import Surface
from refract_plugin.physics.terrain_profiles import TerrainProfiles
from refract_plugin.radio.interference.ground import open_landscape
from refract_plugin.radio.interference.loss import transmission_losses
from refract_plugin.radio.interference.mechanisms import Conditions
from refract_plugin.radio.interference.predictions import POINTS_AT_ONCE
from refract_plugin.radio.interference.zones import coastal_land, measure_zones, recommended_beta0
from refract_plugin.radio.links.hops import hops_of

ROOT = Path(__file__).parents[1]
DEM = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data", "terrain/N44W072.hgt")
PEER, PEER_HOME = "pycraf==2.1.0", ROOT / "build" / "pycraf"
PATHS = 1000


def ends(count: int) -> Any:
    """Paths between random places of the tile, about 50 km long on average."""
    return np.random.default_rng(0).uniform([-71.98, 44.02], [-71.02, 44.98], (count, 2, 2))


def cases() -> dict[str, Any]:
    """The profiles, and for each path a frequency, a time and a climate of its own."""
    paths = hops_of(lines_from_frame(made.lines(*ends(PATHS).tolist()), SILENT)).paths
    with open_landscape(DEM, Surface()) as land:
        bare = pd.DataFrame({"clutter": 0, "clearing": 0, "foot_a": np.nan}, range(PATHS))
        terrain = land.profiles(
            paths, land.steps(paths), bare.assign(foot_b=np.nan), SILENT
        ).terrain
    uniform = np.random.default_rng(1).uniform
    return {
        "ends": ends(PATHS),
        "latitude": paths.centres()[1],
        "size": terrain.rows.size,
        "distance": terrain.distance,
        "height": terrain.height,
        "frequency": 10 ** uniform(-0.7, 1.2, PATHS),
        "percent": 10 ** uniform(-2, 1.6, PATHS),
        "masts": uniform(10, 80, (PATHS, 2)),
        "dn": uniform(35, 55, PATHS),
        "n0": uniform(310, 340, PATHS),
    }


def with_refract(case: dict[str, Any]) -> Any:
    """The losses from bare profiles, in the runs that the algorithm takes."""
    rows, losses = Rows(case["size"]), []
    for run in batches(rows.size, POINTS_AT_ONCE):
        points = slice(rows.start[run.start], rows.start[run.start] + rows.size[run].sum())
        terrain = TerrainProfiles(
            Rows(rows.size[run]), case["distance"][points], case["height"][points]
        )
        is_sea = terrain.height <= 0
        path = measure_zones(terrain, is_sea, coastal_land(terrain, is_sea))
        settings = (
            *(case["frequency"][run], case["percent"][run], *case["masts"][run].T, 0, 0, False),
            *(case["dn"][run], case["n0"][run], recommended_beta0(case["latitude"][run], path)),
            *(1013, 15),
        )
        conditions = Conditions(*map(terrain.per_path, settings))
        losses.append(transmission_losses(terrain, path, conditions).total)
    return np.concatenate(losses)


def with_pycraf(case: dict[str, Any]) -> Any:
    """What interference_peer.py measures, without its start and its imports."""
    python = PEER_HOME / "bin" / "python"
    alone = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    if not (PEER_HOME / PEER).exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", PEER_HOME], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", PEER], check=True, env=alone)
        (PEER_HOME / PEER).touch()
    with tempfile.TemporaryDirectory() as folder:
        asked, answered = Path(folder, "cases.npz"), Path(folder, "losses.npz")
        np.savez(asked, **case)
        script = Path(__file__).with_name("interference_peer.py")
        subprocess.run([python, "-W", "ignore", script, asked, answered], check=True, env=alone)
        return dict(np.load(answered))


def in_the_toolbox(count: int) -> float:
    shapes = [(f"LineString({a[0]} {a[1]}, {b[0]} {b[1]})", "") for a, b in ends(count)]
    layer = in_qgis.scratch("LineString?crs=EPSG:4326", *shapes)
    return timed(
        lambda: in_qgis.run("link_interference", INPUT=layer, DEM=DEM, OUTPUT="TEMPORARY_OUTPUT")
    )[0]


if __name__ == "__main__":
    case = cases()
    seconds, losses = repeated(with_refract, case)
    peer = with_pycraf(case)
    row(f"{PATHS:,} equal profiles of {case['size'].mean():.0f} points on average", "Seconds")
    row("Refract", seconds)
    row("pycraf, `PathProp` and `loss_complete`", Seconds(*peer["public"]))
    row("pycraf's compiled core, without units", Seconds(*peer["core"]))
    gap = np.abs(losses - peer["losses"])
    row("Difference in dB: median, 99 %, greatest", *np.percentile(gap, [50, 99, 100]).tolist())
    in_the_toolbox(10)
    row(
        "`link_interference` in QGIS from the DEM: 1,000 paths, 10,000",
        *map(in_the_toolbox, (1000, 10_000)),
    )
