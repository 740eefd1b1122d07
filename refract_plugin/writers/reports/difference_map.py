"""The map of where a comparison's differences lie."""

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, Normalize

from ...core.arrays import Floats, Texts
from ...geo.crs import in_degrees, parse_crs, transform_xy, wrap_east_of
from ...geo.extents import extent_around
from ...geo.terrain import open_terrain
from ...options import WGS84, Extent
from ...weather.maps.comparison import Comparison, DifferenceGrid, SitePlaces
from .page import Page

MOST_PIXELS = 480  # along a side
MOST_LABELS = 25
LABEL_ROOM, LABEL_OFFSET = np.array([0.16, 0.045]), 0.03  # shares of the view's sides
COLOURS, LAND = "RdBu_r", ListedColormap(["white", "0.87"])
MARGIN, LEAST_MARGIN = 0.15, 1.0  # of the sites' span, and in degrees


def add_difference_map(page: Page, pairs: Comparison, label: str) -> None:
    """Draw the differences over the land and sea of the built-in elevation grid.

    Parameters
    ----------
    page : Page
        The page to add the figure to.
    pairs : Comparison
        A comparison that has `sites` or a `grid`.
    label : str
        The title of the colour bar.
    """
    reach = float(np.percentile(np.abs(pairs.mapped - pairs.reference), 98)) or 1.0
    scale = Normalize(-reach, reach)
    caption = "Where the map is too high (red) and too low (blue). Land is grey."
    if pairs.sites is not None and len(pairs.mapped) > MOST_LABELS:
        caption += f" Of the {MOST_LABELS} sites that differ most, those with room are named."
    with page.plot(caption, height=4.6) as axes:
        if pairs.sites is not None:
            drawn = _draw_sites(axes, pairs.sites, pairs.mapped - pairs.reference, scale)
        elif pairs.grid is not None:
            drawn = _draw_cells(axes, pairs.grid, scale)
        axes.figure.colorbar(drawn, ax=axes, label=label, extend="both", shrink=0.8)


def _draw_sites(axes: Any, sites: SitePlaces, difference: Floats, scale: Normalize) -> Any:
    box = extent_around(sites.lon, sites.lat, WGS84)
    margin = max(MARGIN * max(box.east - box.west, box.north - box.south), LEAST_MARGIN)
    sideways = min(margin, (360 - box.east + box.west) / 2)
    south, north = max(box.south - margin, -90), min(box.north + margin, 90)
    view = Extent(box.west - sideways, south, box.east + sideways, north)
    _draw_land(axes, view)
    lon, size = wrap_east_of(sites.lon, view.west), 60 if len(difference) <= 200 else 12
    largest = np.argsort(-np.abs(difference))[:MOST_LABELS]
    _name_sites(axes, view, lon[largest], sites.lat[largest], sites.label[largest])
    return axes.scatter(
        lon, sites.lat, size, difference, cmap=COLOURS, norm=scale, edgecolors="black",
        linewidths=0.4, linestyle="-", zorder=3, rasterized=len(lon) > 1000,
    )  # fmt: skip


def _name_sites(axes: Any, view: Extent, lon: Floats, lat: Floats, labels: Texts) -> None:
    """Put each label above its site, else below it, else nowhere: earlier ones keep their room."""
    sides, taken = np.array([view.east - view.west, view.north - view.south]), np.empty((0, 2))
    for place, label in zip(np.column_stack([lon, lat]), labels, strict=True):
        for sign in (1, -1):
            centre = place / sides + (0, sign * LABEL_OFFSET)
            if not (np.abs(taken - centre) < LABEL_ROOM).all(axis=1).any():
                taken = np.vstack([taken, centre])
                axes.annotate(
                    label[:24], place, (0, 9 * sign), textcoords="offset points", size=8,
                    ha="center", va="center", zorder=4,
                )  # fmt: skip
                break


def _draw_cells(axes: Any, grid: DifferenceGrid, scale: Normalize) -> Any:
    (rows, columns), to = grid.frame.shape, grid.frame.transform
    step = max(rows, columns) // (MOST_PIXELS + 1) + 1
    column, row = np.meshgrid(*(np.append(np.arange(0, n, step), n) for n in (columns, rows)))
    x, y = to.a * column + to.b * row + to.c, to.d * column + to.e * row + to.f
    _draw_land(axes, Extent(x.min(), y.min(), x.max(), y.max(), grid.frame.crs), coast=True)
    shown = np.ma.masked_invalid(grid.difference[::step, ::step])
    return axes.pcolormesh(x, y, shown, cmap=COLOURS, norm=scale, rasterized=True, zorder=2)


def _draw_land(axes: Any, view: Extent, coast: bool = False) -> None:
    """Shade the land, outline it if it is to be covered, and fit the axes to the view."""
    x, y = np.meshgrid(
        np.linspace(view.west, view.east, MOST_PIXELS),
        np.linspace(view.south, view.north, MOST_PIXELS),
    )
    with open_terrain() as terrain:
        heights = terrain.heights(*transform_xy(x.ravel(), y.ravel(), view.crs))[0]
    land = np.abs(heights.reshape(x.shape)) > 0
    edges = (view.west, view.east, view.south, view.north)
    axes.imshow(land, LAND, vmin=0, vmax=1, origin="lower", extent=edges)
    if coast and land.any() and not land.all():
        axes.contour(x, y, land, [0.5], colors="0.25", linewidths=0.5, zorder=2.5)
    axes.grid(False)
    axes.set(xlim=edges[:2], ylim=edges[2:])
    if in_degrees(view.crs):
        axes.set_aspect(1 / max(np.cos(np.radians((view.south + view.north) / 2)), 0.3))
        axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    else:
        unit = parse_crs(view.crs).axis_info[0].unit_name
        axes.set(xlabel=f"x ({unit}) in {parse_crs(view.crs).name}", ylabel=f"y ({unit})")
