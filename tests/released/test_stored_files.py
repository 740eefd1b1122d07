"""Files that release 0.1.0 wrote open whole, and serve as inputs where they did."""

import shutil

import geopandas as gpd
import made
import netCDF4
import numpy as np
import pytest
import rasterio
import xarray as xr
from in_qgis import rows, run
from pytest import approx
from shapely.geometry import LineString

pytest.importorskip("qgis")

NEW = "TEMPORARY_OUTPUT"


def stored(path, name):
    with netCDF4.Dataset(path) as file:
        return file[name][:].filled(np.nan)


def short_link(folder, lon, lat):
    line = LineString([(lon, lat - 1e-3), (lon, lat + 1e-3)])
    gpd.GeoDataFrame(geometry=[line], crs=4326).to_file(folder / "link.gpkg")
    return folder / "link.gpkg"


def test_every_profile_of_the_store_comes_out(released):
    store = released / "store_v1.nc"
    found = rows(run("import_occultations", INPUT=store, OUTPUT=NEW)["OUTPUT"])
    assert sorted(row["lat"] for row in found) == approx(sorted(stored(store, "lat")), abs=1e-4)


def test_the_store_can_be_added_to(released, tmp_path):
    store = shutil.copyfile(released / "store_v1.nc", tmp_path / "store.nc")
    made.occultation(tmp_path / "in" / "new", place=(-30, 10))
    found = run("import_occultations", INPUT=tmp_path / "in", STORE=store, OUTPUT=NEW)["OUTPUT"]
    before = stored(released / "store_v1.nc", "lat")
    assert found.featureCount() == len(before) + 1
    assert stored(store, "lat")[: len(before)].tolist() == before.tolist()


def test_the_maps_give_a_link_their_values(released, tmp_path):
    with rasterio.open(released / "g.tif") as file:
        (lon, lat), (g, error) = file.xy(10, 10), file.read()[:, 10, 10]
    with xr.open_dataset(released / "maps_by_month.nc") as maps:
        months = maps["g_by_period"].interp(lon=lon, lat=lat).values
    found = run(
        "link_gradients",
        INPUT=short_link(tmp_path, lon, lat),
        G=released / "g.tif",
        MONTHLY=released / "maps_by_month.nc",
        OUTPUT=NEW,
    )
    [link] = rows(found["OUTPUT"])
    assert (link["g_mean"], link["g_se"]) == approx((g, error), abs=0.01)
    assert (link["worst_mon"], link["g_worst"]) == approx(
        (np.nanargmax(months) + 1, np.nanmax(months)), abs=0.01
    )


def test_the_sites_give_a_link_its_dn1(released, tmp_path):
    site = gpd.read_file(released / "sites.gpkg").dropna(subset="g65_p01").iloc[0]
    link = short_link(tmp_path, site.lon, site.lat)
    found = run("link_fading", INPUT=link, DN1_SITES=released / "sites.gpkg", OUTPUT=NEW)
    assert rows(found["OUTPUT"])[0]["dn1"] == approx(site.g65_p01)


def test_the_sites_correct_a_map_of_the_store(released, tmp_path):
    found = run(
        "grid_occultations",
        INPUT=released / "store_v1.nc",
        STATIONS=released / "sites.gpkg",
        CELL_SIZE=1,
        G=tmp_path / "g.tif",
    )
    with rasterio.open(found["G"]) as file:
        assert "g" in file.tags()["corrected_by_stations"].split(", ")
