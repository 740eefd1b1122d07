"""A cell stands for its area, and a link for its own ground."""

import made
import numpy as np
import pytest
import xarray as xr
from pytest import approx

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.geo.cell_ground import box_ground
from refract_plugin.geo.crs import transform_xy
from refract_plugin.geo.terrain import built_in_cells

ALPS = (6, 44, 12, 47)
VALLEY, RIDGE = ((9.6, 46.15), (9.95, 46.17)), ((7.6, 45.95), (7.9, 45.93))


def ground_of_cells(lon, lat):
    return built_in_cells()[((90 - lat) * 12).astype(int), ((lon + 180) % 360 * 12).astype(int)]


def mean_of_points(maps, name, crs="EPSG:4326", across=30, ground=ground_of_cells):
    """The climatology at many points in each cell, averaged."""
    west, south, east, north = maps.rio.bounds()
    rows, columns = maps[name].shape
    x = west + (east - west) * (np.arange(columns * across) + 0.5) / (columns * across)
    y = north - (north - south) * (np.arange(rows * across) + 0.5) / (rows * across)
    lon, lat = transform_xy(*(each.ravel() for each in np.meshgrid(x, y)), crs)
    values = climatology.ground_values(lon, lat, ground(lon, lat))[name].value
    return values.reshape(rows, across, columns, across).mean(axis=(1, 3))


@pytest.mark.parametrize("name", ["n0", "dn", "ns"])
@pytest.mark.parametrize(
    ("extent", "size", "crs"),
    [
        (ALPS, 0.25, "EPSG:4326"),
        (ALPS, 1, "EPSG:4326"),
        ((80, 25, 90, 32.5), 2.5, "EPSG:4326"),
        ((177, -19, -179, -16), 0.5, "EPSG:4326"),
        (ALPS, 40_000, "EPSG:32632"),
        (ALPS, 60_000, "EPSG:3857"),
    ],
)
def test_a_cell_holds_the_mean_over_its_area(extent, size, crs, name):
    maps = refract.climatology_maps(extent=extent, cell_size=size, target_crs=crs, ns=True)
    difference = maps[name].to_numpy() - mean_of_points(maps, name, crs)
    assert np.abs(difference).max() < (1.6 if name == "ns" else 1.1)


def test_a_cell_holds_the_mean_over_a_dem_whatever_lies_at_its_centre(tmp_path):
    def ridges(lon, lat):
        return 1000 + 900 * np.cos(2 * np.pi * (lon - 0.125) / 0.25)

    dem = made.raster(tmp_path / "d.tif", ridges, (10, 44, 11, 45), 0.005)
    maps = refract.climatology_maps(dem=dem, cell_size=0.25)
    assert maps["g"].to_numpy() == approx(mean_of_points(maps, "g", ground=ridges), abs=0.3)


def test_a_box_has_the_mean_and_scatter_of_the_cells_in_it():
    cells = built_in_cells()[12 * 43 : 12 * 45, 12 * 186 : 12 * 189]
    mean, scatter = box_ground(*np.array([[7.5], [46], [3], [2]]))
    assert (mean[0], scatter[0]) == approx((cells.mean(), cells.std()))


def test_a_map_of_occultations_has_the_same_cells(sample):
    settings = {"extent": ALPS, "cell_size": 0.5}
    maps = refract.grid_occultations(sample.occultations, **settings, dn_departure=True)
    usual = maps["dn"] - maps["dn_departure"]
    assert usual.to_numpy() == approx(mean_of_points(maps, "dn"), abs=0.8)


@pytest.mark.parametrize("link", [VALLEY, RIDGE])
@pytest.mark.parametrize(("size", "crs"), [(0.5, 4326), (1, 4326), (50_000, 32632)])
def test_a_link_gets_from_a_coarse_map_the_values_of_its_own_ground(link, size, crs, tmp_path):
    maps = refract.climatology_maps(
        extent=ALPS, cell_size=size, target_crs=crs, periods="month", g=tmp_path / "g.tif"
    )
    own = refract.link_gradients(link).iloc[0]
    found = refract.link_gradients(link, tmp_path / "g.tif", maps, maps, monthly=maps).iloc[0]
    names = ["g_mean", "g_centre", "dn_mean", "g_worst", "n0_mean"]
    assert found[names].tolist() == approx(own[names].tolist(), abs=1.6)
    bare = refract.link_gradients(link, maps["g"].assign_attrs(follows_terrain="")).iloc[0]
    assert ("G is moved from" in found.note) == (abs(found.g_mean - bare.g_mean) >= 0.5)
    assert link == VALLEY or abs(bare.g_mean - own.g_mean) > 2.5


