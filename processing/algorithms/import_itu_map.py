"""refract:import_itu_map"""

from typing import Any

from ...monitor import Monitor
from ...options import ITU_ORIGINS
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class ImportItuMap(Algorithm):
    ID = "import_itu_map"
    TITLE = "Import an ITU map"
    GROUP = "data"
    TAGS = "itu-r,p.452,p.453,p.530,p.837,p.1812,dn50,n050,r001,logk,dn75"
    HELP = """
    Turns your own copy of an ITU-R digital map into a raster: DN50.TXT, N050.TXT, the gradient
    percentiles of P.453, R001.TXT, LogK.csv or dN75.csv. Refract holds no ITU map.

    These files start at different corners of the globe, which Refract tells from their size.
    For any other map, give the position of its first value.
    """

    def define(self) -> list[Any]:
        return [
            p.one_file("INPUT", "ITU map file"),
            advanced(p.choice("ORIGIN", "Position of the first value", ITU_ORIGINS)),
            p.raster_output("OUTPUT", "ITU map", optional=False),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, origin, path = (
            given.text("INPUT"),
            given.choice("ORIGIN"),
            outputs.required_raster("OUTPUT"),
        )

        def work(monitor: Monitor) -> str:
            from ...jobs.import_itu_map import import_itu_map
            from ...writers.rasters import write_maps

            maps = import_itu_map(source, origin, monitor)
            write_maps(maps, dict.fromkeys(maps.data_vars, path), monitor)
            return maps.attrs["title"]

        outputs.style_rasters(given.compute(work))
