"""Declared parameters and results as Processing's own."""

from typing import Any

from qgis import core

from ..core.data_folder import data_folder
from ..core.declarations import Parameter
from ..core.declarations.parameter import OF_THE_DOOR, LastingFolder, SuggestedText, plain_value
from .compat import tr

Source = core.QgsProcessing.SourceType
GEOMETRIES = {
    "points": [Source.TypeVectorPoint, Source.TypeVector],
    "links": [Source.TypeVectorLine, Source.TypeVector],
    "polygons": [Source.TypeVectorPolygon],
    **dict.fromkeys(("places", "shapes"), (Source.TypeVectorAnyGeometry, Source.TypeVector)),
    "polygon_layer": [Source.TypeVectorPolygon],
    "point_layer": [Source.TypeVectorPoint],
    "line_layer": [Source.TypeVectorLine],
}
FILTERS = {
    "figure": "PNG files (*.png);;SVG files (*.svg);;PDF files (*.pdf)",
    "network": "GeoPackages (*.gpkg)",
    "report": "HTML files (*.html)",
    **dict.fromkeys(("netcdf", "store"), "NetCDF files (*.nc)"),
}
RESULTS = {
    "number_result": core.QgsProcessingOutputNumber,
    "text_result": core.QgsProcessingOutputString,
    "flag_result": core.QgsProcessingOutputBoolean,
    "file_result": core.QgsProcessingOutputFile,
    "folder_result": core.QgsProcessingOutputFolder,
    "layer_result": core.QgsProcessingOutputVectorLayer,
    "raster_result": core.QgsProcessingOutputRasterLayer,
}


def result_definition(result: Parameter) -> Any:
    """A result that no parameter names."""
    return RESULTS[result.kind](result.key, tr(result.title))


def parameter_definition(parameter: Parameter) -> Any:
    """The parameter as the toolbox shows it."""
    kind, more = _class_and_keywords(parameter)
    # qgis_process 3.22 refuses to leave out a CRS that is not optional.
    has_value = parameter.default is not None and parameter.kind != "crs"
    optional = not (parameter.required or has_value)
    made = kind(
        parameter.key,
        tr(parameter.title),
        defaultValue=plain_value(parameter.default),
        optional=optional,
        **more,
    )
    made.setHelp(tr(parameter.help))
    if parameter.is_output:
        made.setCreateByDefault(not parameter.extra)
    if parameter.kind == "number":
        made.setMetadata({"widget_wrapper": {"decimals": parameter.decimals}})
    if parameter.advanced:
        made.setFlags(made.flags() | core.QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    if parameter.per_link:
        _make_data_defined(made)
    if parameter.kind == "files":
        made.setMetadata(_custom_box("path_picker", "PathPicker"))
    if isinstance(parameter, SuggestedText):
        offered = list(parameter.suggestions)
        made.setMetadata({**_custom_box("suggestion_box", "SuggestionBox"), "suggestions": offered})
    if isinstance(parameter, LastingFolder):
        made.setGuiDefaultValueOverride(str(data_folder() / "downloads" / parameter.proposal))
    return made


def _custom_box(module: str, name: str) -> dict[str, Any]:
    """The metadata that asks for one of the boxes in `desktop`; see `custom_box.py` there."""
    path = f"{__package__}.desktop.{module}.{name}"
    return {"widget_wrapper": {"class": path, "widget_type": f"refract:{name}"}}


def _class_and_keywords(parameter: Parameter) -> tuple[Any, dict[str, Any]]:
    kind = parameter.kind
    if kind in (*OF_THE_DOOR, "polygons"):
        return core.QgsProcessingParameterFeatureSource, {"types": list(GEOMETRIES[kind])}
    if kind in GEOMETRIES:
        return core.QgsProcessingParameterFeatureSink, {"type": GEOMETRIES[kind][0]}
    if kind in FILTERS:
        return core.QgsProcessingParameterFileDestination, {"fileFilter": FILTERS[kind]}
    number, file = core.QgsProcessingParameterNumber, core.QgsProcessingParameterFile
    time = core.QgsProcessingParameterDateTime
    bounds = {"minValue": parameter.low, "maxValue": parameter.high}
    choices = {"options": list(parameter.choices), "usesStaticStrings": True}
    return {
        "files": (file, {"behavior": file.Behavior.Folder}),
        "file": (file, {"fileFilter": tr("All files (*)")}),
        "raster": (core.QgsProcessingParameterRasterLayer, {}),
        "rasters": (core.QgsProcessingParameterMultipleLayers, {"layerType": Source.TypeRaster}),
        "number": (number, {"type": number.Type.Double, **bounds}),
        "text": (core.QgsProcessingParameterString, {}),
        "months": (core.QgsProcessingParameterString, {}),
        "choice": (core.QgsProcessingParameterEnum, choices),
        "flag": (core.QgsProcessingParameterBoolean, {}),
        "date": (time, {"type": time.Type.Date}),
        "extent": (core.QgsProcessingParameterExtent, {}),
        "position": (core.QgsProcessingParameterPoint, {}),
        "crs": (core.QgsProcessingParameterCrs, {}),
        "field": (core.QgsProcessingParameterField, {"parentLayerParameterName": parameter.parent}),
        "map": (core.QgsProcessingParameterRasterDestination, {}),
        "folder": (core.QgsProcessingParameterFolderDestination, {}),
    }[kind]


def _make_data_defined(made: Any) -> None:
    """Add the button that takes the value from a field or an expression of INPUT."""
    kinds = core.QgsPropertyDefinition.StandardPropertyTemplate
    kind = kinds.String if made.type() == "string" else kinds.Double
    made.setIsDynamic(True)
    made.setDynamicLayerParameterName("INPUT")
    made.setDynamicPropertyDefinition(
        core.QgsPropertyDefinition(made.name(), made.description(), kind)
    )
