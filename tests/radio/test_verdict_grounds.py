"""A verdict rests only on what is known, within the methods' range."""

import math

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from made import DEGREE, lines
from planning import BUDGET, RADIO, WEATHER, ground, hop
from pytest import approx

import refract_plugin as refract


def test_a_bare_line_is_told_what_it_needs_and_that_does_pass(bare, plan):
    row = bare(20, **WEATHER)
    needed = math.ceil(row.margin_db)
    assert row.verdict is None and np.isnan([row.avail_pct, row.fade_db]).all()
    assert row.headline == f"clear with 30 m masts; needs {needed} dB at 7 GHz"
    assert (
        row.reason == f"{row.headline}; for a verdict set FREQUENCY, HEIGHT_A, HEIGHT_B and MARGIN"
    )
    masts = {"height_a": 30, "height_b": 30}
    assert [plan(20, margin=needed - less, **masts).verdict for less in (0, 1)] == ["pass", "fail"]


@pytest.mark.parametrize("job", ["plan_links", "link_fading"])
@pytest.mark.parametrize("lacking", list(RADIO))
@pytest.mark.parametrize(("km", "margin", "verdict"), [(10, 35, "pass"), (18, 3, "fail")])
def test_nothing_assumed_gives_a_verdict(flat, log, job, lacking, km, margin, verdict):
    def run(**change):
        settings = {**RADIO, **WEATHER, "margin": margin, **change}
        return getattr(refract, job)(lines(hop(km)), flat, monitor=log.monitor, **settings).iloc[0]

    assert run().verdict == verdict and run(**{lacking: None}).verdict is None
    assert lacking.upper() in log.text or "margin is assumed" in log.text


def test_what_fails_whatever_the_unknown_may_be_still_fails(bare):
    assert bare(40, frequency=7, height_a=30, height_b=30).verdict == "fail"  # with any margin
    assert bare(60, height_a=30, height_b=30).verdict == "fail"  # no sight at any frequency
    assert bare(40, height_a=30, height_b=30).verdict is None  # the zone goes by the frequency
    assert bare(60, frequency=7).verdict is None


def test_without_terrain_a_pass_holds_for_any_masts(log):
    def run(margin, **masts):
        settings = {"frequency": 4, "dn1": -300, "margin": margin, **masts}
        return refract.link_fading(lines(hop(40)), monitor=log.monitor, **settings).iloc[0]

    on_the_ground = run(35, height_a=0, height_b=0).margin_db
    assert run(35).margin_db < on_the_ground - 0.1
    assert [run(on_the_ground + more).verdict for more in (0.01, -0.05, -20)] == [
        "pass",
        None,
        None,
    ]


def test_a_budget_without_a_gain_gives_no_level_and_no_verdict(plan):
    row = plan(**{**BUDGET, "gain_b": None}, margin=None)
    assert row.verdict is None and np.isnan(row.rx_dbm) and row.reason.endswith("set GAIN_B")


@pytest.mark.parametrize(
    "fields",
    [
        {"tx_dbm": 24, "gain_a": 38, "gain_b": 40, "losses": 3, "threshold_dbm": -72},
        {
            "Tx Power (W)": 0.251189,
            "TX_GAIN": 38,
            "RX_GAIN": 40,
            "Loss (dB)": 3,
            "Sensitivity": -72,
        },
        {"power": "24 dBm", "antenna_gain": 39, "tx_loss": 1, "rx_loss": 2, "rx_threshold": -72},
        {"ptx": 24, "gain1_dbd": 35.85, "gain2": 40, "feeder_loss": 3, "THRESHOLD_": "-72"},
    ],
)
def test_the_budget_is_found_under_its_usual_names(plan, fields):
    links = lines(hop(30), **{name: [value] for name, value in fields.items()})
    expected = plan(margin=None, **BUDGET).fade_db
    assert plan(links, margin=None).fade_db[0] == approx(expected, abs=1e-4)
    assert plan(links, margin=12).fade_db[0] == 12  # a parameter goes before a field


