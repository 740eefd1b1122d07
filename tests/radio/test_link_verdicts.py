"""Inputs on which a link algorithm could give a confident wrong verdict."""

import made
import numpy as np
import p452
import pandas as pd
import pytest
import rasterio
from made import DEGREE, lines
from planning import hop
from pytest import approx
from shapely.geometry import LineString

import refract_plugin as refract
from refract_plugin import climatology

AREA = (-0.1, -0.05, 0.9, 0.05)
WEATHER = {"dn1": -300, "rain": 42}
RADIO = {"frequency": 7, "height_a": 30, "height_b": 30}


@pytest.fixture
def dem(tmp_path):
    return lambda ground=0: made.raster(tmp_path / "dem.tif", ground, AREA, 0.001)


@pytest.fixture
def cleared(dem, log):
    def run(links, ground=0, **more):
        return refract.link_clearance(links, dem(ground), monitor=log.monitor, **more).output

    return run


@pytest.fixture
def faded(log):
    def run(km=30, dem=None, **more):
        more = {**WEATHER, **RADIO, "margin": 35, **more}
        return refract.link_fading(lines(hop(km)), dem, monitor=log.monitor, **more).iloc[0]

    return run


@pytest.mark.parametrize("name", ["flat_land_100km", "b2iseac_land_eqdist_no_clutter"])
def test_diffraction_is_itus_on_its_profiles(data, tmp_path, name):
    rows, profiles = p452.read_cases(data)
    rows, profile = rows[rows.profile == name], profiles[name]
    km = profile.distance.iloc[-1]
    step = km / (len(profile) - 1) / DEGREE
    heights = np.tile(profile.height, (3, 1))
    place = rasterio.Affine(step, 0, -step / 2, 0, -step, 1.5 * step)
    with rasterio.open(
        tmp_path / "d.tif", "w", "GTiff", len(profile), 3, 1, "EPSG:4326", place, "float64"
    ) as file:
        file.write(heights, 1)
    found = refract.link_clearance(
        lines(*[hop(km)] * len(rows)), tmp_path / "d.tif", frequency=rows.f, height_a=rows.htg,
        height_b=rows.hrg, polarisation=90 * (rows.pol - 1), k=rows.ae / 6371, k_e=rows.ae / 6371,
    ).output  # fmt: skip
    assert found.diff_db.tolist() == approx(rows.Ld50.tolist(), abs=0.01)
    assert found.diff_e_db.tolist() == approx(rows.Ld50.tolist(), abs=0.01)


def test_a_hop_inside_a_mountain_never_passes_fading(faded, dem):
    mountain = dem(lambda x, y: 330.0 * (np.abs(x - 0.13) < 0.01))
    row = faded(dem=mountain)
    assert (row.verdict, row.outage_pct, row.avail_pct) == ("fail", 100, 0)
    assert "no line of sight" in row.note and row.fade_db < 0
    assert pd.isna(faded(dem=mountain, margin=120).verdict)
    assert "clearance is unchecked" in faded().note


def test_the_links_own_k_values_serve_unless_k_is_given(cleared, log):
    links = lines(hop(40), hop(40), K_MEAN=[1.1, None], k_e=[0.5, None])
    found = cleared(links)
    assert found.k_used.tolist() == approx([1.1, 4 / 3]) and "no K_MEAN" in found.note[1]
    assert found.k_e_used.tolist() == approx([0.5, 157 / (144 + 2670 / 40)])
    assert found.clear_m_e[0] == approx(30 - 400 / 6.371)
    assert found.clear_f1_e[0] == approx((30 - 400 / 6.371) / 17.3 / (10 / 7) ** 0.5)
    assert "field K_MEAN is used" in log.text and "field k_e is used" in log.text
    assert cleared(links, k=4 / 3, k_e=0.9).loc[0, ["k_used", "k_e_used"]].tolist() == [4 / 3, 0.9]


def test_a_chains_k_e_does_not_flatter_its_hops_and_its_caveats_travel(cleared):
    chain = refract.link_gradients(lines([(20 / DEGREE, 0.04), (20 / DEGREE, 0), (70 / DEGREE, 0)]))
    found = cleared(chain)
    assert found.k_e_used.tolist() == approx([0.566, 0.795], abs=1e-3)
    assert "climatology" in found.note[0] and "no line of sight" in found.note[1]
    again = cleared(found, height_a=200, height_b=200)
    assert again.k_e_used.tolist() == approx([0.566, 0.795], abs=1e-3)
    assert "climatology" in again.note[1] and "no line of sight" not in again.note[1]


