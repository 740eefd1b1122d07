"""The search of a text's first lines for a wanted table, and what is said if none fits."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from ...errors import Unusable
from ...options import TableOptions
from .choice import CLOCK_ROLES, Choice, Chooser, Sample, TableSpec
from .headers import Header, parse_header, unit_named
from .layout import (
    LOOKED_AT,
    SEPARATORS,
    Layout,
    cells_of,
    find_layout,
    headerless_layout,
    is_regular,
)

GLIMPSE_ROWS = 20  # by which a header is judged
DIALECT_POINTS = 5


class Search:
    """Finds a table's header, and chooses its columns, in the first lines of one text."""

    def __init__(
        self, source: str, wanted: TableSpec, options: TableOptions, lines: list[str]
    ) -> None:
        self._source, self._wanted, self._options, self._lines = source, wanted, options, lines

    def refusal(self) -> Unusable | None:
        """What the text's table lacks; None if it holds no table."""

        def score(layout: Layout) -> float:
            if not (is_regular(layout, self._lines) and any(layout.names)):
                return 0
            return 2 + len(self._trial_choice(layout).named_columns()) + _variety(layout) / 2

        layout = find_layout(self._lines, score)
        if layout is None and (layout := headerless_layout(self._lines)):
            if not is_regular(layout, self._lines):
                return None
            layout = layout._replace(names=self.rows(layout, 1)[0])
        if layout is None:
            return Unusable("a header with no rows under it") if self._ends_in_header() else None
        choice = self._trial_choice(layout)
        if not choice.unmet(self._wanted):
            return None
        return refusal(self._wanted, choice, layout.headers, self._options.columns)

    def _ends_in_header(self) -> bool:
        last = next(filter(str.strip, reversed(self._lines)), "")
        layouts = (
            Layout(each, [], [last], len(self._lines), cells_of(last, each)) for each in SEPARATORS
        )
        return any(layout.names and self._score(layout) >= 2 for layout in layouts)

    def layout(self) -> Layout | None:
        """The layout of the table that has the roles that are needed, if there is one."""
        lines = self._lines
        for dialect in filter(lambda each: each.header, self._wanted.dialects):
            starts = (
                n for n, line in enumerate(lines[:LOOKED_AT]) if re.match(dialect.first_row, line)
            )
            if (start := next(starts, None)) is not None:
                names = dialect.header.split(",")
                names += [""] * (lines[start].count(",") + 1 - len(names))
                fixed = Layout(",", lines[:start], [dialect.header], start, names)
                if dialect.fits(fixed.headers, fixed.titles):
                    return fixed if self._score(fixed) else None
        layout = find_layout(lines, self._score)
        if layout is None and any(name.isdigit() for _, name, _ in self._options.overrides):
            layout = headerless_layout(lines)
        return _with_every_row(layout) if layout and "other" in self._wanted.roles else layout

    def _score(self, layout: Layout) -> float:
        """The count of columns with a role, if the roles that are needed are among them."""
        choice = self._trial_choice(layout)
        if choice.unmet(self._wanted):
            return 0
        found = choice.named_columns()
        if any(name.isdigit() for _, name, _ in self._options.overrides):
            # Any line has numbered columns, so only its width shows it to be the header.
            if not is_regular(layout, self._lines):
                return 0
            if not any(map(unit_named, layout.names[1:3])):
                found.append(0)  # a point for not being the row of units
        points = sum(n >= 0 for n in found) + DIALECT_POINTS * bool(choice.dialect.name)
        return points + _variety(layout) / 2

    def _trial_choice(self, layout: Layout) -> Choice:
        sample = by_column(self.rows(layout, GLIMPSE_ROWS), len(layout.names))
        return self.choice(layout.headers, sample, layout.titles)

    def choice(self, headers: Sequence[Header], sample: Sample, titles: Sequence[str]) -> Choice:
        """The columns of the wanted roles."""
        chooser = Chooser(self._source, self._wanted, headers, sample)
        return chooser.choice(titles, self._options)

    def rows(self, layout: Layout, count: int) -> list[list[str]]:
        """The cells of the first rows of data."""
        lines = self._lines[layout.start : layout.start + count]
        return [cells_of(line, layout.separator) for line in lines]


def _variety(layout: Layout) -> float:
    """The share of names that differ. Rows of flags or of units under a header have fewer."""
    return len(set(filter(None, layout.names))) / len(layout.names)


def by_column(rows: list[list[str]], width: int) -> Sample:
    """The cells of some rows, column by column."""
    columns = [[cell.strip() for cell in column] for column in zip_longest(*rows, fillvalue="")]
    return [*columns[:width], *([] for _ in range(width - len(columns)))]


def _with_every_row(layout: Layout) -> Layout:
    """The layout with its data from the first line that is neither blank nor a row of units."""
    for number, line in enumerate(layout.header_lines[1:], 1):
        cells = [cell for cell in cells_of(line, layout.separator) if cell.strip("-=+ ")]
        units = [cell for cell in cells if parse_header(f"x ({cell})")[2:4] != ("", 1)]
        if 2 * len(units) < len([cell for cell in cells if cell.strip() not in "°NSEW"]):
            start = layout.start - len(layout.header_lines) + number
            return layout._replace(header_lines=layout.header_lines[:number], start=start)
    return layout


MOST_HEADERS = 40
PLAIN_NAMES = {
    "pressure": "station pressure",
    "sea_pressure": "sea-level pressure",
    "modified": "M",
    "dew_point": "dew point",
    "mixing_ratio": "mixing ratio",
    "vapour": "vapour pressure",
    "altimeter": "altimeter setting",
}


def refusal(wanted: TableSpec, choice: Choice, headers: Sequence[Header], stated: str) -> Unusable:
    """The missing roles, the headers, and COLUMNS as `stated` with a gap for each role."""
    unmet = [["time"] if group == CLOCK_ROLES else group for group in choice.unmet(wanted)]
    missing = ", nor ".join(" or ".join(PLAIN_NAMES.get(r, r) for r in group) for group in unmet)
    listed = [f"{number} {header.text!r}" for number, header in enumerate(headers, 1)]
    if len(listed) > MOST_HEADERS:
        listed[MOST_HEADERS:] = [f"and {len(listed) - MOST_HEADERS} more"]
    value = "; ".join(filter(None, [stated.strip("; "), *(f"{group[0]}=?" for group in unmet)]))
    instead = "".join(
        f". In place of {group[0]} the role can be {' or '.join(group[1:])}"
        for group in unmet
        if group[1:]
    )
    return Unusable(
        f"no column of {missing}",
        f"its columns are {', '.join(listed)}. If a column has it, set COLUMNS to "
        f'"{value}" with a name or number for each ?. A unit may follow, as in 3:F or '
        f"3:0.1 hPa{instead}",
    )
