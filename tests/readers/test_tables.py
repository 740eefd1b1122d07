"""One weather record, saved in many ways, through the table reader."""

import made
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_links import import_links
from refract_plugin.jobs.surface_sites import surface_sites
from refract_plugin.options import TableOptions
from refract_plugin.options.sites import Place, RecordOptions, SurfaceOptions
from refract_plugin.readers.files import text as text_reader

TIME = pd.date_range("2021-03-11 22:30", periods=60, freq="60min")
WAVE = np.sin(np.arange(60) / 4)
CLEAN = pd.DataFrame(
    {
        "time": TIME,
        "temperature": (20 + 3 * WAVE).round(1),
        "pressure": (1005 + WAVE).round(1),
        "dew point": (12 - WAVE).round(1),
    }
)
NS = np.mean(np.vectorize(made.n_of)(CLEAN.pressure, CLEAN.temperature, CLEAN["dew point"]))


def csv(table=CLEAN, **saved):
    return table.to_csv(index=False, **saved)


def dated(form):
    return CLEAN.assign(time=TIME.strftime(form))


def named(*names):
    return CLEAN.set_axis(names, axis="columns")


def under_header(line, text=None):
    return (text or csv()).replace("\n", f"\n{line}\n", 1)


@pytest.fixture
def read(tmp_path):
    def run(content, elevation=None, **tables):
        (tmp_path / "record").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        record = RecordOptions(place=Place(elevation=elevation), tables=TableOptions(**tables))
        return surface_sites(tmp_path / "record", SurfaceOptions(record)).stations.iloc[0]

    return run


def assert_clean(row):
    assert (row["count"], row["first"], row["last"]) == (60, TIME[0], TIME[-1])
    assert row.ns == approx(NS, abs=0.002)


