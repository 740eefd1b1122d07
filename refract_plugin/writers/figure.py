"""A finished sheet of maps for a paper: the four maps, or one quantity by period on one scale."""

import math
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..core.arrays import Floats, nan_filled
from ..core.fields import FIELDS, MAP_SYMBOLS
from ..core.files.staging import ENDINGS, require_ending, writing
from ..errors import RefractError
from ..options import Extent
from ..weather.maps.dataset import PERIOD_SUFFIX, SHARE_SUFFIX
from .figure_texts import footnotes, subtitle
from .map_frame import MapFrame, view_aspect
from .qml import DUCT
from .rasters import scaled_values, value_range
from .styles import ramp

STYLE: dict[Any, Any] = {
    **{"font.size": 7, "axes.linewidth": 0.5, "axes.formatter.useoffset": False},
    **{"hatch.linewidth": 0.35, "hatch.color": "#333333", "text.parse_math": False},
    **{"svg.fonttype": "none", "svg.hashsalt": "refract", "pdf.fonttype": 42},
}
# In inches. The width is that of two columns of a journal, 183 mm.
WIDTH, LEFT, RIGHT, TALLEST = 7.2, 0.45, 0.2, 7.4
LINE, SMALL_LINE, PANEL_TITLE, SCALE = 0.17, 0.108, 0.22, 0.5
LETTERS, SMALL_LETTERS = 108, 150  # in a line of the subtitle, and of the footnotes
DOTS_PER_INCH = 300
MEASURED_SHARE = 0.5  # under which the climatology rules
MOST_DOTS = 4000  # in a panel; more would hide the map
HATCH, NO_DATA = "//////", "#a8a8a8"
MARKS: dict[str, dict[str, Any]] = {
    "profile": {"marker": "o", "markerfacecolor": "black", "markeredgecolor": "white"},
    "station": {"marker": "^", "markerfacecolor": "white", "markeredgecolor": "black"},
}


class Panel(NamedTuple):
    """One map of a sheet. `share` comes from measurement, and `period` is a number or None."""

    title: str
    quantity: str
    values: Floats
    share: Floats | None
    period: int | None


def draw_figure(maps: xr.Dataset, shows: str = "auto", credit: str = "") -> Figure:
    """Draw maps as one sheet, with coasts, graticule, units, period, caveats and sources.

    Parameters
    ----------
    maps : xarray.Dataset
        Maps from `grid_occultations` or `climatology_maps`. If they were made with `evidence`, the
        sheet shows the profiles and stations, and is hatched where the climatology rules.
    shows : str, optional
        "four maps", or "n0", "dn", "g" or "k": that quantity in each period of the maps, on one
        scale, or alone if they have no periods. "auto" is G if they have periods, else four maps.
    credit : str, optional
        A sentence that credits the data.

    Returns
    -------
    matplotlib.figure.Figure
        The sheet, 183 mm wide. Save it with `write_figure`.
    """
    panels = _choose_panels(maps, shows)
    by_period = panels[0].period is not None
    west, south, east, north = maps.rio.bounds()
    view = Extent(west, south, east, north, maps.rio.crs.to_wkt())
    gap = (0.14, PANEL_TITLE + 0.06) if by_period else (0.5, PANEL_TITLE + SCALE + 0.1)
    columns, width, height = _arrange(len(panels), view_aspect(view), gap)
    rows = math.ceil(len(panels) / columns)
    heading = (
        textwrap.wrap(maps.attrs["title"], 80),
        textwrap.wrap(subtitle(maps, by_period), LETTERS),
    )
    notes = [
        line
        for text in footnotes(maps.attrs, credit)
        for line in textwrap.wrap(text, SMALL_LETTERS)
    ]
    top = 0.2 + LINE * sum(map(len, heading)) + PANEL_TITLE
    below = top + rows * height + (rows - 1) * gap[1]
    keys_at = below + SCALE + (0.22 if by_period else 0.05)
    with matplotlib.rc_context(STYLE):
        sheet = _Sheet(keys_at + 0.3 + SMALL_LINE * len(notes) + 0.08)
        sheet.write(0.12, heading[0], size=10, weight="bold")
        sheet.write(0.15 + LINE * len(heading[0]), heading[1], size=8)
        frame, keys = MapFrame(view, width), dict[str, Any]()
        left = LEFT + (WIDTH - LEFT - RIGHT - columns * (width + gap[0]) + gap[0]) / 2
        shared = _Scale(panels) if by_period else None
        for number, panel in enumerate(panels):
            row, column = divmod(number, columns)
            x, y = left + column * (width + gap[0]), top + row * (height + gap[1])
            axes = sheet.add_axes(x, y, width, height)
            scale = shared or _Scale([panel])
            keys.update(_draw_panel(axes, panel, scale, frame))
            keys.update(_draw_positions(axes, maps, panel.period, frame, by_period or not number))
            is_lowest = number + columns >= len(panels)
            frame.draw(axes, not (by_period and column), is_lowest or not by_period)
            if not by_period:
                length = max(0.9 * width, min(1.3, width + 0.3))
                scale.draw(
                    sheet.add_axes(x + (width - length) / 2, y + height + 0.24, length, 0.08)
                )
        if by_period:
            bar = sheet.add_axes((WIDTH - 4) / 2, below + 0.28, 4, 0.09)
            scale.draw(bar).set_label(FIELDS[panel.quantity].alias, size=8)
        sheet.add_keys(keys_at, keys)
        sheet.write(keys_at + 0.3, notes, size=5.8, color="0.2", linespacing=1.25)
    return sheet.figure


