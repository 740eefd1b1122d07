"""Occultations for an extent, from loopback stand-ins for AWS Open Data and CDAAC."""

import json
import random
from dataclasses import replace
from datetime import date, timedelta

import pytest
from services import QUICK, asked, aws_day, aws_index, cdaac_day, visible

from refract_plugin.downloads import aws
from refract_plugin.downloads.http import Client
from refract_plugin.downloads.mission_days import MissionDay, mission_days
from refract_plugin.errors import Cancelled, RefractError
from refract_plugin.jobs import download_occultations as job
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.monitor import SILENT, Monitor
from refract_plugin.options import Extent, Period
from refract_plugin.options.downloads import OccultationRequest
from refract_plugin.options.missions import MISSIONS
from refract_plugin.writers import store as stores

FIRST, SECOND, THIRD = (date(2022, 5, day) for day in (29, 30, 31))
SEA = Extent(-155, -5, -145, 5)
NORWAY = Extent(4, 58, 30, 71)
INSIDE, OUTSIDE = [(-150.0, 0.0), (-147.0, 3.0)], [(-100.0, 0.0), (-150.0, 20.0)]


@pytest.fixture
def fetch(server, tmp_path):
    def run(last=FIRST, monitor=SILENT, network=QUICK, store=None, keep_files=False, **chosen):
        request = OccultationRequest(
            **{"period": Period(FIRST, last), "extent": SEA, "mission": "cosmic2", **chosen},
            base_url=f"{server.url}/cdaac",
            aws_url=f"{server.url}/aws",
        )
        return job.download_occultations(
            tmp_path / "out", request, network, monitor, store=store, keep_files=keep_files
        )

    return run


def places(source):
    return sorted(map(tuple, import_occultations(source)[["lon", "lat"]].values.tolist()))


def test_only_the_regions_profiles_are_fetched_once_and_from_one_centre(fetch, server, tmp_path):
    unknown = (-999.99, -999.99)
    aws_day(server, "cosmic2", FIRST, [*INSIDE, *OUTSIDE, unknown], ("romsaf", "ucar"))
    cdaac_day(server, "cosmic2/nrt", FIRST, INSIDE)
    assert len(fetch().saved) == 2
    assert places(tmp_path / "out") == INSIDE
    assert len(asked(server, "_ucar_")) == 2 and len(server.requests) == 3
    assert fetch().present == 2 and len(server.requests) == 3


def test_a_wider_extent_adds_only_what_is_new(fetch, server):
    aws_day(server, "cosmic2", FIRST, [*INSIDE, *OUTSIDE])
    fetch()
    assert fetch(extent=Extent(-155, -5, -145, 25))[1:3] == (2, 0)
    assert len(asked(server, ".nc")) == 3


@pytest.mark.parametrize("lack", ["no index", "forbidden", "no keys", "no files", "no JSON"])
def test_a_day_that_aws_lacks_comes_from_cdaac(fetch, server, tmp_path, log, lack):
    aws_day(server, "cosmic2", FIRST, INSIDE[:1])
    records = aws_day(server, "cosmic2", SECOND, INSIDE)
    index = aws_index(server, "cosmic2", SECOND, records)
    if lack in ("no index", "forbidden"):
        server.faults[index] = [404 if lack == "no index" else 403]
    elif lack == "no keys":
        aws_index(server, "cosmic2", SECOND, [{"longitude": -150, "latitude": 0}])
    elif lack == "no JSON":
        server.files[index] = b"<html>Sorry</html>"
    else:
        for record in records:
            del server.files[f"/aws/{record['ucar_atmosphericRetrieval']}"]
    archive = cdaac_day(server, "cosmic2/nrt", SECOND, INSIDE[1:])
    assert fetch(SECOND, log.monitor).failed == 0
    assert asked(server, "/cdaac") == [archive] and "AWS lacks 1 " in log.text
    assert places(tmp_path / "out") == INSIDE


