"""Daily cycles, anomalies and trends, on records whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.weather.sites.effects import fit_effects
from refract_plugin.weather.sites.study_cycles import daily_cycles, month_table, yearly_cycles
from refract_plugin.weather.sites.study_trends import anomaly_table, fit_trend, trend_table

ANOMALY = "Anomaly (N-units)"


def record(first, last, per_decade=0.0, station="A", mean=330.0):
    """Launches at 00 and 12 UTC. Summer is 20 above the mean, and midnight 4."""
    time = pd.Series(pd.date_range(f"{first}-01-01", f"{last}-12-31 12:00", freq="720min"))
    n = mean - 20 * np.cos(np.pi * (time.dt.month - 1) / 6) + np.where(time.dt.hour, -4, 4)
    n += per_decade * (time.dt.year - first) / 10
    facts = {"station": station, "lon": 90.0, "time": time, "nominal": time, "hour": time.dt.hour}
    return pd.DataFrame({**facts, "ground_m": 0.0, "ns": n, "n0": n, "dn": n / 8, "g65": -n / 4})


def test_effects_and_their_errors_equal_a_regression_on_dummies():
    rng = np.random.default_rng(1)
    blocks, kinds, values = rng.integers(0, 5, 80), rng.integers(0, 3, 80), rng.normal(size=80)
    design = np.column_stack([np.eye(5)[blocks], np.array([[1, 0], [0, 1], [-1, -1]])[kinds]])
    solution, squares = np.linalg.lstsq(design, values, rcond=None)[:2]
    errors = np.sqrt(squares / 73 * np.diag(np.linalg.inv(design.T @ design)))
    fit = fit_effects(*map(pd.Series, (values, blocks, kinds)))
    assert [*fit.levels, *fit.effects[:2]] == approx(solution)
    assert fit.errors[:2].tolist() == approx(errors[5:])


def test_an_hour_flown_only_in_summer_does_not_take_the_summer_with_it():
    rows = record(2010, 2011)
    rows = rows[(rows.hour == 12) | rows.time.dt.month.isin([6, 7, 8])]
    assert rows.groupby("hour").n0.mean().diff().iloc[-1] < -25
    daily = daily_cycles(rows)
    assert daily["N0 departure (N-units)"].tolist() == approx([4, -4])
    assert daily["Local solar time (h)"].tolist() == approx([6, 18])
    months = yearly_cycles(rows, daily)["N0 (N-units)"]
    assert months.tolist() == approx(330 - 20 * np.cos(np.pi * np.arange(12) / 6))


def test_hours_that_are_rare_or_never_flown_together_make_no_cycle():
    rows = record(2010, 2010)
    assert daily_cycles(rows[(rows.hour == 12) == (rows.time.dt.month > 6)]).empty
    assert daily_cycles(rows[(rows.hour == 12) | (rows.time.dt.dayofyear < 20)]).empty


def test_a_station_that_reports_only_in_summer_does_not_bend_the_corrected_months():
    high = record(2010, 2010, station="B", mean=290.0)
    rows = pd.concat([record(2010, 2010), high[high.time.dt.month == 7]], ignore_index=True)
    months = month_table("sondes", rows).set_index("Month")
    change = months.loc[7].iloc[2:] - months.loc[1].iloc[2:]
    assert change["N0 (N-units)"] == approx(20)
    assert change["N0, same stations (N-units)"] == approx(40)


def test_anomalies_of_a_full_record_are_its_months_less_their_means():
    rows = record(2001, 2004)
    rows["n0"] += np.random.default_rng(0).normal(0, 8, len(rows))
    months = rows.groupby([rows.time.dt.year, rows.time.dt.month]).n0.mean().unstack()
    found = anomaly_table(rows).query("Quantity == 'N0'")[ANOMALY]
    assert found.tolist() == approx((months - months.mean()).mean(axis=1).tolist())


@pytest.mark.parametrize("per_decade", [0, 3])
def test_a_new_schedule_and_gaps_neither_make_a_trend_nor_hide_one(per_decade):
    rows = record(2000, 2015, per_decade)
    year, month = rows.time.dt.year, rows.time.dt.month
    lost = ((rows.hour == 0) & (year < 2006)) | ((rows.hour == 12) & (year > 2012))
    lost |= (year == 2003) | ((year == 2009) & (month > 8)) | ((year > 2010) & month.isin([6, 7]))
    anomalies = anomaly_table(rows[~lost])
    n0 = anomalies.query("Quantity == 'N0'")
    years = np.setdiff1d(range(2000, 2016), [2003, 2009])
    assert n0.Year.tolist() == years.tolist()
    assert n0[ANOMALY].tolist() == approx(per_decade * (years - years.mean()) / 10, abs=1e-8)
    slopes = trend_table(anomalies)["Trend (N-units per decade)"]
    assert slopes.tolist() == approx([per_decade, per_decade / 8], abs=1e-4)


def test_a_switch_of_hour_without_overlap_makes_no_step():
    rows = record(2000, 2006)
    anomalies = anomaly_table(rows[(rows.hour == 0) == (rows.time.dt.year < 2003)])
    assert set(anomalies.Year) == {2003, 2004, 2005, 2006}
    assert anomalies[ANOMALY].abs().max() == approx(0, abs=1e-8)


def test_nine_years_give_no_trend():
    assert trend_table(anomaly_table(record(2000, 2008, 3))).empty


def coverage(count, correlation, runs):
    """The share of intervals that hold the true trend. One year in six is missing."""
    rng, span, held = np.random.default_rng(count), count * 6 // 5, 0
    for _ in range(runs):
        noise = rng.normal(size=span)
        noise[0] /= np.sqrt(1 - correlation**2)
        for year in range(1, span):
            noise[year] += correlation * noise[year - 1]
        years = np.sort(rng.choice(span, count, replace=False))
        trend = fit_trend(years + 1990, 0.2 * years + noise[years])
        held += trend.low <= 2 <= trend.high
    return held / runs


@pytest.mark.parametrize(("count", "correlation"), [(10, 0), (10, 0.5), (25, 0.6)])
def test_the_interval_holds_the_trend_about_95_times_in_100(count, correlation):
    assert coverage(count, correlation, 400) == approx(0.95, abs=0.035)
