"""Each straight stretch of a line as a hop, with the settings that belong to its line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString

from ...core.arrays import Floats, Integers, Mask, Texts, nan_outside
from ...core.fields import rename_clashes
from ...core.rows import Rows
from ...errors import RefractError
from ...geo.beams import straight_beams
from ...geo.crs import wrap_east_of
from ...geo.lines import Lines
from ...geo.paths import Paths, geodesics
from ...geo.stitching import stitch_parts
from ...monitor import Monitor
from ...options.links import PerLink
from ...readers.tables.cells import numbers
from ...readers.tables.headers import parse_header
from ...readers.tables.measures import in_unit
from .end_coordinates import correct_ends

END_COLUMNS = ("x_a", "y_a", "x_b", "y_b")


def field_named(value: PerLink, lines: pd.DataFrame) -> str:
    """The field of the lines that a setting names, in any letter case; empty if it names none."""
    if not isinstance(value, str):
        return ""
    name = value.removeprefix("field:")
    alike = (each for each in sorted(lines, key=str) if str(each).lower() == name.lower())
    return name if name in lines else next(alike, "")


def line_values(
    value: PerLink, lines: pd.DataFrame, words: Mapping[str, float] | None = None, unit: str = ""
) -> Floats:
    """A setting as a number for each line; NaN where it is not set or is no number.

    With `unit`, a value or a field that states another is converted, as 900 MHz is to "ghz".
    """
    if value is None or isinstance(value, int | float):
        return np.full(len(lines), np.nan if value is None else float(value))
    words, field = words or {}, ""
    if isinstance(value, str) and value.strip().lower() not in words:
        if field := field_named(value, lines):
            value = with_unit_column(lines, field) if unit else lines[field]
        elif np.isnan(_parse_cells(pd.Series([value]), unit, "")[0]):
            name = value.removeprefix("field:")
            raise RefractError(f"{name!r} is neither a value nor a field of the links.")
    if isinstance(value, str) and len(lines) > 1:
        return np.repeat(line_values(value, lines[:1], words, unit), len(lines))
    cells = pd.Series(np.atleast_1d(np.asarray(value, dtype=object))).infer_objects()
    if len(cells) != len(lines):
        raise RefractError(f"A setting has {len(cells)} values for {len(lines)} links.")
    if words and not pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype(object).map(
            lambda cell: words.get(cell.strip().lower(), cell) if isinstance(cell, str) else cell
        )
    return _parse_cells(cells, unit, str(field))


def with_unit_column(lines: pd.DataFrame, field: str) -> pd.Series:
    """A field's cells, each with its unit if a field such as height_unit states that."""
    header = parse_header(str(field))
    for name in [] if header.unit else lines:
        *stem, last = parse_header(str(name)).words or [""]
        fits = all(any(word.startswith(each) for word in header.words) for each in stem)
        if last in ("unit", "units", "uom") and stem and fits:
            is_bare = np.isfinite(numbers(lines[field], ".")) & lines[name].notna().to_numpy()
            marked = lines[field].astype(str) + " " + lines[name].astype(str)
            return marked.where(is_bare, lines[field])
    return lines[field]


def _parse_cells(cells: pd.Series, unit: str, header: str) -> Floats:
    return in_unit(cells, unit, header) if unit else numbers(cells, ".")


