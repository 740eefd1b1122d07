import re

import numpy as np
import pandas as pd
import pytest
from equipment import MODES, dish_pattern, radio_table
from made import DEGREE, lines
from planning import WEATHER, hop
from pytest import approx

from refract_plugin.errors import RefractError

MASTS = {"frequency": 11, "height_a": 80, "height_b": 80, "losses": 2, **WEATHER}
DISHES = {"dish_a": 0.6, "dish_b": 0.6}


def gain(metres, ghz=11):
    return 10 * np.log10(0.55 * (np.pi * metres * ghz / 0.299792458) ** 2)


@pytest.fixture
def plan(bare, tmp_path):
    given = {**MASTS, **DISHES, "radios": radio_table(tmp_path)}
    return lambda links=14, **more: bare(links, **{**given, **more})


def test_each_mode_is_the_plain_plan_of_its_power_and_threshold(plan, bare):
    row, modes = plan(lines(hop(14)), modes=True)
    gains = {"gain_a": gain(0.6), "gain_b": gain(0.6)}
    plain = pd.DataFrame([bare(14, **MASTS, **gains, power=p, threshold=t) for *_, t, p in MODES])
    assert modes["mode"].tolist() == ["4QAM", "64QAM", "1024QAM"]
    assert modes.fade_db.tolist() == approx(plain.fade_db.tolist(), abs=1e-3)
    assert modes.avail_pct.tolist() == approx(plain.avail_pct.tolist(), abs=2e-3)
    assert modes.verdict.tolist() == plain.verdict.tolist() == ["pass", "pass", "fail"]
    assert row.mbps[0] == 200
    assert row.mbps_mean[0] == approx(np.dot([50, 150, 200], plain.avail_pct) / 100, abs=1e-3)
    assert all("selective fading is left out" in note for note in (*row.note, *modes.note))


def test_with_a_capacity_the_verdict_is_on_the_easiest_mode_that_carries_it(plan):
    rows = [plan(capacity=each) for each in (None, 51, 200, 201, 401)]
    assert [row.mode_used for row in rows] == ["4QAM", "64QAM", "64QAM", "1024QAM", ""]
    assert [row.verdict for row in rows] == ["pass", "pass", "pass", "fail", "fail"]
    assert re.match(r"201 Mbit/s for 99\.\d+ %; .*; \d\.\d m dishes would do", rows[3].reason)
    assert "400 Mbit/s at most" in rows[4].reason and np.isnan(rows[4].avail_pct)
    assert plan(lines(hop(14), capacity=["0.3 Gbit/s"])).mode_used[0] == "1024QAM"


@pytest.mark.parametrize("back", [None, 11.5])
def test_the_dishes_named_are_the_least_that_pass(plan, back):
    sizes, kms = (
        [0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 3.0, 3.7],
        np.random.default_rng(0).uniform(8, 35, 24),
    )
    drawn, more = lines(*map(hop, kms)), {"capacity": 400, "frequency_b": back}
    passes = np.array([plan(drawn, dish_a=d, dish_b=d, **more).verdict == "pass" for d in sizes])
    remedies = plan(drawn, dish_a=0.3, dish_b=0.3, **more).remedy
    assert len(set(remedies)) > 3
    for remedy, by_size in zip(remedies, passes.T, strict=True):
        if by_size.any():
            assert remedy == f"{sizes[by_size.argmax()]} m dishes would do"
        else:
            assert "dishes" not in remedy


def test_other_remedies_are_one_dish_the_polarisation_and_less_capacity(plan, bare):
    single = plan(capacity=400, dish_a=3, dish_b=0.3).remedy
    metres = float(re.fullmatch(r"a (.*) m dish at B would do", single)[1])
    assert plan(capacity=400, dish_a=3, dish_b=metres).verdict == "pass"
    wet = {**MASTS, "frequency": 23}
    margin = bare(6, **wet).margin_db - 1
    assert bare(6, **wet, margin=margin).remedy == "vertical polarisation would do"
    assert bare(6, **wet, margin=margin, polarisation="V").verdict == "pass"
    long = {"dish_a": 3.7, "dish_b": 3.7, "rain": 90}
    assert plan(35, capacity=400, **long).remedy == "50 Mbit/s would hold"
    assert [plan(35, capacity=mbps, **long).verdict for mbps in (50, 51)] == ["pass", "fail"]


