"""The yearly anomalies and trends of a site's page."""

from matplotlib.ticker import MaxNLocator

from ...core.tally import list_some
from ...weather.sites.study import Study
from ...weather.sites.study_samples import QUANTITIES
from ...weather.sites.study_trends import FEWEST_ASCENTS, FEWEST_MONTHS, FEWEST_YEARS
from .page import COLOURS, Page
from .site_parts import add_first_rows, add_shared_legend, style_stations

LINE = "Trend line (N-units)"
MOVED = 10.0  # m of ground height, which are about 0.5 N-units of N0


def add_trends(page: Page, study: Study) -> None:
    """Add each station's yearly anomalies, and the trends that its record allows.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("From year to year")
    rule = f"{FEWEST_MONTHS} months of {FEWEST_ASCENTS} ascents or more"
    if "anomalies" not in study.tables:
        page.add_paragraph(
            f"Anomalies need two years at one station, each with {rule} at comparable launch "
            "hours. No station has them."
        )
        return
    table = study.tables["anomalies"]
    caption = (
        "Each year's mean of its months, less the station's own mean of each calendar month, with "
        f"the launch hours balanced. A year needs {rule}. Zero is the mean of the years shown. "
        "Years whose hours were never flown beside those of the others are left out."
        + " A straight line is a trend."
        * (LINE in table)
    )
    with page.plot(caption, rows=2, height=5, sharex=True) as panels:
        for axes, name in zip(panels, QUANTITIES.values(), strict=True):
            for rows, style in style_stations(study, table):
                rows = rows[rows["Quantity"] == name].set_index("Year")
                if rows.empty:
                    continue
                years = range(rows.index.min(), rows.index.max() + 1)
                axes.plot(rows["Anomaly (N-units)"].reindex(years), **style)
                if LINE in rows and style["color"] in COLOURS:
                    axes.plot(rows[LINE], color=style["color"], linestyle="-", linewidth=0.7)
            axes.set_ylabel(f"{name} anomaly (N-units)")
        panels[1].set_xlabel("Year")
        panels[1].xaxis.set_major_locator(MaxNLocator(integer=True))
        add_shared_legend(panels)
    if "trends" in study.tables:
        add_first_rows(page, study.tables["trends"].round(2), "trends")
        page.add_paragraph(
            f"A trend needs {FEWEST_YEARS} such years. Its interval allows for the correlation "
            "between years. Where the interval includes zero, no trend is established."
        )
    else:
        most = table.groupby(["Station", "Quantity"]).size().max()
        page.add_paragraph(
            f"No trend is given: it needs {FEWEST_YEARS} such years, and the longest record has "
            f"{most}."
        )
    grounds = table.groupby("Station")["Ground (m)"]
    if len(moved := (grounds.max() - grounds.min()).loc[lambda change: change > MOVED]):
        page.add_warning(
            f"{list_some(moved.index.tolist())}: the ground height in the reports changes between "
            f"years, by up to {moved.max():.0f} m. Either the station moved or the heights are "
            "wrong, and each 20 m of error are about 1 N-unit of N0."
        )
    page.add_warning(
        "The records are not homogenised. A change of sonde type, of the site or of the levels "
        "that are reported makes a step, which looks like a trend and which no interval covers. "
        "Check the station's history before you ascribe a change to the climate."
    )
