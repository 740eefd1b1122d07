"""Coverage against closed forms over a smooth Earth, and against link_clearance on real terrain."""

import re

import geopandas as gpd
import made
import numpy as np
import pytest
import rasterio
from pyproj import Geod, Transformer
from pytest import approx
from shapely.geometry import LineString

import refract_plugin as refract
from refract_plugin.errors import RefractError, RefractWarning
from refract_plugin.radio.coverage.obstacles import Criterion, deciding_points

GEOD = Geod(ellps="WGS84")
AROUND = (9.7, 44.8, 10.3, 45.2)
SITE = (10.0013, 45.0007)


def sites(*places, **fields):
    return gpd.GeoDataFrame(fields, geometry=gpd.points_from_xy(*np.transpose(places)), crs=4326)


def lon_lat(maps):
    to_degrees = Transformer.from_crs(maps.rio.crs.to_wkt(), 4326, always_xy=True)
    return to_degrees.transform(*np.meshgrid(maps.x, maps.y))


def km_from(site, maps):
    lon, lat = lon_lat(maps)
    return GEOD.inv(np.full(lon.shape, site[0]), np.full(lon.shape, site[1]), lon, lat)[2] / 1000


def beyond_horizon(km, mast, k):
    """The height whose horizon touches that of the mast."""
    return np.maximum(km - np.sqrt(2 * k * 6.371 * mast), 0) ** 2 / (2 * k * 6.371)


def by_trial(km, mast, k, share, frequency):
    """P.530's clearance over a smooth Earth, tried at 2,000 points of each path."""
    t = np.sin(np.linspace(0.001, np.pi / 2, 2000))[:, None] ** 2
    product = km**2 * t * (1 - t)
    needed = product / (2 * k * 6.371) + share * 17.3 * np.sqrt(product / (frequency * km))
    return ((needed - mast * (1 - t)) / t).max(axis=0)


@pytest.fixture
def flat(tmp_path):
    return made.raster(tmp_path / "flat.tif", 120, AROUND, 0.002)


@pytest.mark.parametrize(
    ("site", "crs", "half", "cell"),
    [
        (SITE, "EPSG:4326", 0.75, 0.005),
        ((15.6, 84.2), "EPSG:4326", 5, 0.02),
        ((179.9, -17.0), "EPSG:4326", 0.5, 0.004),
        ((179.9, 65.0), "EPSG:3857", 125e3, 1000),
        ((-179.95, 65.0), "EPSG:32601", 52e3, 400),
        ((40.0, -89.9), "EPSG:3031", 52e3, 2000),
        ((-73.5, 40.8), "EPSG:2263", 170e3, 1500),
    ],
)
def test_the_horizon_of_a_smooth_earth_in_any_crs(tmp_path, site, crs, half, cell):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*site)
    dem = made.raster(tmp_path / "d.tif", 75, (x - half, y - half, x + half, y + half), cell, crs)
    maps = refract.site_coverage(sites(site), dem, height=20, range=50, k=1.2, fresnel=0)
    km, found = km_from(site, maps), maps.least_m.values
    assert found[km < 49.99] == approx(beyond_horizon(km[km < 49.99], 20, 1.2), abs=0.05)
    assert np.isnan(found[km > 50.01]).all() and np.nanmax(found) > 68


@pytest.mark.parametrize("site", [(179.9, 10.0), (-179.9, 10.0)])
def test_a_global_dem_is_read_across_its_seam(tmp_path, site):
    wall = lambda x, y: np.where(np.abs(np.abs(x) - 179.95) < 0.03, 500, 0)  # noqa: E731
    dem = made.raster(tmp_path / "d.tif", wall, (-180, 9.5, 180, 10.5), 0.02)
    both = sites(site, (-site[0], 10.3))
    maps = refract.site_coverage(both, dem, range=30, k=4 / 3, fresnel=0, best=True)
    assert maps.x.max() - maps.x.min() < 1
    alone = refract.site_coverage(sites(site), dem, range=30, k=4 / 3, fresnel=0).least_m
    east = np.sign(site[0])
    row = alone.sel(y=10, method="nearest")
    assert row.sel(x=site[0] - 0.05 * east, method="nearest") == 0
    assert row.sel(x=site[0] + 0.25 * east, method="nearest") > 2000


