"""Maps of the climatology, with and without stations."""

import made
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from pytest import approx

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.errors import RefractError
from refract_plugin.jobs.climatology_maps import climatology_maps
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent
from refract_plugin.options.climatology import ClimatologyOptions

SEA = Extent(-50, 30, -10, 32)
HERE, NEAR, FAR = ({"lon": lon, "lat": 30.5} for lon in (-49.5, -47.5, -10.5))
YEAR = {"first": "2017-01-01", "last": "2017-12-31"}


def at_sea(monitor=SILENT, station=None, **options):
    stations = None if station is None else pd.DataFrame([{**HERE, **station}])
    return climatology_maps(ClimatologyOptions(SEA, 1, **options), monitor, stations=stations)


def test_the_values_are_those_on_the_ground_of_the_dem(tmp_path):
    dem = made.raster(
        tmp_path / "d.tif", lambda x, y: 1500 * (x > 11), (10.75, 45.25, 11.25, 45.5), 0.05
    )
    maps = refract.climatology_maps(dem=dem, cell_size=0.25, months="7", ns=True, class_=True)
    days = np.arange(182.5, 213)[:, None]
    ns, above = (
        climatology.refractivity([10.875, 11.125], 45.375, [up, 1500 + up], days).mean(axis=0)
        for up in (0, 1000)
    )
    assert maps.ns.values[0] == approx(ns, abs=0.05)
    assert maps.n0.values[0] == approx(ns * np.exp([0, 1.5 / 7.35]), abs=0.05)
    assert maps.dn.values[0] == approx(ns - above, abs=0.05)
    assert maps.g.values[0] == approx(above - ns, abs=0.05)
    assert maps.k.values[0] == approx(157 / (157 + above - ns), abs=0.001)
    assert maps.k_se.values == approx(maps.k.values**2 * maps.g_se.values / 157)


def test_a_real_station_lies_within_the_error(data):
    means = pd.read_csv(data / "reference" / "wyoming_2017_means.csv").iloc[0]
    maps = refract.climatology_maps(extent=(-5.37, 50.17, -5.27, 50.27), cell_size=0.1)
    for name in ("n0", "dn"):
        assert abs(maps[name].item() - means[name]) < 1.96 * maps[f"{name}_se"].item() < 11


def test_every_output_says_what_it_is(tmp_path, log):
    files = {name: tmp_path / f"{name}.tif" for name in ("n0", "dn", "g", "k")}
    refract.climatology_maps(extent=SEA, **files, netcdf=tmp_path / "m.nc", monitor=log.monitor)
    tags = [rasterio.open(path).tags() for path in files.values()]
    for about in (*tags, xr.load_dataset(tmp_path / "m.nc").attrs):
        assert about["caveats"] == "climatology, not measurement"
        assert "not measurement" in about["title"] and "ECMWF" in about["references"]
    assert "not measurement" in log.text and climatology.CREDIT in log.text


def test_each_month_is_the_map_of_that_month_and_all_share_a_colour_scale():
    each = at_sea(periods="month")
    january, july = (at_sea(months=frozenset([month])) for month in (1, 7))
    assert each.n0_by_period.values[6] == approx(july.n0.values)
    assert each.n0_by_period.mean("time").values == approx(each.n0.values)
    assert july.n0.mean() > january.n0.mean() + 15 and "months 7 only" in july.caveats
    for name in ("n0", "dn", "g", "k"):
        low, high = january[name].colour_range
        assert july[name].colour_range.tolist() == [low, high]
        assert low < each[f"{name}_by_period"].quantile(0.02) < july[name].median() < high


def test_across_the_antimeridian():
    across = refract.climatology_maps(extent=(178, -18, 182, -16), cell_size=1)
    east = refract.climatology_maps(extent=(-180, -18, -178, -16), cell_size=1)
    assert across.n0.values[:, 2:] == approx(east.n0.values)


def test_one_station_draws_the_map_towards_it_and_only_nearby(log):
    plain = at_sea()
    station = {"n0": plain.n0.sel(HERE).item() + 10, "dn": plain.dn.sel(HERE).item() - 6, **YEAR}
    maps = at_sea(log.monitor, station)
    shift = maps - plain
    assert (shift.n0.sel(HERE), shift.dn.sel(HERE)) == approx((10, -6), abs=0.6)
    assert 2 < shift.n0.sel(NEAR) < 8 and abs(shift.n0.sel(FAR)) < 0.3
    assert maps.n0_se.sel(HERE) == approx(1, abs=0.1)
    assert maps.n0_se.sel(FAR) == approx(5, rel=0.15)
    assert maps.g.values == approx(-maps.dn.values)
    assert "not measurement" in maps.caveats and log.warnings == []


@pytest.mark.parametrize(
    "period", [{"months": "7"}, {"months": 7}, {"first": "2017-07-01", "last": "2017-07-31"}]
)
def test_a_station_is_compared_on_its_own_ground_and_in_its_own_months(period):
    usual = climatology.ground_values(*HERE.values(), 900, [7])["n0"].value
    maps = at_sea(station={"n0": usual, "elev_m": 900, **period})
    assert maps.n0.values == approx(at_sea().n0.values, abs=0.01)


def test_a_single_ascent_moves_the_map_little():
    usual = climatology.ground_values(*HERE.values(), 0, [7])["n0"].value
    maps = at_sea(station={"n0": usual + 20, "count": 1, "months": "7"})
    assert 1 < (maps.n0 - at_sea().n0).sel(HERE) < 4


def test_doubtful_stations_are_warned_of_or_refused(log):
    at_sea(log.monitor, {"n0": 260})
    assert all(text in log.text for text in ("far beyond", "same months", "ΔN is not corrected"))
    with pytest.raises(RefractError, match="n0, dn or g"):
        at_sea(station={"height": 3})


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32633", "EPSG:3857"])
def test_the_grid_mapping_is_one_that_cf_allows(tmp_path, crs):
    refract.climatology_maps(extent=(12, 40, 14, 42), target_crs=crs, netcdf=tmp_path / "m.nc")
    stored = xr.load_dataset(tmp_path / "m.nc", decode_cf=False)
    assert np.int64 not in [variable.dtype for variable in stored.variables.values()]
    about = stored["crs"].attrs
    assert about["grid_mapping_name"]
    assert ("horizontal_datum_name" in about) == ("reference_ellipsoid_name" in about)
    assert rasterio.open(f'NETCDF:"{tmp_path / "m.nc"}":g').crs.to_string() == crs
