"""Each setting of each hop, from the best source that has it.

The order is: the parameter; what an earlier plan of these hops was given, unless a field has been
edited since; a field with a usual name; and last an assumption.
"""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, Mask, Texts, within
from ..declaring import Parameter, is_unset, parameters_of
from ..declaring.parameter import NO_LIMIT
from ..fields import FIELDS
from ..monitor import Monitor
from ..options.links import AUTOMATIC, PerLink
from ..readers.tables.headers import parsed_header
from .caveats import Caveats
from .codes import Code
from .hops import Hops, field_named, per_line
from .prior_results import PriorResults
from .record import Reading, Record
from .sources import Source, Sourced
from .usual_names import PARTIAL_LOSSES, is_of_both_ends, matching, usual_fields

TILTS = {"h": 0, "horizontal": 0, "v": 90, "vertical": 90, "c": 45, "circular": 45}
UNITS = {"m above ground": "m", "% of the year": "percent", "°C": "c"}  # as cells name them
CONVERTED = ("ghz", "m", "db", "dbm", "dbi", "mm/h", "percent", "hpa", "c")
# The plan's fields that a user may edit in place of the setting.
SHOWN = {"FREQUENCY": "f_used", "HEIGHT_A": "h_a_used", "HEIGHT_B": "h_b_used"}
OF_THE_SITES = ("GROUND_A", "GROUND_B")  # which no longer hold once a hop has moved


