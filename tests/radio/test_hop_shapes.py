"""Which vertices of a line are sites, and which rasters are heights."""

from itertools import pairwise

import geopandas as gpd
import numpy as np
import pytest
import rasterio
from made import lines
from planning import ground, hop
from pyproj import Geod
from pytest import approx
from shapely.geometry import LineString, MultiLineString

import refract_plugin as refract

GEOD = Geod(ellps="WGS84")


def dense(*corners, each=40, decimals=9):
    legs = [np.linspace(a, b, each, endpoint=False) for a, b in pairwise(corners)]
    return np.vstack([*legs, corners[-1]]).round(decimals).tolist()


def km_between(*corners):
    return [GEOD.inv(*a, *b)[2] / 1000 for a, b in pairwise(corners)]


@pytest.mark.parametrize("seed", range(12))
def test_vertices_in_line_are_no_sites_and_bends_are(plan, seed):
    random = np.random.default_rng(seed)
    corners, azimuth = [tuple(random.uniform([-170, -70], [170, 70]))], random.uniform(0, 360)
    for _ in range(random.integers(1, 6)):
        corners.append(GEOD.fwd(*corners[-1], azimuth, random.uniform(1e3, 5e4))[:2])
        azimuth += random.choice([-1, 1]) * random.uniform(8, 170)
    found = plan(lines(dense(*corners, each=random.integers(2, 200), decimals=6)), dem=None)
    assert found.length_km.tolist() == approx(km_between(*corners), abs=1e-3)
    assert found.note.str.contains("vertices in line").all()


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (0.4, 0), (0.4, 0.002)],  # a short last leg
        [(0, 0), (0.2, 0), (0.1, 0), (0.3, 0)],  # back along itself
        [(0, 0), (0.1, 0.1), (0.3, 0.1), (0.4, 0)],  # a leg beside the chord
        [(0, 0), (0.1, 0), (0.1, 0.1), (0, 0)],  # a ring
        [(0, 0), (0.1, 0), (0.2, 0.005)],  # 3°
        [(10, 60), (11.5, 60)],  # along a parallel
    ],
)
def test_odd_shapes_keep_their_sites(plan, corners):
    for drawn in (corners, dense(*corners)):
        assert plan(lines(drawn), dem=None).length_km.tolist() == approx(km_between(*corners))


def test_a_dense_beam_does_not_pass_through_a_ridge(plan, tmp_path):
    ridge = ground(tmp_path, lambda x, y: 150.0 * (np.abs(x - 0.05) < 0.004))
    found = plan(lines(dense(*hop(11))), dem=ridge)
    assert found.verdict.tolist() == ["fail"] and len(found.geometry[0].coords) == 2
    assert found.clear_m[0] == approx(plan(11, dem=ridge).clear_m, abs=1e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_a_beam_that_is_cut_at_180_degrees_is_one_hop(plan, order):
    parts = [[(179.85, -16.5), (180, -16.5)], [(-180, -16.5), (-179.85, -16.5)]]
    found = plan(lines(MultiLineString(parts[::order])), dem=None)
    assert found.length_km.tolist() == approx(km_between(parts[0][0], parts[1][1]))
    assert [x for x, _ in found.geometry[0].coords] == approx([179.85, 180.15])


def test_parts_with_a_gap_between_them_stay_apart(plan):
    found = plan(lines(MultiLineString([[(0, 0), (0.1, 0)], [(0.11, 0), (0.2, 0)]])), height_b=20)
    assert found[["h_a_used", "h_b_used"]].values.tolist() == [[80, 20], [80, 20]]


def test_a_bent_line_has_one_mast_at_each_site(plan, bare):
    bent = lines([(0, 0), (0.1, 0), (0.1, 0.1), (0.2, 0.1)], height_a=[50], height_b=[20])
    found = plan(bent, height_a=None, height_b=None)
    for each in (found, bare(found)):
        assert (each.h_a_used.tolist(), each.h_b_used.tolist()) == ([50, 20, 20], [20, 20, 20])
    assert "the mast at a bend is taken as 20 m" in found.note[1]


def test_a_kml_beam_has_the_heights_of_its_own_ends(bare):
    beam = LineString([(0, 0, 60), (0.05, 0, 1), (0.1, 0, 45)])
    found = bare(lines(beam, altitudeMode=["relativeToGround"]))
    assert found[["h_a_used", "h_b_used"]].values.tolist() == [[60, 45]]


@pytest.mark.parametrize("kind", ["rgb", "rgba", "palette", "rgb of 16 bits"])
def test_a_colour_image_is_refused_as_a_dem(tmp_path, log, kind):
    bands = {"rgba": 4, "palette": 1}.get(kind, 3)
    place = rasterio.Affine(0.01, 0, -0.1, 0, -0.01, 0.1)
    options = {"photometric": "RGB"} if bands > 1 else {}
    dtype, path = "uint16" if "16" in kind else "uint8", tmp_path / "picture.tif"
    with rasterio.open(
        path, "w", "GTiff", 40, 20, bands, "EPSG:4326", place, dtype, **options
    ) as f:
        f.write(np.ones((bands, 20, 40), dtype))
        if kind == "palette":
            f.write_colormap(1, {1: (0, 128, 0, 255)})
    site = gpd.GeoDataFrame(geometry=gpd.points_from_xy([0], [0]), crs=4326)
    for job, shapes in (
        (refract.plan_links, lines(hop(10))),
        (refract.link_interference, lines(hop(10))),
        (refract.site_coverage, site),
    ):
        with pytest.raises(refract.RefractError, match=r"picture\.tif is a colour image"):
            job(shapes, path, monitor=log.monitor)


A, M, N, B = ((x, 0.0) for x in (0, 0.15, 0.25, 0.4))


@pytest.mark.parametrize(
    "parts",
    [
        [[A, M], [B, M]],
        [[N, B], [M, N], [A, M]],
        [[A, M], [(0.15001, 0), B]],
        [[A, M, (0.1499, 0), B]],
        [[(179.8, 0), (179.9999, 0)], [(-179.8, 0), (-179.9999, 0)]],
    ],
)
def test_a_beam_in_untidy_pieces_is_one_hop(plan, parts):
    found = plan(lines(MultiLineString(parts)), dem=None)
    assert found.length_km.tolist() == approx(km_between(A, B))


def test_spokes_keep_their_direction_and_a_trace_is_doubted(plan):
    spokes = plan(lines(MultiLineString([[A, M], [A, (0, 0.1)]])), height_b=20)
    assert spokes.h_a_used.tolist() == [80, 80] and spokes.geometry[1].coords[0] == A
    trace = plan(lines(dense(A, (0.1, 0.037), each=60, decimals=3)))
    assert trace.note.str.contains("if it is one beam").all()


def test_the_ground_that_is_given_is_that_of_a_lines_ends_and_not_of_its_bends(plan):
    bent = plan(lines([A, M, (0.15, 0.15)]), ground_a=0, ground_b=900)
    assert bent.mp_pct[0] == approx(plan(lines([A, M])).mp_pct[0])
    assert bent.note.str.contains("900 m off the DEM").tolist() == [False, True]
