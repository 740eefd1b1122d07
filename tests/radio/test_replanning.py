"""Planning a planned layer again, and what a verdict must not depend on."""

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from made import lines
from planning import AREA, BUDGET, WEATHER, hop
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.fields.links import EQUIPMENT_FIELDS
from refract_plugin.jobs.plan_links import COLUMNS

EVERYTHING = {
    **{"frequency": 11, "polarisation": "vertical", "height_a": 70, "height_b": 55, "k": 1.1},
    **{"k_e": 0.7, "clutter": 12, "clearing": 200, "availability": 99.995, "rule": "tropical"},
    **{"spacing": 10, "rain_method": "p530-19", "roughness": 30, "margin": None, **BUDGET},
}


def assert_same(now, then, but=()):
    for name in (each for each in COLUMNS if each not in but):
        if then[name].dtype.kind == "f":
            assert now[name].tolist() == approx(then[name].tolist(), nan_ok=True), name
        else:
            assert now[name].fillna("").tolist() == then[name].fillna("").tolist(), name


def shuffled(layer, seed=0):
    return layer[np.random.default_rng(seed).permutation(layer.columns)]


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "csv"])
@pytest.mark.parametrize("settings", [EVERYTHING, {}, {"tail": 200, "logk": -5, "dn75": 30}])
def test_a_saved_plan_gives_the_same_again_with_the_dem_alone(
    plan, bare, tmp_path, ending, settings
):
    ends = {"lon_a": 0.0, "lat_a": 0.0, "lon_b": 0.3, "lat_b": [0.0, 0.1], "note": "mine"}
    first = plan(pd.DataFrame(ends), output=tmp_path / f"p.{ending}", **settings)
    again = bare(tmp_path / f"p.{ending}")
    assert_same(again, first)
    assert sorted(again) == sorted(first) or ending == "csv"
    assert again.note_1.tolist() == ["mine"] * 2


def test_a_bare_plan_stays_bare_and_an_edit_of_its_fields_counts(bare):
    first = bare(lines(hop(20)), margin=40, **WEATHER)
    assert_same(bare(first), first)
    edited = bare(first.assign(f_used=11, h_a_used=40, h_b_used=45)).iloc[0]
    assert (edited.verdict, edited.f_used, edited.h_b_used) == ("pass", 11, 45)


def test_what_is_newest_counts_of_a_parameter_and_a_field(plan, bare):
    first = plan(lines(hop(20), freq_ghz=[18], tower=[40]), frequency=11, height_a="field:tower")
    assert bare(first).f_used[0] == 11 and bare(first, frequency=13).f_used[0] == 13
    again = bare(first.assign(freq_ghz=23, tower=50))
    assert (again.f_used[0], again.h_a_used[0]) == (23, 50)


def test_a_new_margin_or_a_new_budget_takes_the_place_of_the_other(plan, bare):
    by_budget = plan(lines(hop(20)), margin=None, **BUDGET)
    by_margin = bare(by_budget, margin=12)
    assert by_margin.fade_db[0] == bare(by_margin).fade_db[0] == 12
    back = bare(by_margin, power=BUDGET["power"] + 1)
    assert [back.fade_db[0], bare(back).fade_db[0]] == approx([by_budget.fade_db[0] + 1] * 2)


def test_values_from_maps_and_sites_are_kept_until_the_hop_moves(plan, bare, tmp_path):
    g = made.raster(tmp_path / "g.tif", -70, AREA, 0.05)
    sites = pd.DataFrame({"lon": [3.0], "lat": 0, "g65_p01": -333, "r001_1m": 55, "g80_p9999": 300})
    first = plan(lines(hop(30)), g=g, sites=sites, dn1=None, rain=None)
    again = bare(first)
    assert_same(again, first, but=["note", "subr_pct", "subr_min"])
    assert "dN1 has caveats" in again.reason[0] and "had caveats" in again.note[0]
    moved = bare(first.set_geometry(lines(hop(25)).geometry)).iloc[0]
    assert np.isnan([moved.dn1, moved.r001]).all() and "climatology" in moved.k_src


def test_a_value_that_allowed_no_pass_is_not_kept(plan, bare):
    gauge = pd.DataFrame({"lon": [0.1], "lat": 0, "r001": 42, "integ_min": 60})
    assert bare(plan(lines(hop(10)), rain=None, rain_sites=gauge)).verdict[0] is None


