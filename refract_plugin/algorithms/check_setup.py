"""Check the set-up."""

import platform
import sys

from .. import __version__
from ..declaring import Arguments, Job, Parameter, Products
from ..monitor import Monitor
from ..running.dependencies import OPTIONAL, PACKAGES, SYSTEMS, failures, imported, remedy

HELP = """
    Lists the versions of QGIS, Python and the packages that Refract needs. For any that is missing
    it gives the way to install it on Linux, Windows and macOS, this system first.

    Never install numpy, GDAL, rasterio, pyproj, shapely or netCDF4 into QGIS with pip: their wheels
    bring second copies of libraries that QGIS has loaded, and crash it.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    found = imported([*PACKAGES, *OPTIONAL], monitor)
    failed = failures(found)
    versions = f"Refract {__version__}", arguments.host.name, f"Python {platform.python_version()}"
    lines = list(filter(None, versions))
    for name, result in found.items():
        use = f" (only for {OPTIONAL[name]})" if name in OPTIONAL else ""
        lines.append(
            f"{name}{use} is missing: {result}" if name in failed
            else f"{name} {result.__version__}")
    for system in sorted(SYSTEMS, key=lambda each: each != sys.platform) if failed else ():
        lines += ["", f"{SYSTEMS[system]}:", remedy(failed, system)]
    lines.append("Then restart QGIS." if failed else "Everything is in place.")
    report = "\n".join(lines)
    (monitor.warn if failed else monitor.info)(report)
    return {"READY": not failed.keys() & PACKAGES, "REPORT": report}


JOB = Job(
    "check_setup", "Check the set-up", "data",
    "install,dependencies,versions,python packages,troubleshoot",
    HELP,
    [],
    run,
    results=[
        Parameter("READY", "flag_result", "Every needed package works", "False if one is missing."),
        Parameter("REPORT", "text_result", "Versions and remedies", "The text of the log."),
    ],
    needs_packages=False,
)
