"""The page of a set of links."""

from typing import Any

import numpy as np
import pandas as pd

from ..fields import FIELDS
from ..links.study import DEPTHS, Ascent, LinkStudy
from ..monitor import SILENT, Monitor
from ..physics.clearance import earth_bulge, fresnel_radius
from ..physics.rays import traced
from .page import COLOURS, Page

MOST_POINTS = 600  # of a terrain profile; each is the highest of those that it stands for
RAYS, FAN_MRAD = 41, 4.0
INPUTS = {
    "frequency": "Frequency (GHz)",
    "height_a": "Antenna at A (m above ground)",
    "height_b": "Antenna at B (m above ground)",
    "tilt": "Polarisation (° from horizontal)",
    "clutter": "Clutter (m)",
    "k": "Median k",
    "k_e": "Effective k",
    "margin": "Fade margin (dB)",
    "availability": "Target availability (%)",
}
CLEARANCE = (
    "clear_m",
    "clear_f1",
    "clear_f1_e",
    "h_equal",
    "h_a_min",
    "h_b_min",
    "fsl_db",
    "diff_e_db",
    "refl_km",
    "refl_coef",
)
FADING = ("dn1", "r001", "mp_wm_pct", "mp_pct", "rain_pct", "outage_min", "margin_db")


def links_page(study: LinkStudy, monitor: Monitor = SILENT) -> Page:
    """A summary of all hops, then a section for each."""
    page = Page("Link report", study.synthetic, monitor)
    summary = pd.DataFrame(
        {
            "Link": study.inputs["name"],
            "Length (km)": study.inputs["length_km"].round(2),
            "Clearance": study.clearance["verdict"],
            "Least gap (m)": study.clearance["clear_m"].round(1),
            "Least equal masts (m)": study.clearance["h_equal"],
            "Fading": study.fading["verdict"],
            "Outage (min a year)": study.fading["outage_min"].round(2),
            "Margin needed (dB)": study.fading["margin_db"].round(1),
        }
    )
    page.table(summary[: len(study.ground)])
    page.facts(study.settings)
    if len(study.ground) < len(summary):
        page.warning(
            f"Of {len(summary)} hops, the first {len(study.ground)} are shown. The CSV has all."
        )
    for number in range(len(study.ground)):
        monitor.step(number / len(study.ground))
        _section(page, study, number)
    page.downloads({"links": summary})
    return page


def _section(page: Page, study: LinkStudy, number: int) -> None:
    given, cleared, faded = (
        table.iloc[number] for table in (study.inputs, study.clearance, study.fading)
    )
    page.heading(given["name"])
    for topic, row in (("Clearance", cleared), ("Fading", faded)):
        verdict = row["verdict"] if isinstance(row["verdict"], str) else "no verdict"
        say = page.paragraph if verdict == "pass" else page.warning
        say(f"{topic}: {verdict}." + f" Note: {row['note']}." * bool(row["note"]))
    ground = _thinned(study.ground[number])
    antennas = cleared["ground_a"] + given["height_a"], cleared["ground_b"] + given["height_b"]
    drawable = bool(np.isfinite(ground["height"]).any())
    curves = {
        name: curve[number]
        for name, curve in study.curves.items()
        if np.isfinite(curve[number]).any()
    }
    along = None if study.gradients is None else study.gradients.query(f"link_no == {number + 1}")
    if drawable:
        with page.plot(
            "Over a flattened Earth, so that rays sag. Shaded: the first Fresnel zone at each k."
        ) as axes:
            _terrain(axes, ground, given, antennas)
            _zones(axes, given, antennas)
    if curves or (along is not None and along["g"].notna().any()):
        with page.plot(
            "The map's gradient along the path, and how often fades occur.", columns=2, height=3
        ) as (left, right):
            _gradient(left, along)
            _fades(right, curves, given, faded)
    if study.ascent and drawable and np.isfinite(sum(antennas)):
        _fan(page, study.ascent, ground, given, antennas)
    results = {
        FIELDS[name].alias: row[name]
        for row, names in ((cleared, CLEARANCE), (faded, FADING))
        for name in names
    }
    page.facts({label: given[name] for name, label in INPUTS.items()}, results)


def _thinned(ground: pd.DataFrame) -> pd.DataFrame:
    groups = ground.assign(void=ground["height"].isna()).groupby(
        (ground["fraction"] * MOST_POINTS).round()
    )
    return pd.DataFrame(
        {
            "fraction": groups["fraction"].mean(),
            "height": groups["height"].max().mask(groups["void"].any()),
        }
    )