def test_a_radio_outside_its_band_or_the_table_gives_no_verdict(plan, tmp_path):
    row = plan(lines(hop(14), tx_dbm=[30], threshold=[-90]), frequency=18).iloc[0]
    assert pd.isna([row.verdict, row.mbps, row.fade_db]).all()
    assert "R is for 10 to 12 GHz, and not for 18 GHz" in row.reason
    table = radio_table(tmp_path, "R", "S")
    rows = plan(lines(hop(14), hop(14), radio=["s", "T"]), radios=table)
    assert rows.verdict.isna().tolist() == [False, True] and "T, which is not in" in rows.reason[1]
    for radio, words in ((None, "Set RADIO to one of R, S"), ("T", "RADIO is T, but")):
        with pytest.raises(RefractError, match=words):
            plan(radios=table, radio=radio)


def test_without_radios_a_makers_name_is_a_remark_and_a_capacity_needs_one(bare):
    drawn = lines(hop(14), radio=["Acme 9"], capacity=[1000])
    assert bare(drawn, **MASTS, margin=40).verdict[0] == "pass"
    row = bare(14, **MASTS, margin=40, capacity=100)
    assert pd.isna(row.verdict) and "CAPACITY needs a radio" in row.reason
    assert "generic example" in bare(14, **MASTS, **DISHES, radio="generic-11ghz-28mhz").note


def test_a_parameter_goes_before_a_field_and_power_caps_the_modes(plan):
    drawn = lines(hop(14), gain_a=[50], gain_b=[50], tx_dbm=[10])
    row, capped = plan(drawn).iloc[0], plan(drawn, power="field:tx_dbm").iloc[0]
    assert [row.g_a_used, row.beam_a] == approx([gain(0.6), 70 * 0.02725 / 0.6], abs=0.01)
    assert row.eirp_a == approx(26 - 1 + gain(0.6), abs=0.01) and np.isnan(row.eirp_b)
    assert row.fade_db - capped.fade_db == approx(16) and "not the 50 dBi" in row.note


def test_a_plan_keeps_its_equipment_and_what_overruled_it(plan, bare, tmp_path):
    first = plan(lines(hop(14)), dish_a=None, gain_a=30, capacity=200, frequency_b=11.5)
    radios = {"radios": radio_table(tmp_path, "R", "S")}
    second = bare(first, dish_a=1.2, **radios)
    third = bare(second, **radios)
    assert second.g_a_used[0] == approx(gain(1.2), abs=0.01) and list(third) == list(first)
    assert (third.fade_db[0], third.reason[0]) == (approx(second.fade_db[0]), second.reason[0])
    assert third.verdict[0] == "pass" and bare(third).verdict.isna().all()


def test_a_duplex_hop_is_judged_in_its_worse_direction(plan):
    low, high = (plan(frequency=ghz, capacity=200) for ghz in (10, 12))
    for both in (plan(frequency=a, frequency_b=b, capacity=200) for a, b in ((10, 12), (12, 10))):
        assert both.avail_pct == approx(min(low.avail_pct, high.avail_pct), abs=1e-9)
        assert both.clear_f1 == approx(low.clear_f1)
    assert (both.f_used, both.f_b_used) == (12, 10)


def test_a_pattern_gives_the_gain_only_in_its_band(plan, tmp_path):
    given = {"dish_a": None, "dish_b": None, "patterns": dish_pattern(tmp_path)}
    row = plan(**given)
    assert [row.g_a_used, row.g_b_used, row.beam_a] == approx([40, 40, 2], abs=0.03)
    far = plan(**given, frequency=18, radios=None, power=20, threshold=-70)
    assert pd.isna(far.verdict) and "pattern at A is for 11.2 GHz" in far.note


def test_a_degradation_comes_off_every_mode(plan):
    free, degraded = (plan(lines(hop(14)), modes=True, degradation=db).modes for db in (0, 3))
    assert (free.fade_db - degraded.fade_db).tolist() == approx([3] * 3)


def test_the_antennas_are_aimed_along_the_bent_ray(plan):
    row = plan(20, height_a=30, height_b=230, k=4 / 3)
    dip = np.degrees(20 / (2 * 6371 * 4 / 3))
    assert [row.az_a, row.az_b] == approx([90, 270])
    assert [row.el_a, row.el_b] == approx([0.5729 - dip, -0.5729 - dip], abs=1e-3)


def test_the_verdict_and_its_reason_follow_the_name(plan):
    assert list(plan(lines(hop(14), owner=["x"], Name=["y"])))[:4] == [
        "Name",
        "verdict",
        "reason",
        "owner",
    ]


CORNER = [(0, 0), (12 / DEGREE, 0), (12 / DEGREE, 5 / 110.574)]


def repeater(**size):
    return pd.DataFrame({"lon": [CORNER[1][0]], "lat": [0.0], **size})


