"""Synthetic records with the quirks of services' exports, each of which could mislead a reader."""
# ruff: noqa: E501 (the lines are as long as the services write them)

import numpy as np
import pandas as pd
import pytest
import sondes
from pytest import approx
from weather import fahrenheit, lines, ns_of, record, saved, stations

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.jobs.rain_statistics import rain_statistics
from refract_plugin.radio.links.end_coordinates import read_ends
from refract_plugin.readers.files.code_pages import code_page
from refract_plugin.readers.tables.angles import parse_angle
from refract_plugin.readers.tables.titles import title_facts

CLEAN = record("2021-04-14 01:00", 120)
RAIN = np.where(np.arange(120) % 20 == 7, 1.27, 0)
ROWS = CLEAN.assign(
    f=fahrenheit(CLEAN.t), fd=fahrenheit(CLEAN.td), k=CLEAN.t + 273.15, kd=CLEAN.td + 273.15,
    pa=CLEAN.p * 100, kpa=CLEAN.p / 10, inhg=CLEAN.p / 33.86389, sea=CLEAN.p + 12, mm=RAIN,
    inch=(RAIN / 25.4).round(2),
    today=pd.Series(RAIN).groupby((CLEAN.time - pd.Timedelta(hours=10)).dt.date).cumsum(),
)  # fmt: skip
# A header and a row, for a station at 100 m.
LAYOUTS = {
    "AM and PM": ("Date,Time,,Temp (C),RH,Pressure,Rain (mm)", "{time:%Y-%m-%d,%I:%M,%p},{t},{rh},{p},{mm}"),
    "BoM": ("Station Number,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local time,Precipitation since 9am local time in mm,Air Temperature in degrees C,Dew point temperature in degrees C,Station level pressure in hPa", "1,{time:%Y,%m,%d,%H,%M},{today},{t},{td},{p}"),
    "Canada, in French": ("ID climatologique,Date/Heure (HNL),Temp (°C),Hum. rel (%),Hauteur de précip. (mm),Hauteur de précip. Indicateur,Pression à la station (kPa)", "1,{time},{t},{rh},{mm},,{kpa}"),
    "SYNOP, in words": ("ID OMM station;Date;Température;Point de rosée;Pression station;Précipitations dans la dernière heure;Précipitations dans les 24 dernières heures", "1;{time};{k};{kd};{pa};{mm};9"),
    "LCD, older": ("STATION,DATE,HOURLYDRYBULBTEMPF,HOURLYDewPointTempF,HOURLYStationPressure,HOURLYPrecip,DAILYAverageDryBulbTemp", "1,{time},{f},{fd},{inhg},{inch},"),
    "LCD, oldest": ("WBAN,Date,Time,DryBulbFarenheit,DryBulbCelsius,DewPointCelsius,StationPressure,HourlyPrecip", "1,{time:%Y%m%d,%H%M},{f},{t},{td},{inhg},{inch}"),
    "Davis, in Spanish": ("Fecha,Hora,Temp. Ext.,Hum. Ext.,Pto. Rocío,Bar,Lluvia,Int. Lluvia,Rocío Int.", "{time:%d/%m/%y,%H:%M},{t},{rh},{td},{sea},{mm},0,9"),
    "WeatherLink": ("Date & Time,Barometer - mb,Temp - °C,Hum - %,Rain - mm,High Rain Rate - mm/h", "{time},{sea},{t},{rh},{mm},50"),
    "OpenWeather": ("dt_iso,temp,feels_like,pressure,humidity,rain_1h", "{time} +0000 UTC,{k},280,{sea},{rh},{mm}"),
    "GeoSphere": ("time,station,tl,rf,p,rr", "{time},1,{t},{rh},{p},{mm}"),
    "FLUXNET": ("TIMESTAMP_END,TA,RH,PA,P", "{time:%Y%m%d%H%M},{t},{rh},{kpa},{mm}"),
    "bare °F and inches": ("time,temp,dewp,humid,pressure,precip", "{time},{f},{fd},{rh},{p},{inch}"),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_its_air_and_one_gauge(tmp_path, layout):
    header, form = LAYOUTS[layout]
    path = saved(tmp_path / "export.csv", f"{header}\n{lines(form, ROWS)}")
    (station,) = stations(path, elevation=100).itertuples()
    assert (station.ns, station.count) == approx((ns_of(CLEAN), 120), abs=0.1)
    assert station.first.hour == 1 and station.last.hour == 0
    (gauge,) = rain_statistics(path).stations.itertuples()
    assert (gauge.wet_pct, gauge.integ_min) == approx((5, 60), abs=0.1)
    assert "taken as mm" not in gauge.note


@pytest.mark.parametrize(
    ("header", "form"),
    [("time,T,RH,U,P", "{time},{t},{mm},{rh},{p}"), ("time,temp,dwpt,rhum,pres", "{time},{t},{td},{rh},{sea}"),
     ("Estacao;Data;Hora;TempBulboSeco;UmidadeRelativa;PressaoAtmEstacao;Umidade Relativa Media", "1;{time:%d/%m/%Y;%H%M};{t};{rh};{p};20")],
)  # fmt: skip
def test_some_of_a_services_columns_keep_their_meaning(tmp_path, header, form):
    path = saved(tmp_path / "export.csv", f"{header}\n{lines(form, ROWS)}")
    assert stations(path, elevation=100).ns[0] == approx(ns_of(CLEAN), abs=0.1)


def test_the_place_of_a_backup_station_is_not_the_stations(tmp_path):
    header = "time,BackupElevation,BackupLatitude,BackupLongitude,temp (C),rh,pressure\n"
    path = saved(tmp_path / "a.csv", header + lines("{time},55,40,-73,{t},{rh},{p}", ROWS))
    assert stations(path)[["lon", "lat", "elev_m"]].isna().all(axis=None)


def test_a_header_and_a_row_of_units_that_disagree_are_asked_about(tmp_path):
    text = "time,Temp_C,RH,BP\nTS,Deg F,%,mbar\n" + lines("{time},{f},{rh},{p}", ROWS)
    path = saved(tmp_path / "a.csv", text)
    with pytest.raises(RefractError, match="°F in the row of units"):
        stations(path)
    assert stations(path, columns="temperature=:f").ns[0] == approx(ns_of(CLEAN), abs=0.1)


def test_a_frost_in_bare_fahrenheit_with_no_position_is_asked_about(tmp_path):
    frost = record("2021-01-14", 240, -9, 1022, 3)
    swings = 4 * np.sin(np.arange(240) / 30)
    frost = frost.assign(t=fahrenheit(frost.t + swings).round(1))
    text = "time,temp,rh,pressure\n" + lines("{time},{t},{rh},{p}", frost)
    with pytest.raises(RefractError, match="°C or °F"):
        stations(saved(tmp_path / "a.csv", text))


@pytest.mark.parametrize(
    ("titles", "facts"),
    [
        (["LATITUDE:;,035", "LONGITUDE:;-51,1", "ALTITUDE:;,5"], {"lat": 0.035, "lon": -51.1, "elevation": 0.5}),
        (["LATITUDE:;-,78"], {"lat": -0.78}),
        (["Launch altitude (km) = 1.743"], {"elevation": 1743}),
        (["Elevation: 0.1 km"], {"elevation": 100}),
        (["Longitud: 70° 30' O", "Altitud: 1.100 m"], {"lon": -70.5}),
        (["Lon: 3,5 O"], {}),
        (["Latitude  (graus) : 2.82", "Altitude  (metros): 83.00"], {"lat": 2.82, "elevation": 83}),
    ],
)  # fmt: skip
def test_titles_are_read_rightly_or_not_at_all(titles, facts):
    assert title_facts(titles) == approx(facts)


def test_the_letter_o_goes_by_the_headers_language():
    found = [parse_angle("70,5 O", "lon", [word]) for word in ("longitud", "lange", "lon")]
    assert found == approx([-70.5, 70.5, np.nan], nan_ok=True)
    assert [parse_angle(cell) for cell in ("70o30'", "22S301800", "10 30 L")] == approx(
        [70.5, -22.505, 10.5]
    )


def test_a_layers_fields_keep_their_minutes_and_hemispheres():
    parts = {"Lat Deg": [40], "Lat Min": [30], "Lon Deg": [79], "Lon Min": [15], "Lon Dir": ["W"]}
    fields = {f"{end} {name}": cells for end in ("Tx", "Rx") for name, cells in parts.items()}
    assert read_ends(fields, "layer").tolist() == [[-79.25, 40.5, -79.25, 40.5]]


def test_a_short_name_is_right_or_its_code_page_is_doubted():
    for name in ("Győr", "Gödöllő", "Poreč", "Brăila"):
        assert code_page(name.encode("cp1250")).name == "cp1250"
    assert code_page("Tőke".encode("cp1250")) != ("cp1252", True)
    for name in ("Camões", "São João", "Genève", "Août", "Tromsø"):
        assert code_page(name.encode("cp1252")) == ("cp1252", True)


def test_many_missing_hours_among_wet_ones_are_noted(tmp_path):
    rows = ROWS.assign(mm=np.tile([1, 0, 2, 0, 0, 0, 0, 0, "M", "M", "M", "M"], 10))
    path = saved(tmp_path / "a.csv", "station,valid,p01m\n" + lines("X,{time},{mm}", rows))
    (note,) = rain_statistics(path).stations.note
    assert "33 % of the intervals have no value: if they were dry, wet_pct is 17" in note


def test_an_airports_count_within_the_hour_is_seen_in_a_single_shower(tmp_path):
    time = pd.date_range("2021-06-01 00:55", periods=240, freq="5min")
    rows = pd.DataFrame({"time": time, "mm": np.r_[np.zeros(24), np.arange(12), np.zeros(204)]})
    path = saved(tmp_path / "a.csv", "station,valid,p01m\n" + lines("X,{time},{mm}", rows))
    assert "restarts each hour" in rain_statistics(path).stations.note[0]


@pytest.mark.parametrize(("date", "day"), [("03/05/20", "05-03"), ("05/23/2020", "05-23")])
def test_a_launch_date_with_slashes_is_read(tmp_path, date, day):
    text = sondes.vaisala(sondes.flight()).replace("date and time", "date")
    text = text.replace("2020-05-03T", f"{date}\nBalloon release time\t")
    (time,) = radiosonde_sites(saved(tmp_path / "a.txt", text)).soundings.time
    assert f"{time:%Y-%m-%d %H:%M}" == f"2020-{day} 11:15"


def test_meteomodems_positions_may_be_degrees(tmp_path):
    text = sondes.meteomodem(sondes.flight())
    for degrees in (sondes.LAT, sondes.LON):
        text = text.replace(f"{np.radians(degrees):+010.6f}", f"{degrees:+010.6f}")
    (row,) = radiosonde_sites(saved(tmp_path / "XA2020050312_1.cor", text)).soundings.itertuples()
    assert (row.lon, row.lat) == approx((sondes.LON, sondes.LAT))
