import re
from collections import defaultdict
from itertools import product

import made
import numpy as np
import pandas as pd
import pytest
from equipment import dish_pattern, radio_table
from made import lines
from planning import WEATHER
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.caveat_codes import Code
from refract_plugin.radio.links.end_names import name_ends
from refract_plugin.radio.network import couplings, sums
from refract_plugin.radio.network.route_search import Graph

RADIO = {
    "frequency": 11,
    "height_a": 60,
    "height_b": 60,
    "power": 20,
    "threshold": -70,
    "losses": 2,
}
RADIO |= {"gain_a": 40, "gain_b": 40, "polarisation": "V"}
RECEIVER = {"bandwidth": 28, "noise_figure": 5}
NOISE = -174 + 10 * np.log10(28e6) + 5
IN_LINE = lines([(0, 0), (0.05, 0)], [(0.1, 0), (0.15, 0)], name=["near", "far"])
SITES = "Ash", "Birch"
BACK = 10 - (40 - 7.7) / 2  # F.699's, at 40 dBi


@pytest.fixture
def network(flat, log):
    def run(links=IN_LINE, dem=flat, **more):
        given = {**RADIO, **RECEIVER, **WEATHER, **more}
        return refract.network_interference(links, dem, monitor=log.monitor, **given)

    return run


def path_loss(dem, start, end, **more):
    given = {"frequency": 11, "height_a": 60, "height_b": 60, "polarisation": "V", **more}
    return refract.link_interference([start, end], dem, monitor=refract.Monitor(), **given).iloc[0]


def test_an_overshoot_is_the_power_and_both_gains_less_the_loss(network, flat):
    receivers, pairs = network()
    behind = 20 - 2 + 2 * BACK - path_loss(flat, (0.1, 0), (0.05, 0)).loss_db
    ahead = 20 - 2 + 80 - path_loss(flat, (0, 0), (0.15, 0)).loss_db
    assert receivers.i_dbm.tolist() == approx([behind, ahead], abs=0.03)
    assert receivers.degrad_db[1] == approx(
        10 * np.log10(1 + 10 ** ((ahead - NOISE) / 10)), abs=0.03
    )
    assert receivers.verdict.tolist() == ["pass", "fail"]
    assert receivers.worst[1].startswith("near from") and pairs.sender.tolist() == ["far", "near"]
    assert receivers.avail_pct[1] == 0 < receivers.avail_free[1]


def test_the_angles_count_in_three_dimensions(network):
    level, steep = (network(height_b=[60, metres]).pairs.iloc[1] for metres in (60, 560))
    rise = np.degrees(np.arctan([0.5 / 16.698, 0.5 / 5.566]))
    assert level.off_a < 0.05 and [steep.off_a, steep.off_b] == approx(
        [rise[0], rise[1] - rise[0]], abs=0.05
    )


def test_channels_and_crossed_beams_take_their_share_off(network):
    same = network().output.i_dbm
    for settings, less in (
        ({"frequency": [11, 11.014]}, [3.01, 3.01]),
        ({"frequency": [11, 11.028], "adjacent": 30}, [30, 30]),
        ({"polarisation": ["V", "H"]}, [0, 20]),
        ({"polarisation": None}, [0, 0]),
    ):
        assert (same - network(**settings).output.i_dbm).tolist() == approx(less, abs=0.05)
    apart = network(frequency=[11, 11.2])
    assert apart.output.i_dbm.isna().all() and apart.pairs.empty
    assert apart.output.degrad_db.tolist() == [0, 0] and set(apart.output.verdict) == {"pass"}


def test_pattern_files_give_the_back_and_the_crossed_polarisation(network, tmp_path):
    pairs = network(patterns=dish_pattern(tmp_path), polarisation=["V", "H"]).pairs
    assert pairs.g_a_used.tolist() == approx([-20, 40], abs=0.2)
    assert pairs.xpd_db.tolist() == approx([10, 33], abs=0.2)


