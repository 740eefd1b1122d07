"""A synthetic flight in the layouts of several makers and archives, without Refract's own code."""

import math

import made
import netCDF4
import numpy as np
import pandas as pd

LAUNCH = pd.Timestamp("2020-05-03 11:15")
LON, LAT, GROUND = -105.25, 40.5, 200.0
SPARSE = np.array([0, 60, 130, 250, 400, 600, 800, 1050, 1800, 2800, 3800, 5300, 6800, 8800])
DENSE = np.arange(0, 3000, 10)


def flight(above=SPARSE, launch=LAUNCH, ground=GROUND, dew=17.0, lon=LON, lat=LAT):
    """A row for each height above the ground, climbed at 5 m/s through a standard lapse rate."""
    t = 24 - 0.0065 * above
    p = 1013 * math.exp(-ground / 8500) * ((t + 273.15) / 297.15) ** 5.23
    return pd.DataFrame(
        {
            "time": launch + pd.to_timedelta(above / 5, unit="s"),
            "lat": lat,
            "lon": lon,
            "height": ground + above,
            "pressure": p.round(1),
            "temperature": t.round(1),
            "dewpoint": (dew - 0.007 * above).round(1),
        }
    )


def expected(rows):
    """Ground height, Ns, ΔN and G over 65 m."""
    n = [made.n_of(row.pressure, row.temperature, row.dewpoint) for row in rows.itertuples()]
    ground = rows.height.iloc[0]
    at_65, at_1000 = np.exp(np.interp([65, 1000], rows.height - ground, np.log(n)))
    return [ground, n[0], n[0] - at_1000, (at_65 - n[0]) / 0.065]


def humidity(rows):
    def saturation(t):
        return np.exp((18.678 - t / 234.5) * t / (t + 257.14))

    return saturation(rows.dewpoint) / saturation(rows.temperature)


def _lines(rows, form):
    return "".join(
        form(row, (row.time - LAUNCH).total_seconds()) + "\n" for row in rows.itertuples()
    )


def spc(rows, title=f" XAA   200503/1115   {LAT},{LON}"):
    return (
        f"%TITLE%\n{title}\n\n   LEVEL       HGHT       TEMP       DWPT       WDIR       WSPD\n"
        + "-" * 67
        + "\n%RAW%\n 1000.00,   110.00,  -9999.00,  -9999.00,  -9999.00,  -9999.00\n"
        + _lines(rows, lambda r, _: f"{r.pressure:8.2f},{r.height:10.2f},{r.temperature:10.2f},"
                 f"{r.dewpoint:10.2f},       nan,  -9999.00")
        + "%END%\n\n----- Parcel Information-----\n 850 mb, 1, 2, 3, 4\n"
    )  # fmt: skip


def fsl(rows, first="    254     12      3      MAY    2020", place="  40.50N105.25W", tenths=10):
    missing = 99999 if tenths == 10 else 32767
    return (
        f"{first}\n      1  23062  72469{place}   200   1115\n"
        f"      2    100   1000   1000     20{missing:7d}      3\n"
        f"      3           XAA              {missing:7d}     kt\n"
        + _lines(rows, lambda r, s: "".join(f"{round(value):7d}" for value in (
            5 if s else 9, tenths * r.pressure, r.height, 10 * r.temperature, 10 * r.dewpoint,
            missing, missing)))
        + f"      4{1000 * tenths:7d}    110" + f"{missing:7d}" * 4 + "\n"
    )  # fmt: skip


