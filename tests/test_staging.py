from pathlib import Path

import pytest

from refract_plugin.errors import RefractError
from refract_plugin.writers.staging import staged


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
