"""The formats of ground stations and campaigns, and what is said of files that are no soundings."""

import made
import netCDF4
import pandas as pd
import pytest
import sondes
from pytest import approx
from sondes import LAT, LAUNCH, LON, expected, flight

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT
from refract_plugin.options.sites import SoundingOptions
from refract_plugin.readers.files import text as text_reader
from refract_plugin.weather.sites.ascents import read_ascents

VALUES = ["ground_m", "ns", "dn", "g65"]
NOON = pd.Timestamp("2020-05-03 12:00")
ROWS = flight()
GSD = "RAOB        12      3      May    2020\n   CAPE    791    CIN   -238  Helic  99999"
TEXTS = {
    "spc": (sondes.spc(ROWS), "XAA", LAUNCH),
    "fsl": (sondes.fsl(ROWS), "72469", NOON),
    "fsl, no letters": (sondes.fsl(ROWS, place="  40.50 105.25 "), "72469", NOON),
    "gsd": (sondes.fsl(ROWS, GSD, "  40.50-105.25"), "72469", NOON),
    "eol": (sondes.eol(ROWS), "Mesa", LAUNCH),
    "composite": (sondes.composite(ROWS), "Mesa", LAUNCH),
    "vaisala": (sondes.vaisala(ROWS), "Mesa", LAUNCH),
    "vaisala, blanks": (sondes.vaisala(ROWS, " "), "Mesa", LAUNCH),
    "digicora": (sondes.digicora(ROWS), "Mesa", LAUNCH),
    "digicora, listing": (sondes.digicora_listing(ROWS), "Mesa", LAUNCH),
    "meteomodem": (sondes.meteomodem(ROWS), "40.50N 105.25W", LAUNCH),
}


def ascents(path, monitor=SILENT):
    return read_ascents(path, SoundingOptions(), None, monitor)


def assert_is_the_flight(row, rows=ROWS):
    assert row[VALUES].tolist() == approx(expected(rows), abs=0.06)
    assert (row.lon, row.lat) == approx((LON, LAT), abs=1e-3)


@pytest.mark.parametrize("kind", TEXTS)
def test_each_text_format_gives_the_flight_and_is_named_once(tmp_path, log, kind):
    text, station, time = TEXTS[kind]
    for folder, encoding in (("a", "cp1252"), ("b", "utf-16")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "XA2020050312_1").write_text(text, encoding, newline="\r\n")
    found = ascents(tmp_path, log.monitor)
    assert found[["station", "time"]].values.tolist() == [[station, time]]
    assert_is_the_flight(found.iloc[0])
    assert sum(line.startswith("Read ") for line in log.infos) == 1


def test_the_original_fsl_format_has_whole_hectopascals(tmp_path):
    (tmp_path / "a").write_text(sondes.fsl(ROWS, tenths=1))
    assert_is_the_flight(ascents(tmp_path).iloc[0], ROWS.round({"pressure": 0}))


@pytest.mark.parametrize(
    "write",
    [
        lambda n: sondes.fsl(ROWS, f"    254 {n:6d}      3      MAY    2020"),
        lambda n: sondes.spc(ROWS, f" XAA 200503/{n}00"),
        lambda n: sondes.composite(ROWS, n),
    ],
    ids=["fsl", "spc", "composite"],
)
def test_joined_soundings_stay_apart_however_the_text_is_cut(tmp_path, monkeypatch, write):
    (tmp_path / "a").write_text("".join(map(write, range(10, 22))))
    monkeypatch.setattr(text_reader, "BLOCK", 1500)
    found = ascents(tmp_path)
    assert found.hour.tolist() == list(range(10, 22))
    assert found.dn.tolist() == approx([expected(ROWS)[2]] * 12, abs=0.06)


@pytest.mark.parametrize(
    ("layout", "moisture"),
    [
        ("single", "relative_humidity"),
        ("grid", "dew_point_temperature"),
        ("turned", "humidity_mixing_ratio"),
        ("ragged", "specific_humidity"),
    ],
)
def test_netcdf_is_read_by_its_standard_names(tmp_path, layout, moisture):
    flights = [ROWS, flight(launch=LAUNCH + pd.Timedelta(minutes=20), dew=10)]
    gruan = {"g.General.SiteWmoId": "10393", "g.General.SiteName": "Lindenberg"}
    found = ascents(sondes.cf(tmp_path / "a", flights, layout, moisture, **gruan))
    assert found[["station", "name"]].values.tolist() == [["10393", "Lindenberg"]] * 2
    for (_, row), rows in zip(found.iterrows(), flights, strict=True):
        assert_is_the_flight(row, rows)
        assert row.time == rows.time[0]


def test_netcdf_that_is_no_sounding_says_what_it_is_or_lacks(tmp_path, data):
    with netCDF4.Dataset(sondes.cf(tmp_path / "a", [ROWS]), "a") as file:
        file["v2"].standard_name = "virtual_temperature"
    for path, words in {
        tmp_path / "a": "standard_name is air_temperature.*it has v0, v1",
        data / "occultation" / "wetPrf": "import_occultations reads it",
        data / "model" / "gfs_2011101100.nc": "weather model's grid",
    }.items():
        with pytest.raises(RefractError, match=words):
            radiosonde_sites(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"IUSD01 EDZW 031200\r\r\nBUFR\x00\x01\x02\x04" + bytes(200), "BUFR"),
        (b"GRIB\x00\x00\x00\x02" + bytes(200), "GRIB"),
        (b'{"profiles": [{"pres": 1000, "tmpc": 10, "dwpc": 5}]}', "JSON"),
        (b"2016-02-22 00\nSorry, the server is too busy to process your request.\n", "too busy"),
        (b"TTAA 53121 10393 99002 05616 27005\n", "TEMP message"),
        (sondes.fsl(ROWS, "Op40        12      3      May    2020").encode(), "weather model"),
    ],
    ids=["bufr", "grib", "json", "busy", "temp", "model"],
)
def test_other_files_are_named_and_columns_is_not_advised(tmp_path, content, words):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(RefractError, match=words) as error:
        radiosonde_sites(tmp_path)
    assert "COLUMNS" not in str(error.value)


def test_wyomings_heading_with_starting(data):
    found = radiosonde_sites(data / "radiosonde" / "wyoming_starting")
    station, first = found.stations.iloc[0], found.soundings.iloc[0]
    assert station[["station", "name", "lon", "lat", "count"]].tolist() == [
        "59758", "HAIKOU, CHINA", 110.25, 20, 2]  # fmt: skip
    assert (str(first.time), first.hour) == ("2020-06-30 23:16:00", 0)
    assert first.ns == approx(made.n_of(995.9, 26.7, 22.5))
