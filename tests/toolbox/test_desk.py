"""The desk's logic, without a window."""

import random
from itertools import pairwise

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.declarations import Host
from refract_plugin.core.network.layout import HOP_COLUMNS, HOPS, SITES, Network
from refract_plugin.core.network.storage import change_settings, read_settings, write_network
from refract_plugin.errors import RefractError
from refract_plugin.monitor import SILENT
from refract_plugin.toolbox.desk import edits, ties, typed, whole_network
from refract_plugin.toolbox.desk.findings import design_of
from refract_plugin.toolbox.desk.needs import NEEDS, Situation, needs_of
from refract_plugin.toolbox.desk.planner import Planner
from refract_plugin.toolbox.desk.session import Answer, Session, ask_about
from refract_plugin.toolbox.desk.sources import PLAN, stamp_of
from refract_plugin.toolbox.desk.state import Change, State

A, B, C, D = (6.2, 0.5), (6.4, 0.5), (6.4, 0.6), (6.45, 0.7)


def edit(state, changes):
    changed = state.after(changes)
    return changed.after(ties.follow(state, changed))


def chain(*places):
    state = State({}, {})
    for ends in pairwise(places):
        state = edit(state, edits.add_hop(state, ends))
    return state


def hills(lon, lat):
    return 100 + 60 * np.sin(40 * lon) ** 8 + 20 * np.cos(50 * lat)


@pytest.fixture
def network(tmp_path):
    dem = made.raster(tmp_path / "dem.tif", hills, (6, 0, 7, 1), 0.002)
    write_network(
        path := tmp_path / "n.gpkg", Network([], [], [], {"DEM": str(dem), "DN1": -300, "RAIN": 40})
    )
    return path


def saved(network, state):
    """A file with that state, and the network's settings."""
    sites = [(site.points[0], dict(site.values)) for site in state.sites.values()]
    hops = [(hop.points, dict(hop.values)) for hop in state.hops.values()]
    path = network.with_name("saved.gpkg")
    write_network(path, Network(sites, hops, [], read_settings(network)))
    return path


def cells(column):
    return [None if pd.isna(each) else each for each in column]


def answers(network, state):
    questions = list(ask_about(state).values())
    found = Planner(network, stamp_of(network)).answer(questions, SILENT)
    return [found[each] for each in questions]


def detail(network, state, key=-1):
    return Planner(network, stamp_of(network)).describe(ask_about(state)[key], SILENT)


def test_a_site_takes_its_hops_along_and_they_lose_its_ground():
    state = chain(A, B, C)
    state = edit(state, edits.set_values(state, -1, {"foot_a": 90.0, "foot_b": 95.0}))
    moved = edit(state, edits.move_site(state, -2, D))
    assert [hop.points for hop in moved.hops.values()] == [(A, D), (D, C)]
    assert (moved.hops[-1].get("foot_a"), moved.hops[-1].get("foot_b")) == (90, None)
    turned = edit(state, edits.reverse(state, -1)).hops[-1]
    assert (turned.points, turned.get("foot_a"), turned.get("site_a")) == ((B, A), 95, "Site 2")


def test_random_edits_leave_every_end_on_the_site_that_it_names():
    dice, state = random.Random(26), chain(A, B, C)
    for _ in range(300):
        here, there = ((6 + dice.randrange(9) / 50, dice.randrange(4) / 3e3) for _ in "ab")
        site, hop = (dice.choice(list(each) or [None]) for each in state)
        try:
            changes = dice.choice(
                [
                    lambda: edits.add_hop(state, (here, there)),  # noqa: B023
                    lambda: edits.move_site(state, site, here),  # noqa: B023
                    lambda: [Change(SITES, site, values={"name": f"S{dice.random()}"})],  # noqa: B023
                    lambda: [Change(SITES, site, deletes=True)],  # noqa: B023
                    lambda: [Change(HOPS, hop, (here, there))],  # noqa: B023
                ][: 5 if state.hops else 1]
            )()
        except RefractError:
            continue
        state = edit(state, changes)
        places = {(each.points[0], each.get("name")) for each in state.sites.values()}
        ends = {(each.end(e), each.get(f"site_{e}")) for each in state.hops.values() for e in "ab"}
        assert ends <= places


def test_a_loose_end_is_tied_to_the_site_that_it_names():
    state = chain(A, B).after([Change(SITES, -2, (C,))])
    assert edit(state, ties.tie_by_name(state, -1)).hops[-1].points == (A, C)


