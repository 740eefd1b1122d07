"""What all of Refract's algorithms share."""

from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProperty,
)
from qgis.PyQt.QtGui import QIcon

from ..errors import RefractError
from ..writers.staging import staged
from .compat import tr
from .inputs import Inputs
from .outputs import Outputs

GROUPS = {"data": "Data", "maps": "Maps", "sites": "Sites", "links": "Links"}


def icon_path(name: str) -> str:
    """The SVG file of an icon."""
    return str(Path(__file__).parents[1] / "icons" / f"{name}.svg")


class Algorithm(QgsProcessingAlgorithm):
    """A subclass lists its parameters in `define` and does its work in `perform`."""

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]
    HELP: ClassVar[str]  # paragraphs, a blank line apart

    def define(self) -> list[Any]:
        """The parameters: inputs, then options, then destinations."""
        raise NotImplementedError

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        """Read the inputs, hand the job to `given.compute`, and fill the outputs."""
        raise NotImplementedError

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in self.define():
            self.addParameter(parameter)

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        return super().checkParameterValues(self._with_properties(parameters), context)

    def _with_properties(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Read `field:name` and `expression:text`, as only newer qgis_process does itself."""
        kinds = {"field": QgsProperty.fromField, "expression": QgsProperty.fromExpression}
        found = dict(parameters)
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.isDynamic() and isinstance(value, str):
                kind, _, text = value.partition(":")
                if kind in kinds:
                    found[definition.name()] = kinds[kind](text)
        return found

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        given = Inputs(self, self._with_properties(parameters), context, feedback)
        try:
            with staged() as staging:
                outputs = Outputs(given, staging)
                self.perform(given, outputs)
                given.monitor.check()
                outputs.fill_databases()
        except RefractError as error:
            raise QgsProcessingException(str(error)) from None
        given.feedback.setProgress(100)
        return outputs.finish()

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return tr(GROUPS[self.GROUP])

    def tags(self) -> list[str]:
        return tr(self.TAGS).split(",")

    def shortHelpString(self) -> str:
        return "\n".join(" ".join(part.split()) for part in tr(self.HELP).split("\n\n"))

    def svgIconPath(self) -> str:
        return icon_path(self.GROUP)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())
