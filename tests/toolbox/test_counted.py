"""Interference that the desk has counted, as the algorithms meet it in the network's file."""

import shutil
import sqlite3

import geopandas as gpd
import made
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.network.layout import COUNTED_FOR, DOUBT, HOPS, SITES, Network
from refract_plugin.core.network.storage import (
    change_settings,
    read_settings,
    read_shapes,
    write_network,
)
from refract_plugin.monitor import SILENT
from refract_plugin.toolbox.desk import edits, whole_network
from refract_plugin.toolbox.desk.counted import counted_design, saved_features
from refract_plugin.toolbox.desk.needs import Situation, needs_of
from refract_plugin.toolbox.desk.state import State

RADIO = {"radio": "generic-11ghz-28mhz", "dish": 1.2, "mast": 60, "pol": "V", "losses": 2}
APART = [(0, 0), (0.05, 0)], [(0, 0.012), (0.05, 0.012)]
JOINED = [(0, 0), (0.05, 0)], [(0.05, 0), (0.1, 0.02)]


def state_of(network):
    return State(saved_features(network, SITES), saved_features(network, HOPS))


@pytest.fixture
def counted(tmp_path):
    """Make a network, find its interference, count it and save it, as the desk does."""

    def make(ends=APART, **fields):
        for name in ("run", "kept"):
            (tmp_path / name).mkdir()
        dem = made.raster(tmp_path / "kept" / "dem.tif", 10, (-1, -1, 1, 1), 0.01)
        links = made.lines(*ends).assign(**{**RADIO, "freq_ghz": 11, **fields})
        first, path = tmp_path / "first.gpkg", tmp_path / "kept" / "n.gpkg"
        refract.create_network(links, dem=dem, dn1=-200, rain=20, output=first, monitor=SILENT)
        state = state_of(first)
        found = whole_network.find_interference(first, state, tmp_path / "run", "", None, SILENT)
        state = state.after(found.count_in(state))
        sites = [(each.points[0], dict(each.values)) for each in state.sites.values()]
        hops = [(each.points, dict(each.values)) for each in state.hops.values()]
        write_network(path, Network(sites, hops, [], read_settings(first)))
        change_settings(path, {COUNTED_FOR: counted_design(path, state)})
        return path

    return make


def plan(network, **given):
    return refract.plan_links(network, monitor=SILENT, **given)


def alter(network, statement):
    with sqlite3.connect(network) as database:
        database.execute(statement)


def test_a_counted_degradation_passes_also_in_a_copy_and_with_a_remark(counted, tmp_path):
    network = counted()
    alter(network, "ALTER TABLE hops ADD COLUMN remark TEXT DEFAULT 'surveyed'")
    shutil.copytree(network.parent, tmp_path / "copy", copy_function=shutil.copy)
    shutil.rmtree(network.parent)
    found = plan(tmp_path / "copy" / "n.gpkg", availability=99.9)
    assert found.verdict.tolist() == ["pass"] * 2 and (found.deg_used > 0.1).all()


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE hops SET dish_a = 0.6 WHERE fid = 1",
        "UPDATE hops SET degrad_db = 0.01",
        "DELETE FROM hops WHERE fid = 1",
        "INSERT INTO refract_network (key, value) VALUES ('ENVELOPE', '\"f1245\"')",
    ],
)
def test_no_hop_passes_by_the_degradation_of_another_design(counted, log, statement):
    alter(network := counted(), statement)
    found = refract.plan_links(network, monitor=log.monitor)
    assert found.verdict.isna().all() and found.reason.str.contains("earlier design").all()
    assert "earlier design" in " ".join(log.warnings)
    assert plan(found).verdict.isna().all()
    assert refract.link_fading(network, monitor=SILENT).verdict.isna().all()
    assert set(plan(network, degradation=0).verdict) == {"pass"}


def test_a_run_with_other_dishes_is_another_design(counted):
    assert plan(counted(), dish_a=0.9).verdict.isna().all()


def test_a_new_interference_replaces_the_counted_one(counted, tmp_path):
    network = counted()
    before = gpd.read_file(tmp_path / "run" / whole_network.RECEIVERS)
    receivers = refract.network_interference(network, monitor=SILENT).output
    assert receivers.fade_db.tolist() == approx(before.fade_db.tolist())
    found = plan(network, interference=receivers)
    assert found.deg_used.tolist() == approx(before.degrad_db.tolist())
    assert found.verdict.tolist() == ["pass"] * 2


def test_a_counted_conflict_allows_no_pass_until_a_degradation_is_typed(counted, tmp_path):
    network = counted(JOINED, freq_ghz=[11.0, 11.04], freq_b=[11.5, 11.54])
    assert set(plan(tmp_path / "first.gpkg").verdict) == {"pass"}
    found = plan(network)
    assert found.verdict.isna().all() and found.reason.str.contains("high/low conflict").all()
    assert plan(found).verdict.isna().all()
    state = state_of(network)
    assert state.after(edits.set_values(state, 0, {"degrad_db": 2.0})).hops[0].get(DOUBT) is None
    assert state.after(edits.share_radio(state, 0)).hops[0].get(DOUBT)


def test_a_conflict_asks_to_be_counted_once(counted, tmp_path):
    network, first = counted(JOINED), tmp_path / "first.gpkg"
    (folder := tmp_path / "again").mkdir()
    found = whole_network.find_interference(first, state_of(first), folder, "", None, SILENT)

    def actions(path):
        hop = state_of(path).hops[0]
        return [each.action for each in needs_of(hop, None, Situation(finding=found.of(hop)))]

    assert (actions(first), actions(network)) == (["swap", "degrade"], ["swap"])


def test_shapes_are_read_as_gdal_saves_them(tmp_path):
    made.lines(*JOINED, name=["a", "b"]).to_file(tmp_path / "n.gpkg", layer=HOPS)
    found = read_shapes(tmp_path / "n.gpkg", HOPS)
    assert [(list(points), row["name"]) for points, row in found] == [
        *zip(JOINED, "ab", strict=True)
    ]
