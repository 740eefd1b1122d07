"""P.452-18 on profiles, against ITU's validation rows and closed forms."""

import numpy as np
import pandas as pd
import pytest
from p452 import read_cases, stacked, turned_round
from pytest import approx

from refract_plugin.core.rows import Rows
from refract_plugin.physics.terrain_profiles import TerrainProfiles
from refract_plugin.radio.interference.horizons import find_horizons
from refract_plugin.radio.interference.loss import transmission_losses
from refract_plugin.radio.interference.mechanisms import Conditions
from refract_plugin.radio.interference.zones import (
    Zones,
    coastal_land,
    measure_zones,
    recommended_beta0,
)

USUAL = Conditions(7, 1, 20, 20, 0, 0, False, 45, 325, 5, 1013, 15)


@pytest.fixture(scope="module")
def itu(data):
    rows, profiles = read_cases(data)
    terrain, zone = stacked(rows, profiles)
    return rows, terrain, zone, measure_zones(terrain, zone == 3, zone == 1)


def losses(terrain, is_sea=None, **settings):
    is_sea = np.zeros(len(terrain.height), dtype=bool) if is_sea is None else is_sea
    conditions = Conditions(*map(terrain.per_path, USUAL._replace(**settings)))
    path = measure_zones(terrain, is_sea, coastal_land(terrain, is_sea))
    return transmission_losses(terrain, path, conditions)


def level(km, ridge=0):
    height = np.zeros(201)
    height[100] = ridge
    return TerrainProfiles(Rows([201]), np.linspace(0, km, 201), height)


def test_all_validation_rows_and_their_parts(itu):
    rows, terrain, _, path = itu
    columns = (rows.f, rows.p, rows.htg, rows.hrg, rows.Gt, rows.Gr, rows.pol == 2, rows.DN)
    columns += (rows.N0, rows.b0, rows.press, rows.temp)
    path = path._replace(coast_a=rows.dct.to_numpy(), coast_b=rows.dcr.to_numpy())
    found = transmission_losses(terrain, path, Conditions(*(c.to_numpy() for c in columns)))
    assert len(rows) == 525
    expected = [rows.Lb, rows.Lb0p, rows.Lb0p + rows.Ldp, rows.Lbs, rows.Lba]
    assert np.array(found[:5]) == approx(np.array(expected), abs=0.001)
    assert list(found.beyond_horizon) == list(rows.path == "Trans-Horizon")


def test_the_horizons_of_the_validation_rows(itu):
    rows, terrain, *_ = itu
    path = find_horizons(terrain, *(rows[name].to_numpy() for name in ("htg", "hrg", "ae")))
    expected = rows[["hts", "hte", "theta_t", "dlt", "hrs", "hre", "theta_r", "dlr", "hm"]]
    assert np.array([*path.a, *path.b, path.roughness]) == approx(expected.to_numpy().T, abs=1e-5)


def test_the_zones_and_beta0_of_the_validation_rows(itu, data):
    rows, _, _, path = itu
    assert np.array(path[:3]) == approx(rows[["omega", "dtm", "dlm"]].to_numpy().T, abs=1e-5)
    centres = pd.read_csv(data / "reference" / "P452-18_path_centre_DN_N0.csv", index_col="file")
    latitude = centres["derived_centre_lat"]["test_result_" + rows.profile + ".csv"]
    assert recommended_beta0(latitude, path) == approx(rows.b0.to_numpy(), abs=1e-4)


def test_the_coast_is_found_where_itu_has_it(itu):
    rows, terrain, zone, path = itu
    mixed = (rows.profile == "mixed_109km").to_numpy()
    points = terrain.rows.spread(mixed)
    assert list(coastal_land(terrain, zone == 3)[points]) == list(zone[points] == 1)
    shore = (rows.profile == "tropo_7001").to_numpy()
    assert path.coast_a[shore] == approx(rows.dct[shore].to_numpy())
    assert path.coast_b[shore] == approx(rows.dcr[shore].to_numpy(), abs=1e-3)


def test_the_coast_ends_50_km_from_the_sea_and_on_its_own_path():
    terrain = TerrainProfiles(Rows([5, 3]), [0, 9, 11, 60, 61, 0, 1, 2], [5, 5, 5, 0, 5, 5, 5, 5])
    coastal = coastal_land(terrain, terrain.height == 0)
    assert list(coastal) == [False, False, True, False, True, False, False, False]


def test_beta0_near_the_poles_joins_that_below_70_degrees():
    land = Zones(0, np.array([0, 30, 300]), np.array([0, 10, 300]), np.inf, np.inf)
    assert recommended_beta0(-80, land)[0] == approx(4.17)
    assert recommended_beta0(70.01, land) == approx(recommended_beta0(70, land), rel=0.01)


@pytest.mark.parametrize(
    ("terrain", "percent", "mechanism"),
    [
        (level(5), 50, "line of sight"),
        (level(10, ridge=60), 50, "diffraction"),
        (level(300), 50, "troposcatter"),
        (level(150), 0.01, "ducting"),
    ],
)
def test_the_dominant_mechanism_is_named_and_is_near_the_total(terrain, percent, mechanism):
    found = losses(terrain, percent=percent)
    assert found.mechanism[0] == mechanism
    assert found.total == approx(getattr(found, mechanism.replace(" ", "_")), abs=1)


def test_an_antenna_on_the_shore_couples_into_ducts_by_equation_49():
    sea = level(100)
    afloat = measure_zones(sea, np.ones(201, dtype=bool), np.zeros(201, dtype=bool))
    conditions = Conditions(*map(sea.per_path, USUAL))
    near, far = (
        transmission_losses(sea, afloat._replace(coast_a=np.array([km])), conditions).ducting
        for km in (1.0, 5.1)
    )
    assert far - near == approx(3 * np.exp(-0.25) * (1 + np.tanh(0.07 * 30)))


def test_on_random_hills_the_loss_grows_with_the_time_and_the_parts_are_reciprocal():
    random = np.random.default_rng(3)
    rows = Rows(random.integers(4, 300, 60))
    distance = rows.rank * rows.spread(10 ** random.uniform(-1, 3, 60) / (rows.size - 1))
    height = np.maximum(30 + rows.running_total(random.normal(0, 8, len(distance))), 0)
    there = TerrainProfiles(rows, distance, height)
    back = turned_round(there)
    totals = [losses(there, height == 0, percent=p).total for p in (0.001, 0.1, 1, 20, 50)]
    assert (np.diff(totals, axis=0) > -1e-3).all()
    one_way = losses(there, there.height == 0, height_a=0, height_b=70)
    other_way = losses(back, back.height == 0, height_a=70, height_b=0)
    assert np.array(one_way[1:5]) == approx(np.array(other_way[1:5]), abs=1e-4)
