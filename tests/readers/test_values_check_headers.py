"""Tables whose headers mislead, and whose values tell."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from weather import saved

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.readers.soundings.launch_times import launch_times

HOURS = pd.date_range("2021-06-01", periods=96, freq="60min")
SWING = np.sin(np.arange(96) / 9).round(1)
# P.453 at 925 hPa, 18 °C and a dew point of 12 °C, where e is 14.08 hPa.
NS = 77.6 / 291.15 * (925 + 4810 * 14.08 / 291.15)
ENDS = "name,lat_a,lon_a,lat_b,lon_b"


def weather(tmp_path, log, **columns):
    table = pd.DataFrame({"time": HOURS, **columns, "temp (C)": 18, "dew point (C)": 12})
    table.to_csv(tmp_path / "w.csv", index=False)
    return refract.surface_sites(tmp_path / "w.csv", monitor=log.monitor)[0]


@pytest.mark.parametrize("is_swapped", [False, True])
@pytest.mark.parametrize(
    "names",
    [("PA", "PS"), ("P", "P0"), ("pressure 1", "pressure 2"), ("press", "slp"), ("bar", "PX")],
)
def test_the_lower_pressure_is_the_stations(tmp_path, log, names, is_swapped):
    low, high = names[:: -1 if is_swapped else 1]
    found = weather(tmp_path, log, **{low: 925 + SWING, high: 1012 + SWING, "TS": 20 + SWING})
    assert found.ns[0] == approx(NS, abs=0.2) and "'TS'" not in log.text


@pytest.mark.parametrize(
    "other", [{"p min": 921 + SWING}, {"pid": 900}, {"p (mmHg)": (925 + SWING) * 0.750062}]
)
def test_what_only_looks_like_a_lower_pressure_is_not_taken(tmp_path, log, other):
    found = weather(tmp_path, log, **{"pressure (hPa)": 925 + SWING}, **other)
    assert found.ns[0] == approx(NS, abs=0.2)


def test_below_sea_level_the_higher_pressure_is_the_stations(tmp_path, log):
    found = weather(tmp_path, log, elevation=-390, P=1012 + SWING, PA=1060 + SWING)
    assert found.ns[0] == approx(NS + 77.6 * 135 / 291.15, abs=0.2)


def test_pressures_that_the_values_cannot_tell_apart_are_asked_about(tmp_path, log):
    with pytest.raises(RefractError, match="could each be the pressure"):
        weather(tmp_path, log, **{"pressure 1": 925 + SWING, "pressure 2": 925 - SWING})


def test_a_code_is_no_station_but_loggers_that_take_turns_are(tmp_path, log):
    codes = np.random.default_rng(1).choice([0, 3, 61], 24).repeat(4)
    assert weather(tmp_path, log, **{"wmo code": codes}, p=925 + SWING)["count"].tolist() == [96]
    assert weather(tmp_path, log, station=[7, 8] * 48, p=925 + SWING)["count"].tolist() == [48, 48]


def test_one_station_in_two_cases_is_one(tmp_path, log):
    found = weather(tmp_path, log, station=["Oslo"] * 40 + ["OSLO"] * 56, p=925 + SWING)
    assert found[["station", "count"]].to_numpy().tolist() == [["Oslo", 96]]


def test_a_refusal_lists_the_real_header(tmp_path):
    text = (
        ",東京,東京,東京\n年月日,気温(℃),気温(℃),湿度(%)\n,,品質情報,\n"
        + "2021/06/01,22,8,70\n" * 5
    )
    with pytest.raises(RefractError, match="1 '年月日', 2 '気温"):
        refract.surface_sites(saved(tmp_path / "w.csv", text))


def rain(tmp_path, log, days, hourly):
    time = pd.date_range("2021-01-01", periods=24 * days, freq="60min")
    depth = np.resize(np.array([0, 0, 1.5, 4.5, 0, 0]) * hourly, len(time))
    pd.DataFrame({"time": time, "rain": depth}).to_csv(tmp_path / "r.csv", index=False)
    return refract.rain_statistics(tmp_path / "r.csv", monitor=log.monitor)[0]


def test_rain_is_weighed_against_the_wettest_places(tmp_path, log):
    assert "implausible" not in rain(tmp_path, log, 30, 0.4).note[0]
    assert "4,320 mm in 30 days is implausible" in rain(tmp_path, log, 30, 6).note[0]
    assert any("rain=:mm/h" in warning for warning in log.warnings)
    with pytest.raises(RefractError, match="more rain than falls anywhere"):
        rain(tmp_path, log, 365, 2.5)


@pytest.mark.parametrize("mark", ['"', ' " ', '""""', "\u3003"])
@pytest.mark.parametrize("separator", ",;\t")
def test_ditto_marks_repeat_the_cell_above(tmp_path, log, mark, separator):
    rows = [f"{ENDS},owner", "A,44,-71,45,-72,Telco", "B,~,~,46,-73,~", "C,~,~,47,-74,Other"]
    text = "\n".join(rows).replace(",", separator).replace("~", mark)
    found = refract.import_links(saved(tmp_path / "l.csv", text), monitor=log.monitor)
    assert found.lon_a.tolist() == [-71] * 3 and found.lat_b.tolist() == [45, 46, 47]
    assert found.owner.tolist() == ["Telco", "Telco", "Other"] and "ditto" in log.warnings[0]


