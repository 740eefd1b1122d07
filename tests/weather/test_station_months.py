"""Maps of a month or a season are corrected by what stations measured in those months."""

import geopandas as gpd
import ground_truth
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin import climatology
from refract_plugin.core.fields import MONTHLY_FIELDS, monthly_field
from refract_plugin.weather.maps.station_months import in_months

AT_BRINDISI = {"extent": (17.9, 40.6, 18.0, 40.7), "cell_size": 0.1}


@pytest.fixture(scope="module")
def brindisi(data):
    return refract.radiosonde_sites(next((data / "radiosonde" / "wyoming_2017").glob("*16320*")))


def august(maps, name="dn"):
    if "time" in maps.dims:
        return [maps[f"{name}_by_period{end}"][7].item() for end in ("", "_se")]
    return [maps[name].item(), maps[f"{name}_se"].item()]


def test_a_sites_monthly_fields_are_the_means_of_its_ascents(brindisi):
    site, ascents = brindisi.output.iloc[0], brindisi.soundings
    for month, part in ascents.groupby(ascents["time"].dt.month):
        names = [monthly_field(name, month) for name in ("n0", "dn", "g", "count")]
        assert site[names].tolist() == approx([*part[["n0", "dn", "g"]].mean(), part["ns"].count()])


@pytest.mark.parametrize("layer", ["output", "statistics"])
@pytest.mark.parametrize("settings", [{"months": "8"}, {"periods": "month"}])
def test_brindisi_in_august_follows_its_own_august(brindisi, layer, settings):
    maps = refract.climatology_maps(**AT_BRINDISI, **settings, stations=getattr(brindisi, layer))
    value, error = august(maps)
    assert brindisi.output["dn_aug"][0] == approx(73.8, abs=0.1)
    assert value == approx(73.8, abs=2) and 2.5 < error < 4.6


def test_a_layer_without_months_gives_its_offset_and_narrows_nothing(brindisi):
    old = brindisi.output.drop(columns=list(MONTHLY_FIELDS))
    with pytest.warns(refract.RefractWarning, match="only their yearly offset"):
        maps = refract.climatology_maps(**AT_BRINDISI, months="8", stations=old)
    plain = august(refract.climatology_maps(**AT_BRINDISI, months="8"))
    assert august(maps) == approx([plain[0] + 0.5, plain[1]], abs=0.3)
    assert august(maps)[1] >= plain[1] and "yearly offset" in maps.attrs["caveats"]


def test_months_weigh_alike_and_a_thin_one_does_not_count():
    row = {
        "dn_jun": 40,
        "dn_jul": 60,
        "dn_aug": 99,
        "count_jun": 10,
        "count_jul": 40,
        "count_aug": 2,
    }
    dates = {"first": "2017-01-10", "last": "2018-12-31"}
    found = in_months(pd.DataFrame([{**row, **dates, "dn": 45}]), [6, 7, 8]).iloc[0]
    assert (found["dn"], found["count"]) == approx((50, 4 / (1 / 10 + 1 / 40)))
    assert (found["months"], str(found["first"])[:10], str(found["last"])[:10]) == (
        "6,7", "2017-06-01", "2018-08-31",
    )  # fmt: skip


def test_the_band_holds_at_real_stations_that_are_left_out(data):
    sites = refract.radiosonde_sites(data / "radiosonde" / "wyoming_2017").output
    found = ground_truth.corrected_month_errors(sites, lambda number: sites.drop(index=number))
    assert len(found) > 130 and 0.90 <= found["held"].mean() <= 0.98


def test_the_band_holds_among_close_stations_and_they_help():
    """Synthetic stations, whose departures have the sizes and the reach that the method assumes."""
    random = np.random.default_rng(3)
    lon, lat = random.uniform([-45, 20], [-25, 35], (160, 2)).T  # at sea
    km = np.hypot(np.subtract.outer(lon, lon) * 98.6, np.subtract.outer(lat, lat) * 111.2)
    draws = np.linalg.cholesky(np.exp(-km / 300)) @ random.normal(size=(160, 25))
    usual = climatology.monthly_ground_values(lon, lat, 0)["dn"].value
    true, next_year = (
        usual + 3.5 * (draws[:, :1] + 0.85 * (weather - weather.mean(1, keepdims=True)))
        for weather in (draws[:, 1:13], draws[:, 13:])
    )
    fields = {monthly_field("dn", month): true[:, month - 1] for month in range(1, 13)}
    sites = gpd.GeoDataFrame(
        {"dn": true.mean(axis=1), "count": 730, "months": "1-12", **fields},
        geometry=gpd.points_from_xy(lon, lat), crs=4326,
    )  # fmt: skip
    maps = refract.climatology_maps(
        extent=(-46, 19, -24, 36), cell_size=0.25, periods="month", stations=sites[:80]
    )
    at = {"lon": ("site", lon[80:]), "lat": ("site", lat[80:])}
    value, error = (maps[f"dn_by_period{end}"].interp(at).to_numpy().T for end in ("", "_se"))
    assert 0.90 <= np.mean(np.abs(value - next_year[80:]) <= 1.96 * error) <= 0.98
    assert ground_truth.rms(value - true[80:]) < 0.75 * ground_truth.rms((usual - true)[80:])