def test_a_plans_k_serves_the_clearance_with_a_caveat_unless_it_was_given(cleared):
    given, usual = (refract.plan_links(lines(hop(30)), k=k) for k in (1.1, None))
    assert cleared(given).k_used[0] == approx(1.1)
    row = cleared(usual).iloc[0]
    assert row.k_used == approx(usual.k_mean[0]) and "earlier plan (built-in" in row.note


def test_the_report_takes_the_links_own_k_and_doubts_a_far_sounding(dem, log, tmp_path):
    (tmp_path / "page").write_text(made.wyoming())
    links = lines(hop(30), k_mean=[1.11], k_e=[0.55])
    html = refract.link_report(
        links, dem=dem(), sounding=tmp_path / "page", monitor=log.monitor
    ).html
    assert "median k = 1.11" in html and "effective k = 0.55" in html
    away = f"{made.haversine(15 / DEGREE, 0, 10, 45):.0f} km away"
    assert away in html and away in log.text and "its air is not this path" in html


@pytest.mark.parametrize(
    ("field", "value", "key"),
    [
        ("freq_ghz", 18, "FREQUENCY"),
        ("Frequency (MHz)", 900, "FREQUENCY"),
        ("height_a", 12, "HEIGHT_A"),
        ("Mast B (ft)", 50, "HEIGHT_B"),
        ("antenna_height", 12, "HEIGHT_B"),
    ],
)
def test_a_field_is_found_and_named_if_it_is_overridden(cleared, log, field, value, key):
    links = lines(hop(10), **{field: [value]})
    named = cleared(links, **{key.lower(): f"field:{field}"})
    assert cleared(links).clear_f1[0] == approx(named.clear_f1[0])
    assert f"{key} is not set, so it is taken from the links' field {field}." in log.warnings
    assert f"not the field {field}" in cleared(links, **RADIO).note[0]


def test_fields_that_only_look_like_the_radios_are_left_alone(cleared, log):
    others = {"h_equal": 9, "h_a_min": 9, "elev_a": 9, "height_amsl": 9, "bandwidth_mhz": 28}
    others.update(tower_a=1042, antenna=2, carrier="Acme", mast="lattice")
    cleared(
        lines(hop(10), freq_ghz=[7], **{name: [value] for name, value in others.items()}), **RADIO
    )
    assert not log.warnings


def test_units_in_cells_and_in_field_names_are_kept(cleared):
    links = lines(hop(30), f=["900 MHz"], mast=["100 ft"], freq_mhz=[900], h_ft=[100])
    plain = cleared(links, frequency=0.9, height_a=30.48).clear_f1[0]
    assert cleared(links, frequency="f", height_a="mast").clear_f1[0] == approx(plain)
    assert cleared(links, frequency="freq_mhz", height_a="h_ft").clear_f1[0] == approx(plain)
    assert pd.isna(cleared(links, frequency="mast").verdict[0])


def test_a_frequency_like_megahertz_is_warned_of(cleared, log):
    assert "MHz" in cleared(lines(hop(10)), frequency=450).note[0] and "MHz" in log.text


def test_a_lines_own_heights_are_used_or_else_named(cleared, dem, log):
    drawn = LineString([(0, 0, 60), (30 / DEGREE, 0, 45)])
    links = lines(drawn, drawn, altitudeMode=["relativeToGround", "clampToGround"])
    assert cleared(links).note.str.contains("own heights").tolist() == [False, True]
    found = refract.plan_links(links, dem())
    assert found[["h_a_used", "h_b_used"]].values.tolist() == [[60, 45], [30, 30]]
    assert found.note.str.contains("own heights").tolist() == [False, True]


def test_a_mean_gradient_as_dn1_gives_no_pass(faded, log):
    row = faded(dn1=-40)
    assert pd.isna(row.verdict) and "looks like G or ΔN" in row.note and "-40" in log.warnings[0]
    assert faded(dn1=-92).verdict == "pass" and faded(dn1=-40, margin=2).verdict == "fail"


