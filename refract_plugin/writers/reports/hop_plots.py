"""The plots of a hop's sheet. `hop` is a row of `LinkStudy.inputs`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LightSource, LinearSegmentedColormap, to_rgb
from matplotlib.patheffects import withStroke

from ...core.arrays import Floats, nan_filled
from ...geo.crs import wrap_east_of
from ...geo.sphere import KM_PER_DEGREE
from ...physics.clearance import earth_bulge, fresnel_radius
from ...physics.clutter import standing_clutter
from ...physics.rays import traced
from ...radio.links.study import DEPTHS, MOST_POINTS, Ascent, Relief
from .page import COLOURS, VERDICT_COLOURS

RAYS, FAN_MRAD = 41, 4.0
MOST_NAMED, LONGEST_NAME = 30, 24  # sites on the map of all hops, and letters of each
LAND = LinearSegmentedColormap.from_list("land", ["#cfe0bd", "#ece4c2", "#cdb79e", "#f4f0ec"])
SEA, OBSTACLE = "#cfe6f5", "#542788"
LEAST_RELIEF_M = 300.0  # that the colours span, so that a plain looks like one
HALO = [withStroke(linewidth=2.5, foreground="white")]
VERDICT_DASHES = dict(zip(VERDICT_COLOURS, ("-", "--", ":"), strict=True))


def antenna_altitudes(hop: pd.Series) -> Floats:
    """Return the heights of a hop's antennas above sea level.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    numpy.ndarray
        Those of A and B, in m.
    """
    return np.array([hop[f"ground_{end}"] + hop[f"height_{end}"] for end in "ab"])


def plot_profile(axes: Any, ground: pd.DataFrame, hop: pd.Series) -> None:
    """Draw the terrain, with the ray and its first Fresnel zone at both values of k.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    ground : pandas.DataFrame
        The terrain: `height` (m above sea level) by `fraction` of the hop's length, and what stands
        on it if it is one of `LinkStudy.ground`.
    hop : pandas.Series
        A row of `LinkStudy.inputs`.
    """
    _draw_terrain(axes, ground, hop)
    length = hop["length_km"]
    near = np.linspace(0, length, 101)
    radius = fresnel_radius(near, length - near, hop["lowest_ghz"])
    straight = np.interp(near, [0, length], antenna_altitudes(hop))
    for name, label in (("k", "median k"), ("k_e", "effective k")):
        ray = straight - earth_bulge(near, length - near, hop[name])
        (line,) = axes.plot(near, ray, label=f"{label} = {hop[name]:.2f}")
        axes.fill_between(
            near, ray - radius, ray + radius, color=line.get_color(), alpha=0.15, linewidth=0
        )
    if np.isfinite(hop["crit_km"]):
        style = {"color": VERDICT_COLOURS["fail"], "linestyle": ":", "linewidth": 1}
        axes.axvline(hop["crit_km"], **style)
    is_crowded = len(axes.get_legend_handles_labels()[1]) > 4
    small = {"fontsize": 7, "handlelength": 1.4, "columnspacing": 1} if is_crowded else {}
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncol=8, frameon=False, **small)


def plot_zone(axes: Any, ground: pd.DataFrame, hop: pd.Series) -> None:
    """Draw the first Fresnel zone at its own scale, with the ground as it lies under the ray.

    What reaches into the zone is filled in, and the critical point is marked.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    ground : pandas.DataFrame
        One of `LinkStudy.ground`.
    hop : pandas.Series
        A row of `LinkStudy.inputs`.
    """
    length = hop["length_km"]
    near = (ground["fraction"].to_numpy() * length).clip(0, length)
    radius = fresnel_radius(near, length - near, hop["lowest_ghz"])
    top = np.fmax(ground["top"], ground["obstacle"]).to_numpy()
    level = top - np.interp(near, [0, length], antenna_altitudes(hop))
    usual, effective = (level + earth_bulge(near, length - near, hop[k]) for k in ("k", "k_e"))
    widest = np.fmax.reduce([*radius, 1])
    low = -1.3 * np.fmax(2.5 * widest, np.fmin(np.abs(hop["clear_f1"]), 6) * widest)
    high = 1.3 * np.fmax.reduce([widest, *effective, *usual])
    axes.fill_between(near, low, np.maximum(usual, low), color="0.7", linewidth=0)
    axes.fill_between(near, -radius, radius, color=COLOURS[0], alpha=0.15, linewidth=0)
    axes.plot([0, length], [0, 0], "-", color=COLOURS[0], linewidth=1)
    axes.plot(near, effective, "--", color=COLOURS[1], linewidth=0.7)
    failing = VERDICT_COLOURS["fail"]
    axes.fill_between(near, -radius, usual, usual > -radius, color=failing, interpolate=True)
    if np.isfinite(km := hop["crit_km"]):
        is_clear = hop["clear_f1"] >= 1 and hop["clear_f1_e"] >= hop["allowance"]
        height = np.clip(np.interp(km, near, usual), 0.93 * low, high)
        axes.plot(km, height, "v", color="k" if is_clear else failing, markeredgecolor="k")
        what, side = "tightest" if is_clear else "obstruction", 1 if km < length / 2 else -1
        axes.annotate(
            f"{what}: {hop['clear_f1']:.2f} F1 at {km:.2f} km", (km, height), (8 * side, 2),
            textcoords="offset points", ha="left" if side > 0 else "right", path_effects=HALO,
            fontsize=8.5,
        )  # fmt: skip
    axes.set(ylim=(low, high), ylabel="From the ray (m)", xlabel=_distance_label(hop))


def plot_location(axes: Any, relief: Any, hop: pd.Series) -> None:
    """Draw a small map of one hop.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    relief : Relief
        The ground around the hop.
    hop : pandas.Series
        A row of `LinkStudy.inputs`.
    """
    _draw_relief(axes, relief)
    for end, x, y in zip("ab", *_draw_hop(axes, relief, hop), strict=True):
        _draw_label(axes, _short(hop[f"site_{end}"]), x, y)


def plot_overview(axes: Any, relief: Relief, hops: pd.DataFrame) -> None:
    """Draw a map of all hops, with their numbers.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    relief : Relief
        The ground around the hops.
    hops : pandas.DataFrame
        Rows of `LinkStudy.inputs`.
    """
    _draw_relief(axes, relief)
    sites = dict[str, tuple[float, float]]()
    for number, hop in hops.dropna(subset="length_km").iterrows():
        lon, lat = _draw_hop(axes, relief, hop)
        _draw_label(axes, str(number + 1), lon.mean(), lat.mean())
        sites |= dict(zip(hop[["site_a", "site_b"]], zip(lon, lat, strict=True), strict=True))
    for name, place in sites.items() if len(sites) <= MOST_NAMED else ():
        _draw_label(axes, _short(name), *place, weight="bold", fontsize=8)
    for verdict, colour in VERDICT_COLOURS.items():
        axes.plot([], [], VERDICT_DASHES[verdict], color=colour, label=verdict or "no verdict")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def plot_fades(axes: Any, curves: dict[str, Floats], hop: pd.Series) -> None:
    """Draw each cause's outage by fade depth, and the point of the margin and the target.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    curves : dict of str to numpy.ndarray
        For each cause, the percentages of the year at `DEPTHS`.
    hop : pandas.Series
        A row of `LinkStudy.inputs`.
    """
    occurring = {name: percent for name, percent in curves.items() if (percent > 0).any()}
    if not occurring:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No climate for fades", ha="center")
        return
    for colour, (name, percent) in zip(COLOURS, curves.items(), strict=False):
        if name in occurring:
            axes.plot(DEPTHS, np.where(percent > 0, percent, np.nan), color=colour, label=name)
    if hop["fade_db"] >= 0:
        axes.plot(hop["fade_db"], hop["allowed"], "ko", markersize=4, label="margin, target")
    axes.set(
        yscale="log",
        xlim=(0, min(np.fmax.reduce([40, hop["fade_db"], hop["margin_db"]]) + 10, DEPTHS[-1])),
        ylim=(np.fmin(1e-5, hop["allowed"] / 10), 100),
        xlabel="Fade depth (dB)",
        ylabel="% of the year",
    )
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(lambda value, _: np.format_float_positional(value, 8, trim="-"))
    axes.legend(loc="upper right", fontsize=7.5, labelspacing=0.2)


def plot_gradient(axes: Any, points: Any) -> None:
    """Draw a map's G along the path.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    points : pandas.DataFrame
        `g` (N-units/km) by `dist_km` from A.
    """
    axes.plot(points["dist_km"], points["g"])
    limits = points["g"].min() - 2, points["g"].max() + 2
    axes.set(xlabel="Along the path (km)", ylabel="G (N-units/km)", ylim=limits)


def plot_rays(fan: Any, side: Any, ascent: Ascent, ground: pd.DataFrame, hop: pd.Series) -> None:
    """Draw a fan of rays from A through an ascent, and beside it that ascent's profile of M.

    Parameters
    ----------
    fan, side : matplotlib.axes.Axes
        The axes for the rays, and those for M.
    ascent : Ascent
        The air that the rays cross.
    ground : pandas.DataFrame
        The terrain: `height` (m above sea level) by `fraction` of the hop's length, and what stands
        on it if it is one of `LinkStudy.ground`.
    hop : pandas.Series
        A row of `LinkStudy.inputs`.
    """
    length, (start, end) = hop["length_km"], antenna_altitudes(hop)
    aim = (end - start - 4 * float(earth_bulge(length / 2, length / 2, 4 / 3))) / length
    angles = aim + np.linspace(-FAN_MRAD, FAN_MRAD, RAYS)
    distance, heights = traced(ascent.height, ascent.m, start, angles, length)
    buried = heights < np.interp(distance, ground["fraction"] * length, ground["height"])
    heights[np.maximum.accumulate(buried & (distance > length / MOST_POINTS), axis=1)] = np.nan
    _draw_terrain(fan, ground, hop)
    fan.plot(distance[::20], heights[:, ::20].T, color=COLOURS[0], linestyle="-", linewidth=0.5)
    low, high = fan.get_ylim()
    shown = np.unique([low, high, *ascent.height[(ascent.height > low) & (ascent.height < high)]])
    side.plot(np.interp(shown, ascent.height, ascent.m, np.nan, np.nan), shown)
    side.set(xlabel="M (M-units)", ylim=(low, high))


def _draw_terrain(axes: Any, ground: pd.DataFrame, hop: pd.Series) -> None:
    distance, height = ground["fraction"].to_numpy() * hop["length_km"], ground["height"].to_numpy()
    lowest, highest = np.nanmin(height), np.nanmax([*height, *antenna_altitudes(hop)])
    floor = lowest - 0.05 * (highest - lowest) - 2
    axes.fill_between(distance, floor, height, color="0.7", linewidth=0)
    _draw_cover(axes, ground, hop, (highest - floor) / 25)
    for x, end, top in zip((0, hop["length_km"]), "ab", antenna_altitudes(hop), strict=True):
        axes.plot([x, x], [hop[f"ground_{end}"], top], "k-", linewidth=2.5)
    axes.set(xlabel=_distance_label(hop), ylabel="Altitude (m)")


def _distance_label(hop: pd.Series) -> str:
    return f"Distance from {_short(hop['site_a'])} towards {_short(hop['site_b'])} (km)"


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def _draw_cover(axes: Any, ground: pd.DataFrame, hop: pd.Series, band: float) -> None:
    """Draw the clutter, the obstacles, and each class also as a `band` in m under the surface."""
    distance, height = ground["fraction"].to_numpy() * hop["length_km"], ground["height"].to_numpy()
    to_site = np.minimum(distance, hop["length_km"] - distance)
    top = ground.get("top", height + standing_clutter(hop["clutter"], to_site, hop["clearing"]))
    names = np.asarray(ground.get("cover", [""] * len(ground)))
    if ((top > height) & (names == "")).any():
        style = {"color": COLOURS[2], "alpha": 0.35, "linewidth": 0, "label": "clutter"}
        axes.fill_between(distance, height, np.where(names == "", top, height), **style)
    edges = np.r_[0, (distance[1:] + distance[:-1]) / 2, distance[-1]]
    x, low, high = edges.repeat(2)[1:-1], np.repeat(height - band, 2), np.repeat(np.asarray(top), 2)
    for name in dict.fromkeys(filter(None, names)):
        colour, label = ground["colour"].to_numpy()[names == name][0], name.replace("$", r"\$")
        where = np.repeat(names == name, 2)
        axes.fill_between(x, low, high, where, color=colour, alpha=0.75, linewidth=0, label=label)
    if "obstacle" in ground and ground["obstacle"].notna().any():
        axes.vlines(distance, height, ground["obstacle"], OBSTACLE, linewidth=1.2, label="obstacle")


def _draw_relief(axes: Any, relief: Relief) -> None:
    west, east, south, north = relief.bounds
    height, squeeze = nan_filled(relief.height), np.cos(np.radians((south + north) / 2))
    cell = 1000 * KM_PER_DEGREE * (north - south) / len(height)
    light = LightSource()
    slopes = np.gradient(height * max(cell / 300, 1) ** 0.7, -cell, cell)
    normals = np.dstack([-slopes[1], -slopes[0], np.ones_like(height)])
    lit = normals @ light.direction / np.linalg.norm(normals, axis=-1) / light.direction[2]
    colours = LAND((height - height.min()) / max(np.ptp(height), LEAST_RELIEF_M))[..., :3]
    colours = (colours * (0.5 + 0.5 * lit[..., None])).clip(0, 1)
    colours[height == 0] = to_rgb(SEA)
    axes.imshow(
        colours, extent=relief.bounds, aspect=1 / max(squeeze, 0.05), interpolation="bilinear"
    )
    axes.set(xlim=(west, east), ylim=(south, north))
    axes.grid(False)
    axes.locator_params(nbins=4)
    axes.xaxis.set_major_formatter(lambda x, _: _format_degrees((x + 180) % 360 - 180, "EW"))
    axes.yaxis.set_major_formatter(lambda y, _: _format_degrees(y, "NS"))
    axes.tick_params(labelsize=7.5)


def _format_degrees(value: float, letters: str) -> str:
    return f"{round(abs(value), 4):g}°{letters[int(value < 0)]}"


def _draw_hop(axes: Any, relief: Relief, hop: pd.Series) -> tuple[Floats, Floats]:
    """Draw a hop in its verdict's style, and return its ends' longitudes and latitudes."""
    lon, lat = (np.array([hop[f"{axis}_a"], hop[f"{axis}_b"]]) for axis in ("lon", "lat"))
    lon = wrap_east_of(lon, (relief.bounds[0] + relief.bounds[1]) / 2 - 180)
    verdict = hop["verdict"] if pd.notna(hop["verdict"]) else ""
    style = {"color": VERDICT_COLOURS[verdict], "linestyle": VERDICT_DASHES[verdict]}
    axes.plot(lon, lat, marker="o", markersize=3.5, linewidth=1.8, **style)
    return lon, lat


def _draw_label(axes: Any, text: str, lon: float, lat: float, **style: Any) -> None:
    style |= {"textcoords": "offset points", "path_effects": HALO, "ha": "center"}
    axes.annotate(text, (lon, lat), (0, 5), **style).set_in_layout(False)
