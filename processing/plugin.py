"""The plugin object that QGIS loads."""

from qgis.core import QgsApplication

from .provider import RefractProvider


class RefractPlugin:
    """Adds the provider to Processing, and takes it away again."""

    def __init__(self) -> None:
        self.provider: RefractProvider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = RefractProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider("refract")
            self.provider = None
