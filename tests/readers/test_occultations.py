from datetime import date, datetime

import made
import netCDF4
import numpy as np
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.options import Derivation, Extent, OccultationOptions, Period, parse_months


def imported(path, monitor=None, **options):
    extra = [monitor] if monitor else []
    return import_occultations(path, OccultationOptions(**options), *extra)


@pytest.mark.parametrize("product", ["wetPrf", "wetPf2", "atmPrf"])
@pytest.mark.parametrize("layout", [{}, {"unlimited": True}, {"form": "NETCDF4"}])
def test_the_itu_profile_gives_its_closed_forms(tmp_path, product, layout):
    row = imported(made.occultation(tmp_path / "any name", product, **layout)).iloc[0]
    dn = 315 * (1 - np.exp(-1 / 7.35))
    assert [row.ns, row.n0, row.dn, row.g] == approx([315, 315, dn, -dn], abs=1e-3)
    assert row.k == approx(157 / (157 - dn))
    assert row.ztd == approx(2.315, abs=0.002)
    assert (row.lon, row.lat, row.ground_m, row.gap_m) == (-150, 0, 0, 0)
    assert row.time == datetime(2020, 6, 15, 12, 30)


def test_quantities_start_at_the_dem(tmp_path):
    dem = made.raster(tmp_path / "dem.tif", 1550, (-160, -10, -140, 10), 1)
    layer = Derivation(layer_base=250, layer_top=750)
    row = imported(made.occultation(tmp_path / "p"), dem=dem, derivation=layer).iloc[0]
    n = made.exponential([1550, 2550, 1800, 2300])
    assert [row.ground_m, row.gap_m, row.ns, row.n0] == approx([1550, 0, n[0], 315], abs=1e-3)
    assert [row.dn, row.g] == approx([n[0] - n[1], 2 * (n[3] - n[2])], abs=1e-3)
    assert row.ztd == approx(n[0] * 7350e-6, abs=0.002)


def test_negative_heights_are_not_masked(tmp_path):
    dem = made.raster(tmp_path / "dem.tif", -300, (35, 31, 36, 32), 0.5)
    path = made.occultation(
        tmp_path / "p", "atmPrf", (35.5, 31.5), height=made.LEVELS - 400, lowest=-400
    )
    row = imported(path, dem=dem).iloc[0]
    assert (row.gap_m, row.ns) == approx((0, made.exponential(-300)))


def test_the_gap_is_recorded_and_never_exceeded(tmp_path, log):
    for minute, lowest in enumerate([300, 700, 800]):
        made.occultation(
            tmp_path / f"p{lowest}", lowest=lowest, time=datetime(2020, 1, 1, 0, minute)
        )
    table = imported(tmp_path, log.monitor, max_gap=700, background="none")
    assert table.gap_m.tolist() == approx([300, 700, 800])
    assert table.ns[:2].tolist() == approx([315, 315], abs=4)
    assert table.loc[2, ["ns", "n0", "dn", "g", "k", "ztd"]].isna().all()
    assert "MAX_GAP" in table.note[2]
    assert "Used 2" in log.text and "p800" in log.text


def test_only_high_profiles_fail_with_the_cause(tmp_path):
    with pytest.raises(RefractError, match=r"more than 1000 m above the ground \(MAX_GAP\): high"):
        imported(made.occultation(tmp_path / "high", lowest=1500))


def test_a_profile_is_placed_at_its_lowest_observed_level(tmp_path):
    drift = {"Lon": 179.9 + made.LEVELS / 1e4, "Ref_obs": np.where(made.LEVELS < 2000, -999, 200.0)}
    row = imported(made.occultation(tmp_path / "p", variables=drift)).iloc[0]
    assert row.lon == approx(-179.9, abs=1e-4)


