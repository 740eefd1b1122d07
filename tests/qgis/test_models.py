"""The shipped models and batch file, and every algorithm as a step of a model."""

import ast
import json
import shutil
from pathlib import Path

import made
import numpy as np
import pytest
import rasterio
from in_qgis import rows, run
from itu_made import itu_file
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
)

from refract_plugin.processing.provider import ALGORITHMS, MODELS

NEW = "TEMPORARY_OUTPUT"


def run_model(title, **given):
    model = QgsApplication.processingRegistry().algorithmById(f"refract:{title}")
    outputs = {each.description(): each.name() for each in model.destinationParameterDefinitions()}
    found = run(title, **given, **dict.fromkeys(outputs.values(), NEW))
    return {label: found[name] for label, name in outputs.items()}


def test_occultations_to_link_gradients(sample):
    found = run_model(
        "Occultations to link gradients", INPUT=sample.occultations, LINKS=sample.links
    )
    direct = run("link_gradients", INPUT=sample.links, G=found["Map of G"], OUTPUT=NEW)["OUTPUT"]
    links = rows(found["Link gradients"])
    assert [row["g_mean"] for row in links] == [row["g_mean"] for row in rows(direct)]
    assert all(
        row["dn_mean"] == approx(-row["g_mean"]) and 310 < row["n0_centre"] < 360 for row in links
    )


def test_stations_to_clearance_and_fading(sample):
    found = run_model(
        "Stations to clearance and fading",
        INPUT=sample.stations,
        LINKS=sample.links,
        DEM=sample.dem,
        HEIGHT_A=30,
        HEIGHT_B=30,
    )
    tails = [row["g80_p01"] for row in rows(found["Surface sites"])]
    cleared, faded = rows(found["Link clearance"]), rows(found["Link fading"])
    assert len(cleared) == len(faded) == 7
    for row in cleared:
        tail, km = row["g_tail"], row["length_km"]
        harvey = 157 * ((39 / km) ** 0.5 / (0.17 + 94.2 / (157 + tail)) - 1)
        assert row["verdict"] and row["k_e_used"] == approx(157 / (157 + min(harvey, tail)))
        assert row["fsl_db"] == approx(92.45 + 20 * np.log10(km * row["freq_ghz"]), abs=0.01)
    assert all(row["dn1"] in tails and row["r001"] > 0 and row["outage_min"] > 0 for row in faded)


def test_the_batch_file_makes_twelve_monthly_maps(sample, tmp_path):
    store = run(
        "import_occultations", INPUT=sample.occultations, STORE=tmp_path / "s.nc", OUTPUT=NEW
    )["STORE"]
    for row in json.loads((MODELS / "twelve_months.json").read_text()):
        given = {name: ast.literal_eval(value) for name, value in row["PARAMETERS"].items()}
        run(
            "grid_occultations", INPUT=store, CELL_SIZE=1, **given, G=tmp_path / row["OUTPUTS"]["G"]
        )
    maps = sorted(tmp_path.glob("g_*.tif"))
    assert [rasterio.open(path).tags()["months"] for path in maps] == [str(n) for n in range(1, 13)]
    found = run(
        "link_gradients",
        INPUT=sample.links,
        G=maps[0],
        MONTHLY_MAPS=list(map(str, maps)),
        OUTPUT=NEW,
    )
    assert all(
        row["g_worst"] >= row["g_mean"] and "fewer" not in row["note"]
        for row in rows(found["OUTPUT"])
    )


