import io
import zipfile
from dataclasses import replace
from datetime import date

import made
import pytest

from refract_plugin.downloads.http import Client
from refract_plugin.errors import Cancelled, RefractError
from refract_plugin.jobs.download_occultations import download_occultations
from refract_plugin.jobs.download_radiosondes import download_radiosondes
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT, Monitor
from refract_plugin.options import Extent, Period
from refract_plugin.options.downloads import NetworkOptions, OccultationRequest, SoundingRequest

QUICK = NetworkOptions(timeout=5, backoff=0, pause=0)
DAYS = ["2019/365", "2020/001", "2020/002"]
PATHS = [f"/cosmic2/nrt/level2/{day}/wetPf2_nrt_{day.replace('/', '_')}.tar.gz" for day in DAYS]
SAVED = [f"{day[:4]}/wetPf2_nrt_{day.replace('/', '_')}.tar.gz" for day in DAYS]


@pytest.fixture
def archive(server, tmp_path):
    content = (made.days(tmp_path / "made", 1, 5) / "day000.tar.gz").read_bytes()
    server.files.update(dict.fromkeys(PATHS, content))
    return content


@pytest.fixture
def fetch(server, tmp_path, archive):
    def run(monitor=SILENT, **network):
        request = OccultationRequest(
            Period(date(2019, 12, 31), date(2020, 1, 2)), base_url=server.url
        )
        download_occultations(tmp_path / "out", request, replace(QUICK, **network), monitor)
        return contents(tmp_path / "out")

    return run


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def test_only_what_is_missing_is_fetched(fetch, server, archive, tmp_path):
    assert fetch() == dict.fromkeys(SAVED, archive)
    (tmp_path / "out" / SAVED[1]).unlink()
    assert fetch() == dict.fromkeys(SAVED, archive)
    assert [path for path, _ in server.requests] == [*PATHS, PATHS[1]]


def test_the_size_comes_first(fetch, server, log):
    server.files.update(dict.fromkeys(PATHS, bytes(2_000_000)))
    assert fetch(log.monitor, estimate_only=True) == {}
    assert "3 files, about 6.0 MB" in log.text and server.requests == []


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda _: None, "not on the server"),
        (lambda _: b"", "empty"),
        (lambda _: b"\n<!DOCTYPE html><h1>Sorry</h1>", "a web page"),
        (lambda good: good[:-200], "damaged"),
        (lambda good: good[:-8] + bytes(8), "damaged"),
    ],
)
def test_a_bad_day_is_reported_and_not_saved(fetch, server, archive, log, spoil, reason):
    server.files[PATHS[1]] = spoil(archive)
    assert sorted(fetch(log.monitor)) == [SAVED[0], SAVED[2]]
    assert any(reason in line and "2020_001" in line for line in log.warnings)


@pytest.mark.parametrize("faults", [[503, 429], ["cut"], ["cut", "no ranges"], ["hang"]])
def test_passing_faults_are_retried(fetch, server, archive, faults):
    server.faults[PATHS[0]] = list(faults)
    assert fetch(timeout=0.3 if "hang" in faults else 5) == dict.fromkeys(SAVED, archive)


def test_a_later_run_resumes(fetch, server, archive):
    server.faults[PATHS[0]] = ["cut"]
    assert SAVED[0] not in fetch(retries=0)
    assert fetch() == dict.fromkeys(SAVED, archive)
    assert (server.requests[-1][1]["Range"], server.requests[-1][1]["If-Range"]) == (
        f"bytes={len(archive) // 2}-",
        '"1"',
    )


def test_retries_back_off_and_end(fetch, server, monkeypatch):
    waits = []
    monkeypatch.setattr(Client, "_sleep", lambda _, seconds: waits.append(round(max(seconds, 0))))
    server.faults.update({path: [500] * 9 for path in PATHS})
    with pytest.raises(RefractError, match="3 failures in a row"):
        fetch(backoff=2, pause=30)
    assert len(server.requests) == 12
    assert [wait for wait in waits[1:] if wait != 30] == [2, 4, 8] * 3 and waits.count(30) == 14