def test_gradients_serve_every_later_plan_in_any_order_of_columns(plan, bare, log, tmp_path):
    g = made.raster(tmp_path / "g.tif", -70, AREA, 0.05, caveats="from one day")
    links = refract.link_gradients(
        lines(hop(30)), g, tail=300, effective="harvey", monitor=log.monitor
    )
    first = plan(links)
    assert first.k_mean[0] == approx(157 / 87) and "from one day" in first.note[0]
    for seed in range(3):
        assert_same(plan(shuffled(links, seed)), first)
        assert_same(bare(shuffled(first, seed)), first)


def test_a_record_that_is_cut_short_gives_no_verdict(plan, bare):
    first = plan(lines(hop(10)), clutter=90)
    row = bare(first.assign(given=first.given.str[:20]), margin=35, **WEATHER).iloc[0]
    assert row.verdict is None and "cut short" in row.reason


@pytest.mark.parametrize(
    "job", ["link_clearance", "link_fading", "link_gradients", "link_interference"]
)
def test_each_algorithm_replaces_its_own_fields(flat, log, job):
    def run(links):
        more = {} if job == "link_gradients" else {"dem": flat}
        found = getattr(refract, job)(links, monitor=log.monitor, **more)
        return getattr(found, "output", found)

    first = run(lines(hop(10), note=["mine"]))
    assert list(run(first)) == list(first) and first.note_1[0] == "mine"


def test_end_coordinates_follow_the_geometry(plan):
    stale = {"lon_a": [0], "lat_a": [0], "lon_b": ["0.5"], "lat_b": [0.0]}
    found = plan(lines([(0, 0), (0.1, 0), (0.1, 0.2)], **stale))
    expected = [[0, 0, 0.1, 0], [0.1, 0, 0.1, 0.2]]
    assert found[list(stale)].to_numpy(float) == approx(np.array(expected), abs=1e-8)


def test_a_plan_of_release_0_2_0_keeps_what_it_recorded_and_gets_no_pass_on_the_rest(
    data, bare, sample
):
    old = gpd.read_file(data.parent / "released" / "0.2.0" / "plan.gpkg")
    again = bare(old, dem=sample.dem)
    for name in ("hop", "f_used", "h_a_used", "h_b_used", "dn1", "r001"):
        assert again[name].tolist() == approx(old[name].tolist())
    assert len(again.columns) == len(old.columns) + 3 + len(EQUIPMENT_FIELDS) and "pass" not in set(
        again.verdict
    )
    assert again.note.str.contains("set them again").all()
    assert bare(old, dem=sample.dem, margin=35).verdict[0] == old.verdict[0] == "pass"
    guessed = old.assign(reason="clear path; assuming 30 m at A, 30 m at B, a 35 dB margin")
    assert bare(guessed, dem=sample.dem, margin=35).verdict.isna().all()


def test_without_its_record_a_plan_starts_afresh_and_assumes_what_it_assumed(bare):
    first = bare(lines(hop(20)), margin=35, k=1.1, **WEATHER)
    again = bare(first.drop(columns="given"), margin=35).iloc[0]
    assert again.verdict is None and np.isnan(again.dn1) and "climatology" in again.k_src
    assert "0.2.0" not in again.note


@pytest.mark.parametrize(
    ("fields", "settings"),
    [
        ({"feeder_loss": 8, "radome_loss": 1}, {**BUDGET, "losses": None, "margin": None}),
        ({"height_agl_ft": 100}, {"height_a": None, "height_b": None}),
        ({"height_a_msl": 900}, {}),
        ({"height_of_the_trees": 70}, {"clutter": "field:height_of_the_trees"}),
    ],
)
def test_names_that_a_shapefile_cuts_keep_their_meaning(plan, bare, tmp_path, fields, settings):
    links = lines(hop(30), **{name: [value] for name, value in fields.items()})
    first = plan(links, output=tmp_path / "p.shp", **settings)
    assert_same(bare(tmp_path / "p.shp"), first, but=["note", "given"])


@pytest.mark.parametrize("name", ["clutter", "availability", "k", "k_e", "clearing", "margin"])
def test_an_unusable_setting_stays_unusable(plan, bare, name):
    value = {"availability": 99.9, "margin": 35}.get(name, 1)
    links = lines(hop(10), hop(10), mine=[value, None])
    for setting in ("field:mine", [value, None]):
        first = plan(links, **{name: setting})
        assert first.verdict.fillna("").tolist() == ["pass", ""]
        assert_same(bare(first), first)


