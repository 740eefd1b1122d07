"""Lists of links: their coordinates, and their own columns and rows."""

import sys
import zipfile

import netCDF4
import numpy as np
import openpyxl
import pytest
from pytest import approx
from weather import saved

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_links import import_links
from refract_plugin.options import TableOptions
from refract_plugin.readers.tables.measures import in_unit
from refract_plugin.readers.vectors import read_features, read_layer

ENDS = ["lon_a", "lat_a", "lon_b", "lat_b"]
HEAD, PLACE = ",".join(ENDS), "-70.5,-33.25,-70.75,-33.5"
SANTIAGO = [-70.5, -33.25, -70.75, -33.5]
KML = """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>Sites</name><Placemark><name>A</name><Point><coordinates>1,2</coordinates></Point>
</Placemark></Folder><Folder><name>Links</name><Placemark><name>A-B</name><LineString>
<altitudeMode>relativeToGround</altitudeMode><coordinates>-70.5,-33.25,60 -70.75,-33.5,45
</coordinates></LineString></Placemark></Folder></Document></kml>"""


@pytest.fixture
def links(tmp_path, log):
    return lambda content, columns="": import_links(
        saved(tmp_path / "links", content), TableOptions(columns), log.monitor
    )


@pytest.mark.parametrize(
    "text",
    [
        "Lon A (W),Lat A (S),Lon B (W),Lat B (S)\n70.5,33.25,70.75,33.5",
        f"Lon A (°W),Lat A (°S),Lon B (°W),Lat B (°S)\n{PLACE}",
        f"{HEAD}\n(70.5),(33.25),(70.75),(33.5)",
        "lon1 (rad),lat1 (rad),lon2 (rad),lat2 (rad)\n" + ",".join(map(str, np.radians(SANTIAGO))),
        f"{HEAD}\nDMS,DMS,DMS,DMS\n-703000,-331500,-704500,-333000",
        f"{HEAD}\n07030.00W,3315.00S,07045.00w,3330.00s",
        f"{HEAD}\n70d30m00s W,33d15m00s S,70.45.00 West,33 deg 30 min South",
        "Site A,,,Site B,,\nName,Lat,Lon,Name,Lat,Lon\nP,-33.25,-70.5,Q,-33.5,-70.75",
        "lat1,NS,lon1,EW,lat2,NS,lon2,EW\n33.25,S,70.5,W,33.5,S,70.75,W",
        ",".join(
            f"{end}_{axis}_{part}"
            for end in ("rx", "tx")
            for axis in ("lat", "long")
            for part in ("degrees", "minutes", "seconds", "direction")
        )
        + "\n33,29,60,S,70,45,0,W,33,15,0,S,70,30,0,W",
        f"mid_lon,mid_lat,txlon,txlat,rxlon,rxlat\n1,2,{PLACE}",
        f"West lon,West lat,South lon,South lat\n{PLACE}",
        f"x1,y1,x2,y2\n{PLACE}",
    ],
    ids=range(13),
)
def test_nothing_that_qualifies_a_coordinate_is_dropped(links, text):
    assert links(text)[ENDS].to_numpy().tolist() == [approx(SANTIAGO)]


def test_large_numbers_that_may_be_packed_are_asked_about_once(links):
    text = f"{HEAD}\n-703000,-331500,-704500,-333000"
    with pytest.raises(RefractError, match="DDMMSS") as stop:
        links(text)
    advice = str(stop.value).rpartition("as in ")[2].rstrip(".")
    assert links(text, advice)[ENDS].to_numpy().tolist() == [approx(SANTIAGO)]


def test_sites_named_after_directions_keep_their_hemisphere(links):
    found = links("West lon,West lat,South lon,South lat\n10,45,11,44")
    assert found[ENDS].to_numpy().tolist() == [[10, 45, 11, 44]]


def test_a_latitude_with_a_longitudes_letter_is_no_coordinate(links, log):
    found = links(f"{HEAD}\n{PLACE}\n33S,70W,33S,71W")
    assert found.lon_a.isna().tolist() == [False, True] and "row 2" in log.warnings[0]


def test_own_columns_and_rows_pass_through(links):
    own = {
        "name": ["NA", "Total"], "ip": ["10.1.1.1", "192.168.100.200"], "code": ["007", "12"],
        "licence": ["12345678901234567891", "12345678901234567892"], "phone": ["+3912", "+3913"],
        "firmware": ["1.1", "1.10"], "mast": ["100 ft", "30"], "hex": ["1E5", "2E3"],
    }  # fmt: skip
    rows = [",".join([*cells, "7.5", "3", PLACE]) for cells in zip(*own.values(), strict=True)]
    found = links("\n".join([",".join([*own, "ghz", "n", HEAD]), *rows]))
    assert found.drop(columns=ENDS).to_dict("list") == {**own, "ghz": [7.5, 7.5], "n": [3, 3]}


def test_a_first_row_without_coordinates_stays_and_a_last_row_of_totals_goes(links):
    found = links(f"name,km,{HEAD}\nPlanned,,,,,\nBuilt,5,{PLACE}\nTotal,5,,,,\n")
    assert found.name.tolist() == ["Planned", "Built"]


def test_a_total_of_the_coordinates_is_no_link(links):
    found = links(f'name,mhz,{HEAD}\nA,"7,200.5",1,2,3,4\nB,900,2,3,4,5\nTotal,"8,100.5",3,5,7,9')
    assert found.mhz.tolist() == [7200.5, 900]


