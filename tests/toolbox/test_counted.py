"""Interference that the desk has counted, on the desk and wherever the hops go from there."""

import made
import numpy as np
import pytest
from equipment import dish_pattern
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.network.layout import HOPS, SITES, Network
from refract_plugin.core.network.storage import write_network
from refract_plugin.monitor import SILENT
from refract_plugin.toolbox.desk import edits, ties, whole_network
from refract_plugin.toolbox.desk.needs import Situation, needs_of
from refract_plugin.toolbox.desk.planner import Planner
from refract_plugin.toolbox.desk.session import Session
from refract_plugin.toolbox.desk.sources import stamp_of
from refract_plugin.toolbox.desk.state import Change, State

RADIO = {"radio": "generic-11ghz-28mhz", "dish_a": 1.2, "dish_b": 1.2, "height_a": 60.0}
RADIO |= {"height_b": 60.0, "freq_ghz": 11.0}
# The first two disturb each other a little. The third is on another channel, and hears neither.
APART = ((0, 0), (0.05, 0)), ((0, 0.012), (0.05, 0.012)), ((0, 0.002), (0.05, 0.002))
QUIET = {-3: {"freq_ghz": 11.4}}
JOINED = ((0, 0), (0.05, 0)), ((0.05, 0), (0.1, 0.02))
ALL_PASS, NONE_PASSES = ["pass"] * 3, ["no verdict"] * 3


class Desk:
    """What the desk does with a network, without a window."""

    def __init__(self, folder, ends, values):
        self.folder, self.files, self.state, self.session = folder, 0, State({}, {}), Session()
        dem = made.raster(folder / "dem.tif", 10, (-1, -1, 1, 1), 0.01)
        self.settings = {"DEM": str(dem), "DN1": -200, "RAIN": 20}
        for number, each in enumerate(ends, 1):
            self.edit(edits.add_hop(self.state, each))
            self.set(-number, **{**RADIO, **values.get(-number, {})})
        self.network = self.saved()

    def edit(self, changes):
        changed = self.state.after(changes)
        self.state = changed.after(ties.follow(self.state, changed))

    def set(self, key, **values):
        self.edit([Change(HOPS, key, values=values)])

    def saved(self):
        self.files += 1
        sites = [(each.points[0], dict(each.values)) for each in self.state.sites.values()]
        hops = [(each.points, dict(each.values)) for each in self.state.hops.values()]
        path = self.folder / f"{self.files}.gpkg"
        write_network(path, Network(sites, hops, [], self.settings))
        return path

    def verdicts(self):
        """The desk's own, which have to be those of Plan links on the saved file."""
        self.network, session = self.saved(), self.session
        session.update(self.state, stamp := stamp_of(self.network))
        while asked := session.unanswered():
            for each in asked:  # alone, as after an edit
                session.store(Planner(self.network, stamp).answer([each], SILENT), session.age)
        found = [session.answer(key).verdict for key in self.state.hops]
        assert found == verdicts(self.network)
        return found

    def count(self):
        self.verdicts()
        (folder := self.folder / f"run{self.files}").mkdir()
        self.found = whole_network.find_interference(
            self.network, self.state, folder, "", None, SILENT
        )
        self.edit(self.found.count_in(self.state, self.session.digest_to_count()))
        return self


def plan(links, **given):
    return refract.plan_links(links, monitor=SILENT, **given)


def verdicts(links, **given):
    return plan(links, **given).verdict.fillna("no verdict").tolist()


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path, APART, QUIET).count()


def test_a_count_outlasts_edits_that_change_no_interference(desk):
    assert desk.verdicts() == ALL_PASS
    assert (plan(desk.network).deg_used.fillna(0) > 0.1).tolist() == [True, True, False]
    desk.set(-1, name="Backbone", target_pct=99.9, capacity=50.0, remark="surveyed")
    desk.edit([Change(SITES, -1, values={"name": "Ash"})])
    desk.settings["RAIN"] = 25
    assert desk.verdicts() == ALL_PASS


@pytest.mark.parametrize(
    "values",
    [
        {"freq_ghz": 11.0},
        {"freq_b": 10.9},
        {"dish_a": 0.9},
        {"height_b": 61.0},
        {"pol": "H"},
        {"losses": 3.0},
        {"radio": "generic-11ghz-56mhz"},
        {"losses": None, "feeder_loss_a": "2 dB"},
        {"deg_for": None},
    ],
)
def test_no_hop_passes_by_the_count_of_another_design(desk, values):
    before = desk.state
    desk.set(-3, **values)
    assert desk.verdicts() == NONE_PASSES
    assert plan(desk.network).reason.str.contains("another design").all()
    desk.state = before
    assert desk.verdicts() == ALL_PASS


def test_other_ground_or_another_pattern_is_another_design(desk, tmp_path):
    desk.settings["PATTERNS"] = str(pattern := dish_pattern(tmp_path))
    desk.set(-3, pattern_a="dish", dish_a=None)
    assert desk.verdicts() == NONE_PASSES and desk.count().verdicts() == ALL_PASS
    pattern.write_text(pattern.read_text().replace("-60", "-50"))
    assert desk.verdicts() == NONE_PASSES and desk.count().verdicts() == ALL_PASS
    made.raster(tmp_path / "dem.tif", 14, (-1, -1, 1, 1), 0.01)
    assert desk.verdicts() == NONE_PASSES


