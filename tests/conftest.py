import os
from pathlib import Path

import pytest

from refract_plugin.monitor import Monitor

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session", autouse=True)
def empty_home(tmp_path_factory):
    """Keeps the maps that this machine's user has installed out of the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REFRACT_HOME", str(tmp_path_factory.mktemp("home")))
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
