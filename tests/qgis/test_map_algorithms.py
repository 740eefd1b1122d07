from pathlib import Path

import made
import numpy as np
import pytest
import rasterio
from in_qgis import QgisProcess, rows, run
from pytest import approx
from qgis.core import QgsMeshLayer, QgsRasterLayer

NEW, AREA = "TEMPORARY_OUTPUT", "6,19,36,47 [EPSG:4326]"


def band(path, number=1):
    with rasterio.open(path) as file:
        return file.read(number)


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_imported_profiles_grid_like_the_files(sample, tmp_path, ending):
    plain = {"INPUT": sample.occultations, "BACKGROUND": "none"}
    points = run("import_occultations", **plain, OUTPUT=tmp_path / f"p.{ending}")["OUTPUT"]
    direct = run("grid_occultations", **plain, EXTENT=AREA, CELL_SIZE=1, N0=NEW)["N0"]
    indirect = run("grid_points", INPUT=points, FIELD="n0", EXTENT=AREA, CELL_SIZE=1, OUTPUT=NEW)[
        "OUTPUT"
    ]
    assert band(indirect) == approx(band(direct), abs=0.01)
    extension_bias = (band(direct, 2) ** 2 - band(indirect, 2) ** 2) ** 0.5
    assert extension_bias == approx(extension_bias.mean(), abs=0.01)
    assert 4 < extension_bias.mean() < 6


def test_corrected_monthly_maps_against_their_sites(sample, tmp_path):
    sites = run("radiosonde_sites", INPUT=sample.soundings, OUTPUT=tmp_path / "s.gpkg")["OUTPUT"]
    maps = run(
        "grid_occultations",
        INPUT=sample.occultations,
        EXTENT=AREA,
        STATIONS=sites,
        PERIODS="month",
        DN=NEW,
        CLASS=NEW,
        NETCDF=NEW,
    )
    found = run(
        "compare_maps", INPUT=maps["DN"], STATIONS=sites, RESIDUALS=NEW, DIFFERENCE=NEW, REPORT=NEW
    )
    assert found["RMS"] < 1.5 and "DIFFERENCE" not in found
    assert [row["map_value"] - row["dn"] for row in rows(found["RESIDUALS"])] == approx(
        [row["residual"] for row in rows(found["RESIDUALS"])]
    )
    classes = QgsRasterLayer(maps["CLASS"])
    assert [each.label for each in classes.renderer().classes()] == [
        "sub-standard",
        "standard",
        "super-standard",
        "ducting",
    ]
    mesh = QgsMeshLayer(maps["NETCDF"], "maps", "mdal")
    span = mesh.dataProvider().temporalCapabilities().timeExtent()
    assert mesh.crs().authid() == "EPSG:4326"
    assert (span.begin().toUTC().toString("yyyy-MM"), span.end().toUTC().toString("yyyy-MM")) == (
        "2020-01",
        "2020-12",
    )


def test_itu_files_out_and_in_again(tmp_path):
    world = (-180, -90, 180, 90)
    dn = made.raster(tmp_path / "dn.tif", lambda x, y: 45 + y / 10, world, 1)
    files = run(
        "export_itu_maps", DN=dn, N0=made.raster(tmp_path / "n0.tif", 330, world, 1), OUTPUT=NEW
    )
    assert np.loadtxt(files["N050"]) == approx(330)
    back = run("import_itu_map", INPUT=files["DN50"], OUTPUT=NEW)["OUTPUT"]
    found = run("compare_maps", INPUT=dn, REFERENCE=back, DIFFERENCE=NEW)
    assert band(found["DIFFERENCE"]) == approx(0, abs=0.04)


def test_a_figure_alone_is_drawn_in_qgis_process(sample, tmp_path):
    found = QgisProcess(tmp_path / "profile").run(
        "grid_occultations", INPUT=sample.occultations, CELL_SIZE=1, PERIODS="season",
        FIGURE_SHOWS="k", FIGURE=tmp_path / "ü.svg",
    )  # fmt: skip
    drawing = Path(found["FIGURE"]).read_text()
    assert all(f">{name}<" in drawing for name in ("DJF", "MAM", "JJA", "SON"))
