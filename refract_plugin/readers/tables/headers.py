"""What a column holds, and in which unit, from its header."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...errors import Ambiguous
from .units import UNIT_WORDS

# For each role, whole names in order of preference, then a pattern for looser ones. Names are
# in lower case, without accents, blanks, punctuation or a unit. "name:unit" implies a unit.
NAMES = {
    "time": (
        "datetime timestamp dateandtime valid validtime observationtime obstime launchtime "
        "datumzeit datahora fechahora dateheure zeitstempel messdatum "
        "time zeit uhrzeit hora heure время",
        r"^(местноевремя|localtime|datetime|timestamp)",
    ),
    "date": ("date datum data fecha dia дата", r"^date(?!time)"),
    "year": ("year yr yyyy jahr ano", ""),
    "month": ("month mo mon monat mes", ""),
    "day": ("day dy tag", ""),
    "hour": ("hour hr hh stunde", ""),
    "minute": ("minute min", ""),
    "summer_time": ("hbv dst", ""),
    "station": ("stationid station stationnumber stn wmo wmoid icao siteid site estacao id", ""),
    "name": ("stationname sitename name", ""),
    "lat": ("lat latitude breite latitud", ""),
    "lon": ("lon long lng longitude lange longitud", ""),
    "elevation": ("stationelevation elevation elev stationheight", ""),
    "height": (
        "geopotentialheight hght height altitude alt mslalt gph z hohe altura",
        r"height|altitude",
    ),
    "pressure": (
        "stationlevelpressure stationpressure po qfe pressure pres press airpressure p baro "
        "luftdruck druck pressao presion pression давление",
        r"^(?!.*(sea|msl|vap|mar$|mer$|tend|reduc|change)).*(pressure|druck|pressao|presion|pression)",
    ),
    "sea_pressure": (
        "sealevelpressure mslp slp pmsl qff",
        r"(sea|msl).*pressure|pressure.*(sea|msl)",
    ),
    "altimeter": ("altimeter altimetersetting qnh alti:inhg", ""),
    "temperature": (
        "temperature airtemperature temp tmpc:c tmpf:f tdry t ta tair t2m "
        "temperatur temperatura температура",
        r"^(?!.*(dew|ice|wet|virt|pot|soil|water|app|tau|orvalho|rocio|rosee)).*temp(?!o$|s$)",
    ),
    "dew_point": (
        "dewpointtemperature dewpoint dwpt dwpc:c dwpf:f td dp tdew dpt taupunkt точкаросы",
        r"^(?!.*depr).*(dew|taupunkt|orvalho|rocio|rosee)",
    ),
    "depression": ("dewpointdepression depression dpdp dpd", ""),
    "humidity": (
        "relativehumidity relh rh humidity hum relhum "
        "umidade humedad humidite luftfeuchte влажность",
        r"^(?!.*(specific|abs|ice)).*(humid|feucht|umidade|humedad)",
    ),
    "level_code": ("levelcode", ""),
    "refractivity": ("refractivity refrac ref n", r"refractivity"),
    "bad": ("nonnominal bad", ""),
    "file": ("file filename", ""),
    "profile": ("profile profileid occid occultation message sounding ascent id", ""),
    "rain": (
        "rain rainfall precipitation precip rainrate chuva lluvia pluie niederschlag regen осадки",
        r"rain|precip|gauge|chuva|niederschlag",
    ),
    "lon_a": ("lona lon1 longitudea longitude1 txlon lontx alon startlon fromlon", ""),
    "lat_a": ("lata lat1 latitudea latitude1 txlat lattx alat startlat fromlat", ""),
    "lon_b": ("lonb lon2 longitudeb longitude2 rxlon lonrx blon endlon tolon", ""),
    "lat_b": ("latb lat2 latitudeb latitude2 rxlat latrx blat endlat tolat", ""),
}
NOT_A_READING = re.compile(
    r"code|flag|quality|qc|source|type|max|min(?!al)|std|indoor|inside|error|sigma"
)
BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


class Header(NamedTuple):
    """A header as written, its bare name, and its unit or an empty string."""

    text: str
    name: str
    unit: str


@lru_cache(maxsize=4096)
def parsed_header(text: str) -> Header:
    """A header split into name and unit.

    >>> parsed_header("Pressão_hPa")[1:], parsed_header("Air Temp (°F)")[1:]
    (('pressao', 'hpa'), ('airtemp', 'f'))
    """
    unit = next(filter(None, map(unit_named, BRACKETS.findall(text))), "")
    words = _words(BRACKETS.sub(" ", re.sub(r"UTC$", " utc", text)))
    for count in (3, 2, 1):
        if (
            not unit
            and len(words) > count
            and (unit := UNIT_WORDS.get("".join(words[-count:]), ""))
        ):
            words = words[:-count]
    return Header(text.strip(), "".join(words), unit)


def unit_named(text: str) -> str:
    """The unit that a text names, or an empty string."""
    return UNIT_WORDS.get("".join(_words(text)), "")


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize(
        "NFKD", text.replace("º", "°").replace("%", " percent ")
    ).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def matches(role: str, headers: Sequence[Header]) -> list[tuple[int, str]]:
    """The columns that best fit a role, each with its unit."""
    names, pattern = NAMES[role]
    for entry in names.split():
        name, _, implied = entry.partition(":")
        if found := [(n, h.unit or implied) for n, h in enumerate(headers) if h.name == name]:
            return found
    return loose_matches(pattern, headers) if pattern else []


def loose_matches(pattern: str, headers: Sequence[Header]) -> list[tuple[int, str]]:
    """The columns of readings whose names fit a pattern."""
    return [
        (number, header.unit)
        for number, header in enumerate(headers)
        if re.search(pattern, header.name) and not NOT_A_READING.search(header.name)
    ]


def only_match(role: str, headers: Sequence[Header], source: str) -> tuple[int, str] | None:
    """The one column of a role. The same name in several units is one quantity."""
    found = matches(role, headers)
    names, units = {headers[n].name for n, _ in found}, {unit for _, unit in found}
    if len(found) > 1 and (len(names) > 1 or len(units) < len(found)):
        listed = " and ".join(repr(headers[number].text) for number, _ in found)
        raise Ambiguous(
            source, f"{listed} could each be the {role}", f"COLUMNS, as in {role}={found[0][0] + 1}"
        )
    return found[0] if found else None
