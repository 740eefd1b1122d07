"""Land cover, surface models and obstacles under hops, coverage and interference."""

import os

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
import rasterio
import tiles
from made import DEGREE, lines
from planning import RADIO, WEATHER, ground, hop
from pytest import approx
from shapely.geometry import LineString, Point, box

import refract_plugin as refract
from refract_plugin import RefractError
from refract_plugin.geo.land_classes import kind_of_classes
from refract_plugin.geo.raster import open_raster
from refract_plugin.readers.clutter_table import read_clutter_table

FLAT = {"k": 1e9, "k_e": 1e9}  # so that the least masts are a top and its Fresnel radius
NORTH = 1 / 110.574  # degrees in a km


def fresnel(km, length=10, ghz=7):
    return 17.314 * np.sqrt(km * (length - km) / length / ghz)


def between(start, end, inside, outside=30):
    return lambda lon, lat: np.where((lon * DEGREE > start) & (lon * DEGREE < end), inside, outside)


def cover(
    folder, field, name="cover.tif", size=1 / 12000, area=(-0.01, -0.002, 0.1, 0.002), **more
):
    return made.raster(folder / name, field, area, size, **{"dtype": "uint8", "nodata": 0, **more})


def shapes(*geometries, **fields):
    return gpd.GeoDataFrame(fields, geometry=list(geometries), crs=4326)


def strip(start, end, south=-0.1, north=0.1):
    return box(start / DEGREE, south * NORTH, end / DEGREE, north * NORTH)


@pytest.fixture
def clear(tmp_path, log):
    def clear(heights=100, tags={}, **settings):  # noqa: B006
        dem, radio = (
            ground(tmp_path, heights, **tags),
            {"frequency": 7, "height_a": 60, "height_b": 60},
        )
        settings = {**radio, **FLAT, "monitor": log.monitor, **settings}
        return refract.link_clearance(lines(hop(10)), dem, **settings).output.iloc[0]

    return clear


@pytest.mark.parametrize(("code", "height"), [(10, 15), (50, 15), (95, 15), (20, 0), (80, 0)])
def test_a_row_of_trees_narrower_than_the_dems_cells_counts(clear, tmp_path, code, height):
    found = clear(land_cover=cover(tmp_path, between(3.05, 3.07, code)))
    assert found.h_equal == approx(max(height + fresnel(3.07), fresnel(5)), abs=0.05)


def test_forest_everywhere_is_clutter_of_15_m_in_every_algorithm(tmp_path, log):
    dem = ground(tmp_path, lambda lon, lat: 100 + 30 * np.sin(300 * lon) * np.cos(200 * lat))
    forest = cover(tmp_path, 10, size=0.0005, area=(-0.05, -0.05, 0.15, 0.05))
    radio = {
        "frequency": 2,
        "height_a": 12,
        "height_b": 25,
        "clearing": 120,
        "monitor": log.monitor,
    }
    for job, fields, more in (
        (refract.plan_links, ["h_equal", "h_a_min", "diff_db"], {**WEATHER, "margin": 35}),
        (refract.link_fading, ["fade_db"], {**WEATHER, "margin": 35}),
        (refract.link_interference, ["loss_db"], {}),
    ):
        mapped, even, bare = (
            job(lines(hop(10)), dem, **radio, **more, **each)[fields].to_numpy(float)
            for each in ({"land_cover": forest}, {"clutter": 15}, {})
        )
        assert mapped == approx(even, abs=0.01) and mapped != approx(bare, abs=0.3)
    mapped, even = (
        refract.site_coverage([(0, 0)], dem, range=4, height=20, monitor=log.monitor, **each)
        for each in ({"land_cover": forest}, {"clutter": 15})
    )
    assert mapped.least_m.values == approx(even.least_m.values, abs=0.1, nan_ok=True)


