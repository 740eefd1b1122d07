"""Maps of profiles' departures from the climatology, their errors and their caveats."""

from datetime import datetime

import fields
import made
import numpy as np
import pandas as pd
import pytest
import rasterio
from ground_truth import ascents, left_out, rms
from pytest import approx

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.errors import RefractError
from refract_plugin.geo.grid import grid_over
from refract_plugin.geo.terrain import open_terrain
from refract_plugin.monitor import SILENT
from refract_plugin.options import Derivation, Extent, GridOptions
from refract_plugin.weather.maps.caveats import profile_caveats
from refract_plugin.weather.maps.profile_maps import ProfileMapper

GRID = grid_over(Extent(-10, 25, 40, 50), GridOptions(1))
LON, LAT = GRID.centres(np.arange(GRID.count))


def usual(lon, lat, day=None):
    with open_terrain() as terrain:
        ground = terrain.heights(lon, lat)[0]
    return climatology.refractivity(lon, lat, ground, day) * np.exp(ground / 7350)


def real(lon, lat, day=None):
    return usual(lon, lat, day) + 6 * np.sin(lon / 12)


def smooth(lon, lat, day=None):
    return fields.waves(lon, lat)


def profiles(field, count=600, days=(1, 366), gap=0.0, east=40):
    random = np.random.default_rng(1)
    lon, lat, day = random.uniform([-10, 25, days[0]], [east, 50, days[1]], (count, 3)).T
    n0 = field(lon, lat, day) + random.normal(0, 8, count)
    time = pd.Timestamp("2018-12-31") + pd.to_timedelta(day, "D")
    return pd.DataFrame({"lon": lon, "lat": lat, "time": time, "gap_m": gap, "n0": n0, "dn": 45.0})


def mapped(table, background="climatology", method="kriging", **more):
    extras = frozenset({"n0_departure", "share"})
    mapper = ProfileMapper(
        GRID, GridOptions(1, method), Derivation(), extras, background=background, **more
    )
    return mapper.layers(table, SILENT)


@pytest.mark.parametrize(("field", "worst_ratio"), [(real, 0.5), (smooth, 1.15)])
def test_the_climatology_helps_where_it_is_real_and_does_no_harm_elsewhere(field, worst_ratio):
    table, truth = profiles(field), field(LON, LAT)
    (value, error), (plain, _) = (mapped(table, each)["n0"] for each in ("climatology", "none"))
    assert rms(value - truth) < worst_ratio * rms(plain - truth)
    assert np.mean(np.abs(value - truth) < 1.96 * error) >= 0.9


def test_far_cells_are_empty_unless_they_are_filled():
    table, near, far = profiles(real, east=5), LON < 4, LON > 20
    empty, filled = mapped(table), mapped(table, fill=True)
    assert all(np.isnan(empty[name][0][far]).all() for name in ("n0", "n0_departure", "share"))
    assert np.array(filled["n0"])[:, near] == approx(np.array(empty["n0"])[:, near])
    cells = refract.climatology_maps(extent=GRID.extent, cell_size=1)["n0"].to_numpy().ravel()
    assert filled["n0"][0][far] == approx(cells[far], abs=0.5)
    assert filled["n0"][1][far].min() > 4.5
    assert filled["n0_departure"][0] == approx(filled["n0"][0] - cells, abs=0.5)
    share = filled["share"][0]
    assert share[near].min() > 0.7 and share[LON == 10.5].max() < 0.5 and (share[far] == 0).all()


@pytest.mark.parametrize("method", ["kriging", "idw"])
def test_three_weeks_give_an_estimate_for_the_year(method):
    table, truth = profiles(real, days=(190, 211)), real(LON, LAT)
    weeks, year = (mapped(table, method=method, whole_year=flag)["n0"] for flag in (False, True))
    assert rms(weeks[0] - real(LON, LAT, 200.5)) < 5 and rms(weeks[0] - truth) > 12
    assert rms(year[0] - truth) < 0.75 * rms(usual(LON, LAT) - truth)
    assert np.mean(np.abs(year[0] - truth) < 1.96 * year[1]) >= 0.9
    assert 3.3 < np.median(year[1]) < 5.5


