"""The tables of weather services and loggers, an entry each. The first that fits counts."""

from .dialects import Dialect

MODELLED = "from a weather model, not measured: the tails are likely understated"
TYPICAL = "a typical year, not a record"
_LCD = (
    "time=DATE; temperature=HourlyDryBulbTemperature:{0}; dew_point=HourlyDewPointTemperature:{0}; "
    "humidity=HourlyRelativeHumidity:%; pressure=HourlyStationPressure:{1}; "
    "sea_pressure=HourlySeaLevelPressure:{1}; altimeter=HourlyAltimeterSetting:{1}; "
    "rain=HourlyPrecipitation:{2} @60; report_type=REPORT_TYPE"
)
_METEO_FRANCE = Dialect(
    "Météo-France", "NUM_POSTE|POSTE AAAAMMJJ*|DATE",
    "station=NUM_POSTE|POSTE; name=NOM_USUEL; elevation=ALTI:m; time=AAAAMMJJ*|DATE; "
    "temperature=T|TM:C; dew_point=TD:C; humidity=U|UM:%; pressure=PSTAT:hPa; "
    "sea_pressure=PMER|PMERM:hPa; rain=RR1:mm @60; rain=RR6:mm @6; rain=RR:mm",
)  # fmt: skip
_BUREAU_RAIN = (
    "rain=Precipitation since last*; rain=Precipitation in last*; rain=Precipitation since 9*"
)
_METEOSTAT = "temperature=temp|tavg; humidity=rhum; sea_pressure=pres; rain=prcp"
_PLACE = r"(?P<lat>-?[\d.]+), *(?P<lon>-?[\d.]+)"
_ZONE, _ELEVATION = r"(?P<zone>[-+]?[\d.]+)", r"(?P<elevation>-?[\d.]+)"
# In ISD's CSV a value is followed by its quality; 2, 3, 6 and 7 mark the suspect and the wrong.
_SOUND = r"(?!\+?9999)([-+]?\d+),[^2367]"

