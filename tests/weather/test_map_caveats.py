"""Stations and inputs that could mislead a map, and the caveats that it then carries."""

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from weather_model import LEVELS, model

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.geo.grid import grid_over
from refract_plugin.geo.terrain import open_terrain
from refract_plugin.monitor import SILENT
from refract_plugin.options import Derivation, Extent, GridOptions
from refract_plugin.weather.maps.profile_maps import ProfileMapper

YEAR = {"first": "2017-01-01", "last": "2017-12-31"}
ITALY = Extent(6, 36, 19, 47)
ETNA, BOLZANO = (15.0, 37.75, 2900), (11.35, 46.5, 250)


def usual_air(lon, lat, ground, day=None):
    ns, aloft = (climatology.refractivity(lon, lat, ground + up, day) for up in (0, 1000))
    n0 = ns * np.exp(ground / 7350)
    return {"lon": lon, "lat": lat, "n0": n0, "dn": ns - aloft, "g": aloft - ns}


@pytest.mark.parametrize("place", [ETNA, BOLZANO])
def test_a_summit_or_a_valley_in_the_same_air_is_no_bias(place):
    lon, lat, day = np.random.default_rng(0).uniform([6, 36, 1], [19, 47, 366], (400, 3)).T
    with open_terrain() as terrain:
        table = pd.DataFrame(usual_air(lon, lat, terrain.heights(lon, lat)[0], day))
    table = table.assign(gap_m=0.0, time=pd.Timestamp("2016-12-31") + pd.to_timedelta(day, "D"))
    station = pd.DataFrame([{**usual_air(*place), "elev_m": place[2], **YEAR}])
    options = GridOptions(1, "idw")
    mapper = ProfileMapper(
        grid_over(ITALY, options), options, Derivation(), background="climatology"
    )
    mapper.correct_by(station, table, SILENT)
    assert [mapper.corrections[name].mean_bias for name in ("n0", "dn")] == approx([0, 0], abs=0.5)


def test_a_station_on_another_continent_leaves_the_climatology_alone(log):
    station = pd.DataFrame([{"lon": -100, "lat": 30, "n0": 380, "dn": 70, **YEAR}])
    plain = refract.climatology_maps(extent=ITALY)
    maps = refract.climatology_maps(extent=ITALY, stations=station, monitor=log.monitor)
    assert maps.identical(plain) and "no station lies within 1000 km" in log.warnings[0]


@pytest.mark.parametrize(("dn", "is_doubted"), [(60, False), (-60, True)])
def test_a_station_with_the_wrong_sign_is_a_caveat(tmp_path, log, dn, is_doubted):
    station = pd.DataFrame([{"lon": -150, "lat": 0, "dn": dn, **YEAR}])
    settings = {"extent": (-151, -1, -149, 1), "stations": station, "monitor": log.monitor}
    usual = refract.climatology_maps(**settings)
    measured = refract.grid_occultations(made.occultation(tmp_path / "p"), **settings)
    for maps in (usual, measured):
        assert maps.attrs["caveats"].count("implausibly far") == is_doubted
    assert "stations of another period" in measured.attrs["caveats"]


def test_sites_with_n0_alone_are_not_said_to_correct_g(log):
    station = pd.DataFrame([{"lon": 12, "lat": 42, "n0": 335, **YEAR}])
    maps = refract.climatology_maps(extent=ITALY, stations=station, monitor=log.monitor)
    assert maps.attrs["caveats"].endswith("with only N0 corrected towards stations")


def test_a_model_without_2_m_fields_says_so_in_rows_and_maps(tmp_path, log):
    for name, air in {"levels.nc": model()[LEVELS], "whole/all.nc": model()}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        air.to_netcdf(tmp_path / name)
        rows = refract.import_occultations(tmp_path / name, monitor=log.monitor)
        maps = refract.grid_occultations(tmp_path / name, method="idw", monitor=log.monitor)
        points = refract.grid_points(rows, field="n0", method="idw", monitor=log.monitor)
        for text in (rows["note"][0], maps.attrs["caveats"], points.attrs["caveats"]):
            assert ("without its 2 m fields" in str(text)) == (name == "levels.nc")


def test_a_cell_size_meant_in_kilometres_is_a_caveat(log):
    maps = refract.climatology_maps(extent=(20, 44, 21, 45), cell_size=10, monitor=log.monitor)
    assert "outside the extent" in maps.attrs["caveats"] and "CELL_SIZE" in log.warnings[0]


def test_an_srtm_tile_is_mapped_over_its_own_degree(data, log):
    maps = refract.climatology_maps(dem=data / "terrain" / "N44W072.hgt", monitor=log.monitor)
    assert maps.lon.values == approx(np.arange(-71.95, -71, 0.1)) and not log.warnings
