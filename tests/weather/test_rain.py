import runpy

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from refract_plugin.errors import RefractError
from refract_plugin.jobs.rain_statistics import rain_statistics
from refract_plugin.physics.rain_rates import gamma, polylog_normal, rate_from_monthly_totals
from refract_plugin.writers.reports.stations import rain_page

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


def test_p837_matches_the_validation_rows(data):
    folder = data / "reference" / "P837"
    rows = pd.read_csv(folder / "ITURP837-7_rainfall_rate.csv", encoding="latin-1", skiprows=[1])
    months = pd.read_csv(folder / "derived_monthly_inputs.csv")
    assert len(rows) == 40
    for row in rows.itertuples():
        site = months[np.isclose(months.lat, row.lat) & np.isclose(months.lon, row.lon)]
        found = rate_from_monthly_totals(site.rain_mm.to_numpy(), site.t_c.to_numpy(), row.p)
        assert found[0] == approx(row.Rp, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("minutes", [60, 360, 1440])
def test_a_coarse_gauge_gets_its_one_minute_rates_from_its_totals(tmp_path, minutes):
    """With equal months at 20 °C, P.837's sum has one log-normal, which scipy inverts."""
    time = pd.date_range("2021", "2023", freq=f"{minutes}min")[1:]
    weights = np.random.default_rng(1).exponential(size=len(time))
    weights *= np.random.default_rng(2).random(len(time)) < 0.3
    month = (time - pd.Timedelta(seconds=1)).month
    depth = 0.125 * minutes / 60 * weights / pd.Series(weights).groupby(month).transform("mean")
    table = pd.DataFrame({"time": time, "rain (mm)": depth, "temperature (C)": 20.0})
    table.to_csv(tmp_path / "g.csv", index=False)
    stations, curves = rain_statistics(tmp_path / "g.csv")
    mean_rate = 0.5874 * np.exp(0.0883 * 20)
    when_raining = stats.lognorm(1.26, scale=mean_rate * np.exp(-0.7938))
    expected = when_raining.isf(np.array([1, 0.1, 0.01, 0.001]) / 100 / (0.125 / mean_rate))
    row = stations.iloc[0]
    assert [row.r1_1m, row.r01_1m, row.r001_1m, row.r0001_1m] == approx(expected, 1e-3)
    assert row.rate_src.startswith("P.837") and "under 5 years" in row.rate_note
    assert curves.query("period == 'all' and percent == 0.001").rate_1m.item() == row.r0001_1m


def test_a_coarse_gauge_without_all_months_gives_no_one_minute_rates(tmp_path):
    row = rain_statistics(gauge(tmp_path / "g", showers(5000), 60)).stations.iloc[0]
    assert np.isnan(row.r01_1m) and row.r01 > 0 and "all twelve months" in row.note


def test_every_number_of_a_gauge_against_a_plain_computation(tmp_path):
    time = pd.date_range("2021", "2023", freq="5min")[1:]
    random = np.random.default_rng(3)
    depth = (random.random(len(time)) < 0.04) * random.lognormal(-2.2, 1.1, len(time)).round(3)
    pd.DataFrame({"time": time, "rain_mm": depth}).to_csv(tmp_path / "g.csv", index=False)
    stations, curves = rain_statistics(tmp_path / "g.csv")
    row, ranked = stations.iloc[0], 12 * np.sort(depth)[::-1]
    assert (row["count"], row.integ_min, row["first"], row["last"]) == (210240, 5, *time[[0, -1]])
    assert [row.years, row.rain_mm] == approx([2, depth.sum() / 2], 1e-3)
    assert row.wet_pct == approx(100 * np.count_nonzero(depth) / len(depth))
    for name, place in {"r1": 2102, "r01": 210, "r001": 21}.items():
        assert ranked[place + 1] <= row[name] == row[f"{name}_1m"] <= ranked[place - 1]
    assert np.isnan(row.r0001)  # two intervals lie beyond it
    low, high = sorted(12 * np.quantile(year, 0.9999) for year in np.split(depth, 2))
    assert [row.r001_min, row.r001_max, row.r001_sd] == approx([low, high, (high - low) / 2**0.5])
    wet = curves.query("period == 'all' and rate > 0")
    line = stats.linregress(np.log10(wet.rate), stats.norm.isf(wet.percent / 100))
    assert [row.lognorm_0, row.lognorm_1] == approx([line.intercept, line.slope])
    cubic = np.polyfit(np.log10(wet.rate), stats.norm.isf(wet.percent / 100), 3)[::-1]
    assert [row[f"polylog_{n}"] for n in range(4)] == approx(cubic)
    heavy = wet[wet.percent <= 1]
    deviate = stats.norm.isf(heavy.percent / 100)
    assert heavy.r_lognorm.tolist() == approx(10 ** ((deviate - line.intercept) / line.slope), 1e-3)
    assert np.polyval(cubic[::-1], np.log10(heavy.r_polylog)) == approx(deviate, 1e-3)
    fitted = stats.gamma(row.gamma_0, scale=row.gamma_1).isf(heavy.percent / 100)
    assert heavy.r_gamma.tolist() == approx(fitted) and fitted == approx(heavy.rate.tolist(), 0.45)


def test_cranes_method_predicts_the_fades_measured_on_operating_links(root, data):
    benchmark = runpy.run_path(str(root / "benchmarks" / "fades.py"))
    found = benchmark["fades"](data / "links" / "measured")
    measured, predicted = (benchmark["pooled"](found[name]) for name in ("Measured", "Crane"))
    assert measured == approx([8, 25, 45], 0.06) and predicted == approx(measured, 0.2)
