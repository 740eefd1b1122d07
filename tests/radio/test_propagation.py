"""Link propagation from lines, DEMs and files of the air to its rows, report and NetCDF."""

import re
import sys

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
import waves
import xarray as xr
from pytest import approx
from shapely.geometry import Point

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.physics.parabolic import solve_losses

DUCT, STANDARD = "0,350\n100,330\n", "0,330\n50,335.9\n3000,684\n"
FLAT = "0,330\n50,330\n5000,330\n"
USUAL = {"frequency": 3, "height_a": 30, "height_b": 30, "beamwidth": 2, "surface": "conductor"}


def line(km, west=20.0, **fields):
    """Along the equator, on land."""
    return made.lines([(west, 0), (west + km / made.DEGREE, 0)], **fields)


@pytest.fixture
def table(tmp_path):
    def write(rows, header="height,M", name="air.csv"):
        (tmp_path / name).write_text(f"{header}\n{rows}")
        return tmp_path / name

    return write


@pytest.fixture
def dem(tmp_path):
    def write(of_km, km=25, metres=20, name="dem.tif"):
        size = metres / 1000 / made.DEGREE
        bounds = 20 - 2.5 * size, -2.5 * size, 20 + km / made.DEGREE, 2.5 * size
        return made.raster(
            tmp_path / name, lambda x, y: of_km((x - 20) * made.DEGREE), bounds, size
        )

    return write


@pytest.fixture
def run(log):
    def first_row(lines, **given):
        found = refract.link_propagation(lines, monitor=log.monitor, **{**USUAL, **given})
        return getattr(found, "output", found).iloc[0]

    return first_row


def hill(km):
    return np.where(abs(km - 10) < 4, 50 * np.cos(np.pi * (km - 10) / 8) ** 2, 0)


def sounding(duct, day=1, hour=12, ground=100, place=(20.2, 0.0), station="12345"):
    """A page with one ascent, whose dew point falls by `duct` K in the lowest 80 m."""
    levels = [
        (1001.0, 0, 25.0, 20.0),
        (992.0, 80, 24.5, 19.6 - duct),
        (977.5, 210, 23.6, 19 - duct),
    ]
    levels += [(894.0, 990, 18.5, 14 - duct), (700.0, 3040, 6.0, -5.0)]
    when = f"{hour:02d}Z {pd.Timestamp('2020-01-01') + pd.Timedelta(days=day - 1):%d %b %Y}"
    raised = [(p, height + ground, t, dew) for p, height, t, dew in levels]
    return made.wyoming(raised, when, elevation=ground, station=station, place=place)


def test_the_references_hold_from_the_files_that_a_user_has(run, table, dem):
    assert run(line(100), profiles=table(DUCT), height_b=200)["pe_db"] == approx(160.10, abs=0.05)
    assert run(line(100), profiles=table(STANDARD))["pe_db"] == approx(226.61, abs=0.05)
    sea = {"polarisation": "vertical", "height_b": 20, "profiles": table(FLAT)}
    assert run(line(5), surface="sea", **sea)["pe_db"] == approx(111.588, abs=0.1)
    assert run(line(5), permittivity=70, conductivity=5, **sea)["pe_db"] == approx(
        111.588, abs=0.02
    )
    low = {"frequency": 10, "height_a": 10, "height_b": 5}
    assert run(line(50), evaporation=15, **low)["pe_db"] == approx(137.00, abs=0.05)
    assert run(line(20), dem=dem(hill), profiles=table(STANDARD))["pe_db"] == approx(
        156.28, abs=0.2
    )
    edge = {"dem": dem(lambda km: 100 * (abs(km - 5) < 0.01)), "height_a": 80, "height_b": 80}
    found = run(line(10), profiles=table(FLAT), beamwidth=20, **edge)
    assert found["pe_db"] == approx(143.15, abs=0.1)


def test_a_plateau_gives_what_level_ground_at_sea_level_does(run, table, dem):
    found = run(line(50), dem=dem(lambda km: 1500 + 0 * km, 55, 200), profiles=table(DUCT))
    assert found["pe_db"] == approx(124.85, abs=0.05) and found["tilt_used"] == 0


