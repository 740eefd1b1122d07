"""A picture of the four maps, with sites and links on them."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ..core.fields import FIELDS, MAP_SYMBOLS
from ..core.files.staging import writing
from ..geo.coast import coastline
from ..options import WGS84
from .rasters import map_ramp

HALO = [withStroke(linewidth=2.5, foreground="white")]


def write_preview(
    maps: xr.Dataset, sites: gpd.GeoDataFrame, links: gpd.GeoDataFrame, path: Path
) -> None:
    """Draw the maps of N0, ΔN, G and k as one picture, with each site's and link's own value.

    Parameters
    ----------
    maps : xarray.Dataset
        The maps of `grid_occultations`, in degrees.
    sites : geopandas.GeoDataFrame
        Points with `lon`, `lat`, `n0`, `dn`, `g` and `k`.
    links : geopandas.GeoDataFrame
        Lines with `n0_mean`, `dn_mean`, `g_mean` and `k_mean`.
    path : pathlib.Path
        The PNG to write.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    figure = Figure(figsize=(12, 10), layout="constrained")
    period = f"{maps.attrs['time_coverage_start'][:10]} to {maps.attrs['time_coverage_end'][:10]}"
    figure.suptitle(f"{maps.attrs['title']}\n{maps.attrs['profiles']} profiles, {period}")
    for axes, name in zip(figure.subplots(2, 2).ravel(), MAP_SYMBOLS, strict=True):
        _draw_map(axes, maps, name)
        decimals = 2 if name == "k" else 0
        for site in sites.dropna(subset=["lon", name]).to_dict("records"):
            axes.plot(site["lon"], site["lat"], "^", color="white", markeredgecolor="black")
            _draw_label(axes, f"{site[name]:.{decimals}f}", site["lon"], site["lat"])
        for link in links.to_crs(WGS84).dropna(subset=f"{name}_mean").to_dict("records"):
            x, y = np.asarray(link["geometry"].coords).T
            axes.plot(x, y, color="black", linewidth=1.2, path_effects=HALO)
            _draw_label(axes, f"{link[f'{name}_mean']:.{decimals}f}", x.mean(), y.mean())
    figure.supxlabel("Triangles: radiosonde means. Lines: path means of links.", fontsize=10)
    with writing(path):
        figure.savefig(path, dpi=90)


def _draw_map(axes: Any, maps: xr.Dataset, name: str) -> None:
    low, high, colours = map_ramp(name, maps[name].values)
    palette = LinearSegmentedColormap.from_list(name, colours)
    mesh = axes.pcolormesh(maps["lon"], maps["lat"], maps[name], cmap=palette, vmin=low, vmax=high)
    axes.figure.colorbar(mesh, ax=axes, shrink=0.85, extend="both")
    view = axes.axis()
    axes.plot(*coastline(), color="0.15", linewidth=0.5)
    axes.axis(view)
    aspect = 1 / np.cos(np.radians(np.mean(view[2:])))
    axes.set(title=FIELDS[name].alias, xlabel="Longitude (°)", ylabel="Latitude (°)", aspect=aspect)


def _draw_label(axes: Any, text: str, x: float, y: float) -> None:
    axes.annotate(text, (x, y), (5, 4), textcoords="offset points", fontsize=8, path_effects=HALO)
