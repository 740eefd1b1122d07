"""One synthetic record in the layout of each weather service."""
# ruff: noqa: E501 (the lines are as long as the services write them)

import gzip
import re
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from weather import fahrenheit, lines, ns_of, record, saved, stations

from refract_plugin.errors import RefractError
from refract_plugin.options import TableOptions
from refract_plugin.readers.files.sources import Source
from refract_plugin.readers.stations import isd
from refract_plugin.readers.stations.readings import ABOUT
from refract_plugin.readers.tables.rain_columns import RAIN_ROLES, rain_columns
from refract_plugin.readers.tables.reader import TableSpec, require_tables
from refract_plugin.readers.tables.services import SERVICES
from refract_plugin.readers.tables.table import CLOCK_ROLES

CLEAN = record()
BEFORE = CLEAN.time - pd.Timedelta(hours=1)
ROWS = CLEAN.assign(
    f=fahrenheit(CLEAN.t), fd=fahrenheit(CLEAN.td), k=CLEAN.t + 273.15, kd=CLEAN.td + 273.15,
    t10=CLEAN.t * 10, td10=CLEAN.td * 10, p10=CLEAN.p * 10, pa=CLEAN.p * 100, kpa=CLEAN.p / 10,
    inhg=CLEAN.p / 33.86389, mmhg=CLEAN.p / 1.333224, sea=CLEAN.p + 11, day=BEFORE,
    ending=BEFORE.dt.hour + 1, noon=np.where(CLEAN.time.dt.hour < 12, "a", "p"),
)  # fmt: skip
PLACED = {"lon": 10.2, "lat": 45.1, "elev_m": 90}
LCD = (
    "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,REPORT_TYPE,SOURCE,HourlyAltimeterSetting,"
    "HourlyDewPointTemperature,HourlyDryBulbTemperature,HourlyPrecipitation,HourlyPressureChange,"
    "HourlyRelativeHumidity,HourlyStationPressure,HourlyWetBulbTemperature,"
    "DailyAverageDryBulbTemperature,DailyAverageStationPressure"
)
# The lines above the data, the form of a row, the hours from UTC, and what else must be found.
LAYOUTS = {
    "DWD, 10 minutes": (
        "STATIONS_ID;MESS_DATUM;  QN;PP_10;TT_10;TM5_10;RF_10;TD_10;eor",
        "   44;{time:%Y%m%d%H%M};    3;  {p};  {t};  3.0;  {rh};  {td};eor", 0, {"station": "44"},
    ),
    "DWD, moisture": (
        "STATIONS_ID;MESS_DATUM;QN_8;ABSF_STD;VP_STD;TF_STD;P_STD;TT_STD;RF_STD;TD_STD;eor",
        "44;{time:%Y%m%d%H};3;4.6;5.8;-0.3;{p};{t};{rh};{td};eor", 0, {},
    ),
    "KNMI": (
        "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n"
        "# 901:        10.200       45.100       0.00  DE PROEF\n"
        "# 902:         5.180       52.100       1.90  ELDERS\n#\n"
        "# T        = Temperatuur (in 0.1 graden Celsius) op 1.50 m hoogte;\n"
        "# STN,YYYYMMDD,   HH,   DD,    T,  T10,   TD,   RH,    P,    U\n#",
        "  901,{day:%Y%m%d},{ending:5},  200,{t10:5.0f},     ,{td10:5.0f},   -1,{p10:.0f},{rh:5.0f}",
        0, {**PLACED, "elev_m": 0, "name": "DE PROEF"},
    ),
    "Météo-France": (
        "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHH;RR1;QRR1;DD;T;QT;TD;TN;T10;U;PMER;PSTAT",
        "01014002;ESSAI;45.1;10.2;90;{time:%Y%m%d%H};0.0;1;200;{t};1;{td};1;2;{rh};{sea};{p}", 0,
        {**PLACED, "station": "01014002", "name": "ESSAI"},
    ),
    "Météo-France, SYNOP": (
        "numer_sta;date;pmer;tend;dd;t;td;u;pres;rr1;",
        "07005;{time:%Y%m%d%H%M%S};mq;-160;200;{k:f};{kd:f};{rh:.0f};{pa:.0f};mq;", 0, {},
    ),
    "MeteoSwiss": (
        "station_abbr;reference_timestamp;tre200h0;tre200hn;ure200h0;prestah0;pp0qffh0",
        "BAS;{time:%d.%m.%Y %H:%M};{t};1;{rh};{p};{sea}", 0, {"station": "BAS"},
    ),
    "Environment Canada": (
        '"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time (LST)","Year",'
        '"Month","Day","Time (LST)","Temp (°C)","Temp Flag","Dew Point Temp (°C)","Rel Hum (%)",'
        '"Wind Dir (10s deg)","Stn Press (kPa)","Stn Press Flag","Hmdx","Wind Chill"',
        '"10.2","45.1","ALPHA","615","{time:%Y-%m-%d %H:%M","%Y","%m","%d","%H:%M}","{t}","",'
        '"{td}","{rh}","27","{kpa:.2f}","","",""', 0, {"station": "615", "lon": 10.2},
    ),
    "BoM": (
        "hm,Station Number,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local time,"
        "Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local standard time,"
        "Precipitation since 9am local time in mm,Air Temperature in degrees C,"
        "Quality of air temperature,Wet bulb temperature in degrees C,"
        "Dew point temperature in degrees C,Relative humidity in percentage %,"
        "Vapour pressure in hPa,Saturated vapour pressure in hPa,Mean sea level pressure in hPa,"
        "Station level pressure in hPa,QNH pressure in hPa,#",
        "hm, 40842,{day:%Y,%m,%d,%H,%M},{time:%Y,%m,%d,%H,%M},  0.0, {t},N, 9.0, {td},{rh}, 9.1,"
        "12.0,{sea},{p},{sea},#", 0, {"station": "40842"},
    ),
    "INMET": (
        "REGIAO:;SE\nESTACAO:;ALFA\nCODIGO (WMO):;A901\nLATITUDE:;45,1\nLONGITUDE:;10,2\n"
        "ALTITUDE:;90\nDATA DE FUNDACAO:;26/09/06\nData;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);"
        "PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);"
        "PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB);"
        "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);TEMPERATURA DO PONTO DE ORVALHO (°C);"
        "TEMPERATURA MÍNIMA NA HORA ANT. (AUT) (°C);TEMPERATURA ORVALHO MAX. NA HORA ANT. (AUT) (°C);"
        "UMIDADE REL. MAX. NA HORA ANT. (AUT) (%);UMIDADE RELATIVA DO AR, HORARIA (%);",
        "{time:%Y/%m/%d;%H%M} UTC;0;{p};{sea};{t};{td};1;2;99;{rh};", 0,
        {**PLACED, "station": "A901", "name": "ALFA"},
    ),
    "LCD": (
        LCD, '725,{time:%Y-%m-%dT%H:%M:%S},45.1,10.2,90,"A, B",FM-15,7,30.1,{fd},{f},T,0.01,{rh},'
        "{inhg:.3f},40,,", 0, PLACED,
    ),
    "LCD, metric": (
        LCD, "USW1,{time:%Y-%m-%dT%H:%M:%S},45.1,10.2,90,A,FM-15,7,{sea},{td},{t},0,1,{rh},{p},4,,",
        0, PLACED,
    ),
    "ISD's CSV": (
        '"STATION","DATE","SOURCE","LATITUDE","LONGITUDE","ELEVATION","NAME","WND","TMP","DEW",'
        '"SLP","MA1"',
        '"725","{time:%Y-%m-%dT%H:%M:%S}","4","45.1","10.2","90.0","A, B","200,1,N,0031,1",'
        '"{t10:+05.0f},1","{td10:+05.0f},1","99999,9","10130,1,{p10:05.0f},1"', 0, PLACED,
    ),
    "NDBC": (
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS PTDY  TIDE\n"
        "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi  hPa    ft",
        "{time:%Y %m %d %H %M} 310  9.0 10.0   1.1    16   4.9 216 {p:6} {t:5} 999.0 {td:5}   MM   MM    MM", 0, {},
    ),
    "IEM": (
        "#DEBUG: Format Typ    -> comma\nstation,valid,lon,lat,elevation,tmpf,dwpf,relh,alti,mslp,feel",
        "XAA,{time:%Y-%m-%d %H:%M},10.2,45.1,0,{f},{fd},{rh},{inhg:.3f},M,40", 0, {"lat": 45.1},
    ),
    "Open-Meteo": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "45.1,10.2,90.0,3600,Europe/Rome,GMT+1\n\ntime,temperature_2m (°F),relative_humidity_2m (%),"
        "apparent_temperature (°F),pressure_msl (hPa),surface_pressure (hPa),"
        "soil_temperature_0cm (°F),temperature_80m (°F)",
        "{time:%Y-%m-%dT%H:%M},{f},{rh},40,{sea},{p},41,42", 1, PLACED,
    ),
    "NASA POWER": (
        "-BEGIN HEADER-\nDates (month/day/year): 03/14/2021 through 03/16/2021 in UTC\n"
        "Location: Latitude  45.1   Longitude 10.2 \nElevation from MERRA-2: Average for "
        "0.5 x 0.625 degree lat/lon region = 90.0 meters\nPS   MERRA-2 Surface Pressure (kPa) \n"
        "-END HEADER-\nYEAR,MO,DY,HR,T2M,T2MWET,T2MDEW,QV2M,PS",
        "{time:%Y,%-m,%-d,%-H},{t},3,{td},5.1,{kpa:.2f}", 0, PLACED,
    ),
    "PVGIS": (
        "Latitude (decimal degrees): 45.100\nLongitude (decimal degrees): 10.200\n"
        "Elevation (m): 90\nmonth,year\n1,2009\n2,2012\ntime(UTC),T2m,RH,G(h),WS10m,SP",
        "{time:%Y%m%d:%H%M},{t},{rh},0.0,1.1,{pa:.1f}", 0, PLACED,
    ),
    "NSRDB": (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,"
        "Local Time Zone\nNSRDB,1234,-,-,-,45.1,10.2,-7,90,1\n"
        "Year,Month,Day,Hour,Minute,GHI,Dew Point,Temperature,Pressure,Precipitable Water",
        "{time:%Y,%-m,%-d,%-H},0,0,{td},{t},{p},1.2", -7, {**PLACED, "station": "1234"},
    ),
    "TMY3": (
        '723170,"ALPHA INTL",NC,-5.0,45.100,10.200,90\nDate (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),'
        "Dry-bulb source,Dry-bulb uncert (code),Dew-point (C),RHum (%),Pressure (mbar)",
        "{day:%m/%d/%Y},{ending:02}:00,{t},A,7,{td},{rh},{p}", -5, {**PLACED, "name": "ALPHA INTL"},
    ),
    "EPW": (
        "LOCATION,ALPHA,-,ITA,IWEC Data,160800,45.10,10.20,1.0,90.0\nDESIGN CONDITIONS,0\n"
        "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31",
        "{day:%Y,%-m,%-d},{ending},60,?9?9,{t},{td},{rh:.0f},{pa:.0f},0,0,9999", 1, PLACED,
    ),
    "ARM": (
        "time,date_time,atmos_pressure,qc_atmos_pressure,temp_mean,temp_std,rh_mean,"
        "vapor_pressure_mean,logger_temp,lat,lon,alt",
        "{time},2021-03-14 00:00:00,{kpa:.2f},0,{t},0.02,{rh},0.6,20,45.1,10.2,90", 0, PLACED,
    ),
    "Davis": (
        "\t\tTemp\tHi\tLow\tOut\tDew\tWind\t\t\tRain\tIn \tIn\tIn \n"
        "Date\tTime\tOut\tTemp\tTemp\tHum\tPt.\tChill\tBar  \tRain\tRate\tTemp\tHum\tDew",
        "{time:%-m/%d/%y\t%-I:%M} {noon}\t{f}\t70\t30\t{rh}\t{fd}\t40\t{inhg:.3f}\t0.00\t0.00\t70\t40\t45",
        0, {},
    ),
    "Campbell": (
        '"TOA5","Alpha","CR1000","1234","CR1000.Std.32","CPU:met.CR1","555","Hourly"\n'
        '"TIMESTAMP","RECORD","BattV_Min","PTemp_C_Avg","AirTC_Avg","AirTC_Max","RH","BP_mmHg_Avg"\n'
        '"TS","RN","Volts","Deg C","Deg C","Deg C","%","mmHg"\n"","","Min","Avg","Avg","Max","Smp","Avg"',
        '"{time}",1,12.9,25,{t},30,{rh},{mmhg:.2f}', 0, {"station": "Alpha"},
    ),
    "HOBO": (
        '"Plot Title: Alpha"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 2)",'
        '"RH, % (LGR S/N: 1)","Abs Pres, kPa (LGR S/N: 1)"',
        "1,{time:%m/%d/%y %I:%M:%S %p},{f},{rh},{kpa:.2f}", -5, {},
    ),
}  # fmt: skip


