"""What a sounding's heading lines, or else its file's name, say of its station."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..tables.layout import cells_of
from ..tables.titles import title_facts
from .launch_times import launch_times

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
FACTS = ("station", "name", "time", "lon", "lat", "elevation")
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
    r"^\W*(?:station name|launch site(?: type/site id)?|release site type/site id|station(?=:)"
    r"|platform name)"
    r"[\s:;,]+(\w.*)",
    re.IGNORECASE,
)
# In "FIXED, DDC" the first word is not the id.
KIND_OF_SITE = re.compile(r"(?:fixed|mobile|ship|class|iss)\b\W+\w", re.IGNORECASE)
GROUND_HEIGHT = re.compile(rf"^location height: ({_NUMBER})$", re.IGNORECASE)
SECTION = re.compile(r"#\w+")
MISSING = re.compile(r"(?i)\W*(?:missing|bad|fill|no.?data)[a-z _]*[:=]\s*(-?\d{3,}\.?\d*)\W*$")
WMO_NUMBER = re.compile(r"^\W*wmo (?:station )?(?:number|id|index)[\s:;,]+(\d{5})\b", re.IGNORECASE)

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
    plain = plain_heading(lines)
    for line in reversed(plain):
        own.update(_facts_in(line))
    if "" in (times := launch_times(plain)):
        own["time"] = times[""]
    place = {name: own[name] for name in ("lon", "lat") if name in own}
    if list(place.values()) == [0, 0]:  # a receiver that has no fix
        own.update(lon=np.nan, lat=np.nan)
    return {name: fact for name, fact in {**title_facts(lines), **own}.items() if name in FACTS}


def plain_heading(lines: Sequence[str]) -> list[str]:
    """A heading's lines without quotes. A small table of one row becomes a line for each cell.

    >>> plain_heading(["#PLATFORM", "ID,Name", "339,Ushuaia"])
    ['#PLATFORM', 'PLATFORM ID: 339', 'PLATFORM Name: Ushuaia']
    """
    plain = [line[:500].strip(" \t,;") for line in lines if not line.startswith("*")]
    found: list[str] = []
    plain = list(filter(None, plain))
    while plain:
        separator = next((each for each in "\t;," if each in plain[0]), ",")
        names, cells = (cells_of(line, separator) for line in [*plain, ""][:2])
        is_row = 1 < len(cells) <= len(names) and not any(re.search(r"[:=]|\b\d", n) for n in names)
        section = found[-1][1:] if found and SECTION.fullmatch(found[-1]) else ""
        if is_row and (section or re.match(r"[-+]?\d", cells[0])):
            found += [
                f"{section} {n}: {cell}".strip() for n, cell in zip(names, cells, strict=False)
            ]
            del plain[:2]
        else:
            found.append(plain.pop(0).replace('"', ""))
    return found


def missing_codes(lines: Sequence[str]) -> tuple[float, ...]:
    """The numbers that a heading says stand for missing values."""
    return tuple(float(found[1]) for line in lines if (found := MISSING.match(line[:500])))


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
    if found := GROUND_HEIGHT.search(line):
        return {"elevation": _signed(found[1])}
    if found := WMO_NUMBER.search(line):
        return {"station": found[1]}
    if found := SITE.search(line):
        name = found[1].strip(" \t,;")
        return {"name": name, "station": name} if KIND_OF_SITE.match(name) else {"name": name}
    return {}


def _signed(number: str, hemisphere: str = "") -> float:
    value = float(number.replace(",", "."))
    return -abs(value) if hemisphere.upper() in ("S", "W") else value


def id_in_name(path: str) -> str:
    """A WMO number or call sign that stands before the date in a file's name, or nothing."""
    found = ID_IN_NAME.match(path.rpartition("/")[2])
    return (found[1] or found[2]) if found and found[1] not in NO_IDS else ""
