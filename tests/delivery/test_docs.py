import os
import re
import subprocess
import sys

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from distributed import LocalCluster
from in_qgis import QgisProcess
from pytest import approx

from refract_plugin.algorithms import JOBS

# The commands as the docs name them. Downloads go to the test's own server.
PRELUDE = """
qgis_process() { command "$QGIS_PROCESS" "$@"; }
refract() {
    if [ "$1" = download ]; then set -- "$@" --base-url "${SERVER:?}" --pause 0; fi
    "$PYTHON" -m refract_plugin "$@"
}
"""


def commands(page):
    return "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))


def run(script, folder, environment):
    done = subprocess.run(
        ["bash", "-ec", PRELUDE + script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_the_algorithm_reference_is_current(root, tmp_path):
    index = tmp_path / "algorithms.md"
    subprocess.run([root / "tools" / "write", "reference", index], check=True)
    for page in tmp_path.rglob("*.md"):
        assert page.read_text() == (root / "docs" / page.relative_to(tmp_path)).read_text()
    assert len(list((root / "docs" / "algorithms").iterdir())) == len(JOBS)


def test_the_tutorial_gives_the_results_that_it_states(root, tmp_path):
    environment, page = QgisProcess(tmp_path / "profile").environment, root / "docs" / "tutorial.md"
    run(commands(page), tmp_path, environment)
    text, layer = (
        " ".join(page.read_text().split()),
        lambda n: gpd.read_file(tmp_path / f"{n}.gpkg"),
    )
    first, second, third = (layer(name).iloc[0] for name in ("first", "second", "third"))
    assert f"`k_mean` is {first.k_mean:.2f}" in text and not isinstance(first.verdict, str)
    assert second.verdict == "fail" and f'"{second.reason}"' in text
    assert f"passes with {third.reason.split('; ')[1]}, at {third.avail_pct:.3f} %" in text
    assert "Parma" in (tmp_path / "hop.html").read_text()
    with rasterio.open(tmp_path / "g.tif") as g:
        assert np.nanpercentile(g.read(1), [2, 98]) == approx([-58, -30], abs=1.5)
    assert len(layer("sondes")) == 4
    for name in ("all", "at_6"):
        failing = layer(name).query("verdict != 'pass'").link
        assert failing.tolist() == ["Synthetic strait", "Synthetic island"]
    high = layer("at_23")
    assert high.query("verdict == 'pass'").link.tolist() == ["Synthetic short hop"]
    assert high.reason.str.startswith("rain").sum() == 4


def test_the_archive_commands(root, tmp_path, server):
    made.days(tmp_path / "made", 2, 40)
    for day in (1, 2):
        path = f"/cosmic2/nrt/level2/2020/00{day}/wetPf2_nrt_2020_00{day}.tar.gz"
        server.files[path] = (tmp_path / "made" / f"day00{day - 1}.tar.gz").read_bytes()
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=1, **local) as cluster:
        script = commands(root / "docs" / "archives.md").replace(
            "tcp://127.0.0.1:8786", cluster.scheduler_address
        )
        run(script, tmp_path, {**os.environ, "SERVER": server.url, "PYTHON": sys.executable})
    with xr.open_dataset(tmp_path / "profiles.nc") as store:
        assert store.sizes["profile"] == len(pd.read_csv(tmp_path / "profiles.csv")) == 80
    assert (tmp_path / "maps" / "g.tif").exists()


def test_links_and_tools_that_the_docs_name_exist(root):
    for page in [root / "README.md", *(root / "docs").rglob("*.md")]:
        text = page.read_text()
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (page.parent / target).exists(), (page.name, target)
        for path in re.findall(r"\b(?:tools|tests)/[\w./-]*\w", text):
            assert (root / path).exists(), (page.name, path)