@pytest.mark.parametrize("service", LAYOUTS)
def test_a_service_gives_the_known_ns_time_and_place(tmp_path, service):
    head, form, zone, facts = LAYOUTS[service]
    row = stations(saved(tmp_path / "file", f"{head}\n{lines(form, ROWS)}")).iloc[0]
    assert (row["count"], row.ns) == (48, approx(ns_of(CLEAN), abs=0.03))
    assert [row["first"], row["last"]] == list(CLEAN.time.iloc[[0, -1]] - pd.Timedelta(hours=zone))
    assert {name: row[name] for name in facts} == facts


@pytest.mark.parametrize(
    ("head", "form"),
    [
        (
            "time,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco\n",
            "{time},{t},{td},{rh},,,,,,1014,,",
        ),
        ("", "{time:%Y-%m-%d,%H},{t},{td},{rh:.0f},,,10,5,,1014,,2"),
        (
            "year,month,day,hour,temp,temp_source,rhum,rhum_source,pres,pres_source\n",
            "{time:%Y,%m,%d,%H},{t},metar,{rh},metar,1014,metar",
        ),
    ],
)
def test_meteostats_pressure_is_for_sea_level(tmp_path, head, form):
    path = saved(tmp_path / "file", head + lines(form, ROWS))
    at_station = 1014 * np.exp(-60 / 29.27 / (CLEAN.t + 273.15))
    assert stations(path, elevation=60).ns[0] == approx(ns_of(CLEAN.assign(p=at_station)), abs=0.02)
    with pytest.raises(RefractError, match="only sea-level pressure, and no elevation"):
        stations(path)


