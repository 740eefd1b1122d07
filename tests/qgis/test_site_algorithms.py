from pathlib import Path

import made
import numpy as np
import rasterio
from in_qgis import rows, run, scratch
from pytest import approx
from qgis.core import QgsDateTimeRange, QgsVectorLayerTemporalContext
from qgis.PyQt.QtCore import QDateTime, Qt

NEW = "TEMPORARY_OUTPUT"


def test_ascents_follow_the_temporal_controller(tmp_path, project):
    (tmp_path / "page").write_text(made.wyoming() + made.wyoming(when="12Z 02 Jun 2020"))
    import processing

    given = {
        "INPUT": str(tmp_path / "page"),
        "OUTPUT": NEW,
        "SOUNDINGS": NEW,
        "STATISTICS": str(tmp_path / "s.shp"),
    }
    found = processing.runAndLoadResults("refract:radiosonde_sites", given)
    (layer,), context = project.mapLayersByName("Ascents"), QgsVectorLayerTemporalContext()
    context.setLayer(layer)
    day = QgsDateTimeRange(
        *(QDateTime.fromString(f"2020-06-0{n}T00:00:00Z", Qt.DateFormat.ISODate) for n in (2, 3))
    )
    assert (
        len(list(layer.getFeatures(layer.temporalProperties().createFilterString(context, day))))
        == 1
    )
    assert [row["period"] for row in rows(found["STATISTICS"])] == [
        "all",
        "06",
        "JJA",
        "2020",
        "12",
    ]


def test_a_bare_table_is_placed_by_a_projected_layer_or_a_point(tmp_path):
    (tmp_path / "2020060112.csv").write_text(
        "p,z,t,td\n" + "".join(f"{p},{h},{t},{d}\n" for p, h, t, d in made.ASCENT)
    )
    layer = scratch(
        "Point?crs=EPSG:32632", ("Point(500000 4982950.4)", "Here"), fields="field=NAME:string"
    )
    for given in ({"STATIONS": layer}, {"POSITION": "500000,4982950.4 [EPSG:32632]"}):
        (row,) = rows(run("radiosonde_sites", INPUT=tmp_path, OUTPUT=NEW, **given)["OUTPUT"])
        assert (row["lon"], row["lat"], row["count"]) == approx((9, 45, 1))


def test_the_site_report_has_its_tables_beside_it(sample, tmp_path):
    found = run(
        "site_report",
        INPUT=sample.soundings,
        OCCULTATIONS=sample.occultations,
        POINT="12.4,41.7 [EPSG:4326]",
        OUTPUT=tmp_path / "r ü.html",
    )
    assert Path(found["OUTPUT"]).read_text().count("<svg") == 8
    assert len(list(tmp_path.glob("r ü_*.csv"))) == 15


def test_station_records_to_a_tail_map_and_to_rain_rates(sample):
    found = run(
        "surface_sites",
        INPUT=sample.stations,
        TIME_ZONE="Europe/Rome",
        OUTPUT=NEW,
        STATISTICS=NEW,
        REPORT=NEW,
    )
    tails = [row["g80_p9999"] for row in rows(found["OUTPUT"])]
    assert len(rows(found["STATISTICS"])) >= 6 * 12 * 24
    with rasterio.open(
        run("grid_points", INPUT=found["OUTPUT"], FIELD="g80_p9999", OUTPUT=NEW)["OUTPUT"]
    ) as file:
        assert (
            min(tails) - 0.01
            <= np.nanmin(file.read(1))
            < np.nanmax(file.read(1))
            <= max(tails) + 0.01
        )
    rain = run("rain_statistics", INPUT=sample.stations, OUTPUT=NEW, CURVES=NEW, REPORT=NEW)
    assert all(row["r1"] < row["r01"] < row["r001"] < 100 for row in rows(rain["OUTPUT"]))
