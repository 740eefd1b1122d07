import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
import rasterio
from made import DEGREE, lines
from pyproj import Geod
from pytest import approx
from shapely.geometry import LineString, MultiLineString, Point

from refract_plugin.errors import RefractError
from refract_plugin.geo.lines import lines_from_frame
from refract_plugin.jobs.link_gradients import link_gradients, path_samples
from refract_plugin.monitor import SILENT
from refract_plugin.options.links import GradientOptions, Lookup

WORLD = (-180, -90, 180, 90)


@pytest.fixture
def sloping(tmp_path):
    return made.raster(tmp_path / "g.tif", lambda x, y: -40 - 10 * x, (-2, -2, 12, 2), 0.5)


def test_a_linear_field_along_the_equator(sloping):
    row = link_gradients(lines([(1, 0), (3, 0)], site=["A"]), sloping).iloc[0]
    assert [row.g_mean, row.g_min, row.g_max, row.g_centre] == approx([-60, -70, -50, -60])
    assert [row.length_km, row.k_mean, row.cover_pct] == approx([2 * DEGREE, 157 / 97, 100])
    assert [row.g_boithias, row.k_e] == approx(
        [-13 + 2670 / row.length_km, 157 / (144 + 2670 / row.length_km)]
    )
    assert (row.site, row["class"], row.note) == ("A", "super-standard", "")


def test_the_mean_is_weighted_by_length_and_not_by_vertices(sloping):
    crowded = [(0, 0), (0.01, 0), (0.01, 0), (0.02, 0), (0.03, 0), (4, 0)]
    row = link_gradients(lines(crowded), sloping).iloc[0]
    assert [row.g_mean, row.g_centre] == approx([-60, -60])


def test_the_space_between_parts_is_no_path(sloping):
    row = link_gradients(
        lines(MultiLineString([[(0, 0), (1, 0)], [(7, 0), (10, 0)]])), sloping
    ).iloc[0]
    assert [row.length_km, row.g_mean, row.g_centre] == approx(
        [4 * DEGREE, (-45 - 3 * 125) / 4, -120]
    )


def test_k_is_not_averaged_through_its_pole(sloping):
    row = link_gradients(lines([(9, 0), (11.75, 0)]), sloping).iloc[0]
    assert row.g_min < -157
    assert row.k_mean == approx(157 / (157 - 143.75))


def test_the_path_is_the_geodesic(tmp_path):
    g = made.raster(tmp_path / "g.tif", lambda x, y: -y, WORLD, 1)
    row = link_gradients(lines([(-40, 60), (40, 60)]), g).iloc[0]
    lat = np.array(Geod(ellps="WGS84").npts(-40, 60, 40, 60, 20001))[:, 1]
    assert [row.g_mean, row.g_centre, row.g_max] == approx(
        [-lat.mean(), -lat[10000], -60], abs=1e-3
    )


@pytest.mark.parametrize(
    "bounds", [WORLD, (0, -90, 360, 90), (170, -10, 190, 10), (-190, -10, -170, 10)]
)
@pytest.mark.parametrize("east", [-179, 181])
def test_across_the_antimeridian(tmp_path, bounds, east):
    g = made.raster(tmp_path / "g.tif", lambda x, y: -40 + (x % 360 - 180), bounds, 1)
    row = link_gradients(lines([(179.5, 0), (east, 0)]), g).iloc[0]
    assert [row.length_km, row.g_mean, row.g_centre, row.cover_pct] == approx(
        [1.5 * DEGREE, -39.75, -39.75, 100]
    )


@pytest.mark.parametrize("seed", range(5))
def test_direction_and_crs_do_not_matter(tmp_path, seed):
    bounds = (3e5, 48e5, 7e5, 52e5)
    g = made.raster(
        tmp_path / "g.tif",
        lambda x, y: -50 + 9 * np.sin(x / 3e4) * np.cos(y / 4e4),
        bounds,
        5e3,
        "EPSG:32632",
    )
    vertices = np.random.default_rng(seed).uniform([8, 44], [10, 46], (4, 2)).tolist()
    columns = ["length_km", "g_mean", "g_min", "g_max", "g_centre"]
    there = link_gradients(lines(vertices), g)[columns].to_numpy()
    back = link_gradients(lines(vertices[::-1]).to_crs(3857), g)[columns].to_numpy()
    assert back == approx(there)
    assert there[0, 2] <= there[0, 1] <= there[0, 3]


