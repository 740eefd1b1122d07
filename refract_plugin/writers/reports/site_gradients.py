"""The distributions of G and k by launch hour, on a site's page."""

from typing import Any

import pandas as pd

from ...physics.gradient import DUCTING
from ...weather.sites.modes import FEWEST_FOR_A_MODE
from ...weather.sites.study import Study
from ...weather.sites.study_conditions import ALL_HOURS, DEEP, HOUR, NEAR_THE_MODE, THIN
from ...weather.sites.study_samples import FEWEST
from .axes import label_probability_axis, normal_deviate
from .page import COLOURS, DASHES, Page
from .site_parts import add_shared_legend

MOST_HOURS = 5
HOUR_COLOURS = [colour for colour in COLOURS if colour != "#000000"]
ATYPICAL = 20.0  # % of ascents near the most probable k, under which it misleads
DENSITY = "Density (% per unit of k)"


def add_gradients(page: Page, study: Study) -> None:
    """Add the distributions of G and k over both layers, with their modes and classes.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("G and k by launch hour")
    if "classes" not in study.tables:
        page.add_paragraph(f"A distribution needs {FEWEST} ascents with a gradient.")
        return
    page.add_paragraph(
        "The most probable k is the peak of the density of k itself, among the ascents that do "
        "not duct. It is lower than k of the most probable G, because k = 157/(157 + G) stretches "
        f"as G nears ducting. It needs {FEWEST_FOR_A_MODE} such ascents, and they must be the "
        f"majority. An hour needs {FEWEST} ascents. A dash marks what the sample cannot support."
    )
    page.add_paragraph(
        "Each hour has the seasons and years in which it was flown, so hours can differ by those "
        "too." + " The daily cycles above are free of that." * ("station_hours" in study.tables)
    )
    if len(study.tables["stations"]) > 1:
        page.add_warning(
            "The stations are pooled. An hour may be flown by only some of them, and one hour UTC "
            "is another time of day at each longitude. For one station, use a smaller radius."
        )
    classes = study.tables["classes"]
    counts = classes[classes[HOUR] != ALL_HOURS].groupby(HOUR)["Ascents"].max()
    hours = sorted(counts.nlargest(MOST_HOURS).index)
    if len(counts) > len(hours):
        page.add_small_print(f"The {MOST_HOURS} busiest hours are shown. classes.csv has all.")
    for layer in (THIN, DEEP):
        rows = classes[(classes["Layer"] == layer) & classes[HOUR].isin([ALL_HOURS, *hours])]
        if len(rows) == 2 and rows["Ascents"].nunique() == 1:
            rows = rows.tail(1)  # the one hour is all hours
        if len(rows):
            page.add_heading(f"The {layer}", 3)
            _add_figure(page, study, rows, hours)
            _add_classes(page, rows)
    page.add_heading("Tails of the lowest 65 m, and ducts", 3)
    table = study.tables["gradients"]
    page.add_table(table[table["Ascents"] >= FEWEST].round(1).assign(
        **{"k at 99 %": table["k at 99 %"].round(2)}
    ))  # fmt: skip
    page.add_small_print(
        "G is lower in the stated share of ascents, so k at 99 % is exceeded in 99 % of them. "
        "β0 is the share with G under -100 in the lowest 100 m."
    )


def _name_hour(hour: str) -> str:
    return "All hours" if hour == ALL_HOURS else f"{hour} UTC"


def _add_figure(page: Page, study: Study, rows: pd.DataFrame, hours: list[str]) -> None:
    def select(name: str, row: dict[str, Any]) -> pd.DataFrame:
        table = study.tables[name]
        return table[(table["Layer"] == row["Layer"]) & (table[HOUR] == row[HOUR])]

    has_density = "k_density" in study.tables and rows["Layer"].iloc[0] in set(
        study.tables["k_density"]["Layer"]
    )
    caption = "The distribution of G, on which a normal one would be a straight line."
    if has_density:
        caption += (
            " On the right is the density of k, with a dot at the most probable k. Ducting ascents "
            "have no k, and a very large k lies off the plot, so the area can be under 100 %."
        )
    with page.plot(caption, columns=1 + has_density, height=3.9) as drawn:
        panels, reach = list(drawn) if has_density else [drawn], []
        for row in rows.to_dict("records"):
            style: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 0.8}
            if row[HOUR] != ALL_HOURS:
                rank = hours.index(row[HOUR])
                style = {"color": HOUR_COLOURS[rank], "linestyle": DASHES[rank]}
            curve = select("percentiles", row)
            panels[0].plot(
                normal_deviate(curve["Ascents with lower G (%)"]), curve["G (N-units/km)"],
                label=f"{_name_hour(row[HOUR])}, {row['Ascents']} ascents", **style,
            )  # fmt: skip
            if has_density and len(density := select("k_density", row)):
                panels[1].plot(density["k"], density[DENSITY], **style)
                reach += density["k"][density[DENSITY] > density[DENSITY].max() / 50].tolist()
                peak = density[DENSITY].max()
                panels[1].plot(row["Most probable k"], peak, "o", color=style["color"], ms=4)
        panels[0].axhline(DUCTING, color="0.4", linewidth=1, linestyle=":", label="ducting below")
        label_probability_axis(panels[0], "Ascents with a lower G (%)")
        panels[0].set_ylabel("G (N-units/km)")
        if has_density:
            panels[1].set(xlabel="k (no unit)", ylabel=DENSITY, ylim=(0, None))
            panels[1].set_xlim(min([*reach, 1.1]) - 0.1, max([*reach, 1.5]))
        add_shared_legend(panels)


def _add_classes(page: Page, rows: pd.DataFrame) -> None:
    table = rows.drop(columns="Layer").set_index(HOUR).rename(index=_name_hour)
    if table["Stations"].max() == 1:
        table = table.drop(columns="Stations")
    digits = {name: 1 if "(%)" in name else 0 if " G " in name else 2 for name in table}
    page.add_table(table.round(digits).T.rename_axis("").reset_index())
    if (share := table[NEAR_THE_MODE].iloc[0]) < ATYPICAL:
        page.add_warning(
            f"The most probable k is not typical here: only {share:.0f} % of the ascents lie "
            "within a tenth of it. Judge a link by the shares of the classes and by the tails."
        )