def _terrain(
    axes: Any, ground: pd.DataFrame, given: pd.Series, antennas: tuple[float, float]
) -> None:
    distance, height = (
        (ground["fraction"] * given["length_km"]).to_numpy(),
        ground["height"].to_numpy(),
    )
    floor = (
        np.nanmin(height)
        - 0.05 * np.ptp(np.nan_to_num([*height, *antennas], nan=np.nanmin(height)))
        - 2
    )
    axes.fill_between(distance, floor, height, color="0.7", linewidth=0)
    if given["clutter"] > 0:
        axes.fill_between(
            distance,
            height,
            height + given["clutter"],
            color=COLOURS[2],
            alpha=0.35,
            linewidth=0,
            label="clutter",
        )
    for x, top, mast in zip(
        (0, given["length_km"]), antennas, (given["height_a"], given["height_b"]), strict=True
    ):
        axes.plot([x, x], [top - mast, top], "k-", linewidth=2.5)
    axes.set(xlabel="Distance from A (km)", ylabel="Height above sea level (m)")


def _zones(axes: Any, given: pd.Series, antennas: tuple[float, float]) -> None:
    length = given["length_km"]
    near = np.linspace(0, length, 101)
    radius = fresnel_radius(near, length - near, given["frequency"])
    for name, label in (("k", "median k"), ("k_e", "effective k")):
        ray = np.interp(near, [0, length], antennas) - earth_bulge(near, length - near, given[name])
        (line,) = axes.plot(near, ray, label=f"{label} = {given[name]:.2f}")
        axes.fill_between(
            near, ray - radius, ray + radius, color=line.get_color(), alpha=0.15, linewidth=0
        )


def _gradient(axes: Any, along: pd.DataFrame | None) -> None:
    if along is None or along["g"].isna().all():
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No map of G on this path", ha="center")
        return
    axes.plot(along["dist_km"], along["g"])
    axes.set(
        xlabel="Distance from A (km)",
        ylabel="G (N-units/km)",
        ylim=(along["g"].min() - 2, along["g"].max() + 2),
    )


def _fades(axes: Any, curves: dict[str, Any], given: pd.Series, faded: pd.Series) -> None:
    if not curves:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No dN1 and no rain rate", ha="center")
        return
    for name, percent in curves.items():
        axes.plot(DEPTHS, percent, label=name)
    allowed = 100 - given["availability"]
    axes.plot(given["margin"], allowed, "ko", label="margin and target")
    deepest = np.fmax.reduce([40, given["margin"], faded["margin_db"]]) + 10
    axes.set(
        yscale="log",
        xlim=(0, deepest),
        ylim=(np.fmin(1e-5, allowed / 10), 100),
        xlabel="Fade depth (dB)",
        ylabel="Time exceeded (%)",
    )
    axes.minorticks_off()
    axes.yaxis.set_major_formatter("{x:g}")


def _fan(
    page: Page,
    ascent: Ascent,
    ground: pd.DataFrame,
    given: pd.Series,
    antennas: tuple[float, float],
) -> None:
    length = given["length_km"]
    aim = (
        antennas[1] - antennas[0] - 4 * float(earth_bulge(length / 2, length / 2, 4 / 3))
    ) / length
    distance, rays = traced(
        ascent.height, ascent.m, antennas[0], aim + np.linspace(-FAN_MRAD, FAN_MRAD, RAYS), length
    )
    buried = rays < np.interp(distance, ground["fraction"] * length, ground["height"])
    rays[np.maximum.accumulate(buried & (distance > length / MOST_POINTS), axis=1)] = np.nan
    caption = f"Rays from A, 0.2 mrad apart, through the ascent of {ascent.label}."
    caption += " Where they thin out at B, the signal fades."
    with page.plot(caption, columns=2, sharey=True, width_ratios=(3, 1)) as (fan, profile):
        _terrain(fan, ground, given, antennas)
        fan.plot(distance[::20], rays[:, ::20].T, color=COLOURS[0], linestyle="-", linewidth=0.5)
        low, high = fan.get_ylim()
        shown = np.unique(
            [low, high, *ascent.height[(ascent.height > low) & (ascent.height < high)]]
        )
        profile.plot(np.interp(shown, ascent.height, ascent.m, np.nan, np.nan), shown)
        profile.set(xlabel="M (M-units)", ylim=(low, high))
