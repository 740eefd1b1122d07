import configparser
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import rasterio
from in_qgis import QgisProcess, rows, start
from pytest import approx

from refract_plugin import __version__
from refract_plugin.core.packages.dependencies import PACKAGES


@pytest.fixture(scope="module")
def archive(dist):
    with zipfile.ZipFile(dist / f"refract_plugin-{__version__}.zip") as file:
        yield file


def installed(archive, folder, **environment):
    archive.extractall(folder / "plugins")
    return QgisProcess(folder / "profile", QGIS_PLUGINPATH=str(folder / "plugins"), **environment)


def test_the_zip_is_one_clean_plugin_folder(archive):
    names = archive.namelist()
    assert {name.split("/")[0] for name in names} == {"refract_plugin"}
    assert {
        f"refract_plugin/{name}" for name in ("__init__.py", "LICENSE", "icons/refract.svg")
    } <= set(names)
    assert not [name for name in names if "__pycache__" in name or "/." in name]
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read_string(archive.read("refract_plugin/metadata.txt").decode())
    general = metadata["general"]
    assert (general["version"], general["author"]) == (__version__, "Refract contributors")
    assert all(package in general["about"] for package in PACKAGES)


def test_the_installed_zip_runs_the_three_jobs_on_real_files(archive, data, tmp_path):
    start()
    qgis = installed(archive, tmp_path)
    maps = qgis.run(
        "grid_occultations",
        INPUT=data / "occultation",
        EXTENT="8,14,43,46",
        RADIUS=7000,
        METHOD="mean",
        BACKGROUND="none",
        G=tmp_path / "g.tif",
    )
    with rasterio.open(maps["G"]) as file:
        g = float(file.read(1).mean())
    assert -45 < g < -30
    page = data / "radiosonde" / "wyoming_2017" / "87576"
    (site,) = rows(qgis.run("radiosonde_sites", INPUT=page, OUTPUT=tmp_path / "s.gpkg")["OUTPUT"])
    assert (site["count"], site["ns"]) == (657, approx(338.2, abs=0.5))
    real = data / "links" / "emilia_romagna.geojson"
    links = rows(
        qgis.run("link_gradients", INPUT=real, G=maps["G"], OUTPUT=tmp_path / "l.gpkg")["OUTPUT"]
    )
    assert [link["g_mean"] for link in links] == approx([g] * 151, abs=2.5)


def test_without_its_packages_the_plugin_loads_and_says_what_to_install(archive, tmp_path):
    (tmp_path / "blocked").mkdir()
    for package in PACKAGES:
        (tmp_path / "blocked" / f"{package}.py").write_text("raise ModuleNotFoundError('absent')")
    qgis = installed(archive, tmp_path, PYTHONPATH=str(tmp_path / "blocked"))
    done = qgis.attempt("radiosonde_sites", INPUT=tmp_path, OUTPUT=tmp_path / "s.gpkg")
    assert done.returncode != 0
    assert "apt-get install python3-numpy" in done.stderr and "python3-rioxarray" in done.stderr
    assert "check_setup" in done.stderr
    found = qgis.run("check_setup")
    assert not found["READY"] and all(
        word in found["REPORT"] for word in ("apt-get", "OSGeo4W", "conda")
    )


def test_the_zip_meets_the_plugin_repositorys_rules(archive, tmp_path):
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read_string(archive.read("refract_plugin/metadata.txt").decode())
    needed = "name description version qgisMinimumVersion author email about tracker repository"
    assert all(metadata["general"][key] for key in needed.split())
    assert sum(member.compress_size for member in archive.infolist()) < 25e6
    endings = {Path(name).suffix for name in archive.namelist()}
    assert endings <= {
        "",
        ".py",
        ".typed",
        ".txt",
        ".svg",
        ".tif",
        ".npz",
        ".html",
        ".png",
        ".model3",
        ".json",
    }
    archive.extractall(tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "bandit", "-qr", tmp_path], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