def test_a_day_with_no_profile_in_the_region_is_not_fetched_whole(fetch, server, log):
    aws_day(server, "cosmic2", FIRST, OUTSIDE)
    assert fetch(monitor=log.monitor).saved == [] and asked(server, "/cdaac") == []
    assert "No profile lies in the extent" in log.warnings[0]


def test_a_failed_profile_is_fetched_by_the_next_run(fetch, server):
    (record, _) = aws_day(server, "cosmic2", FIRST, INSIDE)
    server.faults[f"/aws/{record['ucar_atmosphericRetrieval']}"] = [b"<html>Busy</html>"]
    assert fetch()[1:3] == (0, 1)
    assert fetch()[1:3] == (1, 0)


def test_the_estimate_comes_first_and_fetches_no_profile(fetch, server, log, tmp_path):
    for number in range(14):
        records = [
            {"longitude": -150, "latitude": lat, "ucar_atmosphericRetrieval": f"{number}/{lat}.nc"}
            for lat in (0, 1, 2, 30)
        ]
        aws_index(server, "cosmic2", FIRST + timedelta(number), records)
        server.files.update({f"/aws/{number}/{lat}.nc": bytes(50_000) for lat in (0, 1, 2)})
    found = fetch(FIRST + timedelta(13), log.monitor, replace(QUICK, estimate_only=True))
    assert found.expected_bytes == 14 * 3 * 50_000
    assert "42 files, about 2.1 MB, with about 42 profiles" in log.text
    assert len(server.requests) == 7 and not (tmp_path / "out").exists()


def test_whole_days_are_estimated_for_the_extent_and_warned_of(fetch, log, monkeypatch):
    monkeypatch.setattr(Client, "size", lambda *_: 168_000_000)  # 6,000 profiles
    quarter = Extent(0, 0, 180, 60)  # of the belt that COSMIC-2 sees
    fetch(FIRST + timedelta(49), log.monitor, replace(QUICK, estimate_only=True), extent=quarter)
    assert "50 files, about 8,400.0 MB, with about 75,000 profiles" in log.text
    assert "whole days, which makes 8 GB" in log.warnings[-1]


@pytest.mark.parametrize("connections", [1, 3])
def test_a_few_requests_run_at_once(fetch, server, connections):
    aws_day(server, "cosmic2", FIRST, INSIDE * 4)
    server.delay = 0.1
    assert len(fetch(network=replace(QUICK, connections=connections)).saved) == 8
    assert server.busiest == connections


def test_cancel_does_not_wait_for_requests_that_run_at_once(fetch, server):
    aws_day(server, "cosmic2", FIRST, INSIDE * 4)
    server.faults.update({path: ["hang"] for path in server.files if path.endswith(".nc")})
    with pytest.raises(Cancelled):
        fetch(monitor=Monitor(cancelled=lambda: len(asked(server, ".nc")) == 4))
    assert len(asked(server, ".nc")) == 4


def test_the_missions_are_chosen_for_the_extent_and_the_dates(log):
    def chosen(extent, day):
        request = OccultationRequest(Period(day, day), extent=extent)
        return {each.mission.name for each in mission_days(request, log.monitor)} - {"tsx", "tdx"}

    assert chosen(NORWAY, date(2024, 1, 1)) == {"spire", "planetiq", "metop", "paz", "kompsat5"}
    assert "outside the latitudes of cosmic2" in log.warnings[0]
    assert "cosmic2" in chosen(SEA, date(2024, 1, 1))
    assert chosen(NORWAY, date(2003, 1, 1)) == {"champ", "sacc"}
    assert chosen(None, date(2024, 1, 1)) == {"cosmic2"}
    with pytest.raises(RefractError, match="No mission measured"):
        chosen(SEA, date(1980, 1, 1))


