"""Every algorithm reads the same files of links and of sites, with their heights and names."""

import shutil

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
    assert "West \u2013 East" in page and "Least mast at Süd alone" in page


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
        assert found.filter(regex="(?i)^name").iloc[0].tolist() == ["a", "b"]


def test_a_damaged_kml_is_refused_with_its_line(tmp_path):
    with pytest.raises(RefractError, match=r"damaged KML.*line 2"):
        refract.site_pairs(saved(tmp_path / "s.kml", "<kml>\n<Document></kml>"))


def heights(path, log):
    return (
        refract.plan_links(path, monitor=log.monitor)[["h_a_used", "h_b_used"]].to_numpy().tolist()
    )


def pin(name, lon, lat, z):
    return (
        f"<Placemark><name>{name}</name><Point><altitudeMode>relativeToGround</altitudeMode>"
        f"<coordinates>{lon},{lat},{z}</coordinates></Point></Placemark>"
    )


def drawn(*lines):
    parts = "".join(f"<LineString><coordinates>{each}</coordinates></LineString>" for each in lines)
    return f"<Placemark><MultiGeometry>{parts}</MultiGeometry></Placemark>"


A, B, C = pin("A", 10, 45, 45), pin("B", 10.1, 45, 8), pin("C", 10.1, 45.1, 40)
AB, AC = "10,45 10.1,45", "10,45 10.1,45.1"


@pytest.mark.parametrize(
    ("folders", "expected"),
    [
        ([A + B + drawn(AB), pin("A2", 10, 45, 10) + C + drawn(AC)], [[45, 8], [10, 40]]),
        ([A + B + C + drawn(AB + " 10.1,45.1")], [[45, 8], [8, 40]]),
        ([A + B + C + drawn(AB, AC)], [[45, 8], [45, 40]]),
        ([A + pin("A2", 10, 45, 10) + B + drawn(AB)], [[30, 8]]),
    ],
)
def test_each_vertex_gets_its_own_pin(tmp_path, log, folders, expected):
    body = "".join(f"<Folder><name>{n}</name>{each}</Folder>" for n, each in enumerate(folders))
    path = saved(tmp_path / "links.kml", f"<kml><Document>{body}</Document></kml>")
    assert heights(path, log) == heights(refract.import_links(path, monitor=log.monitor), log)
    assert heights(path, log) == expected and ("pins that differ" in log.text) == (
        30 in expected[0]
    )


@pytest.mark.parametrize(
    "header",
    [
        "lat,lon,hub_lat,hub_lon,mast,hub_mast",
        "lat,lon,lat_1,lon_1,antenna_height,antenna_height_1",
        "lat,lon,tx_lat,tx_lon,height,tx_height",
        "lat,lon,lat,lon,mast,mast",
        "a_lat,a_lon,z_lat,z_lon,a_height,z_height",
        "site_0_lat,site_0_lon,site_1_lat,site_1_lon,site_0_mast,site_1_mast",
    ],
)
def test_heights_stay_at_their_ends_also_through_a_saved_table(tmp_path, log, header):
    path = saved(tmp_path / "links.csv", f"{header}\n45,10,45,10.1,10,50\n")
    refract.import_links(path, output=tmp_path / "again.csv", monitor=log.monitor)
    assert heights(path, log) == heights(tmp_path / "again.csv", log) == [[10, 50]]


def test_a_column_of_units_counts(tmp_path, log):
    text = "lat_a,lon_a,lat_b,lon_b,height_a,height_b,height_unit\n45,10,45,10.1,100,200,ft\n"
    assert heights(saved(tmp_path / "links", text), log)[0] == approx([30.48, 60.96])


def test_a_bend_in_wkt_goes_before_columns_of_the_ends(tmp_path, log):
    text = "WKT;lon_a;lat_a;lon_b;lat_b\nLINESTRING (10 45, 10.1 45, 10.1 45.1);10;45;10,1;45,1\n"
    assert len(heights(saved(tmp_path / "links.txt", text), log)) == 2


@pytest.mark.parametrize("packing", ["zip", "gztar"])
def test_a_packed_shapefile_keeps_a_kmls_heights(tmp_path, log, packing):
    (folder := tmp_path / "in" / "deeper").mkdir(parents=True)
    path = saved(tmp_path / "links.kml", f"<kml>{A + B + drawn(AB)}</kml>")
    refract.link_gradients(path, output=folder / "links.shp", monitor=log.monitor)
    assert heights(shutil.make_archive(tmp_path / "links", packing, folder.parent), log) == [
        [45, 8]
    ]


def test_dittos_among_short_rows_lose_no_site(tmp_path, log):
    rows = ["A,45,10,40,x", 'B,45,10.1,",x', "C,45,10.2,12", 'D,45,10.3,"', 'E,45,10.4,",x']
    path = saved(tmp_path / "sites.csv", "\n".join(["name,lat,lon,mast,remark", *rows, ""]))
    assert refract.site_pairs(path, monitor=log.monitor).mast_b[:4].tolist() == [40, 12, 12, 12]
