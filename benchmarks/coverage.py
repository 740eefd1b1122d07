"""Coverage within 50 km on 3″ SRTM, beside gdal_viewshed, and its agreement with link_clearance.

The real tile is 79 km wide, so it is mirrored at its edges to hold the whole circle.
"""

import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import rasterio
from measure import isolated, row, timed
from pyproj import Transformer
from shapely.geometry import LineString

import refract_plugin as refract

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
SUMMIT, VALLEY = (-71.3033, 44.2706), (-71.5, 44.5)
UTM = "EPSG:32619"
QUIET = refract.Monitor()


def mirrored(folder: Path) -> Path:
    with rasterio.open(DATA / "terrain" / "N44W072.hgt") as tile:
        cells = np.pad(tile.read(1), 800, "reflect")
        corner = tile.transform * rasterio.Affine.translation(-800, -800)
        layout = {"crs": tile.crs, "transform": corner, "nodata": tile.nodata, "dtype": cells.dtype}
    with rasterio.open(folder / "dem.tif", "w", "GTiff", *cells.shape, 1, **layout) as dem:
        dem.write(cells, 1)
    return folder / "dem.tif"


def cover(dem: Path, places: Any, **settings: Any) -> Any:
    sites = gpd.GeoDataFrame(geometry=gpd.points_from_xy(*np.transpose(places)), crs=4326)
    output = dem.with_name("coverage.tif")
    return refract.site_coverage(
        sites, dem, range=50, k=4 / 3, output=output, monitor=QUIET, **settings
    )


def project(dem: Path) -> None:
    """gdal_viewshed needs a DEM in metres. Cells of 78 m have the area of SRTM's here."""
    how = ["-q", "-overwrite", "-t_srs", UTM, "-tr", "78", "78", "-r", "bilinear", "-ot", "Float32"]
    subprocess.run(["gdalwarp", *how, dem, dem.with_name("utm.tif")], check=True)


def viewshed(dem: Path) -> None:
    x, y = Transformer.from_crs(4326, UTM, always_xy=True).transform(*SUMMIT)
    how = f"-q -om GROUND -ox {x} -oy {y} -oz 30 -md 50000 -cc 0.75".split()
    files = dem.with_name("utm.tif"), dem.with_name("viewshed.tif")
    subprocess.run(["gdal_viewshed", *how, *files], check=True)


def many(dem: Path, count: int) -> None:
    """The first two sites lie at opposite corners, so that the map's size stays the same."""
    corners = np.array([[-71.7, 44.3], [-71.3, 44.7]])
    others = np.random.default_rng(0).uniform(corners[0], corners[1], (count - 2, 2))
    cover(dem, [*corners, *others], best=True)


def agreement(dem: Path, site: tuple[float, float]) -> None:
    heights = cover(dem, [site], fresnel=1)["least_m"]
    rows, columns = np.nonzero(np.isfinite(heights.values))
    some = np.random.default_rng(0).choice(len(rows), 1500)
    ends = zip(heights.x.values[columns[some]], heights.y.values[rows[some]], strict=True)
    lines = gpd.GeoDataFrame(geometry=[LineString([site, end]) for end in ends], crs=4326)
    hops = refract.link_clearance(lines, dem, k=4 / 3, k_e=4 / 3, monitor=QUIET)[0]
    ours, theirs = heights.values[rows[some], columns[some]], hops["h_b_min"].to_numpy()
    error, low = np.abs(ours - theirs), theirs <= 100
    same = 100 * np.mean((ours <= 30) == (theirs <= 30))
    row(site, *np.nanpercentile(error, [50, 95, 99, 100]), error[low].max(), f"{same:.1f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dem = mirrored(Path(folder))
        row("One site, file to file", "s")
        works: dict[str, Any] = {
            "gdalwarp, once for a DEM": project,
            "gdal_viewshed": viewshed,
            "site_coverage, line of sight": partial(cover, places=[SUMMIT], fresnel=0),
            "with 0.6 of the Fresnel zone": partial(cover, places=[SUMMIT]),
            "and at the effective k": partial(cover, places=[SUMMIT], effective=True),
        }
        for label, work in works.items():
            row(label, timed(work, dem, repeats=3)[0])
        row("Sites", "s a site", "peak MB")
        for count in (3, 24):
            seconds, megabytes, _ = isolated(many, dem, count)
            row(count, seconds / count, megabytes)
        row(
            "Site",
            "median m",
            "95 %",
            "99 %",
            "most",
            "most up to 100 m",
            "same verdict at 30 m, %",
        )
        for site in (SUMMIT, VALLEY):
            agreement(dem, site)


if __name__ == "__main__":
    main()
