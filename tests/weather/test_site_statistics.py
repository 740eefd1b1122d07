import re

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.jobs.site_report import site_study
from refract_plugin.options.sites import StudyOptions
from refract_plugin.readers.profiles.ducts import find_ducts
from refract_plugin.readers.profiles.ragged import profiles
from refract_plugin.writers.reports.site import site_page


def ducts_of(height, m):
    height, n = np.asarray(height, float), np.asarray(m) - 0.157 * np.asarray(height)
    return (
        find_ducts(
            profiles([len(n)], {"height": height + 50, "n": n}, {}), np.array([50.0]), n[:1], 0
        )
        .iloc[0]
        .dropna()
        .to_dict()
    )


def test_a_surface_and_an_elevated_duct_by_hand():
    found = ducts_of([0, 100, 1100, 1200, 2000], [340, 330, 450, 426, 520])
    sizes = {"sd_thick": 100, "sd_str": 10, "ed_base": 900, "ed_thick": 300, "ed_str": 24}
    assert found == approx({**sizes, "duct": 1, "s_duct": 1, "e_duct": 1, "c_duct": 1})


def test_a_raised_layer_whose_duct_reaches_the_ground():
    found = ducts_of([0, 100, 200, 1500], [340, 352, 335, 500])
    kinds = {"duct": 1, "s_duct": 1, "e_duct": 0, "c_duct": 1}
    assert found == approx({"sd_thick": 200, "sd_str": 17, **kinds})


def test_a_short_ascent_cannot_tell():
    assert ducts_of([0, 300], [340, 380]) == {}


@pytest.mark.parametrize("seed", range(10))
def test_noise_at_1_hz_makes_no_duct_and_hides_none(seed):
    height = np.arange(0, 3500, 5.0)
    m = 340 + 0.118 * height + np.random.default_rng(seed).normal(0, 0.7, len(height))
    assert (np.diff(m) < 0).sum() > 100
    assert ducts_of(height, m)["duct"] == 0
    assert ducts_of(height, m - np.interp(height, [800, 900], [0, 30]))["ed_str"] == approx(
        18, abs=5
    )


@pytest.fixture(scope="module")
def ezeiza(data):
    """Each ascent's time, heights above the ground and N, parsed without Refract."""
    folder = data / "radiosonde" / "wyoming_2017" / "87576"
    found = []
    for section in "".join(path.read_text() for path in sorted(folder.iterdir())).split("<H2>")[1:]:
        rows = [
            [line[n : n + 7] for n in range(0, 28, 7)]
            for line in section.split("</PRE>")[0].splitlines()[6:]
        ]
        p, h, t, dew = np.array([row for row in rows if all(cell.strip() for cell in row)], float).T
        keep = np.r_[True, (np.diff(p) < 0) & (np.diff(h) > 0)]
        time = pd.to_datetime(re.search(r"at (.*)</H2>", section)[1], format="%HZ %d %b %Y")
        found.append((time, h[keep] - 20, np.vectorize(made.n_of)(p, t, dew)[keep]))
    return folder, found


def test_ezeizas_statistics_against_a_plain_computation(ezeiza):
    folder, ascents = ezeiza
    sites = radiosonde_sites(folder)
    row = sites.stations.iloc[0]
    g = {
        depth: np.array([(np.interp(depth, h, n) - n[0]) * 1000 / depth for _, h, n in ascents])
        for depth in (65, 100, 1000)
    }
    assert [row.g65_p01, row.g65_p50, row.g65_p99] == approx(
        np.percentile(g[65], [1, 50, 99]), abs=1.5
    )
    assert row.k65_p99 == approx(157 / (157 + row.g65_p99))
    assert row.beta0 == approx(100 * np.mean(g[100] < -100), abs=0.5)
    assert row.super_pct == approx(100 * np.mean(157 / (157 + g[1000]) > 1.47), abs=1)
    assert row.sub_pct + row.std_pct + row.super_pct + row.trap_pct == approx(100)
    trapped = [(np.diff(n + 0.157 * h)[h[:-1] < 3000] < 0).any() for _, h, n in ascents]
    assert row.duct_pct == approx(100 * np.mean(trapped), abs=1)
    periods = sites.statistics.set_index(["split", "period"])
    summer = [n[0] for time, _, n in ascents if time.month in (12, 1, 2)]
    assert periods.loc[("season", "DJF"), ["count", "ns"]].tolist() == approx(
        [len(summer), np.mean(summer)]
    )
    assert periods.groupby("split")["count"].sum().tolist() == [657] * 5
    assert periods.loc["month"].g65_p01.isna().all() and periods.loc["month"].g65_p10.notna().all()