@pytest.mark.parametrize(("share", "frequency", "mast"), [(0.6, 7, 30), (1, 0.45, 25), (1, 23, 3)])
def test_the_fresnel_zone_and_the_effective_k_of_each_distance(flat, share, frequency, mast):
    maps = refract.site_coverage(
        sites(SITE), flat, height=mast, range=22, k=1.5, fresnel=share, frequency=frequency,
        effective=True, fresnel_e=0.3,
    )  # fmt: skip
    km = km_from(SITE, maps).ravel()
    some = np.random.default_rng(0).choice(np.flatnonzero(km < 21.9), 300)
    boithias = 157 / (144 + 2670 / np.maximum(km[some], 20))
    for name, k, part in (("least_m", 1.5, share), ("least_e_m", boithias, 0.3)):
        expected = by_trial(km[some], mast, k, part, frequency)
        assert maps[name].values.ravel()[some] == approx(expected, abs=0.3)


@pytest.mark.parametrize(("mast", "clearing"), [(30, None), (30, 700), (10, 300), (30, 0)])
def test_clutter_stands_outside_the_clearings_of_the_site_and_of_each_cell(flat, mast, clearing):
    maps = refract.site_coverage(
        sites(SITE), flat, height=mast, range=22, k=1, fresnel=0, clutter=18, clearing=clearing
    )
    km, edge = km_from(SITE, maps).ravel(), {None: 50, 0: 1}.get(clearing, clearing) / 1000
    some = np.random.default_rng(0).choice(np.flatnonzero((km < 21.9) & (km > 2.1 * edge)), 300)
    d = km[some, None]
    x = edge + np.linspace(0, 1, 2001) * (d - 2 * edge)
    tops = 18 + x * (d - x) / (2 * 6.371)
    expected = np.maximum((mast + (tops - mast) * d / x).max(axis=1), 0)
    assert maps.least_m.values.ravel()[some] == approx(expected, rel=0.002, abs=0.05)
    assert not maps.least_m.values.ravel()[km < 1.9 * edge].any()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("k", [4 / 3, -2, None])
def test_halving_the_search_finds_what_trying_every_point_does(seed, k):
    rng = np.random.default_rng(seed)
    ends = np.arange(1, rng.integers(20, 90)) * 0.5
    x = np.sort(rng.uniform(0.01, 0.5, (5, len(ends), 2))) + ends[:, None] - 0.5
    x = x.reshape(5, -1)
    z = rng.normal(0, 3, x.shape).cumsum(axis=1) - 20
    d, near = ends[:, None], x[:, None, :]
    far, radius = np.maximum(d - near, 0), 6.371 * (k or 157 / (144 + 2670 / np.maximum(d, 20)))
    top = z[:, None] + near * far / (2 * radius) + 0.6 * 17.3 * np.sqrt(near * far / (2 * d))
    need = np.where(near <= d, top * d / near, -np.inf)
    found = deciding_points(z / x, x, ends, Criterion(k, 0.6, 2)) % x.shape[1]
    assert np.take_along_axis(need, found[..., None], 2)[..., 0] == approx(need.max(axis=2))


@pytest.mark.parametrize("trees", [{}, {"clutter": 5}, {"clutter": 20, "clearing": 400}])
def test_it_agrees_with_link_clearance_on_real_terrain(data, trees):
    dem, site = data / "terrain" / "N44W072.hgt", (-71.3033, 44.2706)
    maps = refract.site_coverage(sites(site), dem, range=25, k=1.25, fresnel=1, **trees)
    found = maps.least_m.values.ravel()
    some = np.random.default_rng(1).choice(np.flatnonzero(np.isfinite(found)), 400)
    ends = zip(*(axis.ravel()[some] for axis in lon_lat(maps)), strict=True)
    lines = gpd.GeoDataFrame(geometry=[LineString([site, end]) for end in ends], crs=4326)
    hops = refract.link_clearance(
        lines, dem, frequency=7, height_a=30, height_b=30, k=1.25, k_e=1.25, **trees
    )[0]
    error = np.abs(found[some] - hops["h_b_min"].to_numpy())
    assert np.median(error) < 0.2 and np.percentile(error, 95) < 1.5
    assert ((found[some] <= 30) == (hops["verdict"] == "pass")).mean() > 0.99


