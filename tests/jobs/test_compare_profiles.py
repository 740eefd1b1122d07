"""Pairs of occultations and soundings. The occultations are synthetic: made from real ascents."""

from datetime import datetime, timedelta

import ground_truth
import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.jobs.compare_profiles import compare_profiles
from refract_plugin.monitor import SILENT
from refract_plugin.options.profiles import PairingOptions
from refract_plugin.weather.pairs.pairing import LEVELS, Pairs, nearest_ascents
from refract_plugin.weather.pairs.statistics import error_statistics, pair_tables

NOON = datetime(2020, 6, 1, 12)
GAPS = (0, 400, 1800)


def bias(height):
    """In %: like the negative bias that occultations are reported to have near the ground."""
    return -3 * np.exp(-height / 2500)


@pytest.fixture(scope="module")
def lindenberg(data, tmp_path_factory):
    """Real ascents, and an occultation with a known bias and 0.5 % of noise beside some of them."""
    source = next((data / "radiosonde" / "wyoming_2017").glob("*10393*"))
    folder, random = tmp_path_factory.mktemp("occultations"), np.random.default_rng(1)
    ascents = ground_truth.sonde_profiles(source)[::8][:150]
    for number, (time, place, height, n) in enumerate(ascents):
        levels = np.arange(0, 10_001, 20.0)
        true = np.exp(np.interp(levels, height * 9.80665 / 9.8127, np.log(n)))  # g at Lindenberg
        made.occultation(
            folder / str(number), place=place, time=time + timedelta(minutes=40), height=levels,
            n=true * (1 + (bias(levels) + random.normal(0, 0.5)) / 100), lowest=GAPS[number % 3],
        )  # fmt: skip
    return compare_profiles(folder, source), folder, source, len(ascents)


def test_a_known_bias_is_found_at_each_height(lindenberg):
    found, *_, count = lindenberg
    heights = found.tables["heights"].set_index("Height (km)")
    assert len(found.pairs) == count
    assert found.pairs["d_n2_pct"].mean() == approx(bias(2000), abs=0.12)
    for km in (0.3, 1, 2, 5, 9):
        row = heights.iloc[np.abs(heights.index - km).argmin()]
        assert row["Pairs"] == count // 3 * sum(gap <= 1000 * km for gap in GAPS)
        assert row["Bias, 95 % from (%)"] - 0.05 < bias(1000 * km) < row["Bias, 95 % to (%)"] + 0.05
        assert row["Bias, 95 % to (%)"] - row["Bias (%)"] == approx(
            1 / row["Pairs"] ** 0.5, rel=0.3
        )
        assert row["rms (%)"] == approx(np.hypot(bias(1000 * km), 0.5), abs=0.15)


def test_n0_and_its_fall_are_told_by_the_gap(lindenberg):
    found = lindenberg[0]
    gaps, pairs = found.tables["gaps"].set_index(["Quantity", "Gap (m)"]), found.pairs
    assert gaps.loc["N0"].index.tolist() == ["0 to 100", "250 to 500"]
    whole = pairs[pairs["gap_m"] == 0]
    ns = whole["n0_sonde"].mean() * np.exp(-110 / 7350)
    aloft = ns - whole["dn_sonde"].mean()
    assert gaps["Bias (N-units)"]["N0", "0 to 100"] == approx(ns * bias(110) / 100, abs=1)
    assert gaps["Bias (N-units)"]["ΔN", "0 to 100"] == approx(
        (ns * bias(110) - aloft * bias(1110)) / 100, abs=1
    )
    high = pairs[pairs["gap_m"] > 1000]
    assert high["d_n0"].isna().all() and high["d_n2_pct"].notna().all()
    assert high["note"].str.contains("MAX_GAP").all()


def test_the_library_gives_the_pairs_and_a_report(lindenberg, tmp_path):
    _, folder, source, count = lindenberg
    with pytest.warns(refract.RefractWarning, match="Analysed N blends"):
        pairs = refract.compare_profiles(folder, source, report=tmp_path / "r.html")
    assert pairs["apart_h"].tolist() == approx([2 / 3] * count, abs=1e-5)
    assert (tmp_path / "r.html").read_text().count("<svg") == 3 and (
        tmp_path / "r_heights.csv"
    ).exists()