def test_a_plan_has_the_same_k_as_the_gradients(tmp_path):
    maps = refract.climatology_maps(extent=ALPS, cell_size=1)
    dem = made.raster(tmp_path / "d.tif", 300, (7.5, 45.9, 8, 46), 0.002)
    plan = refract.plan_links(RIDGE, dem, g=maps["g"]).iloc[0]
    assert plan.k_mean == approx(refract.link_gradients(RIDGE, maps["g"]).k_mean[0])
    assert "moved from the mean ground" in plan.note


def test_a_map_on_other_ground_than_the_real_is_read_as_it_is(tmp_path):
    sea_level = made.raster(tmp_path / "d.tif", 0, ALPS, 0.1)
    maps = refract.climatology_maps(dem=sea_level, cell_size=0.5)
    found = refract.link_gradients(RIDGE, maps["g"]).iloc[0]
    assert found.g_centre == approx(maps["g"].interp(lon=7.75, lat=45.94).item(), abs=0.01)
    assert "moved" not in found.note


def test_a_level_dem_is_told_also_where_mountains_are_few():
    canaries, tenerife = (-19, 26, -13, 30), ((-16.65, 28.25), (-16.5, 28.3))
    level = xr.DataArray(np.zeros((2, 2)), {"lat": [29, 27], "lon": [-17.5, -14.5]})
    maps = refract.climatology_maps(extent=canaries, dem=level, cell_size=0.5)
    at_sea_level = climatology.ground_values(-16.57, 28.27, 0)["g"].value
    assert refract.link_gradients(tenerife, maps["g"])["g_mean"][0] == approx(at_sea_level, abs=1)


def test_a_real_dem_lets_links_return_to_their_ground(data):
    tile = data / "terrain" / "N44W072.hgt"
    assert "follows_terrain" in refract.climatology_maps(dem=tile, cell_size=0.25).attrs


def test_a_resampled_map_is_read_as_it_is():
    coarse = refract.climatology_maps(extent=ALPS, cell_size=1)["g"]
    fine = coarse.interp(lon=np.arange(6.5, 11.6, 0.25), lat=np.arange(46.5, 44.4, -0.25))
    found = refract.link_gradients(RIDGE, fine.assign_attrs(coarse.attrs)).iloc[0]
    assert found.g_centre == approx(coarse.interp(lon=7.75, lat=45.94).item(), abs=0.01)
    assert "moved" not in found.note


def test_departures_are_read_as_they_are_and_named(sample):
    maps = refract.grid_occultations(
        sample.occultations, extent=ALPS, cell_size=1, g_departure=True
    )
    found = refract.link_gradients(RIDGE, maps["g_departure"]).iloc[0]
    assert found.g_centre == approx(
        maps["g_departure"].interp(lon=7.75, lat=45.94).item(), abs=0.01
    )
    assert "departures from the climatology, and not G" in found.note


def test_one_season_picked_from_all_is_that_seasons_map(tmp_path):
    file, box = tmp_path / "maps.nc", {"extent": ALPS, "cell_size": 1}
    maps = refract.climatology_maps(**box, periods="season", netcdf=file)
    seasons = maps["g_by_period"]
    assert "months" not in refract.link_gradients(RIDGE, maps.isel(time=0)["g"])["note"][0]
    assert (
        "one period only"
        in refract.link_gradients(RIDGE, seasons.isel(time=0, drop=True))["note"][0]
    )
    winter = refract.link_gradients(RIDGE, refract.climatology_maps(**box, months="12,1,2")["g"])
    for picked in (seasons[0], seasons[:1], maps.isel(time=0), f'NETCDF:"{file}":g_by_period'):
        found = refract.link_gradients(RIDGE, picked).iloc[0]
        assert found.g_mean == approx(winter["g_mean"][0], abs=0.01)
        assert "months 1,2,12 only" in found.note and "not measurement" in found.note
    whole, apart = (
        refract.link_gradients(RIDGE, monthly_maps=each) for each in ([seasons], list(seasons))
    )
    assert apart["g_worst"][0] == approx(whole["g_worst"][0])


def test_another_programs_tag_of_months_stops_no_link():
    cells = {"lat": [47.0, 45.0], "lon": [7.0, 9.0]}
    foreign = xr.DataArray(np.full((2, 2), -40.0), cells, attrs={"months": "wet season"})
    assert refract.link_gradients(RIDGE, foreign)["g_mean"][0] == approx(-40)
