"""The page of a site's study."""

from ...climatology.credit import CREDIT
from ...monitor import SILENT, Monitor
from ...weather.sites.identity import place_name
from ...weather.sites.study import Study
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
    add_summary(page, study)
    for add_section, needed in SECTIONS:
        if needed in study.tables:
            add_section(page, study)
    if study.uses_climatology:
        page.add_paragraph(CREDIT)
    page.add_downloads(study.tables)
    return page
