"""The page of the field along hops."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ... import climatology
from ...core.arrays import Texts, nan_if_infinite
from ...monitor import SILENT, Monitor
from ...radio.propagation.paths import HopPath
from ...radio.propagation.pictures import Picture
from ...radio.propagation.signals import Signal
from ...radio.propagation.study import HopStudy, Propagation
from ...radio.propagation.views import ASCENT_COLUMNS, ascent_table, hop_table
from ._formats import format_number
from .ascent_statistics import add_statistics
from .field_plots import plot_along, plot_field, plot_mast
from .page import Page

METHODS = (
    "The field is a wide-angle split-step parabolic equation's, over a smooth surface in the plane "
    "of the path. A loss is the basic one: the gains on the beams' axes are still to be taken off. "
    "Gases follow ITU-R P.676-13 and troposcatter P.452-18. Rain, waves at sea, turbulence and "
    "whatever the DEM does not show are left out. The method has met no measured signal."
)
FIELD = (
    "The solver's loss over a flattened Earth, beside M with its ducts shaded. Waves of up to "
    "{cone:.1f}° count, and steeper places are left blank."
)
CUTS = (
    "Left, the solver's loss {height:g} m above the ground. Right, the loss with gases and "
    "troposcatter by the height of the antenna at B."
)
SUMMARY = {
    "length_km": "Length (km)",
    "loss_db": "Loss (dB)",
    "pe_db": "Solver alone (dB)",
    "fsl_db": "Free space (dB)",
    "ascents": "Ascents",
    "note": "Note",
}


def propagation_page(
    found: Propagation,
    pictures: Mapping[int, Sequence[Picture]],
    names: Texts,
    monitor: Monitor = SILENT,
) -> Page:
    """Report the loss on hops, with a sheet for each that has pictures.

    Parameters
    ----------
    found : Propagation
        The hops.
    pictures : mapping of sequence of Picture
        The fields of some, by their rows.
    names : ndarray of str
        What each hop is called.
    monitor : Monitor, optional
        Receives progress, and can cancel the drawing.

    Returns
    -------
    Page
        The report, not yet written. Its downloads are the hops and the ascents.
    """
    page, hops = Page("Link propagation", bool(found.synthetic.any()), monitor), hop_table(found)
    if len(pictures) < len(hops) or len(hops) > 1:
        summary = hops[list(SUMMARY)].round(1).rename(columns=SUMMARY)
        summary.loc[list(pictures), "Note"] = "on its sheet"
        page.add_table(summary.set_index(pd.Index(names, name="Hop")).reset_index())
    for done, (row, own) in enumerate(pictures.items()):
        monitor.step(done / len(pictures))
        page.add_heading(names[row])
        _add_sheet(page, hops.iloc[row], found.hops[row], list(own))
    page.add_small_print(" ".join([METHODS, *found.credits, climatology.CREDIT]))
    tables = {"hops": hops.set_index(pd.Index(names, name="name")).reset_index()}
    if hops["ascents"].max() > 1:
        tables["ascents"] = ascent_table(found, names)[ASCENT_COLUMNS]
    page.add_downloads(tables, on_paper=False)
    return page


def _add_sheet(page: Page, hop: pd.Series, study: HopStudy, pictures: list[Picture]) -> None:
    path, _, ascents, signal = study
    if path is None or ascents is None or signal is None:
        return
    page.add_paragraph(f"The air: {ascents.source}.")
    if hop["note"]:
        page.add_warning(f"{hop['note'][0].upper()}{hop['note'][1:]}.")
    titles = "The hop", "The loss" if study.solved == 1 else "The median loss"
    page.add_facts(_hop_facts(hop, path), loss_facts(hop, signal), titles=titles)
    for picture in pictures:
        caption = FIELD.format(cone=picture.field.cone)
        if picture.role:
            loss = format_number(nan_if_infinite(signal.loss)[picture.number], 1, "dB")
            caption = f"{picture.role.capitalize()}: {picture.ascent}, with {loss}. {caption}"
        with page.plot(caption, columns=2, width_ratios=(1, 5)) as (air, field):
            plot_field(air, field, path, picture)
    if pictures:
        caption = CUTS.format(height=path.link.b.height)
        with page.plot(caption, columns=2, width_ratios=(3, 2)) as (along, mast):
            plot_along(along, path, pictures, hop["scatter_db"])
            plot_mast(mast, path.link, signal)
    if study.solved > 1:
        add_statistics(page, hop, ascents, signal)


def _hop_facts(hop: pd.Series, path: HopPath) -> dict[str, str]:
    link, facts = path.link, {}
    for end, beam in (("A", link.a), ("B", link.b)):
        shape = f"{beam.width:.2g}° wide, at {beam.tilt:+.2f}°"
        facts[f"Antenna at {end}"] = f"{beam.height:g} m high"
        facts[f"Beam at {end}"] = shape if np.isfinite(beam.width) else "all round"
    sea = f", with {100 * path.sea_share:.0f} % of sea" if 0 < path.sea_share < 1 else ""
    return {
        "Length": format_number(hop["length_km"], 2, "km"),
        "Signal": f"{link.frequency:g} GHz, {'vertical' if link.vertical else 'horizontal'}",
        **facts,
        "Surface": path.surface + sea,
    }


def loss_facts(hop: pd.Series, signal: Signal) -> dict[str, str]:
    """Word the losses of a hop, and the best antennas at B.

    Parameters
    ----------
    hop : pandas.Series
        Its row of the layer.
    signal : Signal
        Its loss in each ascent.

    Returns
    -------
    dict of str
        Values with their units, by their names.
    """
    names = {
        "loss_db": "In all",
        "pe_db": "Solver alone",
        "fsl_db": "Free space",
        "gas_db": "Gases",
        "scatter_db": "Troposcatter",
    }
    best, facts = (
        signal.best,
        {name: format_number(hop[key], 1, "dB") for key, name in names.items()},
    )
    judged = f" at {best.percent:g} %" if len(signal.loss) > 1 else ""
    gain = f", for {best.gain:.1f} dB" if np.isfinite(best.gain) else ""
    facts[f"Best height at B{judged}"] = format_number(best.best, 1, "m")
    facts[f"Best spacing{judged}"] = format_number(best.spacing, 1, "m") + gain
    return facts
