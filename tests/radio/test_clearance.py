import made
import numpy as np
import pytest
import rasterio
from made import DEGREE, lines
from planning import hop
from pyproj import Geod
from pytest import approx
from scipy.ndimage import map_coordinates
from scipy.optimize import minimize_scalar

from refract_plugin.jobs.link_clearance import link_clearance
from refract_plugin.options.links import ClearanceOptions, Radio
from refract_plugin.physics.clearance import reflection_coefficient
from refract_plugin.physics.rays import traced

AREA = (-0.1, -0.05, 0.9, 0.05)
DEFAULT = Radio(7, 30, 30)


@pytest.fixture
def cleared(tmp_path):
    def run(*shapes, ground=0, radio=DEFAULT, **options):
        dem = made.raster(tmp_path / "dem.tif", ground, AREA, 0.001, nodata=-32768)
        return link_clearance(lines(*shapes), dem, radio, ClearanceOptions(**options)).hops

    return run


def test_the_published_flat_case(cleared):
    row = cleared(hop(38.1), ground=120, radio=Radio(6, 30, 30)).iloc[0]
    fresnel = 17.3 * np.sqrt(19.05 / 2 / 6)
    assert (row.clear_m, row.clear_f1, row.crit_km) == approx(
        (8.64, 8.64 / fresnel, 19.05), abs=0.01
    )
    assert (row.verdict, row.h_equal) == (
        "fail",
        approx(21.36 * 4 / 3 * (144 + 2670 / 38.1) / 157 + 0.3 * fresnel, abs=0.02),
    )
    assert row.fsl_db == approx(139.63, abs=0.01)
    assert row.horizon_km == approx(2 * 4.12 * 30**0.5, abs=0.05)


@pytest.mark.parametrize(("k", "gap"), [(np.inf, 30), (-1, 30), (0.5, 30 - 400 / 6.371)])
def test_k_at_and_past_its_pole(cleared, k, gap):
    row = cleared(hop(40), k=k, k_e=k).iloc[0]
    assert row.clear_m == approx(gap) and np.isnan(row.horizon_km) == (k != 0.5)


@pytest.mark.parametrize(
    ("rule", "km", "needed"),
    [
        ("temperate", 40, 0.3),
        ("temperate, one obstacle", 40, 0),
        ("tropical", 40, 0.6),
        ("tropical", 29, 0.3),
    ],
)
def test_each_rule_at_the_effective_k(cleared, rule, km, needed):
    row = cleared(hop(km), k=np.inf, k_e=0.5, rule=rule, clutter=12).iloc[0]
    assert row.h_equal == approx(
        12 + km**2 / 4 / 6.371 + needed * 17.3 * np.sqrt(km / 4 / 7), abs=0.011
    )


def test_a_ridge_one_cell_wide_is_met_at_its_full_height(cleared):
    found = cleared(
        hop(10),
        [(0, -0.02), (0.08, 0.03)],
        ground=lambda x, y: 100.0 * (np.abs(x - 0.0315) < 4e-4),
        k=np.inf,
    )
    assert found.clear_m.tolist() == approx([-70, -70], abs=0.01)
    assert found.crit_km[0] == approx(0.0315 * DEGREE)


@pytest.mark.parametrize("seed", range(6))
def test_the_least_heights_pass_and_lower_ones_fail(cleared, seed):
    random = np.random.default_rng(seed)
    line, ground = (
        hop(random.uniform(5, 60)),
        random.uniform(0, 25, (100, 1000)) + np.linspace(0, 200, 1000),
    )
    row = cleared(line, ground=ground, radio=Radio(11, 70, 80)).iloc[0]
    for less, verdict in ((0, "pass"), (0.02, "fail")):
        pairs = np.array(
            [[row.h_equal - less] * 2, [row.h_a_min - less, 80], [70, row.h_b_min - less]]
        )
        pairs = pairs[(pairs >= 0).all(axis=1)]
        assert set(
            cleared(*[line] * len(pairs), ground=ground, radio=Radio(11, *pairs.T)).verdict
        ) == {verdict}


def test_the_reflection_point_of_unequal_masts(cleared):
    row = cleared(hop(30), radio=Radio(7, 120, 40)).iloc[0]

    def raised(x):
        return 120 - x**2 * 1000 / (2 * 8494.7), 40 - (30 - x) ** 2 * 1000 / (2 * 8494.7)

    x = minimize_scalar(
        lambda x: abs(raised(x)[0] / x - raised(x)[1] / (30 - x)), bounds=(1, 29), method="bounded"
    ).x
    assert (row.refl_km, row.graze_mrad) == (approx(x, abs=0.1), approx(raised(x)[0] / x, abs=0.03))


