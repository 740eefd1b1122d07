"""The stations of a site's page, side by side."""

from ...options import Derivation
from ...physics.classes import class_names
from ...readers.profiles.ducts import CLEAR_DEPTH, CLEAR_FALL
from ...weather.sites.study import Study
from ...weather.sites.study_samples import FEWEST
from ...weather.sites.study_stations import LATITUDE_MONTHS
from .page import COLOURS, Page
from .site_parts import add_first_rows, add_shared_legend, warn_of_notes

# The columns on the page, under names that keep the table narrow.
SHOWN = {
    "Distance (km)": "Away (km)",
    "Elevation (m)": "Height (m)",
    "Ascents": "Ascents",
    "Level spacing (m)": "Levels (m)",
    "N0 (N-units)": "N0",
    "ΔN (N-units)": "ΔN",
    "Ducting, 65 m (%)": "Ducting, 65 m (%)",
    "Surface duct (%)": "Surface duct (%)",
    "Elevated duct (%)": "Elevated duct (%)",
    "Clear duct (%)": "Clear duct (%)",
}


def add_stations(page: Page, study: Study) -> None:
    """Add one table with a row for each station, and their caveats.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("Stations")
    stations = study.tables["stations"]
    shown = stations[list(SHOWN)].dropna(axis="columns", how="all").round(1).rename(columns=SHOWN)
    shown = shown.round(dict.fromkeys(("Away (km)", "Height (m)", "Levels (m)"), 0))
    names = [
        f"{id} {name}" if isinstance(name, str) and name != id else id
        for id, name in zip(stations["Station"], stations["Name"], strict=True)
    ]
    shown.insert(0, "Station", names)
    add_first_rows(page, shown, "stations")
    page.add_small_print(
        "The nearest come first. N0 and ΔN are means in N-units, and Levels is the spacing of the "
        f"reports in the lowest kilometre. A share needs {FEWEST} ascents. Surface and elevated "
        "ducts count every fall of M, so finer reports show more of them, and many are only "
        f"rounding. In a clear duct M falls by over {CLEAR_FALL:g} across {CLEAR_DEPTH:g} m: use "
        "that count to compare stations."
    )
    warn_of_notes(page, zip(stations["Station"], stations["Note"], strict=True))
    if len(stations) <= len(COLOURS):
        return
    caption = (
        "Each station's mean. N0 is reduced to sea level along ITU's profile, which need not fit "
        "the local air, and ΔN is over the kilometre above each station's own ground. So both "
        "can differ between stations by height alone."
    )
    with page.plot(caption, columns=2, rows=2, height=5, sharex="col", sharey="row") as panels:
        for row, name in zip(panels.reshape(2, 2), ("N0 (N-units)", "ΔN (N-units)"), strict=True):
            for axes, across in zip(row, ("Elevation (m)", "Latitude (°)"), strict=True):
                axes.plot(stations[across], stations[name], "o", markersize=3, alpha=0.7)
                axes.set(xlabel=across, ylabel=name)
                axes.label_outer()


def add_latitudes(page: Page, study: Study) -> None:
    """Add February's and August's means of every station against its latitude.

    Parameters
    ----------
    page : Page
        The page to add to.
    study : Study
        The result of `site_study`.
    """
    page.add_heading("All stations by latitude")
    table, classes = study.tables["latitudes"], class_names(Derivation.scheme)
    numbers = table["Dominant class"].map({name: place for place, name in enumerate(classes)})
    values = table.assign(**{"Dominant class": numbers})
    caption = (
        "Every station in the input, near or far. k is that of the mean G. A high station differs "
        "from its neighbours by its height too, which the table gives."
    )
    names = ("N0 (N-units)", "ΔN (N-units)", "k", "Dominant class")
    with page.plot(caption, columns=2, rows=2, height=5.5) as axes:
        for each, name in zip(axes, names, strict=True):
            for month, marker in zip(LATITUDE_MONTHS.values(), "ox", strict=True):
                part = values[values["Month"] == month]
                each.plot(
                    part["Latitude (°)"], part[name], linestyle="", marker=marker, label=month
                )
            each.set(xlabel="Latitude (°)", ylabel="k (no unit)" if name == "k" else name)
        axes[-1].set_yticks(range(len(classes)), classes)
        add_shared_legend(axes)
    add_first_rows(page, table.round(2).round({"Elevation (m)": 0}), "latitudes")
