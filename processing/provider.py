"""The Processing provider."""

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from .algorithms.check_setup import CheckSetup
from .algorithms.compare_maps import CompareMaps
from .algorithms.download_occultations import DownloadOccultations
from .algorithms.download_radiosondes import DownloadRadiosondes
from .algorithms.export_itu_maps import ExportItuMaps
from .algorithms.grid_occultations import GridOccultations
from .algorithms.grid_points import GridPoints
from .algorithms.import_itu_map import ImportItuMap
from .algorithms.import_links import ImportLinks
from .algorithms.import_occultations import ImportOccultations
from .algorithms.link_clearance import LinkClearance
from .algorithms.link_fading import LinkFading
from .algorithms.link_gradients import LinkGradients
from .algorithms.link_report import LinkReport
from .algorithms.radiosonde_sites import RadiosondeSites
from .algorithms.rain_statistics import RainStatistics
from .algorithms.sample_data import SampleData
from .algorithms.site_report import SiteReport
from .algorithms.surface_sites import SurfaceSites
from .base import icon_path

MODELS = Path(__file__).parent / "models"
ALGORITHMS = (
    CheckSetup,
    SampleData,
    DownloadOccultations,
    DownloadRadiosondes,
    ImportOccultations,
    ImportItuMap,
    ImportLinks,
    GridOccultations,
    GridPoints,
    CompareMaps,
    ExportItuMaps,
    RadiosondeSites,
    SurfaceSites,
    RainStatistics,
    SiteReport,
    LinkGradients,
    LinkClearance,
    LinkFading,
    LinkReport,
)


class RefractProvider(QgsProcessingProvider):
    """Loads whether or not the scientific packages are there."""

    def id(self) -> str:
        return "refract"

    def name(self) -> str:
        return "Refract"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path("refract")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it can load only once they are there.
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            for path in sorted(MODELS.glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    self.addAlgorithm(model)
