"""An old name gives the very module that has taken its place."""

import importlib
import json
import subprocess
import sys
from pathlib import Path

import interface
import pytest

from refract_plugin.old_names import current_name

OLD_NAMES = sorted(
    {
        name.removeprefix("refract_plugin.")
        for path in Path(__file__).parent.glob("*.json")
        for name in json.loads(path.read_text(encoding="utf-8"))["modules"]
    }
)


def test_no_module_runs_a_second_time_under_an_old_name():
    for name in (name for name in OLD_NAMES if not name.startswith("processing")):
        module = importlib.import_module(f"refract_plugin.{name}")
        assert module.__name__ == f"refract_plugin.{current_name(name)}"
        assert module is sys.modules[module.__name__]


def test_no_old_name_hides_a_module_of_today():
    today = {name.removeprefix("refract_plugin.") for name in interface.module_names()}
    assert [name for name in today if current_name(name) != name] == []
    # An import also makes the module an attribute of its old package's successor.
    for name in OLD_NAMES:
        package, _, last = name.rpartition(".")
        attribute = f"{current_name(package)}.{last}".lstrip(".")
        assert attribute not in today or attribute == current_name(name), name


def test_the_child_of_a_moved_package_can_be_the_first_import(tmp_path):
    script = "import refract_plugin.readers.era5.axes as axes; print(axes.__name__)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.strip() == "refract_plugin.readers.occultations.era5.axes"


def test_a_module_can_be_taken_from_its_old_package_before_it_is_imported(tmp_path):
    pairs = [name.rpartition(".") for name in OLD_NAMES if not name.startswith("processing")]
    lines = [
        f"from refract_plugin.{package} import {last}" for package, _, last in pairs if package
    ]
    subprocess.run([sys.executable, "-c", "\n".join(lines)], cwd=tmp_path, check=True)


def test_a_new_load_of_the_plugin_uses_no_module_of_the_last(tmp_path):
    script = """if True:
        import sys, refract_plugin.geo.crs as crs
        del crs.parse_crs, sys.modules["refract_plugin"]
        import refract_plugin
        from refract_plugin.geo.crs import parse_crs
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_a_name_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"readers\.era5\.nothing"):
        importlib.import_module("refract_plugin.readers.era5.nothing")