@pytest.mark.parametrize("named", [None, "field:height_a", "field:tower"])
def test_an_edit_of_what_a_plan_shows_goes_before_the_field_that_it_came_from(plan, bare, named):
    first = plan(lines(hop(30), height_a=[80], tower=[80]), height_a=named)
    edited = bare(first.assign(h_a_used=2))
    assert edited.h_a_used[0] == bare(edited).h_a_used[0] == 2


@pytest.mark.parametrize("column", ["k_src", "f_used", "h_a_used", "reason", "pol_used"])
def test_a_deleted_column_loses_no_setting(plan, bare, column):
    first = plan(lines(hop(30)), clutter=70)
    again = bare(first.drop(columns=column))
    assert again.clear_m[0] == approx(first.clear_m[0]) and sorted(again) == sorted(first)


def test_the_users_own_k_e_is_kept_and_can_be_edited(plan, bare, log):
    with_gradients = refract.link_gradients(lines(hop(30)), monitor=log.monitor)
    for links in (lines(hop(30)), with_gradients):
        first = plan(links.assign(k_e=0.2))
        moved = first.set_geometry(lines(hop(33)).geometry)
        assert [bare(each).k_e[0] for each in (first, moved)] == approx([0.2, 0.2])
    for first in (plan(lines(hop(30))), plan(lines(hop(30)), k_e=0.7)):
        assert bare(bare(first.assign(k_e=0.3))).k_e[0] == approx(0.3)


@pytest.mark.parametrize(("field", "later"), [("rate", "rate"), ("r001", "r001_1")])
def test_an_edit_of_a_named_field_counts_whatever_its_name(plan, bare, field, later):
    first = plan(lines(hop(10), **{field: [30]}), rain=f"field:{field}")
    assert bare(first.assign(**{later: 150})).r001[0] == 150


def test_an_older_plan_keeps_what_overrode_its_fields_and_the_users_own_columns(plan, bare):
    first = plan(lines(hop(20), freq_ghz=[11]), frequency=23, k_e=0.4)
    old = first.drop(columns=["pol_used", "headline", "given"])
    again = bare(old.assign(headline="mine", given="by Ann"), margin=35).iloc[0]
    assert (again.f_used, again.headline_1, again.given_1) == (23, "mine", "by Ann")
    merged = bare(pd.concat([first, old], ignore_index=True), margin=35)
    assert merged.k_e.tolist() == approx([0.4, 0.4])
    assert merged.note.str.contains("0.2.0").tolist() == [False, True]


def test_no_later_algorithm_erases_a_plans_verdict_or_a_rank_of_the_users(plan, flat, log):
    def cleared(links):
        return refract.link_clearance(links, flat, monitor=log.monitor).output

    chained = cleared(plan(cleared(plan(lines(hop(30)))), margin=5))
    assert "fail" in chained.filter(like="verdict").iloc[0].tolist()
    ranked = refract.rank_links(plan(lines(hop(30), rank=["gold"])), monitor=log.monitor)
    assert (ranked["rank"][0], ranked.rank_1[0]) == (1, "gold")


@pytest.mark.parametrize(
    ("stem", "values", "freed"),
    [
        ("antenna_height", (80, 10), ("height_a", "height_b")),
        ("antenna_gain", (40, 25), ("gain_a", "gain_b")),
        ("feeder_loss", (1, 9), ("losses",)),
    ],
)
def test_names_that_a_shapefile_makes_alike_stay_apart(plan, bare, tmp_path, stem, values, freed):
    links = lines(
        hop(30), **{f"{stem}_{end}": [value] for end, value in zip("ab", values, strict=True)}
    )
    settings = {**BUDGET, "margin": None, **dict.fromkeys(freed)}
    first = plan(links, output=tmp_path / "p.shp", **settings)
    # The record keeps the sum of both ends' losses, so that an EIRP takes half of it.
    assert_same(bare(tmp_path / "p.shp"), first, but=["given", "eirp_a"])


def test_a_map_replaces_an_earlier_value_only_if_it_is_new(plan, bare, tmp_path):
    rain = made.raster(tmp_path / "rain.tif", 34, AREA, 0.05)
    links = lines(hop(10), hop(10), rr=[80, None])
    first = plan(links, rain="field:rr", rain_map=rain)
    for earlier in (first, bare(first)):
        assert bare(earlier, rain_map=rain).r001.tolist() == approx([80, 34])
    assert bare(plan(links, rain=80), rain_map=rain).r001.tolist() == approx([34, 34])


