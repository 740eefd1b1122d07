import subprocess

import pytest


@pytest.fixture(scope="session")
def dist(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([root / "tools" / "zip", folder], check=True)
    return folder
