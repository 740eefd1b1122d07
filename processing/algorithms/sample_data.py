"""refract:sample_data"""

from typing import Any

from qgis.core import (
    QgsProcessingOutputFolder,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputVectorLayer,
)

from ...monitor import Monitor
from .. import parameters as p
from ..base import Algorithm
from ..compat import tr
from ..inputs import Inputs
from ..outputs import Outputs


class SampleData(Algorithm):
    ID = "sample_data"
    TITLE = "Make synthetic sample data"
    GROUP = "data"
    TAGS = "demo,example,tutorial,synthetic,sample"
    HELP = """
    Writes a year of synthetic occultations, radiosonde ascents and weather-station records over
    Italy in the real file formats, with a few links and the terrain under them. The values are
    plausible but made up: use them to learn Refract, never to plan a link. Whatever is made from
    them is marked as synthetic.
    """

    def define(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputFolder("OCCULTATIONS", tr("Synthetic occultations")))
        self.addOutput(QgsProcessingOutputFolder("SOUNDINGS", tr("Synthetic soundings")))
        self.addOutput(QgsProcessingOutputFolder("STATIONS", tr("Synthetic station records")))
        self.addOutput(QgsProcessingOutputVectorLayer("LINKS", tr("Synthetic links")))
        self.addOutput(QgsProcessingOutputRasterLayer("DEM", tr("Synthetic terrain")))
        return [p.folder_output("OUTPUT", "Folder")]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        folder = given.text("OUTPUT")

        def work(monitor: Monitor) -> dict[str, Any]:
            from ...jobs.sample_data import sample_data

            return sample_data(folder, monitor)._asdict()

        parts = {name.upper(): str(path) for name, path in given.compute(work).items()}
        outputs.results.update(parts, OUTPUT=folder)
        outputs.load(parts["DEM"], tr("Synthetic terrain"))
        outputs.load(parts["LINKS"], tr("Synthetic links"))
