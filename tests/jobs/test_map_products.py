"""Maps by period, the optional maps, and ERA5 as a source."""

from datetime import datetime

import made
import netCDF4
import numpy as np
import pytest
import xarray as xr
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.options import EXTRA_MAPS, Extent, GridOptions, MapProducts, OccultationOptions

CELL = Extent(-151, -1, -149, 1)


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ("month", {"Jan": 300, "Jul": 340, "Dec": 320}),
        ("season", {"DJF": 310, "JJA": 340}),
        ("year", {"2019": 320, "2021": 320}),
        ("hour", {"00-03h": 300, "12-15h": 330}),
    ],
)
def test_maps_by_period(tmp_path, periods, expected):
    # At 150 W, solar time is 10 hours behind UTC.
    for n0, time in {300: (2021, 1, 1, 11), 320: (2019, 12, 5, 0), 340: (2021, 7, 1, 23)}.items():
        made.occultation(tmp_path / str(n0), n0=n0, time=datetime(*time))
    maps = grid_occultations(
        tmp_path,
        OccultationOptions(extent=CELL),
        GridOptions(2, "mean"),
        products=MapProducts(periods=periods),
    )
    found = dict(zip(maps.time.period_names.split(), maps.n0_by_period.values.ravel(), strict=True))
    assert {name: value for name, value in found.items() if np.isfinite(value)} == approx(expected)
    assert (maps.n0.item(), int(maps.count_by_period.sum())) == (approx(320), 3)


def test_the_optional_maps_follow_the_terrain(tmp_path):
    dem = made.raster(
        tmp_path / "d.tif", lambda x, y: np.where(x < -150, 2000, 0), (-152, -2, -148, 2), 0.25
    )
    options = OccultationOptions(
        dem, extent=Extent(-151, 0, -149, 1), height=1500, background="none"
    )
    source = made.occultation(tmp_path / "p", place=(-149.5, 0))
    maps = grid_occultations(
        source, options, GridOptions(1), products=MapProducts(frozenset(EXTRA_MAPS))
    ).isel(lat=0)
    ns, n = made.exponential([2000, 0]), made.exponential(1500)
    assert maps.ns.values == approx(ns) and maps.ztd.values == approx(ns * 7350e-6, abs=0.003)
    assert maps.n_height.values == approx([np.nan, n], nan_ok=True)
    assert maps.g_height.values == approx([np.nan, -n / 7.35], 1e-4, nan_ok=True)
    assert maps["class"].flag_meanings.split()[int(maps["class"][0]) - 1] == "standard"


def test_periods_count_towards_the_limit_before_any_reading(tmp_path):
    world = OccultationOptions(extent=Extent(-180, -90, 180, 90))
    with pytest.raises(RefractError, match="limit is 1,538,461"):
        grid_occultations(tmp_path, world, GridOptions(0.1), products=MapProducts(periods="month"))


@pytest.fixture
def era5(data):
    return data / "model" / "ERA-5_2018_03_27_T13_00_00.nc"


def test_era5_columns_against_a_plain_computation(era5):
    table = import_occultations(era5)
    assert len(table) == 67 * 24 and table.ns.notna().all()
    assert (table.time == datetime(2018, 3, 27, 13)).all() and table.gap_m.max() < 650
    model = xr.load_dataset(era5).isel(time=0).sortby("level", ascending=False)
    for row in table.iloc[::97].itertuples():
        column = model.sel(longitude=row.lon, latitude=row.lat)
        e = column.q * column.level / (0.622 + 0.378 * column.q)
        n = 77.6 / column.t * (column.level + 4810 * e / column.t)
        assert row.ns - row.dn == approx(
            np.interp(row.ground_m + 1000, column.z / 9.78, n), abs=0.5
        )


def test_era5_levels_below_the_ground_do_not_matter(era5, tmp_path):
    dem = made.raster(tmp_path / "d.tif", 1200, (-120, 0, -80, 30), 1)
    (tmp_path / "spoilt.nc").write_bytes(era5.read_bytes())
    with netCDF4.Dataset(tmp_path / "spoilt.nc", "a") as file:
        file["q"][:, -5:] = 0.0001  # 900 hPa and below
    clean, spoilt = (
        import_occultations(path, OccultationOptions(dem))
        for path in (era5, tmp_path / "spoilt.nc")
    )
    assert spoilt.ns.tolist() == clean.ns.tolist()


def test_the_newer_era5_layout_gives_the_same(era5, tmp_path):
    model = xr.load_dataset(era5).rename(time="valid_time", level="pressure_level").drop_vars("r")
    model = model.isel(pressure_level=slice(None, None, -1)).assign_coords(
        longitude=model.longitude % 360
    )
    for name in model.data_vars:
        model[name].encoding = {}
    model.to_netcdf(tmp_path / "new.nc")
    area = OccultationOptions(extent=Extent(-100, 18, -98, 20))
    old, new = (import_occultations(path, area) for path in (era5, tmp_path / "new.nc"))
    assert len(old) == 81 and new.ns.tolist() == approx(old.ns.tolist(), abs=1e-3)
    model.drop_vars("q").to_netcdf(tmp_path / "dry.nc")
    with pytest.raises(RefractError, match="q missing"):
        import_occultations(tmp_path / "dry.nc")


def test_an_era5_map_on_its_own_grid_holds_its_columns(era5):
    area = OccultationOptions(extent=Extent(-107.375, 15.625, -90.625, 21.625))
    maps = grid_occultations(era5, area, GridOptions(0.25, "mean"))
    assert "ERA5" in maps.title
    assert maps.n0.values.ravel() == approx(
        import_occultations(era5).sort_values(["lat", "lon"], ascending=[False, True]).n0.to_numpy()
    )