def test_an_edit_touches_only_its_own_hops_and_an_undo_finds_the_old_answer():
    session, state = Session(), chain(A, B, C, D)
    session.update(state, 0)
    session.store(dict.fromkeys(session.unanswered(), Answer()), age := session.age)
    assert session.update(edit(state, edits.move_site(state, -2, (6.3, 0.4))), 0) == {-1, -2}
    assert [session.answer(key) for key in (-1, -2, -3)] == [None, None, Answer()]
    session.update(state, 0)
    assert not session.unanswered()
    session.update(state, "other settings")
    session.store(dict.fromkeys(session.unanswered(), Answer()), age)  # which comes too late
    assert len(session.unanswered()) == 3


def test_legs_through_a_repeater_are_planned_together():
    session, state = Session(), chain(A, B, C, D)
    state = state.after([Change(SITES, -2, values={"passive_area": 20.0})])
    session.update(state, 0)
    assert session.update(edit(state, edits.set_values(state, -1, {"dish_a": 3.0})), 0) == {-1, -2}
    tuned = edit(state, edits.set_values(state, -2, {"freq_ghz": 7.5}))
    assert [hop.get("freq_ghz") for hop in tuned.hops.values()] == [7.5, 7.5, 18]


def test_the_stamp_changes_with_a_setting_and_with_a_source(network):
    first = stamp_of(network)
    change_settings(network, {"TITLE": "Ring"})
    assert stamp_of(network) == first
    change_settings(network, {"RAIN": 41})
    second = stamp_of(network)
    made.raster(network.with_name("dem.tif"), 5, (6, 0, 7, 1), 0.1)
    assert len({first, second, stamp_of(network)}) == 3


def test_every_algorithm_gives_the_panels_numbers(network):
    state = chain(A, B, C, D, (6.3, 0.7))
    state = state.after(
        [
            Change(SITES, -3, values={"passive_dish": 3.0, "dish": 9.0}),
            Change(SITES, -4, values={"dish": 1.2}),
            Change(HOPS, -1, values={"height_a": 90.0, "height_b": 85.0, "freq_b": 11.49}),
        ]
    )
    path, fields = saved(network, state), pd.DataFrame(a.fields for a in answers(network, state))
    alone = pd.DataFrame(detail(network, state, key).answer.fields for key in state.hops)
    plan = refract.plan_links(path, monitor=SILENT)
    assert fields.passive_db.notna().tolist() == [False, True, True, False]
    for name in fields:
        assert cells(fields[name]) == approx(cells(plan[name])), name
        assert cells(fields[name]) == approx(cells(alone[name])), name
    clearance, fading = (
        job(path, monitor=SILENT) for job in (refract.link_clearance, refract.link_fading)
    )
    assert clearance.output.h_equal.tolist() == approx(fields.h_equal.tolist())
    assert fading.avail_pct.tolist() == approx(plan.avail_pct.tolist(), nan_ok=True)


def test_the_sketch_has_the_bulge_and_the_plans_gap(network):
    found = detail(network, chain(A, B))
    sketch, fields = found.sketch, found.answer.fields
    assert sketch.least_gap(sketch.k, (30, 30)) == approx((fields["clear_m"], fields["clear_f1"]))
    bent, straight = (sketch.ray(k, (30, 30)) for k in (0.5, np.inf))
    km, length = np.array(bent.km), fields["length_km"]
    sag = 1000 * km * (length - km) / (2 * 0.5 * 6371)
    assert np.subtract(straight.height, bent.height) == approx(sag, abs=0.02)
    assert sketch.position(length / 2) == approx((6.3, 0.5), abs=1e-4)
    assert np.mean(found.gradients) == approx(157 / fields["k_mean"] - 157, abs=0.3)


@pytest.mark.parametrize("ends", ["a", "b", "ab"])
def test_the_least_masts_clear_and_lower_ones_do_not(network, ends):
    state = chain(A, B)
    least = detail(network, state).least_masts[ends]
    for less, title in ((0, "Clearance: pass"), (0.2, "Clearance: fail")):
        masts = {f"height_{end}": least - less for end in ends}
        assert title in detail(network, state.after(edits.set_values(state, -1, masts))).facts


def test_each_lack_has_its_sentence_and_spoils_no_other_hop(network):
    state = chain(A, B, C, D, (7.2, 0.7), (39.9, 0.7))
    state = state.after(
        [Change(HOPS, -2, (B, (6.5, 0.55), C)), Change(HOPS, -3, values={"freq_ghz": None})]
    )
    found = answers(network, state)
    assert [each.lacks[:1] for each in found] == [
        (),
        ("bent",),
        ("frequency",),
        ("void",),
        ("ends",),
    ]
    assert needs_of(state.hops[-2], found[1], Situation()) == [NEEDS["bent"]]
    network.with_name("dem.tif").write_text("gone")
    assert all("dem.tif" in each.reason for each in answers(network, chain(A, B, C, D)))


