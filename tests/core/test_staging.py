import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from refract_plugin.core.files.staging import staged, writing
from refract_plugin.errors import RefractError


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def old(tmp_path):
    for name in ("a.tif", "a.tif.aux.xml", "b.tif"):
        (tmp_path / name).write_text("old")
    return contents(tmp_path)


def write_both(staging, folder):
    for name in ("a.tif", "b.tif"):
        staging.path(folder / name).write_text("new")


def test_success_replaces_the_files_and_drops_stale_statistics(tmp_path, old):
    with staged() as staging:
        write_both(staging, tmp_path)
        assert (tmp_path / "a.tif").read_text() == "old"
    assert contents(tmp_path) == {"a.tif": "new", "b.tif": "new"}


def test_failure_changes_nothing(tmp_path, old):
    with pytest.raises(KeyboardInterrupt), staged() as staging:
        write_both(staging, tmp_path)
        raise KeyboardInterrupt
    assert contents(tmp_path) == old


def test_one_locked_file_brings_all_back(tmp_path, old, monkeypatch):
    replace = Path.replace

    def locked(source, target):
        if source == tmp_path / "b.tif":
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(RefractError, match=r"b\.tif cannot be replaced"), staged() as staging:
        write_both(staging, tmp_path)
    assert contents(tmp_path) == old


@pytest.mark.parametrize(
    ("second", "message"),
    [("a.tif", "Two outputs"), (".", "is a folder"), ("b.tif/c", "cannot be written")],
)
def test_a_bad_destination_is_refused_at_once(tmp_path, old, second, message):
    with pytest.raises(RefractError, match=message), staged() as staging:
        staging.path(tmp_path / "a.tif")
        staging.path(tmp_path / second)
    assert contents(tmp_path) == old


def killed_run(folder, moment):
    """Run a process that stages a.tif and b.tif and dies, before its commit or in the middle."""
    script = f"""
import os, pathlib, sys
from refract_plugin.core.files.staging import staged
replace = pathlib.Path.replace
last = pathlib.Path("b.tif").resolve()
pathlib.Path.replace = lambda old, new: os._exit(9) if new == last else replace(old, new)
with staged() as staging:
    for name in ("a.tif", "b.tif"):
        staging.path(name).write_text("new")
    if {moment == "staging"}:
        os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=folder).returncode == 9
    assert list(folder.glob(".refract-*"))


@pytest.mark.parametrize("moment", ["staging", "committing"])
def test_the_next_run_clears_up_after_a_killed_one(tmp_path, old, moment):
    killed_run(tmp_path, moment)
    with staged() as staging:
        staging.path(tmp_path / "c.tif").write_text("new")
    assert contents(tmp_path)["b.tif"] == "old"
    assert not list(tmp_path.glob(".refract-*"))


def test_the_folder_of_a_live_run_stays(tmp_path):
    with staged() as first:
        first.path(tmp_path / "a.tif").write_text("first")
        with staged() as second:
            second.path(tmp_path / "b.tif").write_text("second")
    assert contents(tmp_path) == {"a.tif": "first", "b.tif": "second"}


def test_a_folder_without_a_lock_goes_only_when_it_is_a_day_old(tmp_path):
    for name, hours in ((".refract-young", 2), (".refract-aged", 30)):
        (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (time.time() - 3600 * hours,) * 2)
    with staged() as staging:
        staging.path(tmp_path / "a.tif")
    assert [path.name for path in tmp_path.iterdir()] == [".refract-young"]


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("move", range(5))
def test_ctrl_c_at_any_of_the_final_renames_brings_all_back(
    tmp_path, old, monkeypatch, move, after
):
    replace, calls = Path.replace, iter(range(99))

    def interrupted(source, target):
        is_now = next(calls) == move
        if after or not is_now:
            replace(source, target)
        if is_now:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt), staged() as staging:
        write_both(staging, tmp_path)
    assert contents(tmp_path) == old


@pytest.mark.parametrize(
    ("cause", "asks"),
    [
        (OSError(28, "No space left on device"), True),
        (RuntimeError("database or disk is full"), True),
        (OSError(13, "Permission denied"), False),
        (ValueError("Wrong field type for fid"), False),
    ],
)
def test_a_full_disk_is_asked_about_only_when_it_may_be_the_cause(tmp_path, cause, asks):
    with pytest.raises(RefractError) as raised, writing(tmp_path / "disk space.gpkg"):
        raise cause
    assert ("Is the disk full?" in str(raised.value)) == asks