def eol(rows):
    return (
        "Data Type/Direction:                       GAUS SOUNDING DATA/Ascending\n"
        "File Format/Version:                       EOL Sounding Format/1.1\n"
        "Launch Site:                               Mesa\n"
        "Launch Location (lon,lat,alt):             105 15.00'W -105.250000, "
        "40 30.00'N 40.500000,  200.00\n"
        "UTC Launch Time (y,m,d,h,m,s):             2020, 05, 03, 11:15:00\n"
        "Post Processing Comments:                  Created on 09 Jun 2021 10:00 UTC\n/\n"
        "  Time   -- UTC  --   Press    Temp   Dewpt    RH    GeoPoAlt     Lon    Lat   GPSAlt\n"
        "   sec   hh mm   ss     mb      C       C       %       m        deg     deg     m\n"
        "-------- -- -- ----- ------- ------- ------- ------- -------- ------- ------- -------\n"
        + _lines(rows, lambda r, s: f"{s - 1:8.2f} 11 15  0.00 {r.pressure:7.2f} "
                 f"{r.temperature:7.2f} {r.dewpoint:7.2f} -999.00 {r.height:8.2f} -999.00 -999.00 "
                 f"{r.height - 17:8.2f}")
    )  # fmt: skip


def composite(rows, hour=11):
    return (
        "Data Type:                         Sounding/Ascending\n"
        "Release Site Type/Site ID:         Mesa\n"
        "Release Location (lon,lat,alt):    105 15.00'W, 40 30.00'N, -105.250, 40.500, 200.0\n"
        f"UTC Release Time (y,m,d,h,m,s):    2020, 05, 03, {hour}:15:00\n/\n"
        "Nominal Release Time (y,m,d,h,m,s):2020, 05, 03, 12:00:00\n"
        " Time  Press  Temp  Dewpt  RH     Lon     Lat    Alt    Qp   Qt   Qrh\n"
        "  sec    mb     C     C     %     deg     deg     m    code code code\n"
        "------ ------ ----- ----- ----- -------- ------- ------- ---- ---- ----\n"
        + _lines(rows, lambda r, s: f"{s:6.1f} {r.pressure:6.1f} {r.temperature:5.1f} "
                 f"{r.dewpoint:5.1f} 999.0 9999.000 999.000 {r.height:7.1f}  1.0  1.0  1.0\n"
                 f"{s + 1:6.1f} {r.pressure - 0.3:6.1f}  40.0  10.0 999.0 9999.000 999.000 "
                 "99999.0  1.0  3.0  3.0")
    )  # fmt: skip


def vaisala(rows, separator="\t"):
    def line(*cells):
        return separator.join(f"{cell:>12}" for cell in cells)

    facts = {
        "Station name": "Mesa",
        "Sonde type": "RS41-SGP",
        "Balloon release date and time": "2020-05-03T11:15:00",
        "Release point latitude": "40.500000°N",
        "Release point longitude": "105.250000°W",
        "Release point height from sea level": "200.0 m",
        "Surface pressure": "989.4 hPa",
        "Surface temperature": "24.0 °C",
        "Surface relative humidity": "65 %",
        "Tref temperature": "/////",
    }
    return (
        "".join(f"{key:45}{separator}{value}\n" for key, value in facts.items())
        + "\n" + line("n", "Elapsed time", "GpsHeightMSL", "HeightMSL", "P", "Temp", "Dewp", "RH")
        + "\n" + line("", "s", "m", "m", "hPa", "°C", "°C", "%") + "\n"
        + _lines(rows, lambda r, s: line(
            r.Index + 1, s, r.height + 25, r.height, r.pressure, r.temperature, r.dewpoint, "////"))
    )  # fmt: skip


def digicora(rows):
    return (
        "Information about sounding:\n==========\n\nStation:     Mesa\n"
        "Launch time:   2020-05-03 11:15:00 UTC\n\n"
        "   Record name:    Unit:           Data type:          Divisor: Offset:\n"
        "    T               K               short (2)          10       0\n\n*********\n\n"
        "time\tPscl\tT\tRH\tv\tu\tHeight\tP\tTD\tEl\tLon\tLat\n"
        + _lines(rows, lambda r, s: f"{s}\t28000\t{r.temperature + 273.15:.2f}\t-32768.00\t1\t1\t"
                 f"{r.height}\t{r.pressure}\t{r.dewpoint + 273.15:.2f}\t35\t{LON}\t{LAT}")
    )  # fmt: skip


