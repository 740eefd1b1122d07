"""The page that compares occultations with radiosonde ascents."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...climatology import CREDIT
from ...core.arrays import nan_filled
from ...options.profiles import PairingOptions
from ...weather.pairs.statistics import FEWEST_ASCENTS, QUANTITIES
from .page import COLOURS, Page

LOW_KM = 4.0
TABLE_KM = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20)
MOST_STATIONS = 40


def pairs_page(
    pairs: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    caveats: Sequence[str],
    options: PairingOptions,
    synthetic: bool,
) -> Page:
    """Report occultations less sondes: overall, by height, by the gap and by station.

    Parameters
    ----------
    pairs : pandas.DataFrame
        A row for each pair.
    tables : mapping of pandas.DataFrame
        The tables of `pair_tables`.
    caveats : sequence of str
        What limits the result.
    options : PairingOptions
        The limits within which the pairs were found.
    synthetic : bool
        Whether any profile is made up.

    Returns
    -------
    Page
        The page, with its tables as downloads.
    """
    page = Page("Occultations against radiosondes", synthetic)
    stations = tables["stations"]
    page.add_paragraph(
        f"Pairs: {len(pairs):,}, with {stations['Ascents'].sum():,} ascents from {len(stations)} "
        f"station{'s' * (len(stations) > 1)}, {pairs['time'].min():%Y-%m-%d} to "
        f"{pairs['time'].max():%Y-%m-%d}. Each occultation is paired with its nearest ascent "
        f"within {options.distance:g} km and {options.hours:g} h; the median pair is "
        f"{pairs['apart_km'].median():.0f} km and {pairs['apart_h'].abs().median():.1f} h apart. "
        "Every difference is occultation less sonde."
    )
    for caveat in caveats:
        page.add_warning(caveat)
    page.add_table(_with_intervals(tables["summary"]))
    page.add_paragraph(
        "The places' difference is what the climatology expects between the two positions and "
        "their grounds. A difference also holds the sonde's own error and the weather between the "
        "two, so the rms is more than the occultations' error."
    )
    if len(tables["heights"]):
        _add_heights(page, tables["heights"])
    if len(tables["gaps"]):
        _add_gaps(page, tables["gaps"])
    page.add_heading("By station")
    if len(stations) > MOST_STATIONS:
        page.add_paragraph(f"The {MOST_STATIONS} stations with most pairs. The CSV has all.")
    page.add_table(stations.head(MOST_STATIONS).round(2).round({"Mean distance (km)": 0}))
    page.add_small_print(
        "The 95 % intervals count ascents, not pairs, since occultations that share an ascent "
        f"share its error. They need {FEWEST_ASCENTS} ascents, hold for these stations, and are "
        f"too narrow where the same weather lasts over many ascents. {CREDIT}"
    )
    page.add_downloads(tables)
    return page


def _add_heights(page: Page, table: pd.DataFrame) -> None:
    page.add_heading("N by height")
    lowest = table[table["Height (km)"] <= table["Height (km)"].min() + LOW_KM]
    for which, rows in {"all": table, "the lowest": lowest}.items():
        if which != "all" and len(rows) == len(table):
            continue
        caption = (
            f"Bias and rms in % of the sondes' mean N at {which} heights, with 95 % intervals. "
            "Only levels that the occultation measured count, so the pairs change with height."
        )
        with page.plot(caption, columns=3, height=3.8, sharey=True) as (bias, rms, count):
            height = rows["Height (km)"]
            for axes, measure in ((bias, "Bias"), (rms, "rms")):
                value, low, high = _measure(rows, measure, "%")
                axes.fill_betweenx(height, low, high, color=COLOURS[0], alpha=0.25, linewidth=0)
                axes.plot(value, height)
                axes.axvline(0, color="black", linewidth=0.8, linestyle="-")
                axes.set_xlabel(f"{measure} (%)")
            count.plot(rows["Pairs"], height, label="pairs")
            count.plot(rows["Ascents"], height, label="ascents")
            count.set(xlabel="Number", xlim=(0, 1.1 * rows["Pairs"].max()))
            bias.set_ylabel("Height above sea level (km)")
    page.add_table(_with_intervals(table[table["Height (km)"].round(1).isin(TABLE_KM)]))


def _add_gaps(page: Page, table: pd.DataFrame) -> None:
    page.add_heading("N0 and ΔN by the gap to the ground")
    caption = (
        "The gap lies between an occultation's lowest level and its ground, and is bridged as for "
        "the maps. Bars are 95 % intervals. The numbers of pairs stand along the foot."
    )
    with page.plot(caption, columns=2, height=3.8) as panels:
        for axes, symbol in zip(panels, QUANTITIES.values(), strict=True):
            rows = table[table["Quantity"] == symbol]
            place = np.arange(len(rows))
            for measure, marker, offset in (("Bias", "o", -0.07), ("rms", "s", 0.07)):
                value, low, high = _measure(rows, measure, "N-units")
                bars = nan_filled(np.array([value - low, high - value])).clip(min=0)
                axes.errorbar(
                    place + offset, value, bars, linestyle="", marker=marker, markersize=4,
                    capsize=2, label=measure.lower(),
                )  # fmt: skip
            axes.axhline(0, color="black", linewidth=0.8, linestyle="-")
            labels = [
                gap.replace(" to ", " to\n") + f"\n({pairs})"
                for gap, pairs in zip(rows["Gap (m)"], rows["Pairs"], strict=True)
            ]
            axes.set_xticks(place, labels, size=8)
            axes.set(
                xlabel="Gap (m)", ylabel=f"{symbol} (N-units)", xlim=(-0.5, max(len(rows), 1) - 0.5)
            )
    page.add_table(_with_intervals(table))


def _measure(rows: pd.DataFrame, measure: str, unit: str) -> list[Any]:
    ends = ("", ", 95 % from", ", 95 % to")
    return [rows[f"{measure}{end} ({unit})"].to_numpy() for end in ends]


def _with_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table with each interval's two ends in the cell of its value."""
    shown = table[[name for name in table if "95 %" not in name]].round(2)
    for start in (name for name in table if ", 95 % from" in name):
        name = start.replace(", 95 % from", "")
        cells = table[[name, start, start.replace("from", "to")]].to_numpy().round(2) + 0.0
        shown[name] = [
            None
            if np.isnan(value)
            else f"{value:.2f}" + ("" if np.isnan(low) else f" ({low:.2f} to {high:.2f})")
            for value, low, high in cells
        ]
    return shown
