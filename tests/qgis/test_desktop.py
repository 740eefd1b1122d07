"""The real desktop, on a virtual screen and a fresh profile."""

import json
from pathlib import Path

import pytest
import xarray as xr
from desktop import run_in_desktop
from pytest import approx
from qgis.core import Qgis, QgsApplication

# From 3.40 on, QGIS can also be tried as it will be without its hook for boxes by class.
HOOKS = ["with hook", "without hook"][: 2 if Qgis.QGIS_VERSION_INT >= 34000 else 1]


@pytest.fixture(scope="module", params=HOOKS)
def found(request, root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    script = root / "tests" / "support" / "look_at_desktop.py"
    done = run_in_desktop(script, folder, timeout=120, BOXES=request.param)
    assert done.returncode == 0, done.stderr[-3000:]
    return {**json.loads((folder / "found.json").read_text()), "folder": folder}


def test_the_first_steps_are_on_a_toolbar_until_the_plugin_is_unloaded(found):
    assert found["toolbar"] == ["Planner's desk", "Plan links", "Climatology maps"]
    toolbar, menu = found["after_unload"]
    assert toolbar is None and "Refract" not in menu


def test_the_first_steps_come_first_in_the_toolbox():
    algorithms = QgsApplication.processingRegistry().providerById("refract").algorithms()
    first = min(each.group() for each in algorithms)
    names = {each.name() for each in algorithms if each.group() == first}
    assert names == {"plan_links", "climatology_maps"}


def test_every_dialog_fits_a_small_window_and_has_its_page_of_help(found):
    assert len(found["dialogs"]) > 25
    for name, facts in found["dialogs"].items():
        assert facts["hidden_width"] == 0, name
        assert Path(facts["help"]).is_file() and Path(facts["help"]).stem in (name, "models")


def test_a_file_or_a_folder_can_be_picked(found):
    picker = found["picker"]
    assert {"File…", "Folder…"} <= set(picker["buttons"])
    assert picker["values"] == ["/a/b.txt", "/a/folder"]
    assert picker["designer"] == "QgsProcessingModelerParameterWidget"
    assert "A folder" in picker["offered"] and picker["changes"] == 2


def test_a_box_of_suggestions_takes_typed_text(found):
    assert found["suggestions"] == ["auto", "newsat"]


def test_the_standard_box_takes_a_file_or_a_folder_too(found):
    assert found["standard box"] == [True, True]


def test_maps_by_month_play_in_the_temporal_controller(found):
    months = xr.load_dataset(found["folder"] / "months.nc")["g_by_period"]
    assert found["frames"] == approx(months.sel(lon=110.25, lat=20.25).to_numpy(), abs=1e-3)