def digicora_listing(rows):
    return (
        "Started at       3 May 2020 11:15 UTC\nStation : Mesa\n"
        "Location : 40.50 N 105.25 W   200 m\n\n"
        "   Time  AscRate  Hgt/MSL  Pressure   Temp   Dewp\n"
        " min  s      m/s        m       hPa   degC   degC\n\n"
        + _lines(rows, lambda r, s: f"{s // 60:4.0f}{s % 60:3.0f}      5.0 {r.height:8.0f} "
                 f"{r.pressure:9.1f} {r.temperature:6.1f} {r.dewpoint:6.1f}")
    )  # fmt: skip


def meteomodem(rows):
    names = "Time Altitude Latitude Longitude VE VN Ascent WindF WindD DP T U Press Flag\n"
    return names.replace(" ", "\t") + _lines(
        rows, lambda r, s: f"{40500 + s:06.0f}\t{r.height:+09.2f}\t{math.radians(LAT):+010.6f}\t"
        f"{math.radians(LON):+010.6f}\t+01.00\t+01.00\t+05.00\t+01.00\t200.0\t{r.dewpoint:+06.2f}\t"
        f"{r.temperature:+06.2f}\t+065.0\t{r.pressure:+07.1f}\t0"
    )  # fmt: skip


def cf(path, flights, layout="single", moisture="relative_humidity", **attributes):
    """Flights of equal length in netCDF, in SI units, under names that say nothing."""
    rows = pd.concat(flights, ignore_index=True)
    vapour = (
        6.1121
        * 1.0042
        * np.exp((18.678 - rows.dewpoint / 234.5) * rows.dewpoint / (rows.dewpoint + 257.14))
    )
    moistures = {
        "relative_humidity": ("1", humidity(rows)),
        "dew_point_temperature": ("K", rows.dewpoint + 273.15),
        "humidity_mixing_ratio": ("g kg-1", 622 * vapour / (rows.pressure - vapour)),
        "specific_humidity": ("kg kg-1", 0.622 * vapour / (rows.pressure - 0.378 * vapour)),
    }
    variables = {
        "time": (
            "minutes since 2020-05-03T11:15:00Z",
            (rows.time - LAUNCH).dt.total_seconds() / 60,
        ),
        "air_pressure": ("Pa", 100 * rows.pressure),
        "air_temperature": ("K", rows.temperature + 273.15),
        "air_temperature standard_error": ("K", 0.2 + np.zeros(len(rows))),
        "geopotential_height": ("m", rows.height),
        "longitude": ("degree_east", rows.lon),
        "latitude": ("degree_north", rows.lat),
        moisture: moistures[moisture],
    }
    sizes = {"sonde": len(flights), "level": len(flights[0])}
    with netCDF4.Dataset(
        path, "w", format="NETCDF4" if layout == "grid" else "NETCDF3_CLASSIC"
    ) as file:
        file.setncatts(attributes)
        for name, size in {**sizes, "obs": len(rows)}.items():
            file.createDimension(name, size)
        if layout == "ragged":
            counts = file.createVariable("row_size", "i4", ("sonde",))
            counts[:], counts.sample_dimension = sizes["level"], "obs"
        axes = {"grid": ("sonde", "level"), "turned": ("level", "sonde")}.get(layout, ("obs",))
        for number, (meaning, (unit, values)) in enumerate(variables.items()):
            stored = file.createVariable(f"v{number}", "f8", axes)
            stored.setncatts({"standard_name": meaning, "units": unit})
            square = np.reshape(np.asarray(values), tuple(sizes.values()))
            stored[:] = {"grid": square, "turned": square.T}.get(layout, square.ravel())
    return path
