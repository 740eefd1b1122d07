"""Short constructors for Processing parameters."""

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDateTime,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsPropertyDefinition,
)

from .compat import tr

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine


def files(name: str, label: str, optional: bool = False) -> Any:
    """A file, an archive or a folder."""
    folder = QgsProcessingParameterFile.Behavior.Folder
    return QgsProcessingParameterFile(name, tr(label), behavior=folder, optional=optional)


def number(
    name: str, label: str, default: float | None, low: float, high: float = 1e12, decimals: int = 2
) -> Any:
    """A number, which is optional if it has no default."""
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(
        name, tr(label), kind, default, default is None, low, high
    )
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return parameter


def choice(name: str, label: str, options: Sequence[str]) -> Any:
    """One of some strings; the first is the default."""
    return QgsProcessingParameterEnum(
        name, tr(label), list(options), defaultValue=options[0], usesStaticStrings=True
    )


def flag(name: str, label: str, default: bool) -> Any:
    return QgsProcessingParameterBoolean(name, tr(label), default)


def one_file(name: str, label: str, optional: bool = False) -> Any:
    return QgsProcessingParameterFile(
        name, tr(label), optional=optional, fileFilter=tr("All files (*)")
    )


def field(name: str, label: str, layer: str, optional: bool = False) -> Any:
    """A field of the layer in another parameter."""
    return QgsProcessingParameterField(name, tr(label), None, layer, optional=optional)


def folder_output(name: str, label: str, optional: bool = False) -> Any:
    return QgsProcessingParameterFolderDestination(name, tr(label), optional=optional)


def report_output(name: str, optional: bool = True) -> Any:
    return file_output(name, "Report", "HTML files (*.html)", optional)


def text(name: str, label: str, default: str | None = None) -> Any:
    return QgsProcessingParameterString(name, tr(label), default, optional=default is None)


def day(name: str, label: str) -> Any:
    kind = QgsProcessingParameterDateTime.Type.Date
    return QgsProcessingParameterDateTime(name, tr(label), kind, optional=True)


def point(name: str, label: str) -> Any:
    return QgsProcessingParameterPoint(name, tr(label), optional=True)


def extent(name: str, label: str) -> Any:
    return QgsProcessingParameterExtent(name, tr(label), optional=True)


def raster(name: str, label: str, optional: bool = True) -> Any:
    return QgsProcessingParameterRasterLayer(name, tr(label), optional=optional)


def features(name: str, label: str, kind: Any, optional: bool = False) -> Any:
    return QgsProcessingParameterFeatureSource(name, tr(label), [kind], optional=optional)


def sink(name: str, label: str, kind: Any, extra: bool = False, optional: bool = False) -> Any:
    """A vector output. An extra one is made only on request."""
    return QgsProcessingParameterFeatureSink(
        name, tr(label), kind, optional=extra or optional, createByDefault=not extra
    )


def raster_output(name: str, label: str, optional: bool = True, extra: bool = False) -> Any:
    return QgsProcessingParameterRasterDestination(
        name, tr(label), optional=optional, createByDefault=not extra
    )


def file_output(
    name: str, label: str, kinds: str, optional: bool = True, extra: bool = False
) -> Any:
    return QgsProcessingParameterFileDestination(
        name, tr(label), kinds, optional=optional, createByDefault=not extra
    )


def links(name: str, label: str) -> Any:
    """Lines, or a table without geometry."""
    return QgsProcessingParameterFeatureSource(
        name, tr(label), [LINES, QgsProcessing.SourceType.TypeVector]
    )


def rasters(name: str, label: str) -> Any:
    kind = QgsProcessing.SourceType.TypeRaster
    return QgsProcessingParameterMultipleLayers(name, tr(label), kind, optional=True)


def per_feature(parameter: Any) -> Any:
    """The parameter, with a button to take it from a field or an expression of INPUT."""
    kinds = QgsPropertyDefinition.StandardPropertyTemplate
    kind = kinds.String if parameter.type() == "string" else kinds.Double
    parameter.setIsDynamic(True)
    parameter.setDynamicLayerParameterName("INPUT")
    parameter.setDynamicPropertyDefinition(
        QgsPropertyDefinition(parameter.name(), parameter.description(), kind)
    )
    return parameter
