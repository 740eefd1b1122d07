"""The page that compares a map with a reference."""

import numpy as np
import pandas as pd

from ...core.tally import list_some
from ...weather.maps.comparison import Comparison, SitePlaces
from .difference_map import add_difference_map
from .page import Page

MOST_DOTS = 5000
MOST_ROWS, MOST_NAMED = 200, 30  # sites in the table, and in a sentence
BAND = 1.96  # standard errors that hold 95 %
LABELS = {
    "bias": "Bias: mean difference",
    "rms": "rms difference",
    "sd": "Standard deviation of the difference",
    "least": "Least difference",
    "greatest": "Greatest difference",
}


def comparison_page(pairs: Comparison) -> Page:
    """Report the bias and the rms, with a map and plots of the differences and a table of sites.

    Parameters
    ----------
    pairs : Comparison
        A map's values against those of another map or of sites.

    Returns
    -------
    Page
        The report, not yet written.
    """
    (name, other), unit = pairs.names, f" ({pairs.unit})" if pairs.unit else ""
    page = Page(f"{name} against {other}", pairs.synthetic)
    for caveat in pairs.caveats:
        page.add_warning(caveat)
    weighing = "" if pairs.sites else " Cells in degrees are weighted by their area."
    page.add_paragraph(f"Differences are map minus reference.{weighing}")
    measures = {LABELS[key] + unit: round(value, 4) for key, value in pairs.statistics().items()}
    page.add_facts({"Map": name, "Reference": other, "Pairs": len(pairs.mapped), **measures})
    if pairs.sites or pairs.grid:
        add_difference_map(page, pairs, f"Map minus reference{unit}")
    _add_plots(page, pairs, unit)
    if pairs.sites:
        _add_sites(page, pairs, pairs.sites, unit)
    return page


def _add_plots(page: Page, pairs: Comparison, unit: str) -> None:
    shown = np.random.default_rng(0).permutation(len(pairs.mapped))[:MOST_DOTS]
    caption = f"Left: {len(shown)} of the pairs. Right: all differences."
    with page.plot(caption, columns=2, height=3.8) as (scatter, histogram):
        many = len(shown) > 300
        scatter.plot(
            pairs.reference[shown], pairs.mapped[shown], "o", ms=1.5 if many else 5, rasterized=many
        )
        middle = float(np.mean(pairs.reference))
        scatter.axline((middle, middle), slope=1, color="black", linewidth=0.8, label="equal")
        scatter.set(xlabel=f"Reference{unit}", ylabel=f"Map{unit}")
        share = 100 * pairs.weight / pairs.weight.sum()
        histogram.hist((pairs.mapped - pairs.reference).round(6), 40 if many else 10, weights=share)
        histogram.set(xlabel=f"Map minus reference{unit}", ylabel="Share of pairs (%)")
        histogram.locator_params(axis="x", nbins=5)


def _add_sites(page: Page, pairs: Comparison, sites: SitePlaces, unit: str) -> None:
    page.add_heading("Sites")
    difference = pairs.mapped - pairs.reference
    table = pd.DataFrame(
        {
            "Site": sites.label,
            "Longitude": sites.lon.round(2),
            "Latitude": sites.lat.round(2),
            f"Site's value{unit}": pairs.reference,
            "Map": pairs.mapped,
            "Map minus site": difference.round(4),
        }
    )
    if stated := np.count_nonzero(np.isfinite(sites.map_error)):
        table["Map's standard error"] = sites.map_error
        held = np.count_nonzero(np.abs(difference) <= BAND * sites.map_error)
        page.add_paragraph(
            f"The map's 95 % band holds {held} of {stated} sites. It does not allow for a site's "
            "own error."
        )
    some = f" Of {len(table)} sites, {MOST_ROWS} are listed." if len(table) > MOST_ROWS else ""
    page.add_paragraph(f"The largest differences come first.{some}")
    page.add_table(table.iloc[np.argsort(-np.abs(difference), kind="stable")[:MOST_ROWS]])
    for reason, labels in sites.left_out.items():
        page.add_paragraph(f"Left out, because {reason}: {list_some(labels, MOST_NAMED)}.")
