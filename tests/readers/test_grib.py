"""GRIB, against the same fields in netCDF."""

import io
import zipfile
from datetime import datetime

import bulletins
import netCDF4
import numpy as np
import pytest
from pytest import approx
from rasterio.windows import Window

import refract_plugin as refract
from refract_plugin.core.packages.dependencies import try_imports
from refract_plugin.errors import RefractError
from refract_plugin.readers.grib.decoding import read_fields

VALUES = ["ns", "dn", "ztd"]
NOON = datetime(2018, 3, 27, 13)


def rows(path, log, **settings):
    found = refract.import_occultations(path, monitor=log.monitor, **settings)
    return found.round({"lon": 3, "lat": 3}).set_index(["time", "lon", "lat"]).sort_index()


def assert_same(found, expected):
    assert found.index.equals(expected.index)
    assert found[VALUES].to_numpy() == approx(expected[VALUES].to_numpy(), abs=0.01, nan_ok=True)


def test_gfs_equals_its_twin_across_both_seams(data, log):
    for extent in ((-20, -10, 20, 60), (170, -30, 190, 0)):
        found = rows(data / "grib" / "gfs_2011101100.grib2", log, extent=extent)
        assert_same(found, rows(data / "model" / "gfs_2011101100.nc", log, extent=extent))
    assert "as GFS forecast with 2 m fields" in log.text


def test_a_map_of_a_forecast_says_that_it_is_one_hour_of_a_model(data, log):
    maps = refract.grid_occultations(
        data / "grib" / "gfs_2011101100.grib2", extent=(0, 40, 10, 50), monitor=log.monitor
    )
    told = "one hour of a model (GFS forecast, 2011-10-11 00:00 UTC)"
    assert told in str(maps.attrs) and told in " ".join(log.warnings)
    assert "ERA5" not in maps.attrs["title"]


@pytest.fixture(scope="module")
def era5(data):
    """The real file's path, and its fields as messages of edition 1."""
    path = data / "model" / "ERA-5_2018_03_27_T13_00_00.nc"
    with netCDF4.Dataset(path) as file:
        lat, lon = file["latitude"][:], file["longitude"][:]
        grid = float(lat[0]), float(lon[0]), float(lon[1] - lon[0])
        messages = [
            bulletins.grib1(code, int(hpa), NOON, file[name][0, level], *grid)
            for level, hpa in enumerate(file["level"][:])
            for name, code in (("q", 133), ("z", 129), ("t", 130))
        ]
        return path, messages, grid, (len(lat), len(lon))


def test_era5_in_edition_1_equals_its_netcdf(era5, tmp_path, log):
    path, messages, *_ = era5
    (tmp_path / "download").write_bytes(b"".join(each + bytes(7) for each in messages))
    assert_same(rows(tmp_path / "download", log), rows(path, log))


def test_single_levels_are_found_beside_it_in_a_zip(era5, tmp_path, log):
    _, messages, grid, shape = era5
    with zipfile.ZipFile(tmp_path / "levels.zip", "w") as archive:
        archive.writestr("data.grib", b"".join(messages))
    air = {134: 101_000, 167: 300.15, 168: 295.15}
    fields = [bulletins.grib1(code, 0, NOON, np.full(shape, v), *grid) for code, v in air.items()]
    (tmp_path / "single.grib").write_bytes(b"".join(fields))
    found = rows(tmp_path / "levels.zip", log, max_gap=3000)
    at_sea = found[(found.ground_m == 0) & (found.gap_m.between(0.1, 15))]
    # P.453: e is 26.55 hPa at a dew point of 22 °C.
    expected = 77.6 / 300.15 * (1010 + 4810 * 26.55 / 300.15)
    assert len(at_sea) > 10 and at_sea.ns.to_numpy() == approx(expected, abs=1.5)
    assert "ERA5 with 2 m fields from single.grib" in log.text


def gfs(lead=24, at_80_m=None):
    """Dry air at 288 K, in which N is 77.6 P / 288 and P falls with a scale height of 8430 m."""
    fields = {((3, 0), (1, 0)): 101_325, ((0, 0), (103, 2)): 288, ((1, 0), (103, 2)): 0}
    for hpa in (1000, 975, 950, 900, 850, 700):
        height = 8430 * np.log(1013.25 / hpa)
        fields |= {
            (e, (100, 100 * hpa)): v for e, v in (((3, 5), height), ((0, 0), 288), ((1, 1), 0))
        }
    if at_80_m is not None:
        fields |= {((0, 0), (103, 80)): 288, ((1, 0), (103, 80)): at_80_m}
    return [
        bulletins.grib2(*key, np.full((2, 3), value), 1, -31, 1, lead)
        for key, value in fields.items()
    ]


def test_the_air_at_80_m_is_a_level(tmp_path, log):
    (tmp_path / "a").write_bytes(b"".join(gfs(at_80_m=0.001)))
    found = refract.import_occultations(tmp_path / "a", layer_top=80, monitor=log.monitor)
    pressure = 1013.25 * np.exp(-80 / 8430)
    wet = 3.732e5 * pressure * 0.001 / 0.6224 / 288**2
    assert found.g.tolist() == approx([(77.6 * (pressure - 1013.25) / 288 + wet) / 0.08] * 6, abs=4)
    assert str(found.time[0]) == "2021-03-10 00:00:00" and found.lon.min() == -31


def test_a_cut_message_is_counted_and_the_rest_is_read(tmp_path, log):
    *messages, last = gfs()
    (tmp_path / "a").write_bytes(b"".join([*messages, last[:-30], *gfs(lead=30)]))
    found = rows(tmp_path / "a", log)
    assert found.dn.tolist() == approx([273.0 * (1 - np.exp(-1000 / 8430))] * 12, abs=0.2)
    assert "Skipped 1, a GRIB message that is damaged" in log.text


def test_model_levels_are_refused(tmp_path):
    (tmp_path / "a").write_bytes(bulletins.grib1(130, 137, NOON, [[280, 281]], 0, 0, 1, kind=109))
    with pytest.raises(RefractError, match="model levels"):
        refract.import_occultations(tmp_path / "a")


def test_a_constant_field_keeps_its_value():
    eccodes = try_imports(["eccodes"])["eccodes"]
    handle = eccodes.codes_grib_new_from_samples("regular_ll_pl_grib1")
    eccodes.codes_set_values(handle, np.full(eccodes.codes_get_size(handle, "values"), 294.25))
    message = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    (field,) = read_fields(
        io.BytesIO(message), np.array([[0, len(message), 0, 1]]), Window(0, 0, 1, 1)
    )
    assert field == approx(294.25)
