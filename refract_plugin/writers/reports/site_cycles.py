"""The daily and yearly cycles of a site's page."""

from typing import Any

import pandas as pd

from ...core.calendar import MONTH_NAMES
from ...weather.sites.study import Study
from ...weather.sites.study_cycles import DAILY, DUCTS, FEWEST_IN_A_MONTH
from ...weather.sites.study_samples import BAND, FEWEST, QUANTITIES, SONDES
from .axes import label_month_axis
from .page import COLOURS, Page
from .site_parts import BAND_WORDS, SOURCE_STYLES, add_shared_legend, style_stations

SOLAR = "Local solar time (h)"
MONTHS = range(1, 13)


def add_cycles(page: Page, study: Study) -> None:
    """Add the stations' daily cycles and, if there are several, their yearly cycles.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Daily cycles", 3)
    if "station_hours" in study.tables:
        _add_daily_cycles(page, study, study.tables["station_hours"])
    else:
        page.add_paragraph(
            f"No station has two launch hours with {FEWEST} ascents each in the same months."
        )
    if len(study.tables["stations"]) == 1:
        return
    page.add_heading("Yearly cycles", 3)
    if "station_months" not in study.tables:
        page.add_paragraph(f"No station has a month with {FEWEST_IN_A_MONTH} ascents.")
        return
    caption = (
        f"Each station's monthly means, where it has {FEWEST_IN_A_MONTH} ascents, with its daily "
        "cycle taken out. Stations at different heights can differ by height alone."
    )
    with page.plot(caption, columns=2, height=3.9) as panels:
        for axes, name in zip(panels, QUANTITIES.values(), strict=True):
            for rows, style in style_stations(study, study.tables["station_months"]):
                axes.plot(rows.set_index("Month")[f"{name} (N-units)"].reindex(MONTHS), **style)
            axes.set_ylabel(f"{name} (N-units)")
            label_month_axis(axes)
        add_shared_legend(panels)


def _add_daily_cycles(page: Page, study: Study, table: pd.DataFrame) -> None:
    caption = (
        "Each launch hour's departure from the mean of that station's hours, with two standard "
        "errors. Hours are compared only within the same month of the same year, which takes out "
        f"the season, and need {FEWEST} such ascents. An hour flown in one season tells of that "
        "season alone. The lines only join a station's points: two launches a day do not show "
        "the daily range."
    )
    with page.plot(caption, columns=len(DAILY), height=3.9) as panels:
        for axes, (name, unit) in zip(panels, DAILY.values(), strict=True):
            column = f"{name} departure ({unit})"
            for rows, style in style_stations(study, table) if column in table else ():
                rows = rows.dropna(subset=column).sort_values(SOLAR)
                axes.plot(rows[SOLAR], rows[column], **{**style, "linewidth": 0.6})
                if style["color"] in COLOURS:
                    reach = 2 * rows[f"{name} standard error ({unit})"]
                    ends = rows[column] - reach, rows[column] + reach
                    axes.vlines(rows[SOLAR], *ends, color=style["color"], linewidth=1.2)
            axes.set(xlabel=SOLAR, ylabel=column, xlim=(-0.7, 24.7), xticks=range(0, 25, 6))
        add_shared_legend(panels)


def add_months(page: Page, study: Study) -> None:
    """Add the monthly means with their spreads, and the ducts of each month.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("By month")
    table = study.tables["months"]
    kinds = [f"{name} (%)" for name in DUCTS]
    kinds = [name for name in kinds if name in table and table[name].notna().any()]
    caption = f"Monthly means{', and ascents with a duct' * bool(kinds)}. {BAND_WORDS}"
    if "stations" in study.tables and len(study.tables["stations"]) > 1:
        caption += " The stations are pooled, so a band includes the differences between them."
    if any("same stations" in name for name in table):
        caption += (
            " A station that reports in only some months shifts those months; the line for the "
            "same stations all year is corrected for that."
        )
    with page.plot(caption, columns=3 if kinds else 2, height=3.9) as axes:
        for source, part in table.groupby("Source", sort=False):
            part = part.set_index("Month").reindex(MONTHS)
            for each, name in zip(axes, QUANTITIES.values(), strict=False):
                _draw_months(each, part, name, source)
            for name, colour, marker in zip(kinds, COLOURS[2:], "os^D", strict=False):
                if source == SONDES:
                    style = {"color": colour, "marker": marker, "markersize": 3, "linestyle": "-"}
                    axes[2].plot(part[name], label=name[:-4].lower(), linewidth=1, **style)
        if kinds:
            axes[2].set(ylabel="Ascents with a duct (%)", ylim=(-3, 103))
        for each in axes:
            label_month_axis(each)
            each.set_xlim(0.5, 12.5)
        add_shared_legend(axes, 4)
    shown = table[["Source", "Month", "Profiles", "N0 (N-units)", "ΔN (N-units)", *kinds]]
    page.add_table(shown.assign(Month=[MONTH_NAMES[each - 1] for each in table["Month"]]).round(1))


def _draw_months(axes: Any, months: pd.DataFrame, name: str, source: str) -> None:
    style = SOURCE_STYLES[source]
    axes.plot(months[f"{name} (N-units)"], marker="o", markersize=3, label=source, **style)
    low, high = (months[f"{name} at {percent} % (N-units)"] for percent in BAND)
    # A block for each month, so that one without neighbours shows too.
    known = months.index[low.notna()]
    axes.bar(known, (high - low)[known], 1, low[known], color=style["color"], alpha=0.18)
    axes.use_sticky_edges = False
    same = months.get(f"{name}, same stations (N-units)")
    if same is not None and same.notna().any():
        axes.plot(same, "k:", linewidth=1.2, label="same stations all year")
    axes.set_ylabel(f"{name} (N-units)")