def test_a_stray_quote_loses_no_row_and_is_named_by_its_line(tmp_path, log):
    text = f'{ENDS}\nA,1,2,3,4\n"B dish,1,2,3,4\nC,1,2,3,4\n"D, 2",1,2,3,4\n"E\nF",1,2,3,4\n'
    found = refract.import_links(saved(tmp_path / "l.csv", text), monitor=log.monitor)
    assert found.name.tolist() == ["A", '"B dish', "C", "D, 2", "E\nF"] and "line 3" in log.text


LEVELS = [(1010 * np.exp(-z / 8500), z + 10, 22 - z / 154, 80) for z in range(0, 3000, 100)]


def sounding(tmp_path, log, heading, header="Press,Alt (m),Temp,RH", levels=LEVELS):
    rows = [",".join(f"{value:.2f}" for value in level) for level in levels]
    path = saved(tmp_path / "flight.dat", "\n".join([heading, header, *rows]))
    return refract.radiosonde_sites(path, monitor=log.monitor)[0].iloc[0]


@pytest.mark.parametrize(
    "heading",
    [
        "Data created : Fri Sep 30 15:20:03 2022\nLaunch Date : 20210309\nLaunch Time (UT) : 23:10",
        "Launch Time (UT) : 23:10:00 GMT\nLaunch Date : 9 March, 2021",
        "Launch Date: March 9, 2021\nLaunch Time: 11:10 PM",
        "Launch: 20210309T231000Z",
        "Launch: 202103092310",
        "Released at 2310Z 09 MAR 2021",
        "Launch time: Tue Mar 09 23:10:00 UTC 2021",
        "Date: 09-Mar-21\nLaunch time: 2310",
        "Launch date: 10.03.2021\nLaunch time (CET): 00:10",
        "Launch (local): 2021-03-10 08:10 +09:00",
        "Launch local time: 2021-03-09 13:10\nLaunch time UTC: 2021-03-09 23:10",
        "#DATA_GENERATION\nDate,Agency\n2022-01-01,X\n\n#TIMESTAMP\nUTCOffset,Date,Time\n"
        "-03:00:00,2021-03-09,20:10:00\n\n#PROFILE",
    ],
    ids=range(12),
)
def test_a_launch_time_however_the_heading_writes_it(tmp_path, log, heading):
    assert str(sounding(tmp_path, log, heading)["first"]) == "2021-03-09 23:10:00"


def test_a_local_launch_time_without_a_zone_is_not_taken_as_utc(tmp_path, log):
    with pytest.raises(RefractError, match="no time"):
        sounding(tmp_path, log, "Launch date: 20210309\nLaunch time (local): 13:10")


def test_the_station_in_the_small_tables_of_a_heading(tmp_path, log):
    heading = (
        "#PLATFORM\nType,ID,Name\nSTN,1,Testville\n\n#INSTRUMENT\nName,Model\nECC,6a\n\n#LOCATION\n"
        "Latitude,Longitude,Height\n-54.5,-68.25,10\n\n#TIMESTAMP\nUTCOffset,Date,Time\n"
        "+00:00:00,2021-03-09,23:10:00\n\n#PROFILE"
    )
    found = sounding(tmp_path, log, heading, "Pressure,GPHeight,Temperature,RelativeHumidity")
    assert found[["name", "lon", "lat", "elev_m"]].tolist() == ["Testville", -68.25, -54.5, 10]


def test_a_headings_code_for_missing_values(tmp_path, log):
    heading = "Launch Date : 20210309\nLaunch Time (UT) : 23:10\nMissing or bad values : 9000"
    gaps = [(p, 9000 if 300 < z < 2000 else z / 1000, t, rh) for p, z, t, rh in LEVELS]
    found = sounding(tmp_path, log, heading, "Press,Alt (km),Temp,RH", gaps)
    assert found.dn == approx(sounding(tmp_path, log, heading).dn, abs=1) and "fit" not in log.text