def test_hourly_rates_give_no_pass(faded):
    gauge = pd.DataFrame({"lon": [0.1], "lat": 0, "r001": 42, "integ_min": 60})
    row = faded(5, frequency=18, rain=None, rain_sites=gauge)
    assert pd.isna(row.verdict) and row.outage_pct < 0.01 and "not 1-minute" in row.note
    assert faded(5, frequency=18, rain=None, rain_sites=gauge, margin=5).verdict == "fail"
    row = faded(5, frequency=18, rain=None, rain_sites=gauge.assign(r001_1m=72))
    assert [row.r001, row.rain_km] == approx([72, (0.1 - 2.5 / DEGREE) * 111.195], abs=0.01)


def test_the_rain_estimate_and_its_bound_are_apart_and_no_pass_rests_on_it(faded):
    c1, c2, c3 = 0.07**0.12 * 0.12**0.88, 0.58308, 0.05452  # P.530 under 10 GHz
    depth = faded(4).a001_db * c1 * 1e-4 ** -(c2 - 4 * c3)
    row = faded(4, dn1=None, margin=depth, availability=99.9999)
    assert [row.rain_pct, row.rain_min] == approx([1e-4, 0.526], rel=1e-3)
    assert np.isnan([row.rain_db, row.margin_db]).all() and row.avail_pct == approx(99.999, 1e-9)
    assert [row.rain_bound, row.out_bound, row.outage_min] == approx([1e-3, 5.26, 0.526], rel=1e-3)
    rows = [
        faded(4, dn1=None, margin=depth, availability=each) for each in (99.999, 99.9995, 99.99995)
    ]
    assert [each.verdict for each in rows] == ["pass", None, None]
    assert all("better than 99.999 %" in each.note for each in rows)


def test_a_dem_gives_the_roughness_and_the_detailed_method(faded, tmp_path):
    waves = made.raster(
        tmp_path / "w.tif", lambda x, y: 100 - 100 * np.cos(60 * y), (-0.6, -0.6, 0.9, 0.6), 0.005
    )
    row = faded(dem=waves, height_a=90, height_b=90)
    p0 = 10 ** (-4.4 + 0.81) * (10 + 70.7) ** -0.46 * 30**3.4 * 7**0.8 * 10 ** (-0.00076 * 91)
    assert [row.sa_m, row.p0_pct] == approx([70.7, p0], rel=0.03) and row.sa_src == "DEM"
    assert row.mp_wm_min == approx(p0 / 10**3.5 / 100 * 43830, rel=0.03)


def test_a_very_high_p0_still_fails_a_hop(faded):
    row = faded(90, dn1=-900)
    assert row.p0_pct > 2000 and row.mp_wm_pct == approx(row.p0_pct / 10**3.5)
    assert row.verdict == "fail" and "rough" in row.note


def test_the_horizon_counts_the_ground_under_the_masts(cleared):
    row = cleared(lines(hop(80)), lambda x, y: 20 + 370.0 * (x < 0.002), **RADIO).iloc[0]
    assert row.verdict == "pass" and row.horizon_km == approx(4.122 * (20 + 30**0.5), abs=0.05)
    assert [row.ground_a, row.ground_b] == approx([390, 20])


def test_the_reflection_has_divergence_and_roughness(cleared):
    row = cleared(lines(hop(30)), height_a=120, height_b=40).iloc[0]
    c, m = 80 / 160, 250 * 900 / (8494.67 * 160)
    b = 2 * ((m + 1) / (3 * m)) ** 0.5
    b *= np.cos(np.pi / 3 + np.arccos(1.5 * c * (3 * m / (m + 1) ** 3) ** 0.5) / 3)
    spread = ((1 - m * (1 + b**2)) / (1 + m * (1 - 3 * b**2))) ** 0.5
    plane = 1 - 2 * row.graze_mrad / 1000 / 14**0.5
    assert [row.refl_div, row.refl_plane, row.refl_sd] == approx([spread, plane, 0], abs=2e-3)
    assert row.refl_coef == approx(spread * plane, abs=2e-3)
    row = cleared(lines(hop(30)), lambda x, y: 3 + np.sin(500 * x), height_a=80, height_b=80).iloc[
        0
    ]
    rough = np.exp(-((4 * np.pi * row.refl_sd * row.graze_mrad / 42.83) ** 2) / 2)
    assert row.refl_sd == approx(0.5**0.5, rel=0.06)
    assert row.refl_coef == approx(row.refl_plane * row.refl_div * rough, rel=1e-3)


