"""What a header says: its words, its unit and scale, and what else qualifies the values."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .units import UNIT_WORDS

BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=°)")
# The height of a sensor, as in "temperature_2m", is no unit.
SENSOR_HEIGHT = re.compile(r"(?<=\d) ?(?:c?m|met(?:er|re)s)(?![a-z])", re.IGNORECASE)
SCALES = {
    0.001: r"(?<![\d.,])0[.,]001(?!\d)|thousandths?(?: of)?|[x*\u00d7] ?1000(?!\d)",
    0.01: r"(?<![\d.,])0[.,]01(?!\d)|hundredths?(?: of)?|1/100(?!\d)|[x*\u00d7] ?100(?![\d ]*m\b)",
    0.1: r"(?<![\d.,])0[.,]1(?!\d)|tenths?(?: of)?|zehntel|dixi[eè]mes?|d[eé]cim[oa]s|1/10(?!\d)"
    r"|(?<!ma)[x*\u00d7] ?10(?![\d^]| ?m)|10\^-1",
}
# Outside brackets these are more often words than units, and the next only at a header's end.
ONLY_IN_BRACKETS = ("s", "min", "h", "w", "v", "bar", "atm", "mi", "dm")
ONLY_AT_END = ("in", "m", "n", "utc", "rad", "db")
STATISTICS = ("avg", "average", "mean", "smp", "tot", "inst")
QUALIFIERS = {
    "agl": r"\b(m?agl|a g l|above (the )?(ground|surface|station|launch)|uber grund)\b",
    "msl": r"\b(m?a?msl|m?asl|a s l|sea ?level)\b",
    "south": r"\b(south|sud|sur|sul)\b|\b(lat\w*|deg\w*)( \w+)* s$",
    "west": r"\b(west|ouest|oeste)\b|\b(lon\w*|lng|deg\w*)( \w+)* w$",
    "station": r"\b(station|stn|sta|qfe|abs|absolute?|surface|sfc|estacao|estacion|stationshohe)\b",
    "local": r"\b(local|locale|lst|lt|hnl|ortszeit|местное)\b",
    "geopotential": r"\b(geo ?po\w*|gph|gpm)\b",
    "gps": r"\b(gps|gnss|ellipsoid\w*)\b",
    "cumulative": r"\b(cum\w*|accum\w*|acum\w*|since(?! last)|today|counter|running|storm|event"
    r"|ytd|(dai|week|month|year)ly ?rain\w*|rain (day|week|month|year|daily))\b",
    "rate": r"rate\b|intens",
}
PERIOD = re.compile(
    r"(?:\bin (?:the )?(?:last|past) )?(\d+) ?(?:dernieres )?(min|mn|h)(?:ute|our|r|eure|ora)?s?\b"
)
PERIOD_WORDS = {"hourly": 60, "horario": 60, "horaria": 60, "horaire": 60, "daily": 1440}


class Header(NamedTuple):
    """A header as written, its bare name, and its unit or an empty string.

    The cells times `scale` are in that unit. `minutes` is the period that the header names,
    or 0. `words` are all but those of the unit and the period.
    """

    text: str
    name: str
    unit: str
    scale: float = 1.0
    words: tuple[str, ...] = ()
    qualifiers: frozenset[str] = frozenset()
    minutes: float = 0

    def qualified(self, *qualifiers: str) -> "Header":
        """The header with more qualifiers."""
        return self._replace(qualifiers=self.qualifiers.union(qualifiers))


@lru_cache(maxsize=8192)
def parse_header(text: str) -> Header:
    """A header split into name, unit and qualifiers.

    >>> parse_header("Pressão_hPa")[1:3], parse_header("Air Temp (0.1 °F)")[1:4]
    (('pressao', 'hpa'), ('airtemp', 'f', 0.1))
    >>> parse_header("temperature_2m").unit, set(parse_header("Height [ft AGL]").qualifiers)
    ('', {'agl'})
    """
    text = " ".join(text.replace("\x1e", " ").split())
    scale, unscaled = _scale_in(text)
    unit, aside = "", list[str]()
    for inside in BRACKETS.findall(unscaled):
        named = unit_named(inside)
        unit = unit or named
        aside += [] if named else words_in(inside)
    outside = BRACKETS.sub(" ", unscaled)
    trailing, words = _without_unit(words_in(outside), bool(SENSOR_HEIGHT.search(outside)))
    bare = words[:-1] if len(words) > 1 and words[-1] in STATISTICS else words
    plain = " ".join(words_in(text))
    qualifiers = frozenset(name for name, sign in QUALIFIERS.items() if re.search(sign, plain))
    if ("south" in qualifiers and unit == "s") or ("west" in qualifiers and unit == "w"):
        unit = ""
    unit = "d.ms" if re.search(r"d\.mmss", text, re.IGNORECASE) else unit or trailing
    others = tuple(PERIOD.sub("", " ".join([*words, *aside])).split())
    others += ("msl",) if "msl" in qualifiers and "msl" not in others else ()
    return Header(text, "".join(bare), unit, scale, others, qualifiers, _minutes(plain))


def with_unit(header: Header, cell: str) -> Header:
    """A header with what a cell in a row of units under it says.

    If that is another unit than the header's own, the header gets a qualifier such as "or hpa".
    """
    below = parse_header(f"{header.text} ({cell.strip(' ()[]')})")
    if header.unit and (other := unit_named(cell)) not in ("", header.unit):
        return header.qualified(f"or {other}")
    if header.unit or not (below.unit or below.scale != 1 or below.qualifiers - header.qualifiers):
        return header
    return below._replace(text=header.text, name=header.name)


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str:
    """The unit that a text names, or an empty string.

    >>> [unit_named(text) for text in ("deg C", "in hPa", "m above ground", "2 m", "mm/10 min")]
    ['c', 'hpa', 'm', '', 'mm']
    """
    words = words_in(text)
    if unit := UNIT_WORDS.get("".join(words)):
        return unit
    plain = " ".join(words)
    for qualifier in ("agl", "msl", "geopotential"):
        plain = re.sub(rf"(above (mean )?)?({QUALIFIERS[qualifier]})( level)?", "", plain)
    plain = re.sub(r"^(in|en|em|a) (?=\w)|\b(per )?\d+ (min|h)\w*$", "", plain.strip())
    return "d.ms" if text.lower() == "d.ms" else UNIT_WORDS.get(plain.replace(" ", ""), "")


def scaled_unit(text: str) -> tuple[str, float] | None:
    """The unit and scale that a user states; None if they are not understood.

    >>> [scaled_unit(text) for text in ("0.1 C", "hPa*10", "tenths", "0,2 mm", "furlong")]
    [('c', 0.1), ('hpa', 0.1), ('', 0.1), ('mm', 0.2), None]
    """
    if match := re.fullmatch(r"(\d*[.,]?\d+)(?![\d/]) ?[*x]? ?(.*)", text):
        scale, rest = float(match[1].replace(",", ".")), match[2]
    else:
        scale, rest = _scale_in(text)
    unit = unit_named(rest)
    return (unit, scale) if scale > 0 and (unit or not words_in(rest)) else None


def words_in(text: str) -> list[str]:
    """A text's words and numbers, in lower case and without accents.

    >>> words_in("SiteA_Höhe2m")
    ['site', 'a', 'hohe', '2', 'm']
    """
    text = text.replace("Â°", "°").replace("º", "°").replace("%", " percent ")
    plain = unicodedata.normalize("NFKD", text)
    plain = CAMEL_HUMP.sub(" ", "".join(c for c in plain if not unicodedata.combining(c)))
    return re.findall(r"[^\W\d_]+|\d+", plain.casefold())


def columns_named(name: str, headers: Sequence[Header]) -> list[int]:
    """The columns that best answer to a name. A * in it stands for any text."""
    pattern = re.compile(".*".join(map(re.escape, name.split("*"))), re.IGNORECASE)
    bare = parse_header(name).name
    for found in (
        [header.text == name for header in headers],
        [bool(pattern.fullmatch(header.text)) for header in headers],
        [bool(bare) and header.name == bare for header in headers],
    ):
        if any(found):
            return [number for number, fits in enumerate(found) if fits]
    return []


def _scale_in(text: str) -> tuple[float, str]:
    """The scale that a text states, and the text without it."""
    for scale, pattern in SCALES.items():
        if match := re.search(pattern, text, re.IGNORECASE):
            return scale, f"{text[: match.start()]} {text[match.end() :]}"
    if match := re.search(r"(?<![\d.,])(100?) ?(?=Pa\b)", text):
        return float(match[1]), text[: match.start()] + text[match.end() :]
    return 1.0, text


def _without_unit(words: list[str], has_sensor_height: bool) -> tuple[str, list[str]]:
    """The last unit among a header's words, and the other words."""
    last = len(words) - (len(words) > 2 and words[-1] in (*STATISTICS, "agl", "msl", "asl", "amsl"))
    for end in range(len(words), 1, -1):
        for start in range(max(end - 3, 1), end):
            unit = UNIT_WORDS.get("".join(words[start:end]), "")
            if not unit or unit in ONLY_IN_BRACKETS or (unit in ONLY_AT_END and end < last):
                continue
            if has_sensor_height and unit in ("m", "cm") and words[start - 1].isdigit():
                continue
            first = start - (start > 1 and words[start - 1] in ("in", "en", "em"))
            return unit, words[:first] + words[end:]
    return "", words


def _minutes(plain: str) -> float:
    if match := PERIOD.search(plain):
        return int(match[1]) * (60 if match[2] == "h" else 1)
    return next((PERIOD_WORDS[word] for word in plain.split() if word in PERIOD_WORDS), 0)
