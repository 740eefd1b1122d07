import made
import numpy as np
import pandas as pd
import pytest
from itu_made import install
from made import DEGREE, lines
from planning import WEATHER, hop
from pytest import approx
from scipy.optimize import brentq

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.core.rows import Rows
from refract_plugin.physics.diffraction import Diffraction
from refract_plugin.physics.gases import specific_attenuation
from refract_plugin.physics.terrain_profiles import TerrainProfiles
from refract_plugin.toolbox.algorithms import JOBS

YEAR = 525_960  # minutes


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    """Too narrow to give a roughness."""
    path = tmp_path_factory.mktemp("dem") / "flat.tif"
    return made.raster(path, 0, (-0.1, -0.05, 0.9, 0.05), 0.002)


def test_the_radio_and_the_budget_are_outside_advanced_and_the_climate_is_not():
    shown = {each.key for each in JOBS["plan_links"].parameters if not each.advanced}
    assert shown >= {"FREQUENCY", "RADIO", "DISH_A", "POWER", "THRESHOLD", "GAIN_B", "LOSSES"}
    assert not shown & {"DN1", "RAIN", "K", "ROUGHNESS", "RULE", "PATTERNS"}


def test_a_clear_hop_passes_with_the_availability_worked_by_hand(plan):
    row = plan(frequency=4, rain=None, roughness=20)
    p0 = 10 ** (-4.4 + 0.81) * 30**-0.46 * 30**3.4 * 4**0.8 * 10 ** (-0.00076 * 80)
    to_year = 10.5 - 5.6 * np.log10(2.1) - 2.7 * np.log10(30)
    outage = p0 * 10 ** (-(35 + to_year) / 10)
    assert [row.mp_wm_pct, row.mp_pct, row.outage_pct] == approx([p0 / 10**3.5, outage, outage])
    assert [row.mp_min, row.outage_min, row.out_bound] == approx([outage * YEAR / 100] * 3)
    assert [row.avail_pct, row.length_km, row.fade_db, row.sa_m] == approx(
        [100 - outage, 30, 35, 20]
    )
    assert [row.f_used, row.h_a_used, row.h_b_used, row.hop] == [4, 80, 80, 1]
    assert row.verdict == "pass"
    assert row.reason == f"clear path; {int(35 - row.margin_db)} dB to spare"


def test_without_a_map_k_is_the_climatologys(plan):
    row = plan()
    g = climatology.ground_values(15 / DEGREE, 0, 0)["g"].value
    assert [row.k_mean, row.k_e] == approx([157 / (157 + g), 157 / (144 + 89)], abs=1e-4)
    assert "climatology" in row.k_src and "not measurement" in row.note


def test_the_users_map_goes_before_sites_and_those_before_the_fallbacks(
    plan, monkeypatch, tmp_path
):
    install(monkeypatch, tmp_path, dn1=-222, r001=33, roughness=44)
    row = plan(dn1=None, rain=None)
    assert [row.dn1, row.r001, row.sa_m] == approx([-222, 33, 44])
    assert "P.453" in row.dn1_src and "P.837" in row.rain_src and row.verdict == "pass"
    sites = pd.DataFrame(
        {"lon": 0.2, "lat": [0, 0.1], "name": ["Sonde", "Gauge"], "g": [-57, None],
         "g65_p01": [-333, None], "r001_1m": [None, 55], "g80_p9999": [None, 400]}
    )  # fmt: skip
    row = plan(50, dn1=None, rain=None, sites=sites)
    assert [row.k_mean, row.k_e, row.dn1, row.r001] == approx([1.57, 157 / 408.9, -333, 55], 1e-3)
    assert "Sonde" in row.k_src and "Sonde" in row.dn1_src and "Gauge" in row.rain_src
    g = made.raster(tmp_path / "g.tif", -7, (-1, -1, 1, 1), 1, caveats="from one day")
    row = plan(g=g, sites=sites)
    assert (row.k_mean, row.k_src) == (approx(157 / 150), "map g.tif") and "one day" in row.note