def test_coverage_is_shaded_behind_a_wood_alone(tmp_path, log):
    wood = cover(tmp_path, between(1.9, 2.0, 10), area=(-0.05, -0.05, 0.05, 0.05), size=0.0002)
    dem = made.raster(tmp_path / "dem.tif", 100, (-0.05, -0.05, 0.05, 0.05), 0.0004)
    settings = {"range": 4.5, "height": 5, "fresnel": 0, "k": 1e9, "monitor": log.monitor}
    least = refract.site_coverage([(0, 0)], dem, land_cover=wood, **settings).least_m
    behind, opposite = (least.sel(x=km / DEGREE, y=0, method="nearest") for km in (3.8, -3.8))
    assert behind == approx(5 + 10 * 3.8 / 1.9, abs=0.6) and opposite == 0


@pytest.mark.parametrize(
    "table",
    [
        "class,height\n10,25\n",
        "Code;Name;Height (m)\r\n10;Wald;25,0\r\n30;Wiese;0\r\n",
        "name\tclutter height (ft)\tvalue\nforest\t82.02\t10\n",
        "class,height\n10,25 m\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_users_table_sets_the_heights(clear, tmp_path, table, encoding):
    (tmp_path / "table").write_text(table, encoding)
    wood = cover(tmp_path, between(4.9, 5.1, 10))
    found = clear(land_cover=wood, clutter_table=tmp_path / "table")
    assert found.h_equal == approx(25 + fresnel(5), abs=0.02)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "classes without a height: 211, 312"),
        ("class,height\n312,20\n", "classes without a height: 211"),
        ("class,height\n312,20\n211,\n", "class 211 needs"),
        ("class,height\n312,20\n312,25\n", "two heights"),
        ("class,height\n312,>25\n211,0\n313,9\n", "first row needs numbers|class 312 needs"),
        ("class,height,water\n312,20,no\n211,0,maybe\n", "yes or no"),
        ("a,b\n312,20\n", "no table with the columns"),
    ],
)
def test_no_class_is_passed_over_in_silence(clear, tmp_path, table, message):
    (tmp_path / "table").write_text(table)
    corine = cover(tmp_path, between(4, 6, 312, 211), dtype="int16")
    with pytest.raises(RefractError, match=message):
        clear(land_cover=corine, clutter_table=table and tmp_path / "table")


def test_a_gap_in_the_land_cover_takes_clutter_and_says_so(clear, tmp_path):
    found = clear(land_cover=cover(tmp_path, between(4.9, 5.1, 0)), clutter=8)
    assert found.h_equal == approx(8 + fresnel(5), abs=0.02) and "gaps on the path" in found.note


@pytest.mark.parametrize(("level", "surface"), [(0, "sea"), (300, "fresh water")])
def test_water_in_the_land_cover_reflects_as_water(clear, tmp_path, level, surface):
    settings = {"heights": level, "polarisation": "vertical", "height_a": 400, "height_b": 400}
    lake = clear(land_cover=cover(tmp_path, between(3, 7, 80, 10)), **settings)
    assert lake.refl_coef == approx(clear(surface=surface, **settings).refl_coef, abs=1e-3)
    assert lake.refl_coef != approx(clear(**settings).refl_coef, abs=0.01)


@pytest.mark.parametrize(("level", "end", "sea"), [(0, 6, 40), (-1, 2.3, 0), (300, 6, 0)])
def test_the_sea_of_p452_is_the_land_covers(tmp_path, log, level, end, sea):
    water, dem = cover(tmp_path, between(2, end, 80, 40)), ground(tmp_path, level)
    found = refract.link_interference(lines(hop(10)), dem, land_cover=water, monitor=log.monitor)
    assert found.sea_pct[0] == approx(sea, abs=2.5)


@pytest.mark.parametrize("dtype", ["uint8", "int16", "float32"])
def test_classes_given_as_heights_are_recognised(tmp_path, log, dtype):
    classes, dem = cover(tmp_path, between(2, 3, 10, 40), dtype=dtype), ground(tmp_path, 100)
    wrong, right = (
        refract.link_interference(lines(hop(10)), dem, monitor=log.monitor, **{key: classes}).iloc[
            0
        ]
        for key in ("clutter_map", "land_cover")
    )
    assert wrong.loss_db == approx(right.loss_db) and "read as LAND_COVER" in wrong.note


