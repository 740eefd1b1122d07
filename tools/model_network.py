"""The model from sites and a DEM to the clear hops between them, planned and ranked."""

from model_building import Model, Source
from qgis.core import QgsProcessingModelChildAlgorithm, QgsProperty
from qgis.PyQt.QtCore import QPointF

BUDGET = ("POWER", "GAIN_A", "GAIN_B", "LOSSES", "THRESHOLD")
WEATHER = ("G", "SITES", "DN1", "RAIN")


def model() -> None:
    steps = Model(
        "Sites to ranked hops",
        "Joins every two sites within a distance, and plans each of those hops over the DEM. The "
        "ones that clear the terrain are ranked from the best; the plan of all pairs says what "
        "masts the others need. For verdicts give the heights, the frequency and the margin, or "
        "under Advanced the power, gains and threshold. The availability needs dN1 and a rain "
        "rate: run Install ITU maps once, or set them under Advanced.",
    )
    sites = {"INPUT": steps.asks("site_pairs", "INPUT")}
    plan = {"DEM": steps.asks_for_dem()}
    sites |= {key: steps.asks("site_pairs", key) for key in ("DISTANCE", "HEIGHT", "HEIGHT_FIELD")}
    plan["FREQUENCY"] = steps.asks("plan_links", "FREQUENCY")
    for key in ("MARGIN", "AVAILABILITY", *BUDGET, "CLUTTER", *WEATHER):
        plan[key] = steps.asks("plan_links", key)

    steps.step("pairs", "site_pairs", sites, {})
    steps.model.addChildAlgorithm(_note_renamed())
    plan["INPUT"] = Source.fromChildOutput("renamed", "OUTPUT")
    plan["HEIGHT_A"], plan["HEIGHT_B"] = map(QgsProperty.fromField, ("mast_a", "mast_b"))
    steps.step("plan", "plan_links", plan, {"OUTPUT": "Plan of all pairs"})
    planned = {"INPUT": Source.fromChildOutput("plan", "OUTPUT")}
    steps.step("ranked", "rank_links", planned, {"OUTPUT": "Ranked hops"})
    steps.write("sites_to_ranked_hops")


def _note_renamed() -> QgsProcessingModelChildAlgorithm:
    """The step that names the pairs' note `pair_note`, which the plan's would make `note_1`."""
    child = QgsProcessingModelChildAlgorithm("native:renametablefield")
    child.setChildId("renamed")
    child.setDescription("Name the pairs' note")
    child.setPosition(QPointF(450, 210))
    child.addParameterSources("INPUT", [Source.fromChildOutput("pairs", "OUTPUT")])
    for key, value in {"FIELD": "note", "NEW_NAME": "pair_note"}.items():
        child.addParameterSources(key, [Source.fromStaticValue(value)])
    return child
