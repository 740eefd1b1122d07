"""Write the shipped models and the batch file. Run it on QGIS 3.22, which later versions read."""

import calendar
import json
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
    QgsProperty,
)
from qgis.PyQt.QtCore import QPointF

from refract_plugin import classFactory

FOLDER = Path(__file__).parents[1] / "processing" / "models"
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

    def step(
        self, name: str, algorithm: str, given: Mapping[str, Any], results: Mapping[str, str]
    ) -> None:
        """A step. `results` names those of its outputs that are the model's."""
        child = QgsProcessingModelChildAlgorithm(f"refract:{algorithm}")
        top = 60 + 150 * len(self.model.childAlgorithms())
        child.setChildId(name)
        child.setDescription(child.algorithm().displayName())
        child.setPosition(QPointF(450, top))
        for key, value in given.items():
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
        self.model.toFile(str(FOLDER / f"{name}.model3"))


def occultations_to_links() -> None:
    model = Model(
        "Occultations to link gradients",
        "Maps N0, ΔN, G and k from occultations, then averages the maps along each link.",
    )
    files = {
        name: model.asks("grid_occultations", name) for name in ("INPUT", "EXTENT", "STATIONS")
    }
    model.step("maps", "grid_occultations", files, {"G": "Map of G", "K": "Map of k"})
    maps = {name: Source.fromChildOutput("maps", name) for name in ("G", "N0", "DN")}
    links = model.asks("link_gradients", "INPUT", "LINKS")
    model.step("links", "link_gradients", {"INPUT": links, **maps}, {"OUTPUT": "Link gradients"})
    model.write("occultations_to_links")


def stations_to_verdicts() -> None:
    model = Model(
        "Stations to clearance and fading",
        "Predicts gradient tails from weather stations and maps them. Each link then gets Harvey's "
        "effective k for its clearance, and dN1 from the nearest station for its fading.",
    )
    records = {name: model.asks("surface_sites", name) for name in ("INPUT", "STATIONS")}
    links = model.asks("link_gradients", "INPUT", "LINKS")
    radio = {
        name: model.asks("link_clearance", name)
        for name in ("DEM", "FREQUENCY", "HEIGHT_A", "HEIGHT_B")
    }
    median_k = model.asks("link_clearance", "K")
    fading = {name: model.asks("link_fading", name) for name in ("MARGIN", "RAIN")}
    model.step("sites", "surface_sites", records, {"OUTPUT": "Surface sites"})
    sites = Source.fromChildOutput("sites", "OUTPUT")
    area = {"INPUT": sites, "EXTENT": model.asks("grid_points", "EXTENT")}
    model.step("tail", "grid_points", {**area, "FIELD": "g80_p9999"}, {"OUTPUT": "Gradient tail"})
    model.step("median", "grid_points", {**area, "FIELD": "g80_p50"}, {})
    maps = {
        "G": Source.fromChildOutput("median", "OUTPUT"),
        "TAIL_MAP": Source.fromChildOutput("tail", "OUTPUT"),
    }
    # A link beyond the map takes the nearest station's value.
    harvey = {"INPUT": links, **maps, "TAIL_SITES": sites, "EFFECTIVE": "harvey"}
    model.step("gradients", "link_gradients", harvey, {})
    effective = {
        "INPUT": Source.fromChildOutput("gradients", "OUTPUT"),
        "K_E": QgsProperty.fromField("k_e"),
    }
    model.step(
        "clearance",
        "link_clearance",
        {**effective, **radio, "K": median_k},
        {"OUTPUT": "Link clearance"},
    )
    model.step(
        "fading",
        "link_fading",
        {"INPUT": links, **radio, **fading, "DN1_SITES": sites},
        {"OUTPUT": "Link fading"},
    )
    model.write("stations_to_verdicts")


def twelve_months() -> None:
    rows = [
        {
            "PARAMETERS": {"MONTHS": repr(str(month))},
            "OUTPUTS": {"G": f"g_{month:02d}_{calendar.month_abbr[month].lower()}.tif"},
        }
        for month in range(1, 13)
    ]
    (FOLDER / "twelve_months.json").write_text(json.dumps(rows, indent=1) + "\n")


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    plugin = classFactory(None)
    plugin.initProcessing()
    occultations_to_links()
    stations_to_verdicts()
    twelve_months()
    plugin.unload()