def test_the_beam_is_aimed_over_terrain_level_over_a_plain_and_else_as_asked(run, dem, log):
    valley, narrow = (
        dem(lambda km: 30 * km + 40 * abs(km - 2.5)),
        {"beamwidth": 1, "beamwidth_b": 1, "k": 1},
    )
    aimed = run(line(5), dem=valley, **narrow)
    assert aimed["tilt_used"] == approx(np.degrees(np.arctan(0.03 - 2.5 / 6371)), abs=0.002)
    assert aimed["pe_db"] == approx(aimed["fsl_db"], abs=0.1) and "beam" not in aimed["note"]
    off = run(line(5), dem=valley, tilt=aimed["tilt_used"] + 1, **narrow)
    assert off["pe_db"] == approx(aimed["pe_db"] + 12.04, abs=0.2)
    assert "the beam at A is 12 dB down" in off["note"] and "12 dB down" in log.text
    assert run(line(5), height_b=90)["tilt_used"] == 0


def test_a_dish_gives_the_beam_and_none_is_said(run):
    assert run(line(5, dish_a=[1.0]), beamwidth=None)["beam_used"] == approx(7, abs=0.3)
    assert "no beam is known" in run(line(5), beamwidth=None)["note"]


@pytest.mark.parametrize(("km", "mast"), [(50, 20), (2, 200)])
def test_a_beam_that_no_antenna_on_that_mast_or_path_has_is_said(run, km, mast):
    found = run(line(km), frequency=0.1, beamwidth=1, height_a=mast)
    assert "it takes an antenna 129 m tall" in found["note"]


def test_clutter_stands_outside_the_clearings_and_raises_the_reflecting_surface(run, table):
    found = run(line(10), clutter=10, height_a=40, height_b=35, profiles=table(FLAT))
    assert found["pe_db"] == approx(116.119, abs=0.1)


def test_the_loss_adds_the_gases_and_yields_to_the_troposcatter_of_p452(run, table, flat):
    given = {"frequency": 23, "height_a": 30, "height_b": 30}
    near = run(line(10), **given)
    plan = refract.plan_links(line(10), ground_a=0, ground_b=0, dem=_at_zero(flat), **given)
    assert near["loss_db"] - near["pe_db"] == approx(plan["gas_db"][0], abs=0.01)
    assert near["gas_db"] > 2
    far = run(line(100), profiles=table(STANDARD))
    itu = refract.link_interference(
        line(100), _at_zero(flat), frequency=3, height_a=30, height_b=30, percent=50, inland=True
    )
    assert far["loss_db"] == approx(itu["scatter_db"][0], abs=0.05) and far["pe_db"] > 220
    assert far["mechanism"] == "troposcatter" and "troposcatter carries" in far["note"]
    assert far["p452_p50"] == approx(itu["loss_db"][0], abs=0.05)


def _at_zero(beside):
    return made.raster(beside.with_name("zero.tif"), 0.0, (19.9, -0.1, 21.1, 0.1), 0.005)


def test_a_shadow_past_the_solver_has_only_troposcatter_and_without_that_no_loss(run):
    deep = run(line(200), frequency=10)
    assert np.isnan(deep["pe_db"]) and deep["loss_db"] == approx(deep["scatter_db"])
    low = run(line(200), frequency=0.05, beamwidth=None)
    assert low["pe_db"] > low["fsl_db"] + 50 and np.isnan(low["loss_db"])
    assert "no troposcatter" in low["note"]


def test_without_air_it_is_the_gradient_that_a_plan_takes(run):
    k = refract.plan_links(line(60))["k_mean"][0]
    found = run(line(60), beamwidth=None)
    expected = waves.airy_modes(waves.link(3, 60, 30, 30), 0.157 / k)
    assert found["pe_db"] == approx(expected, abs=0.05) and "climatology" in found["note"]


@pytest.mark.parametrize(
    ("weather", "metres"),
    [((7, 27, 75, 28), 13.30), ((5, 20, 80, 20), 9.25), ((10, 8, 80, 10), 6.45)],
)
def test_weather_at_sea_gives_coares_duct(run, weather, metres):
    given = dict(
        zip(("wind", "air_temperature", "humidity", "sea_temperature"), weather, strict=True)
    )
    found = run(line(30), **given)
    assert found["evap_m"] == approx(metres, abs=0.05)
    assert found["pe_db"] == approx(run(line(30), evaporation=metres)["pe_db"], abs=1.5)


