"""Synthetic input files, written from the format descriptions without Refract's own code."""

import io
import math
import struct
import tarfile
from datetime import datetime

import geopandas as gpd
import netCDF4
import numpy as np
import rasterio
from shapely.geometry import LineString

PACIFIC = (-150.0, 0.0)  # open sea, so the built-in ground is 0
LEVELS = np.arange(400) * 100.0


def exponential(height, n0=315.0, scale=7350.0):
    return n0 * np.exp(-np.asarray(height) / scale)


def occultation(
    path,
    product="wetPrf",
    place=PACIFIC,
    time=datetime(2020, 6, 15, 12, 30),
    n0=315.0,
    scale=7350.0,
    lowest=0.0,
    height=LEVELS,
    n=None,
    bad="0",
    variables=None,
    unlimited=False,
    form="NETCDF3_CLASSIC",
    **attributes,
):
    n = np.where(height >= lowest, exponential(height, n0, scale) if n is None else n, -999.0)
    lon, lat = (np.where(height >= lowest, value, -999.0) for value in place)
    levels = {
        "wetPrf": {"Ref": n, "Ref_obs": n, "Vp": 0 * n, "Lat": lat, "Lon": lon},
        "wetPf2": {"ref": n, "Vp": 0 * n, "lat": lat, "lon": lon},
        "atmPrf": {"Ref": n, "Temp": 0 * n, "Pres": 0 * n, "Lat": lat, "Lon": lon},
    }[product]
    facts = {
        name: getattr(time, name) for name in ["year", "month", "day", "hour", "minute", "second"]
    }
    facts.update(lon=place[0], lat=place[1], bad=bad)
    if product == "wetPf2":
        facts = {
            "date": f"{time:%Y-%m-%d_%H:%M:%S}.4",
            "lon": f"{place[0]}, Nominal longitude (degrees East)",
            "lat": f"{place[1]}, Nominal latitude (degrees North)",
            "bad": f"{bad}, Quality flag: 1 is bad",
        }
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.createDimension("MSL_alt", None if unlimited else len(height))
        for name, values in {"MSL_alt": height / 1000, **levels, **(variables or {})}.items():
            variable = file.createVariable(name, "f4", ("MSL_alt",), fill_value=-999.0)
            variable[:] = values[::-1] if product == "atmPrf" else values
            variable.valid_range = np.float32([0, 9999])
        file.setncatts({k: v for k, v in {**facts, **attributes}.items() if v is not None})
    return path


def days(folder, count, each, first=0):
    """Daily archives of distinct wetPrf files, made quickly from one by replacing its values."""
    folder.mkdir(parents=True, exist_ok=True)
    marks = {"day": 77701, "hour": 77702, "minute": 77703, "second": 77704, "month": 77705}
    scratch = occultation(folder / "template", place=(-123.25, 45.75), **marks)
    template = scratch.read_bytes()
    scratch.unlink()
    n = exponential(LEVELS).astype(">f4")
    for day in range(first, first + count):
        random, members = np.random.default_rng(day), {}
        for number in range(each):
            seconds = number * 86400 // each
            values = [
                day % 28 + 1,
                seconds // 3600,
                seconds // 60 % 60,
                seconds % 60,
                day // 28 % 12 + 1,
            ]
            content = template.replace(
                n.tobytes(), (n * random.normal(1, 0.002, 400)).astype(">f4").tobytes()
            )
            for mark, value in zip(marks.values(), values, strict=True):
                content = content.replace(struct.pack(">i", mark), struct.pack(">i", value), 1)
            for mark, value in {
                -123.25: random.uniform(-170, -130),
                45.75: random.uniform(-20, 15),
            }.items():
                content = content.replace(struct.pack(">f", mark), struct.pack(">f", value))
                content = content.replace(struct.pack(">d", mark), struct.pack(">d", value))
            members[f"p{day}.{number}_nc"] = content
        tar(folder / f"day{day:03d}.tar.gz", members)
    return folder