SERVICES = (
    Dialect(
        "DWD", "STATIONS_ID MESS_DATUM",
        "time=MESS_DATUM; temperature=TT_TU|TT_STD|TT_10|TT|TMK:C; dew_point=TD_STD|TD_10|TD:C; "
        "humidity=RF_TU|RF_STD|RF_10|UPM:%; pressure=P0|P_STD|PP_10|PM:hPa; sea_pressure=P:hPa; "
        "rain=R1:mm @60; rain=RWS_10:mm @10; rain=RS_01:mm @1; rain=RS_05:mm @5; "
        "rain=RSK|RS:mm @1440",
        utc_offset=0, is_partial=True,
    ),
    Dialect(
        "KNMI, by the hour", "STN YYYYMMDD HH|H",
        "date=YYYYMMDD; hour=HH|H; temperature=T:0.1 C; dew_point=TD:0.1 C; humidity=U:%; "
        "sea_pressure=P:0.1 hPa @lowland; rain=RH:0.1 mm @60",
        utc_offset=0, trace=(-1,),
    ),
    Dialect(
        "KNMI, by the day", "STN YYYYMMDD",
        "date=YYYYMMDD; temperature=TG:0.1 C; humidity=UG:%; sea_pressure=PG:0.1 hPa @lowland; "
        "rain=RH|RD:0.1 mm @1440",
        utc_offset=0, trace=(-1,),
    ),
    Dialect("KNMI", "T RH U P", "humidity=U:%"),  # its RH is rain
    # Overseas, in the departments from 971, the times are local.
    _METEO_FRANCE._replace(first_row=r"9[78]\d{6},", is_local=True),
    _METEO_FRANCE._replace(utc_offset=0),
    Dialect(
        "Météo-France's SYNOP", "numer_sta|geo_id_wmo|geo_id_insee date|validity_time",
        "station=numer_sta|geo_id_wmo|geo_id_insee; time=validity_time|date; temperature=t:K; "
        "dew_point=td:K; humidity=u:%; pressure=pres:Pa; sea_pressure=pmer:Pa; rain=rr1:mm @60; "
        "rain=rr3:mm @180",
        utc_offset=0, trace=(-0.1,),
    ),
    Dialect(
        "Météo-France's SYNOP", "ID*OMM*station Date Pression*station",
        "station=ID OMM station; date=Date; temperature=Température:K; dew_point=Point de rosée:K; "
        "rain=Précipitations dans la dernière heure:mm @60; "
        "rain=Précipitations dans les 3 dernières heures:mm @180",
        trace=(-0.1,),
    ),
    Dialect(
        "GeoSphere Austria", "time station tl rf",
        "temperature=tl:C; humidity=rf:%; pressure=p:hPa; sea_pressure=pred:hPa; rain=rr:mm",
        trace=(-1,),
    ),
    Dialect(
        "MeteoSwiss", "station_abbr reference_timestamp",
        "temperature=tre200h0|tre200s0|tre200d0:C; dew_point=tde200h0|tde200s0:C; "
        "humidity=ure200h0|ure200s0|ure200d0:%; pressure=prestah0|prestas0|prestad0:hPa; "
        "rain=rre150z0:mm @10; rain=rre150h0:mm @60; rain=rre150d0:mm @1440",
        utc_offset=0,
    ),
    Dialect(
        "Environment Canada", "Climate*ID|CLIMATE_IDENTIFIER LOCAL_DATE",
        "station=CLIMATE_IDENTIFIER; time=UTC_DATE|LOCAL_DATE; lon=x; lat=y; temperature=TEMP:C; "
        "dew_point=DEW_POINT_TEMP:C; pressure=STATION_PRESSURE:kPa; rain=PRECIP_AMOUNT:mm @60",
    ),
    Dialect("Environment Canada", "ID*climatologique Date/Heure*", "station=ID climatologique"),
    Dialect(
        "Environment Canada", "Date/Time* Stn*Press*",
        "time=Date/Time*; pressure=Stn Press (kPa); rain=Precip. Amount (mm) @60",
    ),
    # The Bureau gives the time up to three times over. The last is standard time or UTC.
    Dialect(
        "the Bureau of Meteorology", "Station*Number *YYYY MM DD HH24 MI*",
        f"year=*YYYY; month=MM; day=DD; hour=HH24; minute=MI format*|MI; {_BUREAU_RAIN}",
    ),
    Dialect("the Bureau of Meteorology", "Station*Number Precipitation*since*", _BUREAU_RAIN),
    Dialect(
        "INMET", "Data* Hora* Temp.*Ins.*",
        "temperature=Temp. Ins.*; humidity=Umi. Ins.*; dew_point=Pto Orvalho Ins.*; "
        "pressure=Pressao Ins.*; rain=Chuva* @60",
        date_order="dmy", utc_offset=0,
    ),
    Dialect("INMET", "Data* Hora* *NIVEL*DA*ESTACAO*", "date=Data*; time=Hora*", utc_offset=0),
    Dialect(
        "INMET", "Estacao Data Hora TempBulboSeco",
        "temperature=TempBulboSeco:C; humidity=UmidadeRelativa:%; pressure=PressaoAtmEstacao:hPa; "
        "sea_pressure=PressaoAtmMar:hPa; rain=Precipitacao:mm @1440",
        date_order="dmy", utc_offset=0,
    ),
    Dialect("Alerta Rio", "Dia Hora HBV", date_order="dmy", utc_offset=-3),
    Dialect(
        "NOAA's LCD", "DATE HourlyDryBulbTemperature|HourlyPrecipitation",
        _LCD.format("F", "inHg", "in"), inches=True, is_local=True, is_standard=True,
    ),
    Dialect(
        "NOAA's LCD", "DATE HourlyStationPressure|HourlySeaLevelPressure|HourlyAltimeterSetting",
        _LCD.format("C", "hPa", "mm"), inches=False, is_local=True, is_standard=True,
    ),
    Dialect(
        "NOAA's LCD", "DATE HOURLYDRYBULBTEMPF",
        "temperature=HOURLYDRYBULBTEMPF:F; dew_point=HOURLYDewPointTempF:F; "
        "pressure=HOURLYStationPressure:inHg; sea_pressure=HOURLYSeaLevelPressure:inHg; "
        "altimeter=HOURLYAltimeterSetting:inHg; rain=HOURLYPrecip:in @60; report_type=REPORTTPYE",
        is_local=True, is_standard=True,
    ),
    Dialect(
        "NOAA's LCD", "WBAN Date Time DryBulbCelsius",
        "temperature=DryBulbCelsius:C; dew_point=DewPointCelsius:C; pressure=StationPressure:inHg; "
        "sea_pressure=SeaLevelPressure:inHg; altimeter=Altimeter:inHg; rain=HourlyPrecip:in @60",
        is_local=True, is_standard=True,
    ),
    Dialect(
        "NOAA's ISD", "STATION DATE TMP DEW",
        "time=DATE; temperature=TMP:0.1 C; dew_point=DEW:0.1 C; sea_pressure=SLP:0.1 hPa; "
        "pressure=MA1:0.1 hPa; altimeter=MA1:0.1 hPa; rain=AA1:0.1 mm @60",
        cells={
            **dict.fromkeys(("temperature", "dew_point"), _SOUND),
            **dict.fromkeys(("sea_pressure", "altimeter"), r"(?!99999)(\d+),[^2367]"),
            "pressure": r"\d+,.,(?!99999)(\d+),[^2367]",
            "rain": r"01,(?!9999)(\d+),[29],[^2367]",
        },
        decimal=".", utc_offset=0,
    ),
    Dialect(
        "NOAA's GSOD", "STATION DATE TEMP DEWP STP",
        "time=DATE; temperature=TEMP:F; dew_point=DEWP:F; sea_pressure=SLP:hPa; "
        "rain=PRCP:in @1440",
        utc_offset=0, missing=(99.99,),
    ),
    Dialect(
        "NOAA's GHCNh", "Station_ID|STATION station_level_pressure",
        "temperature=temperature:C; dew_point=dew_point_temperature:C; "
        "pressure=station_level_pressure:hPa; sea_pressure=sea_level_pressure:hPa; "
        "altimeter=altimeter:hPa; rain=precipitation:mm @60; "
        "report_type=precipitation_Report_Type",
        utc_offset=0,
    ),
    Dialect(
        "NDBC", "YY|YYYY MM DD hh ATMP",
        "year=YY|YYYY; month=MM; day=DD; hour=hh; temperature=ATMP:C; dew_point=DEWP:C; "
        "sea_pressure=PRES|BAR:hPa @lowland",
        utc_offset=0, missing=(99, 999),
    ),
    Dialect(
        "IEM", "valid* tmpf|tmpc|p01i|p01m",
        "time=valid*; temperature=tmpc:C; temperature=tmpf:F; dew_point=dwpc:C; dew_point=dwpf:F; "
        "sea_pressure=mslp:hPa; altimeter=alti:inHg; rain=p01m:mm @60; rain=p01i:in @60",
        trace=(0.0001,),
    ),
    Dialect("Meteostat", "temp|tavg prcp|rhum wspd|wdir|temp_source pres", _METEOSTAT),
    Dialect("Meteostat", "time temp dwpt rhum pres", "pressure=pres @reduced"),
    Dialect(
        "Meteostat", "date",
        "temperature=temp:C; dew_point=dwpt:C; sea_pressure=pres:hPa; rain=prcp:mm @60",
        header="date,hour,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco",
        first_row=r"\d{4}-\d\d-\d\d,\d\d?(,-?[\d.]*){11}$", title=r"\A\Z", utc_offset=0,
    ),
    Dialect(
        "Visual Crossing", "datetime feelslike sealevelpressure precipprob", "rain=precip",
        is_local=True,
    ),
    Dialect(
        "OpenWeather", "dt_iso pressure feels_like",
        "sea_pressure=pressure:hPa; rain=rain_1h:mm @60",
    ),
    Dialect(
        "FLUXNET", "TIMESTAMP_END TA|TA_F PA|PA_F",
        "time=TIMESTAMP_END; temperature=TA|TA_F:C; pressure=PA|PA_F:kPa; rain=P|P_F:mm",
        is_local=True, is_standard=True,
    ),
    Dialect("Open-Meteo", "time", title=r"utc_offset_seconds", caveat=MODELLED),
    Dialect(
        "NASA POWER", "YEAR T2M|PRECTOTCORR DY|DOY",
        "temperature=T2M:C; dew_point=T2MDEW:C; humidity=RH2M:%; pressure=PS:kPa; "
        "rain=PRECTOTCORR",
        caveat=MODELLED,
    ),
    Dialect(
        "PVGIS", "time* T2m RH SP", "temperature=T2m:C; humidity=RH:%; pressure=SP:Pa",
        utc_offset=0, caveat=MODELLED,
    ),
    Dialect(
        "NSRDB", "Year Month Day Hour",
        "temperature=Temperature|Tdry:C; dew_point=Dew Point|Tdew:C; "
        "pressure=Pressure|Surface Pressure|Pres:hPa",
        title=r"^Source,Location ID", caveat=MODELLED,
    ),
    Dialect(
        "TMY3", "Date* Time* Dry-bulb*",
        "pressure=Pressure (mbar); rain=Lprecip depth (mm)",
        title=rf'^(?P<station>\w+),"?(?P<name>.*?)"?,\w*,{_ZONE},{_PLACE},{_ELEVATION}',
        missing=(-9900,), caveat=TYPICAL,
    ),
    Dialect(
        "EPW", "year",
        "temperature=dry bulb:C; dew_point=dew point:C; humidity=humidity:%; pressure=pressure:Pa",
        title=rf"^LOCATION,(?P<name>[^,]*),.*,(?P<station>[^,]*), *{_PLACE}, *{_ZONE}, *"
        + _ELEVATION,
        header="year,month,day,hour,end,flags,dry bulb,dew point,humidity,pressure",
        first_row=r"\d{4},\d\d?,\d\d?,\d\d?,\d\d?,", missing=(99.9, 999, 999999), caveat=TYPICAL,
    ),
    Dialect(
        "ARM", "temp_mean rh_mean atmos_pressure",
        "time=time; temperature=temp_mean:C; humidity=rh_mean:%; pressure=atmos_pressure:kPa; "
        "elevation=alt:m; rain=tbrg_precip_total_corr|tbrg_precip_total:mm",
        utc_offset=0,
    ),
    # A console shows the barometer reduced to sea level, once it has been told its elevation.
    Dialect(
        "a Davis logger", "Temp*Out Out*Hum",
        "temperature=Temp*Out; humidity=Out*Hum; dew_point=Dew*Pt*; pressure=Bar @reduced; "
        "rain=Rain",
        is_local=True,
    ),
    Dialect(
        "a Davis logger", "Temp*Ext* Hum*Ext* Bar",
        "temperature=Temp*Ext*; humidity=Hum*Ext*; dew_point=Pto*; pressure=Bar @reduced; "
        "rain=Lluvia",
        is_local=True,
    ),
    Dialect(
        "a Davis logger", "Date*&*Time Barometer*-*",
        "pressure=Absolute Pressure*; pressure=Barometer -* @reduced", is_local=True,
    ),
    Dialect(
        "Weather Underground", "Pressure* Precip.*Accum*", "pressure=Pressure* @reduced",
        is_local=True,
    ),
    Dialect(
        "a Campbell logger", "TIMESTAMP", title=r'^"?TOA5"?,"?(?P<name>[^",]*)',
        missing=(7999, 6999),
    ),
    Dialect(
        "rp5", "T Po|P0 U",
        "temperature=T:C; dew_point=Td:C; humidity=U:%; pressure=Po|P0:mmHg; sea_pressure=P:mmHg; "
        "rain=RRR:mm; period=tR:h",
    ),
)  # fmt: skip
