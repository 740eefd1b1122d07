"""What a weather file leaves open is settled from all the evidence, or is asked."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from weather import fahrenheit, lines, ns_of, record, saved, stations

from refract_plugin.errors import Ambiguous, RefractError

WINTER, SUMMER = record("2021-01-14", mean=-4), record("2021-07-14", mean=24)
CHICAGO, SINGAPORE = (-87.9, 42.0), (103.9, 1.4)
HEAD = "time,temperature,dewpoint,pressure\n"


def unlabelled(rows, head=HEAD, form="{time},{t},{td},{p}"):
    return head + lines(form, rows)


def in_fahrenheit(rows):
    return rows.assign(t=fahrenheit(rows.t) + 0.01, td=fahrenheit(rows.td))


def test_the_climatology_tells_a_winter_in_fahrenheit_from_the_tropics(tmp_path, log):
    written = in_fahrenheit(WINTER)
    path = saved(tmp_path / "s", unlabelled(written))
    cold = stations(path, log.monitor, position=CHICAGO).iloc[0]
    assert cold.ns == approx(ns_of(WINTER), abs=0.05)
    assert "taken as °F" in cold.note and "taken as °F" in "".join(log.warnings)
    assert stations(path, position=SINGAPORE).ns[0] == approx(ns_of(written), abs=0.05)


def test_humidity_beside_the_dew_point_tells_the_unit(tmp_path):
    text = unlabelled(in_fahrenheit(WINTER), "time,temp,dew,rh,p\n", "{time},{t},{td},{rh},{p}")
    assert stations(saved(tmp_path / "s", text)).ns[0] == approx(ns_of(WINTER), abs=0.05)


@pytest.mark.parametrize("pressure", [1 / 33.86389, 1], ids=["inHg", "hPa"])
def test_a_winter_that_could_be_either_stops_and_columns_settles_it(tmp_path, pressure):
    rows = in_fahrenheit(WINTER).assign(p=WINTER.p * pressure)
    path = saved(tmp_path / "s", unlabelled(rows))
    with pytest.raises(Ambiguous, match="temperature=:F"):
        stations(path)
    assert stations(path, columns="temperature=:F").ns[0] == approx(ns_of(WINTER), abs=0.2)


@pytest.mark.parametrize("summer_head", [HEAD, "time,temp (F),dewpoint (F),pressure\n"])
def test_a_stations_monthly_files_get_one_unit(tmp_path, summer_head):
    saved(tmp_path / "s_202101.csv", unlabelled(in_fahrenheit(WINTER)))
    saved(tmp_path / "s_202107.csv", unlabelled(in_fahrenheit(SUMMER), summer_head))
    assert stations(tmp_path).ns.tolist() == approx([ns_of(WINTER, SUMMER)], abs=0.05)


def test_files_that_do_differ_in_unit_are_told_apart(tmp_path):
    saved(
        tmp_path / "s_202101.csv",
        unlabelled(WINTER.assign(t=WINTER.t + 273.15, td=WINTER.td + 273.15)),
    )
    saved(tmp_path / "s_202107.csv", unlabelled(in_fahrenheit(SUMMER)))
    row = stations(tmp_path).iloc[0]
    assert row.ns == approx(ns_of(WINTER, SUMMER), abs=0.05) and "differ" in row.note


def test_a_sensors_error_value_does_not_make_celsius_fahrenheit(tmp_path):
    rows = record(hours=96)
    faulty = rows.assign(t=np.where(np.arange(96) % 8, rows.t, 85))
    row = stations(saved(tmp_path / "s", unlabelled(faulty))).iloc[0]
    assert row.ns == approx(ns_of(rows[faulty.t < 85]), abs=0.01)


def test_a_stated_unit_that_the_place_belies_is_used_with_a_warning(tmp_path):
    path = saved(tmp_path / "s", unlabelled(in_fahrenheit(WINTER)))
    row = stations(path, position=CHICAGO, elevation=100, columns="temperature=:C").iloc[0]
    assert row.ns == approx(ns_of(in_fahrenheit(WINTER)), abs=0.01) and "check its unit" in row.note


@pytest.mark.parametrize("columns", ["", "temperature=2:0.1 C; pressure=4:hPa*10"])
def test_tenths(tmp_path, columns):
    rows = record()
    text = HEAD + lines(
        "{time},{t:.0f},{td:.0f},{p:.0f}",
        rows.assign(t=rows.t * 10, td=rows.td * 10, p=rows.p * 10),
    )
    assert stations(saved(tmp_path / "s", text), columns=columns).ns[0] == approx(
        ns_of(rows), abs=0.01
    )


@pytest.mark.parametrize(("position", "unit"), [((-99.1, 19.4), 1), (SINGAPORE, 1.333224)])
def test_the_ground_tells_hpa_from_mmhg(tmp_path, position, unit):
    rows = record(mean=20, pressure=760)
    path = saved(tmp_path / "s", unlabelled(rows, "time,temp (C),dewpoint,pressure\n"))
    assert stations(path, position=position).ns[0] == approx(ns_of(rows.assign(p=rows.p * unit)))


@pytest.mark.parametrize("pressure", [1001, 1020])
@pytest.mark.parametrize(
    ("header", "columns"),
    [("station_pressure", ""), ("Stn Press (hPa)", ""), ("QFE", ""), ("pressure", "pressure=4")],
)
def test_station_pressure_is_never_reduced(tmp_path, header, columns, pressure):
    rows = record(pressure=pressure, hours=200)
    path = saved(tmp_path / "s", unlabelled(rows, f"time,temp (C),dewpoint,{header}\n"))
    row = stations(path, elevation=254, columns=columns).iloc[0]
    assert row.ns == approx(ns_of(rows), abs=0.01)
    assert ("check it and the elevation" in row.note) == (pressure == 1020)


def test_a_bare_pressure_between_the_two_levels_is_asked_about(tmp_path):
    rows = record(pressure=1006)
    path = saved(tmp_path / "s", unlabelled(rows))
    with pytest.raises(Ambiguous, match="pressure=pressure or to sea_pressure=pressure"):
        stations(path, elevation=254)
    reduced = rows.assign(p=rows.p * np.exp(-254 / 29.27 / (rows.t + 274)))
    row = stations(path, elevation=254, columns="sea_pressure=pressure").iloc[0]
    assert row.ns == approx(ns_of(reduced), abs=0.02)


@pytest.mark.parametrize(
    "header", ["Pressure (sea level)", "Rel. Pressure (hPa)", "pressure_msl", "SeaLevelPressure"]
)
def test_a_header_that_says_sea_level_is_believed(tmp_path, header):
    rows = record()
    path = saved(tmp_path / "s", unlabelled(rows, f"time,temp,dewpoint,{header}\n"))
    reduced = rows.assign(p=rows.p * np.exp(-50 / 29.27 / (rows.t + 273.3)))
    assert stations(path, elevation=50).ns[0] == approx(ns_of(reduced), abs=0.02)


@pytest.mark.parametrize(
    ("head", "more"),
    [
        ("time,temp,dewpoint,Pressure (hPa MSL)\n", ""),
        ("time,temp,dewpoint,Pressure\n,C,C,hPa MSL\n", ""),
        ("Pressure is reduced to sea level\n" + HEAD, ""),
        ("time,temp,dewpoint,press,press_msl\n", ",{p}"),
    ],
)
def test_sea_level_said_in_a_unit_a_title_or_a_twin_column(tmp_path, head, more):
    rows = record()
    path = saved(tmp_path / "s", unlabelled(rows, head, "{time},{t},{td},{p}" + more))
    reduced = rows.assign(p=rows.p * np.exp(-50 / 29.27 / (rows.t + 273.3)))
    assert stations(path, elevation=50).ns[0] == approx(ns_of(reduced), abs=0.02)


def test_a_unit_that_only_a_title_states(tmp_path):
    text = unlabelled(in_fahrenheit(WINTER), "All temperatures are in °F\n" + HEAD)
    assert stations(saved(tmp_path / "s", text)).ns[0] == approx(ns_of(WINTER), abs=0.05)


def test_an_elevation_in_unlabelled_feet(tmp_path):
    rows = record(pressure=835)
    text = unlabelled(
        rows, "time,temp,dewpoint,station pressure,elev\n", "{time},{t},{td},{p},5280"
    )
    row = stations(saved(tmp_path / "s", text)).iloc[0]
    assert row.elev_m == approx(1609.344) and "feet" in row.note


LOW, HIGH = record(), record(mean=5, pressure=890)


@pytest.mark.parametrize(
    ("head", "low", "high"),
    [
        ("station_code", "A", "B"),
        ("mast", "A", "B"),
        ("lat,lon", "45,10", "46,11"),
        ("elev", "90", "1100"),
    ],
)
def test_stations_in_one_table_stay_apart(tmp_path, head, low, high):
    text = f"time,temp,dewpoint,pressure,sky,{head}\n" + "".join(
        lines("{time},{t},{td},{p},clear," + mark, rows)
        for mark, rows in ((low, LOW), (high, HIGH))
    )
    found = stations(saved(tmp_path / "s", text))
    assert sorted(found.ns) == approx([ns_of(HIGH), ns_of(LOW)], abs=0.01)


def test_different_readings_at_the_same_times_with_nothing_to_tell_them_by_stop(tmp_path):
    path = saved(tmp_path / "s", unlabelled(pd.concat([LOW, record(mean=5)])))
    with pytest.raises(Ambiguous, match="different readings at the same times"):
        stations(path)
    assert stations(path, columns="station=-").ns.tolist() == approx([ns_of(LOW)], abs=0.01)


@pytest.mark.parametrize(
    ("names", "other"),
    [
        (("site_2001.csv", "site_2002.csv"), record(mean=8)),
        (("log (1).csv", "log (2).csv"), record("2021-04-14", pressure=890)),
        (("north/data.csv", "south/data.csv"), record("2021-04-14")),
    ],
)
def test_files_that_only_share_a_name_stay_apart(tmp_path, names, other):
    for name, rows in zip(names, (LOW, other), strict=True):
        saved(tmp_path / name, unlabelled(rows))
    assert stations(tmp_path).ns.tolist() == approx([ns_of(LOW), ns_of(other)], abs=0.01)


@pytest.mark.parametrize(
    ("title", "message"),
    [("", "suggest several stations"), ("Station: {}\n", "several stations in one file")],
)
def test_stations_one_after_the_other_do_not_merge(tmp_path, title, message):
    later = record("2021-04-14", pressure=890)
    text = title.format("A") + unlabelled(LOW) + title.format("B") + unlabelled(later)
    with pytest.raises(RefractError, match=message):
        stations(saved(tmp_path / "s", text))


def test_a_clock_with_an_unknown_header_is_no_station(tmp_path):
    text = unlabelled(LOW, "date,x,temp,dew,pressure\n", "{time:%Y-%m-%d,%H:%M},{t},{td},{p}")
    assert stations(saved(tmp_path / "s", text))["count"].tolist() == [48]
    with pytest.raises(Ambiguous, match="hour=3"):
        stations(saved(tmp_path / "s", text.replace(":00", "")))


def test_a_row_counter_is_no_station_and_half_a_position_is_none(tmp_path):
    rows = LOW.assign(n=range(48))
    text = unlabelled(
        rows, "id,name,lat,lon,time,temp,dew,p\n", "{n},Alto,-106.6,35,{time},{t},{td},{p}"
    )
    (row,) = stations(saved(tmp_path / "s", text)).itertuples()
    assert (row.station, row.count, row.geometry) == ("Alto", 48, None) and np.isnan(row.lon)
    assert "swapped" in row.note


def test_a_daily_table_has_ns_but_no_daily_cycle_and_no_tails(tmp_path):
    rows = record(hours=400).assign(time=pd.date_range("2020", periods=400))
    text = unlabelled(rows, "Day,Temp (C),Dew point,Pressure\n", "{time:%d.%m.%Y},{t},{td},{p}")
    row = stations(saved(tmp_path / "s", text)).iloc[0]
    assert row.ns == approx(ns_of(rows), abs=0.01) and "one value a day" in row.note
    assert np.isnan([row.day_range, row.g80_lo]).all()