def test_stable_air_at_sea_gives_no_loss_and_a_missing_pycoare_its_remedy(run, monkeypatch):
    stable = {"wind": 4, "air_temperature": 23, "humidity": 60, "sea_temperature": 20}
    found = run(line(30), **stable)
    assert np.isnan(found["pe_db"]) and "COARE does not hold" in found["note"]
    monkeypatch.setitem(sys.modules, "pycoare", None)
    with pytest.raises(RefractError, match="tick PYCOARE"):
        run(line(30), **stable)


@pytest.mark.parametrize(
    "given",
    [
        {"evaporation": 10, "profiles": "x.csv"},
        {"wind": 5},
        {"permittivity": 15},
        {"ascent": "2020"},
    ],
)
def test_settings_that_contradict_are_refused(run, given):
    with pytest.raises(RefractError, match=r"one way|go together|needs PROFILES"):
        run(line(5), **given)


def test_profiles_at_places_change_the_air_along_the_path(run, table):
    (near,), (far,) = waves.layers((0, 350), (100, 330)).profiles, waves.even(0.118).profiles
    air = waves.Air([near, far], [0, 80_000])
    expected = solve_losses(waves.link(3, 80, 30, 30), [air]).loss[0]
    for header, here, there in (
        ("km", "0", "80"),
        ("lon,lat", "20,0", f"{20 + 80 / made.DEGREE},0"),
    ):
        rows = [f"{here},{row}" for row in DUCT.split()] + [
            f"{there},{r}" for r in STANDARD.split()
        ]
        found = run(line(80), profiles=table("\n".join(rows), f"{header},height,M"))
        assert found["pe_db"] == approx(expected, abs=0.3) and found["ascents"] == 1
        assert "at 2 places" in found["air_src"]


def test_the_nearest_station_serves_and_a_far_one_is_said(run, tmp_path, log):
    (near := tmp_path / "near.html").write_text(sounding(8))
    (far := tmp_path / "far.html").write_text(sounding(0, place=(25, 0), station="54321"))
    both, alone = run(line(60), profiles=tmp_path), run(line(60), profiles=near)
    assert both["pe_db"] == approx(alone["pe_db"]) and "km away" not in both["note"]
    found = run(line(60), profiles=far)
    assert found["pe_db"] > alone["pe_db"] + 20
    assert re.search(r"up to 49\d km away", found["note"]) and "km away" in log.text


def test_a_soundings_surface_layer_follows_the_ground_unless_the_path_is_far_above(
    run, dem, tmp_path
):
    (air := tmp_path / "air.html").write_text(sounding(8, ground=700))
    level = run(line(60), profiles=air)["pe_db"]

    def on(height, **given):
        return run(line(60), profiles=air, dem=dem(lambda km: height + 0 * km, 65, 500), **given)

    for height in (20, 700, 850):
        assert on(height)["pe_db"] == approx(level, abs=0.01)
    assert "moved by up to -680 m" in on(20)["note"]
    assert on(1200)["pe_db"] > level + 20 and "lowest 500 m of the profiles" in on(1200)["note"]
    assert on(1200, air_heights="ground")["pe_db"] == approx(level, abs=0.01)
    assert "standard air is assumed up to 680 m" in on(20, air_heights="sea level")["note"]


def test_standard_levels_are_too_coarse_and_significant_ones_are_not(run, tmp_path):
    (air := tmp_path / "air.html").write_text(made.wyoming(place=(20, 0)))
    assert "too coarse to show a surface duct" in run(line(20), profiles=air)["note"]
    air.write_text(sounding(0))
    assert "coarse" not in run(line(20), profiles=air)["note"]