def test_other_legends_are_refused_as_heights_and_real_heights_are_not(tmp_path, log):
    def loss(values):
        heights = cover(
            tmp_path, lambda lon, lat: np.take(values, (lon * 99).astype(int) % 3), nodata=None
        )
        dem = ground(tmp_path, 100)
        return refract.link_interference(
            lines(hop(10)), dem, clutter_map=heights, monitor=log.monitor
        )

    with pytest.raises(RefractError, match="holds classes"):
        loss([41, 82, 22])
    assert "CLUTTER_MAP" not in loss([0, 10, 20]).note[0] and "may be" in loss([10, 30, 30]).note[0]


SURFACE = {"surface_model": "yes"}


def test_nothing_is_added_to_a_surface_model_and_its_masts_are_told(clear, tmp_path, log):
    forest = cover(tmp_path, between(-1, 8, 10))
    found = clear(tags=SURFACE, land_cover=forest, clutter=20)
    assert found.h_equal == approx(fresnel(5), abs=0.02) and "CLUTTER is not added" in found.note
    assert "set GROUND_A" in found.note and "GROUND_B" not in found.note
    assert "canopy" in " ".join(log.warnings) and "surface model" in clear(tags=SURFACE).note
    assert clear(tags=SURFACE, clutter=20, dem_kind="bare").h_equal > 30
    assert clear(clutter=20, dem_kind="surface").h_equal < 11


def test_the_stated_ground_puts_the_mast_under_the_canopy_as_the_clutter_rule_has_it(clear):
    masts = {"height_a": 25, "height_b": 17}
    canopy = clear(120, SURFACE, ground_a=100, ground_b=100, **masts)
    forest = clear(100, clutter=20, **masts)
    fields = ["h_equal", "clear_m", "clear_f1", "ground_a", "ground_b"]
    assert list(canopy[fields]) == approx(list(forest[fields]), abs=0.01)
    assert canopy.verdict == "fail" and "canopy" not in canopy.note
    assert "only on a surface model" in clear(120, ground_a=100).note


def test_the_stated_ground_serves_plans_interference_and_coverage(tmp_path, log):
    dem, said = ground(tmp_path, 120, **SURFACE), {"monitor": log.monitor}
    low, cut = {"ground_a": 100, "height_a": 45}, {"height_a": 25}
    for job, field in ((refract.plan_links, "clear_m"), (refract.link_interference, "loss_db")):
        stated, shorter = (
            job(lines(hop(40)), dem, **said, **each)[field][0] for each in (low, cut)
        )
        assert stated == approx(shorter, abs=0.1)
    site = pd.DataFrame({"lon": [0.0], "lat": [0.0], "foot": [100]})
    stated, shorter = (
        refract.site_coverage(site, dem, range=8, **said, **each).least_m.values
        for each in ({"ground_field": "foot", "height": 45}, {"height": 25})
    )
    assert np.nanmedian(np.abs(stated - shorter)) < 0.01


@pytest.mark.parametrize(
    ("shape", "counts"),
    [
        (Point(4 / DEGREE, 0), True),
        (Point(4 / DEGREE, 0.009 * NORTH), True),
        (Point(4 / DEGREE, -0.012 * NORTH), False),
        (Point(-1 / DEGREE, 0), False),
        (Point(0.002 / DEGREE, 0), False),
        (strip(3.99, 4), True),
        (strip(3.99, 4, 0.008, 0.1), True),
        (strip(3.99, 4, 0.012, 0.1), False),
        (LineString([(4 / DEGREE, -0.1), (4 / DEGREE, 0.1)]), True),
    ],
)
def test_an_obstacle_counts_where_it_meets_the_fresnel_zone(clear, shape, counts):
    found = clear(obstacles=shapes(shape, height=[55], name=["silo"]).to_crs(3857))
    assert found.h_equal == approx(55 + fresnel(4) if counts else fresnel(5), abs=0.02)
    assert (found.verdict == "fail") == ("obstacle silo" in found.note) == counts