class SettingReader:
    """Reads the settings of hops, which an option class declares.

    Attributes:
        prior: What earlier algorithms left on the lines.
        record: What has been read, for a plan to keep.
        caveats: Those on the choices and on the earlier results.
    """

    def __init__(self, hops: Hops, options: type, monitor: Monitor) -> None:
        self.hops, self.monitor, self._count = hops, monitor, len(hops.line)
        self.prior, self.record = PriorResults(hops), Record(len(hops.line))
        self.caveats = self.prior.caveats
        self.caveats.only(True, Code.RECORD_DAMAGED, Code.RECORD_LACKING).log(monitor)
        self._declared = {each.key: each for each in parameters_of(options)}

    def read(
        self, key: str, value: PerLink, default: float = np.nan, *, bounded: bool = True
    ) -> Sourced:
        """A setting in its parameter's unit, and if `bounded` NaN outside that parameter's limits.

        Where nothing gives it, a `Preset` in `value` is assumed, else `default`.
        """
        parameter, found = self._declared[key], Sourced.nothing(self._count)
        if not bounded:
            parameter = Parameter(key, "number", "", "", unit=parameter.unit)
        fields, usual, is_blank = self._usual(parameter)
        named, of_named = np.full(self._count, "", dtype=object), found.value
        if is_unset(value) or (isinstance(value, str) and value == AUTOMATIC):
            named, of_named, is_gone = self._fill_kept(found, parameter, fields, usual)
            self._fill_usual(found, parameter, fields, usual)
            self._fill_edited(found, parameter, default)
            stand_in = self._values(parameter, value) if is_unset(value) else found.value
            stand_in = np.where(np.isnan(stand_in), default, stand_in)
            found.fill(np.where(is_blank & ~is_gone, stand_in, np.nan), Source.ASSUMED, "assumed")
        else:
            found.fill(self._values(parameter, value), Source.GIVEN)
            if field := field_named(value, self.hops.lines.fields):
                self._doubt_header(found, parameter, str(field))
                if str(field).lower() not in FIELDS or field in ("mast_a", "mast_b"):
                    named[:], of_named = f"field:{field}", found.value
            else:
                self._doubt_value(found, parameter, value, fields, usual)
        is_renamed = "margin_db" in map(str.lower, fields)  # a result takes that name
        findable = np.where(is_renamed, np.nan, usual)
        self.record.readings[key] = Reading(found, named, of_named, findable)
        return found

    def choose(self, key: str, value: str) -> str:
        """A choice that holds for all hops: the parameter's, else that of most in the plan."""
        parameter, entries = self._declared[key], self.prior.recorded(key)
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
        return "".join(value)

    def take_caveats(self) -> Caveats:
        """The `caveats` that have arisen since they were last taken."""
        taken, self.caveats = self.caveats, Caveats(self._count)
        return taken

    def _values(self, parameter: Parameter, value: PerLink) -> Floats:
        if parameter.key == "POLARISATION":
            return within(per_line(value, self.hops.lines.fields, TILTS), -180, 180)[self.hops.line]
        low = -np.inf if parameter.low == -NO_LIMIT else parameter.low
        high = np.inf if parameter.high == NO_LIMIT else parameter.high
        return self.hops.setting(value, low, high, _unit(parameter))

    def _usual(self, parameter: Parameter) -> tuple[list[str], Floats, Mask]:
        """The fields with usual names that hold numbers, their values, and where they are empty."""

        def with_numbers(names: list[str]) -> list[str]:
            fields = self.hops.lines.fields
            words = TILTS if parameter.key == "POLARISATION" else None
            cells = (per_line(f"field:{name}", fields, words, _unit(parameter)) for name in names)
            return [
                name for name, each in zip(names, cells, strict=True) if np.isfinite(each).any()
            ]

        fields = with_numbers(usual_fields(self.prior.users_fields, parameter.key))
        used = fields[:1]
        if parameter.key == "LOSSES" and not fields:
            fields = used = with_numbers(matching(self.prior.users_fields, PARTIAL_LOSSES))
        total, all_blank = np.zeros(self._count), np.ones(self._count, dtype=bool)
        for field in used:
            cells = self.hops.lines.fields[field]
            is_blank = (cells.isna() | (cells.astype(str).str.strip() == "")).to_numpy()
            is_blank = is_blank[self.hops.line]
            total += np.where(is_blank, 0, self._values(parameter, f"field:{field}"))
            all_blank &= is_blank
        return fields, np.where(all_blank, np.nan, total), all_blank

    def _fill_kept(
        self, found: Sourced, parameter: Parameter, fields: list[str], usual: Floats
    ) -> tuple[Texts, Floats, Mask]:
        """Take what the earlier plan was given.

        Returns the field that it names for each hop, its values, and where that field is gone.
        """
        key, entries = parameter.key, self.prior.recorded(parameter.key)
        named, is_gone = np.full(self._count, "", dtype=object), np.zeros(self._count, dtype=bool)
        if entries is None:
            return named, found.value, is_gone
        pairs = [
            each if isinstance(each, list) and len(each) == 2 else [each, None] for each in entries
        ]
        given, rival = (pd.Series(column, dtype=object) for column in zip(*pairs, strict=True))
        kept = self._values_by_hop(parameter, given)
        if key in SHOWN:
            shown = within(self.prior.numbers(SHOWN[key]), parameter.low, parameter.high)
            kept = np.where(np.isfinite(kept + shown), shown, kept)
        for text in {each for each in given if isinstance(each, str)}:
            rows = (given == text).to_numpy()
            if field_named(text, self.hops.lines.fields):
                kept, named[rows] = np.where(rows, self._values(parameter, text), kept), text
            else:
                is_gone |= rows
        is_newer = np.isfinite(usual) & ~np.isclose(usual, _plain_numbers(rival))
        is_stale = is_newer | ((key in OF_THE_SITES) & ~self.prior.unmoved)
        if found.fill(np.where(is_stale, np.nan, kept), Source.KEPT).any():
            self.monitor.warn(f"{key} is not set, so what the earlier plan was given is kept.")
        self._note_unused_field(found, key, fields, usual)
        found.caveats.warn(Code.FIELD_GONE, is_gone, self.monitor, key=key)
        return np.where(is_stale, "", named), kept, is_gone

    def _values_by_hop(self, parameter: Parameter, cells: pd.Series) -> Floats:
        values = _plain_numbers(cells)
        is_free = parameter.key == "POLARISATION" or parameter.high == NO_LIMIT
        return values if is_free else within(values, parameter.low, parameter.high)

    def _fill_usual(
        self, found: Sourced, parameter: Parameter, fields: list[str], usual: Floats
    ) -> None:
        key, are_parts = parameter.key, bool(matching(fields, PARTIAL_LOSSES))
        used = " + ".join(fields if are_parts else fields[:1])
        taken = found.fill(usual, Source.FIELD, f"field {used}")
        if not taken.any():
            return
        self.monitor.warn(f"{key} is not set, so it is taken from the links' field {used}.")
        self._doubt_header(found, parameter, fields[0])
        for other in [] if are_parts or self.prior.is_from("site_pairs") else fields[1:]:
            values = self._values(parameter, f"field:{other}")
            differs = taken & np.isfinite(values) & ~np.isclose(values, usual)
            differs &= is_of_both_ends(other) == is_of_both_ends(used)
            found.caveats.warn(
                Code.RIVAL_FIELD, differs, self.monitor, key=key, field=used, other=other
            )

    def _fill_edited(self, found: Sourced, parameter: Parameter, default: float) -> None:
        """Take what a plan shows as used, unless that is still what it assumed."""
        if parameter.key in SHOWN:
            shown = within(self.prior.numbers(SHOWN[parameter.key]), parameter.low, parameter.high)
            found.fill(np.where(np.isclose(shown, default), np.nan, shown), Source.KEPT)

    def _doubt_header(self, found: Sourced, parameter: Parameter, field: str) -> None:
        header, key = parsed_header(field), parameter.key
        if header.unit in ("mhz", "khz", "hz", "ft", "w", "mw", "dbw", "dbd") and _unit(parameter):
            self.monitor.warn(f"{key} is converted from the unit that the name {field} states.")
        if "msl" in header.qualifiers and parameter.unit == "m above ground":
            self.monitor.warn(f"{key} is above the ground, but {field} says above sea level.")
            found.caveats.add(Code.ABOVE_SEA, ~found.missing, field=field)

    def _doubt_value(
        self, found: Sourced, parameter: Parameter, value: Any, fields: list[str], usual: Floats
    ) -> None:
        """Warn where a value overrides a field, or a dialog's default the earlier plan."""
        key = parameter.key
        if np.ndim(value) == 0:
            self._note_unused_field(found, key, fields, usual)
        entries = self.prior.recorded(key)
        if entries is not None and isinstance(value, float) and value == parameter.default:
            then = _plain_numbers(pd.Series(entries))
            differs = np.isfinite(then) & ~np.isclose(then, value, rtol=1e-9)
            found.caveats.warn(
                Code.OTHER_CHOICE, differs, self.monitor, key=key, now=value, then=then
            )

    def _note_unused_field(
        self, found: Sourced, key: str, fields: list[str], usual: Floats
    ) -> None:
        if fields:
            differs = found.stated & np.isfinite(usual) & ~np.isclose(usual, found.value)
            found.caveats.warn(
                Code.FIELD_UNUSED,
                differs,
                self.monitor,
                key=key,
                value=found.value,
                field=fields[0],
            )


def _unit(parameter: Parameter) -> str:
    unit = UNITS.get(parameter.unit, parameter.unit.lower())
    return unit if unit in CONVERTED else ""


def _plain_numbers(cells: pd.Series) -> Floats:
    return np.array([each if isinstance(each, int | float) else np.nan for each in cells], float)
