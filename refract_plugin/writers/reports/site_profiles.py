"""The mean profiles and the delays of a site's page."""

from typing import Any

import numpy as np
import pandas as pd

from ...physics.gradient import DUCTING
from ...weather.sites.study import Study
from ...weather.sites.study_profiles import has_true_heights
from ...weather.sites.study_samples import BAND, FEWEST, SONDES
from .axes import label_date_axis
from .page import Page
from .site_parts import BAND_WORDS, SOURCE_STYLES, add_first_rows, add_shared_legend

LOW_KM = 3.0
HIGHEST_K = 4.0
UNEVEN_GROUND = 100.0  # m between the lowest and the highest ground, from which it matters
GUIDE = {"color": "black", "linestyle": ":", "linewidth": 1}
LABELS = {
    "N": "N (N-units)",
    "N - ITU": "N minus ITU's (N-units)",
    "G": "G (N-units/km)",
    "k": "k (no unit)",
    "M": "M (M-units)",
    "Profiles": "Profiles (number)",
}


def add_profiles(page: Page, study: Study) -> None:
    """Add the mean profiles with their spreads, whole and over the lowest 3 km.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Mean profiles")
    table = study.tables["heights"]
    grounds = pd.concat([rows["ground_m"] for rows in study.near.values()]).dropna()
    caption = (
        "Mean N beside ITU's reference profile, the mean gradient over each 0.1 km, and the "
        f"number of profiles behind each height. {BAND_WORDS}"
    )
    _add_figure(page, study, table, ("N", "N - ITU", "G", "Profiles"), caption)
    base = grounds.min() / 1000 if len(grounds) else table["Height (km)"].min()
    caption = (
        f"The {LOW_KM:g} km above the lowest ground, which is at {1000 * base:.0f} m. k is that "
        f"of the mean G, and is cut off at {HIGHEST_K:g}; its dotted line is 4/3. M is summed from "
        f"the mean G. A mean profile hides passing ducts. {BAND_WORDS}"
    )
    low = table[table["Height (km)"] <= base + LOW_KM + 0.1]
    if len(low):
        _add_figure(page, study, low, ("N", "G", "k", "M"), caption, (base, base + LOW_KM))
    if grounds.max() - grounds.min() > UNEVEN_GROUND:
        page.add_warning(
            f"The ground lies between {grounds.min():.0f} and {grounds.max():.0f} m, so each "
            "height has its own set of places. Mean N and the bands can step where higher ground "
            "joins. Such a step is no layer of the air. G, k and the line of M come from each "
            "profile's own gradients, so it makes no false duct there; but they mix one place's "
            "surface layer with the free air over another."
        )
    if len(study.near) > 1:
        page.add_small_print(
            "Sondes and occultations are from different places and times, so the difference of "
            "their means is not the error of either."
        )


def _add_figure(
    page: Page,
    study: Study,
    table: pd.DataFrame,
    quantities: tuple[str, ...],
    caption: str,
    span: tuple[float, float] | None = None,
) -> None:
    height = table["Height (km)"]
    with page.plot(caption, columns=len(quantities), height=4.6, sharey=True) as panels:
        for axes, quantity in zip(panels, quantities, strict=True):
            for source in study.near:
                _draw_profile(axes, table, quantity, source)
            axes.set_xlabel(LABELS[quantity])
            if quantity == "N":
                axes.plot(table["N, ITU"], height, label="ITU", **GUIDE)
            elif quantity == "N - ITU" and len(study.near) > 1:
                style = {"color": "#009e73", "linestyle": "-.", "linewidth": 1}
                between = table["N, sondes - occultations"]
                axes.plot(between, height, label="sondes minus occultations", **style)
            elif quantity == "k":
                axes.axvline(4 / 3, **GUIDE)
                axes.set_xlim(max(axes.get_xlim()[0], 0), min(axes.get_xlim()[1], HIGHEST_K))
            elif quantity == "Profiles":
                axes.set_xlim(0, 1.1 * axes.get_xlim()[1])
        panels[0].set(ylabel="Height above sea level (km)", ylim=span)
        add_shared_legend(panels, 4)


def _draw_profile(axes: Any, table: pd.DataFrame, quantity: str, source: str) -> None:
    style = SOURCE_STYLES[source]
    height = table["Height (km)"] + (0.05 if quantity in ("G", "k") else 0)
    mean = table[f"{'M from G' if quantity == 'M' else quantity}, {source}"]
    count = table[f"Profiles, {source}"]
    if quantity == "Profiles":
        axes.plot(mean.where(count > 0), height, label=source, **style)
        return
    thin = (count > 0) & (count < min(FEWEST, count.max() / 2))
    axes.plot(mean.mask(thin), height, label=source, **style)
    if thin.any():
        faint = {**style, "linewidth": 0.6, "alpha": 0.6}
        axes.plot(mean, height, label=f"{source}, few profiles", **faint)
    low, high = (table[f"{quantity} at {percent} %, {source}"] for percent in BAND)
    if quantity == "k":
        high = high.mask(table[f"G at {BAND[0]} %, {source}"] <= DUCTING, np.inf)
        high = high.clip(upper=2 * HIGHEST_K)
    if low.notna().any():
        axes.fill_betweenx(height, low, high, color=style["color"], alpha=0.18, linewidth=0)


def add_delay(page: Page, study: Study) -> None:
    """Add each profile's delay, beside ITU's from the same ground.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Delay")
    table = study.tables["profile_delays"]
    ground, time = table["Ground (m)"], table["Time"]
    uneven = ground.max() - ground.min() > UNEVEN_GROUND
    caption = (
        "Each profile's delay from its ground to space, and that of ITU's reference profile from "
        "the same ground. Higher ground has less air above it, so compare places by the difference."
    )
    names = [["zenith", "slant"], ["excess", "ground" if uneven else "excess"]]
    size = 1.2 if len(table) > 2000 else 2.5 if len(table) > 50 else 5
    dots = {"linestyle": "", "markersize": size, "rasterized": len(table) > 500}
    with page.panels(caption, names, 5.6) as axes:
        for source, part in table.groupby("Source", sort=False):
            style = {**SOURCE_STYLES[source], **dots, "marker": "o" if source == SONDES else "x"}
            when = part["Time"].to_numpy()
            axes["zenith"].plot(when, part["Zenith delay (m)"], label=source, **style)
            axes["slant"].plot(when, part["Slant delay (m)"], **style)
            axes["excess"].plot(when, part["Zenith delay - ITU (m)"], **style)
            if uneven:
                axes["ground"].plot(part["Ground (m)"], part["Zenith delay (m)"], **style)
        itu = {**dots, "color": "black", "marker": "_", "label": "ITU, from the same ground"}
        axes["zenith"].plot(time.to_numpy(), table["ITU zenith delay (m)"], **itu)
        axes["excess"].axhline(0, **GUIDE)
        axes["zenith"].set_ylabel("Zenith delay (m)")
        axes["slant"].set_ylabel(f"Slant delay at {study.angle:g}° (m)")
        axes["excess"].set_ylabel("Zenith delay minus ITU's (m)")
        for name in ("zenith", "slant", "excess"):
            if time.max() - time.min() < pd.Timedelta(days=2):
                day = pd.Timedelta(days=2)
                axes[name].set_xlim(time.min() - day, time.max() + day)
            label_date_axis(axes[name])
            axes[name].xaxis.get_major_locator().maxticks.update(dict.fromkeys(range(7), 7))
            axes[name].xaxis.get_major_locator().minticks = 3
        if uneven:
            ordered = table.sort_values("Ground (m)")
            axes["ground"].plot(ordered["Ground (m)"], ordered["ITU zenith delay (m)"], "k-", lw=1)
            axes["ground"].set(xlabel="Ground above sea level (m)", ylabel="Zenith delay (m)")
        add_shared_legend(axes.values(), marker_scale=5 / size)
    for source, excess in table.groupby("Source", sort=False)["Zenith delay - ITU (m)"]:
        page.add_paragraph(
            f"For the {source}, the zenith delay minus ITU's is {excess.mean():+.3f} m"
            + (f", the mean of {len(excess)} profiles." if len(excess) > 1 else ".")
        )
    page.add_small_print(
        "ITU's reference is one profile for the whole world. Moist tropical air has some tenths of "
        "a metre more delay and dry air less, so this difference is climate, and no error."
    )


def add_years(page: Page, study: Study) -> None:
    """Add the number of profiles in each year, and the ends of its mean profile.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Data by year")
    page.add_paragraph(
        "The range of each year's mean profile. Its lowest level may rest on few profiles, and on "
        "other places from year to year, so it cannot show a trend."
    )
    if unplaced := sum(int((~has_true_heights(rows)).sum()) for rows in study.near.values()):
        page.add_warning(
            f"The files of {unplaced} ascents give no heights above sea level, so the mean "
            "profiles leave them out."
        )
    add_first_rows(page, study.tables["years"], "years", 100)
