"""The page of a site's study."""

from typing import Any

import numpy as np
import pandas as pd

from ...climatology.credit import CREDIT
from ...core.calendar import MONTH_NAMES
from ...monitor import SILENT, Monitor
from ...options import Derivation
from ...physics.classes import class_names, refraction_class
from ...physics.gradient import DUCTING, gradient_of_k
from ...readers.profiles.ducts import CLEAR_DEPTH, CLEAR_FALL
from ...weather.sites.identity import place_name
from ...weather.sites.sonde_statistics import station_table
from ...weather.sites.study import LATITUDE_MONTHS, SONDES, Study
from .axes import label_date_axis, label_month_axis, label_probability_axis, plot_distribution
from .page import Page

LOW_KM = 4.0
FEWEST_FOR_A_CURVE = 20


def site_page(study: Study, monitor: Monitor = SILENT) -> Page:
    """Report a site: the summary, then counts, profiles, gradients, seasons, delay and latitude.

    Parameters
    ----------
    study : Study
        The result of `site_study`.
    monitor : Monitor, optional
        Can cancel the drawing.

    Returns
    -------
    Page
        The report, not yet written.
    """
    place = place_name(study.lon, study.lat)
    page = Page(f"Refractivity within {study.radius:g}° of {place}", study.synthetic, monitor)
    _add_summary(page, study)
    page.add_heading("Data by year")
    page.add_paragraph(
        "The range of each year's mean profile. Its lowest level may rest on few profiles."
    )
    page.add_table(study.tables["years"])
    sections = {
        "heights": _add_profiles,
        "gradients": _add_gradients,
        "months": _add_months,
        "delay": _add_delay,
        "latitudes": _add_latitudes,
    }
    for name, section in sections.items():
        if name in study.tables:
            section(page, study.tables[name], study)
    if study.uses_climatology:
        page.add_paragraph(CREDIT)
    page.add_downloads(study.tables)
    return page


def _add_summary(page: Page, study: Study) -> None:
    page.add_heading("Propagation conditions")
    conditions = study.tables.get("conditions", pd.DataFrame())
    for row in conditions.to_dict("records"):
        gradient = gradient_of_k(row["Median k"])
        grade = refraction_class([gradient], "guide")[0]
        if grade == "beyond the guide":
            grade = (
                "rays bend more than standard, which adds clearance"
                if gradient < 0
                else "worse than bad"
            )
        poor = row["difficult (%)"] + row["bad (%)"] + row["below 0.4 (%)"]
        page.add_paragraph(
            f"By {row['Profiles']} {row['Source']}, the median k over the {row['Layer']} "
            f"is {row['Median k']:.2f}: {grade}. "
            f"Conditions are difficult or worse, with k under 2/3, in {poor:.1f} % of them."
        )
    if len(conditions):
        page.add_table(conditions.round(2))
    page.add_paragraph(
        "The k guide: 4/3 is perfect, from 1 ideal, from 2/3 average, "
        "from 1/2 difficult, from 0.4 bad."
    )
    if SONDES not in study.near:
        page.add_warning(
            "Occultations cannot resolve the lowest 200 m, "
            "so ducts and thin-layer gradients are unknown."
        )
        return
    stations = station_table(study.near[SONDES], Derivation())
    for station in stations.to_dict("records"):
        if station["note"]:
            page.add_warning(f"{station['station']}: {station['note']}.")
    names = {
        "station": "Station", "name": "Name", "elev_m": "Elevation (m)", "count": "Ascents",
        "res_m": "Level spacing (m)", "n0": "N0 (N-units)", "dn": "ΔN (N-units)",
        "sduct_pct": "Surface duct (%)", "educt_pct": "Elevated duct (%)",
        "cduct_pct": "Clear duct (%)",
    }  # fmt: skip
    page.add_table(stations[list(names)].rename(columns=names).round(1))
    page.add_paragraph(
        "Surface and elevated ducts count every fall of M, so finer reports show more of them, "
        f"and many are only rounding. In a clear duct M falls by over {CLEAR_FALL:g} across "
        f"{CLEAR_DEPTH:g} m: use that count to compare stations."
    )


