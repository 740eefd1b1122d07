"""The figures of the site report against closed forms, and its page on awkward samples."""

import re

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.jobs.site_report import site_study
from refract_plugin.options.sites import StudyOptions
from refract_plugin.physics.salamon import gradient_distribution
from refract_plugin.weather.sites.modes import density_of_k, most_probable_gradient, most_probable_k
from refract_plugin.weather.sites.study import Study, study_tables
from refract_plugin.weather.sites.study_conditions import condition_table, distribution_tables
from refract_plugin.weather.sites.study_profiles import height_table, profile_delays
from refract_plugin.weather.sites.study_samples import bounded_percentile
from refract_plugin.writers.reports.page import Page
from refract_plugin.writers.reports.site import site_page
from refract_plugin.writers.reports.site_profiles import add_profiles
from refract_plugin.writers.reports.site_summary import add_summary
from refract_plugin.writers.reports.site_trends import add_trends

HEIGHTS = np.arange(1, 201) * 100.0


def normal_sample(mean, deviation, count):
    return norm.ppf((np.arange(count) + 0.5) / count, mean, deviation)


@pytest.fixture(scope="module")
def ascent(tmp_path_factory):
    """One ascent as a row, at 10 E, 45 N."""
    path = tmp_path_factory.mktemp("ascent") / "page"
    path.write_text(made.wyoming())
    return site_study(path, None).near["sondes"]


def repeated(ascent, count, days=0.5, **columns):
    rows = ascent.iloc[np.zeros(count, int)].reset_index(drop=True)
    time = pd.Series(pd.Timestamp("2001-01-01") + pd.to_timedelta(np.arange(count) * days, "D"))
    return rows.assign(**{"time": time, "nominal": time, "hour": time.dt.hour, **columns})


def study_of(rows, sites=None):
    study = Study(10, 45, 2, 10, {"sondes": rows}, rows, False, surface_sites=sites)
    study.tables = study_tables(study)
    return study


def section(add, study):
    page = Page("")
    add(page, study)
    return page.html


@pytest.mark.parametrize(("mean", "deviation"), [(-40, 10), (-60, 35), (-110, 70)])
def test_the_most_probable_k_of_a_normal_gradient(mean, deviation):
    # The density of k is that of x = 157 + G times x², which peaks where x² - a x = 2 σ².
    a, g = 157 + mean, normal_sample(mean, deviation, 20_000)
    peak = 157 / ((a + np.sqrt(a**2 + 8 * deviation**2)) / 2)
    found = most_probable_k(g)
    assert found.value == approx(peak, rel=0.015) and found.low < found.value < found.high
    assert most_probable_gradient(g).value == approx(mean, abs=0.5)
    density = norm.pdf(157 / peak, a, deviation) * 157 / peak**2
    assert density_of_k(g, np.array([peak]))[0] == approx(density, rel=0.04)


def test_no_most_probable_k_from_few_ascents_or_mostly_ducts():
    assert np.isnan(most_probable_k(normal_sample(-40, 10, 49)).value)
    assert np.isnan(most_probable_k(normal_sample(-170, 50, 500)).value)
    assert most_probable_k(np.zeros(60)).value == approx(1)


def test_each_gradient_is_in_one_class(ascent):
    g = [-300, -157, -156, -101, -100, -45, -39.25, -10, 50, 100, 200, 400] * 2
    row = condition_table({"sondes": repeated(ascent, 24, g65=g)}).iloc[1]
    assert row.filter(like="(number)").tolist() == [4, 4, 4, 2, 2, 2, 2, 2, 2]
    assert row[["ducting (%)", "above 4/3 or ducting (%)"]].tolist() == approx([100 / 6, 50])


def test_hours_with_few_ascents_and_percentiles_beyond_the_sample_are_left_out(ascent):
    rows = repeated(ascent, 59, hour=[0] * 40 + [12] * 19, g65=np.arange(59.0))
    tables = distribution_tables(rows)
    assert set(tables["classes"]["Launch hour (UTC)"]) == {"all", "00"}
    curve = tables["percentiles"].query("Layer == 'lowest 65 m' and `Launch hour (UTC)` == '00'")
    assert curve["G (N-units/km)"].tolist() == approx(39 * np.arange(5, 100, 5) / 100)


