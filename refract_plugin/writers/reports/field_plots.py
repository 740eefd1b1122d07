"""The plots of the field along a hop: over range and height, along the path, and up the mast."""

import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ...core.arrays import nan_if_infinite
from ...physics.clearance import free_space_loss
from ...physics.parabolic import Link
from ...radio.propagation.paths import HopPath
from ...radio.propagation.pictures import Picture, ducts_in
from ...radio.propagation.signals import Signal
from ...radio.propagation.statistics import percentile
from .page import COLOURS, PLOT_STYLE

STRONGEST_DB, WEAKEST_DB = -15.0, 55.0  # against free space at B, the ends of the colours
GROUND, COVER, DUCT = "#6b5b4b", "#3f7d3f", "#e69f00"
LABEL_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
DOTS_PER_INCH = 100


def plot_field(air_axes: Any, axes: Any, path: HopPath, picture: Picture) -> None:
    """Draw the loss over range and height, beside the profile of M with its ducts.

    Parameters
    ----------
    air_axes, axes : matplotlib.axes.Axes
        For M, and for the field.
    path : HopPath
        The hop.
    picture : Picture
        Its field in one air.
    """
    link, field, terrain = path.link, picture.field, path.ground.terrain
    free = 5 * round(_free_space(link, link.length) / 5)
    limits = free + STRONGEST_DB, free + WEAKEST_DB
    # The cells that the ground cuts take the value above them.
    rows = np.maximum(
        np.arange(len(field.height))[:, None], np.searchsorted(field.height, field.ground)
    )
    shown = np.take_along_axis(field.loss, rows.clip(max=len(field.height) - 1), axis=0)
    mesh = axes.pcolormesh(
        field.distance / 1000, field.height, np.minimum(shown, limits[1] + 1),
        vmin=limits[0], vmax=limits[1], cmap="viridis_r", shading="nearest", rasterized=True,
    )  # fmt: skip
    axes.figure.colorbar(
        mesh, ax=axes, label="Loss (dB)", extend="both", pad=0.02
    ).ax.invert_yaxis()
    top = field.height[-1]
    bottom = path.lowest - 0.03 * (top - path.lowest)
    for tops, colour in ((link.ground, COVER), (terrain.height, GROUND)):
        axes.fill_between(
            terrain.distance, bottom, tops, color=colour, linewidth=0, rasterized=True
        )
    ends = zip("AB", terrain.distance[[0, -1]], link.ground[[0, -1]], link.altitudes, strict=True)
    for name, km, foot, antenna in ends:
        axes.plot([km, km], [foot, antenna], "-", color=COLOURS[1], linewidth=2, clip_on=False)
        axes.annotate(
            name, (km, antenna), ha="center", va="center", size=8, annotation_clip=False,
            bbox={"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": COLOURS[1]},
        )  # fmt: skip
    axes.set(xlim=(0, link.length / 1000), ylim=(bottom, top), xlabel="Distance from A (km)")
    axes.tick_params(labelleft=False)
    axes.grid(False)
    _plot_air(air_axes, path, picture, top)
    air_axes.set(ylim=(bottom, top), xlabel="M (M-units)", ylabel="Height above sea level (m)")


def _plot_air(axes: Any, path: HopPath, picture: Picture, top: float) -> None:
    """Draw M over the whole path, or over its ends and its middle if it changes."""
    length, air = path.link.length, picture.air
    places = {"at A": 0.0, "midway": length / 2, "at B": length}
    for label, distance in (places if len(air.profiles) > 1 else {"": 0.0}).items():
        profile = air.over(distance)
        inside = profile.height[(profile.height > path.lowest) & (profile.height < top)]
        height = np.r_[path.lowest, inside, top]
        axes.plot(profile.at(height), height, label=label or None, linewidth=1.2)
        for base, upper in ducts_in(profile)[["base", "top"]].to_numpy():
            axes.axhspan(base, upper, color=DUCT, alpha=0.3 / (1 + bool(label)), linewidth=0)
    axes.locator_params(axis="x", nbins=3)
    if len(air.profiles) > 1:
        axes.legend(fontsize=7, handlelength=1.5, borderpad=0.2)


