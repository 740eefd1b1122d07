import gc
import os
from pathlib import Path

import numpy as np
import pytest
from made import lines
from planning import RADIO, WEATHER, ground, hop

import refract_plugin as refract
from refract_plugin.monitor import Monitor

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session", autouse=True)
def empty_home(tmp_path_factory):
    """Keeps this machine's installed maps, and the live services, out of the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REFRACT_HOME", str(tmp_path_factory.mktemp("home")))
        for name in ("REFRACT_TERRAIN_URL", "REFRACT_ITU_URL"):
            patch.setenv(name, "http://127.0.0.1:0")
        yield


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def data():
    """The folder of real measurements, which is not part of the repository."""
    folder = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "radiosonde").is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"No real data at {folder}. Set REFRACT_DATA to its folder.")
    return folder


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    from refract_plugin.jobs.sample_data import sample_data

    return sample_data(tmp_path_factory.mktemp("sample"))


class Log:
    def __init__(self):
        self.infos, self.warnings, self.fractions = [], [], []
        self.monitor = Monitor(
            progress=self.fractions.append, info=self.infos.append, warn=self.warnings.append
        )

    @property
    def text(self):
        return "\n".join(self.infos + self.warnings)


@pytest.fixture
def log():
    return Log()


@pytest.fixture
def server(monkeypatch):
    from server import serving

    for name in ("http_proxy", "HTTP_PROXY", "no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with serving() as started:
        yield started


@pytest.fixture(scope="session")
def flat(tmp_path_factory):
    return ground(tmp_path_factory.mktemp("flat"))


@pytest.fixture
def bare(flat, log):
    """Plans with nothing but the settings that a test gives. A length in km gives one row."""

    def run(links=30, dem=flat, **settings):
        drawn = lines(hop(links)) if np.isscalar(links) else links
        found = refract.plan_links(drawn, dem, monitor=log.monitor, **settings)
        return found.iloc[0] if np.isscalar(links) else found

    return run


@pytest.fixture
def plan(bare):
    """The same, with a radio and weather unless a test replaces them."""
    return lambda links=30, **more: bare(links, **{**RADIO, **WEATHER, **more})


@pytest.fixture
def mirror(server, tmp_path, monkeypatch):
    """A mirror of the terrain without tiles, and an empty data folder."""
    from tiles import Mirror

    monkeypatch.setenv("REFRACT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("REFRACT_TERRAIN_URL", server.url)
    monkeypatch.setattr("refract_plugin.downloads.http.LONGEST_WAIT", 0.0)
    return Mirror(server)


def pytest_collection_finish():
    """The collector would walk through all of the imported packages again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
