"""The toolbox reads the files of links and sites that the library reads, and BUFR."""

import shutil
from pathlib import Path

import made
import places
import pytest
from in_qgis import QgisProcess, rows, run, start

NEW = "TEMPORARY_OUTPUT"


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return places.write_forms(tmp_path_factory.mktemp("forms"))


def masts(layer, fields=("h_a_used", "h_b_used")):
    return [[row[name] for name in fields] for row in rows(layer)]


@pytest.mark.parametrize("form", range(10))
def test_links_and_sites_in_every_form(forms, form):
    assert masts(run("plan_links", INPUT=forms[0][form], OUTPUT=NEW)["OUTPUT"]) == [
        [6, 12],
        [18, 24],
    ]
    pairs = run("site_pairs", INPUT=forms[1][form], OUTPUT=NEW)["OUTPUT"]
    assert masts(pairs, ("site_b", "mast_a", "mast_b"))[5:] == [["Süd", 18, 24]]


def test_a_loaded_file_is_read_whole_and_a_chosen_folder_alone(forms):
    start()
    from qgis.core import QgsVectorLayer

    kml, table = (str(forms[1][0].with_name(name)) for name in ("both.kml", "sites.csv"))
    for source, count in ((kml, 6), (table, 6), (f"{kml}|layername=F", 1)):
        pairs = run("site_pairs", INPUT=QgsVectorLayer(source), OUTPUT=NEW)["OUTPUT"]
        assert (pairs.featureCount(), rows(pairs)[0]["mast_b"]) == (count, 12)


def test_qgis_process_takes_what_qgis_cannot_open_and_reads_bufr(forms, data, tmp_path):
    for name in ("pybufrkit", "bitstring"):
        place = Path(pytest.importorskip(name).__file__)
        place = place.parent if place.name == "__init__.py" else place
        (tmp_path / place.name).symlink_to(place)
    qgis = QgisProcess(tmp_path / "profile", PYTHONPATH=str(tmp_path))
    start()
    plan = qgis.run(
        "plan_links", INPUT=forms[0][0].with_name("links.dat"), OUTPUT=tmp_path / "p.gpkg"
    )
    assert masts(plan["OUTPUT"]) == [[6, 12], [18, 24]]
    message = shutil.copy(next((data / "bufr").glob("bfrPrf_C2E6*")), tmp_path / "message")
    found = qgis.run("import_occultations", INPUT=message, OUTPUT=tmp_path / "o.gpkg")
    assert len(rows(found["OUTPUT"])) == 1


def test_only_the_selected_features_are_read(project, context, tmp_path):
    from qgis.core import QgsProcessingFeatureSourceDefinition, QgsVectorLayer

    drawn = made.lines([(10, 45), (10.1, 45)], [(10, 46), (10.1, 46)], height_a=[6, 18])
    drawn.assign(height_b=24).to_file(tmp_path / "links.gpkg")
    layer = project.addMapLayer(QgsVectorLayer(str(tmp_path / "links.gpkg"), "links"))
    layer.selectByIds([2])
    chosen = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert masts(run("plan_links", None, context, INPUT=chosen, OUTPUT=NEW)["OUTPUT"]) == [[18, 24]]
