"""Every numeric field of the surface sites, against plain Python on a synthetic record."""

import math
import statistics
from collections import defaultdict

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from weather import lines, record, saved, stations

from refract_plugin.jobs.surface_sites import surface_sites
from refract_plugin.options.sites import SurfaceOptions

ELEVATION, MEDIAN = 735, -45
PERCENTS = {
    "p0001": 0.01, "p001": 0.1, "p01": 1, "p10": 10, "p50": 50, "p90": 90, "p99": 99,
    "p999": 99.9, "p9999": 99.99,
}  # fmt: skip


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Two years of hours, with slow moist and dry spells that make long tails."""
    time = pd.date_range("2019", "2020-12-31 23:00", freq="60min")
    hours = np.arange(len(time))
    spells = 9 * np.sin(hours / 97) ** 3 * np.sin(hours / 1013) ** 2
    dew = (12 + 2 * np.sin(hours * np.pi / 12) - 3 * np.cos(hours * np.pi / 4383) + spells).round(2)
    path = tmp_path_factory.mktemp("fields") / "s.csv"
    columns = {"time": time, "temp (C)": 28, "dew point": dew, "station pressure": 930}
    pd.DataFrame({**columns, "lon": 10.25, "lat": 5.5, "elevation": ELEVATION}).to_csv(
        path, index=False
    )
    readings = [(moment, made.n_of(930, 28, each)) for moment, each in zip(time, dew, strict=True)]
    return surface_sites(path, SurfaceOptions(median=MEDIAN)), readings


def grouped(readings, key):
    groups = defaultdict(list)
    for time, ns in readings:
        groups[key(time)].append(ns)
    return groups


def point(ordered, percent):
    below, part = divmod(percent / 100 * (len(ordered) - 1), 1)
    return ordered[int(below)] * (1 - part) + ordered[int(below) + 1] * part


def test_means_and_cycles(run):
    (sites, cycles), readings = run
    hourly = {
        k: statistics.fmean(v) for k, v in grouped(readings, lambda t: (t.month, t.hour)).items()
    }
    ranges = [np.ptp([hourly[month, hour] for hour in range(24)]) for month in range(1, 13)]
    ns = statistics.fmean(ns for _, ns in readings)
    expected = {
        "lon": 10.25, "lat": 5.5, "elev_m": ELEVATION, "count": 17_544, "ns": ns,
        "n0": ns * math.exp(0.1), "ns_min": min(hourly.values()), "ns_max": max(hourly.values()),
        "day_range": max(ranges),
    }  # fmt: skip
    assert sites.iloc[0][list(expected)].to_dict() == approx(expected, abs=1e-3)
    keys = {"year": ["year"], "month": ["month"], "month and hour": ["month", "hour"]}
    for split, names in keys.items():
        groups = grouped(readings, lambda t, names=names: tuple(getattr(t, n) for n in names))
        means = [
            (*key, len(v), np.mean(v), np.mean(v) * math.exp(0.1))
            for key, v in sorted(groups.items())
        ]
        rows = cycles[cycles.split == split][[*names, "count", "ns", "n0"]]
        assert rows.to_numpy(float) == approx(np.array(means), abs=1e-3)
    assert cycles[cycles.split == "month"].day_range.tolist() == approx(ranges, abs=1e-3)


def test_salamons_tails_and_curve(run):
    (sites, _), readings = run
    groups = grouped(readings, lambda t: (t.month % 12 // 3, t.hour)).values()
    anomalies = sorted(ns - middle for v in groups for middle in [statistics.median(v)] for ns in v)
    lo, hi = point(anomalies, 0.01), point(anomalies, 99.99)
    assert hi > point(anomalies, 99) + 3 and lo < point(anomalies, 1) - 3
    g1, g9 = 216 - 7.86 * (hi - lo), -25 + 9.8 * max(-lo, 0.75 * hi)
    expected = {"anom_lo": lo, "anom_hi": hi, "g80_lo": g1, "g80_hi": g9}
    deviate = statistics.NormalDist().inv_cdf
    x9, a, b = deviate(0.9999), 8000 / (5000 + g9), (4000 - g1) / 8000
    c = -g9 * a * math.exp(-a * x9) + g1 * b * math.exp(-b * x9)
    d = (g9 + 1.7 * c) * math.exp(-a * x9) + (g1 - 1.47 * c) * math.exp(-b * x9) - MEDIAN
    for name, percent in PERCENTS.items():
        x = deviate(percent / 100)
        g = (g9 + 1.7 * c) * math.exp(a * (x - x9)) + (g1 - 1.47 * c) * math.exp(-b * (x9 + x))
        g += -2 * c * math.tanh(x / 4) + d * (x / x9 - 1) * (x / x9 + 1)
        expected.update({f"g80_{name}": g, f"k80_{name}": 157 / (157 + g)})
    assert sites.iloc[0][list(expected)].to_dict() == approx(expected, rel=1e-3)


def test_rios_summer_clock_gives_utc_and_no_year_of_four_readings(data):
    found = surface_sites(data / "surface" / "rio" / "sao_cristovao_201601_Met.txt")
    assert found.stations["first"][0] == pd.Timestamp("2016-01-01 02:00")
    assert found.cycles.year.dropna().tolist() == [2016]


@pytest.mark.parametrize(
    ("header", "zone", "utc_hour", "is_remarked"),
    [
        ("Local time", "", 12, True), ("Local time", "Europe/Rome", 10, False),
        ("Time (LST)", "Europe/Rome", 11, False), ("Time (UTC+2)", "", 10, False),
        ("Time (UTC)", "Europe/Rome", 12, False),
    ],
)  # fmt: skip
def test_the_first_time_is_utc_or_is_said_to_be_local(
    tmp_path, header, zone, utc_hour, is_remarked
):
    text = f"{header},temp,dewpoint,pressure\n" + lines(
        "{time},{t},{td},{p}", record("2021-07-01 12:00")
    )
    row = stations(saved(tmp_path / "s", text), zone=zone).iloc[0]
    assert (row["first"].hour, "local, not UTC" in row.note) == (utc_hour, is_remarked)
