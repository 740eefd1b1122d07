"""The field `given`, from which a plan can be made again: its format, and the writing of it.

It holds `VERSION` and then a JSON object. Bare JSON would not stay text in a GeoJSON file. What a
later run finds by itself is left out, so that most records fit a Shapefile. The entries are:

    "RULE": "tropical"            a choice
    "K": 1.1                      a number that was given; NaN for one that was unusable
    "CLUTTER": "field:trees"      the field that was named
    "LOSSES": "found:a|b"         fields of usual names, if a plan or a Shapefile may change those
    "POWER": [20, 24]             one of those, and what a field of a usual name held instead
    "HEIGHT_A": ["field:h", NaN, 30]    and then the value, if the field may be edited or lost
    "DN1_MAP": "yes"              there was a map, or sites, for the hops without a value
    "OBSTACLES": "yes"            there was that layer; so too for LAND_COVER, CLUTTER_TABLE and
                                  INTERFERENCE
    "DN1": {"value": -333, ...}   a value from a map, a site or a field, with its source and flags
    "RADIO": ["R1", "R2"]         a name or "field:...", and what a field of a usual name held
    "REPEATERS": "yes"            the hop is a leg through a passive repeater
    "k_mean": 1.32628             a result, so that an edit of it shows
"""

import json
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts
from ...core.caveat_codes import Code
from ...core.fields import NAME_LENGTH
from .sources import Source, Sourced

RECORD, VERSION = "given", "v1"
OPENING = VERSION + "{"  # which tells a record from other text
FIELD, FOUND, AND = "field:", "found:", "|"
ASSUMED = "assumed"  # for the mast at a bend, where the line's own field does not hold
ANY_RIVAL = "*"  # for a plan of an older release, which did not say what such a field held
DIGITS, DIGITS_OF_RESULTS = 10, 7
OF_SOURCES = (Code.QUOTED, Code.MAP_PARTIAL, Code.SITE_CAVEATS, Code.SITE_FAR, Code.EARLIER_CAVEATS)
# The plan's fields that a user may edit in place of the setting.
SHOWN = {"FREQUENCY": "f_used", "HEIGHT_A": "h_a_used", "HEIGHT_B": "h_b_used"}
# By parameter: the plan's fields of the value and of its source.
SOURCED = {
    "K": ("k_mean", "k_src"),
    "K_E": ("k_e", "k_e_src"),
    "DN1": ("dn1", "dn1_src"),
    "RAIN": ("r001", "rain_src"),
    "ROUGHNESS": ("sa_m", "sa_src"),
}


class Reading(NamedTuple):
    """How a setting was read.

    Attributes
    ----------
    found : Sourced
        Its values, as the plan then used them.
    is_closed : Mask
        Where it was stated, usably or not, so that no default stands in.
    named : Texts
        For each hop the entry of the fields that a later run is to read; else empty.
    of_named : Floats
        What those fields hold.
    usual : Floats
        What a field of a usual name holds; NaN without one.
    """

    found: Sourced
    is_closed: Mask
    named: Texts
    of_named: Floats
    usual: Floats