def test_reflection_at_normal_incidence_and_at_brewsters_angle():
    assert reflection_coefficient(np.pi / 2, 10, 0, "dry ground") == approx(
        (3**0.5 - 1) / (3**0.5 + 1)
    )
    assert reflection_coefficient(np.pi / 6, 10, 90, "dry ground") == approx(0, abs=1e-4)
    assert (
        reflection_coefficient(0.01, 7, 90, "sea") < 0.9 < reflection_coefficient(0.01, 7, 0, "sea")
    )


def test_voids_and_bad_links_get_a_note_and_stop_nothing(cleared):
    void = np.zeros((100, 1000))
    void[:, 300] = -32768
    found = cleared(
        hop(10),
        hop(30),
        [(0, 0), (0, 0.06)],
        None,
        hop(10),
        ground=void,
        radio=Radio([7, 7, 7, 7, "x"], 30, 30),
    )
    assert found.verdict.fillna("").tolist() == ["pass", "", "", "", ""]
    assert found.loc[1:3, ["clear_m", "h_equal", "refl_km"]].isna().all(axis=None)
    assert [
        "void" in found.note[1],
        "void" in found.note[2],
        "empty" in found.note[3],
        "frequency" in found.note[4],
    ] == [True] * 4


def test_the_sea_floor_gives_no_clearance(cleared):
    row = cleared(
        hop(38.1), ground=lambda x, y: np.where((x > 0.005) & (x < 0.335), -60.0, 0)
    ).iloc[0]
    assert row.clear_m == approx(8.64, abs=0.01) and "water" in row.note


def test_each_bend_starts_a_hop(cleared):
    found = cleared([(0, 0.04), (10 / DEGREE, 0), (48.1 / DEGREE, 0)], hop(5))
    assert found.hop.tolist() == [1, 2, 1] and found.clear_m[1] == approx(8.64, abs=0.01)
    assert found.geometry[1].coords[0] == (10 / DEGREE, 0)


def test_across_the_antimeridian_and_in_a_projected_dem(tmp_path):
    world = made.raster(
        tmp_path / "w.tif", lambda x, y: 50.0 * (x > 179.5), (-180, -1, 180, 1), 0.5
    )
    utm = made.raster(
        tmp_path / "u.tif",
        lambda x, y: 80.0 * (x == 500050),
        (49e4, 499e4, 51e4, 501e4),
        100,
        "EPSG:32632",
    )
    flat = ClearanceOptions(k=np.inf)
    assert link_clearance(lines([(179.25, 0), (-179.75, 0)]), world, None, flat).hops.clear_m[
        0
    ] == approx(-20)
    found = link_clearance(lines([(495e3, 4995e3), (507e3, 5003e3)], crs=32632), utm, None, flat)
    assert found.hops.clear_m[0] == approx(-50, abs=0.01) and found.critical.crit_m[0] == approx(
        80, abs=0.01
    )


def test_real_terrain_against_a_dense_profile(data):
    path = data / "terrain" / "N44W072.hgt"
    ends = np.random.default_rng(0).uniform([-71.9, 44.4], [-71.5, 44.9], (12, 2, 2))
    found = link_clearance(lines(*ends.tolist()), path).hops
    with rasterio.open(path) as tile:
        cells = tile.read(1, masked=True).astype(float).filled(np.nan)
    for (a, b), row in zip(ends, found.itertuples(), strict=True):
        lon, lat = np.array([a, *Geod(ellps="WGS84").npts(*a, *b, 19_999), b]).T
        ground, t = (
            map_coordinates(cells, [(45 - lat) * 1200, (lon + 72) * 1200], order=1),
            np.linspace(0, 1, 20_001),
        )
        gap = (
            ground[0] * (1 - t)
            + ground[-1] * t
            + 30
            - ground
            - t * (1 - t) * row.length_km**2 * 1000 / (2 * 8494.67)
        )
        assert row.clear_m == approx(gap.min(), abs=0.6, nan_ok=True)
    assert found.clear_m.count() > 8


@pytest.mark.parametrize("gradient", [100, -39, -157, -300])
def test_a_ray_in_a_constant_gradient_is_the_k_arc(gradient):
    height = np.arange(-2000, 3000, 37.0)
    distance, rays = traced(
        height, 320 + (157 + gradient) * height / 1000, 100, np.array([-2.0, 3.0]), 50
    )
    curvature = (157 + gradient) / 157 / 6371
    assert rays == approx(
        100 + np.outer([-2, 3], distance) + 500 * curvature * distance**2, abs=0.1
    )


def test_a_duct_traps_a_level_ray_and_lets_a_steep_one_go():
    _, (level, steep) = traced(
        np.array([0, 200, 300, 3000.0]),
        np.array([330, 354, 334, 650.0]),
        200,
        np.array([2.0, 9.0]),
        150,
    )
    assert 180 < level.min() < level.max() < 211 and steep[-1] > 1000
