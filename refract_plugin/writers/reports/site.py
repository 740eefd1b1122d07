"""The page of a site's study."""

from ...climatology.credit import CREDIT
from ...core.calendar import MONTH_NAMES
from ...monitor import SILENT, Monitor
from ...weather.sites.identity import place_name
from ...weather.sites.study import Study
from ...weather.sites.study_trends import FEWEST_MONTHS
from .page import Page
from .site_cycles import add_cycles, add_months
from .site_gradients import add_gradients
from .site_predictions import add_predictions
from .site_profiles import add_delay, add_profiles, add_years
from .site_stations import add_latitudes, add_stations
from .site_summary import add_summary
from .site_trends import add_trends

# In order, each with the table that it needs.
SECTIONS = (
    (add_stations, "stations"),
    (add_cycles, "stations"),
    (add_profiles, "heights"),
    (add_gradients, "gradients"),
    (add_predictions, "stations"),
    (add_months, "months"),
    (add_trends, "stations"),
    (add_delay, "profile_delays"),
    (add_latitudes, "latitudes"),
    (add_years, "years"),
)


def site_page(study: Study, monitor: Monitor = SILENT) -> Page:
    """Report a site: the summary, then stations, profiles, gradients, seasons, trends and delay.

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
    _add_period(page, study)
    add_summary(page, study)
    for add_section, needed in SECTIONS:
        if needed in study.tables:
            add_section(page, study)
    if study.uses_climatology:
        page.add_paragraph(CREDIT)
    page.add_downloads(study.tables)
    return page


def _add_period(page: Page, study: Study) -> None:
    """Say which days the page stands for."""
    page.add_paragraph(
        " ".join(
            f"The {source} are from {rows['time'].min():%Y-%m-%d} to {rows['time'].max():%Y-%m-%d}."
            for source, rows in study.near.items()
        )
    )
    if 0 < len(study.months) < 12:
        names = ", ".join(MONTH_NAMES[month - 1] for month in sorted(study.months))
        page.add_warning(
            f"MONTHS keeps only {names}. Every figure here is of those months, and not of a year. "
            f"Anomalies and trends need {FEWEST_MONTHS} months."
        )