def test_maps_of_occultations_follow_a_stations_own_season(sample):
    settings = {"extent": (11, 39, 13, 41), "cell_size": 0.5, "periods": "season"}
    plain = refract.grid_occultations(sample.occultations, **settings)
    cell = {"lon": 12.25, "lat": 40.25}
    seasons = plain["dn_by_period"].sel(cell).to_numpy() + np.array([-4, 0, 12, -8])
    fields = {monthly_field("dn", month): seasons[month % 12 // 3] for month in range(1, 13)}
    site = pd.DataFrame([{**cell, "dn": seasons.mean(), "count": 730, **fields}])
    maps = refract.grid_occultations(sample.occultations, **settings, stations=site)
    assert maps["dn_by_period"].sel(cell).to_numpy() == approx(seasons, abs=1.5)
    summer = refract.grid_occultations(
        sample.occultations, **{**settings, "periods": "none"}, months="6-8", stations=site
    )
    assert summer["dn"].sel(cell).item() == approx(seasons[2], abs=1)
    with pytest.warns(refract.RefractWarning, match="No station has values"):
        old = refract.grid_occultations(
            sample.occultations, **settings, stations=site.drop(columns=list(fields))
        )
    assert (old["dn_by_period_se"] >= plain["dn_by_period_se"] - 1e-4).all()


AT_COAST = {"extent": (12.3, 41.6, 12.5, 41.8), "cell_size": 0.2}


@pytest.mark.parametrize("background", ["climatology", "none"])
@pytest.mark.parametrize(("measured", "mapped"), [("", 8), ("", 1), ("6-8", 1)])
def test_stations_of_other_months_do_not_pull_a_month_to_their_own_mean(
    sample, measured, mapped, background
):
    sites = refract.radiosonde_sites(sample.soundings, months=measured or None).output
    old = sites.drop(columns=list(MONTHLY_FIELDS))
    plain, corrected = (
        refract.grid_occultations(
            sample.occultations, **AT_COAST, months=[mapped], stations=each, background=background
        )
        for each in (None, old)
    )
    # The sample's two kinds of profile are of the same air, so there is no bias to find.
    assert corrected["dn"].item() == approx(plain["dn"].item(), abs=plain["dn_se"].item() + 1)
    assert corrected["dn_se"].item() >= plain["dn_se"].item() - 1e-4


def test_an_implausible_month_of_a_station_is_doubted(sample):
    sites = refract.radiosonde_sites(sample.soundings).output
    sites.loc[1, ["dn_aug", "g_aug"]] *= -1
    with pytest.warns(refract.RefractWarning, match="Check their values"):
        maps = refract.grid_occultations(
            sample.occultations, **AT_COAST, periods="month", stations=sites
        )
    assert "implausibly far" in maps.attrs["caveats"]


def test_one_year_of_a_station_leaves_a_wider_band_than_ten(brindisi):
    """Another year differs from a record of n years by its weather times the root of 1 + 1/n."""
    one, ten = brindisi.output, brindisi.output.assign(first=pd.Timestamp("2008-01-01"))
    errors = [
        august(refract.climatology_maps(**AT_BRINDISI, months="8", stations=s))[1]
        for s in (one, ten)
    ]
    assert errors[0] / errors[1] == approx((2 / 1.1) ** 0.5, abs=0.12)


def test_a_table_by_period_knows_its_stations_ground_and_layer(sample):
    found = refract.radiosonde_sites(sample.soundings, layer_top=500)
    settings = {"extent": (9, 45, 9.6, 45.6), "cell_size": 0.6, "layer_top": 500}
    with pytest.warns(refract.RefractWarning, match="table by period"):
        by_table = refract.climatology_maps(**settings, stations=found.statistics)
    by_sites = refract.climatology_maps(**settings, stations=found.output)
    assert by_table["g"].item() == approx(by_sites["g"].item(), abs=0.1)


@pytest.mark.parametrize(("scale_height", "doubted"), [(7.35, False), (9.5, True)])
def test_an_n0_of_another_scale_height_is_doubted(scale_height, doubted):
    site = pd.DataFrame([{"lon": -106.6, "lat": 35.0, "elev_m": 1619, "ns": 254.5, "n0": 317.2}])
    maps = refract.climatology_maps(
        extent=(-107, 35, -106, 36), stations=site, scale_height=scale_height
    )
    assert ("another scale height" in maps.attrs["caveats"]) == doubted


def test_a_months_n0_is_not_held_against_the_years_ns(sample):
    sites = refract.radiosonde_sites(sample.soundings).output
    maps = refract.grid_occultations(sample.occultations, **AT_COAST, months="7", stations=sites)
    assert "scale height" not in maps.attrs["caveats"]
