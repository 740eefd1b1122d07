"""Hosts that lack a package, or whose Python is too old."""

import ast
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import made
import openpyxl
import pycoare
import pytest
import rioxarray
import xarray
from hiding import hidden
from in_qgis import QgisProcess, start

import refract_plugin
from refract_plugin.core.packages import installing
from refract_plugin.core.packages.dependencies import host_versions, remedy
from refract_plugin.core.packages.interpreter import interpreter, interpreter_paths
from refract_plugin.core.packages.releases import newest_fitting
from refract_plugin.errors import RefractError
from refract_plugin.monitor import SILENT

ONLY_OUR_WHEELS = {"PIP_CONFIG_FILE": "/dev/null", "PIP_FIND_LINKS": ""}


def wheel(folder, name, version, source=None, tag="py3-none-any"):
    """A wheel of an installed package, or else of one that fails on import."""
    about = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as file:
        home = Path(source.__file__).parent if source else None
        for path in home.rglob("*") if home else ():
            if path.is_file() and not {"tests", "__pycache__"} & set(path.parts):
                file.writestr(f"{name}/{path.relative_to(home)}", path.read_bytes())
        if not home:
            file.writestr(f"{name}/__init__.py", "raise RuntimeError('the wrong wheel')")
        facts = (
            f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\nRequires-Dist: numpy>=99\n"
        )
        file.writestr(f"{about}/METADATA", facts)
        file.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        file.writestr(f"{about}/RECORD", "")


def test_check_setup_installs_what_qgis_lacks(tmp_path):
    wheels, versions = tmp_path / "wheels", host_versions()
    wheels.mkdir()
    for package in (xarray, rioxarray):
        name = package.__name__
        versions[name] = newest_fitting(name, versions)
        wheel(wheels, name, versions[name], package)
        wheel(wheels, name, "2999.1")
    lacking = hidden(tmp_path, "xarray", "rioxarray", "netCDF4")
    qgis = QgisProcess(tmp_path / "profile", PYTHONPATH=str(lacking), **ONLY_OUR_WHEELS)
    job = {"EXTENT": "9,10,44,45", "G": tmp_path / "g.tif"}
    found = qgis.run("check_setup", INSTALL="true", SOURCE=wheels)
    assert found["READY"] and "netCDF4 (only for" in found["REPORT"]
    installed = {path.name for path in (tmp_path / "profile").rglob("*.dist-info")}
    assert installed == {f"{name}-{versions[name]}.dist-info" for name in ("xarray", "rioxarray")}
    assert Path(qgis.run("climatology_maps", **job)["G"]).exists()


def test_a_compiled_wheel_is_never_taken(tmp_path, monkeypatch):
    for name, value in ONLY_OUR_WHEELS.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    python = f"cp{sys.version_info[0]}{sys.version_info[1]}"
    wheel(tmp_path, "openpyxl", openpyxl.__version__, tag=f"{python}-{python}-linux_x86_64")
    with pytest.raises(RefractError, match="pip could not install openpyxl"):
        installing.install_missing(tmp_path / "packages", str(tmp_path), "", SILENT)
    assert not (tmp_path / "packages").exists()


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        ("3.11.2 1.24.2 1.5.3 1.3.5 23.0", ("2023.1.0", "0.15.7")),  # Debian 12
        ("3.12.3 1.26.4 2.1.4 1.3.9 24.0", ("2025.6.1", "0.18.2")),
        ("3.10.12 1.26.4 2.2.3 1.3.10 24.2", ("2025.6.1", "0.18.2")),
        ("3.12.11 2.4.0 3.0.0rc1 1.4.3 25.0", ("2026.12.0", "0.23.0")),
    ],
)
def test_the_releases_fit_the_host(host, expected):
    names = ("python", "numpy", "pandas", "rasterio", "packaging")
    versions = dict(zip(names, host.split(), strict=True))
    versions["xarray"] = newest_fitting("xarray", versions)
    assert (versions["xarray"], newest_fitting("rioxarray", versions)) == expected


def test_the_interpreter_is_qgiss_own_on_each_system():
    def first(platform, program, library):
        return interpreter_paths(platform, Path(program), Path(library))[0].as_posix()

    app, osgeo = "/Applications/QGIS-LTR.app/Contents", "C:/OSGeo4W"
    assert (
        first("darwin", f"{app}/MacOS/QGIS", f"{app}/Frameworks/lib/python3.12")
        == f"{app}/MacOS/python"
    )
    assert (
        first("win32", f"{osgeo}/bin/qgis-bin.exe", f"{osgeo}/apps/Python312/Lib")
        == f"{osgeo}/apps/Python312/python.exe"
    )
    assert '"/Applications/QGIS.app/Contents/MacOS/python" -m' in remedy(["xarray"], "darwin")
    assert subprocess.check_output([interpreter(), "-VV"], text=True).strip().endswith(sys.version)