def test_a_new_hop_ends_the_count_until_that_is_forgotten(desk):
    desk.edit(edits.add_hop(desk.state, ((0.2, 0), (0.25, 0)), desk.state.hops[-1]))
    assert "pass" not in desk.verdicts()
    desk.edit(edits.forget_interference(desk.state))
    assert desk.verdicts()[:3] == ALL_PASS and plan(desk.network).deg_used.isna().all()


def test_no_verdict_stands_while_an_edit_may_have_ended_the_count(desk):
    desk.verdicts()
    desk.set(-3, freq_ghz=11.0)
    desk.session.update(desk.state, stamp_of(desk.network))
    assert desk.session.answer(-1) is None and len(desk.session.unanswered()) == 1


@pytest.mark.parametrize("ending", ["gpkg", "csv"])
def test_a_count_goes_with_the_hops_into_a_plan_and_the_next_network(desk, tmp_path, ending):
    desk.verdicts()
    first, dem = (
        plan(desk.network, output=(path := tmp_path / f"plan.{ending}")),
        desk.settings["DEM"],
    )
    given = {"dem": dem, "dn1": -200, "rain": 20}
    assert verdicts(path, **given) == ALL_PASS
    assert verdicts(path, **given, frequency=11) == NONE_PASSES
    refract.create_network(path, output=(again := tmp_path / "again.gpkg"), monitor=SILENT, **given)
    assert verdicts(again) == ALL_PASS and verdicts(again, frequency=11) == NONE_PASSES
    assert plan(again).fade_db.tolist() == approx(first.fade_db.tolist())


def test_a_new_interference_replaces_the_counted_one(desk):
    bare, dem = desk.network, desk.settings["DEM"]
    wanted = refract.network_interference(bare, monitor=SILENT).output
    desk.verdicts()
    for links in (desk.network, plan(desk.network)):
        receivers = refract.network_interference(links, dem, monitor=SILENT).output
        assert receivers.fade_db.tolist() == approx(wanted.fade_db.tolist())
        found = plan(links, dem=dem, interference=receivers)
        assert np.nan_to_num(found.deg_used).tolist() == approx(wanted.degrad_db.tolist())
        assert found.verdict.tolist() == ALL_PASS


def test_a_counted_conflict_allows_no_pass(tmp_path):
    channels = {-1: {"freq_b": 11.5}, -2: {"freq_ghz": 11.04, "freq_b": 11.54}}
    desk = Desk(tmp_path, JOINED, channels)
    assert desk.verdicts() == ["pass"] * 2
    before, after = desk.state.hops[-1], desk.count().state.hops[-1]
    for hop, actions in ((before, ["swap", "degrade"]), (after, ["swap"])):
        needs = needs_of(hop, None, Situation(finding=desk.found.of(hop)))
        assert [each.action for each in needs] == actions
    assert "pass" not in desk.verdicts() + verdicts(desk.network, degradation="field:degrad_db")
    assert plan(desk.network).reason.str.contains("high/low conflict").all()


def test_a_typed_degradation_adds_to_the_count_and_outlasts_it(desk):
    counted = desk.state.hops[-1].get("deg_count")
    desk.set(-1, degrad_db=6.0)
    assert desk.verdicts() == ALL_PASS
    both = 10 * np.log10(10**0.6 + 10 ** (counted / 10) - 1)
    receivers = refract.network_interference(desk.network, monitor=SILENT).output
    for given in ({}, {"interference": receivers}):
        found = plan(desk.network, **given)
        assert found.deg_used[0] == approx(both, abs=0.01)
    refract.create_network(found, output=(again := desk.folder / "again.gpkg"), monitor=SILENT)
    assert plan(again).deg_used[0] == approx(both, abs=0.01)
    desk.edit(edits.forget_interference(desk.state))
    assert plan(desk.saved()).deg_used[0] == approx(6)


def test_a_repeaters_height_and_an_assumed_polarisation_are_of_the_design(tmp_path):
    desk = Desk(tmp_path, (((0, 0), (0.05, 0)), ((0.05, 0), (0.05, 0.01))), {})
    desk.edit([Change(SITES, -2, values={"passive_dish": 1.8})])
    for key in desk.state.hops:
        desk.set(key, pol="H")
    assert desk.count().verdicts() == ["pass"] * 2
    before = desk.state
    for first, second in (({"height_b": 90.0}, {"height_a": 90.0}), [{"pol": None}] * 2):
        desk.state = before
        desk.set(-1, **first)
        desk.set(-2, **second)
        assert "pass" not in desk.verdicts() and desk.session.is_old


def test_a_capacity_that_widens_the_channel_is_of_the_design(desk):
    (radios := desk.folder / "radios.csv").write_text(
        "radio,mbps,threshold_dbm,power_dbm,bw,nf\nR,100,-75,20,28,5\nR,400,-69,20,112,5\n"
    )
    desk.settings["RADIOS"] = str(radios)
    desk.set(-3, radio="R", capacity=100.0)
    assert desk.count().verdicts() == ALL_PASS
    desk.set(-3, capacity=400.0)
    assert desk.verdicts() == NONE_PASSES


def test_nothing_is_counted_while_a_hop_is_bent(desk):
    start, end = APART[2]
    desk.state = desk.state.after([Change(HOPS, -3, (start, (0.02, -0.01), end))])
    session, stamp = desk.session, stamp_of(desk.network)
    session.update(desk.state, stamp)
    session.store(Planner(desk.network, stamp).answer(session.unanswered(), SILENT), session.age)
    assert session.is_old
    session.store(Planner(desk.network, stamp).answer(session.unanswered(), SILENT), session.age)
    with pytest.raises(refract.RefractError, match="bent"):
        session.digest_to_count()
