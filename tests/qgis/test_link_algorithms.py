import json
import re
from pathlib import Path

import made
import pytest
from in_qgis import rows, run, scratch
from made import DEGREE
from pytest import approx
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsProcessingException,
    QgsProperty,
    QgsVectorLayer,
)

NEW = "TEMPORARY_OUTPUT"


@pytest.fixture
def flat(tmp_path):
    return made.raster(tmp_path / "dem.tif", 0, (-1, -1, 1, 1), 0.002)


@pytest.fixture
def drawn():
    shapes = [
        (f"LineString(0 0, {38.1 / DEGREE} 0)", 1, 30),
        ("LineString(0 0, 0.1 0, 0.1 0.1)", 2, None),
    ]
    return scratch(
        "LineString?crs=EPSG:4326", *shapes, fields="field=fid:integer&field=mast:double"
    )


@pytest.mark.parametrize(
    "output", ["hops.gpkg", "hops.shp", "ogr:dbname='{}/all.gpkg' table=\"hops\" (geom)"]
)
def test_settings_from_fields_and_a_row_for_each_hop(flat, drawn, tmp_path, output):
    heights = {
        "FREQUENCY": 7,
        "HEIGHT_A": QgsProperty.fromField("mast"),
        "HEIGHT_B": QgsProperty.fromExpression("15 * 2"),
    }
    place = output.format(tmp_path) if ":" in output else tmp_path / output
    found = run("link_clearance", INPUT=drawn, DEM=flat, OUTPUT=place, CRITICAL=NEW, **heights)
    hops = rows(found["OUTPUT"])
    assert [(row["hop"], row["verdict"]) for row in hops] == [(1, "fail"), (1, None), (2, None)]
    assert hops[0]["clear_m"] == approx(8.64, abs=0.01) and "antenna height" in hops[1]["note"]
    assert rows(found["CRITICAL"])[0]["lon"] == approx(19.05 / DEGREE)


def test_a_field_that_is_not_there_is_named(flat, drawn):
    with pytest.raises(QgsProcessingException, match=r"FREQUENCY.*ghz"):
        run(
            "link_clearance",
            INPUT=drawn,
            DEM=flat,
            FREQUENCY=QgsProperty.fromField("ghz"),
            OUTPUT=NEW,
        )


def test_a_table_of_ends_as_a_layer_and_as_a_saved_file(flat, tmp_path):
    text = (
        f"Name,Lon A,Lat A,Lon B,Lat B,GHz\n007,0°00'E,0,{38.1 / DEGREE:.7f},0,6.5\nlost,0,0,,,7\n"
    )
    (tmp_path / "plain.csv").write_text(text)
    (tmp_path / "saved.csv").write_text(
        "My links\n" + text.replace(",", ";").replace(".", ","), encoding="utf-16"
    )
    imported = run("import_links", INPUT=tmp_path / "saved.csv", OUTPUT=NEW)["OUTPUT"]
    assert [(row["Name"], row["GHz"]) for row in rows(imported)] == [("007", 6.5), ("lost", 7)]
    for links in (imported, QgsVectorLayer(str(tmp_path / "plain.csv"))):
        found = rows(
            run(
                "link_clearance",
                INPUT=links,
                DEM=flat,
                FREQUENCY=QgsProperty.fromField("GHz"),
                OUTPUT=NEW,
            )["OUTPUT"]
        )
        assert [row["fsl_db"] for row in found] == [approx(140.33, abs=0.01), None]


def test_fading_of_the_real_links(data):
    path = data / "links" / "emilia_romagna.geojson"
    fields = {
        "FREQUENCY": "freq_ghz",
        "POLARISATION": "pol",
        "GROUND_A": "elev_a",
        "GROUND_B": "elev_b",
    }
    defined = {name: QgsProperty.fromField(field) for name, field in fields.items()}
    found = rows(
        run(
            "link_fading",
            INPUT=path,
            DN1=-300,
            RAIN=42,
            MARGIN=35,
            HEIGHT_A=30,
            HEIGHT_B=30,
            OUTPUT=NEW,
            **defined,
        )["OUTPUT"]
    )
    assert len(found) == len(json.loads(path.read_text())["features"]) == 151
    assert all((row["verdict"] == "pass") == (row["margin_db"] <= 35) for row in found)
    assert {row["verdict"] for row in found} == {"pass", "fail"}


def test_the_worst_month_from_the_netcdf(sample):
    maps = run(
        "grid_occultations",
        INPUT=sample.occultations,
        CELL_SIZE=1,
        METHOD="idw",
        PERIODS="month",
        G=NEW,
        NETCDF=NEW,
    )
    found = run(
        "link_gradients",
        INPUT=sample.links,
        G=maps["G"],
        MONTHLY=maps["NETCDF"],
        TAIL=400,
        OUTPUT=NEW,
        SAMPLES=NEW,
    )
    links = rows(found["OUTPUT"])
    assert all(
        row["worst_mon"] in (11, 12, 1, 2, 3) and row["k_worst"] < row["k_mean"] and row["g_se"] > 0
        for row in links
    )
    assert found["SAMPLES"].featureCount() > 600