def write_figure(figure: Figure, path: Path) -> None:
    """Save a sheet as PNG at 300 dots an inch, or as SVG or PDF with text that can be edited.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        A sheet from `draw_figure`.
    path : pathlib.Path
        The file, whose ending tells the format.

    Raises
    ------
    RefractError
        If the ending is another, or the file cannot be written.
    """
    require_ending(path, ENDINGS["figure"])
    with matplotlib.rc_context(STYLE), writing(path):
        figure.savefig(path, format=path.suffix[1:].lower(), dpi=DOTS_PER_INCH, facecolor="white")


class _Sheet:
    """A figure on which things are placed in inches from the top left corner."""

    def __init__(self, height: float) -> None:
        self.figure, self._height = Figure(figsize=(WIDTH, height)), height

    def add_axes(self, x: float, y: float, width: float, height: float) -> Any:
        bottom = 1 - (y + height) / self._height
        return self.figure.add_axes((x / WIDTH, bottom, width / WIDTH, height / self._height))

    def write(self, y: float, lines: list[str], **style: Any) -> None:
        self.figure.text(0.2 / WIDTH, 1 - y / self._height, "\n".join(lines), va="top", **style)

    def add_keys(self, y: float, keys: dict[str, Any]) -> None:
        if keys:
            self.figure.legend(
                keys.values(), keys, loc="upper center", bbox_to_anchor=(0.5, 1 - y / self._height),
                ncol=len(keys), frameon=False, fontsize=6.5, handletextpad=0.4, columnspacing=1.2,
            )  # fmt: skip


class _Scale:
    """The colours of a quantity, with round ticks and a point at each end that values pass."""

    def __init__(self, panels: list[Panel]) -> None:
        quantity = panels[0].quantity
        held = [scaled_values(quantity, each.values) for each in panels]
        # The range of each panel, so that the most extreme season is not all one colour.
        ranges = [np.percentile(each, [2, 98]) for each in held if len(each)]
        ends = np.array(ranges) if ranges else np.array([0, 1])
        low, high, colours = ramp(quantity, float(ends.min()), float(ends.max()))
        least, greatest = value_range(np.concatenate(held))
        self.colours = LinearSegmentedColormap.from_list(quantity, colours)
        self.norm, self._ticks = Normalize(low, high), np.linspace(low, high, len(colours))
        self._extend = ("neither", "min", "max", "both")[(least < low) + 2 * (greatest > high)]

    def draw(self, axes: Any) -> Any:
        inches = axes.get_position().width * WIDTH
        every = math.ceil(len(self._ticks) * 0.3 / inches)
        step = self._ticks[1] - self._ticks[0]
        ticks = self._ticks[np.round(self._ticks / step) % every == 0]
        bar = axes.figure.colorbar(
            ScalarMappable(self.norm, self.colours), axes,
            orientation="horizontal", extend=self._extend, ticks=ticks,
        )  # fmt: skip
        axes.tick_params(length=2, width=0.5, pad=1.5)
        return bar


def _choose_panels(maps: xr.Dataset, shows: str) -> list[Panel]:
    def values(name: str) -> Any:
        return maps[name].to_numpy() if name in maps else None

    if shows == "auto":
        shows = "g" if "time" in maps.dims else "four maps"
    if shows != "four maps" and shows not in MAP_SYMBOLS:
        raise RefractError(f"A figure shows auto, four maps, n0, dn, g or k, not {shows!r}.")
    share_of = {name: name.replace("k", "g") + SHARE_SUFFIX for name in MAP_SYMBOLS}
    if shows == "four maps" or "time" not in maps.dims:
        names = list(MAP_SYMBOLS) if shows == "four maps" else [shows]
        return [
            Panel(
                (f"({letter}) " if len(names) > 1 else "") + _short_title(name),
                name, values(name), values(share_of[name]), None,
            )
            for letter, name in zip("abcd", names, strict=False)
        ]  # fmt: skip
    each, shares = values(shows + PERIOD_SUFFIX), values(share_of[shows] + PERIOD_SUFFIX)
    return [
        Panel(name, shows, each[number], None if shares is None else shares[number], number)
        for number, name in enumerate(maps["time"].attrs["period_names"].split())
    ]


