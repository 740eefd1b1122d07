"""Which column has which role: by COLUMNS, else by a dialect, else by headers and values."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from .cells import number
from .dates import FIRST, SECONDS, time_fields
from .dialects import ChosenColumn, Dialect
from .headers import Header, columns_named, scaled_unit
from .roles import LOOSE, PRESSURE_WORDS, ROLES, SPARE_ROLES, Fit, Role, find_fits, has_word

CLOCK_ROLES = ("time", "date", "year", "month", "day", "day_of_year", "hour", "minute")
HALF_DAY = re.compile(r"[ap]\.? ?m\.?", re.IGNORECASE)
NO_COLUMN = ("-", "none")  # in COLUMNS, for a role that no column has
MOST_LABELS = 4
CLOCK = re.compile(r"\d\d?:\d\d")
NO_HEADER = Header("", "", "")
# The first cells of each column.
Sample = Sequence[Sequence[str]]


class TableSpec(NamedTuple):
    """The roles to read, and groups of roles of which a table must have one each.

    A role such as `rain` takes every column that fits, as `rain`, `rain 2` and so on, and `other`
    takes all that are left. `own` adds to the roles of `roles.ROLES`, or replaces them.

    With `is_strict`, for a short table in which every cell counts, cells keep their own units, a
    row that is wider than the header is refused, and one without numbers is named in a warning.
    """

    roles: Sequence[str]
    needs: Sequence[Sequence[str]]
    own: Mapping[str, Role] = {}
    dialects: Sequence[Dialect] = ()
    is_strict: bool = False

    def role(self, key: str) -> Role:
        """How the role of a key such as `rain 2` is told and read."""
        name = key.partition(" ")[0]
        return self.own.get(name) or ROLES[name]


class Choice(NamedTuple):
    """The columns by role. `errors` stop the run if this turns out to be the file's table."""

    columns: dict[str, ChosenColumn]
    dialect: Dialect
    errors: list[Exception]

    def named_columns(self) -> list[int]:
        """The numbers of the columns that have a role by their headers."""
        return [n for role, (n, _) in self.columns.items() if not role.startswith(SPARE_ROLES)]

    def unmet(self, wanted: TableSpec) -> list[Sequence[str]]:
        """The groups of roles of which the table has none."""
        unmet = [group for group in wanted.needs if not self.columns.keys() & set(group)]
        is_part = self.dialect.is_partial and len(unmet) < len(wanted.needs) - 1
        return [] if is_part else unmet


