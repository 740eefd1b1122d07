"""Mosaics, units of height and area roughness."""

import shutil
import subprocess

import made
import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.geo.roughness import area_roughness
from refract_plugin.geo.terrain import dem_caveats, open_dem, to_metres
from refract_plugin.options import RasterSource

NEW_YORK = (1.0e6, 2.0e5, 1.01e6, 2.1e5)  # in EPSG:2263, whose unit is the US foot
IN_NEW_YORK = Transformer.from_crs(2263, 4326, always_xy=True).transform(1.005e6, 2.05e5)


def gdal(folder, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("GDAL's programs are not installed")
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)


def heights(dem, lon, lat):
    with open_dem(dem) as raster:
        return to_metres(raster, raster.sample(*np.broadcast_arrays(np.atleast_1d(lon), lat)))


@pytest.fixture
def tiles(tmp_path):
    for name, west, height in (("west", 10, 600), ("east", 12, 0), ("middle", 11, 50)):
        made.raster(tmp_path / f"{name}.tif", height, (west, 45, west + 1, 46), 0.1, dtype="int16")
    return tmp_path


@pytest.mark.parametrize(
    "commands",
    [
        ["gdalbuildvrt dem.vrt west.tif east.tif"],
        ["gdalbuildvrt -hidenodata -vrtnodata -500 dem.vrt west.tif east.tif"],
        ["gdalbuildvrt -addalpha dem.vrt west.tif east.tif"],
        ["gdalbuildvrt in.vrt west.tif east.tif", "gdalbuildvrt dem.vrt in.vrt"],
        ["gdalbuildvrt in.vrt west.tif east.tif", "gdalbuildvrt -vrtnodata -99 dem.vrt in.vrt"],
        ["gdalbuildvrt in.vrt west.tif east.tif", "gdal_translate -of VRT in.vrt dem.vrt"],
        ["gdalbuildvrt in.vrt west.tif east.tif", "gdalwarp -t_srs EPSG:32632 in.vrt dem.vrt"],
        [
            "gdalbuildvrt in.vrt west.tif east.tif",
            "gdalwarp -dstnodata -99 -t_srs EPSG:32632 in.vrt dem.vrt",
        ],
    ],
)
def test_a_hole_in_a_mosaic_is_a_void_and_a_tile_at_0_m_is_not(tiles, commands):
    for command in commands:
        gdal(tiles, command)
    found = heights(tiles / "dem.vrt", [10.5, 11.5, 12.5], 45.5)
    assert found == approx([600, np.nan, 0], nan_ok=True)


def test_a_hole_hides_no_tile_beneath_it(tiles):
    gdal(tiles, "gdalbuildvrt in.vrt west.tif east.tif")
    gdal(tiles, "gdalbuildvrt dem.vrt middle.tif in.vrt")
    assert heights(tiles / "dem.vrt", [10.5, 11.5], 45.5) == approx([600, 50])


def test_the_margin_of_a_warped_vrt_is_a_void(tiles):
    gdal(tiles, "gdalwarp -te 9 45 11 46 west.tif dem.vrt")
    assert heights(tiles / "dem.vrt", [9.5, 10.5], 45.5) == approx([np.nan, 600], nan_ok=True)


def test_a_mosaic_is_found_by_a_relative_path_and_in_a_zip(tiles, monkeypatch, tmp_path_factory):
    gdal(tiles, "gdalbuildvrt dem.vrt west.tif east.tif")
    packed = shutil.make_archive(tmp_path_factory.mktemp("zip") / "dem", "zip", tiles)
    monkeypatch.chdir(tiles.parent)
    for path in (f"{tiles.name}/dem.vrt", f"/vsizip/{packed}/dem.vrt"):
        assert heights(path, [10.5, 11.5], 45.5) == approx([600, np.nan], nan_ok=True)


def test_a_deleted_tile_is_named(tiles):
    gdal(tiles, "gdalbuildvrt dem.vrt west.tif east.tif")
    (tiles / "east.tif").unlink()
    with pytest.raises(RefractError, match=r"dem\.vrt.*east\.tif"):
        heights(tiles / "dem.vrt", 12.5, 45.5)


def tile_in(path, unit, crs="EPSG:2263"):
    with rasterio.open(made.raster(path, 100, NEW_YORK, 1000, crs), "r+") as file:
        if unit:
            file.units = [unit]
    return path