def plot_along(axes: Any, path: HopPath, pictures: list[Picture], scatter: float) -> None:
    """Draw the solver's loss against the distance, as high above the ground as B's antenna is.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    path : HopPath
        The hop.
    pictures : list of Picture
        At least one.
    scatter : float
        The loss by troposcatter at B in dB, or NaN.
    """
    link, free = path.link, _free_space(path.link, path.link.length)
    for picture in pictures:
        km, label = picture.field.distance / 1000, picture.role or "solver"
        axes.plot(km, nan_if_infinite(picture.field.along), "-", linewidth=1, label=label)
    axes.plot(km, _free_space(link, 1000 * km), ":", color="black", label="free space")
    along = nan_if_infinite(np.concatenate([each.field.along for each in pictures]))
    deepest = np.fmax.reduce(along, initial=free + 10)
    deepest = min(deepest + 3, np.fmax(free + 80, scatter + 10))
    if scatter < deepest:
        axes.plot(km[-1], scatter, "s", color=COLOURS[4], label="troposcatter", clip_on=False)
    axes.set(xlim=(0, km[-1]), ylim=(deepest, free - 35))
    axes.set(xlabel="Distance from A (km)", ylabel="Loss (dB)")


def plot_mast(axes: Any, link: Link, signal: Signal) -> None:
    """Draw the loss against the height of B's antenna, with its own height and the best one.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    link : Link
        The hop.
    signal : Signal
        Of several ascents, the percentiles that they support are drawn.
    """
    is_single, curves = len(signal.loss) == 1, []
    for percent in [50] if is_single else dict.fromkeys((50, 10, 90, signal.best.percent)):
        curves.append(percentile(signal.by_height, percent))
        if np.isfinite(curves[-1]).any():
            label = None if is_single else f"{percent:g} %"
            axes.plot(curves[-1], signal.heights, linewidth=1.2, label=label)
    marks = {"B": link.b.height, "best": signal.best.best}
    marks["second"] = link.b.height - signal.best.spacing
    for place, (name, height) in enumerate(marks.items()):
        if height > 0:
            axes.axhline(height, color="0.3", linewidth=0.8, linestyle="--" if place else "-")
            axes.annotate(
                f"{name} {height:.1f} m", (0.02 + 0.28 * place, height), size=8, va="bottom",
                xycoords=("axes fraction", "data"), bbox=LABEL_BOX,
            )  # fmt: skip
    if len(known := np.concatenate(curves)[np.isfinite(np.concatenate(curves))]):
        axes.set_xlim(np.percentile(known, 99) + 3, known.min() - 3)
    axes.set(ylim=(0, signal.heights[-1]), xlabel="Loss (dB)", ylabel="Antenna at B (m)")


def field_png(
    path: HopPath, picture: Picture, signal: Signal, scatter: float, size: tuple[int, int]
) -> bytes:
    """Draw all three plots of one air as a picture.

    Parameters
    ----------
    path : HopPath
        The hop.
    picture : Picture
        Its field.
    signal : Signal
        Its losses in that air.
    scatter : float
        The loss by troposcatter at B in dB, or NaN.
    size : tuple of int
        The width and the height in pixels.

    Returns
    -------
    bytes
        A PNG file.
    """
    with matplotlib.rc_context(PLOT_STYLE):
        figure = Figure(
            [each / DOTS_PER_INCH for each in size], DOTS_PER_INCH, layout="constrained"
        )
        upper, lower = figure.subfigures(2, height_ratios=(3, 2))
        air, field = upper.subplots(1, 2, width_ratios=(1, 5))
        plot_field(air, field, path, picture)
        along, mast = lower.subplots(1, 2, width_ratios=(3, 2))
        plot_along(along, path, [picture], scatter)
        along.legend()
        plot_mast(mast, path.link, signal)
        figure.savefig(file := io.BytesIO(), format="png")
    return file.getvalue()


def _free_space(link: Link, metres: Any) -> Any:
    return free_space_loss(metres / 1000, link.frequency)[()]