def tar(path, members, mode="w:gz"):
    with tarfile.open(path, mode, **({"compresslevel": 1} if mode == "w:gz" else {})) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return path


def raster(path, field, bounds, size, crs="EPSG:4326", nodata=None, dtype="float64", **tags):
    """A raster of `field(x, y)` at the cell centres; bounds are west, south, east, north."""
    west, south, east, north = bounds
    x, y = np.meshgrid(
        np.arange(west + size / 2, east, size), np.arange(north - size / 2, south, -size)
    )
    values = np.broadcast_to(field(x, y) if callable(field) else field, x.shape).astype(dtype)
    transform = rasterio.Affine(size, 0, west, 0, -size, north)
    shape = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": dtype}
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=transform, nodata=nodata, **shape
    ) as file:
        file.write(values, 1)
        file.update_tags(**tags)
    return path


def haversine(lon1, lat1, lon2, lat2):
    east, north = np.radians(lon2 - lon1), np.radians(lat2 - lat1)
    cosines = np.cos(np.radians(lat1)) * np.cos(np.radians(lat2))
    return 2 * 6371 * np.arcsin(np.sqrt(np.sin(north / 2) ** 2 + cosines * np.sin(east / 2) ** 2))


def n_of(pressure, celsius, dew_point):
    """P.453-14, written out for scalars."""
    boost = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * dew_point**2))
    e = 6.1121 * boost * math.exp((18.678 - dew_point / 234.5) * dew_point / (dew_point + 257.14))
    kelvin = celsius + 273.15
    return 77.6 * pressure / kelvin - 5.6 * e / kelvin + 3.75e5 * e / kelvin**2


# pressure hPa, height m, temperature and dew point °C; close to hydrostatic balance
ASCENT = [
    (1001.0, 100, 15.0, 10.0),
    (943.3, 600, 12.0, 6.0),
    (888.3, 1100, 9.0, 2.0),
    (700.0, 3030, -4.0, -12.0),
    (500.0, 5600, -21.0, -30.0),
    (400.0, 7210, -32.0, -42.0),
    (300.0, 9190, -45.0, -55.0),
]


def wyoming(
    levels=ASCENT,
    when="12Z 01 Jun 2020",
    name="TEST Testville",
    elevation=100.0,
    station="12345",
    place=(10.0, 45.0),
):
    def cell(value, decimals):
        return " " * 7 if value is None else f"{value:7.{decimals}f}"

    rows = ["".join(map(cell, level, (1, 0, 1, 1, 0))) for level in levels]
    return "\n".join(
        [
            f"<H2>{station} {name} Observations at {when}</H2>",
            "<PRE>",
            "-" * 35,
            "   PRES   HGHT   TEMP   DWPT   RELH",
            "    hPa     m      C      C      % ",
            "-" * 35,
            *rows,
            "</PRE><H3>Station information and sounding indices</H3><PRE>",
            f"                           Station latitude: {place[1]:.2f}",
            f"                          Station longitude: {place[0]:.2f}",
            f"                          Station elevation: {elevation:.1f}",
            "</PRE>\n",
        ]
    )


def igra(levels=ASCENT, when="2020 06 01 12 1130", surface=0, station="ZZM00012345"):
    def cell(value, scale):
        return -9999 if value is None else round(value * scale)

    lines = [f"#{station} {when} {len(levels):4d} ncdc-gts ncdc-gts  450000   100000"]
    for number, (p, h, t, dew, *rh) in enumerate(levels):
        depression = None if dew is None else t - dew
        lines.append(
            f"2{int(number == surface)} -9999 {cell(p, 100):6d}B{cell(h, 1):5d}B{cell(t, 10):5d}B"
            f"{cell(rh[0] if rh else None, 10):5d} {cell(depression, 10):5d} -9999 -9999"
        )
    return "\n".join(lines) + "\n"


DEGREE = 111.31949  # km along the equator


def lines(*shapes, crs=4326, **fields):
    drawn = [LineString(shape) if isinstance(shape, list) else shape for shape in shapes]
    return gpd.GeoDataFrame(fields, geometry=drawn, crs=crs)