@pytest.fixture
def ascent(tmp_path):
    """Made up, at 45 N 10 E and noon."""
    path = tmp_path / "ZZM00012345-data.txt"
    path.write_text(made.igra())
    return path


def test_profiles_that_all_end_high_are_still_compared_aloft(ascent, tmp_path):
    made.occultation(tmp_path / "o" / "a", place=(10, 45), time=NOON, lowest=1500)
    pairs = refract.compare_profiles(tmp_path / "o", ascent)
    assert pairs["d_n0"].isna().all() and pairs["d_n2_pct"].notna().all()


def test_a_level_below_the_lowest_is_not_compared_though_it_is_extended(ascent, tmp_path):
    made.occultation(tmp_path / "o" / "a", place=(10, 45), time=NOON, lowest=2100)
    row = refract.compare_profiles(tmp_path / "o", ascent, max_gap=3000).iloc[0]
    assert np.isfinite(row.d_n0) and np.isnan(row.d_n2_pct) and "no N at 2 km" in row.note


@pytest.mark.parametrize(("lat", "gravity"), [(0, 9.78033), (85, 9.83179)])
def test_the_same_air_has_no_bias_aloft_at_any_latitude(tmp_path, lat, gravity):
    """Dry air at 250 K, whose pressure falls exponentially with geopotential height."""
    scale, geopotential = 287.05 * 250 / 9.80665, np.arange(0, 22_001, 250.0)
    pd.DataFrame(
        {
            "station": "A", "time": NOON, "lon": -150, "lat": lat, "elevation": 0,
            "geopotential height (m)": geopotential, "temperature (K)": 250, "dew point (K)": 180,
            "pressure (hPa)": 1000 * np.exp(-geopotential / scale),
        }
    ).to_csv(tmp_path / "ascent.csv", index=False)  # fmt: skip
    height = np.arange(0, 22_001, 100.0)
    lifted = gravity / 9.80665 * height / (1 + height / 6371e3)
    n = 77.6 * 1000 / 250 * np.exp(-lifted / scale)
    made.occultation(tmp_path / "o" / "a", place=(-150, lat), time=NOON, height=height, n=n)
    heights = compare_profiles(tmp_path / "o", tmp_path / "ascent.csv").tables["heights"]
    assert len(heights) == 200 and heights["Bias (%)"].to_numpy() == approx(0, abs=0.02)


def test_the_samples_two_kinds_of_profile_agree_aloft(sample):
    options = PairingOptions(distance=300, hours=12)
    heights = compare_profiles(sample.occultations, sample.soundings, options).tables["heights"]
    assert heights["Bias (%)"][heights["Height (km)"] > 4].abs().max() < 0.4


def test_a_pair_on_other_ground_says_so(ascent, tmp_path):
    made.occultation(tmp_path / "o" / "a", place=(10.1, 46.35), time=NOON)
    with pytest.warns(refract.RefractWarning, match="grounds differ"):
        row = refract.compare_profiles(tmp_path / "o", ascent).iloc[0]
    assert row.d_ground > 1000 and row.dn_place < -5 and "grounds differ" in row.note


@pytest.mark.parametrize(
    "levels",
    [
        made.ASCENT[3:],
        [(*level[:3], level[3] if n > 2 else None) for n, level in enumerate(made.ASCENT)],
    ],
)
def test_a_whole_ascent_goes_before_a_nearer_one_without_its_ground(tmp_path, levels):
    made.occultation(tmp_path / "o" / "a", place=(10, 45), time=NOON)
    page = made.wyoming(levels=levels, when="12Z 01 Jun 2020") + made.wyoming(
        when="14Z 01 Jun 2020"
    )
    (tmp_path / "two.html").write_text(page)
    row = compare_profiles(tmp_path / "o", tmp_path / "two.html").pairs.iloc[0]
    assert row.apart_h == approx(-2) and np.isfinite([row.d_n0, row.d_n2_pct]).all()


