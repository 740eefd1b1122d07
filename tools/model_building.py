"""Laying out a Processing model step by step."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtCore import QPointF

FOLDER = Path(__file__).parents[1] / "processing" / "models"
ATTRIBUTE = re.compile(r' \w+="[^"]*"')
ATTRIBUTES = re.compile(f"(?:{ATTRIBUTE.pattern})+")
Source = QgsProcessingModelChildParameterSource


class Model:
    """A model whose steps are laid out from top to bottom."""

    def __init__(self, title: str, about: str) -> None:
        self.model = QgsProcessingModelAlgorithm(title, "Models", "models")
        self.model.setHelpContent({"ALG_DESC": about})

    def asks(self, algorithm: str, parameter: str, name: str = "") -> Any:
        """An input of the model, defined as one of an algorithm is."""
        owner = QgsApplication.processingRegistry().algorithmById(f"refract:{algorithm}")
        definition = owner.parameterDefinition(parameter).clone()
        definition.setName(name or parameter)
        definition.setIsDynamic(False)
        component = QgsProcessingModelParameter(definition.name())
        order = list(self.model.orderedParameters())
        component.setPosition(QPointF(130, 50 + 70 * len(order)))
        names = [*(each.parameterName() for each in order), definition.name()]
        self.model.addModelParameter(definition, component)
        self.model.setParameterOrder(names)
        return Source.fromModelParameter(definition.name())

    def requires(self, algorithm: str, parameter: str, about: str) -> Any:
        """An input that the model cannot do without, although the algorithm can."""
        source = self.asks(algorithm, parameter)
        definition = self.model.parameterDefinition(parameter)
        definition.setFlags(
            definition.flags() & ~QgsProcessingParameterDefinition.Flag.FlagOptional
        )
        definition.setHelp(about)
        return source

    def asks_for_dem(self) -> Any:
        """The DEM, which is required: the models have no switch that downloads one."""
        return self.requires("link_clearance", "DEM", "A DEM that covers the paths.")

    def step(
        self, name: str, algorithm: str, values: Mapping[str, Any], results: Mapping[str, str]
    ) -> None:
        """A step. `results` names those of its outputs that are the model's."""
        child = QgsProcessingModelChildAlgorithm(f"refract:{algorithm}")
        top = 60 + 150 * len(self.model.childAlgorithms())
        child.setChildId(name)
        child.setDescription(child.algorithm().displayName())
        child.setPosition(QPointF(450, top))
        for key, value in values.items():
            child.addParameterSources(
                key, [value if isinstance(value, Source) else Source.fromStaticValue(value)]
            )
        outputs = {}
        for number, (key, label) in enumerate(results.items()):
            outputs[label] = QgsProcessingModelOutput(label, label)
            outputs[label].setChildId(name)
            outputs[label].setChildOutputName(key)
            outputs[label].setPosition(QPointF(760, top + 45 * number))
        child.setModelOutputs(outputs)
        self.model.addChildAlgorithm(child)

    def write(self, name: str) -> None:
        # QGIS makes these anew when it loads the model, with the folders of that user.
        for destination in self.model.destinationParameterDefinitions():
            destination.setGuiDefaultValueOverride(None)
        path = FOLDER / f"{name}.model3"
        self.model.toFile(str(path))
        path.write_text(ATTRIBUTES.sub(_in_order, path.read_text("utf-8")), "utf-8")


def _in_order(attributes: re.Match[str]) -> str:
    """Qt writes an element's attributes in another order in every run."""
    return "".join(sorted(ATTRIBUTE.findall(attributes[0])))