def test_the_dwds_separate_archives_make_one_placed_station(tmp_path, log):
    products = {
        "tu": ("QN_9;TT_TU;RF_TU", "3;{t};{rh}"),
        "p0": ("QN_8;   P;  P0", "3;{sea};{p}"),
    }
    for name, (head, form) in products.items():
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            rows = lines(f"   44;{{time:%Y%m%d%H}};{form};eor", ROWS)
            archive.writestr("produkt.txt", f"STATIONS_ID;MESS_DATUM;{head};eor\n{rows}")
            archive.writestr("Metadaten_Geraete_00044.html", "<html></html>")
            archive.writestr(
                "Metadaten_Geographie_00044.txt",
                "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;"
                "Stationsname\n 44; 45.00; 52.8; 8.2;19450801;19481231;Großort\n"
                " 44; 90.00; 52.9; 8.3;19490101;        ;Großort\n".encode("cp1252"),
            )
    row = stations(tmp_path, log.monitor).iloc[0]
    assert (row["name"], row.lat, row.elev_m, row["count"]) == ("Großort", 52.9, 90, 48)
    assert row.ns == approx(ns_of(CLEAN), abs=0.02) and "Skipped" not in "".join(log.warnings)


def test_a_station_in_netcdf(tmp_path):
    with netCDF4.Dataset(tmp_path / "met.cdf", "w") as file:
        file.createDimension("time", 48)
        for name, unit, values in (
            ("time", "seconds since 2021-03-14 00:00:00 0:00", 3600 * np.arange(1, 49)),
            ("temp_mean", "degC", CLEAN.t), ("rh_mean", "%", CLEAN.rh),
            ("atmos_pressure", "kPa", ROWS.kpa), ("lat", "degree_N", 45.1),
            ("lon", "degree_E", 10.2), ("alt", "m", 90),
        ):  # fmt: skip
            variable = file.createVariable(name, "f4", ("time",) * np.ndim(values))
            variable.units, variable[...] = unit, values
    row = stations(tmp_path / "met.cdf").iloc[0]
    assert (row["first"], row.lat, row.elev_m) == (CLEAN.time[0], 45.1, 90)
    assert row.ns == approx(ns_of(CLEAN), abs=0.02)


