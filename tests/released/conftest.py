import shutil

import pytest


@pytest.fixture(scope="session")
def released(data, tmp_path_factory):
    """The folder of files that release 0.1.0 wrote. Those of 0.2.0 are in a folder in it.

    It is a copy, since GDAL leaves statistics beside a map that QGIS opens.
    """
    return shutil.copytree(data.parent / "released", tmp_path_factory.mktemp("old") / "released")