@pytest.mark.parametrize(
    ("fill", "nodata"), [(np.nan, np.nan), (-9999, -9999), (-9999, None), (0, 0)]
)
def test_nodata_is_never_a_value(tmp_path, fill, nodata):
    g = made.raster(
        tmp_path / "g.tif",
        lambda x, y: np.where(x < 1, -50, fill),
        (0, -1, 4, 1),
        0.5,
        nodata=nodata,
    )
    found = link_gradients(lines([(0, 0), (4, 0)], [(2, 0), (3, 0)], [(50, 0), (51, 0)]), g)
    assert found.loc[0, ["g_mean", "g_min", "g_max"]].tolist() == approx([-50] * 3)
    assert found.cover_pct.tolist() == approx([25, 0, 0])
    assert found.loc[1:, ["g_mean", "g_min", "g_max", "k_mean", "class"]].isna().all(axis=None)
    assert found.g_centre.isna().all()
    assert "part of the path" in found.note[0] and "no G data" in found.note[1]


def test_a_bad_line_keeps_its_row(sloping):
    shapes = [
        None,
        LineString(),
        [(1, 0), (1, 0)],
        Point(1, 0),
        [(5e5, 5e6), (6e5, 5e6)],
        [(1, 0), (2, 0)],
    ]
    found = link_gradients(lines(*shapes, n=range(6)), sloping)
    assert found.n.tolist() == list(range(6))
    assert found.loc[:4, "length_km":"k_e"].isna().all(axis=None)
    assert [note.split()[0] for note in found.note[:5]] == [
        "empty",
        "empty",
        "zero",
        "empty",
        "coordinates",
    ]
    assert found.g_mean[5] == approx(-55)


def test_only_bad_lines_still_give_rows(sloping):
    assert link_gradients(lines([(1, 0), (1, 0)]), sloping).note.tolist() == ["zero length"]


def test_a_short_path_is_flagged(sloping):
    assert "under 20 km" in link_gradients(lines([(1, 0), (1.1, 0)]), sloping).note[0]


def test_input_fields_with_our_names_are_kept_beside_the_new(sloping, log):
    found = link_gradients(
        lines([(1, 0), (3, 0)], G_MEAN=[7], note=["mine"]), sloping, monitor=log.monitor
    )
    assert found.loc[0, ["G_MEAN_1", "note_1", "g_mean"]].tolist() == [7, "mine", approx(-60)]
    assert "note_1" in log.text


def test_the_wrong_map_is_refused_and_the_wrong_sign_warned_of(tmp_path, log):
    link = lines([(1, 0), (2, 0)])
    with pytest.raises(RefractError, match="map of ΔN, not of G"):
        link_gradients(link, made.raster(tmp_path / "a.tif", 45, WORLD, 10, refract_quantity="dn"))
    link_gradients(link, made.raster(tmp_path / "b.tif", 45, WORLD, 10), monitor=log.monitor)
    assert "negative in normal air" in log.text


def test_centres_are_those_of_p452(data, tmp_path):
    paths = pd.read_csv(data / "reference" / "P452-18_path_centre_DN_N0.csv")
    drawn = lines(*([(p.phit_e, p.phit_n), (p.phir_e, p.phir_n)] for p in paths.itertuples()))
    n0 = made.raster(tmp_path / "n0.tif", lambda x, y: 320 + x, (-30, 20, 40, 70), 1.5)
    dn = made.raster(tmp_path / "dn.tif", lambda x, y: y, (-30, 20, 40, 70), 1.5)
    found = link_gradients(drawn, made.raster(tmp_path / "g.tif", -40, WORLD, 10), n0, dn)
    # P.452 goes half of its stated length along a great circle, which fits only some rows' ends.
    fits = (found.length_km / paths.dtot - 1).abs() < 0.01
    assert fits.sum() >= 3
    assert (found.n0_centre - 320)[fits].tolist() == approx(
        paths.derived_centre_lon[fits].tolist(), abs=0.01
    )
    assert found.dn_centre[fits].tolist() == approx(
        paths.derived_centre_lat[fits].tolist(), abs=0.01
    )


