"""The adapter from a job's declaration to a Processing algorithm."""

from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsProperty,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from ..core.declarations import Job
from ..core.declarations.parameter import OF_THE_DOOR
from ..core.files.staging import staged
from ..errors import RefractError
from ..toolbox.algorithms import JOBS
from .compat import tr
from .desktop.batches import end_task_with_batch
from .desktop.consent import Consent
from .desktop.destinations import anchor_path
from .desktop.manual import page_url
from .desktop.memory import remember
from .desktop.presets import in_desktop, preset, without_hidden_memory
from .desktop.runs import under_way
from .inputs import Inputs, existing_path
from .networks import from_network, network_of, stored_keys
from .outputs import Outputs
from .parameters import parameter_definition, result_definition
from .products import run_job

# The toolbox sorts its groups by these names.
GROUPS = {"start": "Begin here", "data": "Data", "maps": "Maps", "sites": "Sites", "links": "Links"}
FIRST_STEPS = ("plan_links", "climatology_maps")


def icon_path(name: str) -> str:
    """The SVG file of an icon."""
    return str(Path(__file__).parents[1] / "icons" / f"{name}.svg")


class Algorithm(QgsProcessingAlgorithm):
    """The declared job whose id a subclass has in `ID`."""

    ID: ClassVar[str]

    @property
    def job(self) -> Job:
        """Its declaration."""
        return JOBS[self.ID]

    def initAlgorithm(self, configuration: Any = None) -> None:
        for result in self.job.results:
            self.addOutput(result_definition(result))
        for parameter in self.job.parameters:
            if parameter.in_toolbox:
                self.addParameter(parameter_definition(parameter))
        self._consent = Consent()
        preset(self)

    def preprocessParameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Only dialogs call this."""
        if in_desktop():
            context = QgsProcessingContext()
            context.setProject(QgsProject.instance())
            network = network_of(
                self.job, Inputs(self, parameters, context, QgsProcessingFeedback())
            )
            parameters = without_hidden_memory(self, parameters) if network else parameters
            remember(self, parameters)
            parameters = self._without_defaults(parameters) if network else parameters
            parameters = self._consent.apply(self, parameters, stored_keys(network))
        keys = [each.key for each in self.job.outputs if each.key in parameters]
        return {**parameters, **{key: anchor_path(parameters[key]) for key in keys}}

    def _without_defaults(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """A box cannot be left empty, so for a network its default counts as not set."""
        defaults = {
            each.key: each.default for each in self.job.parameters if each.default is not None
        }
        return {
            key: value
            for key, value in parameters.items()
            if not (isinstance(value, (str, float, int)) and value == defaults.get(key))
        }

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        values = self._with_properties(parameters)
        # Refract reads more files of links and sites than QGIS can open, and says what is amiss.
        stand_in = QgsVectorLayer("None", "", "memory")
        for each in self.job.parameters:
            if each.kind in OF_THE_DOOR and existing_path(values.get(each.key)):
                values[each.key] = stand_in
        return super().checkParameterValues(values, context)

    def _with_properties(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Read `field:name` and `expression:text`, as only newer qgis_process does itself."""
        kinds = {"field": QgsProperty.fromField, "expression": QgsProperty.fromExpression}
        found = dict(parameters)
        for each in self.job.parameters:
            value = parameters.get(each.key)
            if each.per_link and isinstance(value, str):
                kind, _, text = value.partition(":")
                if kind in kinds:
                    found[each.key] = kinds[kind](text)
        return found

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        end_task_with_batch(context)
        inputs = Inputs(self, self._with_properties(parameters), context, feedback)
        try:
            parameters = {**parameters, **from_network(self.job, inputs)}
            inputs = replace(inputs, parameters=self._with_properties(parameters))
            with under_way(feedback), staged(inputs.monitor.warn) as staging:
                outputs = Outputs(self.job, inputs, staging)
                outputs.fill(run_job(self.job, inputs, outputs))
                inputs.monitor.check()
                outputs.fill_databases()
        except RefractError as error:
            raise QgsProcessingException(str(error)) from None
        feedback.setProgress(100)
        return outputs.finish()

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.job.title)

    def groupId(self) -> str:
        return "start" if self.ID in FIRST_STEPS else self.job.group

    def group(self) -> str:
        return tr(GROUPS[self.groupId()])

    def tags(self) -> list[str]:
        return tr(self.job.tags).split(",")

    def shortHelpString(self) -> str:
        shown = (each for each in self.job.parameters if each.in_toolbox)
        entries = (tr(f"<b>{each.label}</b>: {each.help}") for each in shown)
        return "\n".join([*map(tr, self.job.paragraphs), *entries])

    def helpUrl(self) -> str:
        return page_url(f"algorithms/{self.ID}")

    def svgIconPath(self) -> str:
        return icon_path(self.job.group)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())
