"""What was written against release 0.1.0 keeps working. Never edit its JSON file."""

import importlib
import json
from pathlib import Path

import in_qgis
import interface
import made
import pytest

from refract_plugin.fields import FIELDS

RELEASE = json.loads((Path(__file__).parent / "0.1.0.json").read_text(encoding="utf-8"))
# Defaults that were changed on purpose. The upgrade section of the manual names each.
NEW_DEFAULTS = {
    *("download_occultations.MISSION", "download_occultations.STREAM"),
    *("OccultationRequest.mission", "OccultationRequest.stream"),
    "ClearanceOptions.k",
    "link_clearance.K",
    "link_report.K",
    *(
        f"Stations to clearance and fading.{key}"
        for key in ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "K", "MARGIN")
    ),
    *(
        f"{name}.{key}"
        for name in ("link_clearance", "link_fading", "link_report")
        for key in ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "POLARISATION", "CLUTTER", "MARGIN")
    ),
}


def assert_takes_the_same_calls(now, then, where):
    by_name = {each["name"]: each for each in now}
    for place, old in enumerate(then):
        new = by_name[old["name"]]
        if old["kind"] == "POSITIONAL_OR_KEYWORD":
            assert (new["kind"], now.index(new)) == (old["kind"], place), (where, old)
        assert old["required"] or not new["required"], (where, old)
        if "default" in old and f"{where}.{old['name']}" not in NEW_DEFAULTS:
            assert repr(new["default"]) == repr(old["default"]), (where, old)
    added = by_name.keys() - {old["name"] for old in then}
    assert not [name for name in added if by_name[name]["required"]], where


def test_every_module_can_be_imported():
    pytest.importorskip("qgis")
    in_qgis.start()
    assert len([importlib.import_module(name) for name in RELEASE["modules"]]) > 150


def test_functions_and_classes_take_the_same_calls():
    for path, then in RELEASE["signatures"].items():
        module, name = path.split(":")
        now = interface.described(getattr(importlib.import_module(module), name))
        assert_takes_the_same_calls(now["signature"], then["signature"], name)
        for member, signature in then.get("members", {}).items():
            assert member in now["members"], (path, member)
            if signature:
                assert_takes_the_same_calls(now["members"][member], signature, member)


@pytest.mark.parametrize("name", RELEASE["algorithms"])
def test_an_algorithm_keeps_its_parameters_choices_and_results(name):
    pytest.importorskip("qgis")
    registry = in_qgis.start()[0].processingRegistry()
    then = RELEASE["algorithms"][name]
    now = interface.toolbox_algorithm(registry.algorithmById(f"refract:{name}"))
    assert now["results"].keys() >= then["results"].keys()
    for key, old in then["parameters"].items():
        new = now["parameters"].pop(key)
        assert new["type"] == old["type"], key
        assert new["optional"] >= old["optional"] and new["dynamic"] >= old["dynamic"], key
        assert set(new["choices"]) >= set(old["choices"]), key
        assert new["default"] == old["default"] or f"{name}.{key}" in NEW_DEFAULTS, key
        if old["range"]:
            assert new["range"][0] <= old["range"][0] and new["range"][1] >= old["range"][1], key
    for key, added in now["parameters"].items():
        assert added["optional"] or added["default"] is not None, key


def test_fields_keep_their_types_and_units():
    assert {name: [FIELDS[name].kind, FIELDS[name].unit] for name in RELEASE["fields"]} == RELEASE[
        "fields"
    ]


@pytest.mark.parametrize("name", RELEASE["layers"])
def test_an_output_layer_keeps_its_fields(name, sample, released, tmp_path):
    pytest.importorskip("qgis")
    day, page, record = (
        min(part.iterdir()) for part in (sample.occultations, sample.soundings, sample.stations)
    )
    n0, dn = (made.raster(tmp_path / f"{n}.tif", n, (0, 30, 30, 50), 10) for n in (330, 45))
    g, monthly = released / "g.tif", released / "maps_by_month.nc"
    inputs = {
        "import_occultations": {"INPUT": day},
        "radiosonde_sites": {"INPUT": page},
        "surface_sites": {"INPUT": record},
        "rain_statistics": {"INPUT": record},
        "compare_maps": {"INPUT": g, "STATIONS": released / "sites.gpkg"},
        "link_gradients": {"G": g, "N0": n0, "DN": dn, "TAIL": 300, "MONTHLY": monthly},
        "link_clearance": {"DEM": sample.dem},
        "link_fading": {},
    }[name]
    layers = RELEASE["layers"][name]
    outputs = dict.fromkeys(layers, "TEMPORARY_OUTPUT")
    found = in_qgis.run(name, **{"INPUT": sample.links, **inputs}, **outputs)
    for key, fields in layers.items():
        assert set(found[key].fields().names()) >= set(fields.split()), key


@pytest.mark.parametrize("name", RELEASE["commands"])
def test_a_subcommand_keeps_its_arguments(name):
    then, now = RELEASE["commands"][name], interface.subcommand(name)
    assert len(now["positional"]) == len(then["positional"])
    for flag, old in then["flags"].items():
        assert now["flags"][flag]["values"] == old["values"], flag
        assert set(now["flags"][flag]["choices"]) >= set(old["choices"]), flag
