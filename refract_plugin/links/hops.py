"""Each leg of a line as a hop, with the settings that belong to its line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString

from ..basics.arrays import Floats, Integers, Mask, Texts, within
from ..basics.rows import Rows
from ..errors import RefractError
from ..fields import renamed
from ..geo.lines import Lines
from ..geo.paths import Paths, geodesics
from ..monitor import Monitor
from ..options.links import PerLink
from ..readers.tables.cells import numbers
from ..readers.tables.measures import in_unit

END_COLUMNS = ("x_a", "y_a", "x_b", "y_b")


def field_named(value: PerLink, lines: pd.DataFrame) -> str:
    """The field of the lines that a setting names, in any letter case; empty if it names none."""
    if not isinstance(value, str):
        return ""
    name = value.removeprefix("field:")
    alike = (each for each in lines if str(each).lower() == name.lower())
    return name if name in lines else next(alike, "")


def per_line(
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
            value = lines[field]
        elif np.isnan(_parsed(pd.Series([value]), unit, "")[0]):
            name = value.removeprefix("field:")
            raise RefractError(f"{name!r} is neither a value nor a field of the links.")
    if isinstance(value, str) and len(lines) > 1:
        return np.repeat(per_line(value, lines[:1], words, unit), len(lines))
    cells = pd.Series(np.atleast_1d(np.asarray(value, dtype=object))).infer_objects()
    if len(cells) != len(lines):
        raise RefractError(f"A setting has {len(cells)} values for {len(lines)} links.")
    if words and not pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype(object).map(
            lambda cell: words.get(cell.strip().lower(), cell) if isinstance(cell, str) else cell
        )
    return _parsed(cells, unit, str(field))


def _parsed(cells: pd.Series, unit: str, header: str) -> Floats:
    return in_unit(cells, unit, header) if unit else numbers(cells, ".")


@dataclass(frozen=True)
class Hops:
    """A row for each leg, and one for each line without legs. `paths` has a line for each row."""

    lines: Lines
    line: Integers
    number: Integers  # within its line, from 1
    paths: Paths
    problems: Texts

    @property
    def length(self) -> Floats:
        """In km; NaN for a line without legs."""
        return np.where(self.paths.length > 0, self.paths.length / 1000, np.nan)

    @property
    def in_chain(self) -> Mask:
        """Which hops share their line with others."""
        return np.bincount(self.line)[self.line] > 1

    def setting(
        self, value: PerLink, low: float = -np.inf, high: float = np.inf, unit: str = ""
    ) -> Floats:
        """A setting for each hop, in `unit` as `per_line` takes it; NaN outside its limits."""
        return within(per_line(value, self.lines.fields, unit=unit), low, high)[self.line]

    def per_hop(self, of_legs: Floats) -> Floats:
        """Values or rows of the legs as those of the hops, with NaN for a line without legs."""
        values = np.full((len(self.line), *of_legs.shape[1:]), np.nan)
        values[self.paths.lines.size > 0] = of_legs
        return values

    def frame(self) -> pd.DataFrame:
        """What ties a table of hops to its lines: `line`, and the ends in the lines' CRS."""
        ends = self.per_hop(self.paths.ends)
        return pd.DataFrame(ends, columns=list(END_COLUMNS)).assign(line=self.line)

    def layer(
        self, values: pd.DataFrame, source: gpd.GeoDataFrame, monitor: Monitor
    ) -> gpd.GeoDataFrame:
        """Each hop with its line's fields and its own values. A line of one hop stays as it is."""
        own = self.lines.fields.iloc[self.line]
        own = own.rename(columns=renamed(list(map(str, own)), list(values), monitor.info))
        ends = self.frame()[list(END_COLUMNS)].to_numpy().reshape(-1, 2, 2)
        shapes = source.geometry.values.take(self.line)
        for row in monitor.watching(np.flatnonzero(self.in_chain)):
            shapes[row] = LineString(ends[row])
        table = pd.concat([own.reset_index(drop=True), values], axis="columns")
        return gpd.GeoDataFrame(table, geometry=shapes, crs=self.lines.crs)


def hops_of(lines: Lines) -> Hops:
    """The hops of lines and multi-lines."""
    paths, problems = geodesics(lines)
    layout = Rows(np.maximum(paths.lines.size, 1))
    single = Rows(layout.spread(paths.lines.size > 0))
    return Hops(
        lines, layout.owner, layout.rank + 1, replace(paths, lines=single), problems[layout.owner]
    )


def log_verdicts(verdict: pd.Series, monitor: Monitor) -> None:
    """Count the hops by verdict."""
    passed, failed = (verdict == "pass").sum(), (verdict == "fail").sum()
    monitor.info(f"Of {len(verdict)} hops, {passed} pass and {failed} fail.")
    if undecided := verdict.isna().sum():
        monitor.warn(f"{undecided} hops have no verdict: see their notes.")


def verdicts(passes: Mask, fails: Mask) -> Texts:
    """pass, fail, or None where neither is sure."""
    return np.array(["pass", "fail", None], dtype=object)[np.select([passes, fails], [0, 1], 2)]
