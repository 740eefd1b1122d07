"""`link_interference` from lines and rasters to its fields."""

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from p452 import as_layers, keywords_of, read_cases
from pyproj import Geod
from pytest import approx
from shapely.geometry import box

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.geo.terrain import open_terrain
from refract_plugin.jobs import link_interference as job

WGS84 = Geod(ellps="WGS84")
BAVARIA = (11, 48, 12, 49)
ACROSS = [(11.1, 48.5), (11.9, 48.5)]


@pytest.fixture
def interference(log):
    return lambda *inputs, **keywords: refract.link_interference(
        *inputs, monitor=log.monitor, **keywords
    )


@pytest.fixture
def plain(tmp_path):
    return made.raster(tmp_path / "plain.tif", 400, BAVARIA, 0.005)


def strait(tmp_path, water, nodata=None):
    """Land at 20 m, with water on the middle half of ACROSS."""
    heights = lambda x, y: np.where(abs(x - 11.5) < 0.2, water, 20)  # noqa: E731
    return made.raster(tmp_path / f"strait{water}.tif", heights, BAVARIA, 0.002, nodata=nodata)


def stations(*places, **fields):
    return gpd.GeoDataFrame(
        fields, geometry=gpd.points_from_xy(*zip(*places, strict=True)), crs=4326
    )


def test_every_validation_row_on_a_dem_made_from_its_profile(data, tmp_path, interference):
    every, profiles = read_cases(data)
    centres = pd.read_csv(data / "reference" / "P452-18_path_centre_DN_N0.csv", index_col="file")
    for name, rows in every.groupby("profile"):
        centre = centres.loc[f"test_result_{name}.csv"].iloc[-2:]
        line, dem, clutter, sea = as_layers(tmp_path, profiles[name], *centre)
        surface = {"clutter_map": clutter, "sea": sea}
        if name == "mixed_109km":  # its sea is just what lies at 0 m
            surface["sea"] = None
        elif "b2iseac" in name and sea is None:  # ITU's variants that call the Irish Sea land
            surface["inland"] = True
        elif "b2iseac" in name:  # ITU's coast there is not quite the land under 100 m
            surface["beta0"] = rows.b0.tolist()
        found = interference(line.iloc[[0] * len(rows)], dem, **surface, **keywords_of(rows))
        fields = ["loss_db", "los_db", "diffr_db", "scatter_db", "duct_db"]
        expected = np.array([rows.Lb, rows.Lb0p, rows.Lb0p + rows.Ldp, rows.Lbs, rows.Lba]).T
        assert found["loss_db"].to_numpy() == approx(rows.Lb.to_numpy(), abs=0.01), name
        assert found[fields].to_numpy() == approx(expected, abs=0.025), name
        fields = ["length_km", "time_pct", "dn_centre", "n0_centre", "beta0", "sea_pct"]
        expected = np.array([rows.dtot, rows.p, rows.DN, rows.N0, rows.b0, 100 * rows.omega]).T
        assert found[fields].to_numpy() == approx(expected, abs=0.01), name
        assert list(found["path_type"]) == list(rows.path.str.lower())


def test_the_margin_is_the_threshold_less_the_received_level(plain, interference):
    short = [(11.5, 48.5), WGS84.fwd(11.5, 48.5, 40, 1000)[:2]]
    lines = made.lines(short, short, short, watts=["1 W", "1 mW", "loud"])
    found = interference(
        lines, plain, frequency=1, percent=50, power="field:watts", gain_a=12, gain_b=-5, losses=3,
        threshold=-80, height_a=30, height_b=30,
    )  # fmt: skip
    # Free space over 1 km at 1 GHz is 92.4 dB.
    assert found["interf_dbm"].tolist() == approx([-58.4, -88.4, np.nan], abs=0.01, nan_ok=True)
    assert found["spare_db"][:2].tolist() == approx([-21.6, 8.4], abs=0.01)
    assert found["verdict"].fillna("").tolist() == ["fail", "pass", ""]
    assert "no usable POWER" in found["note"][2] and found["loss_db"].notna().all()
    assert set(found["mechanism"]) == {"line of sight"}


