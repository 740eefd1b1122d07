import made
import netCDF4
import numpy as np
import pandas as pd
import pytest
from made import ASCENT
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.options.sites import Place, SoundingOptions

VALUES = ["ground_m", "ns", "n0", "dn", "g65", "ztd"]
LEVELS = pd.DataFrame(ASCENT, columns=["PRES", "HGHT", "TEMP", "DWPT"])


def linked(folder, *paths):
    for path in paths:
        (folder / path.name).symlink_to(path)
    return folder


def test_manaus_as_text_and_as_bare_csv(data, tmp_path, log):
    text, bare = data / "radiosonde" / "manaus_text", data / "radiosonde" / "manaus_csv"
    pages = radiosonde_sites(text).soundings
    tables = radiosonde_sites(bare, SoundingOptions(place=Place((-59.98, -3.15)))).soundings
    assert tables.time.equals(pages.time) and (tables.lon == -59.98).all()
    assert tables[VALUES].to_numpy(float) == approx(
        pages[VALUES].to_numpy(float), abs=0.02, nan_ok=True
    )
    both = radiosonde_sites(linked(tmp_path, text, bare), None, log.monitor).stations
    assert both[["station", "count"]].values.tolist() == [["82332", 150]]


@pytest.mark.parametrize(
    "name", ["sounding", "high_alt_sounding", "sounding_heights", "missing_station_info"]
)
def test_wyomings_old_page_and_new_csv(data, tmp_path, name):
    old = data / "radiosonde" / "wyoming_single" / f"wyoming_{name}.html"
    new = data / "radiosonde" / "wyoming_new" / f"wyoming_{name}.csv"
    page, table = (radiosonde_sites(path).soundings.iloc[0] for path in (old, new))
    shared = VALUES[:-1] if "high" in name else VALUES  # there only the CSV has humidity aloft
    assert table[shared].tolist() == approx(page[shared].tolist(), abs=0.3)
    assert table.hour == page.hour
    assert radiosonde_sites(linked(tmp_path, old, new)).stations[
        ["station", "count"]
    ].values.tolist() == [[page.station, 1]]


def test_igra_and_wyoming_share_a_station_and_an_ascent(tmp_path):
    (tmp_path / "a").write_text(made.wyoming())
    (tmp_path / "b").write_text(made.igra() + made.igra(when="2020 06 02 12 1130"))
    assert radiosonde_sites(tmp_path).stations[["station", "name", "count"]].values.tolist() == [
        ["12345", "Testville", 2]
    ]


def test_iem_is_placed_by_a_station_layer(data):
    layer = pd.DataFrame({"ICAO": ["kgrb", "KMPX"], "lon": [-88.11, -93.57], "lat": [44.5, 44.85]})
    found = radiosonde_sites(data / "radiosonde" / "iem_raob_csv", stations=layer)
    assert found.stations.lon.tolist() == approx([-88.11, np.nan, np.nan, -93.57], nan_ok=True)
    first = found.soundings.iloc[0]
    assert (first.ground_m, first.ns) == approx((210, made.n_of(989, 11, 0)))
    with pytest.raises(RefractError, match="any of KGRB, KILN"):
        radiosonde_sites(data / "radiosonde" / "iem_raob_csv", SoundingOptions(place=Place((0, 0))))


def test_arm(data):
    found = radiosonde_sites(data / "radiosonde" / "arm")
    assert found.stations["count"].tolist() == [1, 1, 5]
    dry = found.soundings.query("station == 'twpC3'").iloc[0]
    assert str(dry.time) == "2006-01-20 04:38:00" and dry[["dn", "g65", "ztd", "duct"]].isna().all()
    with netCDF4.Dataset(next((data / "radiosonde" / "arm").glob("sgp*"))) as file:
        p, t, dew, height = (
            np.asarray(file[name][:400], float) for name in ("pres", "tdry", "dp", "alt")
        )
    n = np.vectorize(made.n_of)(p, t, dew)
    row = found.soundings.query("station == 'sgpC1'").iloc[0]
    assert (row.ns, row.dn) == approx(
        (n[0], n[0] - np.interp(height[0] + 1000, height, n)), abs=0.01
    )
    assert row.res_m < 7


@pytest.mark.parametrize(
    "table",
    [
        LEVELS,
        LEVELS[::-1],
        LEVELS.assign(DWPT=LEVELS.TEMP - LEVELS.DWPT).rename(
            columns={"DWPT": "Dew point depression"}
        ),
        LEVELS.assign(PRES=100 * LEVELS.PRES, TEMP=LEVELS.TEMP + 273.15, DWPT=LEVELS.DWPT + 273.15),
        LEVELS.assign(HGHT=LEVELS.HGHT / 0.3048).rename(columns={"HGHT": "Altitude [ft]"}),
        LEVELS.assign(HGHT=LEVELS.HGHT - 100),
        LEVELS.assign(time=np.arange(7) * 200),
        LEVELS.assign(time=pd.date_range("2020-06-01 12:00", periods=7, freq="5min")),
    ],
    ids=[
        "plain",
        "downward",
        "depression",
        "si",
        "feet",
        "above-ground",
        "flight-seconds",
        "flight-times",
    ],
)
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_users_table_gives_the_pages_values(tmp_path, table, ending):
    (tmp_path / "page").write_text(made.wyoming())
    path = tmp_path / f"my_2020-06-01_12.{ending}"
    (table.to_csv if ending == "csv" else table.to_excel)(path, index=False)
    page = radiosonde_sites(tmp_path / "page").soundings.iloc[0]
    (row,) = radiosonde_sites(
        path, SoundingOptions(place=Place((10, 45), 100))
    ).soundings.itertuples()
    assert [getattr(row, name) for name in VALUES] == approx(page[VALUES].tolist(), abs=0.01)
    assert row.time == page.time


def test_a_table_that_starts_aloft_is_told_by_its_station(tmp_path):
    for day in range(1, 6):
        LEVELS[int(day == 3) :].to_csv(tmp_path / f"2020060{day}12.csv")
    assert radiosonde_sites(tmp_path).soundings.ns.isna().tolist() == [
        False,
        False,
        True,
        False,
        False,
    ]
    with pytest.raises(RefractError, match="does not start at the ground"):
        radiosonde_sites(tmp_path, SoundingOptions(place=Place(elevation=10)))


def test_a_table_with_no_time_says_where_to_put_one(tmp_path):
    LEVELS.to_csv(tmp_path / "sonde.csv")
    with pytest.raises(RefractError, match="file's name"):
        radiosonde_sites(tmp_path)


def test_a_weather_stations_record_is_no_sounding(data):
    with pytest.raises(RefractError, match="do not fall"):
        radiosonde_sites(data / "surface" / "rio" / "sao_cristovao_201601_Met.txt")
