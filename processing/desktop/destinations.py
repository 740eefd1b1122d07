"""Where a bare file name in a dialog leads. Left alone, a batch writes into QGIS's own folder."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingOutputLayerDefinition, QgsProject, QgsProperty


def anchor_path(destination: Any) -> Any:
    """The destination, with a relative path put in the project's folder or else Processing's."""
    if isinstance(destination, QgsProcessingOutputLayerDefinition):
        if path := destination.sink.staticValue():
            destination.sink = QgsProperty.fromValue(anchor_path(path))
        return destination
    is_path = (
        isinstance(destination, str)
        and destination not in ("", QgsProcessing.TEMPORARY_OUTPUT)
        and ":" not in destination  # a provider's address, or a drive
    )
    return str(_home() / Path(destination).expanduser()) if is_path else destination


def _home() -> Path:
    from processing.core.ProcessingConfig import ProcessingConfig

    outputs = ProcessingConfig.getSetting(ProcessingConfig.OUTPUT_FOLDER)
    return Path(QgsProject.instance().homePath() or outputs or Path.home())
