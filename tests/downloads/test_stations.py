"""Radiosondes and weather records, from loopback stand-ins for IGRA, Wyoming and GHCNh."""

import os
from datetime import date, datetime

import made
import pytest
from pytest import approx
from services import QUICK, asked, igra_list, igra_recent, igra_record, visible

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.jobs.download_radiosondes import download_radiosondes
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT
from refract_plugin.options import Extent, Period
from refract_plugin.options.downloads import SoundingRequest

WHOLE = "/access/data-por/ZZM00012345-data.txt.zip"


def date_back(folder, day):
    moment = datetime(day.year, day.month, day.day).timestamp()
    for path in folder.rglob("*"):
        os.utime(path, (moment, moment))


@pytest.fixture
def igra(server, tmp_path):
    igra_list(
        server,
        ("ZZM00012345", 45, 10, "NIŠ/KOŠUTNJAK", 2099),
        ("ZZM00054321", 0, 0, "FAR", 2099),
        ("ZZM00011111", 45, 10, "CLOSED", 1960),
    )
    server.files[WHOLE] = igra_record(2018, 2019, 2020)

    def run(**chosen):
        request = SoundingRequest(**{"stations": "12345", **chosen}, base_url=server.url)
        server.requests.clear()
        return [int(p.parent.name) for p in download_radiosondes(tmp_path, request, QUICK).saved]

    return run


def ascents(folder):
    return radiosonde_sites(folder).stations["count"][0]


@pytest.mark.parametrize(
    "chosen", [{}, {"stations": "zzm00012345"}, {"stations": "", "extent": Extent(9, 44, 11, 46)}]
)
def test_igra_goes_into_year_folders_once(igra, server, tmp_path, chosen):
    period = Period(date(2019, 1, 1), date(2020, 12, 31))
    assert igra(period=period, **chosen) == [2019, 2020]
    assert igra(period=period, **chosen) == [] and server.requests == []
    sites = radiosonde_sites(tmp_path).stations
    assert sites[["name", "count"]].values.tolist() == [["NIŠ/KOŠUTNJAK", 2]]


def test_beograd_and_nis_are_found_in_the_real_list(igra, server, data):
    listed = (data / "radiosonde" / "igra2-station-list.txt").read_bytes()
    server.files["/doc/igra2-station-list.txt"] = listed
    for id in ("RIM00013275", "RIM00013388"):
        server.files[f"/access/data-por/{id}-data.txt.zip"] = igra_record(2020, station=id)
    assert igra(stations="13275", extent=Extent(21.8, 43.3, 22, 43.4)) == [2020, 2020]


def test_igra_is_kept_current_from_the_recent_file(igra, server, tmp_path):
    igra()
    igra_recent(server, 2020, 2020, date(2020, 6, 2), 2021)
    assert igra() == [2020, 2021] and ascents(tmp_path) == 5
    assert asked(server, "data-por") == []
    assert igra() == [] and "If-Modified-Since" in server.requests[-1][1]
    igra_recent(server, 2022, 2022)
    (tmp_path / "2020" / "ZZM00012345-data.txt.gz").unlink()
    assert igra() == [2020, 2022] and ascents(tmp_path) == 6
    assert asked(server, "data-por") == []


def test_recent_dates_need_no_whole_record(igra, server, tmp_path):
    igra_recent(server, 2020, 2020, 2021)
    assert igra(period=Period(date(2021, 1, 1))) == [2021] and asked(server, "data-por") == []
    assert igra(period=Period(date(2019, 1, 1))) == [2019, 2020] and ascents(tmp_path) == 3


@pytest.mark.parametrize(("fetched", "begins"), [(date(2020, 7, 1), 2021), (date.today(), 2022)])
def test_a_gap_before_the_recent_file_takes_the_whole_record(
    igra, server, tmp_path, fetched, begins
):
    igra()
    date_back(tmp_path / ".igra", fetched)
    server.files[WHOLE] = igra_record(2018, 2019, 2020, date(2020, 12, 1), 2021, 2022)
    igra_recent(server, begins, *range(begins, 2023))
    igra()
    assert ascents(tmp_path) == 6


def test_without_recent_files_the_whole_record_keeps_igra_current(igra, server, tmp_path):
    igra()
    server.faults[WHOLE] = [304]
    assert igra() == []
    server.files[WHOLE] = igra_record(2018, 2019, 2020, 2021)
    igra()
    assert ascents(tmp_path) == 4


