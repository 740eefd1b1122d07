"""ERA5's layouts, its 2 m fields and its chunks. The made-up files are synthetic."""

import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from weather_model import HOURS, LEVELS, MONTHS, PRESSURES, SURFACE, model

from refract_plugin.core.tally import Tally
from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.options import Extent, OccultationOptions, Period
from refract_plugin.readers.occultations import era5
from refract_plugin.readers.occultations.era5 import tiles
from refract_plugin.readers.occultations.era5.axes import axes_of
from refract_plugin.readers.occultations.selection import Selection


def surface_n(air):
    """Bolton's vapour pressure in the two-term formula, in the order of a table's rows."""
    dew = air.d2m - 273.15
    vapour = 1.004 * 6.112 * np.exp(17.67 * dew / (dew + 243.5))
    n = 77.6 / air.t2m * (air.sp / 100 + 4810 * vapour / air.t2m)
    return n.sortby("latitude").transpose("valid_time", "longitude", "latitude").values.ravel()


def saved(air, path, **settings):
    air.to_netcdf(path, **settings)
    return path


def test_2_m_fields_in_the_same_file_give_ns(tmp_path, log):
    table = import_occultations(saved(model(), tmp_path / "a.nc"), monitor=log.monitor)
    assert table.ns.to_numpy() == approx(surface_n(model()), abs=0.4)
    assert table.gap_m.to_numpy() == approx(2, abs=1)
    assert "ERA5 with 2 m fields" in log.text and "too low" not in log.text


@pytest.mark.parametrize("way", ["folder", "one file", "zips", "one zip", "split", "other grid"])
def test_2_m_fields_beside_the_levels_give_the_same(way, tmp_path, log):
    air, folder = model(), tmp_path / "in"
    folder.mkdir()
    levels, surface = saved(air[LEVELS], folder / "levels.nc"), air[SURFACE]
    if way == "other grid":
        surface = surface.reindex(longitude=319 + 0.25 * np.arange(12), valid_time=HOURS[::-1])
        surface = surface.assign_coords(longitude=surface.longitude - 360).sortby("latitude")
    for names in [[name] for name in SURFACE] if way == "split" else [SURFACE]:
        saved(surface[names].rename(valid_time="time"), folder / f"{names[0]}.nc")
    for file in sorted(folder.iterdir()) if "zip" in way else []:
        with zipfile.ZipFile(
            folder / f"{file.stem if way == 'zips' else 'all'}.zip", "a"
        ) as packed:
            packed.write(file, file.name)
        file.unlink()
    table = import_occultations(levels if way == "one file" else folder, monitor=log.monitor)
    assert table.ns.to_numpy() == approx(surface_n(air), abs=0.4)
    assert "2 m fields from" in log.text and "Skipped" not in log.text


def test_columns_without_2_m_fields_keep_their_levels_and_are_warned_of(tmp_path, log):
    levels = saved(model()[LEVELS], tmp_path / "levels.nc")
    alone = import_occultations(levels, monitor=log.monitor)
    assert "2 m temperature, 2 m dew point, surface pressure" in log.text
    saved(model()[SURFACE].isel(valid_time=[0, 1]), tmp_path / "surface.nc")
    mixed = import_occultations(levels, monitor=log.monitor)
    assert mixed.ns[:12].to_numpy() == approx(surface_n(model())[:12], abs=0.4)
    assert mixed.ns[12:].tolist() == alone.ns[12:].tolist()
    assert "only some of its times" in log.text


def test_monthly_means_do_not_take_the_first_hour_of_the_month(tmp_path, log):
    saved(model(MONTHS)[LEVELS], tmp_path / "levels.nc")
    saved(model()[SURFACE], tmp_path / "hourly.nc")
    assert import_occultations(tmp_path, monitor=log.monitor).gap_m.min() > 90
    assert "no pressure levels of its times beside it" in log.text


def test_a_real_field_gives_its_own_2_m_refractivity_at_sea(data):
    path = data / "model" / "gfs_2011101100.nc"
    table = import_occultations(path, OccultationOptions(extent=Extent(-170, -15, -100, 15)))
    table = table[table.ground_m == 0]
    air = xr.load_dataset(path).sel(
        longitude=xr.DataArray(table.lon.values % 360), latitude=xr.DataArray(table.lat.values)
    )
    vapour = air.q2m * air.sp / 100 / (0.622 + 0.378 * air.q2m)
    error = table.ns.values - (77.6 / air.t2m * (air.sp / 100 + 4810 * vapour / air.t2m)).values
    assert len(table) > 300 and abs(error.mean()) < 0.3 and np.abs(error).max() < 1.5
    assert table.gap_m.mean() == approx(float(air.orog.mean()) + 2, abs=2)


def test_levels_under_the_models_ground_are_not_used(tmp_path):
    air = model().assign(sp=lambda air: air.sp * 0.93)
    spoilt = air.assign(q=air.q.where(air.pressure_level < 940, 0.02))
    clean, other = (
        import_occultations(saved(each, tmp_path / f"{n}.nc"))
        for n, each in enumerate((air, spoilt))
    )
    assert clean.gap_m.to_numpy() == approx(29.27 * 298.7 * np.log(1 / 0.93) + 2, abs=3)
    assert other.ns.tolist() == clean.ns.tolist()


