"""The pages of weather stations and of rain gauges."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...core.calendar import MONTH_NAMES
from ...core.fields import FIELDS, RAIN_PERCENTS, SURFACE_PERCENTS, SYNTHETIC, percent_name
from ...monitor import SILENT, Monitor
from ...physics.salamon import gradient_distribution
from ...weather.sites.rain_minutes import FROM_TOTALS
from ...weather.sites.series import LOCAL_CLOCK
from ...weather.sites.tails import DAILY
from .axes import label_month_axis, label_probability_axis, normal_deviate
from .page import Page

MOST_STATIONS = 50  # with a section of their own
FITS = {"r_lognorm": "log-normal", "r_gamma": "gamma", "r_polylog": "polylog-normal"}


def _start_page(title: str, stations: pd.DataFrame, monitor: Monitor) -> Page:
    page = Page(title, stations["note"].str.contains(SYNTHETIC).any(), monitor)
    if len(stations) > MOST_STATIONS:
        page.add_warning(f"Of {len(stations)} stations, the first {MOST_STATIONS} are shown.")
    return page


def _add_sections(
    page: Page, stations: pd.DataFrame, rows: pd.DataFrame, facts: list[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Open each station's section, and yield its fields and its rows if it has readings."""
    for station in stations.head(MOST_STATIONS).to_dict("records"):
        named = isinstance(station["name"], str) and station["name"] != station["station"]
        page.add_heading(
            f"{station['station']}, {station['name']}" if named else station["station"]
        )
        if station["note"]:
            page.add_warning(f"Note: {station['note']}.")
        clock = "local time" if LOCAL_CLOCK in station["note"] else "UTC"
        page.add_facts({_label(name).replace("UTC", clock): station[name] for name in facts})
        if station["count"]:
            yield station, rows[rows["station"] == station["station"]]


def _label(name: str) -> str:
    return "Readings" if name == "count" else FIELDS[name].alias