def test_a_power_alone_gives_a_level_and_a_warning(plain, interference, log):
    found = interference(ACROSS, plain, power=30)
    assert found["interf_dbm"][0] == approx(30 - found["loss_db"][0])
    assert found["verdict"].isna().all()
    assert "A margin and a verdict need both POWER and THRESHOLD." in log.warnings


@pytest.mark.parametrize(
    ("key", "good", "bad", "words"),
    [
        ("frequency", [0.1, 50], [0.09, 51], "not from 0.1 to 50 GHz"),
        ("percent", [0.001, 50], [0, 51, None], "not from 0.001 to 50 %"),
        ("dn", [0, 150], [-45, 157], "ΔN is negative"),
        ("beta0", [0.01, 49], [0, 50], "β0 is not between"),
        ("gain_b", [-10, 60], [None], "no usable GAIN_B"),
        ("temperature", [-40, 45], [288], "no usable TEMPERATURE"),
        ("height_a", [0, 3000], [-1], "no usable antenna height"),
    ],
)
def test_outside_the_range_a_row_has_a_note_and_no_number(
    plain, interference, key, good, bad, words
):
    found = interference(made.lines(*[ACROSS] * len(good + bad)), plain, **{key: good + bad})
    assert np.isfinite(found[job.LOSSES][: len(good)].to_numpy(float)).all()
    assert found[[*job.LOSSES, "mechanism"]][len(good) :].isna().all(axis=None)
    assert [words in note for note in found["note"]] == [False] * len(good) + [True] * len(bad)


def test_faulty_paths_keep_their_rows_and_leave_the_others_alone(plain, interference, log):
    off, here = [(11.5, 48.5), (12.5, 48.5)], (11.5, 48.5)
    faulty = {
        "void": off,
        "empty": None,
        "zero length": [here, here],
        "over 10,000 km": [here, (-150, 0)],
        "under 10 wavelengths": [here, (11.5, 48.500001)],
    }
    found = interference(made.lines(*faulty.values(), ACROSS), plain)
    assert all(words in note for words, note in zip(faulty, found["note"], strict=False))
    assert found[["loss_db", "mechanism", "path_type", "sea_pct"]][:5].isna().all(axis=None)
    assert found["loss_db"][5] == approx(interference(ACROSS, plain)["loss_db"][0], abs=1e-8)
    assert "5 of 6 paths have no loss: see their notes." in log.warnings
    assert interference(ACROSS, plain, frequency=80)["loss_db"].isna().all()


def test_the_air_comes_from_a_number_else_a_map_at_the_centre_else_the_climatology(
    plain, tmp_path, interference
):
    curved = lambda x, y: 40 + 100 * (x - 11.5) ** 2  # noqa: E731
    dn = made.raster(tmp_path / "dn.tif", curved, (11, 48.4, 12, 49), 0.01, caveats="few profiles")
    lines = made.lines(ACROSS, ACROSS, [(11.5, 48.1), (11.5, 48.3)])
    found = interference(lines, plain, dn=[55, None, None], dn_map=dn)
    lon, lat = np.array([11.5]), np.array([48.2])
    with open_terrain() as terrain:
        usual = climatology.ground_values(lon, lat, terrain.heights(lon, lat)[0])
    assert found["dn_centre"].tolist() == approx([55, 40, usual["dn"].value[0]], abs=0.01)
    assert found["n0_centre"][2] == approx(usual["n0"].value[0], abs=0.01)
    assert ["your" in found["dn_src"][0], "dn.tif" in found["dn_src"][1]] == [True, True]
    assert "climatology" in found["dn_src"][2] and "few profiles" in found["note"][1]


