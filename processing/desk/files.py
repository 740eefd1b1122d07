"""Making and choosing network files, and a map to draw on."""

from itertools import count
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QFileDialog
from qgis.utils import iface

from ...core.data_folder import data_folder
from ...core.network.layout import Network
from ...core.network.storage import is_network, write_network
from ...errors import RefractError
from ..compat import tr

EMPTY = Network([], [], [], {})
LAND = {"color": "#ece8dc", "outline_color": "#a09c90", "outline_width": "0.2"}
WORLD = QgsRectangle(-1.9e7, -7e6, 1.9e7, 1.2e7)  # in the metres of web maps


def make_first_network() -> Path:
    """An empty network beside the project, or in Refract's data folder if that is not saved."""
    path = _free_name()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RefractError(f"{path.parent} cannot be made: {error.strerror}.") from error
    write_network(path, EMPTY)
    return path


def ask_for_new_network() -> Path | None:
    """An empty network where the user wants it. No file is ever replaced."""
    name, _ = QFileDialog.getSaveFileName(
        iface.mainWindow(), tr("New network"), str(_free_name()), tr("Network (*.gpkg)"),
        options=QFileDialog.Option.DontConfirmOverwrite,
    )  # fmt: skip
    if not name:
        return None
    path = Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg")
    write_network(path, EMPTY)
    return path


def ask_for_network() -> Path | None:
    """A network that the user has."""
    name, _ = QFileDialog.getOpenFileName(
        iface.mainWindow(), tr("Open a network"), str(_free_name().parent), tr("Network (*.gpkg)")
    )
    if name and not is_network(Path(name)):
        raise RefractError(tr("{} is no network. From a list makes one of it.").format(name))
    return Path(name) if name else None


def add_world_to_empty_project() -> None:
    """Natural Earth's countries, which come with QGIS and need no network."""
    project, path = QgsProject.instance(), Path(QgsApplication.pkgDataPath(), "resources", "data")
    if project.mapLayers():
        return
    world = QgsVectorLayer(f"{path / 'world_map.gpkg'}|layername=countries", tr("Countries"))
    if world.isValid():
        world.renderer().setSymbol(QgsFillSymbol.createSimple(LAND))
        project.addMapLayer(world)
        QgsApplication.processEvents()  # QGIS now gives the project that layer's CRS and extent
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    iface.mapCanvas().setExtent(WORLD)
    iface.mapCanvas().refresh()


def _free_name() -> Path:
    home = QgsProject.instance().homePath()
    folder = Path(home) if home else data_folder() / "networks"
    paths = (folder / f"network{f'_{n}' * (n > 1)}.gpkg" for n in count(1))
    return next(path for path in paths if not path.exists())