def test_a_closed_station_is_not_fetched_again(igra, server):
    igra()
    igra_recent(server, 2025, 2025, station="ZZM00054321")
    assert igra() == [] and asked(server, ".zip") == []


ASCENT = b"time,pressure_hPa,temperature_C\n2020-06-01 11:00:00,1000,15.5\n2020-06-01,900,10.5\n"


def query(day, hour=12, report="FM35"):
    return f"/w?type=TEXT%3ACSV&datetime=2020-06-{day:02d}%20{hour:02d}:00:00&id=12345&src={report}"


@pytest.fixture
def wyoming(server, tmp_path, igra):
    def run(last=1, monitor=SILENT, **chosen):
        request = SoundingRequest(
            Period(date(2020, 6, 1), date(2020, 6, last)), "wyoming",
            **{"stations": "12345", "hours": "12", **chosen},
            base_url=f"{server.url}/w", list_url=server.url,
        )  # fmt: skip
        server.requests.clear()
        download_radiosondes(tmp_path, request, QUICK, monitor)
        return {path.name: path.read_bytes() for path in tmp_path.glob("2020/*.csv")}

    return run


def test_wyoming_by_extent(wyoming, server, log):
    server.files.update({query(1): ASCENT, query(1, 6): b"Unable to retrieve the data"})
    found = wyoming(1, log.monitor, stations="", extent=Extent(9, 44, 11, 46), hours="0,6,12")
    assert found == {"12345_2020060112.csv": ASCENT} and len(log.warnings) == 2


def test_wyomings_400_means_no_ascent(wyoming, server):
    server.absent, server.files[query(9)] = 400, ASCENT
    assert list(wyoming(9)) == ["12345_2020060912.csv"] and len(server.requests) == 9


@pytest.mark.parametrize("cut", [ASCENT[:-2], ASCENT[:-8], ASCENT[:-8] + b"\n"])
def test_a_reply_cut_in_mid_row_is_fetched_again_and_never_saved(wyoming, server, log, cut):
    server.files.update({query(1): ASCENT, query(2): cut})
    server.faults[query(1)] = [cut]
    assert wyoming(2, log.monitor) == {"12345_2020060112.csv": ASCENT}
    assert "cut short in mid-row: 12345_2020060212.csv" in log.text


def test_every_real_reply_counts_as_whole(wyoming, server, data):
    replies = [path.read_bytes() for path in (data / "radiosonde" / "wyoming_new").glob("*.csv")]
    server.files.update({query(day + 1): reply for day, reply in enumerate(replies)})
    assert sorted(wyoming(len(replies)).values()) == sorted(replies)


def test_a_cut_file_in_the_folder_is_replaced(wyoming, server, tmp_path):
    (tmp_path / "2020").mkdir()
    (tmp_path / "2020" / "12345_2020060112.csv").write_bytes(ASCENT[:-3])
    server.files[query(1)] = ASCENT
    assert wyoming() == {"12345_2020060112.csv": ASCENT}


def test_a_series_keeps_to_one_resolution(wyoming, server):
    server.files.update({query(1): ASCENT, query(2, report="BUFR"): ASCENT})
    assert len(wyoming(2)) == 1 and asked(server, "BUFR") == []
    with pytest.raises(RefractError, match="standard resolution, and a series must keep to one"):
        wyoming(2, resolution="high")


def test_a_station_with_only_bufr_gets_a_series_of_that(wyoming, server, log):
    server.files[query(1, report="BUFR")] = ASCENT
    assert len(wyoming(1, log.monitor)) == 1 and "high resolution" in log.warnings[0]
    server.files.update({query(2): ASCENT, query(3, report="BUFR"): ASCENT})
    assert len(wyoming(3)) == 2 and asked(server, "FM35") == []


LIST = (
    "GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE\n"
    'ZZM00003999,45.0,10.0,100.0,,"NIŠ, EAST",,,03999,ZZZZ,ZZ\n'
    "ZZU12-00001,45.5,10.5,-999.9,,CLOSED,,,,,ZZ\n"
    "ZZI0000YYYY,0.0,0.0,5.0,,FAR,,,,,ZZ\n"
)
HEADER = (
    "STATION|Station_name|DATE|Year|Month|Day|Hour|Minute|LATITUDE|LONGITUDE|Elevation|temperature|"
    "dew_point_temperature|station_level_pressure|precipitation\n"
)