def test_beta0_is_a_number_else_a_sites_else_the_recommendations(plain, interference):
    near = stations((11.4, 48.6), (20, 48), beta0=[9.4, 30], name=["Near", "Far"])
    found = interference(made.lines(ACROSS, ACROSS), plain, beta0=[3, None], beta0_sites=near)
    assert found["beta0"].tolist() == [3, 9.4] and "Near" in found["beta0_src"][1]
    assert found["duct_db"][1] < found["duct_db"][0]
    too_far = interference(ACROSS, plain, beta0_sites=near[1:])
    assert "formula" in too_far["beta0_src"][0] and 1 < too_far["beta0"][0] < 2


def test_the_sea_of_a_dem_is_its_surface_or_its_floor(tmp_path, interference, log):
    level, deep = (interference(ACROSS, strait(tmp_path, water)) for water in (0, -2000))
    assert [level["sea_pct"][0], deep["sea_pct"][0]] == approx([50, 50], abs=0.5)
    assert level["loss_db"][0] == approx(deep["loss_db"][0], abs=0.1)
    assert "taken as sea" in level["note"][0] and "taken as sea" in "".join(log.warnings)
    dry = interference(ACROSS, strait(tmp_path, 0), inland=True)
    assert dry["sea_pct"][0] == 0 and dry["beta0"][0] < level["beta0"][0] / 2


def test_polygons_of_sea_or_of_land_outrank_the_dem_and_fill_its_voids(tmp_path, interference):
    sea = gpd.GeoDataFrame(geometry=[box(11.3, 48, 11.7, 49)], crs=4326)
    land = gpd.GeoDataFrame(geometry=[box(10, 48, 11.3, 49) | box(11.7, 48, 13, 49)], crs=4326)
    holed, level = strait(tmp_path, -9999, nodata=-9999), strait(tmp_path, 0)
    assert interference(ACROSS, holed)["loss_db"].isna().all()
    by_sea = interference(ACROSS, holed, sea=sea.to_crs(3857))
    by_land = interference(ACROSS, holed, sea=land, sea_outside=True)
    assert by_sea["loss_db"][0] == approx(by_land["loss_db"][0])
    assert by_sea["loss_db"][0] == approx(interference(ACROSS, level)["loss_db"][0], abs=0.1)
    assert "void of the DEM at sea" in by_sea["note"][0]
    assert interference(ACROSS, level, sea=sea.translate(5))["sea_pct"][0] == 0


def test_land_that_is_given_as_sea_gets_a_warning_and_a_high_lake_none(
    plain, tmp_path, interference, log
):
    water = gpd.GeoDataFrame(geometry=[box(*BAVARIA)], crs=4326)
    assert "hilly" not in interference(ACROSS, plain, sea=water)["note"][0]
    slope = made.raster(tmp_path / "slope.tif", lambda x, y: 300 * (x - 11), BAVARIA, 0.01)
    assert "hilly" in interference(ACROSS, slope, sea=water)["note"][0]
    assert "SEA_OUTSIDE" in "".join(log.warnings)


def test_a_depression_and_level_land_are_no_sea(tmp_path, interference):
    rift = made.raster(tmp_path / "rift.tif", -400, (35, 31, 36, 32), 0.01)
    found = interference([(35.5, 31.2), (35.5, 31.8)], rift)
    assert found["sea_pct"][0] == 0 and "taken as land" in found["note"][0]
    assert (
        interference(ACROSS, made.raster(tmp_path / "0.tif", 0, BAVARIA, 0.01))["sea_pct"][0] == 0
    )


def test_platforms_across_the_antimeridian_stand_on_the_water(tmp_path, interference):
    line, ocean = [(179.8, 30), (-179.8, 30)], (179, 29, 181, 31)
    floor, surface = (made.raster(tmp_path / f"{h}.tif", h, ocean, 0.01) for h in (-4000, 0))
    sea = gpd.GeoDataFrame(geometry=[box(*ocean)], crs=4326)
    found = pd.concat(
        [interference(line, dem, sea=s) for dem in (floor, surface) for s in (None, sea)]
    )
    assert found["sea_pct"].tolist() == approx([100] * 4)
    assert found["loss_db"].tolist() == approx([found["loss_db"].iloc[0]] * 4)
    assert found["beta0"].tolist() == approx([10 ** (1.67 - 0.015 * 30)] * 4, abs=0.001)