def occultations(tmp_path, log, names, shuffled=False, **columns):
    """Three profiles of one place and minute apart, whose rounded positions and times drift."""
    z = np.arange(100, 12_000, 100)
    table = pd.concat(
        pd.DataFrame({
            "profile": name, "height": z, "refractivity": (300 + 10 * n) * np.exp(-z / 7350),
            "time": pd.Timestamp(2021, 1, 1, n) + pd.to_timedelta(z // 6000, "min"),
            "lon": (-30 + z / 1e5).round(2), "lat": 10,
            **{key: values[n] for key, values in columns.items()},
        })
        for n, name in enumerate(names)
    )  # fmt: skip
    table = table.sample(frac=1, random_state=1) if shuffled else table
    table.to_csv(tmp_path / "o.csv", index=False)
    return refract.import_occultations(tmp_path / "o.csv", monitor=log.monitor).sort_values("time")


@pytest.mark.parametrize(
    ("names", "shuffled"), [("abc", False), ("abc", True), ("aaa", False), (["", "", ""], False)]
)
def test_a_drifting_profile_stays_whole(tmp_path, log, names, shuffled):
    found = occultations(tmp_path, log, names, shuffled)
    assert found.ns.tolist() == approx([300, 310, 320], abs=5) and found.ztd.notna().all()


@pytest.mark.parametrize(
    "flags", [{"quality_flags": [16640, 32768 + 256, 65535]}, {"pcd": [4, 1, 65535]}]
)
def test_quality_flags_count_from_their_own_end(tmp_path, log, flags):
    assert occultations(tmp_path, log, "abc", **flags).time.dt.hour.tolist() == [0, 2]


@pytest.mark.parametrize(
    "other",
    [
        {"P_850": 850 + SWING},
        {"dry air pressure": 911 + SWING},
        {"Pn": 922 + SWING, "Px": 928 + SWING},
        {"elevation": 780, "slp": 0.750062 * (1014 + SWING)},
    ],
)
def test_a_lower_column_displaces_no_pressure_that_is_not_for_sea_level(tmp_path, log, other):
    assert weather(tmp_path, log, pressure=925 + SWING, **other).ns[0] == approx(NS, abs=0.2)


def test_a_header_of_sea_level_is_believed_beside_a_higher_pressure(tmp_path, log):
    found = weather(tmp_path, log, pressure=1060 + SWING, slp=1012 + SWING)
    assert found.ns[0] == approx(NS + 77.6 * 135 / 291.15, abs=0.2)


def test_places_whose_readings_differ_are_stations_however_they_alternate(tmp_path, log):
    is_high = np.random.default_rng(1).random(96) < 0.5
    found = weather(
        tmp_path, log, location=np.where(is_high, "Geilo", "Bergen"), p=1012 - 87 * is_high + SWING
    )
    assert sorted(found["count"]) == sorted([is_high.sum(), (~is_high).sum()])


@pytest.mark.parametrize(
    ("lines", "is_known"),
    [
        (["Date (local): 2021-03-10", "Date (UTC): 2021-03-09", "Time (UTC): 23:10"], True),
        (["Software release: 2019-05-01 10:00", "Launch: 2021-03-09 23:10"], True),
        (["Date: 2021-03-09", "Flight time: 01:35:00", "Sunrise time: 06:12", "Time: 23:10"], True),
        (["UTC offset: 8", "Launch: 2021-03-10 07:10"], True),
        (["Launch: 2021-03-10 06:10 WIB"], False),
        (["Launch time (BJT): 2021-03-10 07:10"], False),
        (["Time zone: Asia/Shanghai", "Launch: 2021-03-10 07:10"], False),
    ],
)  # fmt: skip
def test_a_launch_time_is_right_or_unknown(lines, is_known):
    assert launch_times(lines) == ({"": np.datetime64("2021-03-09T23:10")} if is_known else {})


@pytest.mark.parametrize("is_named", [False, True])
def test_profiles_that_repeat_their_heights_are_several(tmp_path, log, is_named):
    height, lon = np.meshgrid(np.arange(100, 9000, 100), [-30, -29.75, -29.5])
    table = pd.DataFrame({"height": height.ravel(), "lon": lon.ravel(), "lat": 10})
    table = table.assign(refractivity=320 * np.exp(-table.height / 7400), time="2021-01-01 12:00")
    table = table.assign(profile="G05") if is_named else table.sort_values("height")
    table.assign(bad=np.where(table.lon == -30, 9999, 0)).to_csv(tmp_path / "o.csv", index=False)
    assert len(refract.import_occultations(tmp_path / "o.csv", monitor=log.monitor)) == 2
