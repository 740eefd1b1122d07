import gzip
import os
import zipfile
from datetime import datetime

import made
import numpy as np
import pytest

from refract_plugin.errors import Cancelled, RefractError
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.monitor import Monitor


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    folder = tmp_path_factory.mktemp("members")
    return {
        f"2020.001/p{n}_nc": made.occultation(
            folder / str(n), n0=300.0 + n, time=datetime(2020, 1, 1, 0, n)
        ).read_bytes()
        for n in range(10)
    }


def surfaces(path, log):
    return import_occultations(path, None, log.monitor).ns.round().tolist()


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:bz2", "w:xz"])
def test_a_tar_is_told_by_content(tmp_path, members, log, mode):
    assert surfaces(made.tar(tmp_path / "día 1.dat", members, mode), log) == list(range(300, 310))
    assert log.warnings == []
    assert [path.name for path in tmp_path.iterdir()] == ["día 1.dat"]


def test_archives_inside_archives(tmp_path, members, log):
    inner = made.tar(
        tmp_path / "inner", {name: gzip.compress(data) for name, data in members.items()}
    )
    with zipfile.ZipFile(tmp_path / "outer.zip", "w") as archive:
        archive.write(inner, "days/inner.tar.gz")
        archive.writestr("__MACOSX/days/._inner.tar.gz", "resource fork")
    assert surfaces(tmp_path / "outer.zip", log) == list(range(300, 310))
    assert log.warnings == []


@pytest.mark.parametrize("mode", ["w", "w:gz"])
def test_a_cut_archive_gives_its_readable_members(tmp_path, members, log, mode):
    path = made.tar(tmp_path / "cut.tar", members, mode)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    found = surfaces(path, log)
    assert 3 <= len(found) < 10
    assert found == list(range(300, 300 + len(found)))
    assert "cut short" in log.text and "cut.tar" in log.text


def test_a_tar_cut_between_members_is_reported(tmp_path, members, log):
    path = made.tar(tmp_path / "cut.tar", members, "w")
    content = path.read_bytes()
    path.write_bytes(content[: content.index(b"2020.001/p4_nc")])
    assert len(surfaces(path, log)) == 4
    assert "cut short" in log.text


def test_no_junk_ends_a_run_and_each_is_named(tmp_path, members, log):
    good = next(iter(members.values()))
    junk = {
        "empty": b"",
        "page": b"<html>404</html>",
        "half": good[: len(good) // 2],
        "nearly": good[:-8],
        "header": good[:40],
        "gzip": b"\x1f\x8b" + bytes(50),
        "zip": b"PK\x03\x04" + bytes(50),
        "hdf": b"\x89HDF\r\n\x1a\n" + bytes(500),
    }
    for name, content in {**junk, "good": good}.items():
        (tmp_path / f"{name}_nc").write_bytes(content)
    (tmp_path / "dangling_nc").symlink_to(tmp_path / "nowhere")
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe_nc")
    assert surfaces(tmp_path, log) == [300]
    assert all(f"{name}_nc" in log.text for name in [*junk, "dangling", "pipe"])
    assert "Used 1 occultation profiles; skipped 10." in log.infos


def test_endless_packing_is_refused(tmp_path, members):
    content = next(iter(members.values()))
    for _ in range(20):
        content = gzip.compress(content)
    (tmp_path / "deep").write_bytes(content)
    with pytest.raises(RefractError, match="deep"):
        import_occultations(tmp_path)


def test_nothing_there_is_an_error_that_names_the_place(tmp_path):
    with pytest.raises(RefractError, match="holds no files"):
        import_occultations(tmp_path)
    with pytest.raises(RefractError, match=r"no file or folder .*absent"):
        import_occultations(tmp_path / "absent")
    with pytest.raises(RefractError, match="no file or folder"):
        import_occultations("")


def test_progress_only_rises(tmp_path, members, log):
    made.tar(tmp_path / "a.tar", members, "w")
    made.tar(tmp_path / "b.tar", members, "w")
    surfaces(tmp_path, log)
    assert (np.diff(log.fractions) >= 0).all()
    assert 0 < log.fractions[len(log.fractions) // 2] < log.fractions[-1] <= 1


def test_cancel_stops_inside_an_archive(tmp_path, members):
    seen = []
    monitor = Monitor(progress=seen.append, cancelled=lambda: bool(seen) and seen[-1] > 0.3)
    with pytest.raises(Cancelled):
        import_occultations(made.tar(tmp_path / "a.tar", members, "w"), None, monitor)
    assert seen[-1] < 1
