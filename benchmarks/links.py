"""The link algorithms in QGIS, beside release 0.2.0, its own chain of algorithms and itur.

The terrain is the real SRTM tile; the links and the map are made up. Each figure is the median of
several runs after a first, with their range. With the argument `full`, 100,000 links are run too,
which takes a quarter of an hour.
"""

import gc
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import in_qgis
import made
import numpy as np
from earlier_release import run_with, unpacked
from measure import row, timed

import refract_plugin
from refract_plugin.jobs.link_fading import link_fading
from refract_plugin.monitor import SILENT
from refract_plugin.options.links import FadingOptions, Lookup, Radio

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
NEW = "TEMPORARY_OUTPUT"
TERRAIN = {"DEM": DATA / "terrain" / "N44W072.hgt"}
WEATHER = {"FREQUENCY": 18, "DN1": -300, "RAIN": 42}
RADIO = {"HEIGHT_A": 60, "HEIGHT_B": 60, "POWER": 20, "GAIN_A": 40, "GAIN_B": 40, "THRESHOLD": -75}
PLAN = {**TERRAIN, **WEATHER, **RADIO}
REPEATS = {1000: 5, 10_000: 3}


def ends(count: int) -> Any:
    """Links of about 5 to 50 km inside the SRTM tile."""
    rng = np.random.default_rng(0)
    middle, turn = (
        rng.uniform([-71.65, 44.25], [-71.35, 44.75], (count, 2)),
        rng.uniform(0, 7, count),
    )
    half = rng.uniform(0.022, 0.22, (count, 1)) * np.column_stack(
        [1.4 * np.sin(turn), np.cos(turn)]
    )
    return np.stack([middle - half, middle + half], axis=1)


def layer(count: int) -> Any:
    shapes = [
        (f"LineString({a[0]} {a[1]}, {b[0]} {b[1]})", n) for n, (a, b) in enumerate(ends(count))
    ]
    return in_qgis.scratch("LineString?crs=EPSG:4326", *shapes, fields="field=id:integer")


def chain(links: Any, g: Path) -> None:
    import processing

    points = processing.run(
        "native:pointsalonglines", {"INPUT": links, "DISTANCE": 0.01, "OUTPUT": NEW}
    )
    sampled = processing.run(
        "native:rastersampling",
        {"INPUT": points["OUTPUT"], "RASTERCOPY": str(g), "COLUMN_PREFIX": "g", "OUTPUT": NEW},
    )
    grouped = {"VALUES_FIELD_NAME": "g1", "CATEGORIES_FIELD_NAME": ["id"], "OUTPUT": NEW}
    processing.run("qgis:statisticsbycategories", {"INPUT": sampled["OUTPUT"], **grouped})


def with_itur(pairs: Any, lengths: Any) -> None:
    from itur.models import itu530

    for (lon, lat), km in zip(pairs.mean(axis=1), lengths, strict=True):
        itu530.multipath_loss(lat, lon, 30, 30, km, 18, 35)
        itu530.rain_attenuation(lat, lon, km, 18, 0, 0.01, 0, 42)


def seconds(work: Any, repeats: int) -> list[float]:
    """The time of each run. Garbage is collected first, as that can outlast a small run."""
    times = []
    for _ in range(repeats):
        gc.collect()
        times.append(timed(work)[0])
    return times


def shown(times: list[float]) -> str:
    spread = f" ({min(times):.3g} to {max(times):.3g})" if len(times) > 1 else ""
    return f"{np.median(times):.3g}{spread}"


def in_toolbox(name: str, links: Any, **parameters: Any) -> None:
    in_qgis.run(name, INPUT=links, OUTPUT=NEW, **parameters)


def plan_to_file(count: int) -> float:
    """The seconds of a plan into a GeoPackage, in a process that has done little else."""
    links = layer(count)
    in_toolbox("plan_links", layer(10), **PLAN)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "plan.gpkg")
        return timed(partial(in_qgis.run, "plan_links", INPUT=links, OUTPUT=output, **PLAN))[0]


def one_hop() -> list[float]:
    """The milliseconds of each of many plans of one 30 km hop, after a first."""
    hop = made.lines([(-71.65, 44.40), (-71.39, 44.596)])
    settings = {key.lower(): value for key, value in PLAN.items()}
    work = partial(refract_plugin.plan_links, hop, monitor=SILENT, **settings)
    return [1000 * each for each in seconds(work, 21)[1:]]


def compare_releases(counts: list[int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        both = None, unpacked("0.2.0", Path(folder))
        row("`plan_links` into a GeoPackage", "Seconds", "0.2.0", "Peak MB", "0.2.0")
        for count in counts:
            # In turn, so that both meet the same noise.
            runs = [
                [run_with(each, "links", "plan_to_file", count) for each in both] for _ in range(3)
            ]
            peaks, times = np.transpose(runs, (2, 1, 0))
            row(
                f"{count:,} hops",
                *(shown(list(each)) for each in times),
                *peaks.max(axis=1).tolist(),
            )
        rounds = [[run_with(each, "links", "one_hop")[1] for each in both] for _ in range(7)]
        medians = np.median(rounds, axis=2).T
        row("One 30 km hop as a library, ms", *(shown(list(each)) for each in medians))


def compare_in_qgis(g: Path, counts: list[int]) -> None:
    # Each with the most links for which it is run once, and repeatedly.
    jobs = {
        "`link_gradients`": (partial(in_toolbox, "link_gradients", G=g), np.inf, 10_000),
        "QGIS's chain, a point every 0.01°": (partial(chain, g=g), 10_000, 10_000),
        "`link_gradients`, climatology": (partial(in_toolbox, "link_gradients"), np.inf, 1000),
        "`link_clearance`": (partial(in_toolbox, "link_clearance", **TERRAIN), np.inf, 1000),
        "`link_fading`": (partial(in_toolbox, "link_fading", **WEATHER), np.inf, 10_000),
        "`plan_links`": (partial(in_toolbox, "plan_links", **PLAN), 1000, 1000),
    }
    layers = {count: layer(count) for count in (10, *counts)}
    row("Seconds in QGIS", *(f"{count:,} links" for count in counts))
    for name, (job, most, most_repeated) in jobs.items():
        job(layers[10])
        cells = (
            shown(seconds(partial(job, layers[n]), REPEATS[n] if n <= most_repeated else 1))
            if n <= most
            else ""
            for n in counts
        )
        row(name, *cells)


if __name__ == "__main__":
    sizes = [1000, 10_000, *([100_000] if "full" in sys.argv else [])]
    compare_releases(sizes)
    with tempfile.TemporaryDirectory() as folder:
        gradient = made.raster(
            Path(folder, "g.tif"), lambda x, y: -45 + np.sin(9 * x * y), (-73, 43, -70, 46), 0.25
        )
        compare_in_qgis(gradient, sizes)
    pairs, options = ends(10_000), FadingOptions(dn1=Lookup(-300), rain=Lookup(42))
    ours, found = timed(link_fading, made.lines(*pairs.tolist()), Radio(18), options)
    with_itur(pairs[:1], [10])  # loads its maps
    peer = timed(with_itur, pairs, found["length_km"])[0]
    row("10,000 links as a library: Refract, itur", ours, peer)