@pytest.mark.parametrize(
    "fields",
    [
        {"Height (ft)": [164.04]},
        {"top_m": [150]},
        {"height_amsl": ["150"]},
        {"ground": [90], "hgt": [60]},
        {"top (m AGL)": [50]},
    ],
)
def test_an_obstacles_height_may_count_from_the_ground_or_the_sea(clear, fields):
    found = clear(obstacles=shapes(Point(5 / DEGREE, 0), **fields))
    assert found.h_equal == approx(50 + fresnel(5), abs=0.02)


def test_a_surveyed_polygon_rules_over_clutter_and_a_surface_model(clear):
    felled = strip(0.5, 9.5)
    assert clear(clutter=20, obstacles=shapes(felled, height=[3])).h_equal == approx(
        20 + fresnel(0.5), abs=0.02
    )
    found = clear(between(4, 6, 140, 100), SURFACE, obstacles=shapes(felled, top=[110]))
    assert found.h_equal == approx(10 + fresnel(5), abs=0.02)
    assert "may show it already" in clear(100, SURFACE, obstacles=shapes(felled, height=[3])).note


def test_an_obstacle_counts_in_the_clearing_and_on_its_own_ground(clear):
    assert clear(obstacles=shapes(Point(0.02 / DEGREE, 0), height=[70])).verdict == "fail"
    beside = shapes(Point(5 / DEGREE, 0.01 * NORTH), height=[20])
    found = clear(lambda lon, lat: 100 + 500 * lat / NORTH + 0 * lon, obstacles=beside)
    assert found.h_equal == approx(25 + fresnel(5), abs=0.02)


def test_an_obstacle_without_a_height_leaves_no_pass(clear, tmp_path):
    two = shapes(Point(5 / DEGREE, 0), Point(0, 1), height=[None, 5], kind=["crane", "hut"])
    found = clear(obstacles=two)
    assert pd.isna(found.verdict) and "no. 1 is in the Fresnel zone" in found.note
    with pytest.raises(RefractError, match=r"no usable heights.*kind, elevation"):
        clear(obstacles=two.drop(columns="height").assign(elevation=5))
    (tmp_path / "survey").write_text(f"Lat;Lon;Size\n0;{5 / DEGREE:.7f};55\n".replace(".", ","))
    assert clear(obstacles=tmp_path / "survey", obstacle_field="size").verdict == "fail"


def test_obstacles_anywhere_agree_with_a_search_along_the_geodesic(tmp_path, log):
    from pyproj import Geod

    random, geod = np.random.default_rng(24), Geod(ellps="WGS84")
    dem = made.raster(tmp_path / "world.tif", 100, (-180, -90, 180, 90), 2)
    for lon, lat in [(179.9, -17), (-70, 78), (11, 45), (100, -60)]:
        azimuth, km = random.uniform(30, 150), random.uniform(20, 90)
        along, side = random.uniform(0.05, 0.95, 30) * km, random.uniform(-60, 60, 30)
        *feet, back = geod.fwd([lon] * 30, [lat] * 30, [azimuth] * 30, 1000 * along)
        points = map(Point, *geod.fwd(*feet, np.add(back, 90), side)[:2])
        heights, line = (
            random.uniform(20, 90, 30),
            [(lon, lat), geod.fwd(lon, lat, azimuth, 1000 * km)[:2]],
        )
        found = refract.link_clearance(
            lines(line), dem, frequency=7, obstacles=shapes(*points, height=heights), **FLAT,
            monitor=log.monitor,
        )  # fmt: skip
        radius = fresnel(along, km)
        assert found.output.h_equal[0] == approx(
            (heights + radius)[abs(side) < radius].max(), abs=0.05
        )


def test_a_plan_misses_the_obstacles_that_it_had(tmp_path, log):
    dem, settings = ground(tmp_path, 100), {**RADIO, **WEATHER, "monitor": log.monitor}
    silo = shapes(Point(5 / DEGREE, 0), height=[90])
    first = refract.plan_links(lines(hop(10)), dem, obstacles=silo, **settings)
    assert "had OBSTACLES" in refract.plan_links(first, dem, monitor=log.monitor).note[0]


