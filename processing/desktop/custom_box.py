"""The base of Refract's own boxes for parameters in a dialog, and how QGIS comes to make one.

A parameter's metadata names its box twice. Releases from 3.22 on go by its `class`, a hook that
QGIS is removing. Without that hook they go by its `widget_type`, for which a `BoxFactory` is
registered. Where neither serves, the standard box takes the same values if they are typed.
"""

from typing import Any

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper as Wrapper
from qgis.gui import QgsGui, QgsProcessingGui, QgsProcessingParameterWidgetFactoryInterface
from qgis.PyQt import sip

_in_use: dict[int, Any] = {}


def _keep_until_deleted(made: Any, *others: Any) -> Any:
    """Hold the Python object of a box or a widget, and others, until Qt deletes the first.

    Qt keeps a pointer to that object, but sip gives it up when Processing takes the box or the
    widget. Freed early, it would crash QGIS.
    """
    key = id(made)
    _in_use[key] = made, others
    made.destroyed.connect(lambda: _in_use.pop(key, None))
    return made


class CustomBox(Wrapper):
    """A factory passes the `mode`. Processing passes its dialog instead, where it goes by class."""

    def __new__(cls, parameter: Any, dialog: Any = None, *_: int, **__: Any) -> Any:
        if type(dialog).__name__ != "ModelerParametersDialog":
            return super().__new__(cls)
        # Only the designer's own box can also take a model's input or another step's output.
        standard = QgsGui.processingGuiRegistry().createModelerParameterWidget(
            dialog.model, dialog.childId, parameter, dialog.context
        )
        standard.setDialog(dialog)
        return standard

    def __init__(self, parameter: Any, dialog: Any = None, *_: int, **given: Any) -> None:
        modes, in_batch = QgsProcessingGui.WidgetType, type(dialog).__name__.startswith("Batch")
        super().__init__(parameter, given.get("mode", modes.Batch if in_batch else modes.Standard))
        self.setDialog(dialog)
        self._address = sip.unwrapinstance(self)

    @property
    def base(self) -> Wrapper:
        """The box as QGIS has it. Call inherited methods on this: see QGIS's issue 67401."""
        return sip.wrapinstance(self._address, Wrapper)

    def make_widget(self) -> Any:
        """Return the widget that shows the value."""
        raise NotImplementedError

    def announce_change(self) -> None:
        """Tell the dialog that the value has changed."""
        self.base.widgetValueHasChanged.emit(self.base)

    def createWidget(self) -> Any:
        return _keep_until_deleted(self.make_widget(), self)


class BoxFactory(QgsProcessingParameterWidgetFactoryInterface):
    """Registers itself to make one kind of box, for the parameters whose `widget_type` names it."""

    def __init__(self, kind: type[CustomBox]) -> None:
        super().__init__()
        self._kind = kind
        QgsGui.processingGuiRegistry().addParameterWidgetFactory(self)

    def unregister(self) -> None:
        """Take the factory out of QGIS, which deletes it."""
        QgsGui.processingGuiRegistry().removeParameterWidgetFactory(self)

    def parameterType(self) -> str:
        return f"refract:{self._kind.__name__}"

    def createWidgetWrapper(self, parameter: Any, mode: Any) -> CustomBox:
        return _keep_until_deleted(self._kind(parameter, mode=mode))

    def compatibleParameterTypes(self) -> list[str]:
        return ["file", "string"]

    def compatibleOutputTypes(self) -> list[str]:
        return ["outputFile", "outputFolder", "outputString"]
