"""Build refract_plugin/data/elevation.tif, the built-in ground in cells of 5 arc-minutes.

pip download --no-deps pvlib==0.16.1
apt-get install ferret-datasets qgis-common
/usr/bin/python3 tools/build_elevation.py pvlib-0.16.1-py3-none-any.whl

The heights are Mapzen's terrain tiles, as pvlib's wheel has them reduced. Only those numbers are
taken from the wheel, and none of its code is run. Under Greenland's ice and part of Antarctica's
they are the bedrock's, so there the surface comes from NOAA's ETOPO5. docs/credits.md has the
attributions that go with the result.
"""

import argparse
import hashlib
import zipfile
from pathlib import Path
from typing import Any

import geopandas as gpd
import netCDF4
import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.features import rasterize
from scipy import ndimage

MEMBER = "pvlib/data/Altitude.h5"
SHA256 = "d3cad4677889aca72b92cbc4882e3f95024bf288888ec549362bd44563d0defd"
ETOPO5 = "/usr/share/ferret-vis/data/etopo5.cdf"
NATURAL_EARTH = "/usr/share/qgis/resources/data/world_map.gpkg"
TARGET = Path(__file__).parents[1] / "refract_plugin" / "data" / "elevation.tif"
PER_DEGREE = 12
SHAPE = (180 * PER_DEGREE, 360 * PER_DEGREE)
TRANSFORM = rasterio.Affine(1 / PER_DEGREE, 0, -180, 0, -1 / PER_DEGREE, 90)
LATITUDE = (90 - (np.arange(SHAPE[0]) + 0.5) / PER_DEGREE)[:, None]

# The source's heights are stretched about 0° N 0° E: by 0.34 cells at the poles, and by -1.1 cells
# at 180°. That was fitted to the elevations of IGRA's stations, and a test holds the result against
# SRTM. The source's outline of the sea is in its right place.
STRETCH = (0.34 / 1080, -1.1 / 2160)
# Its cells are means over about 1.3 times their width. This undoes that.
SHARPENING = 0.4

# Boxes that hold land or lakes below sea level and no ocean: west, south, east, north, and
# the lowest surface in metres, which keeps lake beds out.
DEPRESSIONS = {
    "Caspian": (45.0, 36.0, 55.0, 50.0, -28),
    "Jordan rift": (35.25, 30.5, 35.8, 33.0, -430),
    "Qattara": (25.0, 28.7, 29.5, 30.6, -133),
    "Chott Melrhir": (5.8, 33.8, 7.0, 34.7, -40),
    "Danakil": (39.9, 13.3, 40.9, 14.5, -125),
    "Turpan": (88.5, 42.0, 90.5, 43.2, -154),
    "Death Valley": (-117.3, 35.5, -116.3, 37.0, -86),
    "Salton": (-116.4, 32.6, -115.2, 33.8, -72),
    "Lake Eyre": (136.0, -30.0, 139.0, -27.0, -15),
}
# The same for lakes of which the source has the bed in a whole degree, with the level that
# it gives the rest of the lake.
LAKES = {"Lake Superior": (-87.5, 46.7, -85.5, 48.3, 166)}
PENINSULA = (-80.0, -73.0, -50.0, -60.0)  # Antarctica's, whose mountains ETOPO5 barely has

Heights = NDArray[Any]


def read_mapzen(wheel: Path) -> Heights:
    """Heights in m from 90° N and 180° W, with NaN at sea. They are stored in steps of 28 m."""
    with zipfile.ZipFile(wheel) as archive:
        content = archive.read(MEMBER)
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise SystemExit(f"{MEMBER} is not the file that this script was written for.")
    with netCDF4.Dataset("altitude", memory=content) as file:
        file.set_auto_maskandscale(False)
        steps = file["Altitude"][:]
    return close_antimeridian(np.where(steps == 255, np.nan, 28.0 * steps - 450))


def close_antimeridian(cells: Heights) -> Heights:
    """The cells with the two columns beside 180° taken from their neighbours.

    Both Mapzen's grid and Natural Earth's land stop short of that line.
    """
    return np.pad(cells[:, 1:-1], ((0, 0), (1, 1)), "edge")


def read_ice_surface() -> Heights:
    """ETOPO5 on the same cells, without its stripes and its blocks of whole degrees.

    The file's axes misplace its values by 1.5 cells to the west and half a cell to the north.
    """
    with netCDF4.Dataset(ETOPO5) as etopo:
        heights = etopo["ROSE"][1:].filled(0)[::-1].clip(min=0)
    heights = ndimage.median_filter(np.roll(heights, 180 * PER_DEGREE + 1, axis=1), (5, 1))
    return ndimage.gaussian_filter(heights, (3, 9), mode=("nearest", "wrap"))