@pytest.mark.parametrize("name", ["margin", "Fade margin (dB)", "margin_db"])
def test_a_margin_is_found_in_a_field_but_the_needed_one_is_never_taken_for_it(plan, bare, name):
    first = plan(lines(hop(30), **{name: [28]}), margin=None)
    assert first.fade_db[0] == bare(first).fade_db[0] == 28
    assert np.isnan(bare(plan(lines(hop(30)), margin=None)).fade_db[0])


def test_an_empty_cell_is_assumed_and_an_unreadable_one_is_a_fault(plan):
    found = plan(lines(*[hop(10)] * 3, freq_ghz=[11, None, "K band"]), frequency=None)
    assert found.verdict.fillna("").tolist() == ["pass", "", ""] and found.f_used[1] == 7
    assert "set FREQUENCY" in found.reason[1] and "no usable frequency" in found.reason[2]


def test_interference_finds_its_fields_and_assumes_no_gain(flat, log):
    radio = {
        "freq_ghz": [7],
        "height_a": [30],
        "height_b": [30],
        "tx_dbm": [20],
        "threshold": [-90],
    }

    def run(**gains):
        links = lines(hop(10), **radio, **gains)
        return refract.link_interference(links, flat, monitor=log.monitor).iloc[0]

    assert run().verdict is None and "0 dBi at B is assumed" in run(gain_a=[0]).note
    assert [run(gain_a=[g], gain_b=[g]).verdict for g in (0, 40)] == ["pass", "fail"]
    ends = gpd.points_from_xy([0, 10 / DEGREE], [0, 0])
    fields = {"freq_ghz": 7, "mast": 30, "tx_dbm": 20, "threshold": -90, "gain": [40, 40]}
    sites = gpd.GeoDataFrame(fields, geometry=ends, crs=4326)
    pairs = refract.link_interference(dem=flat, transmitters=sites, monitor=log.monitor)
    assert pairs.verdict.tolist() == ["fail"] * 2
    assert pairs.spare_db[0] == approx(run(gain_a=[40], gain_b=[40]).spare_db)


def test_there_is_no_verdict_above_100_ghz(plan, flat, log):
    assert [plan(0.3, frequency=ghz).verdict for ghz in (100, 101, 868)] == ["pass", None, None]
    row = plan(3, frequency=868)
    assert "MHz" in row.reason and np.isnan([row.avail_pct, row.margin_db]).all()
    radio = {"frequency": 868, "height_a": 30, "height_b": 30, "monitor": log.monitor}
    assert refract.link_clearance(lines(hop(3)), flat, **radio).output.verdict[0] is None


def test_there_is_no_verdict_on_a_hop_that_no_method_covers(plan):
    far = lines([(10, 46), (0, 0)], [(10, 46), (40, 46)], [(-30, 10), (-28, 10)])
    found = plan(far, dem=None, margin=20)
    assert found.verdict.isna().all() and found.avail_pct[:2].isna().all()
    for reason, words in zip(found.reason, ["missing position", "500 km", "185 km"], strict=True):
        assert words in reason


def test_past_the_rain_methods_end_the_answer_is_better_than_99_999(plan):
    rows = [plan(9, frequency=18, margin=70, availability=each) for each in (99.999, 99.9999)]
    assert [row.verdict for row in rows] == ["pass", None]
    assert rows[0].headline == "better than 99.999 %" and "better than 99.999 %" in rows[1].reason
    assert 0 < rows[1].rain_pct < 0.001 and rows[1].avail_pct == approx(99.999, abs=1e-9)
    assert plan(9, frequency=18, margin=25, availability=99.9999).verdict == "fail"


def test_k_e_under_20_km_is_that_of_20_km(data, plan, log):
    real = data / "links" / "emilia_romagna.geojson"
    for found in (plan(real, dem=None), refract.link_gradients(real, monitor=log.monitor)):
        expected = 157 / (144 + 2670 / np.maximum(found.length_km, 20))
        assert found.k_e.tolist() == approx(expected.tolist()) and found.length_km.min() < 0.3


