"""Errors of kriging, inverse distance and PyKrige at 4,587 real occultation positions."""

import os
from pathlib import Path

import fields
import numpy as np
import pandas as pd
from measure import row
from pykrige.ok import OrdinaryKriging

from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.options import Extent, GridOptions

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
DRAWS = 8

if __name__ == "__main__":
    table = pd.read_csv(DATA / "occultation" / "spire_positions.csv")
    row("Field", "Kriging", "Inverse distance", "PyKrige", "Within the 95 % band: mean (range)")
    for field in (fields.bands, fields.waves, fields.patches):
        errors, held = [], []
        for seed in range(DRAWS):
            noise = np.random.default_rng(seed).normal(0, 15, len(table))
            table["n"] = field(table.lon, table.lat) + noise
            ours, idw = (
                grid_points(table, "n", Extent(-180, -90, 180, 90), GridOptions(6, method))
                for method in ("kriging", "idw")
            )
            mapped = np.isfinite(ours.n.values)
            lon, lat = (axis[mapped] for axis in np.meshgrid(ours.lon, ours.lat))
            peer = OrdinaryKriging(
                table.lon % 360, table.lat, table.n, "gaussian", coordinates_type="geographic"
            )
            theirs = peer.execute("points", lon % 360, lat, backend="loop", n_closest_points=64)[0]
            found = np.array([ours.n.values[mapped], idw.n.values[mapped], theirs]) - field(
                lon, lat
            )
            errors.append(np.sqrt(np.mean(found**2, axis=1)))
            held.append(100 * np.mean(np.abs(found[0]) <= 1.96 * ours.n_se.values[mapped]))
        row(
            field.__name__,
            *np.mean(errors, axis=0),
            f"{np.mean(held):.0f} % ({min(held):.0f} to {max(held):.0f})",
        )