def test_cells_in_and_behind_a_void_are_nodata_unless_another_site_sees_them(tmp_path):
    hole = lambda x, y: np.where((abs(x - 10.05) < 0.004) & (abs(y - 45) < 0.01), -32768, 0)  # noqa: E731
    dem = made.raster(tmp_path / "d.tif", hole, AROUND, 0.002, nodata=-32768)
    with pytest.warns(RefractWarning, match="has voids"):
        maps = refract.site_coverage(sites(SITE), dem, k=1, range=40)
    lon, lat = lon_lat(maps)
    bearing, missing = np.abs(lat - SITE[1]) / np.abs(lon - SITE[0]), np.isnan(maps.least_m.values)
    assert missing[(lon > 10.047) & (bearing < 0.18)].all()
    assert not missing[(lon < 10.045) | (bearing > 0.28)].any()
    both = refract.site_coverage(sites(SITE, (10.25, 45)), dem, k=1, range=40).least_m
    assert np.isfinite(both.sel(x=10.15, y=45, method="nearest"))
    assert "has voids" in both.attrs["caveats"]


def test_the_sea_is_level_and_a_basin_below_it_is_dry(tmp_path):
    for (lon, lat), expected in (((-150, 0), 0), ((35.45, 31.5), 350)):
        # A cliff on which the site stands 20 km back, so that its edge hides the low ground.
        cliff = lambda x, y, lon=lon: np.where(x < lon, 0, -350)  # noqa: E731
        dem = made.raster(
            tmp_path / "d.tif", cliff, (lon - 0.2, lat - 0.1, lon + 0.1, lat + 0.1), 0.002
        )
        found = refract.site_coverage(sites((lon - 0.15, lat)), dem, k=1e9, fresnel=0).least_m
        assert found.sel(x=lon + 0.01, y=lat, method="nearest") == approx(expected, abs=3)


def test_each_cell_goes_to_the_site_that_needs_least_and_else_to_the_nearest(flat):
    places = [(9.85, 45.0), (0, 0), (10.15, 45.0)]
    maps = refract.site_coverage(
        sites(*places, Mast=[2, 9, None]), flat, height=12, height_field="Mast", k=1, fresnel=0,
        range=60, best=True,
    )  # fmt: skip
    west, east = km_from(places[0], maps), km_from(places[2], maps)
    from_west, from_east = beyond_horizon(west, 2, 1), beyond_horizon(east, 12, 1)
    assert maps.least_m.values == approx(np.minimum(from_west, from_east), abs=0.05)
    differ = np.abs(from_west - from_east) > 0.6
    assert (maps.best_site.values == np.where(from_west < from_east, 1, 3))[differ].all()
    near = refract.site_coverage(sites(*places), flat, height=900, k=1, best=True)
    west, east = km_from(places[0], near), km_from(places[2], near)
    assert (near.best_site.values == np.where(west < east, 1, 3))[abs(west - east) > 0.01].all()


def test_the_covered_area_is_a_disc_and_what_is_lost_a_ring(flat, log):
    found = refract.site_coverage(
        sites(SITE, name=["Hill"]), flat, height=8, far_height=2, k=4 / 3, k_e=2 / 3, fresnel=0,
        effective=True, area=True, monitor=log.monitor,
    )  # fmt: skip
    disc = np.pi * 2 * 6.371 * 4 / 3 * (np.sqrt(8) + np.sqrt(2)) ** 2
    area = found.area
    assert area["coverage"].tolist() == ["clear", "lost in sub-refraction"]
    assert area["area_km2"].tolist() == approx([disc / 2, disc / 2], rel=0.005)
    assert area.to_crs(6933).area.tolist() == approx((1e6 * area["area_km2"]).tolist(), rel=0.001)
    assert area.is_valid.all()
    facts = area[["site_no", "site_name", "far_m", "k_used"]].iloc[1].tolist()
    assert facts == [1, "Hill", 2, approx(4 / 3)]
    logged = re.search(r"on ([\d.]+) km², of which ([\d.]+)", log.text).groups()
    assert list(map(float, logged)) == approx([disc, disc / 2], rel=0.005)