def test_a_stray_profile_does_not_change_the_season_of_a_map():
    table = profiles(real, days=(1, 31))
    stray = pd.concat([table, profiles(real, 1, (200, 201))], ignore_index=True)
    assert rms(mapped(stray)["n0"][0] - mapped(table)["n0"][0]) < 0.5


def test_band_2_holds_the_bias_of_the_extension():
    low, high = (mapped(profiles(smooth, gap=gap), method="mean")["n0"][1] for gap in (0.0, 1000.0))
    added = np.sqrt(high**2 - low**2)
    assert added[np.isfinite(added)] == approx(4.2, abs=0.01) and np.isfinite(added).sum() > 20


@pytest.mark.parametrize(("name", "most"), [("n0", 8.7), ("dn", 10.6)])
def test_left_out_real_stations_lie_in_the_band(data, name, most):
    table = ascents(data / "radiosonde" / "world_2008-12-08.csv")
    error, band = left_out(table, name, "climatology", folds=8)
    assert rms(error) < most and 0.9 <= np.mean(np.abs(error) <= 1.96 * band) <= 0.99


@pytest.mark.parametrize(
    ("days", "expected", "warned"),
    [
        ((15, 15.9), ["profiles from one day only (2019-01-15)", "months 1 only"], 1),
        ((30, 33), ["profiles from 3 days only (2019-01-30 to 2019-02-01)", "months 1,2 only"], 1),
        ((152, 244), ["months 6,7,8 only"], 0),
        ((1, 366), [], 0),
    ],
)
def test_short_periods_are_caveats_whatever_a_stray_profile_says(log, days, expected, warned):
    table = pd.concat([profiles(smooth, days=days), profiles(smooth, 1, (300, 301))])
    found = profile_caveats(table, GRID, False, 0, log.monitor)
    assert all(text.startswith(start) for text, start in zip(found, expected, strict=True))
    assert len(log.warnings) == warned


def test_caveats_credit_and_labels_travel_in_the_tags(tmp_path, log):
    source = made.occultation(tmp_path / "p", time=datetime(2020, 1, 15))
    refract.grid_occultations(
        source, extent=(-149, -1, -139, 1), cell_size=1, whole_year=True, fill=True,
        g=tmp_path / "g.tif", monitor=log.monitor,
    )  # fmt: skip
    tags = rasterio.open(tmp_path / "g.tif").tags()
    for text in ("one day only", "no profile inside the extent", "not measurement, in 70 %"):
        assert text in tags["caveats"] and any(text in each for each in log.warnings)
    assert "estimate for the year" in tags["caveats"] and "estimate for the year" in tags["title"]
    assert tags["references"] == climatology.CREDIT


def test_a_month_without_profiles_is_filled_with_its_own_climatology(tmp_path):
    area = {"extent": (-151, -1, -149, 1), "cell_size": 1, "periods": "month"}
    maps = refract.grid_occultations(made.occultation(tmp_path / "p"), fill=True, **area)
    expected = refract.climatology_maps(**area)
    for name in ("n0_by_period", "n0_by_period_se"):
        assert maps[name].values[0] == approx(expected[name].values[0])


@pytest.mark.parametrize(
    "settings", [{"background": "none"}, {"statistic": "percentile"}, {"ztd": True}]
)
def test_a_year_that_cannot_be_estimated_is_refused(tmp_path, settings):
    with pytest.raises(RefractError, match="WHOLE_YEAR"):
        refract.grid_occultations(made.occultation(tmp_path / "p"), whole_year=True, **settings)


def test_a_fault_high_above_the_layer_still_keeps_a_profile_out_of_a_map(tmp_path):
    made.occultation(tmp_path / "in" / "good")
    n = np.where(made.LEVELS == 15000, 400, made.exponential(made.LEVELS))
    made.occultation(tmp_path / "in" / "bad", n=n, time=datetime(2020, 1, 1))
    assert refract.grid_occultations(tmp_path / "in").attrs["profiles"] == 1
