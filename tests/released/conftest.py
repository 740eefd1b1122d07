import pytest


@pytest.fixture(scope="session")
def released(data):
    """The folder of files that release 0.1.0 wrote."""
    return data.parent / "released"
