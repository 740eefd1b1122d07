"""The page of a set of links: a summary, and a sheet for each hop."""

import numpy as np
import pandas as pd

from ... import climatology
from ...core.caveat_codes import Code
from ...core.tally import list_some
from ...monitor import SILENT, Monitor
from ...radio.links.study import LinkStudy
from . import hop_plots, hop_tables, network_tables
from .page import Page

METHODS = (
    "Clearance, multipath and rain follow ITU-R P.530-17 unless the settings name edition 19, "
    "diffraction is the delta-Bullington of P.452-18, and gases follow P.676-13. The outage by "
    "sub-refraction is by an unconfirmed method. These are "
    "predictions for an average year. They leave out equipment failures, wet snow, selective "
    "fading, whatever the DEM does not show, and interference unless a budget lists it. An EIRP is "
    "that of the strongest mode, less that end's losses, or else half of the hop's."
)
ROUTES = (
    "The outages along a route add. Two routes round a ring fail together in rain more often than "
    "by chance, so the truth lies between the two availabilities. They are for the rate beside "
    "them. The capacity is for the strictest target of the hops."
)
IN_METHODS = (Code.SUBREFRACTION.value,)
GUESSED_SITES = "The sites' names are read from the links' names."
PROFILE = "The path over a flattened Earth; shaded, the first Fresnel zone."
ZONE = " Under it, that zone enlarged, with the ground at the median k and dashed at the effective."
FADES = "Fades; rain is extrapolated beyond 1 to 0.001 %."


def links_page(study: LinkStudy, monitor: Monitor = SILENT) -> Page:
    """Report the verdicts, a sheet for each hop, and then the channels, equipment and routes.

    Parameters
    ----------
    study : LinkStudy
        The planned hops, and what their plots need.
    monitor : Monitor, optional
        Receives progress, and can cancel the drawing.

    Returns
    -------
    Page
        The report, not yet written.
    """
    hops, title = study.inputs, f"{study.title}: link report" if study.title else "Link report"
    page, summary = Page(title, study.synthetic, monitor), hop_tables.summary_table(hops)
    if len(hops) > 1:
        _add_summary(page, study, summary)
    for number in range(len(study.ground)):
        monitor.step(number / len(study.ground))
        with page.sheet(new_page=len(hops) > 1):
            _add_sheet(page, study, number)
    with page.annex():
        if len(hops) == 1 and hops["radio_used"].iloc[0] and study.reliefs[0]:
            with page.plot("The hop.", height=3) as axes:
                hop_plots.plot_location(axes, study.reliefs[0], hops.iloc[0])
        _add_network(page, study)
        _add_appendix(page, study, summary)
    return page


def _add_summary(page: Page, study: LinkStudy, summary: pd.DataFrame) -> None:
    verdict, shown = study.inputs["verdict"], len(study.ground)
    passed, failed = (verdict == "pass").sum(), (verdict == "fail").sum()
    page.add_paragraph(
        f"Hops: {len(verdict)}. Pass: {passed}. Fail: {failed}. "
        f"No verdict: {len(verdict) - passed - failed}."
    )
    if shown < len(summary):
        page.add_warning(f"Of {len(summary)} hops, the first {shown} are shown. The CSV has all.")
    page.add_table(hop_tables.verdict_table(study.inputs[:shown]))
    if study.overview:
        with page.plot("The hops by verdict, numbered as in the table.", height=4.2) as axes:
            hop_plots.plot_overview(axes, study.overview, study.inputs[:shown])


def _add_network(page: Page, study: LinkStudy) -> None:
    hops = study.inputs[: len(study.ground)].dropna(subset="length_km")
    for title, table in (
        ("Channel plan", network_tables.channel_table(hops)),
        ("Equipment by site", network_tables.equipment_table(hops)),
    ):
        if len(table):
            page.add_heading(title)
            page.add_table(table)
    if study.conflicts:
        page.add_warning(
            f"High/low conflict at {list_some(study.conflicts, 12)}: one hop sends in the half of "
            "the band in which another receives."
        )
    if (hops["f_b_used"] != hops["f_used"])[hops["f_b_used"].notna()].any():
        page.add_small_print("These gains are at the first frequency on each hop's sheet.")
    if study.has_guessed_sites:
        page.add_small_print(GUESSED_SITES)
    routes = study.routes
    if routes is not None and ((routes["hops"] > 1) | (routes["spare"] != "")).any():
        page.add_heading("Between the sites")
        page.add_table(network_tables.routes_table(routes))
        notes = "; ".join(dict.fromkeys(filter(None, "; ".join(routes["note"]).split("; "))))
        page.add_small_print(f"{ROUTES} Notes: {notes}." if notes else ROUTES)


