"""Latitudes and longitudes as people type them."""

import re
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from .cells import normalise_cell
from .headers import Header

HEMISPHERES = {
    "n": "north|nord|norte|\u0441\\.? ?ш\\.?", "s": "south|sud|sur|sul|ю\\.? ?ш\\.?",
    "e": "east|ost|este?|leste|l|в\\.? ?д\\.?", "w": "west|ouest|oeste|з\\.? ?д\\.?",
}  # fmt: skip
LETTERS = {"lat": "ns", "lon": "ew"}
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
PARTS = re.compile(
    rf"{_PART}(?:\s*(?:deg\w*\.?|[°º˚od*:_\s-])\s*"
    rf"(?:{_PART}(?:\s*(?:min\w*\.?|['\u2032\u2019\u2018\u00b4`m:_\s-])\s*"
    rf"(?:{_PART}\s*(?:sec\w*\.?|[\"\u2033\u201d\u201c]|['\u2032\u2019\u00b4]{{2}})?)?)?)?)?"
)
# In 45d06m30s the s is for seconds.
LETTERED_SECONDS = re.compile(r"(d\s*\d+\s*m\s*[\d.]+)s")
DOTTED = re.compile(r"^(\d{1,3})\.(\d\d)\.(\d\d(?:\.\d+)?)$")
# Brazil's licences have 22S301550 for 22°30'15.50"S.
PACKED_AFTER_LETTER = re.compile(r"^(\d{1,3}[nsew])(\d\d)(\d\d)(\d*)$")
# O is west in Spanish, French and Italian, and east in German and Dutch. An o may be for degrees.
LETTER_O = re.compile(r"^\s*[Oo](?=\s*\d)|(?:O|(?<!\d)o)\s*$")
MEANING_OF_O = {"longitud": "W", "longitudine": "W", "lange": "E", "laenge": "E", "langengrad": "E"}
HEMISPHERE = re.compile(r"(?<![a-z])[nsew](?![a-z])")


def parse_angle(cell: object, axis: str = "", words: Sequence[str] = ()) -> float:
    """Degrees from a decimal number, or from degrees, minutes and seconds with a sign or letter.

    `axis` is lat or lon; the letter of the other axis then gives NaN. So does an O, unless the
    `words` of the header show its language.

    >>> [parse_angle(cell) for cell in ("22°30'S", "w 43 15 00", "-0:30", "12,5 N", "10 75")]
    [-22.5, -43.25, -0.5, 12.5, nan]
    >>> [parse_angle(cell, "lon") for cell in ("0101500E", "10W30'00''", "07030.0W", "45N")]
    [10.25, -10.5, -70.5, nan]
    """
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, (int, float, np.number)) else np.nan
    if re.search(r"(?<![A-Za-z])[Oo](?![A-Za-z])", cell):
        meaning = next((MEANING_OF_O[word] for word in words if word in MEANING_OF_O), "?")
        cell = LETTER_O.sub(f" {meaning} ", cell)
    text = normalise_cell(cell).lower().replace(",", ".").lstrip("'")
    if re.fullmatch(r"[-+]?\d\.\d+e[-+]\d+", text):
        return float(text)
    for letter, names in HEMISPHERES.items():
        text = re.sub(rf"(?<![a-z])(?:{names})(?![a-z])", letter, text)
    text = LETTERED_SECONDS.sub(r"\1 ", text)
    text = PACKED_AFTER_LETTER.sub(r"\1\2 \3.\4", text)
    letters = HEMISPHERE.findall(text)
    if len(letters) > 1 or (letters and letters[0] not in LETTERS.get(axis, "nsew")):
        return np.nan
    text = HEMISPHERE.sub(" ", text).strip()
    is_negative = text.startswith("-") or letters in (["s"], ["w"])
    match = PARTS.fullmatch(DOTTED.sub(r"\1 \2 \3", text.lstrip("+- ").rstrip("- ")))
    if not match:
        return np.nan
    degrees, minutes, seconds = (float(part or 0) for part in match.groups())
    digits = len(match[1].partition(".")[0])
    if letters and not match[2] and digits > 3:
        degrees = float(unpack_degrees(np.array(degrees), "dms" if digits > 5 else "dm"))
    if max(minutes, seconds) >= 60 or (match[2] and degrees % 1):
        return np.nan
    return (-1 if is_negative else 1) * (degrees + minutes / 60 + seconds / 3600)


def unpack_degrees(values: Floats, form: str) -> Floats:
    """Degrees from numbers in the form dms (451530), dm (4515.5) or d.ms (45.1530).

    >>> unpack_degrees(np.array([-451530.0, 457500]), "dms").round(4).tolist()
    [-45.2583, nan]
    """
    size = np.abs(values)
    if form == "dm":
        (degrees, minutes), seconds = np.divmod(size, 100), np.zeros_like(size)
    else:
        degrees, rest = np.divmod(np.round(size * 1e4, 6) if form == "d.ms" else size, 1e4)
        minutes, seconds = np.divmod(rest, 100)
    whole = np.sign(values) * (degrees + minutes / 60 + seconds / 3600)
    return np.where((minutes < 60) & (seconds < 60), whole, np.nan)


def own_hemisphere(header: Header, partner: Header | None) -> frozenset[str]:
    """What a coordinate's header says of its hemisphere, beside that of the other coordinate.

    A word that both have, as in "West lat" and "West lon", names a site.
    """
    return header.qualifiers - (partner.qualifiers if partner else frozenset())


def in_hemisphere(values: Floats, qualifiers: frozenset[str]) -> Floats:
    """Degrees north or east, under a header that may say south or west.

    Under such a header, values that are all negative have their sign already.
    """
    if not qualifiers & {"south", "west"} or not (values > 0).any():
        return values
    return -values
