from dataclasses import replace
from datetime import datetime

import made
import numpy as np
import pytest
import rasterio
import xarray as xr
from pytest import approx

from refract_plugin import __version__
from refract_plugin.errors import RefractError
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, GridOptions, OccultationOptions
from refract_plugin.writers.rasters import write_maps

AREA = OccultationOptions(extent=Extent(-151, -1, -148, 1))


def with_gradient(path, g, day, place=(-150.5, 0.5)):
    n = np.where(
        made.LEVELS <= 1000,
        380 + g * made.LEVELS / 1000,
        (380 + g) * np.exp((1000 - made.LEVELS) / 7350),
    )
    return made.occultation(path, n=n, place=place, time=datetime(2020, 1, day))


@pytest.fixture
def maps(tmp_path):
    with_gradient(tmp_path / "in" / "a", -40, 1)
    with_gradient(tmp_path / "in" / "b", -140, 3)
    return grid_occultations(tmp_path / "in", AREA, GridOptions(1, "mean"))


def test_k_comes_from_the_gridded_gradient(maps):
    cell = maps.sel(lon=-150.5, lat=0.5)
    assert [cell.g, cell.dn, cell.k, cell.g_se, cell["count"]] == approx(
        [-90, 90, 157 / 67, 50, 2], 1e-5
    )
    assert int(maps.k.count()) == 1


def test_a_geotiff_says_what_it_holds(maps, tmp_path):
    write_maps(maps, {"g": tmp_path / "g.tif"}, SILENT)
    with rasterio.open(tmp_path / "g.tif") as file:
        assert (file.crs.to_epsg(), tuple(file.bounds)) == (4326, (-151, -1, -148, 1))
        assert file.units == ("N-units/km",) * 2
        assert file.read(masked=True)[:, 0, 0].tolist() == approx([-90, 50], 1e-5)
        assert file.read(1, masked=True).count() == 1
        tags = file.tags()
    assert tags["refract_version"] == __version__
    assert (tags["method"], tags["max_gap_m"], tags["layer_top_m"]) == ("mean", "1000.0", "1000.0")
    assert (tags["time_coverage_start"], tags["time_coverage_end"]) == (
        "2020-01-01T00:00:00Z",
        "2020-01-03T00:00:00Z",
    )


def test_the_netcdf_follows_cf_and_opens_in_gdal(maps, tmp_path):
    write_maps(maps, {"netcdf": tmp_path / "m.nc"}, SILENT)
    stored = xr.load_dataset(tmp_path / "m.nc")
    assert stored.attrs["Conventions"] == "CF-1.8"
    assert (stored.lat.units, stored.lon.units, stored.g.units) == (
        "degrees_north",
        "degrees_east",
        "1e-6 km-1",
    )
    assert stored[stored.n0.grid_mapping].grid_mapping_name == "latitude_longitude"
    assert int(stored["count"].sum()) == 2
    with rasterio.open(f'NETCDF:"{tmp_path / "m.nc"}":g') as file:
        assert file.crs.to_epsg() == 4326
        assert next(file.sample([(-150.5, 0.5)])) == approx(-90, 1e-5)


def test_a_profile_just_outside_the_extent_counts(tmp_path):
    maps = grid_occultations(
        with_gradient(tmp_path / "p", -50, 1, (-152, 0)),
        replace(AREA, background="none"),
        GridOptions(1, "idw", 200),
    )
    assert maps.g.values == approx(np.array([[-50, np.nan, np.nan]] * 2), 1e-5, nan_ok=True)


def test_a_polar_map_in_its_own_crs(tmp_path):
    area = OccultationOptions(extent=Extent(-3e5, -3e5, 3e5, 3e5, "EPSG:3413"))
    path = with_gradient(tmp_path / "p", -50, 1, (20, 89.9))
    maps = grid_occultations(path, area, GridOptions(2e5, "idw", 100, "EPSG:3413"))
    assert maps["count"].values.tolist() == [[0, 0, 0], [0, 1, 0], [0, 0, 0]]
    assert maps.rio.crs.to_epsg() == 3413


def test_a_map_of_nothing_is_an_error(tmp_path):
    with pytest.raises(RefractError, match="outside the extent"):
        grid_occultations(with_gradient(tmp_path / "p", -50, 1, (0, 0)), AREA)


def test_the_sample_is_marked_and_plausible(sample):
    maps = grid_occultations(sample.occultations)
    assert "synthetic" in maps.title
    assert 310 < maps.n0.mean() < 350
    assert 35 < maps.dn.mean() < 55
