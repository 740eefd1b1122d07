import made
import numpy as np
import pytest
import rasterio
from in_qgis import run
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsRenderContext,
    QgsVectorLayer,
)

import refract_plugin as refract


def loaded(project, name, **parameters):
    import processing

    processing.runAndLoadResults(
        f"refract:{name}", {key: str(value) for key, value in parameters.items()}
    )
    (layer,) = project.mapLayers().values()
    return layer


def stops(layer):
    return layer.renderer().shader().rasterShaderFunction().colorRampItemList()


def colours(layer):
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.expressionContext().setFields(layer.fields())
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        found += [symbol.color().name() for symbol in renderer.symbolsForFeature(feature, context)]
    renderer.stopRender(context)
    return found


def test_a_loaded_k_map_has_round_ticks_over_its_own_range_and_marked_ends(project):
    layer = loaded(
        project, "climatology_maps", EXTENT="102,110,8,24 [EPSG:4326]", K="TEMPORARY_OUTPUT"
    )
    with rasterio.open(layer.source()) as file:
        k = file.read(1)
    values, labels = zip(*((stop.value, stop.label) for stop in stops(layer)), strict=True)
    assert np.array(values) * 20 == approx(np.round(np.array(values) * 20))
    assert np.ptp(np.percentile(k, [2, 98])) > 0.6 * (values[-1] - values[0])
    assert (labels[0][0] == "≤", labels[-1][0] == "≥") == (
        k.min() < values[0],
        k.max() > values[-1],
    )
    assert "≤" in labels[0] or "≥" in labels[-1]


def test_a_map_opened_by_hand_has_units_in_its_legend(tmp_path):
    path = run("grid_occultations", INPUT=made.occultation(tmp_path / "p"), G=tmp_path / "g.tif")[
        "G"
    ]
    layer = QgsRasterLayer(path)
    assert all(stop.label.endswith("N-units/km") for stop in stops(layer))


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "sites.gpkg"])
def test_loaded_sites_are_coloured_labelled_and_marked_synthetic(tmp_path, project, sample, output):
    place = tmp_path / output if "." in output else output
    layer = loaded(project, "radiosonde_sites", INPUT=sample.soundings, OUTPUT=place)
    assert layer.name() == "Radiosonde sites (synthetic data)"
    assert layer.labelsEnabled()
    assert len(colours(layer)) == 4 and set(colours(layer)) <= {"#dd3497", "#f768a1", "#fcc5c0"}


def test_a_point_without_values_is_grey(tmp_path):
    made.occultation(tmp_path / "in" / "a")
    made.occultation(tmp_path / "in" / "b", lowest=2000)
    path = run("import_occultations", INPUT=tmp_path / "in", OUTPUT=tmp_path / "p.shp")["OUTPUT"]
    assert colours(QgsVectorLayer(path)) == ["#ae017e", "#bdbdbd"]


def test_the_table_shows_rounded_numbers_and_the_file_keeps_them_whole(tmp_path):
    (tmp_path / "hop.csv").write_text("lon_a,lat_a,lon_b,lat_b\n0,0,0.1,0\n")
    path = run("link_gradients", INPUT=tmp_path / "hop.csv", OUTPUT=tmp_path / "o.gpkg")["OUTPUT"]
    layer = QgsVectorLayer(path)
    place, length = layer.fields().lookupField("length_km"), layer.getFeature(1)["length_km"]
    setup = layer.editorWidgetSetup(place)
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    assert length == approx(6378.137 * 0.1 * 3.14159265 / 180)
    assert formatter.representValue(layer, place, setup.config(), None, length) == "11.13"


def test_a_shapefile_that_cuts_a_text_says_so(tmp_path):
    (tmp_path / "hop.csv").write_text(f"story,lon_a,lat_a,lon_b,lat_b\n{'é' * 130},0,0,0.1,0\n")
    feedback = QgsProcessingFeedback()
    run("import_links", feedback, INPUT=tmp_path / "hop.csv", OUTPUT=tmp_path / "o.shp")
    assert "longer ones in o.shp are cut" in feedback.textLog()
    with pytest.warns(refract.RefractWarning, match=r"longer ones in p\.shp are cut"):
        refract.import_links(tmp_path / "hop.csv", output=tmp_path / "p.shp")
