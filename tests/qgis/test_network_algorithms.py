"""Interference in the toolbox, and the model from sites to ranked hops in qgis_process."""

from itertools import combinations

import geopandas as gpd
import made
import numpy as np
import pytest
from equipment import radio_table
from in_qgis import QgisProcess, rows, run, scratch
from pyproj import Geod
from pytest import approx
from qgis.core import QgsExpression, QgsExpressionContextUtils, QgsProperty, QgsVectorLayer

WEST = {"A": (11.1, 48.5), "B": (11.1, 48.55), "C": (11.3, 48.5)}
EAST = {"D": (11.6, 48.5), "E": (11.68, 48.5)}


def legend_entries(path):
    """For each feature, the labels of the style's rules that it matches."""
    layer = QgsVectorLayer(str(path))
    assert layer.renderer().orderByEnabled() and layer.renderer().orderBy().dump()
    rules = layer.renderer().rootRule().children()
    contexts = (
        QgsExpressionContextUtils.createFeatureBasedContext(feature, layer.fields())
        for feature in layer.getFeatures()
    )
    return [
        rule.label()
        for context in contexts
        for rule in rules
        if QgsExpression(rule.filterExpression()).evaluate(context)
    ]


@pytest.fixture
def valleys(tmp_path):
    """Two plains with a wall between them."""
    heights = lambda x, y: np.where(abs(x - 11.5) < 0.02, 900, 400)  # noqa: E731
    return made.raster(tmp_path / "dem.tif", heights, (11, 48, 12, 49), 0.005)


def test_paths_are_coloured_by_verdict_else_by_mechanism(valleys, tmp_path):
    near, off = "LineString(11.1 48.5, 11.1 48.55)", "LineString(11.1 48.5, 13 48.5)"
    lines = scratch(
        "LineString?crs=EPSG:4326", (near, -40), (near, 40), (near, None), (off, 40),
        fields="field=dbm:double",
    )  # fmt: skip
    settings = {"POWER": QgsProperty.fromField("dbm"), "THRESHOLD": -110}
    settings |= {"FREQUENCY": 7, "HEIGHT_A": 30, "HEIGHT_B": 30, "GAIN_A": 0, "GAIN_B": 0}
    path = run(
        "link_interference", INPUT=lines, DEM=valleys, **settings, OUTPUT=tmp_path / "i.gpkg"
    )
    assert legend_entries(path["OUTPUT"]) == [
        "pass: under the threshold",
        "fail: interferes",
        "no verdict: line of sight",
        "no value: see note",
    ]


def test_pairs_take_settings_from_the_fields_of_both_layers(valleys):
    sender = scratch("Point?crs=EPSG:4326", ("Point(11.1 48.5)", 20), fields="field=dbm:double")
    hearers = scratch(
        "Point?crs=EPSG:4326", ("Point(11.1 48.509)", "-90"), ("Point(11.1 48.491)", "-60")
    )
    found = run(
        "link_interference", TRANSMITTERS=sender, RECEIVERS=hearers, DEM=valleys, FREQUENCY=1,
        PERCENT=50, POWER=QgsProperty.fromField("dbm"), THRESHOLD_FIELD="label",
        OUTPUT="TEMPORARY_OUTPUT",
    )  # fmt: skip
    # Free space over 1 km at 1 GHz is 92.4 dB.
    assert [row["spare_db"] for row in rows(found["OUTPUT"])] == approx([-17.6, 12.4], abs=0.02)


def test_the_model_ranks_the_hops_that_the_wall_leaves(valleys, tmp_path):
    places = {**WEST, **EAST}
    points = gpd.points_from_xy(*zip(*places.values(), strict=True), crs=4326)
    sites = gpd.GeoDataFrame({"name": list(places), "tower": [40, 40, 40, 35, 35]}, geometry=points)
    sites.to_crs(32632).to_file(tmp_path / "sites.gpkg")
    outputs = {
        "ranked:Ranked hops": tmp_path / "hops.gpkg",
        "plan:Plan of all pairs": tmp_path / "all.gpkg",
    }
    QgisProcess(tmp_path / "profile").run(
        "Sites to ranked hops", INPUT=tmp_path / "sites.gpkg", DEM=valleys, DISTANCE=30, HEIGHT=2,
        HEIGHT_FIELD="tower", FREQUENCY=18, POWER=20, GAIN_A=36, GAIN_B=36, THRESHOLD=-70, DN1=-300,
        RAIN=40, **outputs,
    )  # fmt: skip
    ranked, every = map(gpd.read_file, outputs.values())
    km = {
        a + b: Geod(ellps="WGS84").inv(*places[a], *places[b])[2] / 1000
        for a, b in combinations(places, 2)
    }
    assert set(every.site_a + every.site_b) == {pair for pair in km if km[pair] <= 30}
    # With one radio on level ground, a shorter hop is a better one.
    ranked = ranked.sort_values("rank")
    assert list(ranked.site_a + ranked.site_b) == sorted(["AB", "AC", "BC", "DE"], key=km.get)
    assert list(ranked["rank"]) == [1, 2, 3, 4]
    assert list(ranked.verdict) == ["pass", "pass", "fail", "fail"]
    assert "note_1" not in ranked and "pair_note" in ranked
    assert list(ranked.h_a_used) == [40, 35, 40, 40]
    assert legend_entries(tmp_path / "hops.gpkg").count("clear, and meets the target") == 2


def test_radios_and_interference_go_through_the_toolbox_and_back(flat, tmp_path):
    fields = "field=owner:string&field=name:string&field=kind:string"
    drawn = scratch(
        "LineString?crs=EPSG:4326",
        ("LineString(0 0, 0.1 0)", "x", "West-Mid", "R"),
        ("LineString(0.02 0.01, 0.2 0.03)", "y", "North-East", "S"),
        fields=fields,
    )
    given = {"INPUT": drawn, "DEM": flat, "FREQUENCY": 11, "HEIGHT_A": 60, "HEIGHT_B": 60}
    given |= {"RADIOS": radio_table(tmp_path, "R", "S"), "RADIO": "field:kind", "DISH_A": 1.2}
    given |= {"DISH_B": 1.2, "DN1": -300, "RAIN": 42, "OUTPUT": "TEMPORARY_OUTPUT"}
    found = run("network_interference", **given, PAIRS=tmp_path / "pairs.gpkg")
    more = {"MODES": "TEMPORARY_OUTPUT", "ROUTES": tmp_path / "routes.gpkg"}
    plan = run("plan_links", **given, **more, INTERFERENCE=found["OUTPUT"])
    assert plan["OUTPUT"].fields().names()[:4] == ["name", "verdict", "reason", "owner"]
    assert "Station" not in plan["OUTPUT"].attributeAlias(0)
    hops, receivers = rows(plan["OUTPUT"]), rows(found["OUTPUT"])
    assert [row["deg_used"] for row in hops] == approx([row["degrad_db"] for row in receivers])
    assert [(row["owner"], row["radio_used"]) for row in hops] == [("x", "R"), ("y", "S")]
    assert [len(rows(each)) for each in (found["PAIRS"], plan["MODES"], plan["ROUTES"])] == [
        2,
        6,
        2,
    ]
    given["FREQUENCY"] = "expression:if(kind = 'R', 11, 11.5)"
    assert rows(run("network_interference", **given, PAIRS=tmp_path / "none.gpkg")["PAIRS"]) == []