def _add_profiles(page: Page, table: pd.DataFrame, study: Study) -> None:
    page.add_heading("Mean profiles")
    height = table["Height (km)"]

    def draw(axes: Any, quantity: str, label: str, top: float = np.inf) -> None:
        for source in study.near:
            axes.plot(table[f"{quantity}, {source}"].where(height <= top), height, label=source)
        axes.set(xlabel=label, ylabel="Height above sea level (km)")

    caption = (
        "Mean N beside ITU's reference profile, and the number of profiles behind each height."
    )
    with page.plot(caption, columns=3, height=4.4, sharey=True) as (n, excess, count):
        draw(n, "N", "N (N-units)")
        n.plot(table["N, ITU"], height, "k:", label="ITU")
        draw(excess, "N - ITU", "N minus ITU's (N-units)")
        if len(study.near) > 1:
            excess.plot(
                table["N, sondes - occultations"], height, label="sondes minus\noccultations"
            )
        draw(count, "Profiles", "Profiles (number)")
        count.set_xlim(0, 1.1 * count.get_xlim()[1])
        for axes in (excess, count):
            axes.set_ylabel("")
    caption = "G is the mean over each 0.1 km, and gives k. A mean profile hides passing ducts."
    with page.plot(caption, columns=3, height=4.4) as (g, k, m):
        draw(g, "G", "G (N-units/km)")
        draw(k, "k", "k (no unit)")
        k.axvline(4 / 3, color="black", linestyle=":", label="4/3")
        k.set_xlim(max(k.get_xlim()[0], 0), min(k.get_xlim()[1], 3))
        draw(m, "M", "M (M-units)", height.min() + LOW_KM)


def _add_gradients(page: Page, table: pd.DataFrame, study: Study) -> None:
    page.add_heading("Gradient over the lowest 65 m")
    with page.plot("A normal distribution would be a straight line.", height=4) as axes:
        for hour, part in study.near[SONDES].dropna(subset="g65").groupby("hour"):
            if len(part) >= min(FEWEST_FOR_A_CURVE, len(study.near[SONDES]) / 4):
                plot_distribution(axes, part["g65"], f"{hour:02.0f} UTC, {len(part)} ascents")
        axes.axhline(DUCTING, color="black", linewidth=0.8, linestyle=":", label="ducting below")
        label_probability_axis(axes, "Percentage of ascents with a lower gradient (%)")
        axes.set_ylabel("G, lowest 65 m (N-units/km)")
    page.add_table(table.round(2))
    page.add_paragraph(
        "A dash marks a percentile that the sample cannot support. "
        "β0 is the time with G under -100 in the lowest 100 m."
    )


def _add_months(page: Page, table: pd.DataFrame, study: Study) -> None:
    page.add_heading("By month")
    kinds = [name for name in table if "duct" in name]
    caption = "Monthly means, and ascents with a duct." if kinds else "Monthly means."
    with page.plot(caption, columns=3 if kinds else 2) as axes:
        for source, part in table.groupby("Source", sort=False):
            part = part.set_index("Month").reindex(range(1, 13))
            for each, name in zip(axes, ("N0 (N-units)", "ΔN (N-units)"), strict=False):
                each.plot(part[name], marker="o", markersize=3, label=source)
                each.set_ylabel(name)
            for name in kinds if source == SONDES else []:
                axes[2].plot(part[name], marker="o", markersize=3, label=name.split()[0].lower())
                axes[2].set_ylabel("Ascents with a duct (%)")
        for each in axes:
            label_month_axis(each)
    month_names = [MONTH_NAMES[month - 1] for month in table["Month"]]
    page.add_table(table.assign(Month=month_names).round(1))


def _add_delay(page: Page, table: pd.DataFrame, study: Study) -> None:
    page.add_heading("Delay")
    caption = (
        "Daily means, from the ground to space. ITU's profile is taken from the same ground height."
    )
    with page.plot(caption, rows=2, height=5, sharex=True) as (zenith, slant):
        for (source, part), marker in zip(table.groupby("Source", sort=False), "ox", strict=False):
            dots = {
                "linestyle": "",
                "marker": marker,
                "markersize": 2.5,
                "label": source,
                "rasterized": len(part) > 2000,
            }
            zenith.plot(part["Day"].to_numpy(), part["Zenith delay (m)"], **dots)
            slant.plot(part["Day"].to_numpy(), part["Slant delay (m)"], **dots)
        first = table[table["Source"] == table["Source"].iloc[0]]
        zenith.axhline(
            first["ITU zenith delay (m)"].mean(), color="black", linestyle=":", label="ITU"
        )
        zenith.set_ylabel("Zenith delay (m)")
        slant.set_ylabel(f"Slant delay at {study.angle:g}° (m)")
        label_date_axis(slant)


def _add_latitudes(page: Page, table: pd.DataFrame, study: Study) -> None:
    page.add_heading("All stations by latitude")
    classes = class_names(Derivation.scheme)
    values = table.assign(**{"Dominant class": table["Dominant class"].map(classes.index)})
    caption = "Every station in the input, near or far."
    names = ("N0 (N-units)", "ΔN (N-units)", "k", "Dominant class")
    with page.plot(caption, columns=2, rows=2, height=5.5) as axes:
        for each, name in zip(axes, names, strict=True):
            for month, marker in zip(LATITUDE_MONTHS.values(), "ox", strict=True):
                part = values[values["Month"] == month]
                each.plot(
                    part["Latitude (°)"], part[name], linestyle="", marker=marker, label=month
                )
            each.set(xlabel="Latitude (°)", ylabel="k (no unit)" if name == "k" else name)
        axes[-1].set_yticks(range(len(classes)), classes)
    page.add_table(table.round(2))
