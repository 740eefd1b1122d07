"""The parabolic equation against delta-Bullington on ITU's paths, and against itself."""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import p452
import pandas as pd
import waves
from measure import row
from scipy.ndimage import map_coordinates

from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent
from refract_plugin.options.propagation import ProfileOptions
from refract_plugin.physics.clearance import surface_permittivity
from refract_plugin.physics.parabolic import Air, Beam, Link, TooLarge, TooSteep, solve_losses
from refract_plugin.physics.smooth_earth import LAND, SEA
from refract_plugin.weather.air_profiles import read_air_profiles

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data")
FREQUENCIES, SHADOW_DB, PATHS = (0.1, 0.5, 2, 10), 60, 60


def beside_bullington() -> None:
    """The loss beyond free space in median air, against the Ld50 of ITU's validation rows."""
    cases, profiles = p452.read_cases(DATA)
    cases = cases[cases["f"].isin(FREQUENCIES)].drop_duplicates(["profile", "f"])
    found = []
    for _, case in cases.iterrows():
        terrain, zone = p452.stacked(case.to_frame().T, profiles)
        land, sea = (surface_permittivity(case["f"], *each) for each in (LAND, SEA))
        path = Link(
            case["f"], case["pol"] == 2, Beam(case["htg"]), Beam(case["hrg"]),
            1000 * terrain.distance, terrain.height + terrain.cover, np.where(zone == 3, sea, land),
        )  # fmt: skip
        try:
            loss = solve_losses(path, [waves.even((157 - case["DN"]) / 1000)]).loss[0]
        except (TooSteep, TooLarge):
            loss = np.nan
        found.append(loss - waves.free_space(path) - case["Ld50"])
    row("Profile", "Frequencies", "With a loss", "Ld50, dB", "Solver less Ld50, dB")
    for name, own in cases.assign(off=found).replace(np.inf, np.nan).groupby("profile"):
        solved = own.dropna(subset="off")
        spans = (f"{solved[key].min():.1f} to {solved[key].max():.1f}" for key in ("Ld50", "off"))
        row(name, len(own), len(solved), *spans)


def random_paths(is_level: bool) -> Any:
    """Links over the sea, or between random places of the SRTM tile."""
    tile = np.fromfile(DATA / "terrain" / "N44W072.hgt", ">i2").reshape(1201, 1201).astype(float)
    rng = np.random.default_rng(0)
    while True:
        ghz, (a, b), vertical = (
            10 ** rng.uniform(-0.8, 0.9),
            rng.uniform(10, 60, 2),
            rng.random() < 0.5,
        )
        if is_level:
            sea = complex(surface_permittivity(ghz, *SEA))
            yield waves.link(ghz, rng.uniform(20, 130), a, b, 10, vertical, sea)
            continue
        start, (km, turn) = rng.uniform(400, 800, (2, 1)), rng.uniform([4, 0], [25, 2 * np.pi])
        along = np.linspace(0, km, int(km / 0.05))
        cells = start + np.array([[np.cos(turn) / 0.0926], [np.sin(turn) / 0.0663]]) * along
        ground = along, map_coordinates(tile, cells, order=1)
        yield waves.link(ghz, km, a, b, 10, vertical, 15 + 0.018j / ghz, 0, ground)


def against_itself() -> None:
    """By how much the loss changes with half the steps, and from B to A, in real soundings."""
    options = ProfileOptions(DATA / "radiosonde" / "wyoming_2017" / "16320")
    profiles = read_air_profiles(options, Extent(-180, -90, 180, 90), SILENT)["profile"]
    row("Ground", "Under free space", "Paths", "Half the steps: median, most", "Turned round")
    for name, is_level in (("sea", True), ("SRTM", False)):
        found = []
        for path, profile in zip(random_paths(is_level), profiles[::12][:PATHS], strict=False):
            air = [Air([profile._replace(height=profile.height + path.ground.min())])]
            try:
                (loss,), _, _, fineness, _ = solve_losses(path, air)
                others = ((path, 2 * fineness), (waves.turned_round(path), fineness))
                changes = [
                    abs(solve_losses(p, air, fineness=f).loss[0] - loss)
                    for p, f in others
                    if np.isfinite(loss)
                ]
            except (TooSteep, TooLarge):
                continue
            found += [[loss - waves.free_space(path) > SHADOW_DB, *changes]] if changes else []
        for is_deep, own in pd.DataFrame(found).groupby(0):
            figures = (f"{own[key].median():.3f}, {own[key].max():.2f}" for key in (1, 2))
            row(name, f"{'over' if is_deep else 'up to'} {SHADOW_DB} dB", len(own), *figures)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("itu", "itself"):
        {"itu": beside_bullington, "itself": against_itself}[part]()