def _add_appendix(page: Page, study: LinkStudy, summary: pd.DataFrame) -> None:
    settings = "; ".join(f"{name.lower()}: {value}" for name, value in study.settings.items())
    page.add_heading("Appendix: methods and sources")
    page.add_paragraph(METHODS)
    if remarks := [text for text in study.pedigree if text not in IN_METHODS]:
        page.add_paragraph(f"Where the hops use them: {'; '.join(remarks)}.")
    page.add_paragraph(f"Settings: {settings}.")
    page.add_small_print(" ".join([*study.credits, climatology.CREDIT]))
    page.add_downloads({"links": summary}, on_paper=False)


def _add_sheet(page: Page, study: LinkStudy, number: int) -> None:
    hop = study.inputs.iloc[number]
    page.add_heading(hop["name"])
    page.add_verdict(hop["verdict"] if pd.notna(hop["verdict"]) else "", hop["reason"])
    if np.isnan(hop["length_km"]):
        page.add_paragraph("Clearance: no verdict. Fading: no verdict.")
        return
    page.add_paragraph(hop_tables.describe_hop(hop))
    page.add_table(hop_tables.antenna_table(hop))
    _add_profile(page, study, number)
    page.add_facts(
        hop_tables.clearance_facts(hop),
        hop_tables.budget_facts(hop),
        hop_tables.outage_facts(hop),
        titles=hop_tables.fact_titles(hop),
    )
    if hop["radio_used"] and study.modes is not None:
        mean = (
            "" if np.isnan(hop["mbps_mean"]) else f", with a mean of {hop['mbps_mean']:.1f} Mbit/s"
        )
        page.add_paragraph(f"The modes of the radio {hop['radio_used']}{mean}:")
        with page.side_by_side():
            page.add_table(network_tables.modes_table(study.modes.loc[[number]]))
            _add_small_plots(page, study, number, is_narrow=True)
    else:
        _add_small_plots(page, study, number, is_narrow=False)
    sources = hop_tables.source_table(hop).itertuples(index=False)
    page.add_small_print(" ".join(f"{name}: {value}, {source}." for name, value, source in sources))
    if hop["own_note"]:
        page.add_small_print(f"Notes: {hop['own_note']}.")
    ground = study.ground[number]
    has_ground = ground["height"].notna().any()
    if study.ascent and has_ground and np.isfinite(hop_plots.antenna_altitudes(hop)).all():
        away = "" if np.isnan(hop["ascent_km"]) else f", {hop['ascent_km']:.0f} km away"
        caption = (
            f"Rays from {hop['site_a']}, 0.2 mrad apart, through the ascent of "
            f"{study.ascent.label}{away}. Where they thin out at {hop['site_b']}, the signal fades."
        )
        with page.plot(caption, columns=2, sharey=True, width_ratios=(3, 1)) as (fan, profile):
            hop_plots.plot_rays(fan, profile, study.ascent, ground, hop)


def _add_profile(page: Page, study: LinkStudy, number: int) -> None:
    hop, ground = study.inputs.iloc[number], study.ground[number]
    if ground["height"].isna().all():
        return
    has_ray = np.isfinite([*hop_plots.antenna_altitudes(hop), hop["lowest_ghz"]]).all()
    panels = [["profile"], ["zone"]] if has_ray else [["profile"]]
    with page.panels(PROFILE + ZONE * int(has_ray), panels, 0.5 + 1.35 * len(panels)) as axes:
        hop_plots.plot_profile(axes["profile"], ground, hop)
        if has_ray:
            hop_plots.plot_zone(axes["zone"], ground, hop)
            axes["zone"].sharex(axes["profile"])
            axes["profile"].set_xlabel("")
            axes["profile"].tick_params(labelbottom=False)


def _add_small_plots(page: Page, study: LinkStudy, number: int, is_narrow: bool) -> None:
    """The fades, any G along the path, and unless a table needs the room a map."""
    hop, gradients, names = study.inputs.iloc[number], study.gradients, ["fades"]
    if gradients is not None:
        gradients = gradients[gradients["link_no"] == number + 1]
        names += ["gradient"] * int(gradients["g"].notna().any())
    panels = [[name] for name in names] if is_narrow else [["map", *names]]
    size = (1.5 * len(names), 3.0) if is_narrow else (1.8,)
    with page.panels(FADES, panels, *size) as axes:
        curves = {cause: percents[number] for cause, percents in study.curves.items()}
        hop_plots.plot_fades(axes["fades"], curves, hop)
        if "map" in axes:
            hop_plots.plot_location(axes["map"], study.reliefs[number], hop)
        if "gradient" in axes:
            hop_plots.plot_gradient(axes["gradient"], gradients)
