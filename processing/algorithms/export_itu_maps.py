"""refract:export_itu_maps"""

from typing import Any

from qgis.core import QgsProcessingOutputFile

from ...monitor import Monitor
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class ExportItuMaps(Algorithm):
    ID = "export_itu_maps"
    TITLE = "Export maps in ITU's layout"
    GROUP = "maps"
    TAGS = "itu-r,p.452,p.1812,dn50,n050,export,median"
    HELP = """
    Writes maps of ΔN and N0 as DN50.TXT and N050.TXT, at the nodes of ITU's 1.5° grid, so that
    tools for ITU-R P.452 and P.1812 can use them unchanged. ITU's maps are annual medians: make
    yours with the statistic median. ΔN is positive in normal air.

    Nodes that your maps do not cover are filled from your own copies of ITU's files. Without
    those, a map with gaps is refused.
    """

    def define(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputFile("DN50", "DN50.TXT"))
        self.addOutput(QgsProcessingOutputFile("N050", "N050.TXT"))
        return [
            p.raster("DN", "Map of ΔN (N-units)", optional=False),
            p.raster("N0", "Map of N0 (N-units)", optional=False),
            p.one_file("DN_ORIGINAL", "ITU's DN50.TXT", optional=True),
            p.one_file("N0_ORIGINAL", "ITU's N050.TXT", optional=True),
            p.folder_output("OUTPUT", "Folder"),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        names, folder = ("dn", "n0"), given.text("OUTPUT")
        maps = {name: source for name in names if (source := given.raster(name.upper()))}
        originals = {
            name: path for name in names if (path := given.text(f"{name.upper()}_ORIGINAL"))
        }

        def work(monitor: Monitor) -> dict[str, Any]:
            from ...jobs.export_itu_maps import export_itu_maps

            return export_itu_maps(maps, folder, originals, monitor)

        written = {path.stem: str(path) for path in given.compute(work).values()}
        outputs.results.update(written, OUTPUT=folder)