def _display_table(rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    return rows[names].round(1).rename(columns=_label)


def surface_page(
    stations: pd.DataFrame, cycles: pd.DataFrame, zone: str, monitor: Monitor = SILENT
) -> Page:
    """Report the cycles and predicted gradients of the first 50 weather stations.

    Parameters
    ----------
    stations, cycles : pandas.DataFrame
        The layers of `surface_sites`.
    zone : str
        The time zone of the hours. If it is empty, they are in the file's own time.
    monitor : Monitor, optional
        Can cancel the drawing.

    Returns
    -------
    Page
        The report, not yet written.
    """
    page = _start_page("Surface refractivity", stations, monitor)
    clock = f"standard time in {zone}" if zone else "the file's own standard time"
    facts = ["elev_m", "count", "first", "last", "ns", "n0", "ns_min", "ns_max", "g80_lo", "g80_hi"]
    for station, rows in _add_sections(page, stations, cycles, facts):
        months, hourly = rows[rows["split"] == "month"], rows[rows["split"] == "month and hour"]
        if DAILY not in station["note"]:
            _add_daily_cycle(page, months, hourly, clock)
        named = months.assign(month=[MONTH_NAMES[int(month) - 1] for month in months["month"]])
        page.add_table(_display_table(named, ["month", "count", "ns", "n0", "day_range"]))
        years = rows[rows["split"] == "year"]
        page.add_table(_display_table(years, ["year", "count", "ns", "ns_min", "ns_max"]))
        if np.isfinite(station["g80_p50"]):
            _add_gradients(page, station)
    page.add_downloads({"stations": stations, "cycles": cycles})
    return page


def _add_daily_cycle(page: Page, months: pd.DataFrame, hourly: pd.DataFrame, clock: str) -> None:
    grid = hourly.pivot(index="hour", columns="month", values="ns")
    grid = grid.reindex(index=range(24), columns=range(1, 13))
    caption = "Mean Ns by month and hour, and its daily range."
    with page.plot(caption, columns=2, height=3.6) as (cycle, spread):
        mesh = cycle.pcolormesh(np.arange(0.5, 13), np.arange(25), grid.to_numpy(), rasterized=True)
        cycle.figure.colorbar(mesh, ax=cycle, label="Ns (N-units)")
        cycle.set(ylabel=f"Hour ({clock})", yticks=range(0, 25, 3))
        cycle.grid(False)
        spread.bar(months["month"], months["day_range"])
        spread.set(ylabel="Daily range of Ns (N-units)")
        label_month_axis(cycle)
        label_month_axis(spread)


def _add_gradients(page: Page, station: dict[str, Any]) -> None:
    percent = np.geomspace(0.01, 50, 60)
    percent = np.concatenate([percent, 100 - percent[::-1]])
    curve = gradient_distribution(
        percent, station["anom_lo"], station["anom_hi"], station["g80_p50"]
    )
    with page.plot("Predicted by Salamon's model from the surface readings, not measured.") as axes:
        axes.plot(normal_deviate(percent), curve)
        axes.set_ylabel("G, lowest 80 m (N-units/km)")
        label_probability_axis(axes, "Time with a lower gradient (%)")
    columns = {
        label: [station[f"{letter}80_{percent_name(each)}"] for each in SURFACE_PERCENTS]
        for letter, label in (("g", "G (N-units/km)"), ("k", "k"))
    }
    page.add_table(
        pd.DataFrame({"Time with a lower gradient (%)": SURFACE_PERCENTS, **columns}).round(2)
    )


def rain_page(stations: pd.DataFrame, curves: pd.DataFrame, monitor: Monitor = SILENT) -> Page:
    """Report the exceedance curves of the first 50 gauges, with their fits and their years.

    Parameters
    ----------
    stations, curves : pandas.DataFrame
        The layers of `rain_statistics`.
    monitor : Monitor, optional
        Can cancel the drawing.

    Returns
    -------
    Page
        The report, not yet written.
    """
    page = _start_page("Rain rates", stations, monitor)
    # Layers of release 0.1.0 have no 1-minute rates.
    stations = stations.assign(**{n: stations.get(n) for n in ("r001_1m", "rate_src")})
    curves = curves.assign(rate_1m=curves.get("rate_1m", np.nan))
    facts = [
        *("first", "last", "years", "integ_min", "rain_mm", *RAIN_PERCENTS),
        *("r001_min", "r001_max", "r001_sd", "r001_1m", "rate_src"),
    ]
    for station, rows in _add_sections(page, stations, curves, facts):
        wet = rows[rows["rate"] > 0]
        overall, minute = wet[wet["period"] == "all"], rows[rows["rate_1m"] > 0]
        if overall.empty:
            continue
        caption = "The measured curve with its fits, and each whole year."
        with page.plot(caption, columns=2, height=3.8, sharex=True, sharey=True) as (fits, years):
            for name, label in FITS.items():
                fits.plot(overall[name], overall["percent"], label=label)
            if station["rate_src"] == FROM_TOTALS:
                fits.plot(minute["rate_1m"], minute["percent"], "k--", label="1 minute, by P.837")
            for period, year in wet[wet["period"] != "all"].groupby("period"):
                years.plot(year["rate"], year["percent"], linewidth=1, label=period)
            for axes in (fits, years):
                axes.plot(overall["rate"], overall["percent"], "ko", markersize=4, label="measured")
                axes.set(yscale="log", xlabel=f"Rain rate over {station['integ_min']:g} min (mm/h)")
            fits.yaxis.set_major_formatter("{x:g}")
            fits.set_ylabel("Time exceeded (%)")
        page.add_table(
            overall[["percent", "rate", *FITS, "rate_1m"]].round(4).rename(columns=_label)
        )
    page.add_downloads({"stations": stations, "curves": curves})
    return page
