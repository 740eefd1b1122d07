import made
import numpy as np
import pytest
import rasterio
from in_qgis import rows, run, scratch
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsRasterRange,
)
from qgis.PyQt.QtCore import Qt

TEMPORARY = "TEMPORARY_OUTPUT"


@pytest.fixture
def g(tmp_path):
    return made.raster(tmp_path / "g.tif", lambda x, y: -40 - 10 * x, (-2, -2, 12, 2), 0.5)


@pytest.mark.parametrize("output", [TEMPORARY, "pö ints.gpkg", "pö ints.shp", "p.geojson"])
def test_import_has_utc_times_and_nulls(tmp_path, output):
    made.occultation(tmp_path / "in ü" / "a")
    made.occultation(tmp_path / "in ü" / "b", lowest=2000)
    place = output if output == TEMPORARY else tmp_path / output
    good, high = rows(run("import_occultations", INPUT=tmp_path / "in ü", OUTPUT=place)["OUTPUT"])
    assert (good["ns"], good["gap_m"], good["note"]) == (approx(315), 0, None)
    assert (high["ns"], high["k"], high["gap_m"]) == (None, None, 2000)
    time = good["time"]
    assert (time if isinstance(time, str) else time.toString(Qt.DateFormat.ISODate)).replace(
        "/", "-"
    )[:16] in ("2020-06-15T12:30", "2020-06-15 12:30")


def test_dates_months_and_a_bad_choice(tmp_path):
    given = {"INPUT": made.occultation(tmp_path / "p"), "OUTPUT": TEMPORARY}
    assert (
        len(
            rows(
                run(
                    "import_occultations", START="2020-06-15", END="2020-06-15", MONTHS="6", **given
                )["OUTPUT"]
            )
        )
        == 1
    )
    for bad in (
        {"START": "2020-06-16"},
        {"START": "15/06/2020"},
        {"MONTHS": "7"},
        {"REFRACTIVITY": "x"},
    ):
        with pytest.raises(QgsProcessingException):
            run("import_occultations", **given, **bad)


@pytest.mark.parametrize(
    "extent", ["178,182,-1,1 [EPSG:4326]", "178,-178,-1,1 [EPSG:4326]", "178,-178,-1,1"]
)
def test_a_map_across_the_antimeridian(tmp_path, extent):
    source = made.occultation(tmp_path / "p", place=(-179.5, 0.5))
    found = run(
        "grid_occultations", INPUT=source, EXTENT=extent, CELL_SIZE=1, METHOD="mean", N0=TEMPORARY
    )
    with rasterio.open(found["N0"]) as file:
        assert tuple(file.bounds) == (178, -1, 182, 1)
        assert file.read(1)[0] == approx([np.nan, np.nan, 315, np.nan], nan_ok=True)


def test_two_layers_into_one_geopackage(tmp_path):
    (tmp_path / "page").write_text(made.wyoming())
    table = f"ogr:dbname='{tmp_path / 'all.gpkg'}' table=\"%s\" (geom)"
    found = run(
        "radiosonde_sites",
        INPUT=tmp_path / "page",
        OUTPUT=table % "sites",
        SOUNDINGS=table % "ascents",
    )
    assert rows(found["OUTPUT"])[0]["count"] == 1
    assert rows(found["SOUNDINGS"])[0]["name"] == "Testville"


def test_a_name_stays_text_in_csv_and_fields_have_aliases(tmp_path):
    (tmp_path / "page").write_text(made.wyoming(name="TEST =1+1"))
    found = run(
        "radiosonde_sites", INPUT=tmp_path / "page", OUTPUT=tmp_path / "s.csv", SOUNDINGS=TEMPORARY
    )
    assert rows(found["OUTPUT"])[0]["name"] == "'=1+1"
    assert found["SOUNDINGS"].fields().field("g").alias() == "Refractivity gradient G (N-units/km)"


def test_drawn_lines_of_every_kind_keep_their_rows(g):
    drawn = scratch(
        "LineStringZM?crs=EPSG:3857",
        ("LineStringZM(111319.49 0 5 1, 333958.47 0 9 2)", "good"),
        ("LineStringZM(5 5 0 0, 5 5 0 0)", "zero"),
        ("LineStringZM(5 5 0 0)", "one vertex"),
        ("", "empty"),
        fields="field=note:string",
    )
    result = run("link_gradients", INPUT=drawn, G=g, OUTPUT=TEMPORARY)["OUTPUT"]
    found = rows(result)
    assert [row["note_1"] for row in found] == ["good", "zero", "one vertex", "empty"]
    assert [row["g_mean"] for row in found] == [approx(-60), None, None, None]
    assert all(row["note"] for row in found[1:])
    assert (result.crs(), result.wkbType()) == (drawn.crs(), drawn.wkbType())


def test_a_curved_layer(g):
    drawn = scratch(
        "CompoundCurve?crs=EPSG:4326", ("CompoundCurve(CircularString(1 0, 2 1, 3 0))", "arc")
    )
    (row,) = rows(run("link_gradients", INPUT=drawn, G=g, OUTPUT=TEMPORARY)["OUTPUT"])
    assert (row["g_mean"], row["length_km"]) == approx((-60, np.pi * 111), rel=0.002)


def test_only_the_selection(g, project):
    drawn = scratch(
        "LineString?crs=EPSG:4326", ("LineString(0 0, 1 0)", "a"), ("LineString(2 0, 3 0)", "b")
    )
    project.addMapLayer(drawn)
    drawn.selectByExpression("label = 'b'")
    selection = QgsProcessingFeatureSourceDefinition(drawn.id(), True)
    (row,) = rows(run("link_gradients", INPUT=selection, G=g, OUTPUT=TEMPORARY)["OUTPUT"])
    assert (row["label"], row["g_mean"]) == ("b", approx(-65))


def test_the_crs_and_nodata_set_in_qgis_count(tmp_path):
    layer = QgsRasterLayer(
        str(
            made.raster(
                tmp_path / "g.tif", lambda x, y: -50.0 * (x < 2), (0, -2, 4, 2), 2, crs=None
            )
        )
    )
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(0, 0)])
    drawn = scratch("LineString?crs=EPSG:4326", ("LineString(1 0, 3 0)", "a"))
    (row,) = rows(run("link_gradients", INPUT=drawn, G=layer, OUTPUT=TEMPORARY)["OUTPUT"])
    assert (row["g_mean"], row["cover_pct"]) == approx((-50, 50))


@pytest.mark.parametrize(
    ("name", "output", "file"),
    [("grid_occultations", "N0", "n0.tif"), ("import_occultations", "OUTPUT", "p.gpkg")],
)
@pytest.mark.parametrize("ending", ["No usable", "Cancelled"])
def test_a_failed_or_cancelled_run_leaves_the_older_output(
    tmp_path, sample, name, output, file, ending
):
    (tmp_path / file).write_text("old")
    feedback = QgsProcessingFeedback()
    if ending == "Cancelled":
        feedback.progressChanged.connect(lambda _: feedback.cancel())
    source = sample.occultations if ending == "Cancelled" else sample.soundings
    with pytest.raises(QgsProcessingException, match=ending):
        run(name, feedback, INPUT=source, **{output: tmp_path / file})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(file, "old")]
