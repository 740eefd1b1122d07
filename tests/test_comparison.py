import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.compare_maps import compare_with_map, compare_with_sites
from refract_plugin.reports.comparison import comparison_page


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
