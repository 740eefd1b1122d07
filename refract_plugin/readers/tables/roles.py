"""The roles that a column can have, and how well a header fits each."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from .headers import Header
from .units import (
    ANGLE,
    DEPRESSION,
    DURATION,
    HUMIDITY,
    LENGTH,
    PRESSURE,
    RAIN,
    TEMPERATURE,
    Conversions,
)

SPARE_ROLES = ("other", "label")  # they take columns whatever their headers are
LOOSE = 1000  # the rank of a fit by words; whole names rank before it


class Role(NamedTuple):
    """How a role is told from a header. Names and words are as `headers.words_in` gives them.

    `names` are whole names, the best first; "name:unit" implies a unit. Failing those, a header
    fits if it has all the words of one of the comma-separated phrases in `words`, and none of
    `unless`. A * stands for any letters. `prefers` and `avoids` rank equal fits. A header in a
    unit that is not among `units` never fits.

    `kind` is number, amount (a number whose blanks and marks matter), angle, time or text. A
    role with `many` takes every column that fits. Of equal fits, one with `takes_first` does
    not ask. `beside` is a role without which this one is not looked for. `find` replaces all
    the matching, for a role that depends on the other headers.
    """

    names: str = ""
    words: str = ""
    unless: str = ""
    prefers: str = ""
    avoids: str = ""
    units: Conversions = MappingProxyType({})
    kind: str = "number"
    many: bool = False
    takes_first: bool = False
    beside: str = ""
    find: Callable[[Sequence[Header]], list[int]] | None = None


class Fit(NamedTuple):
    """A column that fits a role. The lower rank is the better."""

    rank: tuple[int, int]
    number: int
    header: Header


NO_READING = (
    "code flag* qual* qc qn q source type status count std* sd dev* err* sigma uncert* "
    "attributes method bias anomal* diff* trend tend* change normal* threshold alarm offset "
    "backup "
)
NO_EXTREME = (
    "*max max* min mini* tmin hi high highest lo low lowest tmx tmn range indoor inside innen* "
    "interi* internal room "
)
NO_AIR = (
    "soil* sol solo suelo boden* ground grass road sea sst water wasser* snow ice leaf skin globe "
    "panel ptemp batt* logger cpu board module cell box enclosure case pyr* "
)
NO_PRESSURE = NO_READING + NO_EXTREME + "vap* dampf* sat* deficit partial wx weather altitude 3 "
REDUCED = (
    "sea* msl* slp sl slm nn nmm snm mar mare mer meer* red reduc* reduz* rel relative "
    "qnh qff altim* corrected моря "
)
PRESSURE_WORDS = "press*, pres, *pressure, *druck, *druk, presion, baro*, bp, cisnienie, давление"
LATITUDE, LONGITUDE = (
    "lat latitud* breite* szerokosc широта",
    "lon long lng longitud* lange laenge langengrad długosc долгота",
)  # fmt: skip
OUTDOORS = "air ar aire luft* out outdoor outside aussen* ext exter* dry ambient 2"


def _calendar(names: str, beside: str = "year") -> Role:
    return Role(names, takes_first=True, beside=beside)


def _coordinate(names: str, words: str) -> Role:
    return Role(
        names, ",".join(words.split()), NO_READING + "wave* term", avoids="min* sec* dir* hem*",
        units=ANGLE, kind="angle", takes_first=True,
    )  # fmt: skip


ROLES = {
    "time": Role(
        "datetime timestamp dateandtime valid validtime observationtime obstime launchtime "
        "dt ts epoch datumzeit datahora fechahora dateheure zeitstempel messdatum "
        "time zeit uhrzeit hora heure tijd ora czas время",
        "time, *time, timestamp, hora, heure, *zeit, время",
        "zone offset sun* max* min gust elapsed duration precip* rain*", kind="time",
        takes_first=True,
    ),
    "date": Role(
        "date datum data fecha dia yyyymmdd дата", "date*, *date, datum, data, fecha",
        "install* creat* updat* modif*", kind="time", takes_first=True,
    ),
    "year": _calendar("year yr yyyy yy jahr ano annee anno jaar год", ""),
    "month": _calendar("month mo mon mm monat mes mois mese maand месяц"),
    "day_of_year": _calendar("doy dayofyear yday jday julianday julian jd"),
    "day": _calendar("day dy dd tag jour giorno dag день"),
    "hour": Role(
        "hour hr hh hhmm hrmn hourminute stunde uur час utc gmt lst est cst mst pst cet mez",
        kind="time", takes_first=True,
    ),
    "minute": _calendar("minute minutes min mn mi mm minuto", "hour"),
    "half_day": Role(kind="text"),  # AM or PM, which its cells show
    "summer_time": Role("hbv dst", kind="text"),
    "station": Role(
        "stationid station stationnumber stn wmo wmoid icao siteid site estacao estacion stazione "
        "stid wban id",
        "station* id, station code, station num*, station no, station nr, stationsnummer, stn id, "
        "site id, site code, site no, site num*, wmo, climate id, location id, logger id, "
        "sensor id, device id, gauge id, cod* esta*, observ* station, station abbr*",
        "source name type", prefers="station*", kind="text", takes_first=True,
    ),
    "name": Role(
        "stationname stationsname sitename name nom nome nombre location place city town ort",
        "station name, site name, city name, nom station",
        kind="text", takes_first=True,
    ),
    "lat": _coordinate("lat latitude breite latitud", LATITUDE),
    "lon": _coordinate("lon long lng longitude lange longitud", LONGITUDE),
    "elevation": Role(
        "stationelevation elevation elev stationheight stationshohe stationshoehe",
        "elev*, station height, station alt*", "sun solar angle backup", units=LENGTH,
        takes_first=True,
    ),
    "height": Role(
        "geopotentialheight hght height altitude alt mslalt gph z hohe altura",
        "*height*, *altitude*", NO_READING, "geopot* msl", "gps", LENGTH,
    ),
    "pressure": Role(
        "stationlevelpressure stationpressure stnpress stnpressure surfacepressure "
        "absolutepressure abspressure grndlevel po qfe pstn psfc pressure pres press airpressure "
        "p baro barometer luftdruck druck pressao presion pression давление patm pair bp bar ps sp "
        "pa",
        PRESSURE_WORDS + ", qfe", NO_PRESSURE + REDUCED, "station stn abs* surface estac*", "",
        PRESSURE,
    ),
    "sea_pressure": Role(
        "sealevelpressure mslp slp pmsl qff msl prmsl pmer sealevel",
        ",".join(f"{word} {sea}" for word in PRESSURE_WORDS.split(",") for sea in REDUCED.split())
        + ", slp, mslp, qff, sealevelpress*",
        NO_PRESSURE + "qnh altim*", units=PRESSURE, takes_first=True,
    ),
    "altimeter": Role(
        "altimeter altimetersetting qnh alti:inhg", "altimeter, qnh", NO_PRESSURE, units=PRESSURE,
        takes_first=True,
    ),
    "temperature": Role(
        "airtemperature outdoortemperature outsidetemperature temperature temp tmpc:c tmpf:f tdry "
        "t ta tair t2m temperatur temperatura температура airtc:c airtf:f tempf:f tempc:c tavg "
        "tmean tmp",
        "temp, tempe*, *temperatur*, *temp, dry bulb, drybulb*, t air, t out, температура",
        NO_READING + NO_EXTREME + NO_AIR + "dew* wet* umido humid* virt* pot* app* feel* chill "
        "index tau* orvalho rocio rosee rugiada frost in sonic росы",
        OUTDOORS, "surface", TEMPERATURE,
    ),
    "dew_point": Role(
        "dewpointtemperature dewpoint dwpt dwpc:c dwpf:f td dp tdew dpt taupunkt точкаросы dewp "
        "dewptf:f d2m",
        "dew*, taupunkt*, dauwpunt*, orvalho, rocio, rosee, rugiada, росы, td",
        NO_READING + NO_EXTREME + "depr* spread in", OUTDOORS, units=TEMPERATURE,
    ),
    "depression": Role(
        "dewpointdepression depression dpdp dpd", "dew* depr*", NO_READING, units=DEPRESSION
    ),
    "humidity": Role(
        "relativehumidity outdoorhumidity relh rh humidity hum relhum rhum "
        "umidade humedad humidite luftfeuchte влажность",
        "*humid*, hum, rh, rhum, relh, *feucht*, umid*, humedad, *vochtig*, wilgotnosc, влажность",
        NO_READING + NO_EXTREME + NO_AIR + "spec* abs* ratio humidex temp* bulb* in",
        OUTDOORS + " rel*", units=HUMIDITY,
    ),
    "level_code": Role("levelcode"),
    "refractivity": Role("refractivity refrac ref n", "*refractivity*", NO_READING),
    "bad": Role("nonnominal bad", kind="text"),
    "file": Role("file filename", kind="text"),
    "profile": Role("profile profileid occid occultation message sounding ascent id", kind="text"),
    "period": Role(units=DURATION),  # that a row's amount covers
    "report_type": Role("reporttype", kind="text", takes_first=True),
    "rain": Role(
        "rain rainfall precipitation precip prcp rainrate ppt p01i:in p01m:mm",
        "rain, *rainfall*, rainrate*, *rainin, rainmm, precip*, prcp, gauge*, raingauge*, chuva, "
        "lluvia, pluie, pluvio*, pioggia, neerslag*, niederschlag*, regen, regenmenge, opad*, "
        "осадк*",
        NO_READING + "max* peak hi high dur* dauer *dauer time seconds minutes hours days prob* "
        "chance cover* form ind indicator detect* sensor is yes precipitable snow* temp* batt* id "
        "name indicateur lat* lon* elev* height number period tips attenuation",
        units=RAIN, kind="amount", many=True,
    ),
    "label": Role(kind="text", many=True),  # columns that could tell stations apart
    "other": Role(kind="text", many=True, find=lambda headers: list(range(len(headers)))),
}  # fmt: skip


def find_fits(role: Role, headers: Sequence[Header]) -> list[Fit]:
    """The columns that fit a role, the best first. An implied unit is put in the header."""
    if role.find:
        return [Fit((0, 0), number, headers[number]) for number in role.find(headers)]
    found = []
    for number, header in enumerate(headers):
        if rank := _rank(role[:5], header.name, header.words):
            unit = header.unit
            if role.units and unit not in role.units:
                # "Degrees" leaves the unit of a temperature open, and N or S is a hemisphere.
                if unit not in ("", "deg") and not (role.kind == "angle" and unit in ("n", "s")):
                    continue
                unit = rank[2]
            found.append(Fit(rank[:2], number, header._replace(unit=unit)))
    return sorted(found, key=lambda fit: fit[:2])


def has_word(words: Sequence[str], patterns: str) -> bool:
    """Whether any of the words is one of the blank-separated patterns."""
    return any(map(_pattern(patterns).fullmatch, words))


@lru_cache(maxsize=1024)
def _pattern(patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns.replace("*", r"\w*").split()))


@lru_cache(maxsize=65536)
def _rank(rule: tuple[str, ...], name: str, words: tuple[str, ...]) -> tuple[int, int, str] | None:
    """How well a header fits: its name's rank, a penalty for its words, and any implied unit."""
    names, phrases, unless, prefers, avoids = rule
    leaning = has_word(words, avoids) - has_word(words, prefers)
    for place, entry in enumerate(names.split()):
        whole, _, implied = entry.partition(":")
        if name == whole:
            aside = [word for word in words if word not in name]
            return None if has_word(aside, unless) else (place, leaning, implied)
    if has_word(words, unless):
        return None
    for phrase in filter(str.strip, phrases.split(",")):
        if all(has_word(words, word) for word in phrase.split()):
            return LOOSE, leaning, ""
    return None