class TestOwnGround:
    LINE = lines([(6.3, 0.4), (6.5, 0.5)])

    @staticmethod
    def hills(lon, lat):
        return 200 + 80 * np.sin(25 * lon) * np.cos(31 * lat)

    @pytest.fixture(autouse=True)
    def island(self, mirror):
        mirror.dem([(6, 0)], self.hills)
        mirror.cover(6, 0, lambda lon, lat: np.where(lon < 6.4, 10, 30), per_degree=300)

    def test_a_plan_gets_what_the_downloaded_files_give(self, tmp_path, log, mirror):
        settings = {**RADIO, **WEATHER, "monitor": log.monitor}
        files = {"output": tmp_path / "dem.tif", "land_cover": tmp_path / "cover.tif"}
        refract.download_terrain(self.LINE, **files, pause=0, monitor=log.monitor)
        mirror.server.requests.clear()
        own = refract.plan_links(self.LINE, download=True, report=tmp_path / "r.html", **settings)
        given = refract.plan_links(
            self.LINE, files["output"], land_cover=files["land_cover"], **settings
        )
        assert not mirror.server.requests and own.note[0] == given.note[0]
        assert own.h_equal[0] == approx(given.h_equal[0], abs=0.01)
        assert own.sa_m[0] == approx(given.sa_m[0], rel=0.01) and "canopy" in given.reason[0]
        page = (tmp_path / "r.html").read_text()
        assert "WorldDEM-30 © DLR" in page and "WorldCover project 2021" in page

    def test_nothing_is_fetched_unasked_or_beside_a_dem_that_serves(self, tmp_path, mirror, log):
        refract.plan_links(self.LINE, monitor=log.monitor)
        with pytest.raises(RefractError, match="or set DOWNLOAD"):
            refract.link_clearance(self.LINE)
        near = made.raster(tmp_path / "near.tif", 7, (6, 0, 7, 1), 0.01)
        found = refract.link_clearance(self.LINE, near, download=True, monitor=log.monitor)
        assert found.output.ground_a[0] == 7 and not mirror.server.requests
        found = refract.link_clearance(
            self.LINE, ground(tmp_path), download=True, monitor=log.monitor
        )
        assert found.output.ground_a[0] == approx(self.hills(6.3, 0.4), abs=0.1)

    def test_coverage_and_interference_fetch_theirs(self, tmp_path, log):
        said = {"download": True, "monitor": log.monitor}
        refract.site_coverage([(6.3, 0.4)], range=20, output=tmp_path / "least.tif", **said)
        with rasterio.open(tmp_path / "least.tif") as least:
            assert np.isfinite(least.read(1)).mean() > 0.73 and "DLR" in least.tags()["credit"]
            assert "canopy" in least.tags()["caveats"] and "void" not in least.tags()["caveats"]
        found = refract.link_interference(transmitters=[(6.2, 0.4), (5.8, 0.4)], **said)
        assert list(found.sea_pct) == approx([50, 50], abs=2)

    def test_a_failure_of_the_land_cover_or_of_itu_leaves_the_verdict(
        self, mirror, log, monkeypatch
    ):
        monkeypatch.setenv("REFRACT_ITU_URL", mirror.server.url)
        for name, value in {"NO_INDEX": "1", "FIND_LINKS": "", "CONFIG_FILE": os.devnull}.items():
            monkeypatch.setenv(f"PIP_{name}", value)
        monkeypatch.setattr("refract_plugin.jobs.install_itu_maps.itur_files", list)
        mirror.server.faults[tiles.cover_path(6, 0)] = [403]
        settings = {**RADIO, "height_a": 5, "height_b": 5, "install_itu": True}
        found = refract.plan_links(self.LINE, download=True, monitor=log.monitor, **settings)
        assert found.verdict[0] == "fail" and "surface model" in found.note[0]
        assert all(f"without {each}" in " ".join(log.warnings) for each in ("land cover", "ITU's"))


def test_a_long_wood_beside_the_path_follows_its_own_ground(clear):
    def hill(lon, lat):
        return 100 + 40 * np.exp(-((lon * DEGREE - 3) ** 2) / 0.1) + 0 * lat

    beside, across = (
        clear(hill, obstacles=shapes(strip(2, 6, edge, 0.1), height=[25]))
        for edge in (0.002, -0.002)
    )
    assert beside.h_equal == approx(across.h_equal, abs=0.01) and beside.h_equal > 70


