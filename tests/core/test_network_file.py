"""The network file: what it keeps, and what keeps it."""

import shutil

import geopandas as gpd
import made
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.network.storage import change_settings, is_network, read_settings
from refract_plugin.errors import RefractError
from refract_plugin.monitor import SILENT

LINKS = (
    "Link;Lat A;Lon A;Lat B;Lon B;Frequency (MHz);Height A (ft);Height B (ft);Margin (dB);Owner\n"
    "Ash - Birch;0;0,01;0;0,1;7500;100;120;35;us\n"
    "Birch - Cedar;0,0002;0,1;0,05;0,15;11200;120;100;30;them\n"
)


@pytest.fixture
def network(tmp_path):
    (folder := tmp_path / "first").mkdir()
    (folder / "links.csv").write_text(LINKS)
    dem = made.raster(folder / "dem.tif", 10, (-1, -1, 1, 1), 0.01)
    given = {"dem": dem, "dn1": -300, "rain": 40, "monitor": SILENT}
    refract.create_network(folder / "links.csv", output=folder / "n.gpkg", **given)
    return folder / "n.gpkg"


def test_a_list_becomes_sites_and_hops_in_the_networks_units(network):
    sites, hops = (gpd.read_file(network, layer=name) for name in ("sites", "hops"))
    assert sites.name.tolist() == ["Ash", "Birch", "Cedar"] and hops.Owner.tolist() == [
        "us",
        "them",
    ]
    assert hops.geometry[0].coords[1] == hops.geometry[1].coords[0] == sites.geometry[1].coords[0]
    assert [*hops.freq_ghz, *hops.height_a] == approx([7.5, 11.2, 30.48, 36.576])


def test_a_network_that_moves_with_its_data_gives_the_same_plan(network, tmp_path):
    first = refract.plan_links(network, monitor=SILENT)
    shutil.move(network.parent, moved := tmp_path / "second")
    again = refract.plan_links(moved / "n.gpkg", monitor=SILENT)
    assert first.verdict.notna().all() and again.avail_pct.tolist() == approx(
        first.avail_pct.tolist()
    )
    (moved / "dem.tif").unlink()
    with pytest.raises(RefractError, match=r"dem\.tif, is missing"):
        refract.plan_links(moved / "n.gpkg", monitor=SILENT)


def test_a_parameter_goes_before_the_networks_setting(network):
    assert refract.plan_links(network, rain=70, monitor=SILENT).r001.tolist() == [70, 70]


@pytest.mark.parametrize("job", ["create_network", "plan_links"])
def test_no_output_replaces_a_network(network, job):
    before = network.read_bytes()
    with pytest.raises(RefractError):
        getattr(refract, job)(network.with_name("links.csv"), output=network, monitor=SILENT)
    assert network.read_bytes() == before


def test_a_later_version_is_refused(network):
    change_settings(network, {"version": 2})
    assert is_network(network)
    with pytest.raises(RefractError, match="version 2"):
        read_settings(network)


def test_a_stored_setting_starts_no_download(network, mirror):
    change_settings(network, {"DEM": None, "DOWNLOAD": True, "BASE_URL": mirror.server.url})
    assert refract.plan_links(network, monitor=SILENT).h_equal.isna().all()
    assert not mirror.server.sent


BUDGET = {"freq_ghz": 11, "mast": 60, "tx_dbm": 20, "threshold_dbm": -70, "gain": 40, "losses": 2}
RADIOS = "radio,mbps,threshold_dbm,power_dbm\nAcme,100,-60,10\n"


@pytest.fixture
def through_a_network(flat, tmp_path):
    """Plan links, and give that plan with the plan of a network that is made of it."""

    def both(links, stored=(), **given):
        climate = {k: v for k, v in {"dn1": -300, "rain": 40}.items() if f"{k}_map" not in given}
        plan = refract.plan_links(links, flat, **climate, **given, monitor=SILENT)
        kept = {key: given[key] for key in stored}
        source, path = (links, plan)[len(kept) < len(given)], tmp_path / "n.gpkg"
        refract.create_network(source, dem=flat, **climate, **kept, output=path, monitor=SILENT)
        return plan, refract.plan_links(path, monitor=SILENT)

    return both


def assert_alike(plan, again):
    assert again.verdict.fillna("").tolist() == plan.verdict.fillna("").tolist()
    for name in ("fade_db", "margin_db", "h_equal"):
        assert again[name].tolist() == approx(plan[name].tolist(), nan_ok=True), name


def hops(**fields):
    return made.lines([(0, 0), (0.05, 0)], [(0.1, 0), (0.25, 0)]).assign(**{**BUDGET, **fields})


@pytest.mark.parametrize(
    "given",
    [
        {"dish_a": 0.3, "dish_b": 0.3},
        {"margin": 12},
        {"radio": "generic-11ghz-28mhz", "power": 5},
        {"radio": "generic-11ghz-28mhz"},
        {"k": [0.9, 1.1], "clutter": 20, "rule": "tropical"},
    ],
)
def test_what_a_plan_was_given_still_goes_before_its_fields(through_a_network, given):
    assert_alike(*through_a_network(hops(), **given))


@pytest.mark.parametrize(("key", "value"), [("g", 60), ("rain_map", 90), ("dn1_map", -900)])
def test_a_plans_values_from_maps_are_kept(through_a_network, tmp_path, key, value):
    raster = made.raster(tmp_path / "map.tif", value, (-1, -1, 1, 1), 0.1)
    assert_alike(*through_a_network(hops(), **{key: raster}))


def test_a_plans_interference_is_kept(through_a_network, flat):
    found = refract.network_interference(
        hops(), flat, dn1=-300, rain=40, bandwidth=28, noise_figure=5, monitor=SILENT
    )
    plan, again = through_a_network(hops(), interference=found.output)
    assert plan.deg_used.max() > 3 and again.fade_db.tolist() == approx(plan.fade_db.tolist())


@pytest.mark.parametrize(
    "fields",
    [
        {"losses": [2, 150]},
        {"target_pct": [99.9, "five nines"]},
        {"degrad_db": [1, "x"]},
        {"pol": ["V", "XPIC"]},
        {"radio": ["some maker's", None]},
    ],
)
def test_an_odd_cell_means_the_same_in_a_network(through_a_network, fields):
    assert_alike(*through_a_network(hops(**fields)))


def test_a_radio_that_a_network_lacks_allows_no_verdict(through_a_network, tmp_path):
    (radios := tmp_path / "r.csv").write_text(RADIOS)
    assert_alike(
        *(plans := through_a_network(hops(radio=["Acme", "Acmee"]), ["radios"], radios=radios))
    )
    assert plans[1].verdict.isna().tolist() == [False, True]
    (tmp_path / "n.gpkg").unlink()
    assert through_a_network(hops(), radios=radios)[1].verdict.isna().all()


def test_a_map_of_a_run_goes_before_the_networks_number(network, tmp_path, log):
    rain = made.raster(tmp_path / "rain.tif", 77, (-1, -1, 1, 1), 0.1)
    assert refract.plan_links(network, rain_map=rain, monitor=log.monitor).r001.tolist() == approx(
        [77] * 2
    )
    assert "other numbers: RAIN_MAP" in " ".join(log.warnings)


@pytest.mark.parametrize("table", ["sites", "Hops", "radios", "refract_network"])
def test_no_output_layer_replaces_a_table_of_a_network(network, table):
    with pytest.raises(RefractError, match="table of the network"):
        refract.plan_links(hops(), output=f"{network}|layername={table}", monitor=SILENT)