def test_k_comes_from_a_number_else_a_map_else_the_climatology(flat, tmp_path):
    g = made.raster(tmp_path / "g.tif", 157, AROUND, 0.1, caveats="few profiles")

    def run(**more):
        return refract.site_coverage(sites(SITE), flat, height=2, range=15, fresnel=0, **more)

    mapped, usual = run(g=g), run()
    km = km_from(SITE, mapped)
    assert mapped.least_m.values[km < 14.9] == approx(
        beyond_horizon(km[km < 14.9], 2, 0.5), abs=0.05
    )
    assert "g.tif" in mapped.k_source and "few profiles" in mapped.caveats
    assert "climatology" in usual.k_source and 1.25 < float(usual.k) < 1.5
    assert run(g=g, k=2).k == "2"


def test_a_range_too_large_is_refused_with_one_that_fits(tmp_path):
    (tmp_path / "fine.vrt").write_text(
        '<VRTDataset rasterXSize="400000" rasterYSize="400000"><SRS>EPSG:32632</SRS>'
        "<GeoTransform>400000,0.5,0,5100000,0,-0.5</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    # 25 million cells of 0.5 m are a square of 2.5 km.
    with pytest.raises(RefractError, match=r"fine\.vrt.*limit of 25.*A range of 1\.2 km would fit"):
        refract.site_coverage(sites((9, 45)), tmp_path / "fine.vrt", k=1)
    with pytest.raises(RefractError, match="sites that lie closer together"):
        refract.site_coverage(sites((9, 45), (9.5, 45.5)), tmp_path / "fine.vrt", k=1)


def test_a_dem_in_degrees_stops_short_of_the_pole(tmp_path):
    dem = made.raster(tmp_path / "d.tif", 0, (-180, 88, 180, 90), 0.1)
    with pytest.raises(RefractError, match=r"polar.*A range of 4[34] km would fit"):
        refract.site_coverage(sites((0, 89.5)), dem, range=60, k=1)


def test_a_bad_site_is_named_and_stops_no_other(flat, log):
    layer = sites(SITE, (0, 0), SITE, SITE, name=list("ABCD"), mast=["100 ft", "30", "tall", "5"])
    settings = {"height_field": "mast", "clutter": 10, "range": 2, "k": 1, "monitor": log.monitor}
    assert refract.site_coverage(layer, flat, **settings).antenna_m == "5 to 30.48"
    assert re.search(r"(?s)off the DEM.*: B.*no antenna height.*: C.*below the clutter", log.text)
    with pytest.raises(RefractError, match=r"(?s)No usable sites.*off the DEM"):
        refract.site_coverage(layer[1:2], flat, **settings)


def test_a_turned_dem_in_feet_gives_the_same_horizon(tmp_path):
    turned = rasterio.Affine.translation(5e5, 5e6) * rasterio.Affine.rotation(30)
    layout = {"width": 100, "height": 100, "count": 1, "dtype": "int16", "crs": "EPSG:32632"}
    transform = turned * rasterio.Affine.scale(300) * rasterio.Affine.translation(-50, -50)
    with rasterio.open(tmp_path / "d.tif", "w", transform=transform, **layout) as file:
        file.write(np.full((100, 100), 900, "int16"), 1)
        file.units = ["ft"]
    site = gpd.GeoDataFrame(geometry=gpd.points_from_xy([5e5], [5e6]), crs=32632)
    refract.site_coverage(site, file.name, height=2, k=1, fresnel=0, output=tmp_path / "c.tif")
    with rasterio.open(tmp_path / "c.tif") as result:
        km = 0.3 * np.hypot(*(np.mgrid[:100, :100] - 49.5)) / 0.9996
        assert result.transform.almost_equals(transform)
        assert result.read(1) == approx(beyond_horizon(km, 2, 1), abs=0.05)
