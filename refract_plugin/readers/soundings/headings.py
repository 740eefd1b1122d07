"""What a sounding's heading lines, or else its file's name, say of the launch."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.calendar import calendar_times
from ..tables.titles import title_facts
from .records import month_number

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_CLOCK = r"(?P<hour>\d\d?)(?:[:,] ?(?P<minute>\d\d)(?:[:,] ?(?P<second>\d\d))?)?(?![\d/])"
_ZONE = r"(?:\.\d+)? ?(?:Z|UTC|GMT)? ?(?:(?P<sign>[-+])(?P<ahead>\d\d?):?(?P<more>\d\d)?)?"
_DATES = (
    r"(?P<year>\d{4})[-/., ]+(?P<month>\d\d?)[-/., ]+(?P<day>\d\d?)",
    r"(?P<day>\d\d?)[-. ]+(?P<month>[A-Za-z]{3})[a-z]*[-., ]+(?P<year>\d{4})",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
)
MOMENTS = [re.compile(rf"{date}[T_, ]+{_CLOCK}{_ZONE}") for date in _DATES]
SLASHED_DATE = re.compile(r"(?<![\d/])(\d\d?)/(\d\d?)/(\d{4}|\d\d)(?![\d/])")
CLOCK_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])m\b)?", re.IGNORECASE)
FACTS = ("station", "name", "time", "lon", "lat", "elevation")
LAUNCH_WORDS = ("launch|release", "start", "date|time")  # the surest first
NOT_LAUNCH = re.compile(r"nominal|local|reference|process|creat|export|calibr", re.IGNORECASE)
# Vaisala's ground stations, which may lose the degree sign.
RELEASE_POINT = re.compile(
    rf"release point (lat|lon)\w*[\s:;,]+({_NUMBER})([^\da-z]{{0,5}})([NSEW]?)\W*$", re.IGNORECASE
)
RELEASE_HEIGHT = re.compile(
    rf"release point height from sea level[\s:;,]+({_NUMBER}) ?(m|ft)\b", re.IGNORECASE
)
LOCATION = re.compile(
    rf"location\W+({_NUMBER}) ?°? ?([NS])\W+({_NUMBER}) ?°? ?([EW])(?:[\s,]+(-?\d+\.?\d*) ?m\b)?",
    re.IGNORECASE,
)
# NCAR's formats give degrees and minutes, and then the same as signed decimals.
NCAR_LOCATION = re.compile(r"location \(lon, ?lat, ?alt\):(.*)", re.IGNORECASE)
NCAR_MINUTES = re.compile(r"\d+ +[\d.]+' ?[NSEW]")
SITE = re.compile(
    r"^\W*(?:station name|launch site(?: type/site id)?|release site type/site id|station(?=:))"
    r"[\s:;,]+(\w.*)",
    re.IGNORECASE,
)
# In "FIXED, DDC" the first word is not the id.
KIND_OF_SITE = re.compile(r"(?:fixed|mobile|ship|class|iss)\b\W+\w", re.IGNORECASE)
WMO_NUMBER = re.compile(r"^\W*wmo (?:station )?(?:number|id|index)[\s:;,]+(\d{5})\b", re.IGNORECASE)

TIME_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_. T]?(\d\d)"
    r"(?:[-_:h]?(\d\d)(?:[-_:]?\d\d)?)?(?!\d)"
)
ID_IN_NAME = re.compile(
    r"(\d{5}|[A-Z]{3,4})[-_ ](?:19|20)\d\d|[a-z]+[-_ ](\d{5})[-_ ](?:19|20)\d\d"
)
NO_IDS = ("EDT", "RAOB", "TEMP", "DATA", "RAW", "PTU", "SND", "LOG", "OBS")


def heading_facts(lines: Sequence[str]) -> dict[str, Any]:
    """Any of `station`, `name`, `time`, `lon`, `lat` and `elevation`.

    >>> heading_facts(["Release point longitude \\t105.14°W", "Station name \\tMesa"])
    {'name': 'Mesa', 'lon': -105.14}
    """
    own: dict[str, Any] = {}
    plain = [line[:500].replace('"', "").strip(" \t,;") for line in lines]
    for line in reversed(plain):
        own.update(_facts_in(line))
    if not np.isnat(time := _launch_time(plain)):
        own["time"] = time
    place = {name: own[name] for name in ("lon", "lat") if name in own}
    if list(place.values()) == [0, 0]:  # a receiver that has no fix
        own.update(lon=np.nan, lat=np.nan)
    return {name: fact for name, fact in {**title_facts(lines), **own}.items() if name in FACTS}


def _facts_in(line: str) -> dict[str, Any]:
    if found := RELEASE_POINT.search(line):
        garbled = not found[4] and any(map(str.isalpha, found[3]))  # a code page ate the letter
        return {found[1].lower(): np.nan if garbled else _signed(found[2], found[4])}
    if found := RELEASE_HEIGHT.search(line):
        return {"elevation": _signed(found[1]) * (0.3048 if found[2].lower() == "ft" else 1)}
    if found := NCAR_LOCATION.search(line):
        numbers = re.findall(r"-?\d+\.?\d*", NCAR_MINUTES.sub("", found[1]))
        return dict(zip(("lon", "lat", "elevation"), map(float, numbers), strict=False))
    if found := LOCATION.search(line):
        place = {"lat": _signed(found[1], found[2]), "lon": _signed(found[3], found[4])}
        return {**place, "elevation": float(found[5])} if found[5] else place
    if found := WMO_NUMBER.search(line):
        return {"station": found[1]}
    if found := SITE.search(line):
        name = found[1].strip(" \t,;")
        return {"name": name, "station": name} if KIND_OF_SITE.match(name) else {"name": name}
    return {}


def _launch_time(lines: Sequence[str]) -> np.datetime64:
    """The launch's date and time, on one line or on one line each."""
    for words in LAUNCH_WORDS:
        about = [line for line in lines if re.search(f"(?i){words}", line)]
        values = [re.sub(r"^\D*", "", line) for line in about if not NOT_LAUNCH.search(line)]
        clock = next((value for value in values if re.match(r"\d\d?:\d\d", value)), "")
        for value in values:
            if not np.isnat(time := parse_time(f"{value} {clock}")):
                return time
    return np.datetime64("NaT", "ns")


