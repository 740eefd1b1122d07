"""The page that compares a map with a reference."""

import numpy as np

from ..maps.comparison import Comparison
from .page import Page

MOST_DOTS = 5000
LABELS = {
    "bias": "Bias: mean difference",
    "rms": "rms difference",
    "sd": "Standard deviation of the difference",
    "least": "Least difference",
    "greatest": "Greatest difference",
}


def comparison_page(pairs: Comparison) -> Page:
    """Bias, rms, a scatter plot and the distribution of the differences."""
    (name, other), unit = pairs.names, f" ({pairs.unit})" if pairs.unit else ""
    page = Page(f"{name} against {other}", pairs.synthetic)
    page.paragraph(
        "Differences are map minus reference. Cells in degrees are weighted by their area."
    )
    measures = {LABELS[key] + unit: round(value, 4) for key, value in pairs.statistics().items()}
    page.facts({"Map": name, "Reference": other, "Pairs": len(pairs.mapped), **measures})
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
    return page