def gauges(tmp_path, text, columns=""):
    wanted = TableSpec((*ABOUT, *RAIN_ROLES), [CLOCK_ROLES, ["rain"]], dialects=SERVICES)
    with saved(tmp_path / "gauge", text).open("rb") as stream:
        source = Source("gauge", stream, lambda: None)
        return rain_columns(next(require_tables(source, wanted, TableOptions(columns))))


@pytest.mark.parametrize(
    ("head", "form", "cells", "mm", "minutes"),
    [
        ("STATIONS_ID;MESS_DATUM;QN_8;  R1;RS_IND", "1;202106010{};3;{};1", "1.2 -999", [1.2, None], 60),
        ("STATIONS_ID;MESS_DATUM;RWS_DAU_10;RWS_10", "1;202106010{}00;7;{}", "0.3 0", [0.3, 0], 10),
        ("station,valid,p01i", "X,2021-06-01 0{}:53,{}", "0.10 T M", [2.54, 0, None], 60),
        ("station,valid,p01i,p01m", "X,2021-06-01 0{}:53,9,{}", "2.5 0.0001", [2.5, 0], 60),
        ("# STN,YYYYMMDD,HH,DR,RH", "260,20210601,{},5,{}", "12 -1", [1.2, 0], 60),
        ("STATION,DATE,TMP,DEW,AA1", '1,2021-06-01T0{}:00,"+1,1","+1,1","{}"', "01,0025,9,5 06,0100,9,5", [2.5, None], 60),
        ("time,rain last 6 hours (mm)", "2021-06-01 0{}:00,{}", "2 0", [2, 0], 360),
        ("time;T;Po;U;RRR;tR", "2021-06-01 0{}:00;1;750;80;{};12", "0.3 trace", [0.3, 0], None),
        ("time,rain", "2021-06-01 0{}:00,{}", "0.02in 1mm 0", [0.508, 1, 0], None),
        ("time,raining (s),rain (mm),rain flag", "2021-06-01 0{}:00,600,{},1", "2 0", [2, 0], None),
        ("time,Rain Rate (mm/h),Daily Rain,Rain (0.1 mm)", "2021-06-01 0{}:00,9,9,{}", "2 0", [0.2, 0], None),
        ("time,precip_probability (%),precipitation last 6 hours (in)", "2021-06-01 0{}:00,9,{}", "1 0", [25.4, 0], 360),
        ("time,rain,bar", "2021-06-01 0{}:00,{},29.92", "0.01 0.5", [0.254, 12.7], None),
        ("Day,Rain (mm)", "2021-06-0{},{}", "3 0", [3, 0], None),
    ],
    ids=range(14),
)  # fmt: skip
def test_rain_is_found_once_and_in_millimetres(tmp_path, head, form, cells, mm, minutes):
    rows = (form.format(hour, cell) for hour, cell in enumerate(cells.split(), 1))
    (gauge,) = gauges(tmp_path, "\n".join([head, *rows]))
    assert gauge.values == approx(np.array(mm, dtype=float), nan_ok=True)
    assert gauge.minutes == approx(minutes or np.nan, nan_ok=True) and not gauge.blank.any()


