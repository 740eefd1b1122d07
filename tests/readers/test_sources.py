import gzip
import io
import os
import tarfile
import zipfile
from datetime import datetime

import made
import numpy as np
import pytest

from refract_plugin.errors import Cancelled, RefractError
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.monitor import Monitor
from refract_plugin.readers.files import gunzip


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
    made.days(tmp_path, 3, 100)
    surfaces(tmp_path, log)
    assert (np.diff(log.fractions) >= 0).all()
    assert 0 < log.fractions[len(log.fractions) // 2] < log.fractions[-1] <= 1


def test_cancel_stops_inside_an_archive(tmp_path, members):
    members = {f"{copy}/{name}": data for copy in range(20) for name, data in members.items()}
    seen = []
    monitor = Monitor(progress=seen.append, cancelled=lambda: bool(seen) and seen[-1] > 0.3)
    with pytest.raises(Cancelled):
        import_occultations(made.tar(tmp_path / "a.tar", members, "w"), None, monitor)
    assert seen[-1] < 1


@pytest.mark.parametrize("form", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT, tarfile.USTAR_FORMAT])
def test_long_and_hostile_member_names_are_only_labels(tmp_path, members, form):
    names = ["../" * 3 + "ü" * 30 + "/" + "b" * 90, "/absolute"]
    with tarfile.open(tmp_path / "a.tar", "w", format=form) as archive:
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.SYMTYPE, "elsewhere"
        archive.addfile(link)
        for name, content in zip(names, members.values(), strict=False):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    assert import_occultations(tmp_path / "a.tar").source.tolist() == [
        f"a.tar/{name}" for name in names
    ]
    assert len(list(tmp_path.iterdir())) == 1


def test_a_cut_zip_gives_its_whole_members(tmp_path, members, log):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
        cut = archive.infolist()[6].header_offset + 100
    os.truncate(tmp_path / "a.zip", cut)
    assert surfaces(tmp_path / "a.zip", log) == list(range(300, 306))
    assert "cut short" in log.text


def test_an_oversized_member_is_refused_by_its_header(tmp_path, members):
    member = tarfile.TarInfo("huge")
    member.size = 50 * 2**30
    start = next(iter(members.values())) + bytes(10_000)
    (tmp_path / "a.tar").write_bytes(member.tobuf(tarfile.GNU_FORMAT) + start)
    with pytest.raises(RefractError, match="larger than the limit of 128 MB"):
        import_occultations(tmp_path / "a.tar")


@pytest.mark.parametrize("seed", range(5))
def test_gunzip_equals_gzip_across_steps_and_joins(monkeypatch, seed):
    monkeypatch.setattr(gunzip, "FIRST_STEPS", ())
    monkeypatch.setattr(gunzip, "THREAD_FROM", 50)
    monkeypatch.setattr(gunzip, "PACKED_STEP", 100)
    monkeypatch.setattr(gunzip, "PLAIN_STEP", 333)
    random = np.random.default_rng(seed)
    parts = [random.integers(0, 4, random.integers(5000), dtype="u1").tobytes() for _ in range(4)]
    with gunzip.Gunzip(io.BytesIO(b"".join(map(gzip.compress, parts)) + bytes(9)).read) as stream:
        assert b"".join(iter(lambda: stream.read(random.integers(1, 900)), b"")) == b"".join(parts)
