"""Closing a dialog, cancelling, unloading and quitting during a run, in the real desktop."""

import json
from typing import NamedTuple

import geopandas as gpd
import pytest
from desktop import run_in_desktop
from server import serving

OLDER = b"the older output"
PLAN, MODEL, DOWNLOAD = "plan_links", "Sites to ranked hops", "download_radiosondes"
FIRST_ASCENT = "/w?type=TEXT%3ACSV&datetime=2020-01-01%2000:00:00&id=BOI&src=FM35"


class Scene(NamedTuple):
    """The words are those of `interrupt_runs.py`."""

    algorithm: str
    opening: str
    moment: str
    interruption: str


CLOSED = [
    Scene(PLAN, "toolbar", "working", "close"),
    Scene(PLAN, "toolbox", "reading", "escape"),
    Scene(PLAN, "exec", "writing", "close"),
    Scene(PLAN, "script", "working", "forget"),
    Scene(MODEL, "toolbox", "working", "close"),
]
DELETED = Scene(PLAN, "script", "working", "delete")
CLOSED_BATCH = Scene(PLAN, "batch", "working", "close")
CLOSED_DOWNLOAD = Scene(DOWNLOAD, "exec", "fetching", "close")
CANCELLED = [
    Scene(PLAN, "toolbar", "writing", "cancel"),
    Scene(PLAN, "script", "working", "exit"),
    Scene(PLAN, "batch", "working", "cancel"),
]
UNLOADED = [
    Scene(MODEL, "exec", "reading", "unload"),
    Scene(DOWNLOAD, "toolbox", "fetching", "unload"),
    Scene(PLAN, "batch", "working", "unload"),
]
QUIT = Scene(PLAN, "toolbar", "writing", "quit")
SCENES = [*CLOSED, DELETED, CLOSED_BATCH, CLOSED_DOWNLOAD, *CANCELLED, *UNLOADED, QUIT]


@pytest.fixture(scope="module")
def folder(root, tmp_path_factory):
    """Where one QGIS has been through every scene, and has ended of its own accord."""
    folder = tmp_path_factory.mktemp("closing")
    with serving() as server:
        server.faults[FIRST_ASCENT] = ["hang", "hang"]
        done = run_in_desktop(
            root / "tests" / "support" / "interrupt_runs.py", folder, timeout=120, stays=True,
            SCENES=json.dumps(SCENES), SERVER=f"{server.url}/w",
        )  # fmt: skip
    assert done.returncode == 0, done.stderr[:6000]
    return folder


def found(folder, scene):
    return json.loads((folder / "found.json").read_text())[SCENES.index(scene)]


def output(folder, scene):
    """The output's file, beside which nothing may be left half-written."""
    place = folder / str(SCENES.index(scene))
    assert {each.name for each in place.iterdir()} <= {"links.gpkg", "links.qml", "archive"}
    return place / "links.gpkg"


@pytest.mark.parametrize("scene", CLOSED, ids=" ".join)
def test_a_run_outlasts_its_dialog_and_loads_its_result(folder, scene):
    assert found(folder, scene)["loaded"] and not found(folder, scene)["errors"]
    assert len(gpd.read_file(output(folder, scene))) == 1


def test_a_run_writes_its_file_though_a_script_deletes_its_dialog(folder):
    assert len(gpd.read_file(output(folder, DELETED))) == 1


def test_a_batch_outlasts_its_dialog(folder):
    assert not found(folder, CLOSED_BATCH)["errors"]
    assert len(gpd.read_file(output(folder, CLOSED_BATCH))) == 1


def test_a_closed_dialog_comes_back_to_show_a_failure(folder):
    assert found(folder, CLOSED_DOWNLOAD) == {"loaded": 0, "shown": 1, "errors": []}


@pytest.mark.parametrize("scene", CANCELLED, ids=" ".join)
def test_cancelling_leaves_the_dialog_and_the_older_output(folder, scene):
    assert found(folder, scene) == {"loaded": 0, "shown": 1, "errors": []}
    assert output(folder, scene).read_bytes() == OLDER


@pytest.mark.parametrize("scene", UNLOADED, ids=" ".join)
def test_unloading_the_plugin_stops_the_run_and_closes_its_dialog(folder, scene):
    assert found(folder, scene) == {"loaded": 0, "shown": 0, "errors": []}
    assert output(folder, scene).read_bytes() == OLDER


def test_quitting_stops_the_run_and_leaves_the_older_output(folder):
    assert output(folder, QUIT).read_bytes() == OLDER