def test_isds_rain_is_that_of_its_routine_hourly_reports(data):
    text = gzip.decompress((data / "surface" / "isd_raw" / "ISD.gz").read_bytes())
    groups = [line.partition(b"AA101")[2] for line in text.splitlines() if b"FM-15" in line[41:46]]
    sound = [group for group in groups if re.match(rb"(?!9999)\d{4}[29][0145]", group)]
    expected = sum(int(group[:4]) for group in sound)
    found = isd.read_rain(iter([text]), "ISD")
    assert set(found.span) == {3600} and found.rain.sum() == approx(expected / 10, abs=0.05)


def test_blank_rain_on_the_first_rows_is_kept_as_blank(tmp_path):
    (gauge,) = gauges(tmp_path, "time,rain\n2021-06-01 01:00,\n2021-06-01 02:00,1\n")
    assert gauge.blank.tolist() == [True, False]


def test_rain_among_inches_that_could_be_millimetres_is_asked_about(tmp_path):
    text = "time,rain,temp (F)\n2021-06-01 01:00,0.2,70\n2021-06-01 02:00,0.4,70\n"
    with pytest.raises(RefractError, match="mm or in inches"):
        gauges(tmp_path, text)
    assert gauges(tmp_path, text, "rain=:in")[0].values == approx([5.08, 10.16])