def test_the_sum_is_of_all_pairs_in_both_directions_at_the_strongest_mode(network, tmp_path):
    ends = np.random.default_rng(1).uniform([0, -0.2], [0.3, 0.2], (5, 2, 2))
    receivers, pairs = network(lines(*ends.tolist()), frequency_b=11.5)
    assert len(receivers) == 10 and len(pairs) == 40 and receivers.f_used[:2].tolist() == [11, 11.5]
    total = (10 ** (pairs.i_dbm / 10)).to_numpy().reshape(10, 4).sum(axis=1)
    assert receivers.i_dbm.tolist() == approx(10 * np.log10(total))
    radio = {
        "radios": radio_table(tmp_path),
        "power": None,
        "bandwidth": None,
        "noise_figure": None,
    }
    by_radio = network(lines(*ends.tolist()), frequency_b=11.5, capacity=400, **radio).output
    assert (by_radio.i_dbm - receivers.i_dbm).tolist() == approx([6] * 10)
    assert by_radio.noise_dbm.tolist() == approx([NOISE] * 10)


@pytest.mark.parametrize(
    ("first", "second", "conflicts"),
    [
        ((10.735, 11.225), (10.735, 11.225), True),
        ((10.735, 11.225), (11.135, 11.625), True),  # far apart, but in one half
        ((10.735, 11.225), (11.225, 10.735), False),
        ((10.735, 11.225), (18.0, 19.01), False),
        ((11, None), (11, None), True),
        ((11, None), (11.5, None), False),
    ],
)
def test_a_site_that_sends_and_receives_in_one_half_is_named(
    network, log, first, second, conflicts
):
    chain = lines([(0, 0), (0.1, 0)], [(0.1, 0.0002), (0.1, 0.1)], site_a=["West", "Hub"])
    forth, back = zip(first, second, strict=True)
    receivers = network(chain, frequency=list(forth), frequency_b=list(back)).output
    at_hub = receivers[receivers.site == "Hub"]
    assert set(at_hub.conflict.str.contains("high/low conflict at Hub")) == {conflicts}
    assert ("high/low conflict at Hub" in log.text) == conflicts
    assert not conflicts or (set(at_hub.verdict) == {"fail"} and at_hub.avail_pct.isna().all())


def test_nothing_assumed_or_unknown_gives_a_pass(network):
    assert network().output.verdict[0] == "pass"
    for lacking in ("bandwidth", "noise_figure", "frequency", "height_a", "gain_b", "power"):
        assert network(**{lacking: None}).output.verdict.isna().all(), lacking
    row = network(power=[20, None]).output.iloc[0]
    assert pd.isna(row.verdict) and "far may disturb it" in row.reason


@pytest.mark.parametrize(
    "fields",
    [
        {"freq_b": [None, 11200]},
        {"freq_b": [None, "tbd"]},
        {"freq_b": [None, 1.1]},
        {"freq_b": [None, 11.1], "bandwidth": [28, None]},
        {"freq_b": [None, 11], "power_a": [20, -60], "power_b": [20, 20]},
    ],
)
def test_a_way_back_that_is_not_fully_known_allows_its_victim_no_pass(network, fields):
    drawn = IN_LINE.assign(**{"freq": [11, 10.6], "power_a": 20, "bandwidth": 28, **fields})
    found = network(drawn, frequency=None, power=None, bandwidth=None).output
    assert pd.isna(found.verdict[0]) and "far may disturb it" in found.reason[0]


def test_each_end_has_its_own_losses_and_only_level_and_upright_are_crossed(network):
    plain = network().output.i_dbm
    own = network(IN_LINE.assign(loss_a=[12, 0], loss_b=[0, 0]), losses=None).output.i_dbm
    assert (own - plain).tolist() == approx([2, -10])
    for more in (
        {"polarisation": ["circular", 135]},
        {"links": IN_LINE.assign(pol=["H", "V"], pol_b="V"), "polarisation": None},
    ):
        assert network(**more).pairs.xpd_db.max() == 0


def test_a_register_with_a_row_for_each_direction_has_its_conflicts(network):
    x, y, z = (0, 0), (0.1, 0), (0.1, 0.1)
    drawn = lines([x, y], [y, x], [y, z], [z, y])
    found = network(drawn, frequency=[10.735, 11.225, 10.855, 11.345]).output
    assert found.conflict.astype(bool).tolist() == [True, False, False, True]
    assert not network(drawn, frequency=[10.735, 11.225, 11.345, 10.855]).output.conflict.any()