GERMAN = named("Zeit", "Temperatur (°C)", "Luftdruck [hPa]", "Taupunkt (°C)")
SAVED = {
    "clean": csv(),
    "bom": csv().encode("utf-8-sig"),
    "utf-16 tabs": csv(sep="\t").encode("utf-16"),
    "windows": ("sep=;\n" + csv(GERMAN, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"))
    .replace("\n", "\r\n")
    .encode("cp1252"),
    "cyrillic": csv(named("Время", "Температура", "Давление", "Точка росы"), sep=";").encode(
        "cp1251"
    ),
    "quoted decimal commas": csv(decimal=","),
    "thousands": csv(CLEAN.assign(pressure=CLEAN.pressure.map("{:,.1f}".format))),
    "titles and footer": "Report of temperature, pressure, humidity\nMade 2021-04-01, 10:00\n\n"
    + csv()
    + "\nTotal,,,\n",
    "units row": under_header(
        ",degF,kPa,degF",
        csv(
            CLEAN.assign(
                temperature=CLEAN.temperature * 1.8 + 32,
                pressure=CLEAN.pressure / 10,
                **{"dew point": CLEAN["dew point"] * 1.8 + 32},
            )
        ),
    ),
    "blank rows": csv().replace("\n", "\n,,,\n\n"),
    "upper case": csv().upper(),
    "padded": csv().replace(",", " , "),
    "units in cells": csv(CLEAN.assign(temperature=CLEAN.temperature.map("{} °C".format))),
    "joined twice": csv() + csv(),
    "newest first": csv(CLEAN[::-1]),
    "day first": csv(dated("%d/%m/%Y %H:%M")),
    "month first": csv(dated("%-m/%-d/%Y %-I:%M %p")),
    "month names": csv(dated("%d-%b-%y %H:%M")),
    "compact": csv(dated("%Y%m%d%H%M")),
    "iso": csv(dated("%Y-%m-%dT%H:%M:%S.000Z")),
    "serial": csv(CLEAN.assign(time=(TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D"))),
    "date and time": csv(dated("%H:%M").assign(Date=TIME.strftime("%d/%m/%Y"))),
    "calendar": csv(
        CLEAN.drop(columns="time").assign(
            Year=2021, Month=3, Day=TIME.day, Hour=TIME.hour, Minute=30
        )
    ),
    "aligned": CLEAN.to_string(index=False),
    "blanks": csv(named("time", "T", "P", "Td"), sep=" ").replace('"', ""),
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_file_however_saved_gives_the_clean_result(read, saved):
    assert_clean(read(SAVED[saved]))


@pytest.mark.parametrize("saved", ["day first", "aligned", "windows"])
def test_reading_in_pieces_changes_nothing(read, saved, monkeypatch):
    monkeypatch.setattr(text_reader, "BLOCK", 700)
    assert_clean(read(SAVED[saved]))


def test_a_workbook_with_a_cover_sheet_and_typed_cells(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet()
    for row in (["Station: Testville"], [], ["Date", "Time", "Temp", "Pressure", "Dew point"]):
        sheet.append(row)
    for time, *values in CLEAN.itertuples(index=False):
        sheet.append([time.date(), time.time(), *values])
    book.save(tmp_path / "b.xlsx")
    row = read((tmp_path / "b.xlsx").read_bytes())
    assert_clean(row)
    assert row.station == "Testville"


def test_degrees_and_minutes(read):
    row = read(csv(CLEAN.assign(Latitude="22°53.8'S", Longitude="43 13 18 W")))
    assert (row.lat, row.lon) == approx((-22.89667, -43.22167), abs=1e-5)


def test_an_empty_aligned_cell_shifts_nothing(read):
    table = CLEAN.assign(wind=np.where(np.arange(60) % 2, "", "5"))[
        ["time", "wind", "temperature", "pressure", "dew point"]
    ]
    assert_clean(read(table.to_string(index=False)))


@pytest.mark.parametrize(
    ("content", "parameter", "settled"),
    [
        (csv(dated("%d/%m/%Y %H:%M")[:20]), "DATE_ORDER", {"date_order": "dmy"}),
        (
            csv(CLEAN.assign(pressure=CLEAN.pressure / 1.333224)),
            "hPa or mmHg. Set COLUMNS",
            {"columns": "pressure=:mmHg"},
        ),
        (csv(CLEAN.assign(pressure=CLEAN.pressure / 1.333224)), "COLUMNS", {"elevation": 50}),
        (
            csv(CLEAN.rename(columns={"temperature": "Temp A"}).assign(**{"Temp B": 5})),
            "COLUMNS",
            {"columns": "temperature=Temp A"},
        ),
        (
            "time;temp;pressure;dewpoint\n2021-03-11 22:30;20;1,005;12\n",
            "DECIMAL",
            {"decimal": "point"},
        ),
        (
            csv(named("when", "a", "b", "c")),
            "COLUMNS",
            {"columns": "time=when; temperature=a; pressure=b; dew_point=c"},
        ),
        (
            csv(header=False),
            "COLUMNS",
            {"columns": "time=1; temperature=2:C; pressure=3; dew_point=4"},
        ),
    ],
    ids=range(7),
)
def test_what_is_ambiguous_stops_and_names_its_parameter(read, content, parameter, settled):
    with pytest.raises(RefractError, match=parameter) as stop:
        read(content)
    assert "record" in str(stop.value)
    row = read(content, **settled)
    assert row["first"] == TIME[0] and row.ns == approx(NS, abs=1)


def test_unquoted_decimal_commas_are_refused(read):
    with pytest.raises(RefractError, match="more cells than the header"):
        read(csv().replace(".", ","))


def test_a_time_column_is_needed(read):
    with pytest.raises(RefractError, match="no readable dates"):
        read(csv(CLEAN.assign(time="soon")))


@pytest.mark.parametrize(
    "footer", ["Total,,1200,60300,720\n\n", "```\n", "Sum,,1,2,3\nMean,,1,2,3\n"]
)
def test_a_footer_is_no_station(tmp_path, footer):
    (tmp_path / "record").write_text(csv(CLEAN.assign(station="X")[["station", *CLEAN]]) + footer)
    stations = surface_sites(tmp_path / "record").stations
    assert stations.station.tolist() == ["X"]
    assert_clean(stations.iloc[0])


def test_a_stray_byte_spoils_no_other_name(read):
    row = read(csv(CLEAN.assign(name="Köln")).encode().replace(b"ln", b"ln\xff", 1))
    assert row["name"] == "Köln"


@pytest.mark.parametrize("west", ["71.5-", "71 30 -", "\uff0d\uff17\uff11\uff0e\uff15", "71-30W"])
def test_a_first_link_keeps_its_sign_and_its_line_break(tmp_path, west):
    rows = f'name,lon_a,lat_a,lon_b,lat_b\n"two\nlines",{west},44.25,-71.3,44.3\nTotal,1,2,3,4\n'
    (tmp_path / "links").write_text(rows)
    links = import_links(tmp_path / "links")
    assert links[["name", "lon_a"]].to_numpy().tolist() == [["two\nlines", -71.5], ["Total", 1]]
