"""Files and columns under names that an output also wants, in the toolbox and in the library."""

import geopandas as gpd
import in_qgis
import made
import pytest
from qgis.core import QgsProcessingException, QgsRasterLayer, QgsVectorLayer

import refract_plugin as refract
from refract_plugin.monitor import SILENT

HOP, BENT = [(10, 45), (10.1, 45)], [(10, 45), (10.1, 45), (10.1, 45.1)]
MINE = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n<qgis>mine</qgis>"


@pytest.fixture(params=["toolbox", "library"])
def run(request, log):
    def call(name="plan_links", **values):
        if request.param == "toolbox":
            return in_qgis.run(name, **values)
        keywords = {key.lower(): value for key, value in values.items()}
        return getattr(refract, name)(monitor=log.monitor, **keywords)

    return call


@pytest.fixture
def net(tmp_path):
    made.lines(HOP, name=["one"]).to_file(tmp_path / "net.shp")
    return tmp_path / "net.shp"


def test_a_reports_table_replaces_neither_an_output_nor_a_file_of_the_users(run, net, tmp_path):
    table, page = tmp_path / "plan_links.csv", tmp_path / "plan.html"
    run(INPUT=net, OUTPUT=table, REPORT=page)
    layer = table.read_bytes()
    assert b"h_a_used" in layer and page.exists()
    run(INPUT=net, OUTPUT=tmp_path / "o.gpkg", REPORT=page)
    assert table.read_bytes() == layer


def test_a_rerun_renews_the_reports_table_unless_it_was_edited(run, net, tmp_path):
    table = tmp_path / "r_links.csv"
    outputs = {"OUTPUT": tmp_path / "o.gpkg", "REPORT": tmp_path / "r.html"}
    for name in ("Ridge", "Valley"):
        made.lines(HOP, name=[name]).to_file(net)
        run(INPUT=net, **outputs)
        assert name in table.read_text(encoding="utf-8")
    table.write_bytes(table.read_bytes() + b"my remark\n")
    run(INPUT=net, **outputs)
    assert table.read_bytes().endswith(b"my remark\n")


@pytest.mark.parametrize("output", ["net.gpkg", "other.gpkg"])
def test_a_style_of_the_users_is_kept(run, net, tmp_path, output):
    style = (tmp_path / output).with_suffix(".qml")
    style.write_text(MINE)
    run(INPUT=net, OUTPUT=tmp_path / output)
    assert style.read_text() == MINE and len(gpd.read_file(tmp_path / output)) == 1


def test_refracts_style_is_renewed_with_its_own_layer_and_with_no_other(run, net, tmp_path):
    style = tmp_path / "a.qml"
    run("link_gradients", INPUT=net, OUTPUT=tmp_path / "a.gpkg")
    first = style.read_text(encoding="utf-8")
    run(INPUT=tmp_path / "a.gpkg", OUTPUT=tmp_path / "a.geojson")
    run(INPUT=net, OUTPUT=tmp_path / "a.shp")
    assert style.read_text(encoding="utf-8") == first
    run(INPUT=net, OUTPUT=tmp_path / "a.gpkg")
    assert "verdict" in style.read_text(encoding="utf-8")


def test_a_shapefile_does_not_take_the_name_of_an_unrelated_table(run, net, tmp_path):
    (tmp_path / "o.dbf").write_text("mine")
    with pytest.raises((refract.RefractError, QgsProcessingException), match=r"o\.dbf"):
        run(INPUT=net, OUTPUT=tmp_path / "o.shp")
    assert (tmp_path / "o.dbf").read_text() == "mine" and not (tmp_path / "o.shp").exists()


@pytest.mark.parametrize(
    ("name", "value", "line"),
    [("fid", "A1", HOP), ("FID", 7, BENT), ("fid", 7, HOP), ("fid", 0.5, HOP), ("geom", "x", HOP)],
)
def test_a_column_with_a_name_of_the_geopackages_own_is_kept(run, tmp_path, name, value, line):
    made.lines(line, **{name: [value]}).to_file(tmp_path / "l.geojson")
    run(INPUT=tmp_path / "l.geojson", OUTPUT=tmp_path / "(draft)plan.gpkg")
    layer = QgsVectorLayer(str(tmp_path / "(draft)plan.gpkg"))
    assert [feature[name] for feature in layer.getFeatures()] == [value] * (len(line) - 1)


def test_a_rerun_leaves_the_style_of_a_map_of_the_same_name(run, net, tmp_path):
    refract.climatology_maps(extent=(10, 45, 11, 46), g=tmp_path / "v--t.tif", monitor=SILENT)
    style = (tmp_path / "v--t.qml").read_bytes()
    for _ in range(2):
        run(INPUT=net, OUTPUT=tmp_path / "v--t.gpkg")
    assert (tmp_path / "v--t.qml").read_bytes() == style
    assert QgsRasterLayer(str(tmp_path / "v--t.tif")).renderer().type() == "singlebandpseudocolor"


def test_an_output_beside_an_input_without_a_style_gets_its_own(run, net, tmp_path):
    for job, word in (("link_gradients", "g_mean"), ("plan_links", "headline")):
        run(job, INPUT=net, OUTPUT=tmp_path / "net.gpkg")
        assert word in (tmp_path / "net.qml").read_text(encoding="utf-8")
