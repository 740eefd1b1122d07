"""Each setting of each hop, from the best source that has it.

The order is: the parameter; what an earlier plan of these hops was given, unless a field has been
edited since; a field with a usual name; and last an assumption.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.declarations import Parameter, is_unset, parameters_of
from ...core.fields import NAME_LENGTH
from ...monitor import Monitor
from ...options.links import AUTOMATIC, PerLink
from ...readers.tables.headers import parse_header
from .field_values import (
    UsualFields,
    find_fields,
    in_limits,
    losses_by_end,
    read_values,
    sum_of_fields,
    unit_of,
)
from .hops import Hops, field_named
from .prior_results import PriorResults
from .record import AND, FIELD, FOUND, SHOWN, Reading, Record
from .recorded_settings import kept_setting, numeric_entries
from .sources import Source, Sourced
from .usual_names import match_names

OTHER_UNITS = ("mhz", "khz", "hz", "ft", "w", "mw", "dbw", "dbd")  # which have to be converted


class SettingReader:
    """Reads the settings of hops, which an option class declares.

    Attributes
    ----------
    prior : PriorResults
        What earlier algorithms left on the lines.
    record : Record
        What has been read, for a plan to keep.
    unusable : dict
        By the key of each setting that has been read, what `is_unusable` gives.
    caveats : Caveats
        Those on the choices and on the earlier results.
    """

    def __init__(self, hops: Hops, options: type, monitor: Monitor) -> None:
        self.hops, self.monitor, self._count = hops, monitor, len(hops.line)
        self.prior, self.record = PriorResults(hops), Record(len(hops.line))
        self.caveats = self.prior.caveats
        self.caveats.only(True, Code.RECORD_DAMAGED, Code.RECORD_LACKING).log(monitor)
        self.unusable: dict[str, Mask] = {}
        self._declared = {each.key: each for each in parameters_of(options)}

    def read(
        self,
        key: str,
        value: PerLink,
        default: float = np.nan,
        *,
        bounded: bool = True,
        unlike: str = "",
    ) -> Sourced:
        """A setting in its parameter's unit, and if `bounded` NaN outside that parameter's limits.

        Where nothing gives it, a `Preset` in `value` is assumed, else `default`. Fields whose names
        match the pattern `unlike` are not taken for it.
        """
        parameter = self._declared[key]
        if not bounded:
            parameter = Parameter(key, "number", "", "", unit=parameter.unit)
        excluded = match_names(self.prior.users_fields, unlike) if unlike else []
        names = [name for name in self.prior.users_fields if name not in excluded]
        usual = find_fields(self.hops, parameter, names, self.prior.had_usual_field(key))
        if is_unset(value):
            preset = read_values(self.hops, parameter, value)
            assumed = np.where(np.isnan(preset), default, preset)
            reading = self._read_unset(parameter, usual, assumed)
        elif isinstance(value, str) and value == AUTOMATIC:
            reading = self._read_unset(parameter, usual, np.full(self._count, default))
        else:
            reading = self._read_given(parameter, usual, value)
        self.unusable[key] = reading.found.missing & ~self._is_blank(parameter, value, usual)
        is_unknown = reading.found.missing | reading.found.assumed
        if key in SHOWN or reading.is_closed.any() or not is_unknown.all():
            self.record.readings[key] = reading
        return reading.found

    def choose(self, key: str, value: str) -> str:
        """A choice that holds for all hops: the parameter's, else that of most in the plan."""
        parameter, entries = self._declared[key], self.prior.entries(key)
        if entries is not None:
            then = [each if each in parameter.choices else parameter.default for each in entries]
            if is_unset(value):
                value = Counter(sorted(then)).most_common(1)[0][0]
                self.monitor.warn(f"{key} is not set, so the earlier plan's {value} is kept.")
            differs = np.array(then) != value
            self.caveats.warn(
                Code.OTHER_CHOICE, differs, self.monitor, key=key, now=value, then=then
            )
        if value != parameter.default:
            self.record.choices[key] = value
        return "".join(value)  # a plain str, also where the value is of a subclass

    def is_replaced(self, key: str, value: PerLink, has_map: bool) -> bool:
        """Whether a map or sites take the place of what an earlier plan was given.

        They do unless that plan had them too, for the hops that its values left open.
        """
        flag = f"{key}_MAP"
        had_map = self.prior.entries(flag) is not None
        if (has_map and value is not None) or (had_map and value is None):
            self.record.choices[flag] = "yes"
        is_replaced = has_map and value is None and not had_map
        if is_replaced and self.prior.has_entry(key).any():
            self.monitor.warn(f"The map or the sites replace the earlier plan's {key}.")
        return is_replaced

    def is_unusable(self, key: str) -> Mask:
        """Where a setting that has been read has something in its cell, but no usable value."""
        return self.unusable[key]

    def by_end(self, losses: Sourced) -> Floats:
        """The LOSSES that were read, at A and at B, as two rows."""
        names = self.prior.users_fields
        return losses_by_end(self.hops, self._declared["LOSSES"], names, losses.value)

    def take_caveats(self) -> Caveats:
        """The `caveats` that have arisen since they were last taken."""
        taken, self.caveats = self.caveats, Caveats(self._count)
        return taken

    def _is_blank(self, parameter: Parameter, value: PerLink, usual: UsualFields) -> Mask:
        field = field_named(value, self.hops.lines.fields)
        named = sum_of_fields(self.hops, parameter, [field]) if field else None
        if named is None and isinstance(value, Sequence) and not isinstance(value, str):
            return pd.isna(np.asarray(value, dtype=object))[self.hops.line]
        return usual.is_blank if named is None else named[1]

    def _read_given(self, parameter: Parameter, usual: UsualFields, value: PerLink) -> Reading:
        """A setting that the parameter states."""
        found, named = Sourced.nothing(self._count), self._record_entry([])
        found.fill(read_values(self.hops, parameter, value), Source.GIVEN)
        if field := field_named(value, self.hops.lines.fields):
            self._check_field_name(found, parameter, str(field))
            named = self._record_entry([str(field)])
        elif isinstance(value, int | float | str):
            self._note_unused_field(found, parameter.key, usual)
            self._check_default(found, parameter, value)
        return Reading(found, np.ones(self._count, dtype=bool), named, found.value, usual.values)

    def _read_unset(self, parameter: Parameter, usual: UsualFields, default: Floats) -> Reading:
        """A setting that the parameter leaves out."""
        key, found = parameter.key, Sourced.nothing(self._count)
        kept = kept_setting(self.hops, self.prior, parameter, usual)
        was_found = np.char.startswith(kept.named.astype(str), FOUND)
        found.fill(np.where(was_found, kept.values, np.nan), Source.FIELD, "field of a usual name")
        if found.fill(kept.values, Source.KEPT).any():
            self.monitor.warn(f"{key} is not set, so what the earlier plan was given is kept.")
        self._note_unused_field(found, key, usual)
        found.caveats.warn(Code.FIELD_GONE, kept.is_gone, self.monitor, key=key)

        origin = f"field {' + '.join(usual.used)}"
        taken = found.fill(np.where(kept.is_closed, np.nan, usual.values), Source.FIELD, origin)
        if taken.any():
            self.monitor.warn(f"{key} is not set, so it is taken from the links' {origin}.")
            self._check_field_name(found, parameter, usual.used[0])
            self._note_rivals(found, parameter, usual)
        if key in SHOWN:  # unless a plan still shows what it assumed
            shown = in_limits(parameter, self.prior.numbers(SHOWN[key]))
            is_ignored = np.isclose(shown, default) | ~usual.is_blank | self.prior.has_entry(key)
            found.fill(np.where(is_ignored, np.nan, shown), Source.KEPT)
        is_open = (usual.is_blank & ~kept.is_closed) | kept.is_assumed
        found.fill(np.where(is_open, default, np.nan), Source.ASSUMED, "assumed")

        # A name that the plan or a Shapefile will change would not be found again.
        is_lasting = all(
            len(name) <= NAME_LENGTH and self.prior.name_in_plan(name) == name
            for name in usual.used
        )
        named = kept.named
        if not is_lasting:
            named = np.where(taken, self._record_entry(usual.used, FOUND), named)
        of_usual = sum_of_fields(self.hops, parameter, usual.used) if taken.any() else None
        of_named = kept.values if of_usual is None else np.where(taken, of_usual[0], kept.values)
        return Reading(found, kept.is_closed, named, of_named, usual.values)

    def _record_entry(self, fields: list[str], kind: str = FIELD) -> Texts:
        """How a record names some fields; empty if the plan takes the place of one."""
        names = list(map(self.prior.name_in_plan, fields))
        entry = kind + AND.join(names) if names and all(names) else ""
        return np.broadcast_to(np.array(entry, dtype=object), self._count)

    def _note_rivals(self, found: Sourced, parameter: Parameter, usual: UsualFields) -> None:
        field = " + ".join(usual.used)
        for other in usual.others:
            values = read_values(self.hops, parameter, f"field:{other}")
            differs = found.is_from(Source.FIELD) & np.isfinite(values)
            differs &= ~np.isclose(values, usual.values)
            names = {"key": parameter.key, "field": field, "other": other}
            found.caveats.warn(Code.RIVAL_FIELD, differs, self.monitor, **names)

    def _note_unused_field(self, found: Sourced, key: str, usual: UsualFields) -> None:
        if not usual.used:
            return
        differs = found.stated & np.isfinite(usual.values) & ~np.isclose(usual.values, found.value)
        names = {"key": key, "value": found.value, "field": " + ".join(usual.used)}
        found.caveats.warn(Code.FIELD_UNUSED, differs, self.monitor, **names)

    def _check_field_name(self, found: Sourced, parameter: Parameter, field: str) -> None:
        header, key = parse_header(field), parameter.key
        if header.unit in OTHER_UNITS and unit_of(parameter) not in ("", header.unit):
            self.monitor.warn(f"{key} is converted from the unit that the name {field} states.")
        if "msl" in header.qualifiers and parameter.unit == "m above ground":
            self.monitor.warn(f"{key} is above the ground, but {field} says above sea level.")
            found.caveats.add(Code.ABOVE_SEA, ~found.missing, field=field)

    def _check_default(self, found: Sourced, parameter: Parameter, value: Any) -> None:
        """Warn where a dialog's default overrides what the earlier plan was given."""
        entries = self.prior.entries(parameter.key)
        if entries is not None and isinstance(value, float) and value == parameter.default:
            then = numeric_entries(entries)
            differs = np.isfinite(then) & ~np.isclose(then, value, rtol=1e-9)
            names = {"key": parameter.key, "now": value, "then": then}
            found.caveats.warn(Code.OTHER_CHOICE, differs, self.monitor, **names)
