"""The model from weather stations to clearance and fading."""

from model_building import Model, Source
from qgis.core import QgsProperty


def model() -> None:
    steps = Model(
        "Stations to clearance and fading",
        "Predicts gradient tails from weather stations and maps them. Each link then gets Harvey's "
        "effective k for its clearance, and dN1 from the nearest station for its fading.",
    )
    records = {name: steps.asks("surface_sites", name) for name in ("INPUT", "STATIONS")}
    links = steps.asks("link_gradients", "INPUT", "LINKS")
    radio = {
        name: steps.asks("link_clearance", name)
        for name in ("DEM", "FREQUENCY", "HEIGHT_A", "HEIGHT_B")
    }
    median_k = steps.asks("link_clearance", "K")
    fading = {name: steps.asks("link_fading", name) for name in ("MARGIN", "RAIN")}
    steps.step("sites", "surface_sites", records, {"OUTPUT": "Surface sites"})
    sites = Source.fromChildOutput("sites", "OUTPUT")
    area = {"INPUT": sites, "EXTENT": steps.asks("grid_points", "EXTENT")}
    steps.step("tail", "grid_points", {**area, "FIELD": "g80_p9999"}, {"OUTPUT": "Gradient tail"})
    steps.step("median", "grid_points", {**area, "FIELD": "g80_p50"}, {})
    maps = {
        "G": Source.fromChildOutput("median", "OUTPUT"),
        "TAIL_MAP": Source.fromChildOutput("tail", "OUTPUT"),
    }
    # A link beyond the map takes the nearest station's value.
    harvey = {"INPUT": links, **maps, "TAIL_SITES": sites, "EFFECTIVE": "harvey"}
    steps.step("gradients", "link_gradients", harvey, {})
    effective = {
        "INPUT": Source.fromChildOutput("gradients", "OUTPUT"),
        "K_E": QgsProperty.fromField("k_e"),
    }
    steps.step(
        "clearance",
        "link_clearance",
        {**effective, **radio, "K": median_k},
        {"OUTPUT": "Link clearance"},
    )
    steps.step(
        "fading",
        "link_fading",
        {"INPUT": links, **radio, **fading, "DN1_SITES": sites},
        {"OUTPUT": "Link fading"},
    )
    steps.write("stations_to_verdicts")
