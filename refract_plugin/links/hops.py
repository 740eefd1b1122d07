"""Each leg of a line as a hop, with the settings that belong to its line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString

from ..basics.arrays import Floats, Integers, Mask, Texts, within
from ..basics.notes import notes
from ..basics.rows import Rows
from ..errors import RefractError
from ..fields import renamed
from ..geo.lines import Lines
from ..geo.paths import Paths, geodesics
from ..monitor import Monitor
from ..options.links import PerLink, Radio
from ..readers.tables.cells import numbers

TILTS = {"h": 0, "horizontal": 0, "v": 90, "vertical": 90, "c": 45, "circular": 45}
LIMITS = {"frequency": (0.03, 1000.0), "height": (0.0, 10000.0)}


def per_line(
    value: PerLink, lines: pd.DataFrame, words: Mapping[str, float] | None = None
) -> Floats:
    """A setting as a number for each line; NaN where it is not set or is no number."""
    words = words or {}
    if isinstance(value, str) and value.strip().lower() not in words:
        field = value.removeprefix("field:")
        if field in lines:
            value = lines[field]
        elif field != value or np.isnan(numbers(pd.Series([value]), ".")[0]):
            raise RefractError(f"{field!r} is neither a value nor a field of the links.")
    if (value is None or isinstance(value, (int, float, str))) and len(lines) > 1:
        return np.repeat(per_line(value, lines[:1], words), len(lines))
    cells = pd.Series(
        np.atleast_1d(np.asarray(np.nan if value is None else value, dtype=object))
    ).infer_objects()
    if len(cells) != len(lines):
        raise RefractError(f"A setting has {len(cells)} values for {len(lines)} links.")
    if not pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype(object).map(
            lambda cell: words.get(cell.strip().lower(), cell) if isinstance(cell, str) else cell
        )
    return numbers(cells, ".")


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

    def setting(self, value: PerLink, low: float = -np.inf, high: float = np.inf) -> Floats:
        """A setting for each hop; NaN outside its limits."""
        return within(per_line(value, self.lines.fields), low, high)[self.line]

    def radio(self, radio: Radio) -> pd.DataFrame:
        """`frequency`, `height_a`, `height_b`, `tilt` and a `note` of those that are unusable."""
        table = pd.DataFrame(
            {
                "frequency": self.setting(radio.frequency, *LIMITS["frequency"]),
                "height_a": self.setting(radio.height_a, *LIMITS["height"]),
                "height_b": self.setting(radio.height_b, *LIMITS["height"]),
                "tilt": within(per_line(radio.polarisation, self.lines.fields, TILTS), -180, 180)[
                    self.line
                ],
            }
        )
        faults = {
            "no frequency from 0.03 to 1000 GHz": table["frequency"].isna(),
            "no antenna height of 0 m or more": (table["height_a"] + table["height_b"]).isna(),
            "no known polarisation": table["tilt"].isna(),
        }
        return table.assign(note=notes(faults))

    def frame(self) -> pd.DataFrame:
        """What ties a table of hops to its lines: `line`, and the ends in the lines' CRS."""
        ends = np.full((len(self.line), 4), np.nan)
        ends[self.paths.lines.size > 0] = self.paths.ends
        return pd.DataFrame(ends, columns=list(END_COLUMNS)).assign(line=self.line)

    def layer(
        self, values: pd.DataFrame, source: gpd.GeoDataFrame, monitor: Monitor
    ) -> gpd.GeoDataFrame:
        """Each hop with its line's fields and its own values. A line of one hop stays as it is."""
        own = self.lines.fields.iloc[self.line]
        own = own.rename(columns=renamed(list(map(str, own)), list(values), monitor.info))
        ends = self.frame()[list(END_COLUMNS)].to_numpy().reshape(-1, 2, 2)
        shapes = source.geometry.values.take(self.line)
        for row in monitor.watching(np.flatnonzero(np.bincount(self.line)[self.line] > 1)):
            shapes[row] = LineString(ends[row])
        table = pd.concat([own.reset_index(drop=True), values], axis="columns")
        return gpd.GeoDataFrame(table, geometry=shapes, crs=self.lines.crs)


END_COLUMNS = ("x_a", "y_a", "x_b", "y_b")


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
