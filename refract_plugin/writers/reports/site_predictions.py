"""Predicted against measured gradients of the lowest 80 m, on a site's page."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...core.tally import list_some
from ...weather.sites.study import Study
from ...weather.sites.study_predictions import (
    FEWEST_MEASURED,
    MEASURED,
    OWN,
    OWN_WITH_MEDIAN,
    PERCENT,
    PREDICTED,
    SURFACE_SITE,
)
from ...weather.sites.tails import FEWEST
from .axes import label_probability_axis, normal_deviate
from .page import COLOURS, Page
from .site_parts import add_shared_legend, warn_of_notes

MOST_STATIONS, MOST_SITES = 6, 6
BOUNDS = ("Measured, 95 % from", "Measured, 95 % to")
STYLES = {
    OWN: {"color": COLOURS[0], "linestyle": "-", "marker": "s"},
    OWN_WITH_MEDIAN: {"color": COLOURS[1], "linestyle": "--", "marker": "^"},
    SURFACE_SITE: {"color": COLOURS[2], "linestyle": "-.", "marker": "x"},
}


def add_predictions(page: Page, study: Study) -> None:
    """Add Salamon's predictions beside the measured percentiles, with their caveats.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Predicted and measured G over the lowest 80 m")
    table = study.tables.get("predictions")
    if table is None or table[PREDICTED].isna().all():
        page.add_paragraph(
            f"There is nothing to compare. Salamon's model needs {FEWEST} ascents at one station, "
            f"or a surface site and a station with {FEWEST_MEASURED}, and must give a rising curve."
        )
    else:
        _add_comparison(page, study, table)
    if table is not None:
        warn_of_notes(page, _name_notes(table))


def _name_notes(table: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each prediction's name and note. A station's second is named only if its note differs."""
    rows = table[["Station", "Predicted from", "Surface site", "Note"]].drop_duplicates()
    own = {}
    for station, kind, site, note in rows.itertuples(index=False):
        if kind == OWN:
            own[station] = note
        if kind != OWN_WITH_MEDIAN:
            yield site or station, note
        elif note != own[station]:
            yield f"{station} with its median", note


def _add_comparison(page: Page, study: Study, table: pd.DataFrame) -> None:
    predicted = table.dropna(subset=PREDICTED)
    ids = predicted["Station"].unique()
    shown = ids[:MOST_STATIONS]
    caption = (
        "Salamon's model, which predicts G from the variation of surface refractivity, against "
        "the ascents. A percentile is given only where the ascents bound it on both sides. The "
        "bars are those 95 % intervals, for independent ascents; spells of weather widen them."
    )
    columns = len(shown) if len(shown) < 4 else (len(shown) + 1) // 2
    lines, rows = [], 1 + (len(shown) > 3)
    with page.plot(caption, columns=columns, rows=rows, height=1.2 + 2.6 * rows) as drawn:
        panels = list(drawn) if len(shown) > 1 else [drawn]
        for axes, id in zip(panels, shown, strict=False):
            lines += _draw_station(axes, id, table[table["Station"] == id])
        for axes in panels[len(shown) :]:
            axes.set_visible(False)
        for axes in panels[::columns]:
            axes.set_ylabel("G, lowest 80 m (N-units/km)")
        add_shared_legend(panels, 2)
    values = pd.DataFrame([line[2].to_dict() for line in lines]).sort_index(axis="columns")
    heads = pd.DataFrame([line[:2] for line in lines], columns=["Station", "G (N-units/km)"])
    page.add_table(heads.join((values.round() + 0.0).rename(columns="{:g} %".format)))
    page.add_small_print(
        f"At most the nearest {MOST_STATIONS} stations are shown, each with {MOST_SITES} surface "
        "sites. predictions.csv has them all, with the differences."
    )
    page.add_warning(
        "The model is made for years of hourly readings. Ascents sample a few hours of the day, "
        "and so do their measured percentiles. Their own Ns is also the foot of each measured "
        "gradient, so that test is not independent, and a curve given the measured median is "
        "less so. The paper's rms errors at 1, 50 and 99 % are 81, 28 and 96 N-units/km."
    )
    if (predicted["Predicted from"] == SURFACE_SITE).any():
        page.add_warning(
            "A surface site is held against the nearest station. It has its own ground, hours and "
            "years, so a difference need not be the model's error."
        )
    stations = study.tables["stations"]
    weak = stations["Station"].isin(ids) & stations["Caveats"].str.contains("low_|coarse")
    if weak.any():
        page.add_warning(
            f"{list_some(stations['Station'][weak].tolist())}: the lowest layer is doubtful or "
            "coarsely measured, so the measured gradients are no firm truth."
        )


def _draw_station(axes: Any, id: str, rows: pd.DataFrame) -> list[tuple[str, str, pd.Series]]:
    """Draw one station, and return its lines for the table."""
    measured = rows.drop_duplicates(PERCENT).set_index(PERCENT)
    places = normal_deviate(measured.index)
    axes.plot(places, measured[MEASURED], "ko", markersize=4, label="measured", zorder=3)
    axes.vlines(places, *(measured[name] for name in BOUNDS), color="black", linewidth=1.2)
    lines = [(id, "Measured", measured[MEASURED]), *(("", name, measured[name]) for name in BOUNDS)]
    predicted = rows.dropna(subset=PREDICTED)
    curves = list(predicted.groupby(["Predicted from", "Surface site"], sort=False))
    own = sum(kind != SURFACE_SITE for (kind, _), _ in curves)
    for (kind, site), curve in curves[: own + MOST_SITES]:
        values = curve.set_index(PERCENT)[PREDICTED]
        style = {**STYLES[kind], "markersize": 3.5, "linewidth": 1}
        if kind == OWN_WITH_MEDIAN:  # a line would pass by the median, which is left out
            style |= {"linestyle": "", "markersize": 5}
        axes.plot(normal_deviate(values.index), values, label=f"predicted from {kind}", **style)
        source = f"{site}, {curve['Distance (km)'].iloc[0]:.0f} km away" if site else kind
        lines.append(("", f"Predicted from {source}", values))
    label_probability_axis(axes, PERCENT)
    axes.set_title(f"{id[:20]}, {measured['Ascents'].iloc[0]} ascents")
    return lines
