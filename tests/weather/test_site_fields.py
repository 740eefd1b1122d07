"""Every number of radiosonde sites and ascents, against plain Python that shares no code."""

import math
from datetime import datetime
from statistics import median

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.core.calendar import MONTH_NAMES
from refract_plugin.core.fields import FIELDS
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.options.sites import SoundingOptions

GROUND, EARTH = 240.0, 6371000.0
ABOVE = [0, 40, 150, 400, 700, 760, 1200, 2100, 3300, 5000, 7000, 9000]
# Eight ascents in each month, and 31 in July.
TIMES = [
    datetime(2020 + (month < 5), month, day, 12 * (day % 2))
    for month in (*range(5, 13), *range(1, 5))
    for day in range(1, 32 if month == 7 else 9)
]


def flight(random, time):
    """Levels of pressure, geopotential height, temperature and dew point; July is moist below."""
    warmth = random.uniform(14, 24)
    surface_step = random.uniform(-1, 1.5) + 4 * (random.random() < 0.15) + 2 * (time.month == 7)
    upper_step = random.choice([0, 0, 3, 9])
    levels = []
    for above in np.array(ABOVE) * random.uniform(0.9, 1.1):
        t = warmth - 0.0065 * above
        dew = t - 3 - surface_step * (above > 0) - upper_step * (len(levels) > 4)
        p = 985 * ((t + 273.15) / (warmth + 273.15)) ** 5.25
        levels.append((round(p, 1), round(GROUND + above), round(t, 1), round(min(dew, t), 1)))
    return levels


def by_hand(levels):
    geometric = [EARTH * h / (EARTH - h) for _, h, _, _ in levels]
    z = [h - geometric[0] for h in geometric]
    n = [made.n_of(p, t, dew) for p, _, t, dew in levels]
    row = {"ground_m": GROUND, "lon": 10, "lat": 45, "ns": n[0], "first_m": z[1]}
    for depth in (65, 80, 100, 1000):
        row[f"g{depth}"] = (math.exp(np.interp(depth, z, np.log(n))) - n[0]) * 1000 / depth
    row.update(n0=n[0] * math.exp(GROUND / 7350), g=row["g1000"], dn=-row["g1000"])
    row.update(k=157 / (157 + row["g"]), res_m=1000 / sum(0 < h <= 1000 for h in z))
    metres = np.linspace(0, z[-1], 4001)
    wet_and_dry = np.exp(np.interp((metres[1:] + metres[:-1]) / 2, z, np.log(n))).mean() * z[-1]
    row["ztd"] = 1e-6 * wet_and_dry + 0.002277 * levels[-1][0]
    return {**row, **ducts_by_hand(z, [each + 0.157 * h for each, h in zip(n, z, strict=True)])}


def ducts_by_hand(z, m):
    found = {"s": [], "e": []}
    for top in range(1, len(z) - 1):
        if m[top - 1] > m[top] <= m[top + 1]:
            under = [level for level in range(top) if m[level] <= m[top]]
            foot = under[-1] if under else 0
            base = np.interp(m[top], m[foot : foot + 2], z[foot : foot + 2]) if under else 0
            found["e" if under else "s"].append((max(m[foot:top]) - m[top], base, z[top] - base))
    row = {f"{kind}_duct": float(bool(each)) for kind, each in found.items()}
    row["sd_str"], _, row["sd_thick"] = max(found["s"], default=[np.nan] * 3)
    row["ed_str"], row["ed_base"], row["ed_thick"] = max(found["e"], default=[np.nan] * 3)
    fine = np.interp(np.arange(0, 3000, 0.1), z, m)
    clear = (fine[:-1000] - fine[1000:]).max() > 5
    return {**row, "duct": max(row["s_duct"], row["e_duct"]), "c_duct": float(clear)}


def percentile(values, percent, weights):
    """With unequal weights: the mean of one ascent's worth of the ranked, weighted values."""
    if len(set(weights)) == 1:
        return np.percentile(values, percent)
    copies = np.sort(np.repeat(values, np.round(np.multiply(weights, 8 * 31)).astype(int)))
    window = (percent / 100 * (len(values) - 1) + (np.arange(20000) + 0.5) / 20000) / len(values)
    return copies[(window * len(copies)).astype(int)].mean()


