"""A synthetic DEM: the built-in grid, made finer with made-up hills."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import rasterio

from ...core.arrays import Floats
from ...core.fields import SYNTHETIC
from ...geo.terrain import open_terrain
from ...monitor import Monitor
from .links import HILLS, LINKS

CELL = 1 / 600  # degrees, about 185 m
WEST, NORTH, SIZE = 9.0, 45.5, 5120
TILE = 256
HILL_RADIUS, SHORE_RADIUS = 0.015, 0.1  # degrees


def write_dem(path: Path, monitor: Monitor) -> None:
    """Write the tiles that lie near the sample's links. The rest is nodata."""
    vertices = [np.linspace(a, b, 50) for line in LINKS.values() for a, b in pairwise(line)]
    lon, lat = np.concatenate(vertices).T
    near = np.array(
        [[(NORTH - lat + dy), (lon - WEST + dx)] for dx in (-0.05, 0.05) for dy in (-0.05, 0.05)]
    )
    tiles = np.unique((np.hstack(list(near)) / CELL // TILE).astype(int), axis=1).T
    transform = rasterio.Affine(CELL, 0, WEST, 0, -CELL, NORTH)
    with open_terrain() as terrain, rasterio.open(
        path, "w", "GTiff", SIZE, SIZE, 1, "EPSG:4326", transform, "int16", nodata=-32768,
        tiled=True, compress="deflate", sparse_ok=True,
    ) as dem:  # fmt: skip
        dem.update_tags(title=f"Terrain ({SYNTHETIC})")
        written = []
        for row, column in TILE * tiles:
            cells = np.arange(TILE) + 0.5
            x, y = np.meshgrid(WEST + (column + cells) * CELL, NORTH - (row + cells) * CELL)
            coarse = terrain.heights(x.ravel(), y.ravel(), monitor)[0].reshape(x.shape)
            written.append(_with_hills(coarse, x, y).round().astype(np.int16))
            dem.write(written[-1], 1, window=((row, row + TILE), (column, column + TILE)))
        # QGIS would look for the range in a few tiles, find them empty, and stretch over ±32768.
        heights = np.array(written)
        dem.update_tags(
            1, STATISTICS_MINIMUM=heights.min(), STATISTICS_MAXIMUM=heights.max(),
            STATISTICS_MEAN=heights.mean(), STATISTICS_STDDEV=heights.std(),
            STATISTICS_VALID_PERCENT=100 * heights.size / SIZE**2,
        )  # fmt: skip


def _with_hills(coarse: Floats, lon: Floats, lat: Floats) -> Floats:
    """The built-in heights with ripples, and with the hills that the sample's links need."""
    heights = coarse * (1 + 0.1 * np.sin(70 * lon + 2 * np.sin(50 * lat)) * np.cos(90 * lat))
    for east, north in LINKS["strait"]:  # its sites stand on made-up shores
        heights *= (np.hypot(lon - east, lat - north) / SHORE_RADIUS - 1).clip(0, 1)
    for east, north, height in HILLS:
        heights += height * np.exp(-((lon - east) ** 2 + (lat - north) ** 2) / HILL_RADIUS**2)
    return heights
