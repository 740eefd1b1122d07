"""Which packages are there, and what a user is told of those that are not.

No job declares its packages. It imports what it uses, and a failed import is explained here.
"""

import importlib
import os
import sys
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ...errors import RefractError
from ...monitor import SILENT, Monitor
from .interpreter import shown_interpreter
from .releases import COMPANIONS, PURE_PYTHON, newest_fitting

PACKAGES = (
    "numpy", "scipy", "pandas", "pyproj", "shapely", "rasterio", "xarray", "rioxarray",
    "geopandas",
)  # fmt: skip
# With what each is needed for.
OPTIONAL = {
    "netCDF4": "netCDF-4 files and the profile store",
    "matplotlib": "reports and pictures",
    "openpyxl": "workbooks",
    "requests": "downloads",
    "pybufrkit": "BUFR",
}
# Only PyPI has these and few need them, so a set-up without them is whole.
ON_REQUEST = {"pycoare": "the evaporation duct from weather at sea"}
STAND_INS = {"pybufrkit": "eccodes"}  # a package that does the same, and that Debian has
IN_CONDA = (*PACKAGES, *(f"python-{STAND_INS[n]}" if n in STAND_INS else n for n in OPTIONAL))
SYSTEMS = {"linux": "Linux", "win32": "Windows", "darwin": "macOS"}


def try_imports(names: Iterable[str], monitor: Monitor = SILENT) -> dict[str, Any]:
    """Each package's module, or the exception that importing it raised."""
    found: dict[str, Any] = {}
    for name in monitor.watching(names, 1):
        try:
            found[name] = _import(name)
        except Exception as error:  # a package built for another numpy raises all kinds
            found[name] = error
    return found


def _import(name: str) -> Any:
    """A package's module. What eccodes does to the environment is undone.

    Debian's points PROJ and the fonts to its own folders, which crashes a QGIS started from here.
    """
    if name != "eccodes" or name in sys.modules:
        return importlib.import_module(name)
    before = dict(os.environ)
    try:
        return importlib.import_module(name)
    finally:
        for key in os.environ.keys() - before.keys():
            del os.environ[key]
        os.environ.update(before)


def with_stand_ins(names: Iterable[str]) -> list[str]:
    """The names, each replaced by that of its stand-in where that one works."""
    return [STAND_INS[n] if n in STAND_INS and is_available(STAND_INS[n]) else n for n in names]


def failed_imports(found: Mapping[str, Any]) -> dict[str, Exception]:
    """Those of `try_imports` that failed."""
    return {name: result for name, result in found.items() if isinstance(result, Exception)}


def is_available(name: str) -> bool:
    """Whether a package can be imported."""
    return not failed_imports(try_imports([name]))


def require_package(name: str, purpose: str) -> None:
    """Raise `RefractError` unless a package works. `purpose` is such as "to read x.nc"."""
    if failed := failed_imports(try_imports([name])):
        steps = f"{remedy(failed)}\nThen restart QGIS."
        if name in ON_REQUEST:
            steps = (
                f'"Check the set-up" (check_setup) installs it, if you tick {name.upper()}. '
                f"Outside QGIS run: pip install --no-deps {_pinned([name])}"
            )
        raise RefractError(
            f"Refract needs the Python package {name} {purpose}, and it is missing or broken "
            f"({failed[name]}).\n{steps}"
        )


def host_versions() -> dict[str, str]:
    """The versions of Python and of the working packages that a pure-Python one must fit."""
    found = try_imports(("numpy", "pandas", "rasterio", "packaging", "xarray"))
    versions = {name: getattr(module, "__version__", "") for name, module in found.items()}
    python = ".".join(map(str, sys.version_info[:3]))
    return {"python": python, **{name: version for name, version in versions.items() if version}}


def remedy(missing: Iterable[str], platform: str = sys.platform) -> str:
    """How to install packages without putting a second GDAL or numpy into QGIS."""
    names = list(missing)
    pure = [name for name in names if name in PURE_PYTHON]
    compiled = [name for name in names if name not in PURE_PYTHON]
    steps = []
    if platform not in ("win32", "darwin"):
        steps.append(f"On Debian or Ubuntu run: sudo apt-get install {_debian_names(names)}")
        steps.append("Elsewhere use the package manager that installed QGIS.")
    elif compiled and platform == "win32":
        steps.append(
            f"Run the OSGeo4W installer, choose Advanced Install and add: {_debian_names(compiled)}"
        )
    elif compiled:
        steps.append(
            f"{', '.join(compiled)} cannot be added to this build of QGIS. The one from "
            "conda-forge has all: "
            f"conda create -n qgis -c conda-forge qgis {' '.join(IN_CONDA)}"
        )
    if pure:
        steps.append(
            f'"Check the set-up" (check_setup) installs {", ".join(pure)} for you, if you tick '
            '"Install what is missing" (INSTALL).'
        )
    if pure and platform in ("win32", "darwin"):
        shell = "the OSGeo4W Shell" if platform == "win32" else "Terminal"
        steps.append(
            f"Or run in {shell}: {shown_interpreter(platform)} -m pip install --user --no-deps "
            f"{_pinned(pure)}"
        )
    return "\n".join(steps)


def _debian_names(names: list[str]) -> str:
    packaged = (STAND_INS.get(name, name) for name in names)
    return " ".join(f"python3-{name.lower().replace('_', '-')}" for name in packaged)


def _pinned(names: list[str]) -> str:
    versions, words = host_versions(), []
    companions = [each for name in names for each in COMPANIONS.get(name, ())]
    for name in dict.fromkeys([*names, *(each for each in companions if each not in versions)]):
        if release := newest_fitting(name, versions):
            versions[name] = release
        words.append(f"{name}=={release}" if release else name)
    return " ".join(words)


@contextmanager
def explaining_missing_packages() -> Iterator[None]:
    """Turn the failed import of a package into an error that says what to install."""
    try:
        yield
    except RefractError:
        raise
    except Exception as error:
        name = _package_behind(error)
        if name is None:
            raise
        # One command can then mend all that most jobs need.
        others = failed_imports(try_imports(PACKAGES)) if name in PACKAGES else {}
        raise missing_packages({**others, name: error}) from error


def _package_behind(error: Exception) -> str | None:
    """The package whose import an error broke off, if it did."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        name = str(frame.f_globals.get("__name__")).partition(".")[0]
        if frame.f_code.co_name == "<module>" and name in (*PACKAGES, *OPTIONAL):
            return name
    name = str(error.name).partition(".")[0] if isinstance(error, ImportError) else ""
    return name if name in (*PACKAGES, *OPTIONAL) else None


def missing_packages(failed: Mapping[str, Exception]) -> RefractError:
    """The error for packages that failed to import."""
    causes = "; ".join(
        f"{name}{f', for {OPTIONAL[name]}' if name in OPTIONAL else ''} ({error})"
        for name, error in failed.items()
    )
    return RefractError(
        f"This job needs Python packages that are missing or broken: {causes}.\n"
        f"{remedy(failed)}\nThen restart QGIS."
    )