@pytest.mark.parametrize(
    ("name", "west", "words"),
    [
        ("occultation/wetPrf", 20, "occultation"),
        ("model/ERA-5_2018_03_27_T13_00_00.nc", -100, "weather model"),
        ("grib/gfs_2011101100.grib2", 20, "weather model"),
    ],
)
@pytest.mark.filterwarnings("ignore:ecCodes")
def test_occultations_and_models_serve_and_are_coarse(run, data, name, west, words):
    found = run(made.lines([(west, 17), (west + 0.5, 17)]), profiles=data / name)
    assert found["air_src"].startswith(words) and "too coarse" in found["note"]
    bounds = (waves.airy_modes(waves.link(3, 53.2, 30, 30), each) for each in (0.06, 0.15))
    assert next(bounds) < found["pe_db"] < next(bounds)


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    """120 ascents of one gradient each, with their losses by Airy's modes and P.452's blend."""
    folder = tmp_path_factory.mktemp("year")
    times = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(120) * 36, "h")
    gradients = 0.08 + 0.06 * (np.arange(120) * 37 % 120) / 119
    rows = [
        f"{time},{z},{330 + gradient * z}"
        for time, gradient in zip(times, gradients, strict=True)
        for z in (0, 50, 9000)
    ]
    (folder / "air.csv").write_text("\n".join(["time,height,M", *rows]))
    found = refract.link_propagation(
        line(60, name=["<i>Lake</i>"]), **{**USUAL, "beamwidth": None, "frequency": 1},
        profiles=folder / "air.csv", ascents=True, report=folder / "report.html",
        netcdf=folder / "fields.nc", monitor=refract.Monitor(),
    )  # fmt: skip
    losses = [waves.airy_modes(waves.link(1, 60, 30, 30), each) for each in gradients]
    guided, scatter = (
        pd.Series(losses, times) + found.output["gas_db"][0],
        found.output["scatter_db"][0],
    )
    return found, -5 * np.log10(10 ** (-0.2 * guided) + 10 ** (-0.2 * scatter)), folder


def test_percentiles_and_extremes_are_those_of_the_ascents(year):
    found, losses, _ = year
    row = found.output.iloc[0]
    assert found.ascents["loss_db"].tolist() == approx(losses.tolist(), abs=0.05)
    for name, share in {
        "loss_p01": 0.01,
        "loss_p10": 0.1,
        "loss_db": 0.5,
        "loss_p99": 0.99,
    }.items():
        assert row[name] == approx(losses.quantile(share), abs=0.05)
    assert row["ascents"] == 120 and np.isnan([row["loss_p001"], row["loss_p999"]]).all()
    assert (row["loss_min"], row["loss_max"]) == approx((losses.min(), losses.max()), abs=0.05)
    assert pd.Timestamp(row["deepest"]) == losses.idxmax()
    assert pd.Timestamp(row["strongest"]) == losses.idxmin()
    assert "6 of the 12 months" in row["note"] and "at 00, 12 UTC" in row["note"]


def test_the_report_has_each_month_and_hour_and_keeps_a_name_as_text(year):
    _, losses, folder = year
    page = (folder / "report.html").read_text()
    assert "&lt;i&gt;Lake" in page and "<i>" not in page and "no measured signal" in page
    for label, own in (("Feb", losses["2020-02"]), ("12", losses[losses.index.hour == 12])):
        cells = re.search(rf"<td>{label}</td>(.*?)</tr>", page)[1]
        shown = [float(each) for each in re.findall(r">([\d.]+)<", cells)]
        assert shown == approx([len(own), *own.quantile([0.1, 0.5, 0.9])], abs=0.11)
    assert len(pd.read_csv(folder / "report_ascents.csv")) == 120


def test_the_netcdf_has_the_fields_of_the_median_and_the_extremes(year):
    with xr.open_dataset(year[2] / "fields.nc") as fields:
        assert fields["role"].values.tolist() == ["median", "deepest fade", "strongest signal"]
        deepest = fields.isel(field=1).dropna("column", subset=["distance"]).isel(column=-1)
        at_b = np.interp(30, deepest["height"], deepest["pe_db"])
        assert deepest["distance"].item() == approx(60, abs=0.01)
    assert at_b == approx(waves.airy_modes(waves.link(1, 60, 30, 30), 0.14), abs=0.05)


def test_one_ascent_is_chosen_by_its_time_and_few_give_few_percentiles(run, year):
    _, losses, folder = year
    given = {"profiles": folder / "air.csv", "beamwidth": None, "frequency": 1}
    one = run(line(60), ascent="2020-1-2 12", **given)
    assert one["loss_db"] == approx(losses.iloc[1], abs=0.05) and one["ascents"] == 1
    for wanted, count in (("2020-01", "21"), ("1999", "none")):
        with pytest.raises(RefractError, match=f"fits {count} of the ascents"):
            run(line(60), ascent=wanted, **given)
    few = run(line(60), months="2", **given)
    assert np.isnan(few["loss_p99"]) and few["loss_p90"] == approx(
        losses["2020-02"].quantile(0.9), abs=0.05
    )
    assert "19 ascents give no percentile beyond 90 %" in few["note"]


