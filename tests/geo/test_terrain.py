import made
import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer
from pytest import approx
from scipy.ndimage import uniform_filter

from refract_plugin.errors import RefractError
from refract_plugin.geo.terrain import BUILT_IN, built_in_cells, open_terrain


def heights(lon, lat, dem=None):
    with open_terrain(dem) as terrain:
        return terrain.heights(np.atleast_1d(lon).astype(float), np.atleast_1d(lat).astype(float))


def test_the_built_in_grid_is_small():
    assert BUILT_IN.stat().st_size < 5e6


def test_seas_are_at_zero_also_on_the_antimeridian_and_at_the_pole():
    ground, _ = heights([-150, 180, -180, 34, 18, 0], [0, 0, 0, 43, 35, 90])
    assert ground.tolist() == [0] * 6


def test_well_known_surfaces():
    ground, _ = heights([0, -106.62, 51], [-90, 35.04, 42])
    assert ground == approx([2835, 1619, -28], abs=100)
    assert ground[2] == -28


def test_the_built_in_grid_lies_where_srtm_does(data):
    with rasterio.open(data / "terrain" / "N44W072.hgt") as tile:
        smooth = uniform_filter(tile.read(1, masked=True).filled(400).astype(float), 100)
    index = np.arange(50, 1151, 25)
    lon, lat = (axis.ravel() for axis in np.meshgrid(-72 + index / 1200, 45 - index / 1200))
    truth = smooth[np.ix_(index, index)].ravel()

    def error(east, north):
        return np.abs(heights(lon + east / 24, lat + north / 24)[0] - truth).mean()

    assert error(0, 0) < 40
    assert all(error(0, 0) < error(*shift) for shift in [(1, 0), (-1, 0), (0, 1), (0, -1)])


def test_the_built_in_grid_matches_station_elevations(data):
    spans = [(12, 20), (21, 30), (31, 37)]
    listed = pd.read_fwf(
        data / "radiosonde" / "igra2-station-list.txt", colspecs=spans, header=None
    )
    lat, lon, elevation = listed[(listed[0] > -90) & (listed[2] > -100)].to_numpy().T
    assert np.median(np.abs(heights(lon, lat)[0] - elevation)) < 16
    assert np.mean(np.abs(heights(lon, lat)[0] - elevation) > 300) < 0.02


@pytest.mark.parametrize(
    ("lon", "lat", "low", "high"),
    [
        pytest.param(15.04, 37.75, 1200, 2500, id="Etna's east flank"),
        pytest.param(14.10, 42.08, 1400, 2800, id="Maiella"),
        pytest.param(-38.46, 72.58, 3050, 3350, id="Summit, on Greenland's ice, 3216 m"),
        pytest.param(106.84, -78.46, 3350, 3650, id="Vostok, 3488 m"),
        pytest.param(95.52, -69.73, 2400, 3000, id="Pionerskaya, on ice north of 70 S, 2741 m"),
        pytest.param(-86.5, 47.5, 155, 210, id="Lake Superior, 183 m"),
        pytest.param(108.0, 53.3, 425, 485, id="Lake Baikal, 456 m"),
        pytest.param(33.0, -1.0, 1105, 1165, id="Lake Victoria, 1134 m"),
    ],
)
def test_mountains_ice_and_lakes_have_their_surfaces(lon, lat, low, high):
    assert low < heights(lon, lat)[0][0] < high


@pytest.mark.parametrize("direction", ["along parallels", "along meridians"])
def test_the_ground_has_no_seams_at_whole_degrees_anywhere(direction):
    cells = built_in_cells().astype(float)
    cells = cells if direction == "along parallels" else cells.T
    # The mean step from one row to the next, over each degree of the rows' length.
    steps = np.abs(np.diff(cells, axis=0, prepend=cells[:1]).reshape(len(cells), -1, 12).mean(2))
    # By block of 10 by 10 degrees, and by a row's place among the twelve around a whole degree.
    blocks = np.roll(steps, 6, axis=0).reshape(len(steps) // 120, 10, 12, -1, 10).mean(axis=(1, 4))
    assert (blocks[:, 6] < 1.5 * np.delete(blocks, 6, axis=1).max(axis=1) + 2).all()
    # A real scarp is as likely to run along any row of a degree as along its edge.
    beside = np.max([np.roll(steps, rows, axis=0) for rows in (-4, -3, -2, 2, 3, 4)], axis=0)
    scarps = ((steps > 60) & (steps > 4 * beside)).reshape(-1, 12, steps.shape[1]).sum(axis=(0, 2))
    assert scarps[0] <= 1.5 * scarps[1:].max()


def test_the_sea_floor_close_to_a_steep_shore_is_sea(tmp_path):
    dem = made.raster(tmp_path / "d.tif", -300, (5, 36, 20, 47), 0.5)
    off_genoa_amalfi_and_etna = [8.9, 14.6, 15.27], [44.35, 40.58, 37.7]
    assert heights(*off_genoa_amalfi_and_etna, dem)[0] == approx([0, 0, 0])


def test_a_projected_dem_is_read_bilinearly(tmp_path):
    bounds = (400e3, 4900e3, 600e3, 5100e3)
    dem = made.raster(tmp_path / "d.tif", lambda x, y: (x - 4e5) / 200, bounds, 250, "EPSG:32632")
    x, y = np.random.default_rng(0).uniform([410e3, 4910e3], [590e3, 5090e3], (200, 2)).T
    ground, stood_in = heights(
        *Transformer.from_crs(32632, 4326, always_xy=True).transform(x, y), dem
    )
    assert ground == approx((x - 4e5) / 200, abs=1e-4)
    assert not stood_in.any()


@pytest.mark.parametrize(
    ("value", "nodata"), [(-32768, -32768), (-32768, None), (-9999, None), (0, 0)]
)
def test_a_void_falls_back_on_the_built_in_grid(tmp_path, value, nodata):
    dem = made.raster(tmp_path / "d.tif", value, (-107, 35, -106, 36), 0.1, nodata=nodata)
    ground, stood_in = heights(-106.62, 35.04, dem)
    assert ground == approx(1619, abs=100)
    assert stood_in.all()


def test_the_sea_floor_is_not_ground_but_land_below_sea_level_is(tmp_path):
    dem = made.raster(tmp_path / "d.tif", -400, (-180, -90, 180, 90), 10)
    assert heights([-150, 35.5], [0, 31.5], dem)[0] == approx([0, -400])


def test_scale_offset_and_feet_are_applied(tmp_path):
    dem = made.raster(tmp_path / "d.tif", 450, (0, 40, 20, 50), 1, dtype="int16")
    with rasterio.open(dem, "r+") as file:
        file.scales, file.offsets, file.units = [2], [100], ["ft"]
    assert heights(10, 45, dem)[0] == approx(304.8)


def test_a_dem_without_a_crs_is_refused_by_name(tmp_path):
    with pytest.raises(RefractError, match=r"bare\.tif has no CRS"):
        heights(0, 0, made.raster(tmp_path / "bare.tif", 5, (0, 0, 4, 4), 2, crs=None))


def test_the_ground_has_no_trench_along_the_antimeridian():
    around = np.roll(built_in_cells(), 8, axis=1)[:, :16].astype(float)
    steps = np.abs(np.diff(around, axis=1)).mean(axis=0)
    assert steps[5:10].max() < 2 * np.r_[steps[:5], steps[10:]].mean()
    assert heights(180, -87)[0][0] == approx(heights(179, -87)[0][0], abs=30)
    assert heights(-180, 66.5)[0][0] > 200  # Chukotka
