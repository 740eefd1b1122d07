"""Every algorithm reads the same files of links and of sites, with their heights and names."""

import pandas as pd
import places
import pytest
from made import raster
from pytest import approx
from weather import saved

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.radio.links.usual_names import usual_fields

FORMS = range(10)


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    return places.write_forms(tmp_path_factory.mktemp("forms"))


@pytest.mark.parametrize("form", FORMS)
def test_links_are_the_same_directly_and_through_the_import(forms, form, log):
    imported = refract.import_links(forms[0][form], monitor=log.monitor)
    ends = imported[["lon_a", "lat_a", "lon_b", "lat_b"]].to_numpy().ravel()
    assert ends == approx([10, 45, 10.1, 45, 10, 45.1, 10.1, 44.9])
    for links in (forms[0][form], imported):
        plan = refract.plan_links(links, monitor=log.monitor)
        assert plan[["h_a_used", "h_b_used"]].to_numpy().tolist() == [[6, 12], [18, 24]]
    assert "Skipped" not in log.text


@pytest.mark.parametrize("form", FORMS)
def test_sites_are_the_same_in_every_form(forms, form):
    pairs = refract.site_pairs(forms[1][form])
    assert len(pairs) == 6
    assert pairs[["site_a", "site_b", "mast_a", "mast_b"]].iloc[-1].tolist() == [
        "Nord",
        "Süd",
        18,
        24,
    ]
    assert pairs.apart_km[0] == approx(7.885, abs=1e-3)  # 0.1° of longitude at 45° on WGS 84


@pytest.mark.parametrize("name", ["both.kml", "links.csv", "links.txt"])
def test_site_names_reach_the_report(forms, name, tmp_path):
    refract.plan_links(forms[0][0].with_name(name), report=tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "West \u2013 East" in page and "B Süd" in page


@pytest.mark.parametrize(
    "header",
    ["lng,lat", "X,Y", "LONDD,LATDD", "Site Longitude (°E),Site Latitude (°N)", "Länge,Breite"],
)
def test_a_sites_coordinates_under_usual_names(tmp_path, header):
    path = saved(tmp_path / "s", f"name,{header}\nA,10,45\nB,10°06'E,45 N\n")
    for sites in (path, pd.read_csv(path)):
        assert refract.site_pairs(sites).apart_km.tolist() == approx([7.885], abs=1e-3)


def test_links_are_not_taken_for_sites_nor_a_grid_for_degrees(forms, tmp_path):
    with pytest.raises(RefractError, match="call the columns lon and lat"):
        refract.site_pairs(forms[0][0].with_name("links.csv"))
    with pytest.raises(RefractError, match="no valid coordinates"):
        refract.site_pairs(saved(tmp_path / "s", "name,x,y\nA,500000,5000000\nB,510000,5000000\n"))


def test_ends_numbered_from_0_keep_their_own_heights():
    names = [f"site_{n}_{what}" for n in "01" for what in ("lat", "lon", "mast")]
    assert [usual_fields(names, f"HEIGHT_{end}") for end in "AB"] == [
        ["site_0_mast"],
        ["site_1_mast"],
    ]


def test_heights_that_are_passed_over_are_named(tmp_path, log):
    text = "lon_a,lat_a,lon_b,lat_b,Höhe Antenne A,tower b\n10,45,10.1,45,4,6\n"
    plan = refract.plan_links(saved(tmp_path / "l", text), monitor=log.monitor)
    assert "Höhe Antenne A, tower b may hold antenna heights" in plan.note[0]
    sites = saved(tmp_path / "s", "lon,lat,height\n10,45,900\n10.1,45,800\n")
    assert refract.site_pairs(sites, monitor=log.monitor).mast_a[0] == 30
    assert "To use the field height" in log.text


def test_heights_above_sea_level_become_masts_over_the_dem(tmp_path, log):
    line = places.placemark("LineString", ("", 10, 45, 125), ("", 10.1, 45, 140))
    path = saved(tmp_path / "l", places.kml(line.replace("relativeToGround", "absolute")))
    dem = raster(tmp_path / "dem.tif", 100, (9.9, 44.9, 10.2, 45.1), 0.002)
    for links in (path, refract.import_links(path)):
        plan = refract.plan_links(links, dem)
        assert (plan.h_a_used[0], plan.h_b_used[0]) == approx((25, 40))
    assert "own heights (Z) are not used" in refract.plan_links(path).note[0]


def test_fields_that_differ_only_in_case_are_both_written(tmp_path):
    line = '{"type": "LineString", "coordinates": [[10, 45], [10.1, 45]]}'
    text = f'{{"type": "Feature", "properties": {{"Name": "a", "name": "b"}}, "geometry": {line}}}'
    for job in (refract.import_links, refract.plan_links):
        found = job(saved(tmp_path / "l.json", text), output=tmp_path / "o.gpkg")
        assert found.iloc[0, :2].tolist() == ["a", "b"]


def test_a_damaged_kml_is_refused_with_its_line(tmp_path):
    with pytest.raises(RefractError, match=r"damaged KML.*line 2"):
        refract.site_pairs(saved(tmp_path / "s.kml", "<kml>\n<Document></kml>"))