@pytest.mark.parametrize(
    "chosen",
    [
        {"mission": "spire", "stream": "noaa/nrt"},
        {"mission": "spire/noaa/nrt"},
        {"mission": "spire/noaa", "stream": "nrt"},
        {"mission": "Spire"},
        {"mission": MISSIONS["spire"].label, "stream": "noaa/nrt (spire since 2020, geoopt)"},
    ],
)
def test_a_stream_of_two_parts(fetch, server, tmp_path, chosen):
    cdaac_day(server, "spire/noaa/nrt", FIRST, INSIDE)
    fetch(extent=None, **chosen)
    assert asked(server) == ["/cdaac/spire/noaa/nrt/level2/2022/149/wetPf2_nrt_2022_149.tar.gz"]
    assert visible(tmp_path / "out") == ["2022/spire_noaa_wetPf2_nrt_2022_149.tar.gz"]


def test_a_mission_and_stream_that_are_not_known_are_asked_for_as_typed(fetch, server, log):
    cdaac_day(server, "newsat/agency/v2", FIRST, INSIDE)
    assert fetch(monitor=log.monitor, mission="newsat", stream="agency/v2").saved
    assert log.warnings == []


def test_a_stream_gives_the_wet_product_that_it_has(fetch, server):
    day = date(2020, 2, 1)
    cdaac_day(server, "cosmic1/postProc", day, INSIDE, "wetPrf")
    (saved,) = fetch(mission="cosmic1", period=Period(day, day)).saved
    assert saved.name == "cosmic1_wetPrf_postProc_2020_032.tar.gz"


def test_one_satellite_of_metop(fetch, server):
    records = [
        *aws_day(server, "metop", FIRST, INSIDE, receiver="metopb"),
        *aws_day(server, "metop", FIRST, INSIDE, receiver="metopc"),
    ]
    aws_index(server, "metop", FIRST, records)
    assert ["metopc" in path.name for path in fetch(mission="metopc").saved] == [True, True]
    assert len(fetch(mission="metop").saved) == 2


def test_dates_outside_a_stream_and_an_extent_outside_a_mission_are_said(fetch, server, log):
    with pytest.raises(RefractError, match=r"outside the latitudes of cosmic2.*45°.*spire"):
        fetch(extent=NORWAY)
    with pytest.raises(
        RefractError, match=r"outside planetiq/noaa/nrt, which runs from 2023-04-05"
    ):
        fetch(date(2022, 12, 31), mission="planetiq", stream="noaa/nrt")
    assert server.requests == []
    with pytest.raises(RefractError, match="not on the server"):
        fetch(monitor=log.monitor, mission="cosmic1", stream="repro2021", extent=None)
    assert "outside cosmic1/repro2021, which runs from 2006-04-30 to 2019-12-10" in log.warnings[0]


@pytest.fixture
def three_days(server):
    aws_day(server, "cosmic2", FIRST, [INSIDE[0], *OUTSIDE])
    cdaac_day(server, "cosmic2/nrt", SECOND, [INSIDE[1], *OUTSIDE])
    return cdaac_day(server, "cosmic2/nrt", THIRD, [(-146.0, 4.0)])


def test_a_store_takes_each_day_and_the_files_go(fetch, server, three_days, tmp_path):
    store, on_disk = tmp_path / "Données 日本" / "store.nc", []

    def look(_):
        on_disk.append(len([*(tmp_path / "out").rglob("*.nc"), *(tmp_path / "out").rglob("*.gz")]))

    fetch(THIRD, Monitor(progress=look), store=store)
    assert places(store) == [*INSIDE, (-146.0, 4.0)]
    assert max(on_disk) == 1 and list((tmp_path / "out").rglob("*")) == []
    server.requests.clear()
    assert fetch(THIRD, store=store).present == 3 and server.requests == []
    store.unlink()
    fetch(THIRD, store=store, keep_files=True)
    assert len(places(store)) == len(visible(tmp_path / "out")) == 3