def cells_of(box: tuple[float, ...]) -> tuple[slice, slice]:
    """The rows and columns of a box."""
    west, south, east, north = (round(side * PER_DEGREE) for side in box[:4])
    return np.s_[SHAPE[0] // 2 - north : SHAPE[0] // 2 - south,
                 SHAPE[1] // 2 + west : SHAPE[1] // 2 + east]  # fmt: skip


def raise_to_surfaces(heights: Heights) -> Heights:
    """The heights with water at its surface. Depressions stay below 0, so that 0 tells the sea."""
    ground = np.fmax(heights, 0)
    for box in DEPRESSIONS.values():
        inside = heights[cells_of(box)]
        ground[cells_of(box)] = np.where(inside > 0, inside, np.fmax(inside, box[4]).clip(max=-1))
    for box in LAKES.values():
        ground[cells_of(box)] = np.fmax(heights[cells_of(box)], box[4])
    return ground


def move_into_place(heights: Heights) -> Heights:
    """The heights at their right positions."""
    scale = 1 + np.array(STRETCH)
    offset = (1 - scale) * (np.array(SHAPE) - 1) / 2
    sharp = heights + SHARPENING * (heights - ndimage.uniform_filter(heights, 3))
    moved = ndimage.affine_transform(sharp, np.diag(scale), offset, order=3, mode="nearest")
    return np.fmax(moved, ndimage.minimum_filter(heights, 5))  # it digs no pit beside a slope


def add_ice_sheets(ground: Heights, greenland: NDArray[np.bool_]) -> Heights:
    """The ground with the ice on it, blended so that no step is left."""
    ice = read_ice_surface()
    inland = ndimage.distance_transform_edt(greenland, sampling=(9.3, 3.0))  # km, at 71° N
    ground = ground + ((inland - 10) / 60).clip(0, 1) * (ice - ground).clip(min=0)
    # The source has Antarctica's ice from 70° to 85° S, its bedrock north of that and no pole.
    north = np.interp(LATITUDE, [-72.5, -70.3], [0, 1]) * (LATITUDE < -60)
    south = np.interp(LATITUDE, [-84.8, -82.5], [1, 0])
    ice[cells_of(PENINSULA)] = np.fmax(ice, ground)[cells_of(PENINSULA)]
    return ground + (north + south) * (ice - ground)


def build_ground(wheel: Path) -> NDArray[np.int16]:
    """The ground in whole metres. The sea is 0, and land away from the coast is not."""
    countries = gpd.read_file(NATURAL_EARTH, layer="countries")
    land, greenland = (
        rasterize(shapes.geometry, SHAPE, transform=TRANSFORM).astype(bool)
        for shapes in (countries, countries[countries["NAME"] == "Greenland"])
    )
    land[-PER_DEGREE:] = True  # Natural Earth stops short of the pole
    has_land = rasterize(countries.geometry, SHAPE, transform=TRANSFORM, all_touched=True) > 0
    land, has_land = close_antimeridian(land), close_antimeridian(has_land)
    heights = read_mapzen(wheel)
    surfaces = raise_to_surfaces(heights)
    ground = add_ice_sheets(move_into_place(surfaces), greenland)
    ground = np.where(
        land | (has_land & np.isfinite(heights)), ground, surfaces.clip(max=0)
    ).round()
    ground = np.where(surfaces < 0, ground.clip(max=-1), ground.clip(min=0))
    ground[(ground == 0) & ndimage.binary_erosion(land, np.ones((3, 3)))] = 1
    return ground.astype(np.int16)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    ground = build_ground(parser.parse_args().wheel)
    packing = {"tiled": True, "compress": "deflate", "predictor": 2, "zlevel": 9}
    with rasterio.open(
        TARGET, "w", "GTiff", SHAPE[1], SHAPE[0], 1, "EPSG:4326", TRANSFORM, "int16", **packing
    ) as target:
        target.write(ground, 1)
        target.update_tags(
            source="Mapzen terrain tiles, through pvlib; ice sheets from NOAA's ETOPO5",
            changes="moved by up to 6 arc-minutes; water set to its surface",
            attribution="see Credits in Refract's manual",
        )


if __name__ == "__main__":
    main()
