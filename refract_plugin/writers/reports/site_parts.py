"""What the sections of a site's page share."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ...core.tally import list_some
from ...weather.sites.study import Study
from ...weather.sites.study_samples import BAND, FEWEST, OCCULTATIONS, SONDES
from .page import COLOURS, DASHES, Page

SOURCE_STYLES = {
    SONDES: {"color": COLOURS[0], "linestyle": "-"},
    OCCULTATIONS: {"color": COLOURS[1], "linestyle": "--"},
}
MARKERS = "os^Dvp"
GREY = {"color": "0.7", "linestyle": "-", "linewidth": 0.6, "marker": ".", "markersize": 2}
MOST_ROWS = 30
BAND_WORDS = (
    f"A band spans the {BAND[0]}th to the {BAND[1]}th percentile of single profiles, "
    f"and is drawn where there are {FEWEST} or more."
)


def add_first_rows(page: Page, table: pd.DataFrame, name: str, most: int = MOST_ROWS) -> None:
    """Add a table, or the top of a long one and where to find the rest.

    Parameters
    ----------
    page : Page
        The page to add to.
    table : pandas.DataFrame
        The table, as it is to be shown.
    name : str
        The name of its CSV.
    most : int, optional
        The most rows to show.
    """
    page.add_table(table.head(most))
    if len(table) > most:
        page.add_small_print(f"The first {most} of {len(table)} rows. {name}.csv has them all.")


def warn_of_notes(page: Page, notes: Iterable[tuple[str, str]]) -> None:
    """Add each distinct remark once, with the first of the stations that it is about.

    Parameters
    ----------
    page : Page
        The page to add to.
    notes : iterable of (str, str)
        Each station and its note, whose remarks are parted by semicolons.
    """
    about: dict[str, dict[str, None]] = {}
    for station, note in notes:
        for remark in filter(None, note.split("; ")):
            about.setdefault(remark, {})[station] = None
    # Remarks on the same stations are joined again.
    remarks: dict[tuple[str, ...], list[str]] = {}
    for remark, stations in about.items():
        remarks.setdefault(tuple(stations), []).append(remark)
    for ids, said in remarks.items():
        page.add_warning(f"{list_some(list(ids))}: {'; '.join(said)}.")


def style_stations(
    study: Study, table: pd.DataFrame
) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Give each station its line: the nearest six their own, and the others grey.

    Parameters
    ----------
    study : Study
        The study, for the order of its stations.
    table : pandas.DataFrame
        Rows with a column `Station`.

    Yields
    ------
    rows : pandas.DataFrame
        Those of one station.
    style : dict
        Keywords for matplotlib's `plot`.
    """
    parts, stations = dict(list(table.groupby("Station"))), study.tables["stations"]
    if len(stations) > len(COLOURS):  # else each keeps its colour through the page
        stations = stations[stations["Station"].isin(list(parts))]
    for rank, (id, name) in enumerate(zip(stations["Station"], stations["Name"], strict=True)):
        if id not in parts:
            continue
        if rank >= len(COLOURS):
            others = f"{len(stations) - rank} further away" if rank == len(COLOURS) else None
            yield parts[id], {**GREY, "zorder": 1, "label": others}
            continue
        # The space keeps an id with a leading underscore in the legend.
        label = f" {id} {name if isinstance(name, str) and name != id else ''}"[:30]
        line = {"color": COLOURS[rank], "linestyle": DASHES[rank], "linewidth": 1.2}
        yield parts[id], {**line, "marker": MARKERS[rank], "markersize": 4, "label": label}


def add_shared_legend(panels: Iterable[Any], columns: int = 3, marker_scale: float = 1) -> None:
    """Put one legend under a figure, in place of one in each panel.

    Parameters
    ----------
    panels : iterable of matplotlib.axes.Axes
        The figure's axes, with their lines drawn already.
    columns : int, optional
        The most entries in a row.
    marker_scale : float, optional
        How much larger the markers are in the legend than in the panels.
    """
    entries: dict[str, Any] = {}
    for axes in panels:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
        for artist in (*axes.lines, *axes.collections, *axes.containers):
            artist.set_label("_shown")
    if entries:
        figure = axes.figure
        room = (0.1 + 0.2 * -(-len(entries) // columns)) / figure.get_figheight()
        figure.get_layout_engine().set(rect=(0, room, 1, 1 - room))
        figure.legend(
            entries.values(),
            entries,
            loc="lower center",
            ncol=columns,
            frameon=False,
            markerscale=marker_scale,
        )