def test_one_launch_a_day_is_warned_of(tmp_path, log):
    (tmp_path / "page").write_text(
        "".join(made.wyoming(when=f"12Z {day:02d} Jun 2020") for day in range(1, 9))
    )
    row = radiosonde_sites(tmp_path, None, log.monitor).stations.iloc[0]
    assert "one launch a day" in row.note and "one launch a day" in log.text
    assert (row.res_m, row.first_m) == approx((1000, 500), abs=1)


def test_the_study_of_ezeiza(ezeiza, tmp_path):
    folder, ascents = ezeiza
    study = site_study(folder, None)
    heights = study.tables["heights"].set_index("Height (km)")
    at_2_km = np.mean([np.interp(1980, h, n) for _, h, n in ascents])
    assert heights.loc[2.0, ["N, sondes", "N - ITU, sondes", "M, sondes"]].tolist() == approx(
        [at_2_km, at_2_km - 315 * np.exp(-2 / 7.35), at_2_km + 314], abs=0.4
    )
    assert (
        heights.index[[0, -1]].tolist() == [0.1, 20] and heights["Profiles, sondes"].iloc[0] == 657
    )
    assert study.tables["years"].Days[0] == len({time.date() for time, _, _ in ascents})
    delay = study.tables["delay"].iloc[0]
    assert delay["ITU zenith delay (m)"] == approx(2.315 * np.exp(-0.02 / 7.35), abs=1e-3)
    assert delay["Slant delay (m)"] / delay["Zenith delay (m)"] == approx(5.58, abs=0.01)
    site_page(study).write(tmp_path / "r.html")
    assert pd.read_csv(tmp_path / "r_heights.csv")["N, sondes"][19] == approx(
        heights["N, sondes"][2.0]
    )


def test_a_study_of_both_sources_with_a_hostile_name(tmp_path, sample):
    (tmp_path / "in").mkdir()
    for month in ("Feb", "Aug"):
        when = f"12Z 01 {month} 2020"
        near = made.wyoming(name="TEST &lt;script&gt;$x$", when=when, place=(12, 42), elevation=100)
        (tmp_path / "in" / month).write_text(
            near + made.wyoming(station="=1+1", when=when, place=(0, 60))
        )
    study = site_study(tmp_path / "in", sample.occultations, StudyOptions((12, 42)))
    assert (
        made.haversine(12, 42, study.near["occultations"].lon, study.near["occultations"].lat).max()
        <= 222.4
    )
    assert study.tables["heights"]["N, sondes - occultations"].notna().sum() > 50
    site_page(study).write(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert "<script" not in page and "&lt;script&gt;$x$" in page and "synthetic data" in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert "'=1+1" in (tmp_path / "r_latitudes.csv").read_text()


def test_occultations_alone_and_a_point_with_no_data(data, tmp_path):
    site_page(site_study(None, data / "occultation" / "wetPrf")).write(tmp_path / "r.html")
    assert "cannot resolve" in (tmp_path / "r.html").read_text()
    with pytest.raises(RefractError, match="nearest are"):
        site_study(data / "radiosonde" / "wyoming_single", None, StudyOptions((0, 0)))