def test_the_headline_names_ducting_and_gives_a_ducting_median_no_k(ascent):
    strong = study_of(repeated(ascent, 40, g65=[-200.0] * 12 + [-117.0] * 20 + [-40.0] * 8))
    page = section(add_summary, strong)
    assert "ducting in 30.0 %, strong super-refraction in 50.0 %" in page
    assert re.search(r'"warning">[^<]*k is 3.92[^<]*hazard', page) and "adds clearance" not in page
    assert "multipath" in page and "above 4/3 or" not in page
    ducting = study_of(repeated(ascent, 3, g65=[-300.0, -157.0, -40.0]))
    assert np.isnan(ducting.tables["conditions"]["Median k"][1])
    page = section(add_summary, ducting)
    assert "ducting in 2 of 3" in page and "has no k" in page


def profiles(ascent, offsets, ground=0.0):
    """N falls by 10 in each kilometre, from 330 plus an offset at sea level."""
    levels = [np.where(ground <= HEIGHTS, 330 + each - HEIGHTS / 100, np.nan) for each in offsets]
    return repeated(ascent, len(levels), levels=levels, ground_m=ground)


def test_bands_are_percentiles_of_single_profiles_and_need_twenty(ascent):
    table = height_table({"sondes": profiles(ascent, range(21))}).set_index("Height (km)")
    assert table.loc[1.0, ["N at 10 %, sondes", "N at 90 %, sondes"]].tolist() == approx([322, 338])
    assert table.loc[1.0, "k at 90 %, sondes"] == approx(157 / 147)
    few = height_table({"sondes": profiles(ascent, range(19))})
    assert few.filter(like=" at ").isna().all(axis=None)


def test_a_dry_mountain_station_makes_no_duct_in_the_plotted_m(ascent):
    rows = pd.concat([profiles(ascent, [0]), profiles(ascent, [-60], 1500.0)], ignore_index=True)
    table = height_table({"sondes": rows})
    assert table["M, sondes"].diff().min() < 0
    assert table["M from G, sondes"].diff().dropna().tolist() == approx([14.7] * 199)


def test_a_mountain_station_gets_three_kilometres_of_zoom(ascent):
    page = section(add_profiles, study_of(profiles(ascent, [0, 1], 3400.0)))
    zoom = page.split("<svg")[2]
    assert "at 3400 m" in zoom and ">6.0<" in zoom and ">3.0<" not in zoom


def test_itus_own_air_has_no_excess_delay_at_any_height(ascent):
    ground = np.array([0.0, 1600.0, 3000.0])
    rows = repeated(ascent, 3, ground_m=ground, ztd=315e-6 * 7350 * np.exp(-ground / 7350))
    excess = profile_delays("sondes", rows, 10)["Zenith delay - ITU (m)"]
    assert excess.tolist() == approx([0, 0, 0], abs=1e-9)


@pytest.mark.parametrize("percent", [0.1, 1, 10, 90, 99])
def test_a_percentile_needs_a_sample_that_can_bound_it(percent):
    # All of n values lie on one side of the percentile with a chance of (1 - p)^n.
    least = int(np.ceil(np.log(0.025) / np.log(1 - min(percent, 100 - percent) / 100)))
    assert np.isnan(bounded_percentile(np.arange(least - 1), percent)[0])
    assert bounded_percentile(np.arange(least), percent)[0] == approx((least - 1) * percent / 100)


