"""The Processing provider."""

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.packages.installing import use_packages_in
from ..core.version import __version__
from .algorithms import ALGORITHMS
from .base import icon_path
from .desktop.manual import page_url
from .host import packages_folder

MODELS = Path(__file__).parent / "models"


class RefractProvider(QgsProcessingProvider):
    """Loads whether or not the scientific packages are there."""

    def load(self) -> bool:
        use_packages_in(packages_folder())
        return super().load()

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

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks for in place of the endings: pairs of GDAL's driver and an ending."""
        return [("GTiff", ending) for ending in self.supportedOutputRasterLayerExtensions()]

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it can load only once they are there.
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            for path in sorted(MODELS.glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    model.setHelpContent({**model.helpContent(), "HELP_URL": page_url("models")})
                    self.addAlgorithm(model)