def test_an_old_layers_k_e_of_a_short_hop_is_held_too(plan):
    old = {"g_mean": -40, "k_mean": 1.34, "cover_pct": 100, "g_boithias": 2657, "k_e": 0.0558}
    links = lines(hop(1), **{name: [value] for name, value in old.items()})
    assert plan(links).k_e[0] == approx(0.566, abs=1e-3)


def test_space_diversity_counts_only_what_the_lower_antenna_sees(plan):
    def run(spacing, **more):
        return plan(45, height_a=60, height_b=60, margin=25, spacing=spacing, **more)

    alone = run(None)
    assert alone.verdict == "fail" and alone.reason.startswith("multipath")
    for spacing, why in ((55, "no line of sight"), (60, "under the ground"), (100, "the ground")):
        row = run(spacing)
        assert (row.verdict, row.mp_pct) == ("fail", approx(alone.mp_pct)) and why in row.note
    shade = plan(45, height_a=60, height_b=15).diff_db
    in_sight, shaded = (
        plan(45, height_a=60, height_b=60, margin=45, spacing=spacing) for spacing in (23, 45)
    )
    extra = shade - plan(45, height_a=60, height_b=37).diff_db
    assert extra > 3 and in_sight.div_factor / shaded.div_factor == approx(10 ** (extra / 10), 1e-3)


def test_clutter_begins_at_the_clearing_in_clearance_and_diffraction_alike(plan):
    def run(clearing, **more):
        radio = {"frequency": 10, "height_a": 90, "height_b": 15, "k": 1e9, "k_e": 1e9}
        return plan(2, clutter=18, clearing=clearing, **radio, **more)

    near, wide = run(None), run(400)
    assert [near.clear_m, wide.clear_m] == approx([75 * 0.05 / 2 - 3, 75 * 0.4 / 2 - 3])
    # One edge, and Bullington's correction.
    v = 1.125 * np.sqrt(0.002 * 2 / (0.02998 * 0.05 * 1.95))
    edge = 6.9 + 20 * np.log10(np.hypot(v - 0.1, 1) + v - 0.1)
    assert near.diff_db == approx(edge + (1 - np.exp(-edge / 6)) * 10.04, abs=0.01)
    assert (near.verdict, wide.verdict, wide.diff_db) == ("fail", "pass", 0)


def test_no_mast_is_asked_for_to_reach_an_antenna_among_the_trees(plan):
    row = plan(27, height_b=15, clutter=18)
    assert np.isnan(row.h_a_min) and 18 < row.h_b_min < 30 and "no mast at A alone" in row.note


def test_interference_has_the_same_clearing(tmp_path, log):
    dem, radio = ground(tmp_path, 200), {"frequency": 7, "height_a": 60, "height_b": 12}

    def loss(**trees):
        found = refract.link_interference(lines(hop(3)), dem, monitor=log.monitor, **radio, **trees)
        return found.loss_db[0]

    assert loss(clutter=18, clearing=900) == approx(loss()) and loss(clutter=18) > loss() + 10


def test_an_unreadable_clutter_is_no_clear_path(plan):
    assert plan(lines(hop(10), trees=["oak"]), clutter="field:trees").verdict[0] is None


def test_diffraction_is_taken_off_the_margin_once(plan):
    row = plan(20, frequency=4, rain=None, height_a=15, height_b=15, k=1.3, k_e=1.3, roughness=0)
    p0 = 10 ** (-4.4 + 0.81) * 10**-0.46 * 20**3.4 * 4**0.8 * 10 ** (-0.00076 * 15)
    assert 1 < row.diff_db < 9 and row.fade_db == approx(35 - row.diff_db)
    assert row.mp_wm_pct == approx(p0 * 10 ** (-(35 - row.diff_db) / 10))
    assert row.subr_pct == 0 and row.outage_pct == approx(row.mp_pct)