def test_a_budget_that_is_added_in_fields_goes_before_a_margin_in_a_field(plan, bare):
    first = plan(lines(hop(30), fade_margin=[45]), margin=None)
    assert_same(bare(first), first)
    added = bare(first.assign(tx_dbm=10, gain_a=30, gain_b=30, threshold_dbm=-70)).iloc[0]
    assert (added.verdict, added.fade_db) == ("fail", approx(added.rx_dbm + 70))


@pytest.mark.parametrize(
    "edit", [{"freq_ghz": 38000}, {"freq_ghz": "TBD"}, {"f_used": 38000}, {"height_a": -5}]
)
def test_an_unusable_edit_leaves_no_old_pass(plan, bare, edit):
    first = plan(lines(hop(10), freq_ghz=[11], height_a=[40]), frequency=None, height_a=None)
    assert first.verdict[0] == "pass" and bare(first.assign(**edit)).verdict[0] is None


def test_an_emptied_cell_leaves_no_old_pass(plan, bare):
    first = plan(lines(hop(10), hop(10), freq_ghz=[11, 11]), frequency=None)
    for cells in ([11, None], [None, None]):
        assert pd.isna(bare(first.assign(freq_ghz=cells)).verdict[1])


@pytest.fixture(params=range(3))
def network(request, data, log):
    """Random hops over real mountains, and what plans them with some fields changed."""
    random, count = np.random.default_rng(request.param), 120
    start = random.uniform([-71.8, 44.3], [-71.3, 44.7], (count, 2))
    ends = np.stack([start, start + random.uniform(-0.17, 0.17, (count, 2))], axis=1)
    ranges = {
        "freq_ghz": (2, 30), "height_a": (60, 330), "height_b": (60, 330), "tx_dbm": (0, 30),
        "gain_a": (30, 42), "gain_b": (30, 42), "threshold": (-80, -60), "trees": (0, 20),
        "spacing": (-30, 30),
    }  # fmt: skip
    fields = {name: random.uniform(*limits, count) for name, limits in ranges.items()}
    links = lines(*ends.tolist(), pol=random.choice(["H", "V"], count), **fields)

    def run(links):
        settings = {"clutter": "field:trees", "spacing": "field:spacing", **WEATHER}
        dem = data / "terrain" / "N44W072.hgt"
        return refract.plan_links(links, dem, monitor=log.monitor, **settings)

    first = run(links)
    assert min((first.verdict == each).sum() for each in ("pass", "fail")) > 15
    return links, run, first


def test_swapping_the_ends_reordering_columns_or_planning_again_changes_nothing(network):
    links, run, first = network
    assert_same(run(shuffled(links)), first)
    assert_same(run(shuffled(first)), first)
    assert_same(run(links[::-1])[::-1], first)
    swapped = {f"{name}_{a}": f"{name}_{b}" for name in ("height", "gain") for a, b in ("ab", "ba")}
    back = lines(*[line.coords[::-1] for line in links.geometry]).geometry
    turned = run(links.rename(columns=swapped).set_geometry(back))
    assert turned.verdict.tolist() == first.verdict.tolist()
    for name in ("clear_m", "h_equal", "fade_db", "margin_db"):
        assert turned[name].tolist() == approx(first[name].tolist(), abs=0.02), name


@pytest.mark.parametrize(
    "change",
    [{"tx_dbm": -4}, {"height_a": -25, "height_b": -25}, {"trees": 25}, {"threshold": 3}],
)
def test_less_power_lower_masts_or_more_clutter_turn_no_fail_into_a_pass(network, change):
    links, run, first = network
    worse = run(links.assign(**{name: links[name] + step for name, step in change.items()}))
    assert set(worse.verdict[first.verdict == "fail"]) == {"fail"}
    assert (worse.verdict == "pass").sum() < (first.verdict == "pass").sum()
    assert (worse.fade_db <= first.fade_db + 1e-6).all()


@pytest.mark.parametrize("fields", [{"height_b": [15]}, {"height_a": [50], "height_b": [-1]}])
def test_a_doubtful_mast_at_a_bend_stays_so(plan, bare, fields):
    first = plan(lines([(0, 0), (0.1, 0), (0.1, 0.1)], **fields), height_a=None, height_b=None)
    assert_same(bare(first), first, but=["note"])