def _short_title(name: str) -> str:
    return MAP_SYMBOLS[name] + (f" ({FIELDS[name].unit})" if FIELDS[name].unit else "")


def _arrange(count: int, aspect: float, gap: tuple[float, float]) -> tuple[int, float, float]:
    """Return the columns that make the panels largest, and a panel's width and height in inches."""

    def width_with(columns: int) -> float:
        rows = math.ceil(count / columns)
        across = (WIDTH - LEFT - RIGHT + gap[0]) / columns - gap[0]
        return min(across, ((TALLEST + gap[1]) / rows - gap[1]) / aspect)

    is_cycle = count in (4, 8, 12)  # of seasons, hours or months, whose rows should all be full
    choices = [each for each in range(1, count + 1) if not (is_cycle and count % each)]
    columns = max(choices, key=width_with)
    return columns, width_with(columns), width_with(columns) * aspect


def _draw_panel(axes: Any, panel: Panel, scale: _Scale, frame: MapFrame) -> dict[str, Any]:
    """Draw the cells and the hatching, and return the keys that those need."""
    view, keys = frame.view, {}
    edges = (view.west, view.east, view.south, view.north)
    axes.set_title(panel.title, size=8, loc="left", pad=3)
    axes.set_facecolor(NO_DATA)
    axes.imshow(
        panel.values, scale.colours, scale.norm, extent=edges, interpolation="nearest", zorder=1
    )
    if panel.quantity == "k" and (panel.values < 0).any():
        ducts = np.where(panel.values < 0, 1, np.nan)
        axes.imshow(ducts, ListedColormap([DUCT]), extent=edges, interpolation="nearest", zorder=1)
        keys["ducting"] = Patch(facecolor=DUCT)
    if np.isnan(panel.values).any():
        keys["no data"] = Patch(facecolor=NO_DATA, edgecolor="0.5", linewidth=0.4)
    share = None if panel.share is None else nan_filled(panel.share, nan=1)
    if share is not None and (share < MEASURED_SHARE).any():
        x, y = (
            np.r_[start, start + (end - start) * (np.arange(size) + 0.5) / size, end]
            for start, end, size in ((*edges[:2], share.shape[1]), (*edges[:1:-1], len(share)))
        )
        padded, levels = np.pad(share, 1, "edge"), [-1, MEASURED_SHARE]
        axes.contourf(x, y, padded, levels, colors="none", hatches=[HATCH], zorder=2)
        label = "mostly climatology: measurement gives under half"
        keys[label] = Patch(facecolor="white", edgecolor="#333333", hatch=HATCH, linewidth=0.4)
    return keys


def _draw_positions(
    axes: Any, maps: xr.Dataset, period: int | None, frame: MapFrame, with_profiles: bool
) -> dict[str, Any]:
    """Mark the stations, and the profiles of a period or of all. Return the keys for those."""
    keys, view = {}, frame.view
    for kind in (kind for kind in MARKS if kind in maps.dims):
        x, y = frame.project(maps[f"{kind}_lon"].to_numpy(), maps[f"{kind}_lat"].to_numpy())
        is_shown = (x >= view.west) & (x <= view.east) & (y >= view.south) & (y <= view.north)
        label, size, edge = "station", 4.5 if is_shown.sum() < 50 else 2.5, 0.5
        if kind == "profile":
            number = np.zeros(len(x), int) if period is None else maps["profile_period"].to_numpy()
            every = max(math.ceil(np.bincount(number[is_shown]).max(initial=0) / MOST_DOTS), 1)
            is_shown &= (number == (period or 0)) & (np.arange(len(x)) % every == 0) & with_profiles
            label = "profile" if every == 1 else f"one profile in {every}"
            size, edge = (1.7, 0.2) if is_shown.sum() < 500 else (0.9, 0)
        if is_shown.any():
            style = {**MARKS[kind], "linestyle": "", "markeredgewidth": edge}
            axes.plot(x[is_shown], y[is_shown], markersize=size, zorder=5, **style)
            keys[label] = Line2D([], [], markersize=max(size, 2.5), **style)
    return keys
