"""What an earlier algorithm left in the fields of the lines. Fields go by name, never by order."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.fields import SYNTHETIC, rename_clashes
from ...core.fields.links import EQUIPMENT_FIELDS, PLAN_FIELDS
from ...geo.points import as_numbers, as_texts
from .hops import Hops
from .migration import NEW_IN_PLANS, migrate, old_plan_rows
from .record import OPENING, RECORD, SOURCED, parse_record
from .sources import Source, Sourced
from .usual_names import usual_fields

SAME_LENGTH_KM = 0.001
# Fields that only one algorithm writes together.
MARKS = {
    "plan_links": ("k_src", "f_used", "h_a_used"),
    "link_clearance": ("k_used", "k_e_used", "clear_m_e"),
    "link_fading": ("p0_pct", "a001_db", "mp_wm_min"),
    "link_gradients": ("g_mean", "g_boithias", "cover_pct"),
    "link_interference": ("los_db", "duct_db", "scatter_db"),
    "link_propagation": ("pe_db", "air_src", "ascents"),
    "site_pairs": ("apart_km", "mast_a", "mast_b"),
}
# Results whose names are also usual ones of settings, and fields that come with them.
FALSE_FRIENDS = {
    "margin_db": ("fade_db", "avail_pct", "outage_pct", "outage_min", "h_equal"),
    "loss_db": ("los_db", "duct_db", "mechanism", "time_pct", "pe_db"),
}


def algorithms_behind(fields: pd.DataFrame) -> set[str]:
    """The algorithms of `MARKS` that lines with these fields have been through."""
    names = {str(name).lower(): name for name in fields}
    found = {job for job, marks in MARKS.items() if all(mark in names for mark in marks)}
    if _has_records(fields):
        found.add("plan_links")
    return found


def _has_records(fields: pd.DataFrame) -> bool:
    cells = (fields[name] for name in fields if str(name).lower() == RECORD)
    return any(each.astype(str).str.startswith(OPENING).any() for each in cells)


def replaced_fields(fields: pd.DataFrame, algorithm: str, new: Iterable[str]) -> list[str]:
    """The fields that an algorithm wrote before, of the `new` ones that it is about to write."""
    names, behind = {str(name).lower(): name for name in fields}, algorithms_behind(fields)
    if algorithm not in behind:
        return []
    spared: tuple[str, ...] = ()
    if algorithm == "plan_links" and NEW_IN_PLANS[0] not in names and not _has_records(fields):
        spared = NEW_IN_PLANS  # on a plan of an older release they are the user's
    elif algorithm != "plan_links" and behind - {algorithm, "link_gradients", "site_pairs"}:
        spared = ("verdict", "note")  # which may be another algorithm's
    if algorithm == "plan_links" and "mode_used" not in names:
        spared += tuple(EQUIPMENT_FIELDS)
    return [names[name] for name in new if name in names and name not in spared]


class PriorResults:
    """The fields of hops' lines under their names in lower case, as this release writes them."""

    def __init__(self, hops: Hops) -> None:
        self._hops, own = hops, hops.lines.fields
        self._names = {str(name).lower(): name for name in sorted(own, key=str)}
        self._fields = {lower: own[name] for lower, name in self._names.items()}
        self._algorithms = algorithms_behind(own)
        is_old = old_plan_rows(self._fields, self._algorithms, len(own))
        self._is_old = is_old[hops.line]
        self._fields |= migrate(self._fields, self._algorithms, is_old)

    def is_from(self, algorithm: str) -> bool:
        """Whether the lines have been through one of `MARKS`."""
        return algorithm in self._algorithms

    def name_in_plan(self, field: str) -> str:
        """The name that a field will have in a plan of these lines; empty if that replaces it."""
        return self._renamed_by_plan.get(field, field)

    @cached_property
    def _renamed_by_plan(self) -> dict[str, str]:
        fields = self._hops.lines.fields
        gone = replaced_fields(fields, "plan_links", PLAN_FIELDS)
        kept = [str(name) for name in fields if name not in gone]
        return {
            **dict.fromkeys(gone, ""),
            **rename_clashes(kept, PLAN_FIELDS, lambda message: None),
        }

    def is_edited(self, field: str) -> Mask:
        """Where a plan's `k_mean` or `k_e` no longer holds what the plan wrote."""
        entries, now = self.entries(field), self.numbers(field)
        if entries is None:
            return np.zeros(len(now), dtype=bool)
        then = as_numbers(pd.DataFrame({field: entries}), field)
        return np.isfinite(now) & pd.notna(entries) & ~np.isclose(now, then)

    @cached_property
    def users_fields(self) -> list[str]:
        """The names of the fields that may hold settings."""
        results = {
            name
            for name, signs in FALSE_FRIENDS.items()
            if any(each in self._names for each in signs)
        }
        names = [name for name in map(str, self._hops.lines.fields) if name.lower() not in results]
        if self.is_from("site_pairs"):  # which has put the sites' heights in mast_a and mast_b
            of_sites = [name for name in names if name.startswith(("a_", "b_"))]
            results = {*usual_fields(of_sites, "HEIGHT_A"), *usual_fields(of_sites, "HEIGHT_B")}
        return [name for name in names if name not in results]

    def has(self, field: str) -> bool:
        """Whether the lines have a field."""
        return field in self._fields

    def numbers(self, field: str) -> Floats:
        """A field for each hop; NaN where it holds no number, and if the lines lack it."""
        if field not in self._fields:
            return np.full(len(self._hops.line), np.nan)
        return as_numbers(self._fields[field].to_frame(field), field)[self._hops.line]

    def texts(self, field: str) -> Texts:
        """A field for each hop; empty where it is NULL, and if the lines lack it."""
        if field not in self._fields:
            return np.full(len(self._hops.line), "", dtype=object)
        return as_texts(self._fields[field]).to_numpy(object)[self._hops.line]

    @cached_property
    def unmoved(self) -> Mask:
        """Which hops still have the length with which they were planned."""
        return np.abs(self.numbers("length_km") - self._hops.length) < SAME_LENGTH_KM

    @cached_property
    def _records(self) -> tuple[Any, list[dict[str, Any] | None]]:
        """Which of the distinct records each hop has. A damaged one is None."""
        which, texts = pd.factorize(self.texts(RECORD))
        return which, list(map(parse_record, texts))

    def entries(self, key: str) -> Any:
        """Each hop's entry for a parameter, or None; None in place of all if no hop has one."""
        which, records = self._records
        if not any(key in (record or {}) for record in records):
            return None
        entries = pd.Series([(record or {}).get(key) for record in records], dtype=object)
        return entries.to_numpy()[which]

    def has_entry(self, key: str) -> Mask:
        """Which hops have an entry for a parameter."""
        which, records = self._records
        return np.array([key in (record or {}) for record in records])[which]

    def had_usual_field(self, key: str) -> bool:
        """Whether the earlier plan records that a field of a usual name held a parameter."""
        entries = ((record or {}).get(key) for record in self._records[1])
        rivals = [each[1] for each in entries if isinstance(each, list) and len(each) > 1]
        return any(isinstance(each, int | float) and np.isfinite(each) for each in rivals)

    def carried_values(self, key: str, label: str) -> Sourced:
        """What the earlier plan took from a field, or from a map or a site if the hop is unmoved.

        `key` is one of `SOURCED`, and `label` is what a caveat calls the value.
        """
        found, entries = Sourced.nothing(len(self._hops.line)), self.entries(key)
        if entries is None:
            return found
        shown, origin = SOURCED[key]
        table = pd.DataFrame([each if isinstance(each, dict) else {} for each in entries])
        value, source, weak, synthetic = (
            as_numbers(table, name) for name in ("value", "source", "weak", "synthetic")
        )
        is_valid = (self.unmoved | (source == Source.FIELD)) & np.isin(source, list(Source))
        is_valid &= np.isclose(value, self.numbers(shown))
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
        found.add(Code.RECORD_LACKING, self._is_old)
        if self.is_from("site_pairs"):
            of_sites = pd.Series(self.texts("a_note") + self.texts("b_note"))
            found.quote(SYNTHETIC, of_sites.str.contains(SYNTHETIC).to_numpy(bool))
        return found