@pytest.fixture(scope="module")
def inputs(sample, tmp_path_factory):
    """For each algorithm its required inputs, in a folder with an awkward name."""
    folder = tmp_path_factory.mktemp("inputs") / "Données 日本"
    shutil.copytree(sample.links.parent, folder)
    links, dem = folder / sample.links.name, folder / sample.dem.name
    day, page, record = (
        min((folder / part.name).iterdir())
        for part in (sample.occultations, sample.soundings, sample.stations)
    )
    g, dn, n0 = (
        made.raster(folder / f"{value}.tif", value, (-180, -90, 180, 90), 10)
        for value in (-45, 45, 330)
    )
    np.savetxt(folder / "DN50.TXT", np.full((121, 241), 45), "%d")
    (folder / "ends.csv").write_text("lon1,lat1,lon2,lat2\n10,45,10.2,45\n")
    (folder / "site.geojson").write_text('{"type": "Point", "coordinates": [10.1, 45.1]}')
    made.raster(folder / "hill.tif", 100, (10, 45, 10.2, 45.2), 0.002)
    points = run("import_occultations", INPUT=day, OUTPUT=folder / "p.gpkg")["OUTPUT"]
    plan = run("plan_links", INPUT=links, DEM=dem, OUTPUT=folder / "plan.gpkg")["OUTPUT"]
    return {
        "check_setup": {},
        "sample_data": {},
        "climatology_maps": {},
        "import_occultations": {"INPUT": day},
        "import_itu_map": {"INPUT": folder / "DN50.TXT"},
        "install_itu_maps": {
            "INPUT": itu_file(folder / "gtopo_30.txt", 361),
            "ESTIMATE_ONLY": True,
        },
        "import_links": {"INPUT": folder / "ends.csv"},
        "grid_occultations": {"INPUT": day},
        "grid_points": {"INPUT": points, "FIELD": "n0"},
        "compare_maps": {"INPUT": n0, "STATIONS": points, "FIELD": "n0"},
        "export_itu_maps": {"DN": dn, "N0": n0},
        "radiosonde_sites": {"INPUT": page},
        "surface_sites": {"INPUT": record},
        "rain_statistics": {"INPUT": record},
        "site_report": {"INPUT": page},
        "compare_profiles": {"OCCULTATIONS": day, "SOUNDINGS": page, "DISTANCE": 900, "HOURS": 48},
        "link_gradients": {"INPUT": links, "G": g},
        "link_clearance": {"INPUT": links, "DEM": dem},
        "site_coverage": {"INPUT": folder / "site.geojson", "DEM": folder / "hill.tif"},
        "link_fading": {"INPUT": links},
        "link_report": {"INPUT": links, "DEM": dem},
        "plan_links": {"INPUT": links, "DEM": dem},
        "link_interference": {"INPUT": links, "DEM": dem},
        "link_propagation": {"INPUT": links, "FREQUENCY": 0.2},
        "network_interference": {"INPUT": links, "DEM": dem},
        "create_network": {"INPUT": links},
        "site_pairs": {"INPUT": points, "DISTANCE": 300},
        "rank_links": {"INPUT": plan},
    }


@pytest.mark.parametrize("name", [each.ID for each in ALGORITHMS if "download" not in each.ID])
def test_each_algorithm_as_a_step_with_its_defaults_and_all_outputs(
    inputs, tmp_path, context, name
):
    step, model = (
        QgsProcessingModelChildAlgorithm(f"refract:{name}"),
        QgsProcessingModelAlgorithm("m"),
    )
    step.setChildId("step")
    for key, value in inputs[name].items():
        step.addParameterSources(
            key, [QgsProcessingModelChildParameterSource.fromStaticValue(str(value))]
        )
    outputs, places = {}, {}
    for number, each in enumerate(step.algorithm().destinationParameterDefinitions()):
        if each.name() != "DIFFERENCE":
            outputs[each.name()] = QgsProcessingModelOutput(each.name(), each.name())
            outputs[each.name()].setChildId("step")
            outputs[each.name()].setChildOutputName(each.name())
            ending = (
                ("shp", "gpkg")[number % 2]
                if each.type() == "sink"
                else each.defaultFileExtension()
            )
            places[each.name()] = str(tmp_path / f"résultat {each.name()}.{ending}")
    step.setModelOutputs(outputs)
    model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    given = {
        each.name(): places[each.description()] for each in model.destinationParameterDefinitions()
    }
    feedback = QgsProcessingFeedback()
    assert model.run(given, context, feedback)[1], feedback.textLog()
    assert all(Path(place).exists() for place in places.values())
    assert not list(tmp_path.glob(".refract-*"))