def test_a_passive_repeater_sends_on_and_picks_up_as_its_dishes_do(network, bare):
    corner, victim = [(0.1, -0.03), (0.1, 0), (0.3, 0)], [(0.2, 0.012), (0.28, 0)]
    dish = 10 * np.log10(0.55 * (np.pi * 3 * 11 / 0.2998) ** 2)
    repeater = pd.DataFrame({"lon": [0.1], "lat": [0.0], "dish": [3]})
    receivers, pairs = network(lines(corner, victim), repeaters=repeater)
    legs = bare(lines(corner), **RADIO)
    first, second = legs.fsl_db + legs.gas_db
    fed = {"power": [20 + 40 - first + dish, 20], "gain_a": [dish, 40]}
    active = network(lines(corner[1:], victim), **fed).output
    assert len(receivers) == 2 and receivers.verdict[1] == "fail"
    assert receivers.i_dbm[1] == approx(active.i_dbm[1], abs=0.3)
    heard = network(lines(corner[:2], victim), gain_b=[dish, 40]).output.i_dbm[0]
    assert pairs.i_dbm[0] == approx(heard + dish - second + 40, abs=0.02)


def test_a_path_with_a_void_counts_at_its_strongest_and_fails_nothing(network, tmp_path):
    area = (-0.1, -0.1, 0.3, 0.1)
    dem = made.raster(
        tmp_path / "d.tif", lambda x, y: np.where(abs(x - 0.075) < 0.01, np.nan, 5), area, 0.002
    )
    whole, holed = network().output, network(dem=dem).output
    assert (holed.i_dbm >= whole.i_dbm).all() and (holed.i_dbm < whole.i_dbm + 2).all()
    assert holed.verdict.fillna("").tolist() == ["pass", ""] and "strongest" in holed.note[1]


def test_other_operators_links_go_by_their_own_fields(network):
    fields = {"freq_ghz": 11, "mast": 60, "tx_dbm": 30, "gain": 40, "losses": 2, "pol": "V"}
    receivers = network(IN_LINE[1:], others=IN_LINE[:1].assign(**fields)).output
    assert receivers.layer.tolist() == ["own", "other"] and receivers.verdict.tolist() == [
        "fail",
        "pass",
    ]
    assert (receivers.i_dbm - network().output.i_dbm[::-1].to_numpy()).tolist() == approx([10, 0])


def test_a_plan_takes_each_directions_degradation_and_its_doubts(network, bare):
    settings = {**RADIO, **WEATHER, "frequency_b": 11.5}
    drawn = lines([(0, 0), (0.1, 0)], [(0.02, 0.01), (0.2, 0.03)])
    receivers = network(drawn, frequency_b=11.5).output
    plan = bare(drawn, **settings, interference=receivers)
    worse = receivers.loc[receivers.groupby("link_no").avail_pct.idxmin()]
    assert plan.avail_pct.tolist() == approx(worse.avail_pct.tolist(), abs=1e-9)
    assert plan.deg_used.tolist() == approx(worse.degrad_db.tolist()) and plan.deg_used.max() > 1
    assert plan.verdict[0] == "pass"
    changed = bare(drawn, **settings | {"power": [20, 30]}, interference=receivers)
    assert changed.verdict.isna().all() and "have changed since" in changed.reason[0]
    both = bare(drawn, **settings, interference=receivers, degradation=3).deg_used
    assert (10 ** (both / 10)).tolist() == approx(
        (10 ** (plan.deg_used / 10) + 10**0.3 - 1).tolist()
    )
    for stale in (receivers[1:], receivers.assign(f_used=7), receivers.assign(complete=0)):
        assert pd.isna(bare(drawn, **settings, interference=stale).verdict[0])


def test_one_path_has_the_same_gains_by_its_azimuths(network, flat):
    drawn = lines([(0, 0), (0.1, 0)], [(0.02, 0.03), (0.2, 0.01)])
    dishes = {"dish_a": 1.2, "dish_b": 0.6}
    found = network(drawn, gain_a=None, gain_b=None, **dishes)
    aimed = {"azimuth_a": 90, "azimuth_b": found.output.az_used[1], "power": 20, "losses": 2}
    alone = path_loss(flat, (0, 0), (0.2, 0.01), **dishes, **aimed)
    assert alone.interf_dbm == approx(found.output.i_dbm[1], abs=0.05) and 2 < alone.off_a < 4
    assert "taken to point along the path" in path_loss(flat, (0, 0), (0.2, 0.01), **dishes).note


def hills(x, y):
    return 150 * np.sin(40 * x) * np.cos(31 * y) + 60 * np.sin(300 * x * y) + 100