def test_cancel_does_not_wait_for_a_silent_server(fetch, server):
    server.faults[PATHS[0]] = ["hang"]
    with pytest.raises(Cancelled):
        fetch(Monitor(cancelled=lambda: bool(server.requests)), timeout=600, retries=0)
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    "given", [{"base_url": "file:///tmp"}, {"mission": "../x"}, {"stream": "a/b"}]
)
def test_names_cannot_leave_the_folder(given):
    with pytest.raises(RefractError, match="is not a"):
        OccultationRequest(**given)


def record(*years):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        file.writestr(
            "data.txt", "".join(made.igra(when=f"{year} 06 01 12 1130") for year in years)
        )
    return packed.getvalue()


@pytest.fixture
def igra(server):
    entries = [
        ("ZZM00012345", 45, 10, "TESTVILLE", 2099),
        ("ZZM00054321", 0, 0, "FAR", 2099),
        ("ZZM00011111", 45, 10, "CLOSED", 1960),
    ]
    text = "".join(
        f"{id} {lat:8.4f} {lon:9.4f}  100.0    {name:30} 1950 {last}    100\n"
        for id, lat, lon, name, last in entries
    )
    server.files["/doc/igra2-station-list.txt"] = text.encode()
    server.files["/access/data-por/ZZM00012345-data.txt.zip"] = record(2018, 2019, 2020)
    return server


@pytest.mark.parametrize(
    "chosen",
    [{"stations": "12345"}, {"stations": "zzm00012345"}, {"extent": Extent(9, 44, 11, 46)}],
)
def test_igra_goes_into_year_folders_once(igra, tmp_path, chosen):
    request = SoundingRequest(
        Period(date(2019, 1, 1), date(2020, 12, 31)), base_url=igra.url, **chosen
    )
    assert [path.parent.name for path in download_radiosondes(tmp_path, request, QUICK).saved] == [
        "2019",
        "2020",
    ]
    assert download_radiosondes(tmp_path, request, QUICK).saved == [] and len(igra.requests) == 2
    assert radiosonde_sites(tmp_path).stations[["name", "count"]].values.tolist() == [
        ["TESTVILLE", 2]
    ]


def test_an_open_period_keeps_igra_current(igra, tmp_path):
    request, path = (
        SoundingRequest(stations="12345", base_url=igra.url),
        "/access/data-por/ZZM00012345-data.txt.zip",
    )
    download_radiosondes(tmp_path, request, QUICK)
    igra.faults[path] = [304]
    assert download_radiosondes(tmp_path, request, QUICK).saved == []
    assert "If-Modified-Since" in igra.requests[-1][1]
    igra.files[path] = record(2018, 2019, 2020, 2021)
    download_radiosondes(tmp_path, request, QUICK)
    assert radiosonde_sites(tmp_path).stations["count"][0] == 4


def test_wyoming_by_extent(igra, tmp_path, log):
    query = "/wsgi?type=TEXT%3ACSV&datetime=2020-06-01%20{}:00:00&id=12345"
    sounding = b"time,pressure_hPa\n2020-06-01 11:00:00,1000\n"
    igra.files.update(
        {query.format(12): sounding, query.format("06"): b"Unable to retrieve the data"}
    )
    day = Period(date(2020, 6, 1), date(2020, 6, 1))
    request = SoundingRequest(
        day, "wyoming", "", Extent(9, 44, 11, 46), "0,6,12", f"{igra.url}/wsgi", igra.url
    )
    download_radiosondes(tmp_path, request, QUICK, log.monitor)
    assert contents(tmp_path / "2020") == {"12345_2020060112.csv": sounding}
    assert len(log.warnings) == 2
