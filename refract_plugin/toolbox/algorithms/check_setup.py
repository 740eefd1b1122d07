"""Check the set-up."""

import platform
import sys
from collections.abc import Mapping
from typing import Any

from ...core.declarations import Arguments, Job, Parameter, Products
from ...core.packages.dependencies import (
    ON_REQUEST,
    OPTIONAL,
    PACKAGES,
    SYSTEMS,
    failed_imports,
    is_available,
    remedy,
    try_imports,
    with_stand_ins,
)
from ...core.version import __version__
from ...errors import RefractError
from ...monitor import Monitor

HELP = """
    Lists the versions of QGIS, Python and the packages that Refract uses. For any that is missing
    it gives the way to install it on Linux, Windows and macOS, this system first.

    On request it installs xarray, rioxarray, openpyxl and pybufrkit, which are pure Python, at
    versions that fit this QGIS. They go into a folder of the QGIS profile, and work at once. It
    never installs a compiled package, and changes none that QGIS has.

    Never install numpy, GDAL, rasterio, pyproj, shapely or netCDF4 into QGIS with pip: their wheels
    bring second copies of libraries that QGIS has loaded, and crash it.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    done = _install(arguments, monitor) if arguments["INSTALL"] or arguments["PYCOARE"] else []
    found = try_imports(with_stand_ins([*PACKAGES, *OPTIONAL]), monitor)
    failed = failed_imports(found)
    versions = f"Refract {__version__}", arguments.host.name, f"Python {platform.python_version()}"
    findings = [*_findings(found), *_extras()]
    report = "\n".join([*filter(None, versions), *done, *findings, *_advice(failed)])
    (monitor.warn if failed else monitor.info)(report)
    return {"READY": not failed.keys() & PACKAGES, "REPORT": report}


def _install(arguments: Arguments, monitor: Monitor) -> list[str]:
    from ...core.packages.installing import install_missing

    folder, source = arguments.host.packages, arguments["SOURCE"] or ""
    if folder is None:
        raise RefractError("INSTALL is for QGIS. Elsewhere, pip installs all that Refract needs.")
    proxy, direct = arguments.host.proxy()
    proxy = "" if source.startswith(direct) else proxy
    extras = [name for name in ON_REQUEST if arguments[name.upper()]]
    names = install_missing(folder, source, proxy, monitor, extras)
    return [f"Installed {', '.join(names)} into {folder}." if names else "Nothing was installed."]


def _findings(found: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, result in found.items():
        use = f" (only for {OPTIONAL[name]})" if name in OPTIONAL else ""
        lines.append(
            f"{name}{use} is missing: {result}" if isinstance(result, Exception)
            else f"{name} {result.__version__}")
    return lines


def _extras() -> list[str]:
    return [
        f"{name} (only for {use}) is {'there' if is_available(name) else 'left out'}"
        for name, use in ON_REQUEST.items()
    ]


def _advice(failed: Mapping[str, Exception]) -> list[str]:
    if not failed:
        return ["Everything is in place."]
    lines = [] if failed.keys() & PACKAGES else ["All else works as it is."]
    for system in sorted(SYSTEMS, key=lambda each: each != sys.platform):
        lines += ["", f"{SYSTEMS[system]}:", remedy(failed, system)]
    return [*lines, "", "After installing anything by hand, restart QGIS."]


JOB = Job(
    "check_setup", "Check the set-up", "data",
    "install,dependencies,versions,python packages,troubleshoot",
    HELP,
    [
        Parameter(
            "INSTALL", "flag", "Install what is missing",
            "Fetches the pure-Python packages with pip, if they are missing.", False),
        Parameter(
            "SOURCE", "text", "Folder of wheels, or an index",
            "Where the packages come from, if not from pip's usual index.", advanced=True),
        Parameter(
            "PYCOARE", "flag", "Install pycoare as well",
            "Link propagation needs it only to find the evaporation duct from weather at sea.",
            False, advanced=True),
    ],
    run,
    results=[
        Parameter("READY", "flag_result", "Every needed package works", "False if one is missing."),
        Parameter("REPORT", "text_result", "Versions and remedies", "The text of the log."),
    ],
)