@pytest.mark.parametrize("dates", [[20200101, 20200201, 20200301], MONTHS.astype(str), MONTHS])
def test_the_axis_date(dates, tmp_path):
    air = model(MONTHS).rename(valid_time="date").assign_coords(date=dates, number=0)
    air = air.assign_coords(expver=("date", ["0001"] * 3))
    saved(air[SURFACE], tmp_path / "surface.nc")
    table = import_occultations(saved(air[LEVELS], tmp_path / "levels.nc"))
    assert table.time.tolist() == MONTHS.repeat(6).tolist()
    assert table.ns.to_numpy() == approx(surface_n(model(MONTHS)), abs=0.4)


LAYOUTS = {
    "transposed": lambda air: air.transpose("longitude", "valid_time", "latitude", ...),
    "one member": lambda air: air.expand_dims("number"),
    "short names": lambda air: air.rename(latitude="lat", longitude="lon", pressure_level="plev"),
    "pascals": lambda air: air.assign_coords(pressure_level=100 * PRESSURES),
    "two versions": lambda air: xr.concat(
        [air.where(air.valid_time < HOURS[2]), air.where(air.valid_time >= HOURS[2])], "expver"
    ),
    "from GRIB": lambda air: air.rename(
        valid_time="time", pressure_level="isobaricInhPa"
    ).assign_coords(valid_time=("time", HOURS)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts_give_the_same(layout, tmp_path):
    plain = import_occultations(saved(model(), tmp_path / "a.nc"))
    other = import_occultations(saved(LAYOUTS[layout](model()), tmp_path / "b.nc"))
    pd.testing.assert_frame_equal(other.drop(columns="source"), plain.drop(columns="source"))


def test_one_place_cut_from_a_file(tmp_path):
    site = saved(model().isel(latitude=1, longitude=0), tmp_path / "a.nc", format="NETCDF3_64BIT")
    assert import_occultations(site).ns.to_numpy() == approx(surface_n(model())[::6], abs=0.4)


@pytest.mark.parametrize(
    ("name", "about"),
    [
        ("model_level", {}),
        ("hybrid", {}),
        ("level", {"long_name": "model_level_number"}),
        ("level", {}),
    ],
)
def test_model_levels_get_a_message_that_says_what_to_download(name, about, tmp_path):
    air = model()[LEVELS].rename(pressure_level=name)
    air = air.assign_coords({name: (name, np.arange(128, 138), about)})
    with pytest.raises(RefractError, match=r"model levels.*download.*pressure levels.*NetCDF"):
        import_occultations(saved(air, tmp_path / "a.nc"))


def chunked(air, path, chunks):
    return saved(air, path, encoding={n: {"zlib": True, "chunksizes": chunks} for n in LEVELS})


@pytest.mark.parametrize("chunks", [(1, 10, 5, 7), (6, 1, 1, 1), (6, 10, 5, 7), (4, 3, 2, 3)])
def test_a_selection_is_the_same_however_the_file_is_chunked(chunks, tmp_path, monkeypatch):
    air = model(rows=5, columns=7)
    options = OccultationOptions(extent=Extent(-39.8, 19.2, -38.7, 19.8), period=Period(months={2}))
    cut = air.isel(valid_time=slice(3, 6), latitude=slice(1, 4), longitude=slice(1, 6))
    expected = import_occultations(saved(cut, tmp_path / "cut.nc"))
    monkeypatch.setattr(tiles, "USUAL_VALUES", 70)
    monkeypatch.setattr(tiles, "MOST_VALUES", 130)
    table = import_occultations(chunked(air, tmp_path / "a.nc", chunks), options)
    pd.testing.assert_frame_equal(table.drop(columns="source"), expected.drop(columns="source"))


@pytest.mark.parametrize("chunks", [(1, 10, 6, 6), (40, 1, 1, 1), (8, 5, 3, 3)])
def test_each_chunk_is_read_once(chunks, tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "USUAL_VALUES", 1500)
    air = model(pd.date_range("2020", periods=40), 6, 6)
    cells = np.arange(3, 40), np.arange(1, 6), np.arange(6)
    with netCDF4.Dataset(chunked(air, tmp_path / "a.nc", chunks)) as file:
        runs = list(tiles.Gridded(file["z"], axes_of(file)).tiles(cells))
    sides = np.delete(chunks, 1)
    parts = [tiles.part_of(cells, run) for run in runs]
    touched = [
        np.prod([len({*(n // s)}) for n, s in zip(part, sides, strict=True)]) for part in parts
    ]
    assert sum(touched) == np.prod([len({*(n // s)}) for n, s in zip(cells, sides, strict=True)])
    assert max(10 * np.prod([len(numbers) for numbers in part]) for part in parts) <= 1500


@pytest.mark.parametrize("is_one_chunk", [False, True])
def test_time_steps_are_batched_in_memory_that_does_not_grow(is_one_chunk, tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "USUAL_VALUES", 50_000)
    monkeypatch.setattr(tiles, "MOST_VALUES", 50_000)
    peaks = []
    for steps in (200, 1000):
        air = model(pd.date_range("2020", periods=steps), 5, 10)
        path = chunked(air, tmp_path / f"{steps}.nc", (steps if is_one_chunk else 1, 10, 5, 10))
        with netCDF4.Dataset(path) as file:
            tracemalloc.start()
            sizes = [batch.sizes["profile"] for batch in era5.read(file, "", Selection(), Tally())]
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        assert sizes == [5000] * (steps // 100)
    assert peaks[1] < 1.2 * peaks[0]
