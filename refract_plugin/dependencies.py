"""Which of the scientific packages are missing, and how to get them."""

import importlib
import sys
from collections.abc import Mapping

from .errors import RefractError
from .monitor import Monitor

PACKAGES = (
    "numpy", "scipy", "pandas", "pyproj", "shapely", "rasterio", "netCDF4", "xarray",
    "rioxarray", "geopandas",
)  # fmt: skip
PURE_PYTHON = ("xarray", "rioxarray", "openpyxl", "et_xmlfile")


def remedy(missing: list[str], platform: str = sys.platform) -> str:
    """How to install packages without putting a second GDAL or numpy into QGIS."""
    if platform.startswith("linux"):
        names = " ".join(f"python3-{name.lower()}" for name in missing)
        return (
            f"On Debian or Ubuntu run: sudo apt-get install {names}\n"
            "Elsewhere use the package manager that installed QGIS. PyPI's wheels crash it."
        )
    pure = " ".join(name for name in missing if name in PURE_PYTHON)
    compiled = [name for name in missing if name not in PURE_PYTHON]
    steps = []
    if compiled and platform == "win32":
        names = ", ".join(f"python3-{name.lower()}" for name in compiled)
        steps.append(f"In the OSGeo4W installer, choose Advanced Install and add: {names}")
    elif compiled:
        steps.append(f"Use QGIS from conda-forge, and add: conda install {' '.join(compiled)}")
    if pure:
        steps.append(f"With the Python of QGIS run: python3 -m pip install --no-deps {pure}")
    return "\n".join(steps)


def require_packages(monitor: Monitor) -> None:
    """Import the packages, or raise an error that says what is missing and what to do."""
    failures = {}
    for name in PACKAGES:
        monitor.check()
        try:
            importlib.import_module(name)
        except Exception as error:  # a package built for another numpy raises all kinds
            failures[name] = error
    if failures:
        raise missing_packages(failures)


def missing_packages(failures: Mapping[str, Exception]) -> RefractError:
    """The error for packages that failed to import."""
    causes = "; ".join(f"{name} ({error})" for name, error in failures.items())
    return RefractError(
        f"Refract needs Python packages that are missing or broken: {causes}.\n"
        f"{remedy(list(failures))}\nThen restart QGIS."
    )