def test_p530_stands_beside_the_ascents_on_a_line_of_sight(run, year, flat):
    given = {"frequency": 6, "height_a": 60, "height_b": 60, "dn1": -400, "dem": _at_zero(flat)}
    found = run(line(35), profiles=year[2] / "air.csv", months="1", **given)
    usual = found["fsl_db"] + found["gas_db"]
    plan = refract.plan_links(line(35), margin=found["p530_p999"] - usual, rain=0, **given)
    assert plan["mp_pct"][0] == approx(0.1, rel=0.02)


def test_the_best_height_is_the_first_lobe_and_the_spacing_half_a_lobe(run, table):
    found, lobe = run(line(10), profiles=table(FLAT)), 0.09993 * 10_000 / (2 * 30)
    assert found["best_h"] == approx(lobe / 2, abs=0.2)
    assert found["best_space"] == approx(lobe / 2, abs=0.3)


def test_a_hop_that_cannot_be_worked_out_keeps_its_row_and_says_why(dem, log, tmp_path):
    ground = dem(lambda km: np.where(km > 20, np.nan, 300 * (abs(km - 10.3) < 0.1)))
    spans = [(0, 5), (10, 15), (18, 23), (0, 0)]
    lines = made.lines(*([(20 + each / made.DEGREE, 0) for each in span] for span in spans))
    found = refract.link_propagation(
        lines, ground, **USUAL, report=tmp_path / "report.html", monitor=log.monitor
    )
    assert found["loss_db"].notna().tolist() == [True, False, False, False]
    assert "holds up to 15°" in found["note"][1] and "void" in found["note"][2]
    assert "3 of 4 hops have no loss" in log.text
    assert "holds up to 15°" in (tmp_path / "report.html").read_text()


def test_a_grid_past_the_limit_is_refused(run, dem):
    alps = dem(lambda km: 2000 + 1500 * np.cos(km / 8), 210, 500)
    with pytest.raises(RefractError, match="too large for the solver"):
        run(line(201), dem=alps, frequency=80)


def test_a_second_run_replaces_the_first_and_its_loss_is_no_feeders(log):
    once = refract.link_propagation(line(10), **USUAL, monitor=log.monitor)
    twice = refract.link_propagation(once, **USUAL, monitor=log.monitor)
    assert list(twice) == list(once)
    budget = {"power": 20, "gain_a": 30, "gain_b": 30, "threshold": -70, "frequency": 3}
    plans = (refract.plan_links(each, **budget, monitor=log.monitor) for each in (once, line(10)))
    assert next(plans)["rx_dbm"][0] == approx(next(plans)["rx_dbm"][0])


def rows_of(*profiles):
    """Each profile is what stands before its levels, and those."""
    return "\n".join(f"{facts},{row}" for facts, levels in profiles for row in levels.split())


def test_profiles_whose_fix_wanders_are_ascents_of_one_place(run, table):
    months = [(f"2020-0{n + 1}-01 12:00,20.{n:03d},0", STANDARD if n else DUCT) for n in range(4)]
    found = run(line(60), profiles=table(rows_of(*months), "time,lon,lat,height,M"))
    assert found["ascents"] == 4 and found["strongest"] == "2020-01-01 12:00"
    assert found["pe_db"] == approx(170.93, abs=0.05)


def test_launches_that_are_minutes_apart_at_two_places_are_one_air(run, table):
    once = run(line(60), profiles=table(rows_of((0, DUCT), (60, STANDARD)), "km,height,M"))
    launches = [
        (f"2020-06-0{day} 11:{minute:02d},{km}", air)
        for day in (1, 2)
        for minute, km, air in ((0, 0, DUCT), (20, 60, STANDARD))
    ]
    found = run(line(60), profiles=table(rows_of(*launches), "time,km,height,M"))
    assert found["ascents"] == 2 and found["pe_db"] == approx(once["pe_db"])