@pytest.mark.parametrize(
    ("unit", "crs", "metres"),
    [
        ("", "EPSG:2263+6360", 30.48),
        ("", "EPSG:2263+5703", 100),
        ("Foot_US", "EPSG:2263", 30.48),
        ("cm", "EPSG:2263", 1),
    ],
)
def test_a_mosaic_has_the_unit_of_its_tiles(tmp_path, unit, crs, metres):
    tile = tile_in(tmp_path / "tile.tif", unit, crs)
    gdal(tmp_path, "gdalbuildvrt dem.vrt tile.tif")
    # QGIS may hand on the horizontal part of the CRS alone.
    for dem in (tile, tmp_path / "dem.vrt", RasterSource(tmp_path / "dem.vrt", "EPSG:2263")):
        assert heights(dem, *IN_NEW_YORK) == approx(metres)
        with open_dem(dem) as raster:
            assert not dem_caveats(raster)


@pytest.mark.parametrize(
    "command",
    [
        "gdalwarp -t_srs EPSG:4326 feet.tif dem.vrt",
        "gdalwarp -t_srs EPSG:32618+5703 feet.tif dem.vrt",
        "gdalwarp -t_srs EPSG:32618+5703 feet.tif dem.tif",
        "gdal_translate -a_srs EPSG:2263+5703 -scale 0 1 0 0.3048 feet.tif dem.vrt",
    ],
)
def test_feet_that_gdal_has_converted_are_not_converted_again(tmp_path, command):
    tile_in(tmp_path / "feet.tif", "", "EPSG:2263+6360")
    gdal(tmp_path, command)
    assert heights(tmp_path / command.split()[-1], *IN_NEW_YORK) == approx(30.48, abs=0.01)


def test_a_unit_that_warping_may_have_left_behind_is_a_caveat(tmp_path):
    with open_dem(tile_in(tmp_path / "tile.tif", "US survey foot", "EPSG:32618")) as raster:
        assert "warping may have made it metres" in dem_caveats(raster)[0]


def test_tiles_in_different_units_are_refused(tmp_path):
    tile_in(tmp_path / "a.tif", "ft"), tile_in(tmp_path / "b.tif", "m")
    gdal(tmp_path, "gdalbuildvrt dem.vrt a.tif b.tif")
    with pytest.raises(RefractError, match=r"dem\.vrt, the tiles have heights in different units"):
        heights(tmp_path / "dem.vrt", *IN_NEW_YORK)


def test_a_crs_in_feet_without_a_unit_of_height_is_a_caveat(tmp_path):
    with open_dem(tile_in(tmp_path / "tile.tif", "")) as raster:
        assert "taken as metres" in dem_caveats(raster)[0]


@pytest.mark.parametrize(("lon", "lat"), [(20.3, 50.2), (179.9, 67.0), (100, -84.4)])
def test_the_roughness_of_a_slope_is_its_rise_over_root_12(tmp_path, lon, lat):
    crs = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +R=6371000"
    bounds = (-9e4, -9e4, 9e4, 9e4)
    dem = made.raster(tmp_path / "d.tif", lambda x, y: 2000 + x / 100, bounds, 2000, crs)
    found = area_roughness(dem, [lon], [lat])
    assert found.value == approx(1100 / np.sqrt(12), rel=0.01)
    assert (found.share[0], found.note[0]) == (1, "")


def test_roughness_says_how_much_of_its_box_the_dem_covers(data):
    dem = data / "terrain" / "N44W072.hgt"
    with rasterio.open(dem) as tile:
        truth = tile.read(1, masked=True).std()
    lon, lat = np.array([[-71.5, -70.5, 10, np.nan], [44.5, 44.5, 50, np.nan]])
    found = area_roughness(dem, lon, lat)
    assert found.value == approx([truth, np.nan, np.nan, np.nan], rel=0.02, nan_ok=True)
    assert found.share[0] == approx(111.2 * np.cos(np.radians(44.5)) / 110, abs=0.02)
    assert "about 70 %" in found.note[0] and "too little" in found.note[1] and not found.note[3]
    assert area_roughness(dem, lon[:1], lat[:1]).value[0] == approx(found.value[0])


def test_the_sea_counts_as_level_whether_the_dem_has_its_floor_or_nothing(tmp_path):
    for name, sea in (("floor", -4000), ("void", -32768)):
        land = lambda x, y, sea=sea: np.where(x < -150, 200, sea)  # noqa: E731
        dem = made.raster(tmp_path / f"{name}.tif", land, (-151, -1, -149, 1), 0.002)
        assert area_roughness(dem, [-150], [0]).value == approx(100, abs=1)
