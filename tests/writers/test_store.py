import resource
import shutil
import signal
import subprocess
import sys
import time

import made
import netCDF4
import pandas as pd
import pytest
import xarray as xr

from refract_plugin.errors import RefractError
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.jobs.update_store import update_store
from refract_plugin.options import Extent, GridOptions, OccultationOptions

WRITER = """
import sys
from refract_plugin.jobs.update_store import update_store
from refract_plugin.writers import store
store.PART_SECONDS = 0
update_store(*sys.argv[1:])
"""


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    return made.days(tmp_path_factory.mktemp("days"), 12, 500)


def writer(source, store, **settings):
    return subprocess.Popen(
        [sys.executable, "-c", WRITER, source, store], stderr=subprocess.PIPE, text=True, **settings
    )


def stored(path):
    with xr.open_dataset(path) as store:
        return store.sizes["profile"]


@pytest.mark.parametrize(
    "options",
    [
        OccultationOptions(),
        OccultationOptions(max_gap=300, refractivity="observed", extent=Extent(8, 40, 14, 46)),
    ],
)
def test_a_store_gives_what_its_files_give(sample, tmp_path, options):
    through = import_occultations(sample.occultations, options, store=tmp_path / "s.nc")
    pd.testing.assert_frame_equal(through, import_occultations(sample.occultations, options))


def test_a_store_gives_the_same_maps_and_opens_in_xarray(data, tmp_path):
    update_store(data / "occultation", tmp_path / "s.nc")
    direct, through = (
        grid_occultations(path, None, GridOptions(5))
        for path in (data / "occultation", tmp_path / "s.nc")
    )
    xr.testing.assert_equal(direct, through)
    store = xr.load_dataset(tmp_path / "s.nc")
    assert (store.featureType, store.refract_store_version, store.row_size.sample_dimension) == (
        "profile",
        1,
        "level",
    )
    assert store.sizes["level"] == store.row_size.sum() and store.sizes["profile"] == 22
    assert store.time.min() == pd.Timestamp("2007-08-28T15:04:51") and store.height.encoding["zlib"]


def test_only_new_files_are_read_and_overlaps_count_once(tmp_path, log):
    folder, store = made.days(tmp_path / "in", 2, 20), tmp_path / "in" / "store.nc"
    update_store(folder, store)
    made.days(folder, 1, 20, first=2)
    shutil.copy(folder / "day000.tar.gz", folder / "again.tar.gz")
    update_store(folder, store, None, log.monitor)
    assert "2 of 4 files are new" in log.text and "Added 20 profiles" in log.text
    before = store.stat().st_mtime_ns
    update_store(folder, store)
    assert (stored(store), store.stat().st_mtime_ns, len(import_occultations(folder))) == (
        60,
        before,
        60,
    )


@pytest.mark.parametrize("moment", ["0000000[3-9].npz", "draft"])
def test_a_kill_loses_nothing_and_the_next_run_resumes(days, tmp_path, log, moment):
    store, parts = tmp_path / "s.nc", tmp_path / ".s.nc.parts"
    update_store(days / "day000.tar.gz", store)
    process = writer(days, store)
    merging = moment == "draft"
    while not (list(parts.glob(moment)) and (not merging or (parts / "00000022.npz").exists())):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.002)
    process.send_signal(signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    assert stored(store) == 500
    update_store(days, store, None, log.monitor)
    assert int(log.infos[0].split()[0]) <= (0 if merging else 10)
    assert stored(store) == 6000 and not parts.exists()
    pd.testing.assert_frame_equal(import_occultations(store), import_occultations(days))


@pytest.mark.parametrize("room", [1_000_000, 4_000_000], ids=["in a part", "in the merge"])
def test_a_full_disk_loses_nothing(days, tmp_path, room):
    store = tmp_path / "s.nc"
    update_store(days / "day000.tar.gz", store)
    before = store.read_bytes()
    process = writer(
        days, store, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert "s.nc could not be written" in process.communicate()[1]
    assert store.read_bytes() == before
    update_store(days, store)
    assert stored(store) == 6000


def test_two_writers_take_turns(days, tmp_path):
    processes = [
        writer(source, tmp_path / "s.nc")
        for source in (days, made.days(tmp_path / "in", 4, 500, first=10))
    ]
    assert [process.wait() for process in processes] == [0, 0]
    assert stored(tmp_path / "s.nc") == len(import_occultations(tmp_path / "s.nc")) == 7000


def test_a_newer_version_and_a_foreign_file_are_refused_untouched(tmp_path):
    source, store = made.occultation(tmp_path / "p"), tmp_path / "s.nc"
    update_store(source, store)
    with netCDF4.Dataset(store, "a") as file:
        file.refract_store_version = 2
    for attempt in (lambda: update_store(source, store), lambda: import_occultations(store)):
        with pytest.raises(RefractError, match=r"format version 2.*Upgrade"):
            attempt()
    before = source.read_bytes()
    with pytest.raises(RefractError, match="not a profile store"):
        update_store(made.occultation(tmp_path / "q"), source)
    assert source.read_bytes() == before


def test_nothing_usable_makes_no_store(tmp_path):
    with pytest.raises(RefractError, match="flagged bad"):
        update_store(made.occultation(tmp_path / "p", bad="1"), tmp_path / "s.nc")
    assert not (tmp_path / "s.nc").exists()
