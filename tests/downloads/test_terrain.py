"""download_terrain against a loopback server: seams, the sea, faults, and the data folder."""

import struct

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import tiles
from made import lines
from pytest import approx
from rasterio.windows import from_bounds
from shapely.geometry import box

import refract_plugin as refract
from refract_plugin import RefractError
from refract_plugin.errors import Cancelled
from refract_plugin.jobs.download_terrain import area_around
from refract_plugin.monitor import Monitor

ISLAND = (6.2, 0.2, 6.8, 0.8)  # within the square of São Tomé, with open sea around that


def slope(lon, lat):
    return 500 + 100 * (lon % 360 - 6) % 2000 + 40 * (lat % 10)


def rough(lon, lat):
    return 300 + 200 * np.sin(200 * lon) * np.cos(170 * lat) + 30 * np.sin(9000 * lon * lat)


@pytest.fixture
def fetch(tmp_path, log):
    def fetch(extent=ISLAND, **settings):
        settings = {"margin": 0, "pause": 0, "monitor": log.monitor, **settings}
        refract.download_terrain(extent=extent, output=tmp_path / "dem.tif", **settings)
        with rasterio.open(tmp_path / "dem.tif") as file:
            rows, columns = np.indices(file.shape)
            return file.read(1), *(file.transform * (columns + 0.5, rows + 0.5)), file.tags()

    return fetch


@pytest.mark.parametrize(
    ("extent", "columns"),
    [
        ((7.8, 49.8, 8.2, 50.2), {49: 360, 50: 240}),
        ((20.8, 59.8, 21.2, 60.2), {59: 240, 60: 180}),
        ((160.6, -70.2, 161.4, -69.8), {-70: 180, -71: 120}),
        ((179.7, -17.2, -179.7, -16.8), {-17: 360, -18: 360}),
        ((-0.2, -0.2, 0.2, 0.2), {0: 360, -1: 360}),
    ],
)
def test_a_plane_stays_a_plane_across_every_kind_of_seam(mirror, fetch, extent, columns):
    def plane(lon, lat):
        return 900 + 700 * ((lon - extent[0] + 180) % 360 - 180) + 400 * (lat - extent[1])

    for lat, count in columns.items():
        mirror.dem([(int(np.floor(each)), lat) for each in extent[::2]], plane, columns=count)
    heights, lon, lat, _ = fetch(extent)
    assert np.ptp(lon) < 1 and heights == approx(plane(lon, lat), abs=1e-3)


def test_no_peak_is_lost_where_tiles_change_width(mirror, fetch):
    def spikes(lon, lat):
        return 100.0 * (np.rint(lon * np.where(lat > 50, 240, 360)) % 7 == 0)

    mirror.dem([(7, 49)], spikes, columns=360)
    mirror.dem([(7, 50)], spikes, columns=240)
    heights, *_ = fetch((7.2, 49.9, 7.9, 50.1))
    assert (heights[0] == 100).sum() == approx(0.7 * 240 / 7, abs=1)
    assert (heights[-1] == 100).sum() == approx(0.7 * 360 / 7, abs=1)


def test_real_cuts_come_out_cell_for_cell(mirror, fetch, data, tmp_path):
    mirror.los_angeles(data)
    *_, tags = fetch((-118.06, 33.94, -117.94, 34.06))
    with rasterio.open(tmp_path / "dem.tif") as joined:
        for path in (data / "tiles" / "copernicus").glob("los_angeles*"):
            with rasterio.open(path) as cut:
                window = from_bounds(*cut.bounds, joined.transform).round_offsets(pixel_precision=3)
                assert joined.read(1, window=window.round_lengths()) == approx(cut.read(1))
        assert np.isnan(joined.read(1)[0]).all()  # past the cuts is no sea
    assert tags["surface_model"] == "yes" and "WorldDEM-30 © DLR" in tags["credit"]


