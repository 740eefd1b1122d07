"""refract:check_setup"""

import platform
import sys
from typing import Any

from qgis.core import (
    Qgis,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputString,
)

from ... import __version__
from ...running.dependencies import OPTIONAL, PACKAGES, SYSTEMS, failures, imported, remedy
from ..base import Algorithm
from ..compat import tr
from ..inputs import Inputs
from ..outputs import Outputs
from ..worker import in_worker


class CheckSetup(Algorithm):
    ID = "check_setup"
    TITLE = "Check the set-up"
    GROUP = "data"
    TAGS = "install,dependencies,versions,python packages,troubleshoot"
    HELP = """
    Lists the versions of QGIS, Python and the packages that Refract needs. For any that is missing
    it gives the way to install it on Linux, Windows and macOS, this system first.

    Never install numpy, GDAL, rasterio, pyproj, shapely or netCDF4 into QGIS with pip: their wheels
    bring second copies of libraries that QGIS has loaded, and crash it.
    """

    def define(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputBoolean("READY", tr("Every needed package works")))
        self.addOutput(QgsProcessingOutputString("REPORT", tr("Versions and remedies")))
        return []

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        found = in_worker(
            lambda monitor: imported([*PACKAGES, *OPTIONAL], monitor), given.feedback, False
        )
        failed = failures(found)
        lines = [
            f"Refract {__version__}",
            f"QGIS {Qgis.QGIS_VERSION}",
            f"Python {platform.python_version()}",
        ]
        for name, result in found.items():
            use = f" (only for {OPTIONAL[name]})" if name in OPTIONAL else ""
            lines.append(
                f"{name}{use} is missing: {result}"
                if name in failed
                else f"{name} {result.__version__}"
            )
        for system in sorted(SYSTEMS, key=lambda each: each != sys.platform) if failed else ():
            lines += ["", f"{SYSTEMS[system]}:", remedy(failed, system)]
        lines.append("Then restart QGIS." if failed else "Everything is in place.")
        report = "\n".join(lines)
        (given.monitor.warn if failed else given.monitor.info)(report)
        outputs.results.update(READY=not failed.keys() & PACKAGES, REPORT=report)
