"""What differs between QGIS 3.22 and later versions."""

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QCoreApplication, QMetaType, QVariant

from ..core.fields import Field


def tr(text: str) -> str:
    """The text in the user's language, where there is a translation."""
    return QCoreApplication.translate("Refract", text)


def field(name: str, about: Field) -> QgsField:
    """An output field, with its alias."""
    names = {"real": "Double", "integer": "Int", "text": "QString", "time": "QDateTime"}
    if Qgis.QGIS_VERSION_INT >= 33800:
        kind = getattr(QMetaType.Type, names[about.kind])
    else:
        kind = getattr(QVariant, names[about.kind].removeprefix("Q"))
    made = QgsField(name, kind)
    made.setAlias(tr(about.alias))
    return made