def test_predictions_from_the_ascents_and_from_a_surface_site(ascent):
    anomaly = np.linspace(-60, 60, 401)
    time = pd.Timestamp("2001-06-01") + pd.to_timedelta(np.arange(401), "min")
    rows = repeated(ascent, 401, ns=330 + anomaly, g80=np.linspace(-250, 150, 401), hour=0)
    site = {"station": "<b>", "lon": 10.0, "lat": 46.0, "g80_p01": -300.0, "g80_p0001": -900.0}
    study = study_of(rows.assign(time=time), pd.DataFrame([site]))
    table = study.tables["predictions"].set_index(["Predicted from", "Time with lower G (%)"])
    own, percents = table.loc["own Ns"], [1, 10, 50, 90, 99]
    assert own.index.tolist() == percents
    assert own["Measured G80 (N-units/km)"].tolist() == approx([-246, -210, -50, 110, 146])
    expected = gradient_distribution(percents, -59.988, 59.988)
    assert own["Predicted G80 (N-units/km)"].tolist() == approx(expected)
    other = table.loc["surface site"].iloc[0]
    assert other["Predicted - measured (N-units/km)"] == approx(-54)
    assert other["Distance (km)"] == approx(111.2, abs=0.1)
    page = site_page(study).html
    assert "&lt;b&gt;, 111 km away" in page and "<b>" not in page


def test_surface_sites_must_be_predictions_and_within_the_radius(tmp_path, log):
    (tmp_path / "page").write_text(made.wyoming())
    sites = pd.DataFrame({"lon": [10.0, 10.0], "lat": [46.0, 48.0], "G80_P01": -300.0})
    study = site_study(tmp_path, None, StudyOptions(), log.monitor, surface_sites=sites)
    assert study.surface_sites["lat"].tolist() == [46] and "is not used" in log.text
    for wrong in (sites[["lon", "lat"]], sites.assign(count_g=5)):
        with pytest.raises(RefractError, match="made by surface_sites"):
            site_study(tmp_path, None, surface_sites=wrong)


def test_one_ascent_has_a_page_without_shares_or_bands(ascent):
    study = study_of(ascent)
    assert study.tables["conditions"].filter(like="(%)").isna().all(axis=None)
    assert not {"classes", "station_hours", "anomalies", "predictions"} & set(study.tables)
    assert "ducting in 0 of 1" in site_page(study).html


def test_many_stations_have_a_short_page_and_a_full_table(ascent):
    rows = repeated(
        ascent, 400, station=[f"S{n}" for n in range(400)], lat=np.linspace(45, 47, 400)
    )
    study = study_of(rows)
    assert study.tables["stations"]["Station"].tolist() == rows["station"].tolist()
    page = site_page(study).html
    assert "The first 30 of 400 rows" in page and page.count('class="warning"') < 15


def test_a_long_record_shows_its_trend_with_the_warning(ascent):
    rows = repeated(ascent, 1100, days=4)
    rows["n0"] += 0.3 * rows["time"].dt.year - 600
    rows.loc[rows["time"].dt.year > 2008, "ground_m"] += 40
    study = study_of(rows)
    assert study.tables["trends"]["Trend (N-units per decade)"].tolist() == approx([3, 0], abs=1e-4)
    line = study.tables["anomalies"].query("Quantity == 'N0'")["Trend line (N-units)"]
    assert line.tolist() == approx(0.3 * (np.arange(12) - 5.5), abs=1e-4)
    page = section(add_trends, study)
    assert "change of sonde type" in page and "by up to 40 m" in page


def test_a_page_of_some_months_says_so_and_outlives_no_older_table(sample, tmp_path):
    page = tmp_path / "site.html"
    refract.site_report(sample.soundings, occultations=sample.occultations, output=page)
    before = {path.name for path in tmp_path.glob("site_*.csv")}
    (tmp_path / "site_stations.csv").write_text("edited")
    refract.site_report(occultations=sample.occultations, months="6-8", output=page)
    text = page.read_text()
    assert "MONTHS keeps only Jun, Jul, Aug" in text and "are from 2020-06-15 to 2020-08-15" in text
    embedded = {f"site_{name}" for name in re.findall(r'download="(.*?)"', text)}
    assert {path.name for path in tmp_path.glob("site_*.csv")} == {*embedded, "site_stations.csv"}
    assert "site_classes.csv" in before - embedded