def summed_up(rows, weights):
    def share(flags):
        return 100 * np.average(list(flags), weights=weights)

    site = {"lon": 10, "lat": 45, "count": len(rows), "count_g": len(rows)}
    for name in ("ns", "n0", "dn", "g", "ztd"):
        site[name] = np.average([row[name] for row in rows], weights=weights)
    site["k"] = 157 / (157 + site["g"])
    for depth in (65, 80, 100, 1000):
        for percent in (1, 10, 50, 90, 99):
            g = percentile([row[f"g{depth}"] for row in rows], percent, weights)
            g = g if len(rows) * min(percent, 100 - percent) >= 100 else np.nan
            site.update(
                {f"g{depth}_p{percent:02d}": g, f"k{depth}_p{percent:02d}": 157 / (157 + g)}
            )
    limits = {"sub": (0, 1.25), "std": (1.25, 1.47), "super": (1.47, np.inf), "trap": (-np.inf, 0)}
    for name, (low, high) in limits.items():
        site[f"{name}_pct"] = share(low <= row["k"] < high for row in rows)
    site["beta0"] = share(row["g100"] < -100 for row in rows)
    for name in ("duct", "s_duct", "e_duct", "c_duct"):
        site[f"{name.replace('_', '')}_pct"] = share(row[name] for row in rows)
    for name in ("sd_thick", "sd_str", "ed_base", "ed_thick", "ed_str", "res_m", "first_m"):
        site[name] = median([row[name] for row in rows if row[name] == row[name]] or [np.nan])
    return site


def numbers_of(row):
    return {
        name: np.nan if pd.isna(value) else float(value)
        for name, value in row.items()
        if name != "geometry" and FIELDS[name].kind in ("real", "integer")
    }


def by_month(rows):
    fields = {}
    for month, name in enumerate(MONTH_NAMES, 1):
        own = [row for row, time in zip(rows, TIMES, strict=True) if time.month == month]
        means = summed_up(own, [1] * len(own)) if own else {"count": 0}
        for key in ("n0", "dn", "g", "count"):
            fields[f"{key}_{name.lower()}"] = means.get(key, np.nan)
    return fields


def close_to(expected):
    return approx(expected, rel=5e-4, abs=2e-3, nan_ok=True)


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    random, path = np.random.default_rng(4), tmp_path_factory.mktemp("record") / "synthetic.html"
    flights = [flight(random, time) for time in TIMES]
    pages = (
        made.wyoming(levels, f"{time:%HZ %d %b %Y}", elevation=GROUND)
        for levels, time in zip(flights, TIMES, strict=True)
    )
    path.write_text("".join(pages))
    return path, radiosonde_sites(path), [by_hand(levels) for levels in flights]


def test_every_number_of_an_ascent(record):
    _, found, rows = record
    for row, expected, time in zip(found.soundings.to_dict("records"), rows, TIMES, strict=True):
        assert numbers_of(row) == close_to({**expected, "hour": time.hour})


def test_every_number_of_a_site(record):
    _, found, rows = record
    expected = {**summed_up(rows, [1] * len(rows)), **by_month(rows), "elev_m": GROUND}
    assert numbers_of(found.stations.iloc[0]) == close_to(expected)
    shares = [expected[f"{kind}duct_pct"] for kind in ("", "s", "e", "c")]
    assert len(set(shares)) == 4 and min(shares) > 5


@pytest.mark.parametrize(
    ("period", "holds"),
    [
        ("07", lambda time: time.month == 7),
        ("DJF", lambda time: time.month in (12, 1, 2)),
        ("00", lambda time: time.hour == 0),
    ],
)
def test_every_number_of_a_period(record, period, holds):
    _, found, rows = record
    rows = [row for row, time in zip(rows, TIMES, strict=True) if holds(time)]
    [row] = found.statistics[found.statistics.period == period].to_dict("records")
    assert numbers_of(row) == close_to({**summed_up(rows, [1] * len(rows)), "elev_m": GROUND})


def test_equal_months_balance_means_shares_and_percentiles(record):
    path, pooled, rows = record
    months = [time.month for time in TIMES]
    expected = summed_up(rows, [1 / months.count(month) for month in months])
    found = radiosonde_sites(path, SoundingOptions(equal_months=True)).stations
    assert numbers_of(found.iloc[0]) == close_to({**expected, **by_month(rows), "elev_m": GROUND})
    assert abs(expected["g65_p50"] - pooled.stations.g65_p50[0]) > 5
    assert "uneven" in pooled.stations.caveats[0] and "uneven" not in found.caveats[0]


def test_rounding_makes_ducts_but_no_clear_ones(tmp_path):
    rounded = [made.ASCENT[0], (998.6, 120, 14.9, 9.0), *made.ASCENT[1:]]
    (tmp_path / "a").write_text(made.wyoming(rounded))
    row = radiosonde_sites(tmp_path).stations.iloc[0]
    assert (row.duct_pct, row.cduct_pct) == (100, 0)
