import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from refract_plugin.errors import RefractError
from refract_plugin.jobs.rain_statistics import rain_statistics
from refract_plugin.physics.rain_rates import gamma, polylog_normal
from refract_plugin.reports.stations import rain_page

PERCENT = np.geomspace(2, 0.001, 12)


def gauge(path, depth, minutes=1, header="rain (mm)"):
    time = pd.date_range("2020", periods=len(depth) + 1, freq=f"{minutes}min")[1:]
    pd.DataFrame({"time": time, header: depth}).to_csv(path, index=False)
    return path


def showers(count=30_000):
    random = np.random.default_rng(0)
    return 0.2 * random.poisson(
        np.repeat(random.exponential(2, count // 2) * (random.random(count // 2) < 0.02), 2)
    )


def test_rio(data, tmp_path, log):
    found = rain_statistics(data / "surface" / "rio", None, log.monitor)
    row = found.stations.iloc[0]
    assert [row.integ_min, row.r1, row.r01, row.r001] == [15, 2.4, approx(20.8), approx(63, abs=1)]
    assert np.isnan(row.r0001) and row.r001_min < row.r001 < row.r001_max
    assert "every 5 min are totals of the last 15 min" in log.text
    assert found.curves.period.unique().tolist() == ["all", "2016", "2017", "2018", "2019", "2020"]
    rain_page(*found).write(tmp_path / "r.html")
    assert "Rain rate over 15 min (mm/h)" in (tmp_path / "r.html").read_text()


def test_eight_days_of_ten_gauges_support_no_r001(data):
    path = data / "rain" / "gothenburg_1min.csv"
    found = rain_statistics(path).stations
    assert found.r01.tolist() == approx(
        (60 * pd.read_csv(path, index_col=0).quantile(0.999)).tolist()
    )
    assert (
        found.r001.isna().all() and found.note.str.contains("too short a record for 0.01 %").all()
    )


def test_depths_rates_and_inches_agree(tmp_path):
    depth = showers()
    forms = {"rain (mm)": depth, "Rain rate [mm/h]": 12 * depth, "precip_in": depth / 25.4}
    for header, values in forms.items():
        assert rain_statistics(gauge(tmp_path / "g", values, 5, header)).stations.r01[0] == approx(
            12 * np.quantile(depth, 0.999)
        )


def test_a_longer_integration_adds_whole_intervals_only(tmp_path):
    depth = showers()
    depth[7] = -999
    row = rain_statistics(gauge(tmp_path / "g", depth), minutes=5).stations.iloc[0]
    assert (row["count"], row.r1) == (
        5999,
        approx(12 * np.quantile(np.delete(depth.reshape(-1, 5).sum(axis=1), 1), 0.99)),
    )
    with pytest.raises(RefractError, match="multiple of the gauge's 5 min"):
        rain_statistics(gauge(tmp_path / "g", depth, 5), minutes=1)


def test_running_totals_are_not_added_up(tmp_path):
    depth = np.where(np.random.default_rng(0).random(30_000) < 0.02, 0.2, 0) + showers() / 3
    row = rain_statistics(
        gauge(tmp_path / "g", np.convolve(depth, np.ones(3))[:30_000].round(5), 5)
    ).stations.iloc[0]
    assert (row.integ_min, row.r1) == (
        15,
        approx(4 * np.quantile(depth.reshape(-1, 3).sum(axis=1), 0.99), abs=1e-3),
    )


def test_a_counter_and_a_list_of_wet_minutes_are_refused(tmp_path):
    with pytest.raises(RefractError, match="running total"):
        rain_statistics(gauge(tmp_path / "g", showers().cumsum()))
    table = pd.read_csv(gauge(tmp_path / "g", showers()))
    table[table.iloc[:, 1] > 0].to_csv(tmp_path / "g", index=False)
    with pytest.raises(RefractError, match="dry intervals"):
        rain_statistics(tmp_path / "g")


def test_each_fit_recovers_its_own_distribution():
    lognormal, heavy = (
        stats.lognorm(2.0, scale=0.05).isf(PERCENT / 100),
        stats.gamma(0.01, scale=20).isf(PERCENT / 100),
    )
    assert polylog_normal(lognormal, PERCENT, 1).parameters == approx(
        [-np.log(0.05) / 2, np.log(10) / 2]
    )
    assert polylog_normal(lognormal, PERCENT, 3).rate(PERCENT) == approx(lognormal, 1e-4)
    assert gamma(heavy, PERCENT).parameters == approx([0.01, 20], 1e-3)
    assert polylog_normal(heavy, PERCENT, 3).rate(PERCENT[2:]) == approx(heavy[2:], 0.1)