def test_a_ships_far_launches_are_not_pooled_with_its_near_ones(run, tmp_path):
    for day, lon in enumerate((20.2, 21.9, 27, 33), 1):
        (tmp_path / f"{day}.html").write_text(sounding(0, day, place=(lon, 0)))
    found = run(line(30), profiles=tmp_path)
    assert found["ascents"] == 2 and "up to 181 km away" in found["note"]


def test_a_hop_whose_station_lacks_the_ascent_keeps_its_row(tmp_path, log):
    (tmp_path / "a.html").write_text(sounding(0, 1))
    (tmp_path / "b.html").write_text(sounding(0, 2, place=(25, 0), station="54321"))
    lines = made.lines([(20, 0), (20.2, 0)], [(25, 0), (25.2, 0)])
    found = refract.link_propagation(
        lines, **USUAL, profiles=tmp_path, ascent="2020-01-02", monitor=log.monitor
    )
    assert found["ascents"].tolist() == [0, 1] and "fits none" in found["note"][0]


@pytest.mark.parametrize("field", [{"wind_kn": [13.607]}, {"wind": ["25.2 km/h"]}])
def test_a_winds_unit_is_converted(run, field):
    given = {"air_temperature": 27, "humidity": 75, "sea_temperature": 28}
    found = run(line(10, **field), wind=f"field:{next(iter(field))}", **given)
    assert found["evap_m"] == approx(13.30, abs=0.05)


def test_the_surface_that_reflects_does_not_change_p452s_sea(run, tmp_path):
    sea = made.raster(tmp_path / "sea.tif", 0.0, (-20.1, -0.1, -19, 0.1), 0.005)
    itu = refract.link_interference(
        line(80, -20), sea, frequency=3, height_a=30, height_b=30, percent=10
    )
    assert run(line(80, -20), dem=sea)["p452_p10"] == approx(itu["loss_db"][0], abs=0.1)


def test_a_surveyed_obstacle_is_a_knife_edge_and_needs_a_dem(run, table, dem):
    mast = gpd.GeoDataFrame({"height": [50]}, geometry=[Point(20 + 4 / made.DEGREE, 0)], crs=4326)
    given = {"obstacles": mast, "profiles": table(FLAT), "beamwidth": None}
    expected = waves.four_rays(waves.link(3, 10, 30, 30), 4, 50)
    assert run(line(10), dem=dem(lambda km: 0 * km), **given)["pe_db"] == approx(expected, abs=0.3)
    assert "not used without a DEM" in run(line(10), **given)["note"]


def test_a_low_clearing_does_not_sink_the_air(run, dem):
    sea = {"dem": dem(lambda km: 0 * km, 55, 100), "dem_kind": "surface", "evaporation": 15}
    level = run(line(50), height_a=20, **sea)["pe_db"]
    assert run(line(50), height_a=22, ground_a=-2, **sea)["pe_db"] == approx(level, abs=0.3)


def test_a_gap_in_an_hourly_series_leaves_the_other_hours_paired(run, table):
    hours = [
        (f"2020-01-01 0{hour}:00,{km}", DUCT if hour == 2 else STANDARD)
        for hour in range(4)
        for km in (0, 50)
    ]
    air = table(rows_of(*hours[1:]), "time,km,height,M")
    assert run(line(50), profiles=air)["ascents"] == 4
    assert run(line(50), profiles=air, ascent="2020-01-01 02")["pe_db"] == approx(124.85, abs=0.05)


@pytest.mark.parametrize(
    ("header", "profiles"),
    [
        ("km", [("day,0", DUCT), ("day,50", DUCT), ("night,10", FLAT), ("night,40", FLAT)]),
        ("lon,lat", [("day,20.2,0", DUCT), ("night,20.201,0.001", FLAT)]),
        ("time", [("day,2020-07-01 12:00", DUCT), ("night,", FLAT)]),
    ],
)
def test_named_scenarios_stay_apart(run, table, header, profiles):
    air = table(rows_of(*profiles), f"profile,{header},height,M")
    found = run(line(50), profiles=air)
    assert found["ascents"] == 2 and "night" in (found["strongest"], found["deepest"])
    assert run(line(50), profiles=air, ascent="day")["pe_db"] == approx(124.85, abs=0.05)
