"""One known series of rain, written as gauges and services write it."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.rain_statistics import rain_statistics
from refract_plugin.options import Period
from refract_plugin.options.sites import Place, RecordOptions

SEEDS = [0, 1, 2]


def showers(seed, minutes=5, days=40):
    """Depths in mm by the end of their interval, in tips of 0.2 mm."""
    random = np.random.default_rng(seed)
    time = pd.date_range("2021-06-01", periods=days * 1440 // minutes + 1, freq=f"{minutes}min")[1:]
    strength = random.exponential(2, len(time) // 8) * (random.random(len(time) // 8) < 0.08)
    return pd.Series(0.2 * random.poisson(np.repeat(strength, 8)), time).round(1)


def totals(depth, period):
    return depth.resample(period, closed="right", label="right").sum().round(1)


def read(folder, values, header="rain (mm)", **more):
    table = pd.DataFrame({"time": values.index, header: values.to_numpy(), **more})
    table.to_csv(folder / "gauge.csv", index=False)
    (row,) = rain_statistics(folder / "gauge.csv").stations.itertuples()
    return row


def assert_is(row, depth, minutes):
    assert row.integ_min == minutes
    assert row.wet_pct == approx(100 * (depth > 0).mean(), abs=0.3)
    assert row.r1 == approx(60 / minutes * depth.quantile(0.99), rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("reset", ["0h", "9h"])
@pytest.mark.parametrize("header", ["Daily Rain (mm)", "rain (mm)"])
def test_a_daily_counter_gives_its_differences(tmp_path, seed, reset, header):
    depth = showers(seed)
    day = (depth.index - pd.Timedelta(reset) - pd.Timedelta(seconds=1)).date
    row = read(tmp_path, depth.groupby(day).cumsum().round(1), header)
    assert_is(row, depth, 5)
    assert "counter" in row.note


@pytest.mark.parametrize("seed", SEEDS)
def test_special_reports_hold_part_of_the_routine_total(tmp_path, seed):
    depth = showers(seed, 1)
    hour = (depth.index - pd.Timedelta(minutes=53, seconds=1)).floor("60min")
    so_far, routine = depth.groupby(hour).cumsum().round(1), depth.index.minute == 53
    special = (depth > 0) & (np.random.default_rng(seed).random(len(depth)) < 0.1)
    row = read(tmp_path, so_far[routine | special])
    assert_is(row, so_far[routine], 60)
    assert "special reports" in row.note


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("header", ["precipitation last 6 hours (mm)", "rain (mm)"])
def test_six_hour_totals_on_hourly_rows(tmp_path, seed, header):
    six = totals(showers(seed, days=100), "360min")
    assert_is(read(tmp_path, six.resample("60min").asfreq(), header), six, 360)


def test_overlapping_totals_of_a_stated_period_are_counted_once(tmp_path):
    depth = showers(0, days=100)
    running = totals(depth, "60min").rolling(6, min_periods=1).sum().round(1)
    assert_is(read(tmp_path, running, "rain last 6 hours (mm)"), totals(depth, "360min"), 360)


@pytest.mark.parametrize("seed", SEEDS)
def test_blank_dry_minutes_are_refused(tmp_path, seed):
    depth = showers(seed, 1, days=10)
    with pytest.raises(RefractError, match="dry intervals"):
        read(tmp_path, depth.where(depth > 0))


def test_a_column_that_is_only_named_like_rain_is_no_gauge(tmp_path):
    depth = showers(0)
    assert_is(read(tmp_path, depth, **{"raining (s)": 300 * (depth > 0).to_numpy()}), depth, 5)


def test_a_gauge_outside_the_period_stops_no_other(tmp_path):
    depth = showers(0)
    old = pd.DataFrame({"station": "OLD", "time": depth.index - pd.Timedelta(days=800), "rain": 0})
    new = pd.DataFrame({"station": "NEW", "time": depth.index, "rain": depth.to_numpy()})
    pd.concat([old, new]).to_csv(tmp_path / "g.csv", index=False)
    options = RecordOptions(period=Period(pd.Timestamp("2021").date()))
    (row,) = rain_statistics(tmp_path / "g.csv", options).stations.itertuples()
    assert row.station == "NEW"
    assert_is(row, depth, 5)


def test_scattered_reports_are_refused_in_words(data):
    with pytest.raises(RefractError, match="GHCNh_USW00013967"):
        rain_statistics(data / "surface" / "ghcnh" / "GHCNh_USW00013967_por.psv")


def test_rio_has_the_one_minute_rate_that_its_totals_give(data):
    options = RecordOptions(place=Place((-43.2217, -22.8967), 25))
    row = rain_statistics(data / "surface" / "rio", options).stations.iloc[0]
    assert row.r001_1m == approx(72, abs=3)  # with the station's own temperatures; ITU's map has 66


def test_opensense_gauges(data):
    path = data / "links" / "measured" / "openrainer_gauges_8d.nc"
    found, file = rain_statistics(path).stations.set_index("station"), xr.load_dataset(path)
    whole = file.sel(id=file.rainfall_amount.notnull().all("time"))
    found = found.loc[whole.id.to_numpy()]
    assert len(found) > 200 and (found.integ_min == 15).all()
    assert found.lon.tolist() == approx(whole.lon.to_numpy())
    assert found.r1.tolist() == approx(4 * whole.rainfall_amount.quantile(0.99, "time").to_numpy())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_counter_that_restarts_each_hour_gives_hourly_totals(tmp_path, seed):
    depth = showers(seed)
    hour = (depth.index - pd.Timedelta(seconds=1)).floor("60min")
    assert_is(read(tmp_path, depth.groupby(hour).cumsum().round(1)), totals(depth, "60min"), 60)


@pytest.mark.parametrize("period", ["M", "Y"])
def test_a_column_that_is_called_a_counter_gives_its_differences(tmp_path, period):
    depth = showers(0)
    counter = depth.groupby(depth.index.to_period(period)).cumsum().round(1)
    assert_is(read(tmp_path, counter, "Cumulative rain (mm)"), depth, 5)


def test_amounts_that_are_called_accumulated_stay_amounts(tmp_path):
    assert_is(read(tmp_path, showers(0), "Accumulated rain (mm)"), showers(0), 5)


def test_summaries_and_special_reports_are_told_by_their_kind(tmp_path):
    hours = totals(showers(0), "60min").shift(-7, "min")
    days, specials = totals(hours, "1440min").shift(-1, "min"), hours[hours > 0].shift(-20, "min")
    kinds = pd.concat({"FM-15": hours, "SOD": days, "FM-16": specials / 2}).sort_index(level=1)
    values = pd.Series(kinds.to_numpy(), kinds.index.get_level_values(1))
    assert_is(read(tmp_path, values, REPORT_TYPE=kinds.index.get_level_values(0)), hours, 60)


def test_columns_of_temperature_never_stop_the_rain(tmp_path):
    depth = showers(0)
    assert_is(read(tmp_path, depth, **{"Temp 1": 30.0, "Temp 2": 31.0}), depth, 5)