def test_days_do_not_pile_up_beside_the_store(fetch, three_days, tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "CHECKPOINT_PARTS", 1)
    waiting = []
    look = Monitor(progress=lambda _: waiting.append(len(list(tmp_path.rglob("*.npz")))))
    fetch(THIRD, look, store=tmp_path / "s.nc")
    assert max(waiting) == 1 and len(places(tmp_path / "s.nc")) == 3


def test_a_store_never_discards_what_the_folder_held(fetch, server, three_days, tmp_path):
    fetch(SECOND)
    before = visible(tmp_path / "out")
    server.requests.clear()
    fetch(THIRD, store=tmp_path / "s.nc")
    assert visible(tmp_path / "out") == before and len(places(tmp_path / "s.nc")) == 3
    assert asked(server, ".nc") + asked(server, ".gz") == [three_days]


def test_a_cancel_loses_no_day_whose_files_are_gone(fetch, server, three_days, tmp_path):
    server.faults[three_days] = ["hang"]
    stop = Monitor(cancelled=lambda: three_days in asked(server))
    with pytest.raises(Cancelled):
        fetch(THIRD, stop, store=tmp_path / "s.nc")
    server.requests.clear()
    fetch(THIRD, store=tmp_path / "s.nc")
    assert len(places(tmp_path / "s.nc")) == 3
    assert asked(server, ".nc") + asked(server, ".gz") == [three_days]


def test_a_server_that_goes_down_leaves_the_days_so_far_in_the_store(fetch, server, tmp_path):
    aws_day(server, "cosmic2", FIRST, INSIDE)
    for number in range(1, 5):
        day = FIRST + timedelta(number)
        server.faults[cdaac_day(server, "cosmic2/nrt", day, INSIDE)] = [500] * 4
    with pytest.raises(RefractError, match="failures in a row"):
        fetch(day, store=tmp_path / "s.nc")
    assert places(tmp_path / "s.nc") == INSIDE


def test_without_netcdf4_the_days_come_from_cdaac(fetch, server, three_days, log, monkeypatch):
    monkeypatch.setattr(job, "is_available", lambda name: False)
    assert len(fetch(THIRD, log.monitor).saved) == 2
    assert asked(server, "/aws") == [] and "netCDF4" in log.warnings[0]


def listed(records, **chosen):
    request, day = OccultationRequest(**chosen), MissionDay(MISSIONS["spire"], FIRST)
    return aws.listing_in(json.dumps(dict(enumerate(records))).encode(), day, request).keys


def test_the_index_gives_the_product_and_no_path_outside_the_folder():
    both = {"ucar_refractivityRetrieval": "a/dry.nc", "jpl_atmosphericRetrieval": "a/wet.nc"}
    bad = [
        {"ucar_atmosphericRetrieval": key} for key in ("../x.nc", "a/..", "a\\..\\x", "a/.x", None)
    ]
    assert listed([both, *bad, {"ucar_refractivityRetrieval": "b.nc"}]) == ["a/wet.nc", "b.nc"]
    assert listed([both], product="atmPrf") == ["a/dry.nc"]


def test_any_extent_takes_exactly_the_events_in_it_also_across_the_antimeridian():
    chance = random.Random(15)
    events = [(chance.uniform(-180, 180), chance.uniform(-90, 90)) for _ in range(300)]
    records = [
        {"longitude": lon, "latitude": lat, "ucar_atmosphericRetrieval": str(number)}
        for number, (lon, lat) in enumerate(events)
    ]
    for _ in range(30):
        west, south = chance.uniform(-180, 180), chance.uniform(-90, 40)
        east, north = west + chance.uniform(1, 200), south + 50
        inside = {
            str(number)
            for number, (lon, lat) in enumerate(events)
            if south <= lat <= north and (west <= lon <= east or west <= lon + 360 <= east)
        }
        assert set(listed(records, extent=Extent(west, south, east, north))) == inside
