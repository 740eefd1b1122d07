import os
import signal

import made
import pandas as pd
import pytest
from distributed import LocalCluster

from refract_plugin.core.cluster import dask_cluster
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.monitor import Monitor
from refract_plugin.toolbox.commands.main import main


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": str(tmp_path_factory.mktemp("dask")),
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as started:
        yield started


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    folder = made.days(tmp_path_factory.mktemp("days"), 10, 300)
    (folder / "junk").write_text("junk")
    return folder


def test_the_command_gives_the_serial_result_and_log(local, days, tmp_path, capsys):
    assert main(["import", str(days), str(tmp_path / "serial.csv")]) == 0
    serial = capsys.readouterr()
    spread = [
        "import",
        str(days),
        str(tmp_path / "spread.csv"),
        "--scheduler",
        local.scheduler_address,
    ]
    for more in ([], ["--store", str(tmp_path / "s.nc")]):
        assert main(spread + more) == 0
        assert (tmp_path / "spread.csv").read_text() == (tmp_path / "serial.csv").read_text()
        assert more or capsys.readouterr().out == serial.out


def test_a_killed_worker_changes_nothing(local, days):
    victims = [next(iter(local.workers.values())).pid]
    monitor = Monitor(progress=lambda _: victims and os.kill(victims.pop(), signal.SIGKILL))
    with dask_cluster(local.scheduler_address) as spread:
        table = import_occultations(days, None, monitor, spread=spread)
    assert not victims
    pd.testing.assert_frame_equal(table, import_occultations(days))