def test_over_real_mountains_little_is_reflected_and_no_clear_hop_passes_its_horizon(data):
    ends = np.random.default_rng(2).uniform([-71.9, 44.1], [-71.1, 44.9], (60, 2, 2))
    found = refract.link_clearance(
        lines(*ends.tolist()),
        data / "terrain" / "N44W072.hgt",
        frequency=7,
        height_a=300,
        height_b=300,
    ).output
    clear = found[found.verdict == "pass"]
    assert len(clear) > 10 and (clear.length_km < clear.horizon_km).all()
    assert clear.refl_coef.max() < 0.1 < 0.9 < clear.refl_plane.median()


def test_a_path_past_the_cell_limit_says_so(tmp_path):
    fine = made.raster(tmp_path / "f.tif", 0, (0, -1e-7, 1e-6, 1e-7), 1e-7)
    note = refract.link_clearance(lines(hop(50)), fine).output.note[0]
    assert "2 million cells" in note and "void" not in note


def test_a_tail_that_does_not_set_k_e_is_warned_of(log):
    row = refract.link_gradients(lines(hop(50)), tail=400, monitor=log.monitor).iloc[0]
    assert "does not set k_e" in log.text and "not from the tail" in row.note
    assert row.g_eff == approx(-13 + 2670 / 50)


def test_gradients_without_a_map_are_the_climatologys(log):
    links = lines([(-150, 30), (-150, 30.4)], None)
    found = refract.link_gradients(links, samples=True, monitor=log.monitor)
    row, lat = found.output.iloc[0], np.linspace(30, 30.4, 401)
    normal = climatology.ground_values(-150, lat, 0)
    for name in ("g", "n0", "dn"):
        values = normal[name].value
        assert [row[f"{name}_mean"], row[f"{name}_centre"]] == approx(
            [values.mean(), values[200]], abs=0.01
        )
    assert [row.g_min, row.g_max] == approx([normal["g"].value.min(), normal["g"].value.max()])
    assert row.g_se == approx(normal["g"].error.mean(), rel=0.05)
    months = [climatology.ground_values(-150, lat, 0, [n])["g"].value.mean() for n in range(1, 13)]
    assert [row.worst_mon, row.g_worst] == approx([np.argmax(months) + 1, max(months)], abs=0.01)
    assert "not measurement" in row.note and "not measurement" in log.warnings[0]
    assert found.output.loc[1, "g_mean":"k_worst"].isna().all()
    assert found.samples.g.mean() == approx(row.g_mean, abs=0.01)


def test_a_maps_caveats_reach_the_links_notes(log, tmp_path):
    g = made.raster(tmp_path / "g.tif", -40, (-1, -1, 1, 1), 1, caveats="from one day")
    assert "one day" in refract.link_gradients(lines(hop(30)), g, monitor=log.monitor).note[0]
    assert "one day" in log.warnings[0]


@pytest.mark.parametrize("shore", [-1, 0.005])
def test_an_end_at_sea_stands_on_the_water_and_not_on_the_sea_floor(cleared, shore):
    row = cleared(lines(hop(38.1)), lambda x, y: np.where(x > shore, -60.0, 0)).iloc[0]
    bulge = 1000 * 19.05**2 / (2 * 4 / 3 * 6371)
    assert (row.ground_a, row.ground_b, row.clear_m) == approx((0, 0, 30 - bulge), abs=0.01)
    assert "water" in row.note


def test_ends_by_the_dead_sea_stay_below_sea_level(tmp_path, log):
    basin = made.raster(tmp_path / "d.tif", -400, (35.4, 31.2, 35.6, 31.8), 0.002)
    found = refract.link_clearance(lines([(35.5, 31.4), (35.5, 31.6)]), basin, monitor=log.monitor)
    assert found.output.ground_a[0] == -400 and "dry land" in found.output.note[0]


def test_a_site_at_sea_covers_from_the_waters_surface(dem, log):
    site = pd.DataFrame({"lon": [0.0], "lat": [0.0]})
    over_floor, over_water = (
        refract.site_coverage(site, dem(ground), range=30, monitor=log.monitor).least_m
        for ground in (lambda x, y: np.where(x < 0.1, -60.0, 0), 0)
    )
    assert over_floor.equals(over_water)


def test_a_height_above_sea_level_and_a_gradient_for_k_are_doubted(cleared, log):
    row = cleared(lines(hop(10)), 780, height_a=810, k=40).iloc[0]
    for doubt in ("looks like one above sea level", "K looks like G"):
        assert doubt in row.note and doubt in log.text
