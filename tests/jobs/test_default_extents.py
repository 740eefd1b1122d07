"""Without an extent, a projected CRS gives the area that it is meant for."""

import made
import numpy as np
import pandas as pd
import pyproj
import pytest
from pyproj import CRS
from pytest import approx

import refract_plugin as refract

MERCATOR_EDGE = 20_037_508  # m
# From 12 to 18° E at the equator, and up to 84° N.
UTM_33 = (166_021, 0, 833_979, 9_329_005)


def assert_covers(maps, bounds):
    assert maps.rio.bounds() == approx(bounds, abs=max(maps.attrs["cell_size"], 12_000))


@pytest.mark.parametrize(
    ("crs", "bounds"),
    [
        (3857, MERCATOR_EDGE * np.array([-1, -1, 1, 1])),
        (32633, UTM_33),
        (CRS(32633).to_wkt("WKT1_GDAL"), UTM_33),
    ],
)
def test_the_climatology_covers_the_area_of_use(crs, bounds):
    maps = refract.climatology_maps(target_crs=crs, cell_size=400_000 if crs == 3857 else None)
    assert_covers(maps, bounds)
    assert np.isfinite(maps["g"]).all()


def test_a_dem_of_the_world_is_cut_to_it_and_a_small_one_is_not(tmp_path):
    world = made.raster(tmp_path / "w.tif", 0, (-180, -90, 180, 90), 10)
    assert_covers(refract.climatology_maps(dem=world, target_crs=32633), UTM_33)
    italy = made.raster(tmp_path / "i.tif", 0, (6, 36, 19, 47), 1)
    assert refract.climatology_maps(dem=italy, target_crs=32633).rio.bounds()[0] < -200_000


def test_points_all_over_the_world_are_cut_to_it_and_a_country_is_not():
    random = np.random.default_rng(0)
    lon, lat = random.uniform([-180, -89.9], [180, 89.9], (3000, 2)).T
    points = pd.DataFrame({"lon": lon, "lat": lat, "n": 300.0})
    assert_covers(refract.grid_points(points, field="n", target_crs=32633, method="idw"), UTM_33)
    italy = points.assign(lon=12.5 + lon / 28, lat=41.5 + lat / 16)
    maps = refract.grid_points(italy, field="n", target_crs=32633, method="idw")
    assert maps.rio.bounds()[0] < -200_000


@pytest.mark.parametrize(
    ("projection", "place"),
    [
        ("laea +lat_0=42 +lon_0=12", (12, 42)),
        ("tmerc +lon_0=12", (12, 42)),
        ("ortho +lat_0=40 +lon_0=10", (10, 40)),
        ("stere +lat_0=-90 +lat_ts=-75 +lon_0=20", (20, -89)),
        ("lcc +lat_1=30 +lat_2=50 +lon_0=175", (175, 40)),
        ("lcc +lat_1=45 +lon_0=10", (10, 50)),
        ("cass +lat_0=42 +lon_0=12", (12, 42)),
        ("poly +lon_0=-54", (-54, -10)),
        ("robin +lon_0=0", (0, 0)),
        ("robin +lon_0=150", (-60, -10)),
        ("merc +lon_0=140", (20, 0)),
    ],
)
def test_a_projection_of_ones_own_is_mapped_on_both_sides_of_its_origin(projection, place):
    crs = f"+proj={projection} +datum=WGS84"
    maps = refract.climatology_maps(target_crs=crs, cell_size=200_000)
    west, south, east, north = maps.rio.bounds()
    x, y = pyproj.Proj(crs)(*place)
    assert west == approx(-east, abs=400_000) and 5e5 < east < 2.1e7
    assert west < x < east and south < y < north
    assert np.isfinite(maps["g"].sel(x=x, y=y, method="nearest"))
