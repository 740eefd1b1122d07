"""What the lines above a table say about its station and its units."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from .angles import in_hemisphere, parse_angle
from .cells import number
from .clock import offset_named
from .dialects import Dialect
from .headers import Header, parse_header, unit_named, with_unit, words_in
from .layout import BLANKS, SEPARATORS, cells_of, is_data
from .roles import ROLES, Role, find_fits
from .units import LENGTH, Conversions

LONGEST_TITLE = 2000
NO_NAME = ("unknown", "na", "n/a", "0", "999999")
_LABEL = r"(?P<label>(?: {0,8}[(\[][^)\]]*[)\]])?)"
_TEXT = r"\"?\s*[:=,;\t][\s,;\"]*(?P<value>[^;\t\"]+?)\s*(?:,\s|,*$|[;\t\"]|,,|[\s,]\w+\s*[:=])"
_NUMBER = r"\d+(?:\.\d+|,\d+(?![.\d]))?"
_ANGLE = (
    rf"\.?{_LABEL}[\s:=,;\"]*(?P<value>(?:[NSEW] ?)?[-+\u2212]?{_NUMBER}"
    rf"(?:(?:[°º:'\u2032NSEW-] ?| ){_NUMBER}){{0,2}}"
    r"(?:[°º'\u2032\u2033\"]|''| ?deg\w*)*"
    r"(?: ?(?:[NSEWO]|north|south|east|west|sur|sud|sul|oeste|ouest)\b)?)"
)
_HEIGHT = r"(?P<value>-?\d[\d.,]*\d|-?\d) ?(?P<unit>k?m|ft|feet|met\w+)?\b"
PATTERNS = {
    "station": [
        r"(?:WMO[ _]?(?:ID|number|index|identifier)?\)?|METAR|ICAO|climate identifier|"
        r"(?:station|site)[ _]?(?:id|number|no\.?|code)|c[oó]digo esta[cç][aã]o)"
        r"\"?\s*[:=,;\t][\s,;\"]*(?P<value>\w[\w-]*)"
    ],
    "name": [
        rf"\b(?:station|site|esta[cç][aã]o|estaci[oó]n|stazione)(?:[ _]name)?(?=\s*[:=]){_TEXT}",
        rf"^\W*(?:(?:station|site)(?:[ _]name)?|nome|name){_TEXT}",
        r"(?:Метеостанция|Weather station) (?P<value>[^,]+),",
    ],
    "lat": [rf"(?<![a-z/])(?:lat(?:itud[e]?)?|breite){_ANGLE}"],
    "lon": [rf"(?<![a-z/])(?:long?(?:itud[e]?)?|l[aä]e?nge){_ANGLE}"],
    "elevation": [
        r"(?<![a-z])(?<!max )(?<!maximum )(?<!burst )(?<!sensor )"
        r"(?:elev(?:ation)?|alt(?:itude?)?|(?:stations?)?h[oö]e?he|station height)"
        rf"\.?{_LABEL}[\s:=,;\"]*{_HEIGHT}",
        rf"\belevation from .*= *{_HEIGHT}",
    ],
}
# Where the 0 before a decimal mark is left out, as in "ALTITUDE:;,5" and "Lat: -.78".
BARE_FRACTION = re.compile(r";-?(?=,\d+[;\s]*$)|[:=,; ]-?(?=\.\d)")
GROUPED = re.compile(r"[1-5]\.\d{3}$")  # as an elevation, 1.100 may be a thousand times more
BOTH = re.compile(r"\blat\w*\W{1,3}lon\w*\W*?[:=]\s*(\S+?)[,;/ ]+(-?\d\S*)", re.IGNORECASE)
_LETTERED = r"\d[\d.°º'\u2032\u2033\" ]*"
LETTERED_PAIR = re.compile(rf"(?<![\w.])({_LETTERED}[NS])[,;/ ]+({_LETTERED}[EW])\b")
ZONE = re.compile(r"\b(?:times?|time ?zone|dates?)\b.{0,60}\b(?:UTC|GMT)\b.{0,7}", re.IGNORECASE)
UNIT_IN_SENTENCE = re.compile(r"(?:°|\bdeg\w*\.? ?|\b(?=\w{3}))([A-Za-z]+)\b")
# The columns of a small table of stations above the data.
LISTED = {
    **{role: ROLES[role] for role in ("lat", "lon", "station")},
    "name": Role("stationname name city"),
    "elevation": ROLES["elevation"]._replace(names="elevation elev alt altitude"),
    "zone": Role("timezone tz"),
    "offset": Role("utcoffsetseconds"),
}


def title_facts(titles: Sequence[str], dialect: Dialect | None = None) -> dict[str, Any]:
    """Any of `station`, `name`, `lon`, `lat`, `elevation` in m, and `offset` from UTC in seconds.

    >>> title_facts(["Station: Santa Cruz", "Latitude: 22°30'S, Elevation: 25 m"])
    {'name': 'Santa Cruz', 'lat': -22.5, 'elevation': 25.0}
    """
    titles = [BARE_FRACTION.sub(r"\g<0>0", title[:LONGEST_TITLE]) for title in titles]
    if listed := listed_stations(titles):
        return listed[0] if len(listed) == 1 else {}
    facts: dict[str, Any] = {}
    for role, patterns in PATTERNS.items():
        matches = (re.search(sign, title, re.IGNORECASE) for sign in patterns for title in titles)
        if match := next(filter(None, matches), None):
            groups = match.groupdict("")
            word = (*words_in(match[0]), "")[0]  # which may show the language
            label = f"{role} {groups.get('label', '')} ({groups.get('unit', '')})"
            header = parse_header(label)._replace(words=(word,))
            is_open = role == "elevation" and header.unit != "km" and GROUPED.match(match["value"])
            facts[role] = np.nan if is_open else _parse_fact(role, match["value"], header)
    pairs = (BOTH,) if "lat" in facts else (BOTH, LETTERED_PAIR)
    if both := next(filter(None, (each.search(line) for each in pairs for line in titles)), None):
        facts.update(lat=parse_angle(both[1], "lat"), lon=parse_angle(both[2], "lon"))
    if zone := next(filter(None, map(ZONE.search, titles)), None):
        facts["offset"] = offset_named(zone[0])
    if dialect and (match := re.search(dialect.title, "\n".join(titles), re.MULTILINE)):
        facts.update(_parse_facts({k: (v, parse_header(k)) for k, v in match.groupdict().items()}))
    return _known_facts(facts)


def listed_stations(titles: Sequence[str]) -> list[dict[str, Any]]:
    """The facts of each row of a table of stations in the titles."""
    lines = [title.lstrip("# ") for title in titles]
    for place, line in enumerate(lines[:-1]):
        is_header = "lat" in line.lower() and "lon" in line.lower()
        if is_header and (found := list(_read_station_rows(line, lines[place + 1 :]))):
            return found
    return []


def with_legend(headers: Sequence[Header], titles: Sequence[str]) -> list[Header]:
    """Headers, with the units from title lines such as "PS  Surface pressure (kPa)"."""
    legend = {}
    for title in titles:
        if match := re.match(r"[#\s]*(\w+)[\s:=].*?\(([^()]*)\)", title[:LONGEST_TITLE]):
            legend[match[1]] = match[2]
    explained = (with_unit(header, legend.get(header.text, "")) for header in headers)
    return [new if new.unit else old for new, old in zip(explained, headers, strict=True)]


def unit_in_titles(titles: Sequence[str], subject: str, units: Conversions) -> str:
    """The one unit that a sentence such as "temperatures are in °F" gives; else an empty string."""
    sentences = (title for title in titles if re.search(subject, title, re.IGNORECASE))
    named = {
        unit_named(match[1])
        for sentence in sentences
        for match in UNIT_IN_SENTENCE.finditer(sentence[:LONGEST_TITLE])
    } & set(units)
    return named.pop() if len(named) == 1 else ""


def _read_station_rows(line: str, below: Sequence[str]) -> Iterator[dict[str, Any]]:
    separator = next((each for each in SEPARATORS if each in line.strip()), BLANKS)
    if is_data(line, separator):
        return
    headers = [parse_header(cell) for cell in cells_of(line, separator)]
    columns = {
        role: found[0] for role, rule in LISTED.items() if (found := find_fits(rule, headers))
    }
    if not {"lat", "lon"} <= columns.keys() or columns["lat"].number == columns["lon"].number:
        return
    for row in takewhile(lambda row: is_data(row, separator), below):
        cells = (
            row.split(None, len(headers) - 1) if separator == BLANKS else cells_of(row, separator)
        )
        cells += [""] * len(headers)
        facts = _parse_facts({role: (cells[n], header) for role, (_, n, header) in columns.items()})
        if "station" in columns and columns["station"].header.name == "locationid":
            facts["station"] = cells[columns["station"].number]  # Open-Meteo counts from 0
        yield _known_facts(facts)


def _parse_facts(cells: dict[str, tuple[str, Header]]) -> dict[str, Any]:
    facts = {role: _parse_fact(role, text, header) for role, (text, header) in cells.items()}
    if "zone" in facts:
        facts.setdefault("offset", 3600 * facts.pop("zone"))
    return facts


def _parse_fact(role: str, text: str, header: Header) -> Any:
    if role in ("station", "name"):
        return "" if text.lower() in NO_NAME else text.strip(" :-")
    if role in ("lat", "lon"):
        degrees = parse_angle(text.rstrip('"') if "'" not in text else text, role, header.words)
        degrees = np.degrees(degrees) if header.unit == "rad" else degrees
        return float(in_hemisphere(np.array(degrees), header.qualifiers))
    value = number(text, ".") * LENGTH.get(header.unit, (1, 0))[0]
    return value if role != "elevation" or -500 < value < 9000 else np.nan


def _known_facts(facts: dict[str, Any]) -> dict[str, Any]:
    return {
        role: value
        for role, value in facts.items()
        if (value if isinstance(value, str) else np.isfinite(value))
    }
