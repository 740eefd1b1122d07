"""The headline of a site's page: how the air bends rays, and what that means for a link."""

from typing import Any

import pandas as pd

from ...physics.gradient import DUCTING
from ...weather.sites.study import Study
from ...weather.sites.study_conditions import CLASSES, STRONG, classify_gradients
from ...weather.sites.study_samples import FEWEST, SONDES
from .page import Page

OFTEN = 0.05  # the share of ducting and strong super-refraction that makes a paragraph a warning
MEDIAN_WORDS = {
    "strong super-refraction": "strong super-refraction, which is a hazard and no margin",
    "mild super-refraction": "rays bend more than standard",
    "below 0.4": "worse than bad by the k guide",
}
LIMITS = (
    "G of -157 or less; no k", "G under -100; k over 2.75", "k from 1.35", "k within 0.02 of 4/3",
    "k from 1", "k from 2/3", "k from 1/2", "k from 0.4", "k under 0.4",
)  # fmt: skip


def add_summary(page: Page, study: Study) -> None:
    """Add the shares of ducting, super-refraction and sub-refraction, in words and as a table.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Propagation conditions")
    conditions = study.tables.get("conditions", pd.DataFrame())
    rows = conditions.to_dict("records")
    for row in sorted(rows, key=lambda row: (row["Source"] != SONDES, "km" in row["Layer"])):
        hazards = row["ducting (number)"] + row["strong super-refraction (number)"]
        add = page.add_warning if hazards >= OFTEN * row["Profiles"] else page.add_paragraph
        add(_describe_layer(row))
    if SONDES in study.near:
        _add_ducts(page, study)
    else:
        page.add_warning(
            "Occultations cannot resolve the lowest 200 m, so ducts and thin-layer gradients are "
            "unknown. A kilometre that does not duct can still hold a duct."
        )
    if not rows:
        page.add_warning("No profile gives a gradient from the ground.")
        return
    page.add_paragraph(
        f"Ducting (G of {DUCTING:g} N-units/km or less) and strong super-refraction (G under "
        f"{STRONG:g}) bring multipath, deep fading and interference from far beyond the horizon. "
        "A large k is therefore no reason to lower an antenna. Sub-refraction, with a small k, "
        "lifts the ground into the path: clearance is set by those times, not by the median."
    )
    _add_shares(page, rows)


def _name_share(count: int, total: int) -> str:
    if total < FEWEST:
        return f"{count} of {total}"
    if not count:
        return "none"
    return f"{100 * count / total:.1f} %" if 1000 * count >= total else f"{count} of {total}"


def _describe_layer(row: dict[str, Any]) -> str:
    def share(*classes: str) -> str:
        return _name_share(sum(row[f"{name} (number)"] for name in classes), row["Profiles"])

    g, count = row["Median G (N-units/km)"], row["Profiles"]
    grade = next(name for name, held in classify_gradients(pd.Series([g]).values).items() if held)
    if grade == "ducting":
        meaning = "that is ducting, and has no k"
    else:
        words = MEDIAN_WORDS.get(grade, f"{grade} by the k guide")
        meaning = f"k is {row['Median k']:.2f}, {words}"
    noun = "ascent" if row["Source"] == SONDES else "occultation"
    return (
        f"Over the {row['Layer']}, by {count} {noun}{'s' * (count > 1)}: ducting in "
        f"{share('ducting')}, strong super-refraction in {share('strong super-refraction')}, and "
        f"k under 2/3 (difficult or worse) in {share('difficult', 'bad', 'below 0.4')}. "
        f"{'The median G' if count > 1 else 'G'} is {g:.0f} N-units/km: {meaning}."
        + (" So few profiles do not tell the climate." if count < FEWEST else "")
    )


def _add_ducts(page: Page, study: Study) -> None:
    ascents, stations = study.near[SONDES], study.tables["stations"]
    surface, elevated, clear = (
        _name_share(int(ascents[flag].sum()), ascents[flag].count())
        for flag in ("s_duct", "e_duct", "c_duct")
    )
    if ascents["s_duct"].count():
        page.add_paragraph(
            f"Searched at every level up to 3 km, the ascents have a surface duct in {surface}, "
            f"an elevated duct in {elevated}, and a clear duct of either kind in {clear}. "
            "These are shares of launches, not of all hours of the day."
        )
    if stations["Caveats"].str.contains("low_|coarse").any():
        page.add_warning(
            "The lowest layer is doubtful or coarsely measured at "
            f"{'this station' if len(stations) == 1 else 'one or more stations'}. Read the "
            "warnings under Stations before you quote the lowest 65 m or the ducts."
        )
    if len(stations) > 1:
        shares, heights = stations["Ducting, 65 m (%)"].dropna(), stations["Elevation (m)"].dropna()
        text = f"These figures pool {len(stations)} stations, each by its number of ascents."
        if heights.round().nunique() > 1:
            text += f" They stand from {heights.min():.0f} to {heights.max():.0f} m."
        if len(shares) > 1:
            text += (
                f" Ducting over the lowest 65 m ranges from {shares.min():.1f} to "
                f"{shares.max():.1f} % among those with {FEWEST} ascents or more."
            )
        page.add_warning(text)


def _add_shares(page: Page, rows: list[dict[str, Any]]) -> None:
    table = pd.DataFrame({"Class": CLASSES, "Limits": LIMITS})
    for row in rows:
        unit = "%" if row["Profiles"] >= FEWEST else "number"
        shares = [round(row[f"{name} ({unit})"], 1) for name in CLASSES]
        table[f"{row['Source'].capitalize()}, {row['Layer']} ({unit})"] = shares
    page.add_table(table)
    page.add_small_print(
        "Each profile is in one class. The names from perfect to bad are those of the k guide, "
        "which judges clearance only."
    )