def test_the_masts_that_the_reason_asks_for_do_pass(plan):
    row = plan(38.1, height_a=30, height_b=30)
    height = int(np.ceil(row.h_equal))
    assert row.verdict == "fail" and row.reason == f"needs {height} m masts"
    verdicts = [plan(38.1, height_a=h, height_b=h).verdict for h in (height, height - 1)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(
    ("cause", "more"), [("rain", {"frequency": 23}), ("multipath", {"dn1": -700, "margin": 25})]
)
def test_the_decibels_that_the_reason_asks_for_do_pass(plan, cause, more):
    row = plan(**more)
    short = int(np.ceil(row.margin_db - row.fade_db))
    assert (row.verdict, row.reason) == ("fail", f"{cause}: {short} dB short")
    margins = row.fade_db + short, row.fade_db + short - 1
    assert [plan(**{**more, "margin": each}).verdict for each in margins] == ["pass", "fail"]


def test_what_is_unknown_is_named_and_the_rest_is_given(plan, log):
    row = plan(dn1=None, rain=None)
    assert pd.isna(row.verdict) and np.isnan(row.avail_pct) and row.h_equal > 0
    assert "dN1 and the rain rate unknown" in row.reason and "Install ITU maps" in row.reason
    row = plan(dem=None)
    assert pd.isna(row.verdict) and "clearance is unchecked" in row.reason and row.avail_pct > 99.99
    assert np.isnan([row.h_equal, row.diff_db, row.subr_pct]).all() and "unchecked" in log.text
    row = plan(dem=None, dn1=None, frequency=23)
    assert row.verdict == "fail" and row.reason.startswith("rain: at least")


def test_the_budget_adds_up(plan):
    radio = {"power": 20, "gain_a": 38, "gain_b": 41, "losses": 3, "threshold": -75, "margin": None}
    row = plan(20, frequency=23, **radio)
    air = climatology.air(10 / DEGREE, 0, 80)
    kelvin = air.temperature + 273.15
    gas = 20 * specific_attenuation(
        23, air.pressure - air.vapour, kelvin, 216.7 * air.vapour / kelvin
    )
    free_space = 20 * np.log10(4 * np.pi * 20e3 * 23e9 / 299_792_458)
    assert 7 < gas < 12 and [row.gas_db, row.fsl_db] == approx([gas, free_space], abs=1e-3)
    assert [row.rx_dbm, row.fade_db] == approx(
        [96 - gas - free_space + n for n in (0, 75)], abs=1e-3
    )
    low = plan(20, frequency=23, height_a=5, height_b=5, **radio)
    assert low.diff_db > 5 and low.rx_dbm == approx(
        96 - low.gas_db - free_space - low.diff_db, abs=1e-3
    )


def test_half_a_budget_gives_the_level_and_no_made_up_margin(plan):
    row = plan(power=20, gain_a=38, gain_b=38, margin=None)
    assert row.rx_dbm < 0 and np.isnan(row.fade_db) and pd.isna(row.verdict)
    assert "THRESHOLD" in row.reason


def test_a_signal_under_the_threshold_is_down(plan):
    row = plan(power=0, gain_a=0, gain_b=0, threshold=-70, margin=None)
    assert (row.verdict, row.avail_pct) == ("fail", 0) and row.reason.startswith("signal: ")


def _gradient_that_takes(margin, km, height):
    x = np.linspace(0, km, 2001)
    path = Diffraction(TerrainProfiles(Rows([len(x)]), x, np.zeros(len(x))), 7, height, height)
    return brentq(lambda g: path.loss(157 / (157 + g))[0] - margin, -39, 2000)


@pytest.mark.parametrize("margin", [5, 15, 30])
def test_subrefraction_is_the_time_in_which_diffraction_takes_the_margin(plan, margin):
    row = plan(50, height_a=62, height_b=62, k=4 / 3, k_e=0.6, margin=margin)
    reached = (_gradient_that_takes(margin, 50, 62) + 39.25) / (157 / 0.6 - 157 + 39.25)
    expected = 50 * (0.01 / 50) ** reached
    assert row.diff_db == 0 and [row.subr_pct, row.subr_min] == approx(
        [expected, expected * YEAR / 100], rel=0.05
    )
    assert row.outage_pct == approx(row.mp_pct + row.rain_pct + row.subr_pct)
    assert "unconfirmed" in row.note


def test_a_sites_percentiles_shape_the_subrefraction(plan):
    g = _gradient_that_takes(40, 50, 62)
    point = 94.2 / (np.sqrt(39 / 50) / (1 + g / 157) - 0.17) - 157  # Harvey's formula, inverted
    site = pd.DataFrame({"lon": [0.2], "lat": 0, "g": -39.25, "g80_p90": 0, "g80_p99": point})
    row = plan(50, height_a=62, height_b=62, margin=40, sites=site)
    assert point > g and row.subr_pct == approx(1, rel=0.05)


def test_diversity_divides_the_multipath_only(plan):
    alone, both = plan(50), {"spacing": 10, "gain_difference": 2, "separation": 0.2}
    p0 = alone.mp_wm_pct * 10**3.5
    space = (1 - np.exp(-0.04 * 10**0.87 * 7**-0.12 * 50**0.48 * p0**-1.04)) * 10**3.3
    for name, factor in (("spacing", space), ("separation", 80 * 0.2 / 49 / 50 * 10**3.5)):
        row = plan(50, gain_difference=2, **{name: both[name]})
        assert [row.div_factor, row.mp_pct * factor, row.rain_pct] == approx(
            [factor, alone.mp_pct, alone.rain_pct]
        )
        assert "second-hand" in row.note and row.margin_db < alone.margin_db
    assert np.isnan(alone.div_factor) and plan(50, margin=3, **both).div_factor == 1


def test_unknown_heights_in_mountains_give_no_confident_fail(plan):
    alps = lines([(7.8, 46.0), (8.6, 45.5)])
    row = plan(alps, dem=None, frequency=4).iloc[0]
    assert row.outage_pct > 0.01 and pd.isna(row.verdict) and "real heights" in row.reason
    assert plan(80, dem=None, frequency=4).verdict == "fail"


def test_bad_links_keep_their_rows_and_change_no_other(plan):
    good = hop(30)
    odd = [
        None,
        [(0, 0), (0, 0)],
        [(0, 0), (180, 0)],
        [(0, 95), (1, 0)],
        hop(1e-5),
        [(0, 90), (9, 89)],
    ]
    cells = ["x", None, -1, np.inf, "9 ft", 1e9]
    links = lines(good, *odd, *[good] * 6, f=[7] * 7 + cells, h=[80] * 7 + cells[::-1])
    found = plan(links, frequency="f", height_a="h", margin="h", dn1=[-300] * 12 + [50])
    assert (found.reason != "").all() and (found.note[1:] != "").all()
    assert found.verdict[7:].isna().all() and found.verdict[1:3].isna().all()
    numbers = found.select_dtypes(float).drop(columns=["f", "h"], errors="ignore")
    assert not np.isinf(numbers.to_numpy()).any()
    alone = plan(margin=80)[numbers.columns].to_numpy(float)
    assert numbers.iloc[0].tolist() == approx(alone.tolist(), nan_ok=True)
    assert plan(lines(None), report=True).output.reason[0].startswith("empty geometry")


def test_on_real_terrain_the_plan_agrees_with_its_steps_and_either_way_round(data):
    dem = data / "terrain" / "N44W072.hgt"
    ends = np.random.default_rng(1).uniform([-71.8, 44.4], [-71.5, 44.7], (40, 2, 2))
    radio = {"frequency": 11, "height_a": 150, "height_b": 150}
    found, back = (
        refract.plan_links(lines(*each.tolist()), dem, margin=30, **radio, **WEATHER)
        for each in (ends, ends[:, ::-1])
    )
    with_k = refract.link_gradients(lines(*ends.tolist()))
    cleared = refract.link_clearance(with_k, dem, **radio).output
    faded = refract.link_fading(with_k, dem, margin=30, **radio, **WEATHER)
    for other in (cleared, faded):
        for name in set(found.select_dtypes(float)) & set(other):
            assert found[name].tolist() == approx(other[name].tolist(), nan_ok=True), name
    passes = (cleared.verdict == "pass") & (faded.verdict == "pass")
    assert ((found.verdict == "pass") == passes).all() and 3 < passes.sum() < 37
    assert back.outage_min.tolist() == approx(found.outage_min.tolist(), 1e-4, nan_ok=True)


def test_the_report_has_a_sheet_for_each_hop(plan):
    links = lines(hop(30), [(0, 0), (0, 0.04)], None, name=["<b>One", None, "=Three"])
    html = plan(links, report=True, power=20, gain_a=38, gain_b=38, threshold=-75).report.html
    assert html.count('<section class="new-page">') == 3 and "<b>One" not in html
    first, second = html.split("<section")[1:3]
    assert first.index("Pass:") < first.index("Latitude") < first.index("<svg")
    for text in (
        "0.26949°\u00a0E",
        "90.00°",
        "270.00°",
        "Received level",
        "Sub-refraction",
        "GPT2w",
    ):
        assert text in first, text
    assert "Link 2" in second and "180.00°" in second and "http" not in html.split("<svg")[0]
