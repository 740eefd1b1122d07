"""Kriging beside PyKrige, gdal_grid and QGIS's IDW, on a made-up field with noise of 15."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import fields
import in_qgis
import numpy as np
import pandas as pd
import rasterio
from measure import isolated, repeated, row
from pykrige.ok import OrdinaryKriging

from refract_plugin.geo.points import point_layer
from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.options import Extent, GridOptions

WORLD = Extent(-180, -90, 180, 90)


def points(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    lon, lat = fields.anywhere(random, count)
    return pd.DataFrame(
        {"lon": lon, "lat": lat, "n": fields.bands(lon, lat) + random.normal(0, 15, count)}
    )


def centres(size: float) -> Any:
    return np.meshgrid(np.arange(-180 + size / 2, 180, size), np.arange(90 - size / 2, -90, -size))


def error(values: Any, size: float) -> float:
    return float(np.sqrt(np.nanmean((values - fields.bands(*centres(size))) ** 2)))


def refract(table: pd.DataFrame, size: float, method: str = "kriging") -> Any:
    return grid_points(table, "n", WORLD, GridOptions(size, method, radius=1000)).n.values


def pykrige(table: pd.DataFrame, size: float, backend: str) -> Any:
    fit = OrdinaryKriging(
        table.lon % 360, table.lat, table.n, "gaussian", coordinates_type="geographic"
    )
    lon, lat = centres(size)
    found = fit.execute(
        "points", lon.ravel() % 360, lat.ravel(), backend=backend, n_closest_points=64
    )
    return np.asarray(found[0]).reshape(lon.shape)


def read(path: Path | str) -> Any:
    with rasterio.open(path) as raster:
        return raster.read(1)[:: 1 if raster.transform.e < 0 else -1]


def gdal_grid(layer: Path, size: float) -> Any:
    method, output = (
        "invdistnn:power=2:radius=9:max_points=64:nodata=nan",
        layer.with_suffix(".tif"),
    )
    area = f"-txe -180 180 -tye -90 90 -tr {size} {size}".split()
    subprocess.run(
        ["gdal_grid", "-q", "-zfield", "n", "-a", method, *area, layer, output], check=True
    )
    return read(output)


def qgis_idw(layer: Path, size: float) -> Any:
    import processing

    inputs = {"INTERPOLATION_DATA": f"{layer}::~::0::~::1::~::0", "DISTANCE_COEFFICIENT": 2}
    # QGIS adds a row and a column unless the extent falls just short.
    area = {"EXTENT": "-180,179.999,-89.999,90 [EPSG:4326]", "PIXEL_SIZE": size}
    output = str(layer.with_suffix(".asc"))
    return read(
        processing.run("qgis:idwinterpolation", {**inputs, **area, "OUTPUT": output})["OUTPUT"]
    )


def million() -> float:
    return error(refract(points(1_000_000), 0.5), 0.5)


REPEATS = {pykrige: 3, qgis_idw: 1}  # the slow peers

if __name__ == "__main__":
    in_qgis.start()
    table = points(5000)
    row(
        "5,000 points to a global 1° grid",
        "Seconds (range)",
        "Times Refract's kriging",
        "rms error",
    )
    with tempfile.TemporaryDirectory() as folder:
        layer = Path(folder, "points.gpkg")
        point_layer(table)[["n", "geometry"]].to_file(layer)
        runs: dict[str, tuple[Any, ...]] = {
            "Refract, kriging": (refract, table, 1),
            "PyKrige, 64 nearest, C backend": (pykrige, table, 1, "C"),
            "Refract, inverse distance": (refract, table, 1, "idw"),
            "`gdal_grid`, `invdistnn`": (gdal_grid, layer, 1),
            "QGIS, IDW interpolation": (qgis_idw, layer, 1),
        }
        found = {name: repeated(*run, repeats=REPEATS.get(run[0], 5)) for name, run in runs.items()}
    for name, (seconds, values) in found.items():
        row(name, seconds, seconds.median / found["Refract, kriging"][0].median, error(values, 1))
    row("1 million points to a global 0.5° grid: seconds, peak MB, rms error", *isolated(million))
