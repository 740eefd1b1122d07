"""Which of the scientific packages are there, and how to get the others."""

import importlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import RefractError
from ..monitor import Monitor

PACKAGES = (
    "numpy", "scipy", "pandas", "pyproj", "shapely", "rasterio", "netCDF4", "xarray",
    "rioxarray", "geopandas",
)  # fmt: skip
OPTIONAL = {"matplotlib": "reports", "openpyxl": "workbooks"}
# These are pure Python, so pip can add them without touching QGIS's GDAL or numpy.
PURE_PYTHON = {"xarray": "", "rioxarray": "packaging", "openpyxl": "et_xmlfile"}
# For each major version of pandas, releases that are known to work with it.
FITTING = {
    1: {"xarray": "2023.1.0", "rioxarray": "0.13.3"},
    2: {"xarray": "2025.3.1", "rioxarray": "0.18.2"},
}
SYSTEMS = {"linux": "Linux", "win32": "Windows", "darwin": "macOS"}


def imported(names: Iterable[str], monitor: Monitor) -> dict[str, Any]:
    """Each package's module, or the exception that importing it raised."""
    found: dict[str, Any] = {}
    for name in monitor.watching(names, 1):
        try:
            found[name] = importlib.import_module(name)
        except Exception as error:  # a package built for another numpy raises all kinds
            found[name] = error
    return found


def failures(found: Mapping[str, Any]) -> dict[str, Exception]:
    """Those of `imported` that failed."""
    return {name: result for name, result in found.items() if isinstance(result, Exception)}


def remedy(missing: Iterable[str], platform: str = sys.platform) -> str:
    """How to install packages without putting a second GDAL or numpy into QGIS."""
    names = list(missing)
    if platform not in ("win32", "darwin"):
        return (
            f"On Debian or Ubuntu run: sudo apt-get install {_distributed(names)}\n"
            "Elsewhere use the package manager that installed QGIS. PyPI's wheels crash it."
        )
    steps = []
    if compiled := [name for name in names if name not in PURE_PYTHON]:
        steps.append(
            f"Run the OSGeo4W installer, choose Advanced Install and add: {_distributed(compiled)}"
            if platform == "win32"
            else "This build of QGIS lacks compiled packages. Use the one from conda-forge: "
            f"conda create -n qgis -c conda-forge qgis {' '.join([*PACKAGES, *OPTIONAL])}"
        )
    if pure := [name for name in names if name in PURE_PYTHON]:
        python = (
            "In the OSGeo4W Shell run: python"
            if platform == "win32"
            else f'In Terminal run: "{_mac_python()}"'
        )
        steps.append(f"{python} -m pip install --user --no-deps {_pinned(pure)}")
    return "\n".join(steps)


def _distributed(names: list[str]) -> str:
    return " ".join(f"python3-{name.lower()}" for name in names)


def _mac_python() -> str:
    """The Python inside QGIS; `sys.executable` is QGIS itself there."""
    prefix = sys.prefix if sys.platform == "darwin" else "/Applications/QGIS.app/Contents/MacOS"
    return f"{prefix}/bin/python3"


def _pinned(names: list[str]) -> str:
    pandas = getattr(sys.modules.get("pandas"), "__version__", "2.1").split(".")
    versions = FITTING.get(int(pandas[0]), {})
    if pandas[:2] == ["2", "0"]:
        versions = {**versions, "xarray": "2024.7.0"}
    wanted = [f"{name}=={versions[name]}" if name in versions else name for name in names]
    return " ".join([*wanted, *filter(None, map(PURE_PYTHON.get, names))])


def require_packages(monitor: Monitor) -> None:
    """Import the packages, or raise an error that says what is missing and what to do."""
    if failed := failures(imported(PACKAGES, monitor)):
        raise missing_packages(failed)


@contextmanager
def explaining_missing_packages() -> Iterator[None]:
    """Turn the failed import of a package that only some jobs need into an error for the user."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise missing_packages({str(error.name).partition(".")[0]: error}) from error


def missing_packages(failed: Mapping[str, Exception]) -> RefractError:
    """The error for packages that failed to import."""
    causes = "; ".join(f"{name} ({error})" for name, error in failed.items())
    return RefractError(
        f"Refract needs Python packages that are missing or broken: {causes}.\n"
        f"{remedy(failed)}\nThen restart QGIS."
    )
