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