def test_glo_90_stands_in_at_armenias_border_and_says_so(mirror, fetch, data, log):
    cuts = [data / "tiles" / "copernicus" / f"glo_{name}.tif" for name in ("30_left", "90_right")]
    mirror.add(42, 40, cuts[0].read_bytes())
    mirror.add(43, 40, cuts[1].read_bytes(), 90)
    heights, lon, lat, tags = fetch((42.96, 40.46, 43.04, 40.54))
    assert heights.min() > 1700 and np.abs(np.diff(heights)).max() < 30
    with rasterio.open(cuts[1]) as coarse:
        on_node = np.isclose(lon * 1200, np.rint(lon * 1200), 0) & (lon >= 43)
        on_node &= np.isclose(lat * 1200, np.rint(lat * 1200), 0)
        own = np.ravel(list(coarse.sample(zip(lon[on_node], lat[on_node], strict=True))))
    assert on_node.sum() > 4000 and heights[on_node] == approx(own)
    assert "WorldDEM-90" in tags["credit"] and "GLO-90" in " ".join(log.warnings)


def test_a_real_whole_tile_is_read_by_ranges(mirror, fetch, data):
    name = "Copernicus_DSM_COG_10_S70_00_E161_00_DEM.tif"
    mirror.add(161, -70, (data / "tiles" / "copernicus" / name).read_bytes())
    heights, lon, *_ = fetch((161.2, -69.6, 161.8, -69.2))
    assert (heights == 0).all() and np.diff(lon) == approx(1 / 1800)


def test_glo_90_on_request_asks_for_no_other(mirror, fetch):
    mirror.dem([(6, 0)], slope, 90, rows=120)
    assert fetch(dataset="glo-90")[0].shape[0] < 80
    assert not any("30m" in path for path, _ in mirror.server.requests)


def test_only_what_both_lack_is_sea(mirror, fetch, log):
    mirror.dem([(6, 0)], slope)
    heights, lon, lat, _ = fetch((5.8, 0.2, 6.2, 0.4))
    assert heights == approx(np.where(lon < 6 - 1e-9, 0, slope(lon, lat))) and not log.warnings


def test_land_that_a_mirror_lacks_is_a_void(mirror, fetch, log):
    mirror.dem([(7, 46)], slope)
    heights, lon, *_ = fetch((7.8, 46.2, 8.2, 46.4))
    assert (np.isnan(heights) == (lon > 8 - 1e-9)).all() and "N46E008" in log.warnings[0]


@pytest.mark.parametrize("extent", [ISLAND, (3.2, 0.2, 3.4, 0.4), (7.2, 46.2, 7.4, 46.4)])
def test_a_wrong_address_gives_no_sea(mirror, fetch, extent):
    with pytest.raises(RefractError, match="Check BASE_URL"):
        fetch(extent, base_url=f"{mirror.server.url}/typo")


def test_what_one_server_lacks_is_asked_of_the_next(mirror, fetch):
    assert not fetch((3.2, 0.2, 3.4, 0.4))[0].any()
    mirror.server.files["/b" + tiles.dem_path(3, 0)] = tiles.dem_tile(3, 0, slope)
    assert fetch((3.2, 0.2, 3.4, 0.4), base_url=f"{mirror.server.url}/b")[0].all()


@pytest.mark.parametrize("metres", [30, 90])
@pytest.mark.parametrize("fault", [403, 500, 503, b"<html>Log in</html>", "listed"])
def test_a_failed_request_is_never_sea(mirror, fetch, tmp_path, metres, fault):
    (path,) = mirror.dem([(3, 0)], slope, metres, rows=120)
    mirror.server.faults[path] = [404 if fault == "listed" else fault] * 9
    with pytest.raises(RefractError, match=path):
        fetch((3.2, 0.2, 3.4, 0.4), retries=1)
    assert not (tmp_path / "dem.tif").exists()
    mirror.server.faults.clear()
    assert fetch((3.2, 0.2, 3.4, 0.4))[0].all()