def test_the_needed_margin_is_one_number_in_the_layer_the_csv_and_the_report(plan, tmp_path):
    low = {"height_a": 15, "height_b": 15, "frequency": 4}
    result = plan(lines(hop(20)), report=tmp_path / "r.html", **low)
    row, table = getattr(result, "output", result).iloc[0], pd.read_csv(tmp_path / "r_links.csv")
    assert row.diff_db > 1 and table["Margin needed (dB)"][0] == round(row.margin_db, 1)
    assert f"target</th><td>{row.margin_db:.1f}" in (tmp_path / "r.html").read_text("utf-8")
    just = plan(20, margin=row.margin_db + row.diff_db, **low)
    assert (just.fade_db, just.outage_pct) == approx((row.margin_db, 0.01), rel=1e-3)


def test_unknown_ground_counts_as_level_whatever_the_masts(plan):
    unequal, level = (plan(dem=None, height_a=30, height_b=height) for height in (80, 30))
    assert unequal.mp_pct == approx(level.mp_pct) and "taken as level" in unequal.note
    assert plan(dem=None, height_a=30, ground_a=0, ground_b=0).mp_pct < level.mp_pct / 3


def test_beams_and_clutter_weaken_a_reflection(plan):
    assert "may reflect" in plan(2).note  # 4.6° under the ray
    for shield in ({"gain_a": 40, "gain_b": 40}, {"clutter": 10}):
        assert "may reflect" not in plan(2, **shield).note
    assert "may reflect" in plan(30, gain_a=40, gain_b=40).note  # within the beams
    assert "may reflect" in plan(30, clutter=10, surface="sea").note


def test_one_cell_of_a_real_dem_is_no_mirror(data, log):
    burke = lines([(-71.7390, 44.3530), (-71.8927, 44.5703)])
    radio = {"frequency": 11.2, "height_a": 35, "height_b": 15, "monitor": log.monitor}
    found = refract.link_clearance(burke, data / "terrain" / "N44W072.hgt", **radio).output
    assert found.refl_coef[0] < 0.1 < 0.8 < found.refl_plane[0]


def test_a_hump_inside_a_cell_is_met_at_its_height(tmp_path, log):
    cells = np.zeros((400, 400))
    cells[200, 201] = cells[201, 200] = 100  # a saddle, whose middle is 50 m high
    dem = made.raster(tmp_path / "d.tif", cells, (-0.2, -0.2, 0.2, 0.2), 0.001)
    across = lines([(-0.1501, 0.1501), (0.1703, -0.1703)])
    radio = {"height_a": 80, "height_b": 80, "k": 1e9, "monitor": log.monitor}
    assert refract.link_clearance(across, dem, **radio).output.clear_m[0] == approx(30, abs=3.2)


@pytest.mark.parametrize("lacking", ["frequency", "height_a", "height_b"])
def test_no_clearance_passes_on_an_assumption(flat, log, lacking):
    def verdict(**change):
        radio = {"frequency": 7, "height_a": 80, "height_b": 80, **change}
        found = refract.link_clearance(lines(hop(10)), flat, monitor=log.monitor, **radio)
        return found.output.verdict[0]

    assert (verdict(), verdict(**{lacking: None})) == ("pass", None)


@pytest.mark.parametrize("ridge", [0.01, 0.35])
def test_a_lower_antenna_that_is_hidden_at_either_end_gives_no_diversity(plan, tmp_path, ridge):
    dem = ground(tmp_path, lambda x, y: 68.0 * (np.abs(x - ridge) < 0.003))
    row = plan(40, dem=dem, spacing=20)
    assert row.clear_m > 0 and np.isnan(row.div_factor) and "lower antenna has no" in row.note


def test_subrefraction_alone_can_fail_a_hop(flat, log):
    settings = {"frequency": 4, "height_a": 62, "height_b": 62, "margin": 35, "k_e": 0.4}
    row = refract.link_fading(
        lines(hop(50)), flat, dn1=-100, roughness=900, monitor=log.monitor, **settings
    ).iloc[0]
    assert row.mp_pct < 0.01 < row.subr_pct and row.verdict == "fail"


