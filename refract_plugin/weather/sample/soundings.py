"""Synthetic radiosonde ascents as Wyoming pages and as IGRA files."""

import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...physics.atmosphere import geometric_height
from .air import Air, air, month_of
from .occultations import YEAR

ABOVE_GROUND = np.r_[0, 40, 100:1100:150, 1500:6000:500, 6000:12000:1000, 12000:26000:2000]  # m
EVERY = timedelta(hours=60)


class Station(NamedTuple):
    number: int
    name: str
    lon: float
    lat: float
    elevation: float


PAGE_STATIONS = (
    Station(99001, "Synthetic Plain", 9.3, 45.4, 105),
    Station(99002, "Synthetic Coast", 12.4, 41.7, 15),
    Station(99003, "Synthetic Cape", 17.9, 40.6, 10),
)
IGRA_STATION = Station(99004, "SYNTHETIC ISLAND", 9.0, 39.3, 25)


def write_soundings(place: Callable[[str], Path], rng: np.random.Generator) -> None:
    """A year of ascents at four stations, with a station list for the one in IGRA's format."""
    for station in PAGE_STATIONS:
        body = "".join(_page(station, *ascent) for ascent in _ascents(station, rng))
        page = f"<HTML>\n<TITLE>Synthetic soundings, not measured</TITLE>\n<BODY>\n{body}</HTML>\n"
        place(f"synthetic_{station.number}.html").write_text(page)
    site = IGRA_STATION
    code = f"ZZM000{site.number}"
    with zipfile.ZipFile(
        place(f"synthetic_{code}-data.txt.zip"), "w", zipfile.ZIP_DEFLATED
    ) as file:
        records = (igra_record(code, site, *ascent) for ascent in _ascents(site, rng))
        file.writestr(f"{code}-data.txt", "".join(records))
    entry = f"{code} {site.lat:8.4f} {site.lon:9.4f} {site.elevation:6.1f}    {site.name:30}"
    place("synthetic_station-list.txt").write_text(f"{entry} {YEAR} {YEAR}\n")


def _ascents(station: Station, rng: np.random.Generator) -> Iterator[tuple[datetime, Floats, Air]]:
    """Each ascent's time, geopotential heights and air."""
    height = station.elevation + ABOVE_GROUND
    true = station.elevation + geometric_height(ABOVE_GROUND, station.lat)
    for number in range(timedelta(days=365) // EVERY):
        time = datetime(YEAR, 1, 1) + number * EVERY
        month = month_of(time.timetuple().tm_yday)
        yield time, height, air(station.lon, station.lat, month, true, rng, on_ground=True)


def _page(station: Station, time: datetime, height: Floats, column: Air) -> str:
    rule = "-" * 35
    levels = zip(column.pressure, height, column.temperature, column.humidity, strict=True)
    month = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"][
        time.month - 1
    ]
    lines = [
        f"<H2>{station.number}  {station.name} Observations at {time:%HZ %d} {month} {YEAR}</H2>",
        "<PRE>",
        rule,
        "   PRES   HGHT   TEMP   DWPT   RELH",
        "    hPa     m      C      C      % ",
        rule,
        *(f"{p:7.1f}{h:7.0f}{t:7.1f}{'':7}{rh:7.0f}" for p, h, t, rh in levels),
        "</PRE><H3>Station information and sounding indices</H3><PRE>",
        f"   Station latitude: {station.lat:.2f}",
        f"  Station longitude: {station.lon:.2f}",
        f"  Station elevation: {station.elevation:.1f}",
        "</PRE>\n",
    ]
    return "\n".join(lines)


def igra_record(code: str, station: Station, time: datetime, height: Floats, column: Air) -> str:
    position = f"{station.lat * 1e4:7.0f} {station.lon * 1e4:8.0f}"
    header = f"#{code} {time:%Y %m %d %H} 9999 {len(height):4d} synthet  synthet  {position}\n"
    levels = zip(column.pressure, height, column.temperature, column.humidity, strict=True)
    return header + "".join(
        f"2{int(h == height[0])} -9999 {100 * p:6.0f} {h:5.0f} {10 * t:5.0f} {10 * rh:5.0f}"
        " -9999 -9999 -9999\n"
        for p, h, t, rh in levels
    )