@pytest.mark.parametrize(
    ("ground", "percent", "more"),
    [
        ("real", 20, {}),
        ("real", 0.001, {"envelope": "f1245", "frequency": 2, "dish_a": 0.4}),
        ("real", 50, {"clutter": 15, "dn": 120, "frequency": 40}),
        ("coast", 1, {"frequency": 0.4, "dish_a": 3, "dish_b": 3}),
        ("coast", 20, {"beta0": 30, "n0": 500, "dem_kind": "surface", "ground_a": 20}),
        ("level", 5, {"height_a": 5, "patterns": True}),
    ],
)
def test_no_level_is_above_its_bound_and_pruning_changes_no_sum(
    network, data, flat, tmp_path, monkeypatch, log, ground, percent, more
):
    box = (-71.99, 44.01, -71.01, 44.99) if ground == "real" else (0, -0.29, 0.89, 0.29)
    dem = {"real": data / "terrain" / "N44W072.hgt", "level": flat}.get(ground)
    dem = dem or made.raster(tmp_path / "coast.tif", hills, (-0.1, -0.3, 0.9, 0.3), 0.002)
    random = np.random.default_rng(2)
    start = random.uniform(box[:2], box[2:], (50, 2))
    end = (start + random.uniform(-0.1, 0.1, (50, 2))).clip(box[:2], box[2:])
    settings = {
        "gain_a": None,
        "gain_b": None,
        "dish_a": 1.2,
        "dish_b": 0.6,
        "percent": percent,
        **more,
    }
    if "patterns" in more:
        settings |= {"patterns": dish_pattern(tmp_path), "dish_a": None}
    drawn, exact, gaps = lines(*np.stack([start, end], 1).tolist()), couplings.Couplings.levels, []

    def compared(self, pairs):
        found = exact(self, pairs)
        gaps.extend(self.most_levels(pairs) - found["i_dbm"])
        return found

    with monkeypatch.context() as patch:
        patch.setattr(couplings.Couplings, "levels", compared)
        whole = network(drawn, dem, **settings, prune=False).output
    assert len(gaps) == 2450 and min(gaps) >= 0
    monkeypatch.setattr(sums, "ALL_UP_TO", 0)
    pruned = network(drawn, dem, **settings).output
    audible = whole.i_dbm > NOISE - 30
    assert log.text.count("2450 were worked out") == 1 and audible.sum() > 3
    assert pruned.i_dbm[audible].tolist() == approx(whole.i_dbm[audible].tolist(), abs=0.01)
    assert pruned.degrad_db.tolist() == approx(whole.degrad_db.tolist(), abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_the_two_routes_share_the_fewest_hops_and_then_cost_least(seed):
    random = np.random.default_rng(seed)
    ends, cost = random.integers(0, 7, (2, 10)), random.uniform(0.1, 1, 10)

    def walks(site, goal, seen):
        if site == goal:
            yield []
        for hop, (a, b) in enumerate(ends.T):
            if site in (a, b) and site != goal and (other := a + b - site) not in seen:
                yield from ([hop, *rest] for rest in walks(other, goal, {*seen, other}))

    def merit(one, other):
        return len({*one} & {*other}), round(cost[one].sum() + cost[other].sum(), 6)

    start = int(ends[0, 0])
    found = list(Graph(ends, cost).routes_from(start, lambda site: True))
    for routes in found:
        possible = list(walks(start, routes.best[-1].end, {start}))
        best, first, second = ([step.hop for step in route] for route in routes)
        assert cost[best].sum() == approx(min(cost[each].sum() for each in possible))
        assert merit(first, second) == min(merit(*pair) for pair in product(possible, repeat=2))
        assert [hop for stretch, _ in routes.stretches() for hop in stretch] == first
    assert len(found) == sum(any(walks(start, goal, {start})) for goal in range(7))


CORNER = [(0.1, 0.03), (0.1, 0), (0.2, 0)]


def test_legs_that_miss_their_repeater_get_no_verdict(plan):
    def through(links, lon):
        repeater = pd.DataFrame({"lon": [lon], "lat": [0.0], "Area (ft²)": [100]})
        return plan(links, **RADIO, margin=None, repeaters=repeater)

    joined, missed = through(lines(CORNER), 0.1), through(lines(CORNER), 0.10072)
    assert joined.verdict.tolist() == ["fail"] * 2
    assert missed.verdict.isna().all() and "80 m from an end" in missed.note[0]
    assert through(joined, 0.15).verdict.isna().all()


@pytest.mark.parametrize(("size", "has_budget"), [("area", False), ("dish", True)])
def test_only_dishes_can_turn_the_polarisation(plan, size, has_budget):
    repeater = pd.DataFrame({"lon": [0.1], "lat": [0.0], size: [3]})
    settings = {**RADIO, "polarisation": None, "margin": None}
    legs = plan(lines(CORNER[:2], CORNER[1:], pol=["V", "H"]), **settings, repeaters=repeater)
    assert legs.fade_db.notna().tolist() == [has_budget] * 2


def test_a_plan_does_not_pass_by_forgetting_its_interference(network, bare):
    first = bare(IN_LINE, **RADIO, **WEATHER, interference=network().output)
    assert first.fade_db[1] < 0
    again = bare(bare(first))
    assert "pass" not in set(again.verdict) and "INTERFERENCE" in again.note[1]
    assert "INTERFERENCE" not in bare(first, degradation=0).note[1]


def test_a_plan_goes_through_csv_again_and_again(plan, bare, tmp_path):
    source = tmp_path / "0.csv"
    source.write_text("name,lon_a,lat_a,lon_b,lat_b\nx,0,0,0.1,0\n")
    margins = []
    for number in range(1, 5):
        target = tmp_path / f"{number}.csv"
        margins += [(plan if number == 1 else bare)(source, output=target).margin_db[0]]
        source = target
    assert margins == approx([margins[0]] * 4)


def test_the_report_names_high_low_conflicts(flat, tmp_path):
    def page(second):
        links = lines(
            [(0, 0), (0.05, 0)], [(0.05, 0), (0.1, 0.02)], name=["Ash - Birch", "Birch - Cedar"],
            freq_ghz=[11.0, second[0]], freq_b=[11.5, second[1]],
        )  # fmt: skip
        settings = {**RADIO, **WEATHER, "frequency": None}
        refract.plan_links(links, dem=flat, report=tmp_path / "r.html", **settings)
        return (tmp_path / "r.html").read_text()

    assert "High/low conflict at Birch" in page((11.04, 11.54))
    assert "High/low conflict" not in page((11.54, 11.04))


@pytest.mark.parametrize(
    "code", [each for each in Code if "{end}" in each.value] + [Code.WORSE_WAY]
)
def test_every_remark_on_an_end_can_name_its_site(code):
    text = code.value.format_map(defaultdict(lambda: 1, end="B"))
    assert "Birch" in name_ends(f"first; {text}; last", SITES, SITES)
    assert not re.search(r"\b[AB]\b", name_ends(text, SITES, SITES))


def test_a_users_words_are_not_taken_for_an_end():
    text = "the critical point is the obstacle mast at A Coruña; high/low conflict at B-2"
    assert name_ends(text, SITES, SITES) == text


def test_the_report_has_site_names_in_place_of_a_and_b(flat, tmp_path):
    links = lines([(0, 0), (0.3, 0)], site_a=["Ash"], site_b=["Birch"])
    settings = {**RADIO, **WEATHER, "gain_a": 50, "gain_b": 25, "frequency_b": 11.5}
    found = refract.plan_links(links, dem=flat, report=tmp_path / "r.html", **settings)
    words = re.sub(
        r"<(style|svg).*?</\1>|<[^>]*>", " ", (tmp_path / "r.html").read_text(), flags=re.S
    )
    assert "dish at B would" in found.reason[0] and "dish at Birch would" in words
    assert "from Birch to Ash" in words and not re.search(r"\bB\b", words)


def test_a_remedy_through_a_repeater_names_the_radios_site(flat, tmp_path):
    links = lines(
        [(0, 0), (0.1, 0)], [(0.1, 0), (0.1, 0.01)], site_a=["Ash", "Elm"], site_b=["Elm", "Oak"]
    )
    mirror = pd.DataFrame({"lon": [0.1], "lat": [0.0], "area": [4]})
    settings = {**RADIO, **WEATHER, "gain_a": 50, "gain_b": 25, "repeaters": mirror}
    found = refract.plan_links(links, dem=flat, report=tmp_path / "r.html", **settings)
    assert found.remedy.str.endswith("dish at radio B would do").all()
    assert set(re.findall(r"dish at (\w+) would", (tmp_path / "r.html").read_text())) == {"Oak"}