def test_the_151_real_links(data, tmp_path):
    real = gpd.read_file(data / "links" / "emilia_romagna.geojson")
    g = made.raster(tmp_path / "g.tif", lambda x, y: -2 * x - y / 2, (8, 43, 14, 46), 0.25)
    found = link_gradients(real, g)
    x, y = np.array([np.mean(line.coords, axis=0) for line in real.geometry]).T
    assert len(found) == 151 and (found.cover_pct == 100).all()
    assert (1000 * found.length_km).tolist() == approx(real.length_m.tolist(), rel=0.005, abs=2)
    assert found.g_mean.tolist() == approx(-2 * x - y / 2, abs=1e-3)
    assert found[real.columns].equals(real)


@pytest.fixture
def tailed(sloping):
    def run(lengths, **options):
        drawn = lines(
            *([(0, 0), (km / DEGREE, 0)] for km in lengths), tail=[400, None, 400][: len(lengths)]
        )
        return link_gradients(drawn, sloping, options=GradientOptions(**options))

    return run


def test_harveys_gradient_is_capped_at_the_point_value(tailed):
    found = tailed([20, 50, 100], tail=Lookup(400), effective="harvey")
    assert found.g_harvey.tolist() == approx([489.5, 251.9, 132.1], abs=0.05)
    assert found.k_e.tolist() == approx([157 / 557, 157 / 408.9, 157 / 289.1], 1e-3)
    assert "capped" in found.note[0]
    assert tailed([5, 50], tail=Lookup(400)).k_e.tolist() == approx([157 / 557, 0.795], 1e-3)


def test_the_tail_comes_from_a_field_then_a_map_then_the_nearest_site(tailed, tmp_path):
    sites = pd.DataFrame(
        {"lon": [9, 0.1, 50 / DEGREE / 2], "lat": [0, 0, 1], "g80_p9999": [1, None, 300]}
    )
    found = tailed([50, 50], tail=Lookup("tail", sites=sites))
    assert found.g_tail.tolist() == [400, 300] and found.tail_km[1] == approx(111.2, abs=0.1)
    assert tailed(
        [50, 50], tail=Lookup("tail", made.raster(tmp_path / "t.tif", 250, WORLD, 10), sites)
    ).g_tail.tolist() == approx([400, 250])
    assert np.isnan(tailed([50], tail=Lookup(-160), effective="harvey").k_e[0])


def test_the_worst_month_has_the_highest_gradient(tailed, tmp_path):
    maps = [
        made.raster(tmp_path / f"{n}.tif", g, WORLD, 10, months=n)
        for n, g in {7: -80, 2: -30, 9: -60}.items()
    ]
    row = tailed([50], monthly=maps).iloc[0]
    assert (row.worst_mon, row.g_worst, row.k_worst) == approx((2, -30, 157 / 127))
    assert "fewer than 12" in row.note


def test_the_error_of_the_mean_equals_a_double_sum(tmp_path):
    with (
        rasterio.open(made.raster(tmp_path / "one.tif", -40, WORLD, 10)) as one,
        rasterio.open(tmp_path / "g.tif", "w", **{**one.profile, "count": 2}) as two,
    ):
        two.write(np.stack([one.read(1), one.read(1) * 0 + 3]))
    found = link_gradients(
        lines([(0, 0), (200 / DEGREE, 0)]),
        tmp_path / "g.tif",
        options=GradientOptions(error_length=100),
    )
    x = np.arange(0.1, 200, 0.2)
    assert found.g_se[0] == approx(3 * np.sqrt(np.exp(-np.abs(x - x[:, None]) / 100).mean()), 1e-4)


def test_sample_points_know_their_distance(sloping):
    points = path_samples(lines_from_frame(lines(None, [(1, 0), (2, 0), (4, 0)]), SILENT), sloping)
    assert set(points.link_no) == {2}
    assert points.dist_km.tolist() == approx(((points.lon - 1) * DEGREE).tolist(), abs=1e-4)
    assert points.g.tolist() == approx((-40 - 10 * points.lon).tolist())