class Record:
    """What a plan has to keep of its settings, for each hop."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.readings: dict[str, Reading] = {}
        self.choices: dict[str, str] = {}
        self.results: dict[str, Floats] = {}
        self.entries: dict[str, list[Any]] = {}  # by key, each hop's entry as it is, or None
        self.unused: dict[str, Mask] = {}  # by key, the hops on which a setting had no effect
        self.carried: dict[str, Sourced] = {}  # of which those from maps, sites and fields count

    def texts(self) -> Texts:
        """Each hop's record."""
        choices = "".join(f',"{key}":{json.dumps(word)}' for key, word in self.choices.items())
        which, cases = np.zeros(self._count, dtype=np.int64), [choices]
        for key in sorted({*self.readings, *self.carried, *self.results, *self.entries}):
            codes, entries = pd.factorize(self._column(key))  # each distinct text is joined once
            if any(entries):
                texts = [f',"{key}":{entry}' if entry else "" for entry in entries]
                which, pairs = pd.factorize(which * len(texts) + codes)
                cases = [cases[n // len(texts)] + texts[n % len(texts)] for n in pairs]
        return np.array([f"{VERSION}{{{case[1:]}}}" for case in cases], dtype=object)[which]

    def _column(self, key: str) -> Texts:
        if key in self.entries:
            texts = [
                "" if each is None else json.dumps(each, ensure_ascii=False, separators=(",", ":"))
                for each in self.entries[key]
            ]
            return np.array(texts, dtype=object)
        if key in self.results:
            return _as_json(self.results[key], DIGITS_OF_RESULTS)
        entries = np.full(self._count, "", dtype=object)
        if key in self.readings:
            entries = self._entries(key, self.readings[key])
        return _with_carried(self.carried[key], entries) if key in self.carried else entries

    def _entries(self, key: str, reading: Reading) -> Texts:
        found, entries = reading.found, np.full(self._count, "", dtype=object)
        is_named = (reading.named != "") & np.isclose(found.value, reading.of_named, equal_nan=True)
        is_found_again = np.isclose(found.value, reading.usual) & (key not in SHOWN)
        kept = reading.is_closed | found.stated | is_named
        kept |= found.is_from(Source.FIELD) & ~is_found_again
        kept &= ~found.assumed & ~self.unused.get(key, np.False_)
        at_bend = (key in SHOWN) & ~np.isclose(found.value, reading.usual) & found.assumed
        at_bend &= np.isfinite(reading.usual)
        kept |= at_bend | ((key in SHOWN) & found.missing)
        if not kept.any():
            return entries
        is_named &= kept & ~at_bend
        entries[kept] = _as_json(found.value[kept])
        values = entries.copy()
        entries[is_named] = _as_json(reading.named[is_named])
        entries[at_bend] = json.dumps(ASSUMED)
        may_be_cut = {each: _may_be_cut(each) for each in set(reading.named[is_named])}
        with_value = is_named.copy()
        if key not in SHOWN:
            with_value[is_named] = [may_be_cut[each] for each in reading.named[is_named]]
        is_list = with_value | (kept & np.isfinite(reading.usual))
        rest = _as_json(reading.usual[is_list]) + np.where(with_value, "," + values, "")[is_list]
        entries[is_list] = "[" + entries[is_list] + "," + rest + "]"
        return entries


def parse_record(text: str) -> dict[str, Any] | None:
    """A record's entries; none for a text that is no record, and None for a damaged one."""
    if not text.startswith(OPENING):
        return {}
    try:
        return dict(json.loads(text.removeprefix(VERSION)))
    except ValueError:
        return None


def fields_in(entry: str) -> list[str]:
    """The names in an entry of fields."""
    return entry.partition(":")[2].split(AND)


def _may_be_cut(entry: str) -> bool:
    return any(len(name) > NAME_LENGTH for name in fields_in(entry))


def _with_carried(found: Sourced, entries: Texts) -> Texts:
    carried = found.is_from(Source.MAP, Source.SITE, Source.FIELD) & ~found.unfit
    if carried.any():
        flags = np.where(found.caveats.has(*OF_SOURCES), ',"weak":1', "").astype(object)
        flags += np.where(found.synthetic, ',"synthetic":1', "")
        value, source = (_as_json(each[carried]) for each in (found.value, found.source))
        entries[carried] = '{"value":' + value + ',"source":' + source + flags[carried] + "}"
    return entries


def _as_json(values: Any, digits: int = DIGITS) -> Texts:
    cases, which = np.unique(values, return_inverse=True)
    texts = [
        json.dumps(each, ensure_ascii=False)
        if isinstance(each, str) or not np.isfinite(each)
        else f"{each:.{digits}g}"
        for each in cases.tolist()
    ]
    return np.array(texts, dtype=object)[which]
