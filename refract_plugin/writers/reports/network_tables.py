"""The tables of a network's report: its modes, its channels, its equipment and its routes."""

import numpy as np
import pandas as pd

from ...radio.links.fades import RAIN_RANGE
from ._formats import (
    NONE,
    format_elevation,
    format_number,
    format_percent,
    format_rate,
    format_tilt,
)


def modes_table(modes: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the modes of one hop.

    Parameters
    ----------
    modes : pandas.DataFrame
        Its rows of `LinkStudy.modes`.

    Returns
    -------
    pandas.DataFrame
        A row of texts for each mode, from the fastest.
    """
    rows = [
        {
            "Mode": mode["mode"],
            "Capacity": format_rate(mode["mbps"]),
            "Power": format_number(mode["power_dbm"], 1, "dBm"),
            "Threshold": format_number(mode["thresh_dbm"], 1, "dBm"),
            "Margin": format_number(mode["fade_db"], 1, "dB"),
            "Availability": _within_range(mode["avail_pct"]),
            "Verdict": mode["verdict"] if pd.notna(mode["verdict"]) else "none",
        }
        for _, mode in modes[::-1].iterrows()
    ]
    return pd.DataFrame(rows)


def channel_table(hops: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the channel plan.

    Parameters
    ----------
    hops : pandas.DataFrame
        Rows of `LinkStudy.inputs` that have a path.

    Returns
    -------
    pandas.DataFrame
        A row of texts for each direction in which a hop sends, by rising frequency.
    """
    rows = []
    for _, hop in hops.iterrows():
        for start, end, ghz, other in (
            ("a", "b", "f_used", "f_b_used"),
            ("b", "a", "f_b_used", "f_used"),
        ):
            half = {1: "high", -1: "low"}.get(np.sign(hop[ghz] - hop[other]), NONE)
            cells = {
                "Frequency": f"{1000 * hop[ghz]:.10g}\u00a0MHz",
                "Width": NONE if np.isnan(hop["bandwidth"]) else f"{hop['bandwidth']:g}\u00a0MHz",
                "Half": half,
                "Polarisation": format_tilt(hop["tilt"]),
                "From": hop[f"site_{start}"],
                "To": hop[f"site_{end}"],
                "EIRP": format_number(hop[f"eirp_{start}"], 1, "dBm"),
            }
            rows += [{"ghz": hop[ghz], **cells}] * int(np.isfinite(hop[ghz]))
    return _without_blanks(_sorted_by(rows, "ghz"))


def equipment_table(hops: pd.DataFrame) -> pd.DataFrame:
    """List the equipment by site.

    Parameters
    ----------
    hops : pandas.DataFrame
        Rows of `LinkStudy.inputs` that have a path.

    Returns
    -------
    pandas.DataFrame
        A row of texts for each antenna, in the order of the sites' names.
    """
    rows = [
        {
            "key": hop[f"site_{end}"].casefold(),
            "Site": hop[f"site_{end}"],
            "Towards": hop[f"site_{far}"],
            "Radio": NONE if hop[f"is_passive_{end}"] else hop["radio_used"] or NONE,
            "Antenna": hop[f"antenna_{end}"] or NONE,
            "Gain": format_number(hop[f"g_{end}_used"], 1, "dBi"),
            "Beam": format_number(hop[f"beam_{end}"], 1).replace(NONE, "") + "°",
            "Height": format_number(hop[f"height_{end}"], 1, "m"),
            "Azimuth": f"{hop[f'azimuth_{end}']:.2f}°",
            "Elevation": format_elevation(hop[f"el_{end}"]),
        }
        for _, hop in hops.iterrows()
        for end, far in ("ab", "ba")
    ]
    return _without_blanks(_sorted_by(rows, "key").replace({"Beam": {"°": NONE}}))


def routes_table(routes: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the routes between sites.

    Parameters
    ----------
    routes : pandas.DataFrame
        `LinkStudy.routes`.

    Returns
    -------
    pandas.DataFrame
        A row of texts for each pair of sites.
    """
    has_spare = routes["spare"] != ""
    table = pd.DataFrame(
        {
            "From": routes["site_a"],
            "To": routes["site_b"],
            "Hops": routes["hops"].astype(str),
            "Rate": routes["mbps_plan"].map(format_rate),
            "Availability, at least": routes["avail_low"].map(format_percent),
            "At most": routes["avail_high"].where(has_spare).map(format_percent),
            "Second route alone": routes["spare_pct"]
            .map(format_percent)
            .mask(routes["spare_pct"] == 0, "down"),
            "Capacity at the target": routes["mbps"].map(format_rate),
            "In usual air": routes["mbps_max"].map(format_rate),
        }
    )
    return _without_blanks(table)


def _within_range(available: float) -> str:
    """An availability, marked where rain's formula has to be continued to give it."""
    commonest, rarest = 100 - RAIN_RANGE[1], 100 - RAIN_RANGE[0]
    if 0 < available < commonest:
        return f"about {np.floor(10 * available) / 10:.1f}\u00a0%"
    return f"over {rarest:g}\u00a0%" if available > rarest else format_percent(available)


def _sorted_by(rows: list[dict[str, object]], key: str) -> pd.DataFrame:
    return (
        pd.DataFrame(rows).sort_values(key, kind="stable").drop(columns=key)
        if rows
        else pd.DataFrame()
    )


def _without_blanks(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, (table != NONE).any()]
