"""The output of one link algorithm as the input of the next."""

import geopandas as gpd
import made
import numpy as np
import pytest
from made import DEGREE, lines
from pytest import approx

import refract_plugin as refract

AREA = (-0.1, -0.05, 0.5, 0.05)
WEATHER = {"dn1": -300, "rain": 42, "margin": 35}
RADIO = {"frequency": 18, "height_a": 45, "height_b": 55}
HOP = [(0, 0), (25 / DEGREE, 0)]


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    return made.raster(tmp_path_factory.mktemp("dem") / "flat.tif", 0, AREA, 0.002)


@pytest.fixture
def plan(flat, log):
    return lambda links, **more: refract.plan_links(
        links, flat, monitor=log.monitor, **WEATHER, **more
    )


def sites(**fields):
    return gpd.GeoDataFrame(fields, geometry=gpd.points_from_xy([0, 0.1], [0, 0]), crs=4326)


def test_a_plan_that_is_planned_again_keeps_its_radio(plan):
    again = plan(plan(lines(HOP), **RADIO)).iloc[0]
    assert again[["f_used", "h_a_used", "h_b_used"]].tolist() == [18, 45, 55]
    assert "assumed" not in again.note.replace("horizontal polarisation is assumed", "")


def test_what_a_plan_assumed_stays_assumed(plan):
    again = plan(plan(lines(HOP), frequency=7, height_a=45)).iloc[0]
    assert again.reason.endswith("for a verdict set HEIGHT_B") and again.verdict is None


def test_a_field_of_the_users_goes_before_the_one_that_a_plan_used(plan):
    edited = plan(lines(HOP).assign(height_a=20)).assign(height_a=48)
    assert plan(edited).h_a_used[0] == 48


def test_the_clearance_of_a_plan_takes_its_radio_and_its_clutter(plan, flat, log):
    planned = plan(lines(HOP), clutter=40, **RADIO)
    row = refract.link_clearance(planned, flat, monitor=log.monitor).output.iloc[0]
    assert (row.verdict, row.clear_f1) == ("fail", approx(planned.clear_f1[0]))


def test_gradients_that_are_newer_than_a_plan_set_k(plan, log, tmp_path):
    g = made.raster(tmp_path / "g.tif", -78.5, AREA, 0.05)
    newer = refract.link_gradients(plan(lines(HOP), **RADIO), g=g, monitor=log.monitor)
    assert plan(newer).k_mean[0] == approx(157 / (157 - 78.5))


def test_the_caveat_of_a_tail_travels_with_k_e_when_k_is_set(plan, log):
    far = gpd.GeoDataFrame({"g80_p9999": [100]}, geometry=gpd.points_from_xy([3], [0]), crs=4326)
    links = refract.link_gradients(
        lines(HOP), tail_sites=far, effective="harvey", monitor=log.monitor
    )
    assert "the tail of G from a site over 200 km away" in plan(links, k=1.33, **RADIO).note[0]


def test_fading_without_terrain_warns_that_a_pass_is_not_one_of_clearance(log):
    refract.link_fading(lines(HOP), monitor=log.monitor, frequency=7, **WEATHER)
    assert "a pass is for fading alone" in log.text


def test_a_mast_that_was_assumed_for_a_pair_gives_no_verdict(plan, log):
    pairs = refract.site_pairs(sites(tower=[40, None]), height_field="tower", monitor=log.monitor)
    assert "no usable tower, so 30 m is assumed" in pairs.note[0]
    for named in ({}, {"height_a": "field:mast_a", "height_b": "field:mast_b"}):
        row = plan(pairs, frequency=7, **named).iloc[0]
        assert "30 m at B is assumed" in row.note and row.verdict is None and row.h_a_used == 40
    assert plan(pairs.assign(mast_b=45), frequency=7).verdict[0] == "pass"
    assert plan(refract.site_pairs(sites(), height=30), frequency=7).verdict[0] == "pass"


@pytest.mark.parametrize("field", ["height", "tower", "mast_ft", "antenna_height"])
def test_a_sites_height_that_is_passed_over_gets_a_warning(flat, log, field):
    given = {} if field in ("height", "tower") else {"height": 30}  # the others are found unasked
    refract.site_pairs(sites(**{field: [40, 12]}), **given, monitor=log.monitor)
    refract.site_coverage(sites(**{field: [40, 12]}), flat, range=2, **given, monitor=log.monitor)
    assert log.text.count(f"To use the field {field}, set HEIGHT_FIELD") == 2


def test_a_plan_over_water_says_that_reflection_is_not_counted(plan):
    assert "may reflect strongly" in plan(lines(HOP), **RADIO).note[0]


@pytest.mark.parametrize("ghz", [0.45, 2, 6])
def test_masts_on_summits_clear_the_fresnel_zone_at_their_own_feet(tmp_path, log, ghz):
    """Ground that falls at a slope s, under a zone of radius c √x, needs c²/4s."""
    slope, half = 0.1, 12.5
    valley = made.raster(
        tmp_path / "v.tif", lambda x, y: 1000 * slope * np.abs(x * DEGREE - half), AREA, 0.01
    )
    found = refract.link_clearance(
        lines(HOP), valley, frequency=ghz, k=1e9, k_e=1e9, monitor=log.monitor
    )
    assert found.output.h_equal[0] == approx(17.3**2 / 1000 / ghz / (4 * slope), 0.04, 0.01)