def test_on_python_3_9_loading_gives_a_plain_message(monkeypatch, capsys, root):
    start()
    for name in ("refract_plugin/__init__", "refract_plugin/old_names", "processing/old_python"):
        ast.parse((root / f"{name}.py").read_text(), feature_version=(3, 9))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 18))
        plugin = refract_plugin.classFactory(None)
    plugin.initGui()
    plugin.unload()
    assert "needs Python 3.10 or later, and this is Python 3.9" in capsys.readouterr().err
    assert "Python 3.10" in (root / "metadata.txt").read_text()


@pytest.fixture(scope="module")
def lacking(root, sample, tmp_path_factory):
    """The error or the log of each run, in one QGIS that has none of the optional packages."""
    folder = tmp_path_factory.mktemp("lacking")
    day, page = made.days(folder / "days", 1, 25), folder / "page.html"
    page.write_text(made.wyoming())
    record = min(sample.stations.iterdir())
    dem = made.raster(folder / "dem.tif", 100, (9.9, 44.9, 10.2, 45.1), 0.002)
    line = {"type": "LineString", "coordinates": [[10, 45], [10.1, 45]]}
    (folder / "link.geojson").write_text(json.dumps(line))
    (folder / "site.geojson").write_text(json.dumps({"type": "Point", "coordinates": [10, 45]}))
    g = made.raster(folder / "g.tif", -45, (-180, -90, 180, 90), 10)
    hops = {"INPUT": folder / "link.geojson", "DEM": dem}
    book = openpyxl.Workbook()
    book.active.append(["lon1", "lat1", "lon2", "lat2"])
    book.save(folder / "links.xlsx")
    (folder / "DN65m_01d00_v1.txt").write_text(("-300 " * 481 + "\n") * 241)
    netcdf4 = made.occultation(folder / "p.nc", form="NETCDF4")
    runs = {
        "climatology_maps": {"EXTENT": "9,10,44,45", "NETCDF": folder / "climatology.nc"},
        "import_occultations": {"INPUT": day},
        "grid_occultations": {
            "INPUT": day,
            "CELL_SIZE": 5,
            "PERIODS": "month",
            "NETCDF": folder / "maps.nc",
        },
        "radiosonde_sites": {"INPUT": page},
        "surface_sites": {"INPUT": record},
        "rain_statistics": {"INPUT": record},
        "link_gradients": {"INPUT": hops["INPUT"], "G": g, "MONTHLY": folder / "maps.nc"},
        "link_clearance": hops,
        "link_fading": hops,
        "plan_links": hops,
        "link_interference": hops,
        "link_propagation": {**hops, "FREQUENCY": 0.2},
        "site_coverage": {"INPUT": folder / "site.geojson", "DEM": dem, "RANGE": 2},
        "install_itu_maps": {"INPUT": folder / "DN65m_01d00_v1.txt"},
        "site_report": {"INPUT": page},
        "link_report": hops,
        "plan_links report": {**hops, "REPORT": folder / "report.html"},
        "import_links": {"INPUT": folder / "links.xlsx"},
        "import_occultations store": {"INPUT": day, "STORE": folder / "store.nc"},
        "import_occultations netCDF-4": {"INPUT": netcdf4},
    }
    path = hidden(folder, "netCDF4", "matplotlib", "openpyxl")
    done = subprocess.run(
        [sys.executable, root / "tests" / "support" / "run_lacking.py", path],
        input=json.dumps(runs, default=str), capture_output=True, text=True, cwd=folder,
        env={**os.environ, "REFRACT_HOME": str(folder / "home")},
    )  # fmt: skip
    assert done.stdout, done.stderr
    return json.loads(done.stdout), folder


def test_without_the_optional_packages_only_what_uses_one_fails_and_names_it(lacking):
    errors = {name: found["error"] for name, found in lacking[0].items() if "error" in found}
    needs = {
        **dict.fromkeys(("site_report", "link_report", "plan_links report"), "matplotlib"),
        **dict.fromkeys(("import_occultations store", "import_occultations netCDF-4"), "netCDF4"),
        "import_links": "openpyxl",
    }
    assert errors.keys() == needs.keys(), "\n".join(errors[name] for name in errors.keys() - needs)
    for name, package in needs.items():
        assert f"apt-get install python3-{package.lower()}" in errors[name]
        assert "Traceback" not in errors[name]
    assert "REPORT is left out" in lacking[0]["plan_links"]["log"]


def test_without_netcdf4_the_maps_netcdf_is_classic_and_whole(lacking):
    assert (lacking[1] / "maps.nc").read_bytes().startswith(b"CDF")
    with xarray.open_dataset(lacking[1] / "maps.nc", decode_coords="all") as maps:
        assert maps.rio.crs.to_epsg() == 4326 and 280 < maps["n0"].mean() < 380


def test_pycoare_is_installed_only_on_request(tmp_path):
    (wheels := tmp_path / "wheels").mkdir()
    wheel(wheels, "pycoare", "0.4.3", pycoare)
    hiding = str(hidden(tmp_path, "pycoare"))
    qgis = QgisProcess(tmp_path / "profile", PYTHONPATH=hiding, **ONLY_OUR_WHEELS)
    for flag, state in (("INSTALL", "left out"), ("PYCOARE", "there")):
        report = qgis.run("check_setup", SOURCE=wheels, **{flag: "true"})["REPORT"]
        assert f"weather at sea) is {state}" in report
