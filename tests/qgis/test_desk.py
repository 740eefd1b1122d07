"""The planner's desk in the real desktop. The scripts assert as they go."""

import json
import os

import itu_made
import made
import numpy as np
import pytest
from desktop import run_in_desktop

import refract_plugin as refract


def ridge(lon, lat):
    return 100 + 90 * np.exp(-(((lon - 6.3) / 0.01) ** 2)) + 0 * lat


@pytest.fixture
def run(mirror, root, tmp_path):
    mirror.dem([(6, 0), (7, 0)], ridge)
    mirror.cover(6, 0, lambda lon, lat: 30, per_degree=100)
    itu_made.serve_maps(mirror.server, dn1="-100", rain="20")

    def script(name):
        support = root / "tests" / "support"
        paths = os.pathsep.join(filter(None, [str(support), os.environ.get("PYTHONPATH")]))
        done = run_in_desktop(
            support / name, tmp_path, 150, REFRACT_ITU_URL=mirror.server.url, PYTHONPATH=paths,
            BROWSER="true",
        )  # fmt: skip
        assert (tmp_path / "done").exists(), done.stderr[-3000:]
        return done

    return script


def test_a_network_is_drawn_dragged_undone_saved_and_reopened(run):
    assert run("desk_drawing.py").returncode == 0


def test_the_desk_outlasts_losing_its_panel_layers_project_and_plugin(run, tmp_path):
    starts = [(6.1 + 0.02 * (n % 20), 0.1 + 0.05 * (n // 20)) for n in range(200)]
    links = made.lines(*([(x, y), (x + 0.05, y + 0.02)] for x, y in starts))
    links = links.assign(
        freq_ghz=18, height_a=30, height_b=30, dish=0.6, radio="generic-18ghz-28mhz"
    )
    dem = made.raster(tmp_path / "dem.tif", ridge, (6, 0, 7, 1), 0.002)
    refract.create_network(links, dem=dem, dn1=-200, rain=30, output=tmp_path / "many.gpkg")
    assert run("desk_interrupted.py").returncode == 0


def test_the_field_follows_the_hop_and_its_air_and_agrees_with_the_toolbox(run, tmp_path):
    links = made.lines([(6.1, 0.5), (6.25, 0.5)], [(6.2, 0.6), (6.4, 0.6)], name=["Plain", "Ridge"])
    links = links.assign(freq_ghz=2, height_a=30, height_b=30, dish=1.2)
    dem, network = made.raster(tmp_path / "dem.tif", ridge, (6, 0, 7, 1), 0.002), "two.gpkg"
    refract.create_network(links, dem=dem, dn1=-200, rain=30, output=tmp_path / network)
    (tmp_path / "junk.txt").write_text("<b>Nothing</b> of use")
    (air := tmp_path / "air.csv").write_text(
        "profile,height,M\nplain,0,330\nplain,100,342\nduct,0,350\nduct,100,330\n"
    )
    assert run("desk_field.py").returncode == 0
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert seen["listed"] == ["plain", "duct, a duct of 20 M-units"]
    assert "No usable profile" in seen["junk"] and seen["title"].endswith("Ridge")
    for view, row, given in (
        ("k", 0, {}),
        ("duct", 0, {"evaporation": 15}),
        ("strongest", 0, {"profiles": air, "ascent": "duct"}),
        ("first", 0, {"profiles": air, "ascent": "plain"}),
        ("higher", 0, {"profiles": air, "ascent": "plain", "height_b": 60}),
        ("other", 1, {"profiles": air, "ascent": "plain"}),
    ):
        found = refract.link_propagation(tmp_path / network, monitor=refract.Monitor(), **given)
        assert f"In all: <b>{found['loss_db'][row]:.1f}" in seen[view], view