def test_over_60_km_a_pass_holds_with_the_rain_of_60_km_scaled_up(log):
    def run(km, margin):
        settings = {**RADIO, "frequency": 15, "dn1": -100, "rain": 80, "margin": margin}
        return refract.link_fading(lines(hop(km)), monitor=log.monitor, **settings).iloc[0]

    scaled = 1.5 * run(60, 35).rain_db
    rows = [run(90, scaled + more) for more in (1, -1, -75)]
    assert [row.verdict for row in rows] == ["pass", None, "fail"] and "60 km" in rows[1].note


@pytest.mark.parametrize(
    ("fields", "height"),
    [
        ({"tower_height_a": 60, "antenna_height": 10}, 10),
        ({"mast_a": 60, "antenna_height_a": 10}, 10),
        ({"Site A antenna height (ft)": 100}, 30.48),
        ({"Height A (m AGL)": 12}, 12),
        ({"site_a_height": 100, "Height A (elevation)": 100, "Height (ground)": 100}, 30),
    ],
)
def test_an_antennas_height_is_told_from_its_masts_and_its_sites(bare, fields, height):
    links = lines(hop(10), **{name: [value] for name, value in fields.items()})
    assert bare(links).h_a_used[0] == approx(height)


@pytest.mark.parametrize(
    "name", ["Power (EIRP)", "Tx Power (dBm EIRP)", "Tx power (kW)", "Power (%)"]
)
def test_what_only_looks_like_a_power_is_none(plan, name):
    links = lines(hop(10), **{name: [58]})
    assert np.isnan(plan(links, **{**BUDGET, "power": None}, margin=None).rx_dbm[0])


@pytest.mark.parametrize(
    ("fields", "losses"),
    [
        ({"feeder_loss_a": 3, "feeder_loss_b": 3, "loss": 0.2}, 6),
        ({"site_a_loss": 3, "wg_loss_b": 3, "branching_loss": 0.2}, 6.2),
        ({"losses": None, "loss_a": 3, "loss_b": 3}, 6),
        ({"losses": 7, "loss_a": 3, "Cable loss (dB/100m)": 5}, 7),
        ({"losses": "3+3"}, np.nan),
    ],
)
def test_no_stated_loss_is_dropped(plan, bare, fields, losses):
    radio = {**BUDGET, "losses": None, "margin": None}
    found = plan(lines(hop(10), **{name: [value] for name, value in fields.items()}), **radio)
    expected = plan(10, **radio).fade_db - losses
    assert [found.fade_db[0], bare(found).fade_db[0]] == approx([expected] * 2, nan_ok=True)


@pytest.mark.parametrize(
    ("km", "more"), [(45, {"k": [None]}), (45, {"clutter": [None]}), (101, {})]
)
def test_fading_over_a_dem_does_not_pass_with_unknown_diffraction(flat, log, km, more):
    settings = {**RADIO, **WEATHER, "margin": 80, **more}
    row = refract.link_fading(lines(hop(km)), flat, monitor=log.monitor, **settings).iloc[0]
    assert row.verdict is None and "diffraction is unknown" in row.note


def test_a_sensitivity_is_no_tolerable_interference(flat, log):
    fields = {"freq_ghz": [7], "height": [30], "tx_dbm": [0], "gain": [0], "rx_sensitivity": [-70]}
    found = refract.link_interference(lines(hop(10), **fields), flat, monitor=log.monitor)
    assert found.interf_dbm[0] < -100 and found.verdict[0] is None


def test_the_shortfall_is_that_with_the_masts_that_are_asked_for(plan):
    row = plan(height_a=60, height_b=10, margin=25)
    masts = math.ceil(row.h_equal)
    assert (
        row.reason
        == f"needs {masts} m masts; " + plan(height_a=masts, height_b=masts, margin=25).reason
    )


def test_the_reason_names_the_cause_that_sets_the_margin(plan):
    row = plan(frequency=18, margin=3)
    assert row.mp_pct > 0.01 and row.reason.startswith("rain: ")
