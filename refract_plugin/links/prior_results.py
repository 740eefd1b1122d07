"""What an earlier algorithm left in the fields of the lines. Fields go by name, never by order.

A plan keeps what it was given in the field `given`, as `VERSION` and then a JSON object by
parameter key. Bare JSON would not stay text in a GeoJSON file. An entry is one of:

    "K": 1.1                        a number or a choice that was given
    "HEIGHT_A": "field:tower"       the field that was named
    "FREQUENCY": [11, 7]            the same, and what a field of a usual name then held instead
    "DN1": {"value": -333, ...}     a value from a map or a site, with its `source` and its flags
"""

import json
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask, Texts
from ..fields import SYNTHETIC
from ..geo.points import numbers
from .caveats import Caveats
from .codes import Code
from .hops import Hops
from .migration import migrated
from .sources import Source, Sourced

RECORD, VERSION = "given", "v1"
SAME_LENGTH_KM = 0.001
# Fields that only one algorithm writes together.
MARKS = {
    "plan_links": ("k_src", "f_used", "h_a_used"),
    "link_clearance": ("k_used", "k_e_used", "clear_m_e"),
    "link_fading": ("p0_pct", "a001_db", "mp_wm_min"),
    "link_gradients": ("g_mean", "g_boithias", "cover_pct"),
    "link_interference": ("los_db", "duct_db", "scatter_db"),
    "rank_links": ("rank", "verdict", "h_a_used"),
    "site_pairs": ("apart_km", "mast_a", "mast_b"),
}
# Results whose names are also usual ones of settings, and fields that come with them.
FALSE_FRIENDS = {
    "margin_db": ("fade_db", "avail_pct", "outage_pct", "outage_min", "h_equal"),
    "loss_db": ("los_db", "duct_db", "mechanism", "time_pct"),
}


class PriorResults:
    """The fields of hops' lines under their names in lower case, as this release writes them."""

    def __init__(self, hops: Hops) -> None:
        self._hops = hops
        own = hops.lines.fields
        self._names = {str(name).lower(): name for name in sorted(own, key=str)}
        self._fields = {lower: own[name] for lower, name in self._names.items()}
        self._lacks_record = self.is_from("plan_links") and RECORD not in self._fields
        self._fields |= migrated(self._fields, {job for job in MARKS if self.is_from(job)})

    def is_from(self, algorithm: str) -> bool:
        """Whether the lines have been through one of `MARKS`."""
        return all(name in self._names for name in MARKS[algorithm])

    @cached_property
    def users_fields(self) -> list[str]:
        """The names of the fields that may hold settings."""
        results = {
            name
            for name, signs in FALSE_FRIENDS.items()
            if any(each in self._names for each in signs)
        }
        return [name for name in map(str, self._hops.lines.fields) if name.lower() not in results]

    def has(self, field: str) -> bool:
        """Whether the lines have a field."""
        return field in self._fields

    def numbers(self, field: str) -> Floats:
        """A field for each hop; NaN where it holds no number, and if the lines lack it."""
        if field not in self._fields:
            return np.full(len(self._hops.line), np.nan)
        return numbers(self._fields[field].to_frame(field), field)[self._hops.line]

    def texts(self, field: str) -> Texts:
        """A field for each hop; empty where it is NULL, and if the lines lack it."""
        if field not in self._fields:
            return np.full(len(self._hops.line), "", dtype=object)
        cells = self._fields[field].astype(object)
        return cells.where(cells.notna(), "").map(str).to_numpy(object)[self._hops.line]

    @cached_property
    def unmoved(self) -> Mask:
        """Which hops still have the length with which they were planned."""
        return np.abs(self.numbers("length_km") - self._hops.length) < SAME_LENGTH_KM

    @cached_property
    def _records(self) -> tuple[Any, list[dict[str, Any] | None]]:
        """Which of the distinct records each hop has. A damaged one is None."""
        if not self.is_from("plan_links"):
            return np.zeros(len(self._hops.line), dtype=np.int64), [{}]
        which, texts = pd.factorize(self.texts(RECORD))
        return which, list(map(_parsed, texts))

    def recorded(self, key: str) -> Any:
        """Each hop's entry for a parameter, or None; None in place of all if no hop has one."""
        which, records = self._records
        entries = pd.Series([(record or {}).get(key) for record in records], dtype=object)
        return entries.to_numpy()[which] if entries.notna().any() else None

    def carried(self, key: str, label: str, shown: str, origin: str) -> Sourced:
        """What the earlier plan took from a map or a site, on hops that are as it left them.

        `shown` and `origin` are the plan's fields for the value and for its source.
        """
        found, entries = Sourced.nothing(len(self._hops.line)), self.recorded(key)
        if entries is None:
            return found
        table = pd.DataFrame([each if isinstance(each, dict) else {} for each in entries])
        value, source, weak, synthetic = (
            numbers(table, name) for name in ("value", "source", "weak", "synthetic")
        )
        is_valid = (
            self.unmoved & np.isclose(value, self.numbers(shown)) & np.isin(source, list(Source))
        )
        value, source = np.where(is_valid, value, np.nan), np.where(is_valid, source, 0)
        found.weak = found.fill(value, source, self.texts(origin), synthetic == 1) & (weak == 1)
        found.caveats.add(Code.EARLIER_CAVEATS, found.weak, label=label)
        return found

    @property
    def caveats(self) -> Caveats:
        """What is amiss with the earlier results, and what travels with them."""
        which, records = self._records
        found = Caveats(len(which))
        found.add(Code.RECORD_DAMAGED, np.array([each is None for each in records])[which])
        found.add(Code.RECORD_LACKING, self._lacks_record)
        if self.is_from("site_pairs"):
            of_sites = pd.Series(self.texts("a_note") + self.texts("b_note"))
            found.quote(SYNTHETIC, of_sites.str.contains(SYNTHETIC).to_numpy(bool))
        return found


def _parsed(text: str) -> dict[str, Any] | None:
    try:
        record = json.loads(text.removeprefix(VERSION) or "{}")
    except ValueError:
        return None
    return record if isinstance(record, dict) else None
