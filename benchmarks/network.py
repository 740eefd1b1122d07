"""A plan with twelve modes beside a plain one, and a network's interference beside the unpruned.

The hops are synthetic. The ground is the real SRTM tile, that tile mirrored to a square of 100 km
and resampled to 30 m, or a synthetic plain.
"""

import os
import tempfile
from pathlib import Path
from typing import Any

import made
import numpy as np
import pandas as pd
import rasterio
from measure import isolated, repeated, row
from scipy.ndimage import zoom

import refract_plugin as refract

ROOT = Path(__file__).parents[1]
DEM = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data", "terrain/N44W072.hgt")
TILE, SQUARE = (-72.0, 44.0, -71.0, 45.0), (-72.0, 44.0, -70.74, 44.9)
HOPS, SMALLER = 1000, 250
SETTINGS = {"frequency": 11.2, "height_a": 30, "height_b": 30, "dish_a": 1.2, "dish_b": 1.2}
SETTINGS |= {"dn1": -300, "rain": 42, "losses": 2}
PLAIN = {"power": 24, "threshold": -70}
QUIET = refract.Monitor()


def hops(count: int, box: tuple[float, float, float, float]) -> pd.DataFrame:
    """Hops of 2 to 20 km at random places in a box, on either polarisation."""
    random, (west, south, east, north) = np.random.default_rng(0), box
    low, high = np.array([west, south]) + 0.005, np.array([east, north]) - 0.005
    start = random.uniform(low, high, (count, 2))
    km, angle = random.uniform(2, 20, count), random.uniform(0, 2 * np.pi, count)
    step = np.column_stack([km * np.sin(angle) / 79, km * np.cos(angle) / 111])
    end = start + np.where((start + step < low) | (start + step > high), -step, step)
    table = pd.DataFrame(np.hstack([start, end]), columns=["lon_a", "lat_a", "lon_b", "lat_b"])
    return table.assign(pol=random.choice(["H", "V"], count))


def modes(folder: Path) -> None:
    """Plan the same hops with a power and a threshold, and with a radio of twelve modes."""
    steps = np.arange(12)
    table = {"mode": steps, "mbps": 40 * (steps + 1), "threshold_dbm": -84 + 3 * steps}
    radios = folder / "radios.csv"
    pd.DataFrame({"radio": "twelve", **table, "power_dbm": 24}).to_csv(radios, index=False)
    row("Hops", "DEM", "Plain plan (s)", "12 modes (s)", "Ratio")
    for count, dem in ((1000, DEM), (10_000, DEM), (10_000, None)):
        lines = made.lines(*hops(count, TILE).iloc[:, :4].to_numpy().reshape(-1, 2, 2).tolist())

        def plan(more: dict[str, Any], lines: Any = lines, dem: Any = dem) -> Any:
            return refract.plan_links(lines, dem, **SETTINGS, **more, monitor=QUIET)

        plan(PLAIN)
        plain, twelve = (repeated(plan, each, repeats=5)[0] for each in (PLAIN, {"radios": radios}))
        row(count, "SRTM" if dem else "none", plain, twelve, twelve.median / plain.median)


def grounds(folder: Path) -> dict[str, Path]:
    """The DEMs of a square of 100 km, with cells of one second."""
    with rasterio.open(DEM) as file:
        tile = file.read(1)[:-1, :-1].astype(np.float32)
    fine = zoom(np.hstack([tile, tile[:, ::-1]])[120:, :1512], 3, order=1)
    found = {}
    for name, heights in (("mountains", fine), ("plain", 100 + fine / 50)):
        profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
        place = rasterio.transform.from_bounds(*SQUARE, *fine.shape[::-1])
        found[name] = folder / f"{name}.tif"
        size = {"height": fine.shape[0], "width": fine.shape[1], "transform": place}
        with rasterio.open(found[name], "w", **profile, **size, tiled=True) as file:
            file.write(heights, 1)
    return found


def interference(count: int, dem: Path, more: dict[str, Any]) -> tuple[Any, str]:
    """The receivers of a network that is all on one channel, and how many paths were worked out."""
    said: list[str] = []
    found = refract.network_interference(
        hops(count, TILE if dem == DEM else SQUARE), dem, **SETTINGS, **PLAIN, **more,
        bandwidth=28, noise_figure=5, monitor=refract.Monitor(info=said.append),
    )  # fmt: skip
    counts = next(text for text in said if "worked out" in text).split()
    return found.output[["i_dbm", "degrad_db"]], f"{int(counts[-4]):,} of {int(counts[0]):,}"


def main() -> None:
    """Print the tables."""
    with tempfile.TemporaryDirectory() as folder:
        modes(Path(folder))
        square = grounds(Path(folder))
        cases = {
            "SRTM, 90 m": (DEM, {}),
            "mountains, 30 m": (square["mountains"], {}),
            "mountains, 30 m, both ways": (square["mountains"], {"frequency_b": 11.69}),
            "mountains, 30 m, at 0.01 %": (square["mountains"], {"percent": 0.01}),
            "plain, 30 m": (square["plain"], {}),
        }
        row("Ground", "Seconds", "Peak MB", "Paths worked out", f"{SMALLER} hops: s", "unpruned: s",
            "Most dB apart in i_dbm", "in degrad_db")  # fmt: skip
        for name, (dem, more) in cases.items():
            seconds, peak, (_, share) = isolated(interference, HOPS, dem, more)
            quick, slow = (
                isolated(interference, SMALLER, dem, {**more, "prune": each})
                for each in (True, False)
            )
            apart = (quick[2][0] - slow[2][0]).abs().max()
            row(name, seconds, peak, share, quick[0], slow[0], *apart)


if __name__ == "__main__":
    main()
