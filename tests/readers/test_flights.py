"""Logged rows: what belongs to which ascent, which station, and in which unit."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sondes import DENSE, LAUNCH, SPARSE, expected, flight

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT
from refract_plugin.options import TableOptions
from refract_plugin.options.sites import Place, SoundingOptions
from refract_plugin.weather.sites.ascents import read_ascents

VALUES = ["ground_m", "ns", "dn", "g65"]
MINUTE = pd.Timedelta(minutes=1)


@pytest.fixture
def read(tmp_path, log):
    def ascents(files, **options):
        named = files if isinstance(files, dict) else {"log_202005031115.csv": files}
        for name, table in named.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            table.to_csv(tmp_path / name, index=False)
        return read_ascents(tmp_path, SoundingOptions(**options), None, log.monitor)

    return ascents


def assert_are(found, *flights):
    assert found[VALUES].to_numpy(float) == approx(np.array([*map(expected, flights)]), abs=0.06)


def with_wait_and_descent(rows, random):
    """Noisy rows indoors, a rest outside, the ascent, and a descent through drier air."""
    wait = rows.iloc[[0] * 60].reset_index(drop=True)
    wait.loc[:44, ["temperature", "dewpoint"]] = 21.0, 6.0
    wait.loc[:44, "pressure"] += random.normal(0.2, 0.15, 45).round(1)
    wait.loc[:44, "height"] += random.normal(0, 3, 45).round()
    down = rows[-2 :: -random.integers(1, 5)]
    whole = pd.concat([wait, rows, down.assign(dewpoint=down.dewpoint - 9)], ignore_index=True)
    return whole.assign(time=rows.time[0] + pd.to_timedelta(2 * (whole.index - 60), unit="s"))


CLOCKS = {
    "running": lambda rows: rows,
    "newest first": lambda rows: rows[::-1],
    "shuffled": lambda rows: rows.sample(frac=1, random_state=0),
    "to the minute": lambda rows: rows.assign(time=rows.time.dt.floor("min")),
    "launch time": lambda rows: rows.assign(time=LAUNCH),
    "seconds": lambda rows: rows.assign(time=(rows.time - LAUNCH).dt.total_seconds()),
    "none": lambda rows: rows.drop(columns="time"),
}


@pytest.mark.parametrize(("seed", "clock"), list(enumerate(CLOCKS)))
def test_only_the_rows_from_launch_to_top_are_levels(read, seed, clock):
    rows = flight(DENSE)
    found = read(CLOCKS[clock](with_wait_and_descent(rows, np.random.default_rng(seed))))
    assert_are(found, rows)
    assert found.duct[0] == 0 and abs(found.time[0] - LAUNCH) <= MINUTE
    assert "rows before the launch left out; descent left out" in found.note[0]


@pytest.mark.parametrize("above", [SPARSE, DENSE], ids=["sparse", "dense"])
@pytest.mark.parametrize("minutes", [20, 60])
@pytest.mark.parametrize("clock", ["running", "launch time"])
def test_frequent_launches_stay_apart(read, above, minutes, clock):
    """The sparse ones take half an hour, so some are in the air together. Some are alike."""
    start = pd.Timestamp("2020-05-03 06:05")
    flights = [flight(above, start + n * minutes * MINUTE, dew=17 - n // 4) for n in range(12)]
    timed = [rows if clock == "running" else rows.assign(time=rows.time[0]) for rows in flights]
    found = read(pd.concat(timed))
    assert_are(found, *flights)
    assert minutes != 60 or found.hour.tolist() == list(range(6, 18))


def test_one_of_hourly_launches_is_the_repeat_of_the_synoptic_report(read):
    flights = [flight(launch=LAUNCH + 60 * n * MINUTE, dew=15 + n) for n in (-1, 0, 1)]
    report = flights[1].assign(time=pd.Timestamp("2020-05-03 12:00"))
    assert_are(read({"log.csv": pd.concat(flights), "report.csv": report}), *flights)


def test_flights_that_land_and_start_again_without_a_pause(read):
    random, flights = np.random.default_rng(0), [flight(DENSE, dew=dew) for dew in (17, 12)]
    log = pd.concat([with_wait_and_descent(rows, random) for rows in flights], ignore_index=True)
    assert_are(read(log.assign(time=LAUNCH + pd.to_timedelta(2 * log.index, unit="s"))), *flights)


def test_a_spike_or_a_sinking_balloon_does_not_end_the_ascent(read):
    rows = flight(np.r_[DENSE[:80], DENSE[78:40:-1], DENSE[40:]])
    rows["time"] = LAUNCH + pd.to_timedelta(2 * rows.index, unit="s")
    rows.loc[20, "pressure"] = 500
    assert_are(read(rows), flight(DENSE))


def test_a_sonde_that_is_carried_uphill_is_launched_there(read):
    rows = flight(DENSE)
    walk = flight(np.r_[[-60] * 40, -60:0, [0] * 40])
    log = pd.concat([walk, rows], ignore_index=True)
    assert_are(read(log.assign(time=LAUNCH + pd.to_timedelta(2 * log.index, unit="s"))), rows)


def test_a_clock_without_a_date_takes_the_day_from_the_name(read):
    flights = [flight(launch=LAUNCH + 60 * n * MINUTE, dew=17 - n) for n in (0, 1)]
    log = pd.concat(flights)
    found = read({"2020050312.csv": log.assign(time=log.time.dt.strftime("%H:%M:%S"))})
    assert found.time.tolist() == [LAUNCH, LAUNCH + 60 * MINUTE]


def test_a_descent_alone_is_named(read):
    rows = flight(DENSE)
    with pytest.raises(RefractError, match="a descent or a dropsonde"):
        read(rows.assign(time=rows.time.to_numpy()[::-1]))


@pytest.mark.parametrize("order", [[0, 4, 8, 10, 12, 1, 2, 3, 5, 6, 7, 9, 11, 13],
                                   [1, 0, *range(2, 14)], [*range(1, 14), 0]])  # fmt: skip
def test_levels_listed_in_another_order_are_one_ascent(read, order):
    assert_are(read(flight().iloc[order].assign(time=LAUNCH)), flight())


NEAR, HIGH, FAR = flight(), flight(ground=900, dew=9), flight(lon=-95, dew=12)
BARE = ["lon", "lat"]


@pytest.mark.parametrize(
    ("tables", "ids"),
    [
        (pd.concat([NEAR, FAR]).assign(time=LAUNCH), ["40.50N 105.25W", "40.50N 95.00W"]),
        (pd.concat([NEAR, FAR]).sort_values("time"), ["40.50N 105.25W", "40.50N 95.00W"]),
        ({"XYZ_2020.csv": NEAR, "XYZ-2020.csv": FAR}, ["40.50N 105.25W", "40.50N 95.00W"]),
        (pd.concat([NEAR.assign(name="A"), FAR.assign(name="B")]).drop(columns=BARE), ["A", "B"]),
        (pd.concat([NEAR.assign(name="A"), FAR.assign(name="B", lon=-105.2)]), ["A", "B"]),
        ({"Alfa/1.csv": NEAR.drop(columns=BARE), "bravo_1.csv": FAR.drop(columns=BARE)},
         ["alfa", "bravo"]),
        ({"1.csv": NEAR.drop(columns=BARE), "2.csv": HIGH.drop(columns=BARE)},
         ["unknown at 200 m", "unknown at 900 m"]),
        ({"Jan/1.csv": NEAR.drop(columns=BARE),
          "Feb/1.csv": flight(launch=LAUNCH + 900 * MINUTE).drop(columns=BARE)}, ["unknown"] * 2),
    ],
    ids=["stacked", "mixed", "false id", "names", "neighbours", "paths", "heights", "months"],
)  # fmt: skip
def test_stations_without_an_id_do_not_merge(read, tables, ids):
    found = read(tables)
    assert found.station.tolist() == ids and found.dn.notna().all()


def test_ascents_that_nothing_tells_apart_get_a_warning(read, log, tmp_path):
    assert len(read(pd.concat([NEAR, FAR]).assign(time=LAUNCH).drop(columns=BARE))) == 2
    radiosonde_sites(tmp_path, None, log.monitor)
    assert any("may be several stations" in line for line in log.warnings)


AGL = NEAR.assign(height=NEAR.height - 200)
RADIANS = NEAR.assign(lon=np.radians(NEAR.lon), lat=np.radians(NEAR.lat))


@pytest.mark.parametrize(
    ("table", "guessed"),
    [
        (AGL.assign(elevation=200).rename(columns={"height": "Height AGL (m)"}), False),
        (AGL.assign(elevation=200, height=AGL.height / 0.3048).rename(
            columns={"height": "Height above ground (ft)"}), False),
        (AGL.assign(elevation=200), True),
        (NEAR.assign(height=NEAR.height / 0.3048), True),
        (NEAR.assign(height=NEAR.height / 0.3048, elevation=200 / 0.3048), True),
        (NEAR.assign(height=NEAR.height * 9.80665), True),
        (NEAR.rename(columns={"height": "elevation"}), False),
        (NEAR.assign(elevation=np.linspace(80, 20, 14)), False),
        (RADIANS.rename(columns={"lon": "lon (rad)", "lat": "lat (rad)"}), False),
        (RADIANS, True),
    ],
    ids=range(10),
)  # fmt: skip
def test_heights_and_positions_in_other_terms(read, log, table, guessed):
    found = read(table)
    assert_are(found, NEAR)
    assert (found.lon[0], found.lat[0]) == approx((-105.25, 40.5))
    assert any("COLUMNS" in line for line in log.warnings) == guessed


def test_heights_above_the_ground_give_no_n0_until_the_elevation_is_known(read):
    table = AGL.rename(columns={"height": "z_agl"})
    assert read(table)[["ground_m", "n0"]].isna().all(axis=None)
    assert_are(read(table, place=Place(elevation=200)), NEAR)
    with pytest.raises(RefractError, match="does not start at the ground"):
        read(table[1:])


def test_a_position_that_could_be_degrees_or_radians_is_asked_about(read):
    table = flight(ground=10, lon=-0.4, lat=0.29)
    with pytest.raises(RefractError, match=r"lat=:deg.*lat=:rad"):
        read(table)
    for unit, lat in (("deg", 0.29), ("rad", 16.616)):
        found = read(table, tables=TableOptions(columns=f"lat=:{unit}; lon=:{unit}"))
        assert found.lat[0] == approx(lat, abs=1e-3)


def test_a_refusal_gives_the_columns_to_complete(read):
    table = NEAR.rename(columns={"pressure": "xx"})
    with pytest.raises(RefractError, match=r"(?s)pressure=.*xx|xx.*pressure="):
        read(table)
    assert_are(read(table, tables=TableOptions(columns="pressure=xx")), NEAR)


def kelvin(celsius):
    return celsius + 273.15


def fahrenheit(celsius):
    return 1.8 * celsius + 32


SPELLINGS = {
    "pressure": {"P (Pa)": lambda p: 100 * p, "press_kPa": lambda p: p / 10, "PRES [mb]": abs},
    "height": {"Alt (ft MSL)": lambda h: h / 0.3048, "GeopHeight_km": lambda h: h / 1000,
               "gph": abs, "Altitude": lambda h: h / 0.3048},
    "temperature": {"T (K)": kelvin, "Air Temp °F": fahrenheit, "temp_c": np.positive},
    "dewpoint": {"Td (K)": kelvin, "Dew Point (°F)": fahrenheit, "DewPt [degC]": np.positive},
}  # fmt: skip


@pytest.mark.parametrize("seed", range(12))
def test_a_flight_in_a_random_dialect_gives_the_same_values(tmp_path, seed):
    random, rows = np.random.default_rng(seed), flight(DENSE)
    table = with_wait_and_descent(rows, random)
    for column, spellings in SPELLINGS.items():
        header = random.choice(list(spellings))
        table[header] = spellings[header](table.pop(column))
    separator, decimal = [(",", "."), (";", ","), ("\t", ".")][random.integers(3)]
    table = table[random.permutation(table.columns)]
    table.to_csv(tmp_path / "a", sep=separator, decimal=decimal, index=False, float_format="%.4f")
    assert_are(read_ascents(tmp_path, SoundingOptions(), None, SILENT), rows)