def slashed_launches(lines: Sequence[str]) -> dict[str, np.datetime64]:
    """The times that a launch on a date such as 05/06/21 can mean, by the order of the date.

    >>> list(slashed_launches(["Release date 06/20/2021", "Release time 17:58:39"]))
    ['mdy']
    """
    about = [line[:500] for line in lines if re.search(f"(?i){LAUNCH_WORDS[0]}", line[:500])]
    text = " ".join(line for line in about if not NOT_LAUNCH.search(line))
    date, clock = SLASHED_DATE.search(text), CLOCK_OF_DAY.search(text)
    if not (date and clock):
        return {}
    hour = int(clock[1]) % 12 + 12 * (clock[4] in "pP") if clock[4] else int(clock[1])
    seconds = 3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0)
    times: dict[str, Any] = {}
    for order in ("dmy", "mdy", "ymd"):
        year, month, day = (int(date[order.index(part) + 1]) for part in "ymd")
        if year < 100:
            year += 2000 if year < 50 else 1900
        times[order] = calendar_times(year, month, day, seconds)[()]
    return {order: time for order, time in times.items() if not np.isnat(time)}


def _signed(number: str, hemisphere: str = "") -> float:
    value = float(number.replace(",", "."))
    return -abs(value) if hemisphere.upper() in ("S", "W") else value


def parse_time(text: str) -> np.datetime64:
    """The first date and time in a text, in UTC. NaT unless the order of its fields is certain.

    >>> texts = "2015, 06, 02, 03:03:00", "3 May 2020 11:15 +02:00"
    >>> [str(parse_time(text))[:16] for text in texts]
    ['2015-06-02T03:03', '2020-05-03T09:15']
    """
    found = next(filter(None, (pattern.search(text) for pattern in MOMENTS)), None)
    if not found:
        return np.datetime64("NaT", "ns")
    month = int(found["month"]) if found["month"].isdigit() else month_number(found["month"])
    hour, minute, second, ahead, more = (
        int(found[name] or 0) for name in ("hour", "minute", "second", "ahead", "more")
    )
    offset = np.timedelta64((60 * ahead + more) * (-1 if found["sign"] == "-" else 1), "m")
    seconds = 3600 * hour + 60 * minute + second
    time: Any = calendar_times(int(found["year"]), month, int(found["day"]), seconds)[()]
    return time - offset


def time_in_name(path: str) -> np.datetime64:
    """The date and hour in a file's name, or NaT.

    >>> str(time_in_name("a/edt_20200503_1115.txt"))[:16]
    '2020-05-03T11:15'
    """
    found = TIME_IN_NAME.search(path.rpartition("/")[2])
    if not found:
        return np.datetime64("NaT", "ns")
    year, month, day, hour, minute = (int(part or 0) for part in found.groups())
    time: Any = calendar_times(year, month, day, 3600 * hour + 60 * minute)[()]
    return time


def id_in_name(path: str) -> str:
    """A WMO number or call sign that stands before the date in a file's name, or nothing."""
    found = ID_IN_NAME.match(path.rpartition("/")[2])
    return (found[1] or found[2]) if found and found[1] not in NO_IDS else ""