def test_tables_of_bare_dates_are_doubted(tmp_path):
    rows = "".join(f"2020-06-01,45,10,{p},{h},{t},{d}\n" for p, h, t, d in made.ASCENT)
    (tmp_path / "s.csv").write_text("date,lat,lon,pressure,height,temperature,dewpoint\n" + rows)
    made.occultation(tmp_path / "o" / "a", place=(10, 45), time=datetime(2020, 5, 31, 22))
    rows = "".join(f"2020-06-01,45,10,{h},{made.exponential(h)}\n" for h in range(0, 9000, 200))
    (tmp_path / "o.csv").write_text("date,lat,lon,height_m,refractivity\n" + rows)
    (tmp_path / "s.html").write_text(made.wyoming(when="00Z 01 Jun 2020"))
    for occultations, soundings, doubted in (
        ("o", "s.csv", 1),
        ("o.csv", "s.html", 1),
        ("o", "s.html", 0),
    ):
        found = compare_profiles(tmp_path / occultations, tmp_path / soundings)
        assert found.pairs["note"].str.contains("hour may be unknown").sum() == doubted
        assert sum("dates alone" in each for each in found.caveats) == doubted


def test_a_station_at_the_south_pole_is_paired_and_reported(tmp_path):
    made.occultation(tmp_path / "o" / "a", place=(120, -89), time=NOON)
    page = tmp_path / "pole.html"
    page.write_text(made.wyoming(place=(0, -90), when="12Z 01 Jun 2020"))
    assert compare_profiles(tmp_path / "o", page).pairs["apart_km"][0] == approx(111, abs=1)
    assert (
        "The occultations are from" in refract.site_report(page, occultations=tmp_path / "o").html
    )


def test_swapped_profiles_have_no_bias_at_2_km_in_any_table():
    n = np.array([[220.0], [280.0]]).repeat(len(LEVELS), axis=1)
    names = ["d_n0", "d_dn", "n0_place", "dn_place", "gap_m", "apart_km"]
    table = pd.DataFrame({**dict.fromkeys(names, 0.0), "station": "A", "name": "A"}, [0, 1])
    tables = pair_tables(Pairs(table, n, n[::-1], np.arange(2)))
    assert tables["summary"]["Bias"].iloc[-1] == approx(0)
    assert tables["stations"]["Bias of N at 2 km (%)"][0] == approx(0)


def test_no_pair_is_an_error_that_gives_both_periods(ascent, tmp_path):
    made.occultation(tmp_path / "o" / "a", place=(10, 45), time=NOON + timedelta(days=9))
    with pytest.raises(RefractError, match=r"\(2020-06-10\).*3 h.*\(2020-06-01\)"):
        refract.compare_profiles(tmp_path / "o", ascent)


def test_pairs_are_those_of_a_plain_search_also_across_180_degrees():
    random = np.random.default_rng(0)

    def rows(count):
        hours = pd.to_timedelta(random.uniform(0, 48, count), unit="h")
        lon = (random.uniform(175, 185, count) + 180) % 360 - 180
        return pd.DataFrame(
            {"time": NOON + hours, "lon": lon, "lat": random.uniform(58, 64, count)}
        )

    these, those, expected = rows(300), rows(30), {}
    for number, own in these.iterrows():
        km = made.haversine(own.lon, own.lat, those.lon, those.lat)
        hours = ((own.time - those.time) / pd.Timedelta(hours=1)).abs()
        score = np.hypot(km / 200, hours / 3)[(km <= 200) & (hours <= 3)]
        expected.update({number: (score.idxmin(), km[score.idxmin()])} if len(score) else {})
    found = nearest_ascents(these, those, PairingOptions(), SILENT).set_index("occultation")
    assert len(expected) > 100 and found.index.tolist() == list(expected)
    assert found[["ascent", "apart_km"]].to_numpy() == approx(np.array(list(expected.values())))


@pytest.mark.parametrize(("ascents", "least_rms"), [(8, 0.86), (60, 0.91)])
def test_the_intervals_hold_95_percent_when_pairs_share_their_ascents(ascents, least_rms):
    random = np.random.default_rng(2)
    ascent = np.arange(ascents).repeat(random.integers(1, 6, ascents))
    shared, own = random.normal(0, 2, (ascents, 3000)), random.normal(0, 1, (len(ascent), 3000))
    found = error_statistics(1 + shared[ascent] + own, ascent)
    assert np.mean((found.bias_low < 1) & (found.bias_high > 1)) == approx(0.95, abs=0.02)
    assert least_rms < np.mean((found.rms_low < 6**0.5) & (found.rms_high > 6**0.5)) < 0.98


def test_four_ascents_give_no_interval():
    found = error_statistics(np.arange(8.0)[:, None], np.arange(8) // 2)
    assert found.bias == approx([3.5]) and np.isnan([found.bias_low, found.rms_high]).all()