def test_only_hops_whose_ground_is_lacking_say_so_and_nothing_is_fetched(network, mirror):
    mirror.dem([(6, 0), (8, 0)], hills)
    change_settings(network, {"DEM": None})
    near = chain(A, B)
    state = edit(near, edits.add_hop(near, ((8.5, 0.5), (8.6, 0.5))))
    assert [each.lacks for each in answers(network, state)] == [("ground",)] * 2
    assert not mirror.server.sent
    Planner(network, stamp_of(network)).download([ask_about(state)[-1]], Host(), SILENT)
    assert ["ground" in each.lacks for each in answers(network, state)] == [False, True]


def test_counted_interference_is_the_worse_receivers(network, tmp_path):
    state = chain((6.21, 0.5), (6.22, 0.5))
    state = edit(state, edits.add_hop(state, ((6.215, 0.501), (6.225, 0.501))))
    (folder := tmp_path / "run").mkdir()
    design = design_of(state, 0)
    found = whole_network.find_interference(network, state, folder, design, None, SILENT)
    counted = state.after(found.count_in(state, "its digest"))
    receivers = gpd.read_file(folder / whole_network.RECEIVERS)
    assert receivers.degrad_db.max() > 3 and design_of(counted, 0) == design
    degradations = [hop.get("deg_count") or 0 for hop in counted.hops.values()]
    assert degradations == approx(receivers.degrad_db.tolist(), abs=0.01)
    worst = int(np.argmax(degradations))
    before, after = (answers(network, each)[worst].fields["fade_db"] for each in (state, counted))
    assert before - after == approx(max(degradations))


@pytest.mark.parametrize(
    "text",
    [
        "44.5, -71.25",
        "44.5 -71.25",
        "44,5; -71,25",
        "44°30'N 71°15'W",
        "N 44 30 W 71 15",
        "44.5N,71.25W",
    ],
)
def test_a_position_is_read_as_people_type_it(text):
    assert typed.read_position(text) == approx((-71.25, 44.5))


@pytest.mark.parametrize("text", ["44,5", "71.25W 44.5N", "-118, 34", "44 30 71 15", "Burke", ""])
def test_a_doubtful_position_is_refused(text):
    with pytest.raises(RefractError):
        typed.read_position(text)


def test_a_number_that_could_group_thousands_is_refused():
    capacity = PLAN[HOP_COLUMNS["capacity"].key]
    assert typed.read_number("1,4 Mbit/s", capacity) == typed.read_number("1,400", capacity, ",")
    for text, decimal in (
        ("1,400", "."),
        ("1.400", ","),
        ("nan", "."),
        ("-1", "."),
        ("1 Gbit/s", "."),
    ):
        with pytest.raises(RefractError):
            typed.read_number(text, capacity, decimal)


def test_a_stated_margin_or_gain_does_not_outlast_what_it_was_for():
    state = chain(A, B)
    stated = {"margin": 35.0, "gain_a": 40.0, "gain_b": 41.0, "freq_ghz": 18.0}
    state = state.after([Change(HOPS, -1, values=stated)])

    def left(changes, key=-1):
        hop = edit(state, changes).hops[key]
        return [hop.get(name) for name in ("margin", "gain_a", "gain_b")]

    assert left(edits.set_values(state, -1, {"freq_ghz": 18.1, "height_a": 9.0})) == [35, 40, 41]
    assert left(edits.set_values(state, -1, {"freq_ghz": 6.0})) == [None] * 3
    assert left(edits.set_values(state, -1, {"dish_a": 1.8})) == [None, None, 41]
    assert left(edits.move_site(state, -2, (6.5, 0.5))) == [None, 40, 41]
    assert left([Change(HOPS, -1, (A, (6.5, 0.5)))]) == [None, 40, 41]
    assert left(edits.add_hop(state, (B, D), state.hops[-1]), -2) == [None, 40, 41]


def test_the_stamp_follows_the_tiles_of_a_mosaic(network):
    mosaic = network.with_name("m.vrt")
    mosaic.write_text('<VRTDataset><SourceFilename relativeToVRT="1">dem.tif</SourceFilename>')
    change_settings(network, {"DEM": str(mosaic)})
    first = stamp_of(network)
    made.raster(network.with_name("dem.tif"), 5, (6, 0, 7, 1), 0.1)
    assert stamp_of(network) != first


def test_the_buttons_of_a_passive_site_lead_to_a_budget(network):
    state = chain(A, B)
    state = edit(state, edits.add_hop(state, (C, B)))
    state = state.after([Change(SITES, -2, values={"passive_area": 30.0})])
    for lack, mend in (("legs", edits.reverse), ("section", edits.share_radio)):
        assert answers(network, state)[1].lacks == (lack,)
        state = edit(state, mend(state, -2))
    assert all(each.fields["passive_db"] and not each.lacks for each in answers(network, state))
