"""What was written against a release keeps working. Never edit a release's JSON file."""

import importlib
import json
from pathlib import Path

import in_qgis
import interface
import pytest

from refract_plugin.core.fields import FIELDS

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*.json"))
}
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
        for name in ("link_clearance", "link_fading", "link_report", "link_interference")
        for key in ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "POLARISATION", "CLUTTER", "MARGIN")
    ),
    *(f"link_interference.{key}" for key in ("GAIN_A", "GAIN_B", "LOSSES")),
    *(f"Sites to ranked hops.{key}" for key in ("HEIGHT", "FREQUENCY", "LOSSES", "CLUTTER")),
    *("plan_links.LOSSES", "plan_links.CLUTTER", "site_pairs.HEIGHT", "site_coverage.HEIGHT"),
}


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


def each_of(section):
    """Runs a test for each name in a section of each release."""
    cases = [
        pytest.param(release, name, id=f"{version}-{name}")
        for version, release in RELEASES.items()
        for name in release[section]
    ]
    return pytest.mark.parametrize(("release", "name"), cases)


def assert_takes_the_same_calls(now, then, where):
    by_name = {each["name"]: each for each in now}
    for place, old in enumerate(then):
        new = by_name[old["name"]]
        if old["kind"] == "POSITIONAL_OR_KEYWORD":
            assert (new["kind"], now.index(new)) == (old["kind"], place), (where, old)
        assert old["required"] or not new["required"], (where, old)
        spellings = {f"{where}.{name}" for name in (old["name"], old["name"].upper())}
        if "default" in old and not spellings & NEW_DEFAULTS:
            assert repr(new["default"]) == repr(old["default"]), (where, old)
    added = by_name.keys() - {old["name"] for old in then}
    assert not [name for name in added if by_name[name]["required"]], where


def test_every_module_can_be_imported(release):
    pytest.importorskip("qgis")
    in_qgis.start()
    assert len([importlib.import_module(name) for name in release["modules"]]) > 150


def test_functions_and_classes_take_the_same_calls(release):
    for path, then in release["signatures"].items():
        module, name = path.split(":")
        now = interface.described(getattr(importlib.import_module(module), name))
        assert_takes_the_same_calls(now["signature"], then["signature"], name)
        for member, signature in then.get("members", {}).items():
            assert member in now["members"], (path, member)
            if signature:
                assert_takes_the_same_calls(now["members"][member], signature, member)


@each_of("algorithms")
def test_an_algorithm_keeps_its_parameters_choices_and_results(release, name):
    pytest.importorskip("qgis")
    registry = in_qgis.start()[0].processingRegistry()
    then = release["algorithms"][name]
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


def test_fields_keep_their_types_and_units(release):
    assert {name: [FIELDS[name].kind, FIELDS[name].unit] for name in release["fields"]} == release[
        "fields"
    ]


@each_of("layers")
def test_an_output_layer_keeps_its_fields(release, name, sample, released, tmp_path):
    pytest.importorskip("qgis")
    layers = release["layers"][name]
    found = interface.output_layers(name, layers, sample, released, tmp_path)
    for key, fields in layers.items():
        assert set(found[key].fields().names()) >= set(fields.split()), key


@each_of("commands")
def test_a_subcommand_keeps_its_arguments(release, name):
    then, now = release["commands"][name], interface.subcommand(name)
    assert len(now["positional"]) == len(then["positional"])
    for flag, old in then["flags"].items():
        assert now["flags"][flag]["values"] == old["values"], flag
        assert set(now["flags"][flag]["choices"]) >= set(old["choices"]), flag