@pytest.mark.parametrize("tags", [{}, SURFACE])
def test_a_top_far_under_the_dem_erases_nothing(clear, tags):
    found = clear(between(4.5, 5.5, 200, 100), tags, obstacles=shapes(strip(4, 6), top=[20]))
    assert found.verdict == "fail" and "far under the DEM" in found.note
    for empty in ("top", "ground"):
        mast = shapes(Point(5 / DEGREE, 0), height=[70], **{empty: [0]})
        assert clear(100, tags, obstacles=mast).h_equal == approx(70 + fresnel(5), abs=0.02)


def test_a_shapefiles_cut_names_are_understood(clear):
    for fields in ({"ground_ele": [130], "height": [40]}, {"top_elev_f": [557.74]}):
        found = clear(obstacles=shapes(Point(5 / DEGREE, 0), **fields))
        assert found.h_equal == approx(70 + fresnel(5), abs=0.02)


def test_a_plan_keeps_the_kind_of_dem_and_the_obstacles_field(tmp_path, log):
    dem, silo = ground(tmp_path, 120), shapes(Point(5 / DEGREE, 0), height=[1], size=[70])
    told = {"dem_kind": "surface", "ground_a": 100, "obstacle_field": "size", **RADIO}
    first = refract.plan_links(lines(hop(10)), dem, obstacles=silo, monitor=log.monitor, **told)
    again = refract.plan_links(first, dem, obstacles=silo, monitor=log.monitor)
    assert again.h_equal[0] == approx(first.h_equal[0]) and first.h_equal[0] > 85


def test_a_mosaic_of_surface_models_is_one(tmp_path, log):
    from osgeo import gdal

    gdal.BuildVRT(str(tmp_path / "all.vrt"), [str(ground(tmp_path, 100, **SURFACE))]).FlushCache()
    found = refract.link_clearance(lines(hop(10)), tmp_path / "all.vrt", monitor=log.monitor)
    assert "surface model" in found.output.note[0]


def test_coverage_from_under_the_canopy_agrees_with_a_hop(tmp_path, log):
    dem, said = ground(tmp_path, 120, **SURFACE), {"frequency": 7, "k": 1.3, "monitor": log.monitor}
    least = refract.site_coverage([(0, 0)], dem, ground=100, height=15, fresnel=1, range=3, **said)
    cell = least.least_m.sel(x=2 / DEGREE, y=0, method="nearest")
    line = lines([(0, 0), (float(cell.x), float(cell.y))])
    found = refract.link_clearance(line, dem, ground_a=100, height_a=15, **said).output
    assert float(cell) == approx(found.h_b_min[0], rel=0.01)


@pytest.mark.parametrize(
    ("values", "dtype", "kind"),
    [
        ([10, 40, 50, 255], "uint8", "worldcover"),
        ([10, 80] * 5 + [47], "uint8", "worldcover"),
        ([10, 30], "int16", "doubtful"),
        ([0, 10, 20, 40], "float32", "doubtful"),
        ([20, 111, 112, 126, 200], "uint8", "other"),
        ([0, 3, 12, 25, 110], "uint8", ""),
    ],
)
def test_classes_are_told_from_heights(tmp_path, values, dtype, kind):
    def stripes(lon, lat):
        return np.take(values, (lon * 999).astype(int) % len(values))

    with open_raster(cover(tmp_path, stripes, dtype=dtype, nodata=None), (0, 1000)) as raster:
        assert kind_of_classes(raster) == kind


def test_water_in_a_table_is_what_it_says_or_what_has_no_height(tmp_path, log):
    rows = "80,,0,\n10,water,0,\n20,River forest,20,\n30,,0,ja\n"
    (tmp_path / "table").write_text(f"class,name,height,water\n{rows}")
    legend = read_clutter_table(tmp_path / "table", False, log.monitor)
    assert [code for code, each in legend.items() if each.is_water] == [10, 30, 80]
