from types import SimpleNamespace

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from itu_made import install
from pytest import approx

from refract_plugin import climatology
from refract_plugin.errors import RefractError
from refract_plugin.geo.paths import point_paths
from refract_plugin.geo.points import with_positions
from refract_plugin.options.links import Lookup
from refract_plugin.radio.links.lookup import look_up

DRY = {"g65_p01": -458, "g65_p50": -222, "g100_p50": -160, "g1000_p50": -52, "count": 700}


@pytest.fixture
def found(log):
    def run(quantity, *lons, own=None, raster=None, sites=None, field=""):
        paths = point_paths(np.array(lons, dtype=float), np.zeros(len(lons)))
        lookup = Lookup(None, raster, None if sites is None else pd.DataFrame(sites), field)
        got = look_up(quantity, paths, log.monitor, lookup, own and np.array(own, dtype=float))
        return SimpleNamespace(
            **{**vars(got), "source": got.origin, "caveats": got.caveats.texts()}
        )

    return run


def site(lon, name="S", **fields):
    return {"lon": lon, "lat": 0.0, "name": name, **fields}


def test_the_order_is_value_map_site_and_itu(found, monkeypatch, tmp_path):
    install(monkeypatch, tmp_path, dn1=-400)
    raster = made.raster(tmp_path / "mine.tif", -200, (-1, -1, 2, 1), 1)
    got = found(
        "dn1", 0, 1, 4, 60, np.nan, own=[-100] + [np.nan] * 4, raster=raster,
        sites=[site(5, "Alfa", g65_p01=-300)],
    )  # fmt: skip
    assert got.value.tolist() == approx([-100, -200, -300, -400, np.nan], nan_ok=True)
    assert got.source.tolist() == [
        "your value", "map mine.tif", "site Alfa, 111 km away", "ITU-R P.453 map", "",
    ]  # fmt: skip
    assert got.distance[2] == approx(111.2, abs=0.1) and "over 500 km" in got.caveats[3]


def test_without_a_source_gradients_are_the_climatologys_and_dn1_is_unknown(found):
    got = found("g", -150)
    assert got.value[0] == approx(climatology.ground_values(-150, 0, 0)["g"].value, abs=1e-3)
    assert "climatology" in got.source[0] and "not measurement" in got.caveats[0]
    assert np.isnan(found("dn1", -150).value[0])


def test_a_sites_caveats_and_distance_reach_the_path_and_the_log(found, log):
    weak = site(3, g65_p01=-125, first_m=400, months="6,7", note="one launch a day: so on")
    got = found("dn1", 0, sites=[weak])
    for words in ("coarse levels", "part of a year", "one launch a day", "over 200 km"):
        assert words in got.caveats[0] and words in log.warnings[0]
    assert got.weak[0] and not got.unfit[0]


def test_an_implausible_site_is_passed_over_or_else_used_with_a_warning(found, log):
    dry, sound = site(0.1, "Dry", **DRY), site(1, "Sound", g65_p01=-150)
    got = found("dn1", 0, sites=[dry, sound])
    assert got.value[0] == -150 and "site Dry is not used" in got.caveats[0]
    assert got.site["name"].tolist() == ["Sound"]
    got = found("dn1", 0, sites=[dry])
    assert (got.value[0], got.unfit[0]) == (-458, True) and "implausible" in log.warnings[-1]


def test_a_gauge_gives_its_one_minute_rate_and_never_an_hourly_one_silently(
    found, log, monkeypatch, tmp_path
):
    hourly = site(0, r001=42, integ_min=60)
    converted = {**hourly, "r001_1m": 72, "rate_src": "P.837-7 from monthly totals"}
    got = found("rain", 0, sites=[converted])
    assert got.value[0] == 72 and "P.837-7" in got.source[0] and not got.unfit[0]
    assert found("rain", 0, sites=[converted], field="r001").unfit[0]
    assert found("rain", 0, sites=[hourly]).unfit[0] and "not 1-minute" in log.warnings[-1]
    install(monkeypatch, tmp_path, r001=66)
    assert found("rain", 0, sites=[hourly]).value[0] == approx(66)
    assert found("rain", 0, sites=[site(0, r001=60, integ_min=5)]).value[0] == 60


def test_a_maps_caveats_travel(found, log, tmp_path):
    bounds = (-1, -1, 1, 1)
    tagged = made.raster(tmp_path / "a.tif", -40, bounds, 1, caveats="from one day")
    assert "from one day" in found("g", 0, raster=tagged).caveats[0] and "one day" in log.text
    released = made.raster(tmp_path / "b.tif", -40, bounds, 1, months="1")
    assert "months 1 only" in found("g", 0, raster=released).caveats[0]


def test_a_layer_of_statistics_gives_its_overall_row(found):
    rows = [site(0, split="month", g=-80), site(0, split="all", g=-45)]
    assert found("g", 0, sites=rows).value[0] == -45


def test_sites_without_the_quantity_are_refused(found):
    with pytest.raises(RefractError, match="r001"):
        found("rain", 0, sites=[site(0, g=-40)])


def test_the_released_site_layer_serves(data, log):
    sites = with_positions(gpd.read_file(data.parent / "released" / "sites.gpkg"))
    paths = point_paths(sites["lon"].to_numpy(), sites["lat"].to_numpy())
    got = look_up("g", paths, log.monitor, Lookup(sites=sites))
    assert got.value.tolist() == sites["g"].tolist()
