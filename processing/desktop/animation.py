"""Maps by month or other period, loaded so that the temporal controller plays them."""

from datetime import datetime, timedelta
from typing import Any

from qgis.core import (
    QgsColorRampShader,
    QgsDateTimeRange,
    QgsInterval,
    QgsMeshDatasetIndex,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsTemporalNavigationObject,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis.PyQt.QtGui import QColor

from ...core.fields import FIELDS
from ...writers.qml import OPACITY, ramp_stops
from ...writers.styles import ramp
from ..styling import after_loading
from .stacking import put_under_links_and_sites

SHOWN = FIELDS["g"]


def animate_on_load(
    context: QgsProcessingContext, path: str, name: str, starts: list[datetime]
) -> None:
    """Have a NetCDF whose periods begin at `starts` loaded as a mesh that shows G through them."""
    details = context.LayerDetails(name, context.project(), "", QgsProcessingUtils.LayerHint.Mesh)
    details.forceName = True
    context.addLayerToLoadOnCompletion(path, details)

    def prepare(layer: Any, feedback: Any) -> None:
        _show_gradient(layer)
        put_under_links_and_sites(layer, visible=True)
        _set_controller(starts)

    after_loading(context, path, prepare)


def _show_gradient(layer: Any) -> None:
    """One colour scale serves all periods."""
    groups = {
        n: layer.datasetGroupMetadata(QgsMeshDatasetIndex(n)) for n in layer.datasetGroupsIndexes()
    }
    number, group = next(
        (number, group)
        for number, group in groups.items()
        if group.isTemporal() and group.name().startswith(SHOWN.label)
    )
    colours = ramp("g", group.minimum(), group.maximum())
    low, high, _ = colours
    shader = QgsColorRampShader(low, high)
    stops = ramp_stops(colours, SHOWN.unit)
    shader.setColorRampItemList(
        [shader.ColorRampItem(value, QColor(colour), label) for value, colour, label in stops]
    )
    settings = layer.rendererSettings()
    scalar = settings.scalarSettings(number)
    scalar.setClassificationMinimumMaximum(low, high)
    scalar.setColorRampShader(shader)
    scalar.setOpacity(OPACITY)
    settings.setScalarSettings(number, scalar)
    settings.setActiveScalarDatasetGroup(number)
    layer.setRendererSettings(settings)


def _set_controller(starts: list[datetime]) -> None:
    """A frame for each period, with the controller's panel open."""
    from qgis.utils import iface

    if iface is None or len(starts) < 2:
        return
    step, units = starts[1] - starts[0], QgsUnitTypes.TemporalUnit
    months = round(step / timedelta(days=30.44))
    frame = (
        QgsInterval(months, units.TemporalMonths) if months else QgsInterval(step.total_seconds())
    )
    first, last = (
        QDateTime(time.date(), time.time(), Qt.TimeSpec.UTC)
        for time in (starts[0], starts[-1] + step / 2)
    )
    # The panel sets a range of its own when it opens.
    for panel in iface.mainWindow().children():
        if panel.objectName() == "Temporal Controller":
            panel.show()
    controller = iface.mapCanvas().temporalController()
    controller.setNavigationMode(QgsTemporalNavigationObject.NavigationMode.Animated)
    controller.setFrameDuration(frame)
    controller.setTemporalExtents(QgsDateTimeRange(first, last))
    controller.rewindToStart()
