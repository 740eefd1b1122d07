"""Any field of a point layer as a map."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from pytest import approx

import refract_plugin as refract
from refract_plugin.geo.points import point_layer
from refract_plugin.jobs.grid_points import grid_points
from refract_plugin.options import Extent, GridOptions

PAIR = pd.DataFrame({"lon": [0.4, 0.6], "lat": [0.2, 0.7]})
CELL = Extent(0, 0, 1, 1)


@pytest.mark.parametrize("name", ["count", "points", "class", "x", "y", "crs", "netcdf", "lat"])
def test_a_field_of_any_name_keeps_its_fractions_and_its_empty_cells(name, tmp_path):
    layer = point_layer(PAIR.assign(**{name: [0.2, 0.7]}))
    settings = {"extent": (0, 0, 2, 1), "cell_size": 1, "method": "mean"}
    refract.grid_points(layer, field=name, output=tmp_path / "m.tif", **settings)
    with rasterio.open(tmp_path / "m.tif") as file:
        assert file.read().ravel() == approx([0.45, np.nan, 0.25, np.nan], nan_ok=True)


def test_the_error_of_k_is_that_of_its_gradient_converted():
    table = PAIR.assign(k_e=[157 / (157 - 30), 157 / (157 - 50)])
    maps = grid_points(table, "k_e", CELL, GridOptions(1, "mean"))
    assert [maps.k_e.item(), maps.k_e_se.item()] == approx([157 / 117, 10 * 157 / 117**2])


def test_points_without_a_date_are_mapped_with_a_warning(log):
    table = PAIR.assign(n=[1, 3], time=["2020-01-31", None])
    maps = grid_points(table, "n", CELL, GridOptions(1, "mean"), log.monitor)
    assert (maps.n.item(), maps.points, maps.months_weighed_equally) == (2, 2, "no")
    assert "1 of 2 points have no date" in log.text


@pytest.mark.parametrize(
    ("fields", "extent", "caveat"),
    [
        ({"time": pd.Timestamp("2020-01-31", tz="UTC")}, CELL, "one day only (2020-01-31)"),
        ({}, Extent(1, 0, 2, 1), "no point inside the extent"),
    ],
)
def test_weak_evidence_is_warned_of_and_travels_with_the_map(fields, extent, caveat, log):
    maps = grid_points(PAIR.assign(n=1, **fields), "n", extent, GridOptions(1, "idw"), log.monitor)
    assert caveat in maps.caveats and caveat in log.text