@dataclass(frozen=True)
class Hops:
    """A row for each hop, and one for each line that has none.

    Attributes
    ----------
    line : Integers
        The row of its line.
    number : Integers
        Within its line, from 1.
    paths : Paths
        With a line for each row.
    problems : Texts
        Why a row has no path.
    last_vertex : Integers
        For each leg of `paths`, the row of its end among the lines' vertices.
    passed_over : Integers
        How many vertices lie in line along it.
    follows : Mask
        Whether it starts at the site where the row before it ends.
    """

    lines: Lines
    line: Integers
    number: Integers
    paths: Paths
    problems: Texts
    last_vertex: Integers
    passed_over: Integers
    follows: Mask

    @cached_property
    def length(self) -> Floats:
        """Each hop's length in km; NaN for a line without legs."""
        return np.where(self.paths.length > 0, self.paths.length / 1000, np.nan)

    @property
    def drawn(self) -> Mask:
        """Which rows have a path."""
        return self.paths.lines.size > 0

    @cached_property
    def ends(self) -> Floats:
        """The longitude and latitude of A, then of B, as four rows."""
        lon, lat, _ = self.paths.far_ends()
        of_legs = np.column_stack([wrap_east_of(self.paths.lon, -180), self.paths.lat, lon, lat])
        return self.per_hop(of_legs).T

    @cached_property
    def azimuths(self) -> Floats:
        """From A towards B, and from B towards A, in degrees from true north, as two rows."""
        return self.per_hop(np.column_stack([self.paths.azimuth, self.paths.far_ends()[2]])).T % 360

    def part(self, rows: Integers) -> "Hops":
        """Some of the hops, each on its own."""
        legs = self.paths.lines.start[rows][self.drawn[rows]]
        return Hops(
            self.lines,
            self.line[rows],
            self.number[rows],
            self.paths.part(rows),
            self.problems[rows],
            self.last_vertex[legs],
            self.passed_over[rows],
            np.zeros(len(rows), dtype=bool),
        )

    @property
    def in_chain(self) -> Mask:
        """Which hops share their line with others."""
        return np.bincount(self.line)[self.line] > 1

    def setting(
        self, value: PerLink, low: float = -np.inf, high: float = np.inf, unit: str = ""
    ) -> Floats:
        """A setting for each hop, in `unit` as `line_values` takes it; NaN outside its limits."""
        return nan_outside(line_values(value, self.lines.fields, unit=unit), low, high)[self.line]

    def per_hop(self, of_legs: Floats) -> Floats:
        """Values or rows of the legs as those of the hops, with NaN for a line without legs."""
        values = np.full((len(self.line), *of_legs.shape[1:]), np.nan)
        values[self.drawn] = of_legs
        return values

    def frame(self) -> pd.DataFrame:
        """What ties a table of hops to its lines: `line`, and the ends in the lines' CRS."""
        ends = self.per_hop(self.paths.ends)
        return pd.DataFrame(ends, columns=list(END_COLUMNS)).assign(line=self.line)

    def corrections(self, monitor: Monitor) -> dict[str, list[object]]:
        """New cells for the lines' fields of end coordinates, if those are not the hops' own."""
        return correct_ends(self.lines.fields, self.line, lambda: self.ends, monitor)

    def layer(
        self,
        values: pd.DataFrame,
        source: gpd.GeoDataFrame,
        monitor: Monitor,
        replaces: Sequence[str] = (),
    ) -> gpd.GeoDataFrame:
        """Each hop with its line's fields, less `replaces`, and its own values.

        A line that is one hop already stays as it is.
        """
        own = self.lines.fields.drop(columns=list(replaces)).iloc[self.line]
        own = own.reset_index(drop=True).assign(**self.corrections(monitor))
        own = own.rename(columns=rename_clashes(list(map(str, own)), list(values), monitor.info))
        ends = self.per_hop(self.paths.ends).reshape(-1, 2, 2)
        shapes = source.geometry.values.take(self.line)
        for row in monitor.watching(np.flatnonzero(self.in_chain | (self.passed_over > 0))):
            shapes[row] = LineString(ends[row])
        table = pd.concat([own, values], axis="columns")
        return gpd.GeoDataFrame(table, geometry=shapes, crs=self.lines.crs)


def hops_of(lines: Lines) -> Hops:
    """The hops of lines and multi-lines. Each bend starts a new one."""
    lines = stitch_parts(lines)
    drawn, problems = geodesics(lines)
    beams = straight_beams(drawn)
    layout = Rows(np.maximum(beams.paths.lines.size, 1))
    has_path = layout.spread(beams.paths.lines.size > 0)
    passed_over, follows = np.zeros(len(has_path), np.int64), np.zeros(len(has_path), bool)
    passed_over[has_path], follows[has_path] = beams.passed_over, beams.follows
    return Hops(
        lines,
        layout.owner,
        layout.rank + 1,
        replace(beams.paths, lines=Rows(has_path)),
        problems[layout.owner],
        beams.last_vertex,
        passed_over,
        follows,
    )
