import pytest


@pytest.fixture(scope="session")
def released(data):
    """The folder of files that release 0.1.0 wrote. Those of 0.2.0 are in a folder in it."""
    return data.parent / "released"
