"""What is checked of outputs before the work: their packages, and that downloads will last."""

from collections.abc import Mapping
from functools import partial

from qgis.core import QgsProcessing, QgsProcessingUtils

from ..core.declarations import Parameter
from ..core.declarations.parameter import LastingFolder
from ..core.packages.dependencies import require_package
from ..errors import RefractError
from ..monitor import Monitor
from .worker import on_worker

NEEDED_BY_KIND = {"report": "matplotlib", "figure": "matplotlib", "store": "netCDF4"}


def is_temporary_file(place: str) -> bool:
    """Whether a destination was left to QGIS, which removes it when it closes."""
    in_folder = place.replace("\\", "/").startswith(f"{QgsProcessingUtils.tempFolder()}/")
    return in_folder or place in ("", QgsProcessing.TEMPORARY_OUTPUT)


def possible_outputs(places: Mapping[Parameter, str], monitor: Monitor) -> frozenset[str]:
    """The keys of those of the wanted outputs that can be made.

    One that lacks its package raises `RefractError`, before any work. But if it is optional and
    temporary, as a dialog has it by default, it is only left out with a warning.
    """
    keys = set()
    for output, place in places.items():
        if (
            isinstance(output, LastingFolder) or output.kind in ("store", "network")
        ) and is_temporary_file(place):
            monitor.warn(f"{output.key} is temporary: all that it gets is lost when QGIS closes.")
        try:
            if output.kind in NEEDED_BY_KIND:
                on_worker(partial(_require_package_of, output), monitor.part(0, 0))
        except RefractError as error:
            if output.required or not is_temporary_file(place):
                raise
            monitor.warn(f"{output.key} is left out. {error}")
        else:
            keys.add(output.key)
    return frozenset(keys)


def _require_package_of(output: Parameter, _: Monitor) -> None:
    require_package(NEEDED_BY_KIND[output.kind], f"for the output {output.key}")
