import re

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.compare_maps import compare_with_map, compare_with_sites
from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.options import Extent, GridOptions
from refract_plugin.writers.rasters import write_map
from refract_plugin.writers.reports.comparison import comparison_page


def test_two_maps_on_different_grids_weigh_by_area(tmp_path):
    ours = made.raster(tmp_path / "a.tif", lambda x, y: 300 + x + 4 * (y > 30), (0, 0, 10, 90), 1)
    theirs = made.raster(tmp_path / "b.tif", lambda x, y: 300 + x, (-6, -90, 6, 90), 1.5)
    pairs, difference, _ = compare_with_map(ours, theirs)
    assert difference[[0, -1, 0], [0, 0, 9]] == approx([4, 0, np.nan], nan_ok=True)
    assert [pairs.statistics()[name] for name in ("bias", "rms")] == approx([2, 8**0.5], abs=0.06)


def test_sites_give_residuals_and_a_page_that_escapes_names(tmp_path):
    ours = made.raster(tmp_path / "<b>$x$.tif", 330, (0, 0, 10, 10), 1, refract_quantity="n0")
    sites = pd.DataFrame({"lon": [1, 2, 50, 3], "lat": 5, "n0": [327, 334, 300, None]})
    pairs, table = compare_with_sites(ours, sites)
    assert table.residual.tolist() == approx([3, -4, np.nan, np.nan], nan_ok=True)
    assert "no data" in table.note[2] and "no n0" in table.note[3]
    comparison_page(pairs).write(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert "<b>" not in page and "&lt;b&gt;$x$" in page
    assert ">-0.5<" in page and ">3.535<" in page and "Map minus reference (N-units)" in page


def test_unlike_or_disjoint_maps_are_refused(tmp_path):
    g = made.raster(tmp_path / "g.tif", -40, (0, 0, 9, 9), 1, refract_quantity="g")
    with pytest.raises(RefractError, match="not of G"):
        compare_with_map(
            g, made.raster(tmp_path / "d.tif", 40, (0, 0, 9, 9), 1, refract_quantity="dn")
        )
    with pytest.raises(RefractError, match="no common place"):
        compare_with_map(g, made.raster(tmp_path / "e.tif", -40, (20, 0, 29, 9), 1))


def test_every_statistic_of_sites_against_hand_sums(tmp_path):
    ours = made.raster(tmp_path / "m.tif", lambda x, y: 300 + 2 * x, (0, 0, 10, 10), 1)
    sites = pd.DataFrame({"lon": [1.25, 4, 8.5], "lat": 5, "v": [301.5, 310, 310]})
    pairs, table = compare_with_sites(ours, sites, "v")
    assert table.map_value.tolist() == approx([302.5, 308, 317])
    assert table.residual.tolist() == approx([1, -2, 7])
    assert pairs.statistics() == approx(
        {"bias": 2, "rms": 18**0.5, "sd": 14**0.5, "least": -2, "greatest": 7}
    )


def test_the_report_names_sites_in_its_table_and_on_its_map(tmp_path):
    ours = made.raster(tmp_path / "m.tif", 330, (170, -30, 190, 0), 1, caveats="one day only")
    sites = pd.DataFrame(
        {
            "lon": [177.4, -172, -178, 20],
            "lat": [-17.8, -13.8, -25, 0],
            "name": ["Nadi <i>", None, " ", "Far"],
            "station": [1, 91762, None, 4],
            "n0": [329, 335, 333, 330],
        }
    )
    pairs, table = compare_with_sites(ours, sites, "n0")
    page = comparison_page(pairs).html
    assert re.findall(r"<tr><td>(.*?)</td>", page) == ["91762", "site 3", "Nadi &lt;i&gt;"]
    drawn = re.findall(r"<text.*?>(.*?)</text>", page)
    assert {"91762", "Nadi &lt;i&gt;", "Longitude (°)"} <= set(drawn)
    assert "the map has no data here: Far." in page and "m.tif: one day only" in page
    assert table.note.tolist() == ["one day only"] * 3 + ["the map has no data here"]


def test_the_report_counts_the_sites_within_the_maps_band(tmp_path):
    points = pd.DataFrame({"lon": [0.4, 0.6], "lat": 0.5, "n0": [328, 332]})  # 330, error 2
    maps = grid_points(points, "n0", Extent(0, 0, 1, 1), GridOptions(1, "mean"))
    write_map(maps, "n0", tmp_path / "m.tif")
    sites = pd.DataFrame({"lon": 0.5, "lat": 0.5, "n0": [333.8, 334, 326.2]})
    pairs, _ = compare_with_sites(tmp_path / "m.tif", sites)
    assert "holds 2 of 3 sites" in comparison_page(pairs).html


def test_the_report_of_two_maps_draws_their_difference(tmp_path):
    ours, theirs = (made.raster(tmp_path / f"{n}.tif", n, (5, 35, 20, 48), 1) for n in (330, 333))
    page = comparison_page(compare_with_map(ours, theirs)[0]).html
    assert "too high (red)" in page and "Latitude (°)" in page