@pytest.mark.parametrize(
    ("size", "both_ways"),
    [
        ({"dish": 3}, 2 * gain(3)),
        ({"area": 20}, 20 * np.log10(4 * np.pi * 20 * np.cos(np.pi / 4) / 0.027254**2)),
    ],
)
def test_a_passive_repeater_joins_two_legs_into_one_budget(plan, size, both_ways):
    active, passive = (plan(lines(CORNER), repeaters=each) for each in (None, repeater(**size)))
    level = 26 + 2 * gain(0.6) - 2 - (active.fsl_db + active.gas_db).sum() + both_ways
    assert passive.rx_dbm.tolist() == approx([level] * 2, abs=0.02)
    alone = plan(lines(CORNER), radios=None, margin=passive.fade_db[0])
    assert passive.mp_pct.tolist() == approx([alone.mp_pct.sum()] * 2)
    assert (passive.rain_pct > alone.rain_pct.sum()).all()


def test_a_passive_section_passes_only_as_a_whole(plan, bare, tmp_path):
    large = {"repeaters": repeater(area=40), "dish_a": 3, "dish_b": 3}
    whole = plan(lines(CORNER), **large)
    assert whole.verdict.tolist() == ["pass", "pass"]
    assert "give REPEATERS again" in bare(whole, radios=radio_table(tmp_path)).reason[0]
    low = plan(lines(CORNER[:2], CORNER[1:]), **large, height_a=[80, 2], height_b=[80, 2])
    assert low.verdict.tolist() == ["fail", "fail"] and "another leg" in low.reason[0]
    near = plan(lines(CORNER), **large | {"repeaters": repeater(area=100)})
    assert near.verdict.isna().all() and "near field" in near.reason[0]
    for legs, more in (
        ([CORNER[:2], CORNER[:0:-1]], {}),
        ([CORNER[:2], CORNER[1:]], {"frequency": [11, 12]}),
    ):
        assert plan(lines(*legs), **large, **more).verdict.isna().all()


SITES = {"W": (0, 0), "X": (0.15, 0.02), "Y": (0.17, 0.2), "Z": (0.01, 0.17), "S": (0.35, 0.2)}


def network(*names):
    return lines(*([SITES[a], SITES[b]] for a, b in names), name=[f"{a}-{b}" for a, b in names])


def test_outages_add_along_a_route_and_a_ring_has_two_bounds(plan):
    hops, routes = plan(network("WX", "XY", "ZY", "ZW", "YS"), routes=True, dish_a=1.2)
    wx, xy, zy, zw, ys = hops.outage_pct
    routes = routes.set_index(routes.site_a + routes.site_b)
    assert (
        len(routes) == 10
        and routes.route["WX"] == "W > X"
        and routes.spare["WX"] == "W > Z > Y > X"
    )
    one, other = wx + xy, zw + zy
    assert 100 - routes.avail_low["WS"] == approx(min(one, other) + ys)
    assert 100 - routes.avail_high["WS"] == approx(one * other / 100 + ys)
    assert routes.avail_low["YS"] == approx(routes.avail_high["YS"]) and routes.spare["YS"] == ""
    assert routes.mbps["YS"] == hops.mbps[4] and routes.mbps_max["WS"] == 400


def test_a_chain_holds_less_than_its_weakest_hop_if_their_outages_add_past_the_target(plan):
    modes = plan(network("WX", "XY"), modes=True).modes
    outages = modes.outage_pct[modes.mbps == 200]
    target = 100 - (outages.max() + outages.sum()) / 2
    hops, routes = plan(network("WX", "XY"), routes=True, routes_from="w", availability=target)
    assert hops.mbps.tolist() == [200, 200] and routes.mbps.tolist() == [200, 50]


def test_a_hop_without_a_verdict_is_no_route(plan):
    routes = plan(network("WX", "XY"), routes=True, dish_b=[0.6, None]).routes
    assert routes.avail_low.isna().tolist() == [False, True, True] and "X-Y" in routes.note[1]


def test_sites_are_named_by_points_fields_or_links_whichever_way_those_run(plan, log):
    drawn = network("WX", "YX").assign(name=["Hill-Town", "Town-Lake"])
    assert plan(drawn, routes=True).routes.route[1] == "Hill > Town > Lake"
    assert "read from the links' names" in log.text
    points = pd.DataFrame({"name": ["Top"], "lon": [0.001], "lat": [0.0]})
    named = plan(drawn.assign(name="", site_b="Mid"), routes=True, site_names=points).routes
    assert named.route[1] == "Top > Mid > Site 3"
