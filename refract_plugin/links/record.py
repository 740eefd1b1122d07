"""Writing the field `given`, from which a plan can be made again. `prior_results` reads it."""

import json
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask, Texts
from .codes import Code
from .prior_results import VERSION
from .sources import Source, Sourced

DIGITS = 10  # so that a record fits a Shapefile
OF_SOURCES = (Code.QUOTED, Code.MAP_PARTIAL, Code.SITE_CAVEATS, Code.SITE_FAR, Code.EARLIER_CAVEATS)


class Reading(NamedTuple):
    """How a setting was read.

    Attributes:
        found: Its values, as the plan then used them.
        named: For each hop "field:NAME" if the user named one, else an empty text.
        of_named: What those fields hold.
        usual: What a later run will find in a field of a usual name; NaN without one.
    """

    found: Sourced
    named: Texts
    of_named: Floats
    usual: Floats


class Record:
    """What a plan has to keep of its settings, for each hop."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.readings: dict[str, Reading] = {}
        self.choices: dict[str, str] = {}
        self.unused: dict[str, Mask] = {}  # by key, the hops on which a setting had no effect
        self._carried: dict[str, tuple[Sourced, Mask]] = {}

    def carry(self, key: str, found: Sourced, found_again: bool = False) -> None:
        """Keep the fit values from maps and sites, and from a field unless it is `found_again`."""
        sources = (
            (Source.MAP, Source.SITE) if found_again else (Source.MAP, Source.SITE, Source.FIELD)
        )
        if (carried := found.is_from(*sources) & ~found.unfit).any():
            self._carried[key] = found, carried

    def texts(self) -> Texts:
        """Each hop's record."""
        columns = {key: self._entries(key, each) for key, each in self.readings.items()}
        for key, (found, carried) in self._carried.items():
            columns[key] = _with_carried(found, carried, columns.get(key))
        members = [
            np.where(column != "", f',"{key}":' + column, "")
            for key, column in sorted(columns.items())
            if (column != "").any()
        ]
        choices = "".join(f',"{key}":{json.dumps(word)}' for key, word in self.choices.items())
        which, cases = np.zeros(self._count, dtype=np.int64), [choices]
        for member in members:  # few hops differ, so each distinct text is joined once
            codes, texts = pd.factorize(member)
            which, pairs = pd.factorize(which * len(texts) + codes)
            cases = [cases[n // len(texts)] + texts[n % len(texts)] for n in pairs]
        return np.array([f"{VERSION}{{{case[1:]}}}" for case in cases], dtype=object)[which]

    def _entries(self, key: str, reading: Reading) -> Texts:
        found = reading.found
        is_named = (reading.named != "") & ~found.assumed
        is_named &= np.isclose(found.value, reading.of_named) | ~found.stated
        is_lost = found.is_from(Source.FIELD) & ~np.isclose(found.value, reading.usual)
        kept = (found.stated | is_named | is_lost) & ~self.unused.get(key, np.False_)
        entries = np.full(self._count, "", dtype=object)
        if not kept.any():
            return entries
        entries[kept] = _as_json(found.value[kept])
        entries[kept & is_named] = _as_json(reading.named[kept & is_named])
        rivalled = kept & np.isfinite(reading.usual)
        entries[rivalled] = "[" + entries[rivalled] + "," + _as_json(reading.usual[rivalled]) + "]"
        return entries


def _with_carried(found: Sourced, carried: Mask, entries: Texts | None) -> Texts:
    entries = np.full(len(found.value), "", dtype=object) if entries is None else entries
    flags = np.where(found.caveats.has(*OF_SOURCES), ',"weak":1', "").astype(object)
    flags += np.where(found.synthetic, ',"synthetic":1', "")
    value, source = (_as_json(each[carried]) for each in (found.value, found.source))
    entries[carried] = '{"value":' + value + ',"source":' + source + flags[carried] + "}"
    return entries


def _as_json(values: Any) -> Texts:
    cases, which = np.unique(values, return_inverse=True)
    texts = [
        json.dumps(each, ensure_ascii=False)
        if isinstance(each, str) or not np.isfinite(each)
        else f"{each:.{DIGITS}g}"
        for each in cases.tolist()
    ]
    return np.array(texts, dtype=object)[which]