def year_path(year, station="ZZM00003999"):
    return f"/access/by-year/{year}/psv/GHCNh_{station}_{year}.psv"


def year_of_weather(year):
    return HEADER + "".join(
        f"ZZM00003999|NIS|{year}-{month:02d}-01T{hour:02d}:00:00|{year}|{month}|1|{hour}|0|45.0|10.0|"
        f"100.0|15.0|10.0|1001.0|{2.5 if hour == 15 else 0.0}\n"
        for month in range(1, 13)
        for hour in range(24)
    )


@pytest.fixture
def weather(server, tmp_path):
    server.files["/doc/ghcnh-station-list.csv"] = LIST.encode()
    server.files.update({year_path(year): year_of_weather(year).encode() for year in (2019, 2020)})

    def run(**chosen):
        server.requests.clear()
        dates = {"start": "2019-12-01", "end": "2020-01-31", "retries": 0, **chosen}
        return refract.download_weather(tmp_path, base_url=server.url, pause=0, **dates)

    return run


@pytest.mark.parametrize(
    "chosen",
    [
        {"stations": "zzm00003999"},
        {"stations": "3999"},
        {"stations": "ZZZZ"},
        {"extent": (9, 44, 11, 46)},
    ],
)
def test_weather_by_station_or_extent(weather, server, tmp_path, chosen):
    weather(**chosen)
    assert visible(tmp_path) == [f"{y}/GHCNh_ZZM00003999_{y}.psv" for y in (2019, 2020)]
    weather(**chosen)
    assert asked(server, "ZZM") == [] and asked(server, "ZZI") == []


def test_the_list_of_fixed_width_serves_as_well(weather, server, tmp_path):
    line = f"ZZM00003999  45.0000   10.0000  100.0    {'NIŠ, EAST':30}         03998 ZZZZ\n"
    server.files["/doc/ghcnh-station-list.txt"] = line.encode()
    del server.files["/doc/ghcnh-station-list.csv"]
    weather(stations="3998,ZZZZ", extent=(9, 44, 11, 46))
    assert len(visible(tmp_path)) == 2


def test_the_weather_folder_is_ready_for_sites_and_rain(weather, tmp_path, log):
    weather(extent=(9, 44, 11, 46))
    sites = refract.surface_sites(tmp_path, monitor=log.monitor)
    site = getattr(sites, "output", sites).iloc[0]
    assert (site["count"], site["ns"]) == (576, approx(made.n_of(1001, 15, 10), abs=0.2))
    assert "station-list" not in log.text
    rain = refract.rain_statistics(tmp_path)
    assert getattr(rain, "output", rain)["station"].tolist() == ["ZZM00003999"]


def test_a_year_that_was_fetched_before_its_end_is_renewed(weather, server, tmp_path):
    weather(stations="3999")
    date_back(tmp_path, date(2020, 6, 1))
    weather(stations="ZZM00003999")
    assert asked(server) == [year_path(2020)]


def test_a_cut_year_is_not_saved(weather, server, tmp_path):
    server.files[year_path(2020)] = server.files[year_path(2020)][:-20]
    weather(stations="3999")
    assert len(visible(tmp_path)) == 1


def test_real_records_count_as_whole_but_for_one_with_a_stump_of_a_row(
    weather, server, data, tmp_path
):
    records = sorted((data / "surface" / "ghcnh").iterdir())
    ids = [path.name.split("_")[1] for path in records]
    server.files.update(
        {year_path(2020, id): p.read_bytes() for id, p in zip(ids, records, strict=True)}
    )
    weather(stations=ids)
    assert {name.split("_")[1] for name in visible(tmp_path)} == set(ids) - {"USW00013967"}


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({}, "Give station ids"),
        ({"stations": "XXXX"}, "XXXX is no GHCNh id"),
        ({"extent": (50, 50, 51, 51)}, "No GHCNh station"),
        ({"stations": "YYYY"}, "Nothing could be fetched"),
    ],
)
def test_a_choice_that_gives_nothing_says_why(weather, chosen, message):
    with pytest.raises(RefractError, match=message):
        weather(**chosen)