def test_a_list_that_fails_confirms_no_sea(mirror, fetch):
    mirror.server.faults[tiles.LIST_OF[90]] = [500] * 9
    with pytest.raises(RefractError, match=r"tileList\.txt failed"):
        fetch((3.2, 0.2, 3.4, 0.4), retries=0)


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("layout", [{}, {"driver": "GTiff"}, {"compress": "lzw"}])
def test_any_server_and_layout_give_the_same_heights(mirror, fetch, has_ranges, layout):
    (path,) = mirror.dem([(6, 0)], rough, **layout)
    mirror.server.has_ranges, mirror.server.faults[path] = has_ranges, [503, "cut", None, "cut"]
    heights, lon, lat, _ = fetch()
    assert heights == approx(rough(lon, lat), abs=0.01)


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("damage", ["cut", "flipped", "misplaced"])
def test_a_damaged_tile_is_never_used(mirror, fetch, damage, has_ranges):
    (path,) = mirror.dem([(6, 0)], rough)
    good, mirror.server.has_ranges = mirror.server.files[path], has_ranges
    flipped = bytearray(good)
    flipped[len(good) * 6 // 10] ^= 4
    wrong = {"cut": good[:-3000], "flipped": flipped, "misplaced": tiles.dem_tile(7, 0, rough)}
    mirror.server.files[path] = bytes(wrong[damage])
    with pytest.raises(RefractError, match="N00_00_E006"):
        fetch(retries=1)
    mirror.server.files[path] = good
    heights, lon, lat, _ = fetch()
    assert heights == approx(rough(lon, lat), abs=0.01)


def test_a_block_that_is_garbled_or_cut_on_its_way_is_asked_for_again(mirror, fetch):
    (path,) = mirror.dem([(6, 0)], rough)
    mirror.server.faults[path] = [None, "garbled", "cut"]
    heights, lon, lat, _ = fetch(connections=1)
    starts = [int(headers["Range"][6:].split("-")[0]) for _, headers in mirror.server.requests]
    assert starts[1] == starts[2] < starts[3] and heights == approx(rough(lon, lat), abs=0.01)


def test_it_says_the_size_first_then_works_offline_and_mends_its_folder(mirror, fetch, tmp_path):
    mirror.dem([(6, 0)], rough)
    said, extent = [], (5.9, 0.2, 6.8, 0.8)
    monitor = Monitor(info=lambda text: said.append((text, mirror.server.sent)))
    first = fetch(extent, monitor=monitor)[0]
    (text, before), *_ = said
    assert float(text.split()[2]) == approx((mirror.server.sent - before) / 1e6, abs=0.06)
    mirror.server.requests.clear()
    assert fetch(extent)[0] == approx(first) and not mirror.server.requests
    for number, path in enumerate(
        each for each in (tmp_path / "home").rglob("*") if each.is_file()
    ):
        content = path.read_bytes()
        path.write_bytes(content[:-9] if number % 2 else b"?" + content[1:])
    assert fetch(extent)[0] == approx(first) and mirror.server.requests


def test_the_folder_can_be_measured_and_cleared(mirror, fetch, tmp_path):
    (path,) = mirror.dem([(6, 0)], rough)
    fetch()
    (tmp_path / "home" / "terrain" / "mine.tif").write_text("not Refract's")
    size = refract.downloaded_terrain().megabytes
    assert 0.5 < size / (len(mirror.server.files[path]) / 1e6) < 1.01
    assert refract.downloaded_terrain(clear=True).megabytes == 0
    assert [each.name for each in (tmp_path / "home" / "terrain").iterdir()] == ["mine.tif"]


def test_a_cancelled_run_goes_on_where_it_was(mirror, fetch, tmp_path):
    paths = mirror.dem([(6, 0), (7, 0)], rough)
    mirror.server.faults[paths[1]] = [None, "hang"]
    hangs = Monitor(cancelled=lambda: [p for p, _ in mirror.server.requests].count(paths[1]) > 1)
    with pytest.raises(Cancelled):
        fetch((6.2, 0.2, 7.8, 0.8), monitor=hangs, connections=1)
    assert not (tmp_path / "dem.tif").exists()
    mirror.server.requests.clear()
    heights, lon, lat, _ = fetch((6.2, 0.2, 7.8, 0.8))
    assert {path for path, _ in mirror.server.requests} == {paths[1]}
    assert heights == approx(rough(lon, lat), abs=0.01)


def test_a_tile_that_has_changed_is_not_mixed_with_its_old_parts(mirror, fetch):
    mirror.dem([(6, 0)], rough)
    fetch((6.05, 0.9, 6.1, 0.95))
    mirror.dem([(6, 0)], slope)
    with pytest.raises(RefractError, match=r"changed on the server|N00_00_E006"):
        fetch()
    heights, lon, lat, _ = fetch()
    assert heights == approx(slope(lon, lat))


def test_too_large_an_area_and_the_size_alone_fetch_no_block(mirror, fetch, log, tmp_path):
    for extent in [(-180, -90, 180, 90), (0, 30, 20, 50), (0, 89.9, 1, 90)]:
        with pytest.raises(RefractError, match="the limit of a download is 250"):
            fetch(extent, margin=60)
    assert not mirror.server.requests
    mirror.dem([(6, 0)], rough)
    refract.download_terrain(extent=ISLAND, margin=0, estimate_only=True, monitor=log.monitor)
    assert len(mirror.server.requests) == 1


@pytest.mark.parametrize(
    "content",
    ["lon_a,lat_a,lon_b,lat_b\n6.4,0.5,6.6,0.5\n", "Latitude;Longitude\n0,5;6,5\n", None],
)
def test_links_and_sites_get_the_box_of_the_roughness(mirror, tmp_path, content):
    mirror.dem([(6, 0), (7, 0), (7, 1)], slope, rows=120)
    (tmp_path / "places").write_text(content or "")
    places = tmp_path / "places" if content else lines([(6.4, 0.5), (6.6, 0.5)]).to_crs(32632)
    refract.download_terrain(places, output=tmp_path / "dem.tif", pause=0)
    with rasterio.open(tmp_path / "dem.tif") as file:
        assert list(file.bounds) == approx([5.96, -0.04, 7.04, 1.04], abs=0.01)
        assert np.isfinite(file.read(1)).all()


def test_real_land_cover_is_read_by_windows(mirror, fetch, data, tmp_path):
    whole = next((data / "tiles" / "worldcover").iterdir())
    mirror.server.files[tiles.cover_path(6, 0)] = whole.read_bytes()
    mirror.dem([(6, 0)], slope, rows=120)
    fetch((6.68, 0.30, 6.76, 0.38), land_cover=tmp_path / "cover.tif")
    with rasterio.open(tmp_path / "cover.tif") as cut, rasterio.open(whole) as source:
        window = from_bounds(*cut.bounds, source.transform).round_offsets(pixel_precision=3)
        assert (cut.read(1) == source.read(1, window=window.round_lengths())).all()
        assert {10, 50, 80} < set(np.unique(cut.read(1))) and "ESA" in cut.tags()["credit"]
    assert mirror.server.sent < whole.stat().st_size / 5


def test_an_outage_that_answers_404_leaves_no_sea_behind(mirror, fetch):
    mirror.dem([(3, 0), (4, 0)], slope, rows=120)
    fetch((3.2, 0.2, 3.4, 0.4))
    files, mirror.server.files = mirror.server.files, {}
    with pytest.raises(RefractError, match="nothing shows that it is sea"):
        fetch((3.2, 0.2, 4.4, 0.4))
    mirror.server.files = files
    assert fetch((3.2, 0.2, 4.4, 0.4))[0].all()


def test_an_empty_list_confirms_no_sea_and_a_cut_one_is_refused(mirror, fetch, log):
    mirror.server.files[tiles.LIST_OF[90]] = b"Copernicus_DSM_COG_30_N00_00_E0"
    with pytest.raises(RefractError, match="not a whole list"):
        fetch((3.2, 0.2, 3.4, 0.4), retries=0)
    mirror.server.files[tiles.LIST_OF[90]] = b""
    assert not fetch((3.2, 0.2, 3.4, 0.4))[0].any() and "unconfirmed" in log.warnings[0]


def test_no_flipped_bit_in_a_tiles_head_gives_other_heights(mirror, fetch):
    (path,) = mirror.dem([(6, 0)], rough, rows=120, predictor=3)
    good, step = mirror.server.files[path], struct.pack("<d", 1 / 120)
    predictor = good.index(struct.pack("<HHI", 317, 3, 1)) + 8
    for place, bit in ((good.rindex(step) + 5, 64), (predictor, 2), (predictor, 1)):
        refract.downloaded_terrain(clear=True)
        mirror.server.files[path] = good[:place] + bytes([good[place] ^ bit]) + good[place + 1 :]
        with pytest.raises(RefractError, match="N00_00_E006"):
            fetch(retries=0)
        mirror.server.files[path] = good
        heights, lon, lat, _ = fetch()
        assert heights == approx(rough(lon, lat), abs=0.01)


def test_a_projected_polygon_gets_all_its_ground_also_across_180():
    for crs, bounds, north in (
        (32633, (4e5, 77e5, 6e5, 772e4), 69.589),
        (3460, (212e4, 40e5, 214e4, 402e4), -16.81),
    ):
        area = area_around(gpd.GeoDataFrame(geometry=[box(*bounds)], crs=crs), 0)
        assert area.extent.north == approx(north, abs=0.01) and area.touched.sum() < 9
