"""Files that earlier releases wrote open whole, and serve as inputs where they did."""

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

import refract_plugin as refract

pytest.importorskip("qgis")

NEW = "TEMPORARY_OUTPUT"


@pytest.fixture(params=["", "0.2.0"], ids=["0.1.0", "0.2.0"])
def files(request, released):
    """The folder of one release's files."""
    return released / request.param


def stored(path, name):
    with netCDF4.Dataset(path) as file:
        return file[name][:].filled(np.nan)


def short_link(folder, lon, lat):
    line = LineString([(lon, lat - 1e-3), (lon, lat + 1e-3)])
    gpd.GeoDataFrame(geometry=[line], crs=4326).to_file(folder / "link.gpkg")
    return folder / "link.gpkg"


def test_every_profile_of_the_store_comes_out(files):
    store = files / "store_v1.nc"
    found = rows(run("import_occultations", INPUT=store, OUTPUT=NEW)["OUTPUT"])
    assert sorted(row["lat"] for row in found) == approx(sorted(stored(store, "lat")), abs=1e-4)


def test_the_store_can_be_added_to(files, tmp_path):
    store = shutil.copyfile(files / "store_v1.nc", tmp_path / "store.nc")
    made.occultation(tmp_path / "in" / "new", place=(-30, 10))
    found = run("import_occultations", INPUT=tmp_path / "in", STORE=store, OUTPUT=NEW)["OUTPUT"]
    before = stored(files / "store_v1.nc", "lat")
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


def test_the_sites_give_a_link_its_dn1(files, tmp_path):
    site = gpd.read_file(files / "sites.gpkg").dropna(subset="g65_p01").iloc[0]
    link = short_link(tmp_path, site.lon, site.lat)
    found = run("link_fading", INPUT=link, DN1_SITES=files / "sites.gpkg", OUTPUT=NEW)
    assert rows(found["OUTPUT"])[0]["dn1"] == approx(site.g65_p01)


def test_the_sites_correct_a_map_of_the_store(files, tmp_path):
    found = run(
        "grid_occultations",
        INPUT=files / "store_v1.nc",
        STATIONS=files / "sites.gpkg",
        CELL_SIZE=1,
        G=tmp_path / "g.tif",
    )
    with rasterio.open(found["G"]) as file:
        assert "g" in file.tags()["corrected_by_stations"].split(", ")


def test_the_maps_of_0_2_0_give_a_link_their_values(released, tmp_path):
    maps = xr.load_dataset(released / "0.2.0" / "maps.nc")
    cell = maps.isel(lon=10, lat=10)
    link = short_link(tmp_path, float(cell.lon), float(cell.lat))
    found = refract.link_gradients(link, g=released / "0.2.0" / "g.tif", n0=maps, dn=maps).iloc[0]
    assert [found.g_mean, found.g_se, found.n0_mean, found.dn_mean] == approx(
        [float(cell[name]) for name in ("g", "g_se", "n0", "dn")], abs=0.01
    )


# The plan's k is the climatology's, which is looked up again on today's built-in ground.
@pytest.mark.parametrize(("name", "tolerance"), [("links.gpkg", 1e-6), ("plan.gpkg", 0.04)])
def test_links_of_0_2_0_are_planned_with_their_own_k_and_frequency(
    released, sample, name, tolerance
):
    old = gpd.read_file(released / "0.2.0" / name)
    found = run("plan_links", INPUT=released / "0.2.0" / name, DEM=sample.dem, OUTPUT=NEW)
    new = [row for row in rows(found["OUTPUT"]) if "chain" not in row["link"]]  # it has two hops
    old = old[~old["link"].str.contains("chain")]
    assert [row["link"] for row in new] == old["link"].tolist()
    assert [row["f_used"] for row in new] == approx(old["freq_ghz"].tolist())
    assert [row["k_mean"] for row in new] == approx(old["k_mean"].tolist(), abs=tolerance)


def test_a_plan_of_0_2_0_is_ranked_by_its_own_numbers(released):
    old = gpd.read_file(released / "0.2.0" / "plan.gpkg").set_index(["link", "hop"])
    ranked = rows(run("rank_links", INPUT=released / "0.2.0" / "plan.gpkg", OUTPUT=NEW)["OUTPUT"])
    assert ranked
    assert [row["avail_pct"] for row in ranked] == approx(
        [old.avail_pct[row["link"], row["hop"]] for row in ranked]
    )
