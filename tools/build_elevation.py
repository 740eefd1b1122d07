"""Build refract_plugin/data/elevation.tif from NOAA's ETOPO5.

apt-get install ferret-datasets
/usr/bin/python3 tools/build_elevation.py
"""

import argparse
from pathlib import Path

import netCDF4
import numpy as np
import rasterio
from numpy.typing import NDArray

SOURCE = "/usr/share/ferret-vis/data/etopo5.cdf"
TARGET = Path(__file__).parents[1] / "refract_plugin" / "data" / "elevation.tif"
PER_DEGREE = 12

# Boxes that hold land or lakes below sea level and no ocean: west, south, east, north, and
# the lowest surface in metres, which keeps lake beds out.
DEPRESSIONS = {
    "Caspian": (45.0, 36.0, 55.0, 50.0, -28),
    "Jordan rift": (35.25, 30.5, 35.8, 33.0, -430),
    "Qattara": (25.0, 28.7, 29.5, 30.6, -133),
    "Danakil": (39.9, 13.3, 40.9, 14.5, -125),
    "Turpan": (88.5, 42.0, 90.5, 43.2, -154),
    "Death Valley": (-117.3, 35.5, -116.3, 37.0, -86),
    "Salton": (-116.4, 32.6, -115.2, 33.8, -72),
    "Lake Eyre": (136.0, -30.0, 139.0, -27.0, -15),
}


def relief(path: str) -> NDArray[np.float32]:
    """ETOPO5 as cells that tile the globe from 90 N and 180 W.

    The file's axes misplace its values: they match SRTM and station heights best 1.5 cells
    further east and half a cell further south. tests/geo/test_terrain.py holds the comparison.
    """
    with netCDF4.Dataset(path) as etopo:
        south_up = etopo["ROSE"][1:].filled(0)
    return np.roll(south_up[::-1], 180 * PER_DEGREE + 1, axis=1)


def surface(heights: NDArray[np.float32]) -> NDArray[np.int16]:
    """The relief with the sea at 0. Depressions stay below 0, so that 0 tells sea from them."""
    ground = heights.clip(min=0)
    for west, south, east, north, lowest in DEPRESSIONS.values():
        rows = slice(round((90 - north) * PER_DEGREE), round((90 - south) * PER_DEGREE))
        columns = slice(round((180 + west) * PER_DEGREE), round((180 + east) * PER_DEGREE))
        box = heights[rows, columns]
        ground[rows, columns] = np.where(box > 0, box, box.clip(lowest, -1))
    return ground.round().astype(np.int16)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default=SOURCE)
    ground = surface(relief(parser.parse_args().source))
    profile = {
        "driver": "GTiff",
        "height": ground.shape[0],
        "width": ground.shape[1],
        "count": 1,
        "dtype": "int16",
        "crs": "EPSG:4326",
        "transform": rasterio.Affine(1 / PER_DEGREE, 0, -180, 0, -1 / PER_DEGREE, 90),
    }
    packing = {"tiled": True, "compress": "deflate", "predictor": 2, "zlevel": 9}
    with rasterio.open(TARGET, "w", **profile, **packing) as target:
        target.write(ground, 1)
        target.update_tags(
            source="ETOPO5, NOAA National Geophysical Data Center; public domain",
            changes="sea set to 0 m; moved 7.5 arc-minutes east and 2.5 south",
        )


if __name__ == "__main__":
    main()