def test_a_row_of_units_stays_with_its_column(links):
    found = links(f"freq,{HEAD}\nMHz,deg,deg,deg,deg\n900,{PLACE}")
    assert in_unit(found.iloc[:, 0], "ghz", found.columns[0]) == approx([0.9])


def test_line_breaks_in_quoted_headers_and_cells(links):
    found = links(
        f'note,"Site A\nLon","Site A\nLat","Site B\nLon","Site B\nLat"\n"a,\n1,2",{PLACE}'
    )
    assert found.to_numpy().tolist() == [["a,\n1,2", *SANTIAGO]]


@pytest.mark.parametrize("has_package", [True, False])
@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1250", "Łódź"), ("cp1250", "Gdańsk"), ("cp1252", "São Cristóvão"), ("cp1252", "Bodø"),
        ("cp1251", "Сыктывкар"), ("cp1254", "Eskişehir Muğla"), ("cp1257", "Rēzekne Ķekava"),
    ],
)  # fmt: skip
def test_code_pages(links, monkeypatch, page, name, has_package):
    if not has_package:
        monkeypatch.setitem(sys.modules, "charset_normalizer", None)
    assert links(f"name,{HEAD}\n{name},{PLACE}".encode(page)).name[0] == name


@pytest.mark.parametrize(
    ("page", "name"), [("cp1253", "Θεσσαλονίκη Αθήνα"), ("cp932", "東京タワーから横浜")]
)
def test_other_scripts_need_charset_normalizer(links, log, monkeypatch, page, name):
    pytest.importorskip("charset_normalizer")
    content = f"name,{HEAD}\n{name},{PLACE}".encode(page)
    assert links(content).name[0] == name
    monkeypatch.setitem(sys.modules, "charset_normalizer", None)
    assert links(content).lon_a[0] == -70.5 and "code page" in log.text


def test_opensense_netcdf(tmp_path):
    with netCDF4.Dataset(tmp_path / "cml.nc", "w") as file:
        for name, size in (("sublink_id", 2), ("cml_id", 1), ("time", 3)):
            file.createDimension(name, size)
        file.createVariable("cml_id", str, "cml_id")[0] = "007"
        file.createVariable("rsl", "f4", ("cml_id", "sublink_id", "time"))
        file.createVariable("frequency", "f8", ("sublink_id", "cml_id"))[:] = [[24556], [25564]]
        for name, value in zip(("0_lon", "0_lat", "1_lon", "1_lat"), SANTIAGO, strict=True):
            file.createVariable(f"site_{name}", "f8", "cml_id")[:] = value
    found = import_links(tmp_path / "cml.nc")
    assert list(found) == ["cml_id", "frequency_mhz", "frequency_mhz_2", *ENDS]
    assert found.to_numpy().tolist() == [["007", 24556, 25564, *SANTIAGO]]


def test_real_opensense_links_lie_where_their_geojson_has_them(data):
    found = import_links(data / "links" / "measured" / "openrainer_cml_8d.nc")[ENDS].to_numpy()
    lines = read_layer(data / "links" / "emilia_romagna.geojson").geometry
    drawn = np.array([np.array(line.coords)[:, :2].ravel() for line in lines])
    assert np.abs(found[:, None] - drawn).max(axis=2).min(axis=1).max() < 1e-4


def test_a_kml_whose_lines_are_not_in_its_first_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "net.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    found = import_links(tmp_path / "net.kmz")
    assert found[["Name", "height_a", "height_b", *ENDS]].to_numpy().tolist() == [
        ["A-B", 60, 45, *SANTIAGO]
    ]
    assert read_features(saved(tmp_path / "net.kml", KML), kind="LineString").Name.tolist() == [
        "A-B"
    ]


def test_a_workbooks_cells_stay_as_they_are(tmp_path):
    book = openpyxl.Workbook()
    for row in (["tag", "ghz", *ENDS], [1.125, 7.125, *SANTIAGO], ["two\nlines", 8, *SANTIAGO]):
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    found = import_links(tmp_path / "b.xlsx")
    assert (found.tag.tolist(), found.ghz.tolist()) == (["1.125", "two\nlines"], [7.125, 8])


@pytest.mark.parametrize("package", ["openpyxl", "netCDF4"])
def test_a_file_that_needs_a_missing_package_says_so_and_the_others_are_read(
    tmp_path, log, monkeypatch, package
):
    openpyxl.Workbook().save(tmp_path / "b.xlsx")
    netCDF4.Dataset(tmp_path / "c.nc", "w").close()
    saved(tmp_path / "a.csv", f"{HEAD}\n{PLACE}")
    monkeypatch.setitem(sys.modules, package, None)
    assert len(import_links(tmp_path, monitor=log.monitor)) == 1
    assert f"package {package}" in log.text


@pytest.mark.parametrize(
    ("cells", "unit", "header", "expected"),
    [
        (["900 MHz", "7.5GHz", 11, "", "9 ft"], "ghz", "", [0.9, 7.5, 11, np.nan, np.nan]),
        (["100 ft", "100'", "30 m", 10], "m", "mast_ft", [30.48, 30.48, 30, 3.048]),
        (["1 W", "-3 dBW", "20"], "dbm", "", [30, 27, 20]),
        ([30], "m", "mast_mhz", [30]),
    ],
)
def test_numbers_with_units(cells, unit, header, expected):
    assert in_unit(cells, unit, header) == approx(expected, nan_ok=True)