def test_observed_n_is_not_passed_off_from_an_analysed_product(tmp_path):
    with pytest.raises(RefractError, match="only analysed N"):
        imported(made.occultation(tmp_path / "p", "wetPf2"), refractivity="observed")


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"bad": "1"}, "flagged bad"),
        ({"bad": 1}, "flagged bad"),
        ({"bad": "1", "product": "wetPf2"}, "flagged bad"),
        ({"date": None, "product": "wetPf2"}, "no valid time"),
        ({"month": 13}, "no valid time"),
        ({"place": (-999.0, -999.0)}, "no valid position"),
        ({"n0": 900.0}, "implausible"),
        ({"n0": 31.5}, "implausible"),
        ({"scale": -50000.0}, "implausible"),
        ({"n": np.where(made.LEVELS == 500, -5, made.exponential(made.LEVELS))}, "implausible"),
        ({"lowest": 1e6}, "fewer than two levels"),
    ],
)
def test_a_faulty_profile_is_skipped_by_name(tmp_path, log, fault, reason):
    made.occultation(tmp_path / "good")
    made.occultation(tmp_path / "faulty", **fault)
    assert imported(tmp_path, log.monitor).source.tolist() == ["good"]
    assert any(reason in line and "faulty" in line for line in log.warnings)


def test_a_weather_model_profile_in_the_same_layout_is_no_occultation(tmp_path):
    with pytest.raises(RefractError, match="comparison"):
        imported(made.occultation(tmp_path / "ecmPrf_C001.2020.001.00.00.G01_0001.0001_nc"))


def test_a_copy_counts_once(tmp_path, log):
    made.occultation(tmp_path / "a")
    made.occultation(tmp_path / "b")
    assert len(imported(tmp_path, log.monitor)) == 1
    assert "repeat" in log.text


@pytest.fixture
def spread(tmp_path):
    made.occultation(tmp_path / "a", place=(179, 0), time=datetime(2019, 12, 31, 23, 59))
    made.occultation(tmp_path / "b", place=(-179, 0), time=datetime(2020, 1, 1))
    made.occultation(tmp_path / "c", place=(0, 89), time=datetime(2020, 7, 1))
    return tmp_path


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"extent": Extent(170, -5, -170, 5)}, "ab"),
        ({"extent": Extent(180, -5, 190, 5)}, "b"),
        ({"extent": Extent(-5e5, -5e5, 5e5, 5e5, "EPSG:3413")}, "c"),
        ({"period": Period(end=date(2019, 12, 31))}, "a"),
        ({"period": Period(date(2020, 1, 1), date(2020, 6, 30))}, "b"),
        ({"period": Period(months=parse_months("12-2"))}, "ab"),
    ],
)
def test_filters(spread, options, kept):
    assert "".join(imported(spread, **options).source) == kept


def test_a_filter_that_leaves_nothing_is_named(spread):
    with pytest.raises(RefractError, match="Skipped 3, outside the dates"):
        imported(spread, period=Period(start=date(2021, 1, 1)))


@pytest.mark.parametrize("text", ["0", "13", "June", "1--3", "3-"])
def test_bad_months_are_refused(text):
    with pytest.raises(RefractError, match="1 to 12"):
        parse_months(text)


@pytest.mark.parametrize(("top", "warned"), [(100, True), (200, False)])
def test_a_thin_layer_is_warned_of(tmp_path, log, top, warned):
    imported(made.occultation(tmp_path / "p"), log.monitor, derivation=Derivation(layer_top=top))
    assert ("cannot resolve" in log.text) == warned


@pytest.mark.filterwarnings("ignore:.*missing_value")
@pytest.mark.parametrize(
    ("wanted", "variable", "lowest"), [("analysed", "Ref", 400), ("observed", "Ref_obs", 900)]
)
def test_the_real_wetprf(data, tmp_path, wanted, variable, lowest):
    (path,) = (data / "occultation" / "wetPrf").iterdir()
    with netCDF4.Dataset(path) as file:
        at_1200 = float(file[variable][12])
    dem = made.raster(tmp_path / "dem.tif", 200, (100, 60, 110, 70), 1)
    row = imported(path, dem=dem, refractivity=wanted).iloc[0]
    assert (row.lon, row.lat) == approx((107.402, 66.3177), abs=1e-3)
    assert (row.gap_m, row.ns - row.dn) == approx((lowest - 200, at_1200), abs=1e-3)
    assert (row.time, row.n_type) == (datetime(2007, 8, 28, 15, 4, 51), wanted)


def test_the_real_atmprfs(data):
    table = imported(data / "occultation" / "atmPrf")
    assert table.lat.tolist() == approx([-22.312263, -52.7951])
    assert (table.ground_m + table.gap_m).tolist() == approx([1276.87, 378.52], abs=0.01)
    assert table.ns.between([308, 300], [320, 312]).all()