def test_clutter_stands_on_land_only_and_a_number_fills_its_map(plain, tmp_path, interference):
    half = made.raster(tmp_path / "trees.tif", 25, (11, 48, 11.5, 49), 0.01)
    bare, wooded = (interference(ACROSS, plain, clutter=c)["diffr_db"][0] for c in (0, 25))
    mapped = interference(ACROSS, plain, clutter=25, clutter_map=half)
    assert mapped["diffr_db"][0] == approx(wooded) and wooded > bare + 1
    assert "gaps" in mapped["note"][0]
    sea = gpd.GeoDataFrame(geometry=[box(*BAVARIA)], crs=4326)
    afloat = [interference(ACROSS, plain, sea=sea, clutter=c)["diffr_db"][0] for c in (0, 25)]
    assert afloat[0] == approx(afloat[1])


def test_pairs_give_what_lines_between_them_give(plain, interference):
    senders = stations(
        (11.1, 48.5), (11.5, 48.1), Name=["P", "Q"], Mast_ft=[100, 200], dbm=[30, 40]
    )
    hearers = stations((11.3, 48.5), (11.5, 48.1), (11.95, 48.95), mast=[10, 20, 30])
    found = interference(
        dem=plain, transmitters=senders, receivers=hearers.to_crs(3857), distance=50,
        height_a_field="mast_ft", height_b="field:mast", power="dbm", threshold=-100,
    )  # fmt: skip
    assert (found["site_a"] + found["site_b"]).tolist() == ["P1", "Q1", "Q2"]
    assert "zero length" in found["note"][2]
    lines = interference(
        found[["geometry"]][:2], plain, height_a=[30.48, 60.96], height_b=10, power=[30, 40],
        threshold=-100,
    )  # fmt: skip
    assert found["spare_db"][:2].tolist() == approx(lines["spare_db"].tolist())
    assert found["a_Mast_ft"].tolist() == [100, 200, 200] and "a_mast_ft" not in found


def test_one_layer_is_paired_both_ways_and_its_unused_frequencies_are_named(
    plain, interference, log
):
    found = interference(
        dem=plain, transmitters=stations(*ACROSS, freq_mhz=[900, 1800]), distance=80
    )
    assert (found["site_a"] + found["site_b"]).tolist() == ["12", "21"]
    assert "freq_mhz" in "".join(log.warnings)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "either lines"),
        ({"input": ACROSS, "receivers": ACROSS}, "either lines"),
        ({"input": stations(*ACROSS)}, "Points go in TRANSMITTERS"),
        ({"transmitters": ACROSS, "power_field": "watts"}, "TRANSMITTERS has no field 'watts'"),
        ({"input": ACROSS, "sea": made.lines(ACROSS)}, "no polygons"),
        ({"input": ACROSS, "sea_outside": True}, "needs a layer"),
    ],
)
def test_inputs_that_do_not_fit_are_refused(plain, interference, keywords, words):
    with pytest.raises(refract.RefractError, match=words):
        interference(dem=plain, **keywords)


def test_a_coarse_and_synthetic_dem_is_named_in_the_note(tmp_path, interference):
    dem = made.raster(tmp_path / "coarse.tif", 400, BAVARIA, 0.05, title="synthetic data")
    note = interference(ACROSS, dem)["note"][0]
    assert "it can miss obstacles" in note and "synthetic data" in note


def test_the_size_of_a_run_does_not_change_a_loss(data, interference, monkeypatch):
    ends = np.random.default_rng(0).uniform([-71.9, 44.1], [-71.1, 44.9], (12, 2, 2))
    lines, dem = made.lines(*ends.tolist()), data / "terrain" / "N44W072.hgt"
    together = interference(lines, dem)
    monkeypatch.setattr(job, "POINTS_AT_ONCE", 900)
    pd.testing.assert_frame_equal(interference(lines, dem), together)
    assert together["loss_db"].notna().all() and not together["sea_pct"].any()
