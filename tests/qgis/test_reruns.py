"""A run onto an output that is loaded, and the place of new maps among the layers."""

import sys
import threading

import in_qgis
import made
import pytest
from in_qgis import rows, scratch
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsPointXY,
    QgsProcessingException,
    QgsRasterLayer,
    QgsVectorLayer,
)

HEAD = "name,lon_a,lat_a,lon_b,lat_b"


def load(name, **parameters):
    import processing

    processing.runAndLoadResults(
        f"refract:{name}", {key: str(value) for key, value in parameters.items()}
    )


def import_links(folder, output, text, run=in_qgis.run):
    (folder / "in.csv").write_text(text)
    run("import_links", INPUT=folder / "in.csv", OUTPUT=output)


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("again", [load, in_qgis.run])
def test_a_replaced_layer_shows_its_new_rows_and_fields(tmp_path, project, ending, again):
    output = tmp_path / f"links.{ending}"
    import_links(tmp_path, output, f"{HEAD}\nold,10,45,11,45\n", load)
    (layer,) = project.mapLayers().values()
    twin = project.addMapLayer(QgsVectorLayer(str(output), "twin"))
    assert [row["name"] for row in rows(layer) + rows(twin)] == ["old", "old"]
    import_links(tmp_path, output, f"{HEAD},owner\nnew,20,5,21,5,A\nnext,20,6,21,6,B\n", again)
    for each in (layer, twin):
        assert [(row["name"], row["owner"]) for row in rows(each)] == [("new", "A"), ("next", "B")]
        assert each.extent().xMinimum() == 20
    assert len(project.mapLayers()) == 2


def test_a_step_that_ends_on_another_thread_reloads_too(tmp_path, project):
    from refract_plugin.processing.desktop.reloading import reload_layers_of

    output = tmp_path / "links.geojson"
    import_links(tmp_path, output, f"{HEAD}\nold,10,45,11,45\n", load)
    (layer,) = project.mapLayers().values()
    output.write_text(output.read_text().replace("old", "new"))
    thread = threading.Thread(target=reload_layers_of, args=(str(output), "month 7"))
    thread.start()
    thread.join()
    assert not layer.name().endswith("(month 7)")
    QgsApplication.processEvents()
    assert rows(layer)[0]["name"] == "new" and layer.name().endswith("(month 7)")


@pytest.mark.parametrize("again", [load, in_qgis.run])
def test_a_replaced_map_shows_its_new_values_under_a_true_name(tmp_path, project, again):
    path, place = tmp_path / "n0.tif", QgsPointXY(110, 20)
    load("climatology_maps", EXTENT="109,111,19,21 [EPSG:4326]", MONTHS=1, N0=path)
    (layer,) = project.mapLayers().values()
    january = layer.dataProvider().sample(place, 1)[0]
    again("climatology_maps", EXTENT="105,115,15,25 [EPSG:4326]", MONTHS="7", N0=path)
    opened = QgsRasterLayer(str(path))
    july = opened.dataProvider().sample(place, 1)[0]
    assert july > january + 20  # the monsoon
    assert layer.dataProvider().sample(place, 1)[0] == july
    assert layer.extent().width() == approx(10, abs=0.6)
    assert "month 7" in layer.name() and "month 1" not in layer.name()


def test_a_layer_that_is_being_edited_is_not_replaced(tmp_path, project):
    output = tmp_path / "links.gpkg"
    import_links(tmp_path, output, f"{HEAD}\nold,10,45,11,45\n", load)
    (layer,) = project.mapLayers().values()
    layer.startEditing()
    with pytest.raises(QgsProcessingException, match=r"links\.gpkg is being edited"):
        import_links(tmp_path, output, f"{HEAD}\nnew,10,45,11,45\n")
    layer.rollBack()
    assert rows(str(output))[0]["name"] == "old"


def test_on_windows_a_loaded_output_is_refused_before_the_work(tmp_path, project, monkeypatch):
    output = tmp_path / "links.gpkg"
    import_links(tmp_path, output, f"{HEAD}\nold,10,45,11,45\n", load)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(QgsProcessingException, match="Windows cannot replace an open file"):
        import_links(tmp_path, output, "reading this would fail")


def test_one_map_is_shown_and_it_lies_under_the_links(tmp_path, project):
    project.addMapLayer(scratch("LineString?crs=EPSG:4326", ["LINESTRING(10 45, 11 45)", "a"]))
    outputs = {key: tmp_path / f"{key}.tif" for key in ("N0", "DN", "G", "K")}
    load("grid_occultations", INPUT=made.occultation(tmp_path / "p"), **outputs)
    nodes = project.layerTreeRoot().children()
    assert len(nodes) == 5 and nodes[0].name() == "scratch"
    (shown,) = (node.layer() for node in nodes[1:] if node.isVisible())
    assert shown.source().endswith("G.tif") and shown.renderer().opacity() < 1


def test_a_dialog_puts_a_bare_name_in_the_folder_of_the_project(tmp_path, project):
    project.setFileName(str(tmp_path / "plan.qgz"))
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("refract:grid_occultations")
    values = {"G": "g_07.tif", "K": "TEMPORARY_OUTPUT", "DN": "/maps/dn.tif", "INPUT": "here"}
    assert algorithm.preprocessParameters(values) == {**values, "G": str(tmp_path / "g_07.tif")}