class Chooser:
    """The choice of columns for one set of headers."""

    def __init__(
        self, source: str, wanted: TableSpec, headers: Sequence[Header], sample: Sample
    ) -> None:
        self._source, self._wanted, self._headers, self._sample = source, wanted, headers, sample
        self._columns: dict[str, ChosenColumn] = {}
        self._taken: set[int] = set()
        self._errors: list[Exception] = []

    def choice(self, titles: Sequence[str], options: TableOptions) -> Choice:
        """The columns of the wanted roles that the table has."""
        wanted, headers = self._wanted, self._headers
        matching = (each for each in wanted.dialects if self._matches_dialect(each, titles))
        dialect = next(matching, Dialect())
        claims = dialect.claims(headers)
        stated = [entry for entry in options.overrides if entry[0] in wanted.roles]
        settled = {role for role, name, _ in stated if name}
        for role, name, unit in stated:
            if name and name.lower() not in NO_COLUMN:
                self._take_stated(role, name, unit, dict(chosen for _, chosen in claims[::-1]))
        by_user = set(self._taken)
        for role, chosen in claims:
            if role in wanted.roles and role not in settled and chosen[0] not in by_user:
                self._take(role, chosen)
                settled.add(role)
        self._taken |= {chosen[0] for _, chosen in claims}
        for role in wanted.roles:
            if role not in settled:
                self._take_fitting(role)
        if {"time", "date"} & set(wanted.roles) - settled:
            self._take_dates()
            self._take_clock(settled)
            self._take_half_day()
        if "label" in wanted.roles and "station" not in settled:
            self._take_labels()
        for role, name, unit in stated:
            for key in self._keys(role) if unit and not name else []:
                place, header = self._columns[key]
                self._columns[key] = place, self._in_stated_unit(role, header, unit)
        return Choice(self._columns, dialect, self._errors)

    def _matches_dialect(self, dialect: Dialect, titles: Sequence[str]) -> bool:
        first_row = ",".join(cells[0] if cells else "" for cells in self._sample)
        if not (re.match(dialect.first_row, first_row) and dialect.fits(self._headers, titles)):
            return False
        return dialect.inches is None or dialect.inches == has_inches(self._headers, self._sample)

    def _keys(self, role: str) -> list[str]:
        return [key for key in self._columns if key.partition(" ")[0] == role]

    def _take(self, role: str, chosen: ChosenColumn) -> None:
        count = len(self._keys(role)) if self._wanted.role(role).many else 0
        self._columns[f"{role} {count + 1}" if count else role] = chosen
        self._taken.add(chosen[0])

    def _take_stated(self, role: str, name: str, unit: str, claimed: Mapping[int, Header]) -> None:
        headers = self._headers
        # A header may itself hold a colon, as in "Time (HH:MM)".
        if any(header.text.casefold() == f"{name}:{unit}".casefold() for header in headers):
            name, unit = f"{name}:{unit}", ""
        found = columns_named(name, headers)
        if not found and name.isdigit() and 0 < int(name) <= len(headers):
            found = [int(name) - 1]
        if not found:
            listed = ", ".join(header.text for header in headers[:40])
            self._errors.append(Unusable(f"no column {name!r}, which COLUMNS names", listed))
            self._columns[role] = -1, NO_HEADER
            return
        header = claimed.get(found[0], headers[found[0]])
        implied = find_fits(self._wanted.role(role)._replace(find=None), [header])
        header = (implied[0].header if implied else header).qualified("stated")
        self._take(role, (found[0], self._in_stated_unit(role, header, unit) if unit else header))

    def _in_stated_unit(self, role: str, header: Header, text: str) -> Header:
        if self._wanted.role(role).kind == "angle" and text.upper() in ("S", "W"):
            return header.qualified("south" if text.upper() == "S" else "west")
        unit = scaled_unit(text)
        if unit is None:
            self._errors.append(Ambiguous(self._source, f"{text!r} is not a known unit", "COLUMNS"))
            return header
        # A unit alone leaves the scale of a header that agrees with it.
        keeps_scale = unit[1] == 1 and header.unit in ("", unit[0]) and not text[0].isdigit()
        header = header._replace(
            unit=unit[0] or header.unit, scale=header.scale if keeps_scale else unit[1]
        )
        return header.qualified("stated unit") if unit[0] else header

    def _take_fitting(self, name: str) -> None:
        role = self._wanted.role(name)
        if role.beside and role.beside not in self._columns:
            return
        found = [fit for fit in find_fits(role, self._headers) if fit.number not in self._taken]
        if role.kind == "time":
            found = [fit for fit in found if self._is_time(name, fit)]
        if role.many:
            found = sorted(found, key=lambda fit: fit.number)
        elif found:
            found = [self._best_fit(name, role, found)]
        for fit in found:
            self._take(name, (fit.number, fit.header))

    def _best_fit(self, name: str, role: Role, found: list[Fit]) -> Fit:
        """The best fit. The same name in several units is one quantity."""
        if len(found) > 1:
            found = [fit for fit in found if any(self._sample[fit.number])] or found
        equals = [fit for fit in found if fit.rank == found[0].rank]
        names, units = {fit.header.name for fit in equals}, {fit.header.unit for fit in equals}
        is_one = all(self._sample[fit.number] == self._sample[found[0].number] for fit in equals)
        if not (role.takes_first or is_one) and (len(names) > 1 or len(units) < len(equals)):
            listed = " and ".join(repr(fit.header.text) for fit in equals)
            example = f"COLUMNS, as in {name}={equals[0].number + 1}"
            self._errors.append(
                Ambiguous(self._source, f"{listed} could each be the {name}", example)
            )
        return equals[0]

    def _take_dates(self) -> None:
        """Where no header names the date, take the first column whose cells are dates."""
        dated = [self._columns[role][0] for role in ("time", "date") if role in self._columns]
        if "year" in self._columns or len(dated) == 2 or len(self._columns) < 1:
            return
        if any(place < 0 or self._has_times(place, FIRST) for place in dated):
            return
        for place, cells in enumerate(self._sample):
            is_written = any(re.search(r"\d[-/. ]\w+[-/. ]\d|^(19|20)\d{6}", c) for c in cells[:3])
            if place not in self._taken and is_written and self._has_times(place, FIRST):
                self._take(
                    "time" if "date" in self._columns else "date", (place, self._headers[place])
                )
                return

    def _take_clock(self, settled: set[str]) -> None:
        """Beside a date, take the only spare column whose cells are clock times."""
        if "date" not in self._columns or {"time", "hour"} & {*self._columns, *settled}:
            return
        clocks = [
            place
            for place, cells in enumerate(self._sample)
            if place not in self._taken and cells and all(map(CLOCK.match, cells[:5]))
        ]
        dates = self._sample[self._columns["date"][0]]
        if len(clocks) == 1 and len(set(dates)) < len(dates):
            self._take("time", (clocks[0], self._headers[clocks[0]]))

    def _take_half_day(self) -> None:
        """Take the column that says AM or PM, if it is next to the clock's."""
        for role in {"time", "hour", "minute"} & set(self._columns):
            place = self._columns[role][0] + 1
            cells = set(filter(None, self._sample[place])) if place < len(self._sample) else set()
            if cells and all(map(HALF_DAY.fullmatch, cells)):
                self._take("half_day", (place, self._headers[place]))

    def _take_labels(self) -> None:
        """Where no column is surely the id, take the spare ones with the fewest distinct texts."""
        if self._columns.get("station", (0, NO_HEADER))[1].name not in ("", "id"):
            return
        variety = {
            place: (not any(re.search(r"[^\W\d]", cell) for cell in set(cells)), len(set(cells)))
            for place, cells in enumerate(self._sample)
            if place not in self._taken
            and cells
            and all(cells)
            and not (CLOCK.match(cells[0]) or cells[0].upper() in ("AM", "PM"))
            and not any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in cells[:20])
            and len(set(cells)) <= max(len(cells) / 2, 2)
        }
        for place in sorted(variety, key=variety.__getitem__)[:MOST_LABELS]:
            self._take("label", (place, self._headers[place]))

    def _is_time(self, role: str, fit: Fit) -> bool:
        """Whether the values bear out a header. TS is as often the soil's temperature."""
        if role == "time" and len(fit.header.name) < 3:
            return self._has_times(fit.number, FIRST)
        return fit.rank[0] < LOOSE or self._has_times(fit.number, SECONDS)

    def _has_times(self, place: int, part: int) -> bool:
        """Whether most cells of a column have a date or, for SECONDS, a date or a clock time."""
        cells = [cell for cell in self._sample[place][:20] if cell]
        if not cells:
            return False
        fields = time_fields(pd.Series(cells, dtype=object))
        return bool((np.isfinite(fields[FIRST]) | np.isfinite(fields[part])).mean() > 0.5)


def has_inches(headers: Sequence[Header], sample: Sample) -> bool:
    """Whether a table has pressures whose values can only be inHg."""
    words = PRESSURE_WORDS.replace(",", " ") + " bar altimeter alti"
    for header, cells in zip(headers, sample, strict=True):
        if has_word(header.words, words) and not has_word(header.words, "vap* change tend*"):
            values = np.array([number(cell, ".") for cell in cells[:50]])
            if np.isfinite(values).any() and 17 < np.nanmedian(values) < 32.5:
                return True
    return False
