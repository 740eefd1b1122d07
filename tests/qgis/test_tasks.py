"""Crashes on Qt's threads show only in background tasks, and would take pytest with them."""

import json
import subprocess
import sys

import made
import pytest


@pytest.fixture
def tasks(root):
    def run(*rounds):
        command = [
            sys.executable,
            root / "tests" / "support" / "run_tasks.py",
            json.dumps(rounds, default=str),
        ]
        done = subprocess.run(command, capture_output=True, text=True, timeout=240)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run


def test_every_job_twice_in_a_row_and_two_at_once(tasks, sample, tmp_path):
    day = sorted(sample.occultations.iterdir())[-1]
    dem = made.raster(tmp_path / "dem.tif", 50, (0, 35e5, 2e6, 6e6), 5e4, "EPSG:32632")
    g = made.raster(tmp_path / "g.tif", -45, (0, 35e5, 2e6, 6e6), 5e4, "EPSG:32632")
    new = "TEMPORARY_OUTPUT"
    jobs = [
        ["import_occultations", {"INPUT": day, "DEM": dem, "OUTPUT": new}],
        ["grid_occultations", {"INPUT": day, "DEM": dem, "G": new, "NETCDF": new}],
        ["radiosonde_sites", {"INPUT": sample.soundings, "OUTPUT": new}],
        ["link_gradients", {"INPUT": sample.links, "G": g, "OUTPUT": new}],
    ]
    endings = tasks(*(round for job in jobs for round in ([job], [job], [job, job])))
    assert endings == [[name, True] for name, _ in jobs for _ in range(4)]


def test_a_cancelled_task_does_not_stop_the_next(tasks, sample, tmp_path):
    job = {"INPUT": sample.occultations, "OUTPUT": tmp_path / "p.gpkg"}
    endings = tasks([["import_occultations", {**job, "CANCEL": 1}]], [["import_occultations", job]])
    assert [ok for _, ok in endings] == [False, True]
