"""The ground arrives by itself in the desktop and in the toolbox."""

import json

import geopandas as gpd
import itu_made
import made
import numpy as np
import pytest
from desktop import run_in_desktop
from in_qgis import rows, run
from pytest import approx
from shapely.geometry import Point


@pytest.fixture
def island(mirror):
    mirror.dem([(6, 0)], lambda lon, lat: 200 + 10 * np.sin(25 * lon) * np.cos(31 * lat))
    mirror.cover(6, 0, lambda lon, lat: 30, per_degree=100)
    return mirror


def test_a_drawn_line_gets_a_verdict_after_one_question(island, root, tmp_path):
    itu_made.serve_maps(island.server, dn1="-300", rain="60")
    for name, heights in (("dem_neigung", 5), ("srtm_38_03", 1500)):
        made.raster(tmp_path / f"{name}.tif", heights, (7, 46, 8, 47), 0.1)
    script = root / "tests" / "support" / "first_hop.py"
    done = run_in_desktop(script, tmp_path, timeout=90, REFRACT_ITU_URL=island.server.url)
    assert done.returncode == 0, done.stderr[-3000:]
    found = json.loads((tmp_path / "found.json").read_text())
    assert "unchecked" in found["declined"] and not found["fetched before"]
    assert found["allowed"].startswith("clear path") and "to spare" in found["allowed"]
    assert found["remembered"] == [str(tmp_path / "srtm_38_03.tif"), 18, 60, None]
    assert found["ticks"] == [True, True] and found["later"] == [True, None]
    assert len(found["questions"]) == 3 and "do not pass them on" in found["questions"][0]
    assert found["preselected"] and found["srtm_38_03"] and not found["dem_neigung"]
    assert found["refused"] == [False] and "A verdict needs" in str(found["offered"])


def test_the_toolbox_reads_obstacles_and_places_as_the_library_does(island, tmp_path):
    made.lines([(6.3, 0.4), (6.3, 0.5)]).to_file(hop := tmp_path / "hop.gpkg")
    silo = gpd.GeoDataFrame({"top": [400]}, geometry=[Point(6.3, 0.45, 7)], crs=4326)
    silo.to_crs(32632).to_file(tmp_path / "silo.gpkg")
    (tmp_path / "silo.csv").write_text("Lat;Lon;Top (ft)\n0,45;6,3;1312,336\n")
    dem, radio = tmp_path / "dem.tif", {"FREQUENCY": 7, "K": 1e9, "K_E": 1e9}
    run("download_terrain", INPUT=tmp_path / "silo.csv", MARGIN=9, PAUSE=0, OUTPUT=dem)
    for name, ground in (("silo.gpkg", {"DEM": dem}), ("silo.csv", {"DOWNLOAD": True})):
        settings = {"INPUT": hop, "OBSTACLES": tmp_path / name, **ground, **radio}
        (found,) = rows(run("link_clearance", OUTPUT="memory:", **settings)["OUTPUT"])
        zone = 17.314 * (11.057 / 4 / 7) ** 0.5
        least = 400 - (found["ground_a"] + found["ground_b"]) / 2 + zone
        assert found["h_equal"] == approx(least, abs=0.02)
