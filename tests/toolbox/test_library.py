import doctest
import inspect
import subprocess
import sys

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
import rioxarray
import xarray as xr
from pytest import approx
from shapely.geometry import LineString, Point

import refract_plugin as refract
from refract_plugin.toolbox.algorithms import JOBS

ENDS = ((10.0, 45.0), (11.0, 45.0))
LINE = gpd.GeoDataFrame({"id": ["a"]}, geometry=[LineString(ENDS)], crs=4326)


def ramp():
    """G falls by 10 for each degree east, so it is -45 in the middle of LINE."""
    lon, lat = np.arange(8, 13, 0.25), np.arange(43, 47, 0.25)
    values = np.broadcast_to(-40 - 10 * (lon - 10), (len(lat), len(lon)))
    return xr.DataArray(values, {"lat": lat, "lon": lon}, ("lat", "lon"))


@pytest.fixture(scope="module")
def maps(sample):
    return refract.grid_occultations(
        sample.occultations, extent=(6, 36, 19, 47), cell_size=1, method="idw", periods="month",
        netcdf=sample.links.parent / "maps.nc", g=sample.links.parent / "g.tif", class_=True,
    )  # fmt: skip


def test_the_examples_of_the_manual_hold(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(root / "docs" / "library.md"), module_relative=False)
    assert result.attempted > 10 and not result.failed


def test_every_job_is_a_function_with_a_keyword_and_help_for_each_parameter():
    assert set(refract.__all__) >= set(JOBS) and len(JOBS) >= 19
    for name, job in JOBS.items():
        function, keys = getattr(refract, name), [each.key for each in job.parameters]
        assert len(set(keys)) == len(keys)
        for each in job.parameters:
            assert each.name in inspect.signature(function).parameters
            assert each.help.endswith(".") and f"{each.name}: {each.label[:8]}" in function.__doc__


def test_importing_is_light(tmp_path):
    script = "import sys, refract_plugin as r; r.link_fading; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    loaded = set(done.stdout.decode().split())
    assert "refract_plugin" in loaded and not loaded & {"numpy", "pandas", "xarray", "qgis"}


@pytest.mark.parametrize(
    "lines",
    [
        LINE,
        LINE.to_crs(32632).set_index(pd.Index([7])).rename_geometry("shape"),
        LINE.geometry,
        LineString(ENDS),
        ENDS,
        [ENDS],
        pd.DataFrame({"lon1": [10], "lat1": [45], "lon2": [11], "lat2": [45]}),
    ],
)
def test_links_in_any_form(lines):
    assert refract.link_gradients(lines, g=ramp())["g_mean"].tolist() == approx([-45], abs=1e-3)
    assert len(refract.link_fading(lines, dn1=-300, rain=30)) == 1


@pytest.mark.parametrize(
    "form",
    [
        lambda g: g.isel(lat=slice(None, None, -1)),
        lambda g: g.transpose(),
        lambda g: g.isel(lon=slice(4, None, 2)),
        lambda g: g.rename(lon="x", lat="y").rio.write_crs(4326),
        lambda g: g.expand_dims(band=[1]),
        lambda g: xr.Dataset({"g": g, "n0": g + 400}),
    ],
)
def test_a_map_in_any_layout(form):
    assert refract.link_gradients(LINE, form(ramp()))["g_mean"][0] == approx(-45, abs=1e-3)


def test_a_projected_dem_from_rioxarray_keeps_its_nodata(tmp_path):
    def ground(x, y):
        return np.where(x > 1.2e6, -32768, 100.0)

    path = made.raster(
        tmp_path / "dem.tif", ground, (1e6, 5.5e6, 1.3e6, 5.7e6), 200, crs="EPSG:3857"
    )
    dem = rioxarray.open_rasterio(path).rio.write_nodata(-32768)
    hops = refract.link_clearance([((10, 45), (10.1, 45)), ENDS], dem).output
    assert hops["ground_a"][0] == 100 and hops["clear_m"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("g", "message"),
    [
        (ramp().rename(lon="x", lat="y"), "G has no CRS"),
        (ramp().isel(lon=[0, 1, 5]), "not evenly spaced"),
        (ramp().expand_dims(time=[1, 2]), "G holds 2 maps"),
        (np.ones((3, 3)), "G must be a path or a DataArray"),
    ],
)
def test_a_map_that_cannot_be_placed_is_refused(g, message):
    with pytest.raises(refract.RefractError, match=message):
        refract.link_gradients(LINE, g)


def test_a_map_in_memory_gives_what_its_file_gives(maps, sample):
    folder = sample.links.parent
    direct = refract.link_gradients(sample.links, g=maps["g"], monthly=maps)
    by_file = refract.link_gradients(sample.links, g=folder / "g.tif", monthly=folder / "maps.nc")
    pd.testing.assert_frame_equal(direct, by_file)
    assert direct["g_se"].gt(0).all() and direct["note"].str.contains("synthetic").all()
    assert "class" in maps


def test_a_map_of_another_quantity_is_refused(maps):
    with pytest.raises(refract.RefractError, match="is a map of ΔN, not of G"):
        refract.link_gradients(LINE, g=maps["dn"])


def test_points_are_placed_by_their_geometry():
    points = gpd.GeoDataFrame(
        {"v": [1.0, 5.0]}, geometry=[Point(0.5, 0.5), Point(1.5, 0.5)], crs=4326
    )
    found = refract.grid_points(
        points.to_crs(3857), "v", extent=(0, 0, 2, 1), cell_size=1, method="mean"
    )
    assert found["v"].values.tolist() == [[1, 5]]


def test_a_setting_from_a_field_or_for_each_link():
    lines = pd.concat([LINE, LINE]).assign(f=[7, 14], h=[1, 2])
    dem = ramp() * 0
    for frequency in ("field:f", "f", [7, 14], lines["f"]):
        loss = refract.link_clearance(lines, dem, frequency=frequency).output["fsl_db"]
        assert loss[1] - loss[0] == approx(20 * np.log10(2))
    short, long = (refract.link_fading(lines, rain=30, polarisation=p) for p in ("h", "horizontal"))
    assert short["rain_k"].tolist() == long["rain_k"].tolist()


def test_a_warning_points_at_the_caller():
    with pytest.warns(refract.RefractWarning, match="outside the G map") as caught:
        refract.link_gradients(((50, 5), (50.5, 5)), g=ramp())
    assert {each.filename for each in caught if each.category is refract.RefractWarning} == {
        __file__
    }


def test_a_cell_size_in_metres_is_named(sample):
    with pytest.raises(refract.RefractError, match=r"CELL_SIZE .* degrees"):
        refract.grid_occultations(sample.occultations, extent=(3, 38, 8, 42), cell_size=10000)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="frequncy"):
        refract.link_fading(LINE, frequncy=3)