def test_the_report_of_good_and_bad_links(flat, tmp_path):
    shapes = [("LineString(0 0, 0.4 0)", "<i>$A$"), ("LineString(0 0, 5 0)", None), ("", "empty")]
    (tmp_path / "page").write_text(made.wyoming())
    g = made.raster(tmp_path / "g.tif", -45, (-1, -1, 1, 1), 1)
    given = {
        "NAME": "label",
        "HEIGHT_A": 30,
        "HEIGHT_B": 30,
        "FREQUENCY": 7,
        "G": g,
        "DN1": -300,
        "RAIN": 40,
        "SOUNDING": tmp_path / "page",
        "CLUTTER": 5,
    }
    page = Path(
        run(
            "link_report",
            INPUT=scratch("LineString?crs=EPSG:4326", *shapes),
            DEM=flat,
            OUTPUT=NEW,
            **given,
        )["OUTPUT"]
    ).read_text()
    assert "<i>" not in page and "&lt;i&gt;$A$" in page and "Link 2" in page
    assert page.count("Rays from Site 1,") == 1 and page.count("Clearance: no verdict") == 2


def test_a_plan_from_a_kmls_second_folder_with_its_own_heights(flat, tmp_path):
    (tmp_path / "net.kml").write_text(
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Sites</name>'
        "<Placemark><Point><coordinates>0,0</coordinates></Point></Placemark></Folder>"
        "<Folder><name>Hops</name><Placemark><name>North</name>"
        "<LineString><altitudeMode>relativeToGround</altitudeMode>"
        "<coordinates>0,0,60 0.2,0,45 0.2,0.2,50</coordinates></LineString>"
        "</Placemark></Folder></Document></kml>"
    )
    radio = {"FREQUENCY": 7, "MARGIN": 35, "DN1": -300, "RAIN": 40}
    found = run("plan_links", INPUT=tmp_path / "net.kml", DEM=flat, OUTPUT=NEW, REPORT=NEW, **radio)
    hops = [(row["h_a_used"], row["h_b_used"], row["verdict"]) for row in rows(found["OUTPUT"])]
    assert hops == [(60, 45, "pass"), (45, 50, "pass")]
    assert "North, hop 2" in Path(found["REPORT"]).read_text(encoding="utf-8")


def test_a_fields_unit_reaches_the_job_and_a_plan_fits_a_shapefile(flat, tmp_path):
    links = scratch(
        "MultiLineStringZ?crs=EPSG:4326",
        ("MultiLineStringZ((0 0 5, 0.1 0 5), (0 1 5, 0.1 1 5))", 450, "100 ft"),
        fields="field=Freq_MHz:double&field=mast:string",
    )
    found = run(
        "plan_links",
        INPUT=links,
        FREQUENCY=QgsProperty.fromField("freq_mhz"),
        HEIGHT_A="field:mast",
        HEIGHT_B="field:auto",
        OUTPUT=tmp_path / "plan.shp",
    )
    for row in rows(found["OUTPUT"]):
        assert [row["f_used"], row["h_a_used"], row["h_b_used"]] == approx([0.45, 30.48, 30.48])
        assert "clearance is unchecked" in row["reason"] and row["verdict"] is None


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp", "csv"])
def test_a_saved_plan_is_planned_again_into_the_same_fields(flat, tmp_path, ending):
    names = "field=lon_a:integer&field=lat_a:integer&field=lon_b:string&field=lat_b:double"
    bent = ("LineString(0 0, 0.2 0, 0.2 0.1)", 0, 0, "0.7", 0.0)
    given = {"FREQUENCY": 11, "HEIGHT_A": 60, "HEIGHT_B": 50, "POLARISATION": "V", "K": 1.1}
    given |= {"MARGIN": 40, "DN1": -300, "RAIN": 40, "CLUTTER": 9, "RULE": "tropical"}
    saved = tmp_path / f"plan.{ending}"
    links = scratch("LineString?crs=EPSG:4326", bent, fields=names)
    first = rows(run("plan_links", INPUT=links, DEM=flat, OUTPUT=NEW, **given)["OUTPUT"])
    run("plan_links", INPUT=links, DEM=flat, OUTPUT=saved, **given)
    again = rows(run("plan_links", INPUT=saved, DEM=flat, OUTPUT=NEW)["OUTPUT"])
    assert [first[1][name] for name in ("lon_a", "lon_b", "lat_b")] == approx([0.2, 0.2, 0.1])
    assert [name for name in again[0] if name != "fid"] == list(first[0])
    for now, then in zip(again, first, strict=True):
        for name in ("hop", "verdict", "reason", "given", "pol_used", "k_mean", "clear_m"):
            assert now[name] == approx(then[name]), name


def test_a_bare_line_is_labelled_with_what_it_needs(flat, tmp_path):
    line = scratch("LineString?crs=EPSG:4326", ("LineString(0 0, 0.15 0)", "bare"))
    found = run("plan_links", INPUT=line, DEM=flat, DN1=-300, RAIN=40, OUTPUT=tmp_path / "p.gpkg")
    layer = QgsVectorLayer(found["OUTPUT"])
    context = QgsExpressionContext()
    context.setFeature(next(layer.getFeatures()))
    label = QgsExpression(layer.labeling().settings().fieldName).evaluate(context)
    assert re.fullmatch(r"clear with 30 m masts; needs \d+ dB at 7 GHz", label)
