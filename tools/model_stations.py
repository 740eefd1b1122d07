"""The model from weather stations to clearance and fading."""

from typing import Any

from model_building import Model, Source
from qgis.core import QgsProcessingParameterDefinition

from refract_plugin.options.links import AUTOMATIC

# What the readers of the records may ask for, when a file does not say.
RECORDS = (
    *("INPUT", "STATIONS", "POSITION", "ELEVATION"),
    *("TIME_ZONE", "COLUMNS", "DATE_ORDER", "DECIMAL"),
)


def model() -> None:
    steps = Model(
        "Stations to clearance and fading",
        "Predicts gradient tails from weather stations and maps them. Each hop then gets Harvey's "
        "effective k for its clearance, and dN1 and the rain rate of the nearest station for its "
        "fading. Unless you set them, the frequency and the antenna heights come from fields of "
        "the links such as freq_ghz and height_a, and the median k from the built-in climatology.",
    )
    records = {name: steps.asks("surface_sites", name) for name in RECORDS}
    links, dem = steps.asks("link_gradients", "INPUT", "LINKS"), steps.asks_for_dem()
    radio = {name: _per_link(steps, name) for name in ("FREQUENCY", "HEIGHT_A", "HEIGHT_B")}
    median_k = steps.asks("plan_links", "K")
    fading = {name: steps.asks("link_fading", name) for name in ("MARGIN", "RAIN")}
    steps.step("sites", "surface_sites", records, {"OUTPUT": "Surface sites"})
    steps.step("gauges", "rain_statistics", {**records, "ALLOW_NONE": True}, {})
    sites, gauges = (Source.fromChildOutput(step, "OUTPUT") for step in ("sites", "gauges"))
    area = {"INPUT": sites, "EXTENT": steps.asks("grid_points", "EXTENT")}
    steps.step("tail", "grid_points", {**area, "FIELD": "g80_p9999"}, {"OUTPUT": "Gradient tail"})
    # A link beyond the map takes the nearest station's value.
    tail = {"TAIL_MAP": Source.fromChildOutput("tail", "OUTPUT"), "TAIL_SITES": sites}
    steps.step("gradients", "link_gradients", {"INPUT": links, **tail, "EFFECTIVE": "harvey"}, {})
    with_k = Source.fromChildOutput("gradients", "OUTPUT")
    hops = {"INPUT": with_k, "DEM": dem, "K": median_k, **radio}
    steps.step("clearance", "link_clearance", hops, {"OUTPUT": "Link clearance"})
    weather = {"DN1_SITES": sites, "RAIN_SITES": gauges}
    steps.step("fading", "link_fading", {**hops, **fading, **weather}, {"OUTPUT": "Link fading"})
    steps.write("stations_to_verdicts")


def _per_link(steps: Model, name: str) -> Any:
    """A setting that may be a number or a field, and is found by itself if left empty."""
    steps.asks("plan_links", name)
    definition: QgsProcessingParameterDefinition = steps.model.parameterDefinition(name)
    definition.setIsDynamic(True)
    definition.setDynamicLayerParameterName("LINKS")
    return Source.fromExpression(f"coalesce(@{name}, '{AUTOMATIC}')")
