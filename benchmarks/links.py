"""The link algorithms in QGIS, beside its own chain of algorithms and a loop over itur.

Clearance uses the real SRTM tile; the links and the map are made up.
"""

import os
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import in_qgis
import made
import numpy as np
from itur.models import itu530
from measure import row, timed

from refract_plugin.jobs.link_fading import link_fading
from refract_plugin.options.links import FadingOptions, Lookup, Radio

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
NEW = "TEMPORARY_OUTPUT"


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
    for (lon, lat), km in zip(pairs.mean(axis=1), lengths, strict=True):
        itu530.multipath_loss(lat, lon, 30, 30, km, 18, 35)
        itu530.rain_attenuation(lat, lon, km, 18, 0, 0.01, 0, 42)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        g = made.raster(
            Path(folder, "g.tif"), lambda x, y: -45 + np.sin(9 * x * y), (-73, 43, -70, 46), 0.25
        )
        given = {
            "link_gradients": {"G": g},
            "link_clearance": {"DEM": DATA / "terrain" / "N44W072.hgt"},
            "link_fading": {"FREQUENCY": 18, "DN1": -300, "RAIN": 42},
        }
        layers = {count: layer(count) for count in (10, 1000, 10_000, 100_000)}
        row("Seconds in QGIS", "1,000 links", "10,000", "100,000")
        for name, more in given.items():
            runs = [
                partial(in_qgis.run, name, INPUT=links, OUTPUT=NEW, **more)
                for links in layers.values()
            ]
            row(f"`{name}`", *[timed(run)[0] for run in runs][1:])
        row(
            "QGIS's chain, a point every 0.01°",
            *(timed(chain, layers[count], g)[0] for count in (1000, 10_000)),
        )
    pairs, options = ends(10_000), FadingOptions(dn1=Lookup(-300), rain=Lookup(42))
    seconds, found = timed(link_fading, made.lines(*pairs.tolist()), Radio(18), options)
    with_itur(pairs[:1], [10])  # loads its maps
    row(
        "10,000 links as a library: Refract, itur",
        seconds,
        timed(with_itur, pairs, found["length_km"])[0],
    )
