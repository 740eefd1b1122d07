"""The tables and sentences of a hop's sheet. `hop` is a row of `LinkStudy.inputs`."""

import numpy as np
import pandas as pd

from ...climatology import SOURCE
from ...core.calendar import YEAR_MINUTES
from ...radio.links.sources import OWN
from ._formats import (
    NONE,
    format_angle,
    format_availability,
    format_elevation,
    format_mast,
    format_minutes,
    format_number,
    format_rate,
    format_target,
    format_tilt,
)


def summary_table(hops: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the hops' main numbers, for a spreadsheet.

    Parameters
    ----------
    hops : pandas.DataFrame
        Rows of `LinkStudy.inputs`.

    Returns
    -------
    pandas.DataFrame
        A row for each hop. Column names carry the units.
    """
    return pd.DataFrame(
        {
            "Link": hops["name"],
            "Length (km)": hops["length_km"].round(2),
            "Clearance": hops["clearance"],
            "Least gap (m)": hops["clear_m"].round(1),
            "Least equal masts (m)": hops["h_equal"],
            "Fading": hops["fading"],
            "Outage (min a year)": hops["outage_min"].round(2),
            "Margin needed (dB)": hops["margin_db"].round(1),
            "Verdict": hops["verdict"],
            "Reason": hops["reason"],
            "Availability (%)": hops["avail_pct"],
            "Note": hops["note"],
            "Fade margin (dB)": hops["fade_db"].round(1),
            "Capacity (Mbit/s)": hops["mbps"],
        }
    )


def verdict_table(hops: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the verdicts, for the first page.

    Parameters
    ----------
    hops : pandas.DataFrame
        Rows of `LinkStudy.inputs`.

    Returns
    -------
    pandas.DataFrame
        Each hop's number, name, verdict, reason, length and availability, and any capacity.
    """
    table = pd.DataFrame(
        {
            "No.": range(1, len(hops) + 1),
            "Link": hops["name"],
            "Verdict": hops["verdict"].fillna("none"),
            "Reason": hops["reason"],
            "Length": [format_number(km, 1, "km") for km in hops["length_km"]],
            "Availability": [format_availability(hop) for _, hop in hops.iterrows()],
            "Capacity at the target": [format_rate(mbps) for mbps in hops["mbps"]],
        }
    )
    return table if hops["mbps"].notna().any() else table.iloc[:, :-1]


def describe_hop(hop: pd.Series) -> str:
    """State a hop's length, radio and availability.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    str
        The sentences that open its sheet.
    """
    channels = " and ".join(f"{ghz:g}" for ghz in hop[["f_used", "f_b_used"]].dropna())
    radio = f" at {channels} GHz, {format_tilt(hop['tilt'])}" if channels else ""
    available = "unknown" if np.isnan(hop["avail_pct"]) else format_availability(hop)
    target = "" if np.isnan(hop["allowed"]) else f", against a target of {format_target(hop)}"
    mode = f" in the mode {hop['mode_used']}" if hop["mode_used"] else ""
    return f"{hop['length_km']:.2f} km{radio}. Availability{mode}: {available}{target}."


def antenna_table(hop: pd.Series) -> pd.DataFrame:
    """Tabulate where each antenna is, and where it points.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    pandas.DataFrame
        A row of texts for A, and one for B.
    """
    rows = [
        {
            "Site": hop[f"site_{end}"],
            "Latitude (WGS 84)": format_angle(hop[f"lat_{end}"], "NS"),
            "Longitude": format_angle(hop[f"lon_{end}"], "EW"),
            "Ground": format_number(hop[f"ground_{end}"], 1, "m"),
            "Antenna above ground": format_number(hop[f"height_{end}"], 1, "m"),
            "Azimuth (true)": f"{hop[f'azimuth_{end}']:.2f}°",
            "Elevation angle": format_elevation(hop[f"el_{end}"]),
            "EIRP": format_number(hop[f"eirp_{end}"], 1, "dBm"),
        }
        for end in "ab"
    ]
    return pd.DataFrame(rows)


def fact_titles(hop: pd.Series) -> list[str]:
    """Return the titles of `clearance_facts`, `budget_facts` and `outage_facts`.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    list of str
        The three titles, of which the first and the last state their verdicts.
    """
    cleared, faded = (
        hop[name] if pd.notna(hop[name]) else "no verdict" for name in ("clearance", "fading")
    )
    return [f"Clearance: {cleared}", "Link budget", f"Fading: {faded}"]


def clearance_facts(hop: pd.Series) -> dict[str, str]:
    """List the clearance, the heights that would pass, and the reflection.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    dict of str to str
        Each value with its unit, by its label.
    """
    return {
        "Least gap under the ray": format_number(hop["clear_m"], 1, "m"),
        "At median k (needs 1.0 F1)": format_number(hop["clear_f1"], 2, "F1"),
        f"At effective k (needs {hop['allowance']:g} F1)": format_number(
            hop["clear_f1_e"], 2, "F1"
        ),
        f"Critical point, from {hop['site_a']}": format_number(hop["crit_km"], 2, "km"),
        "Least equal masts": format_mast(hop["h_equal"]),
        f"Least mast at {hop['site_a']} alone": format_mast(hop["h_a_min"]),
        f"Least mast at {hop['site_b']} alone": format_mast(hop["h_b_min"]),
        f"Reflection, from {hop['site_a']}": format_number(hop["refl_km"], 2, "km"),
        "Reflection coefficient": format_number(hop["refl_coef"], 2),
    }


def budget_facts(hop: pd.Series) -> dict[str, str]:
    """List the steps to the fade margin, from the transmitter or from the margin that was given.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    dict of str to str
        Each value with its unit, by its label.
    """
    path = {
        "Free-space loss": format_number(hop["fsl_db"], 1, "dB"),
        "Gases": format_number(hop["gas_db"], 1, "dB"),
    }
    diffraction = {"Diffraction": format_number(hop["diff_db"], 1, "dB")}
    if np.isfinite(hop["passive_db"]):
        path["Other legs, less the repeater"] = format_number(hop["passive_db"], 1, "dB")
    rows = {
        **path,
        "Margin with no obstacle": format_number(
            hop["margin"] + np.fmax(hop["deg_used"], 0), 1, "dB"
        ),
        **diffraction,
    }
    if np.isfinite(hop["power"]):
        gains = [format_number(hop[f"gain_{end}"], 1) for end in "ab"]
        radio = {
            "Transmitter power": format_number(hop["power"], 1, "dBm"),
            "Antenna gains": f"{gains[0]} + {gains[1]}\u00a0dBi",
            "Other losses": format_number(hop["losses"], 1, "dB"),
        }
        received = {"Received level": format_number(hop["rx_dbm"], 1, "dBm")}
        rows = {**radio, **(rows if not hop["from_budget"] else path | diffraction), **received}
        rows["Receiver threshold"] = format_number(hop["threshold"], 1, "dBm")
    if np.isfinite(hop["deg_used"]):
        rows["Degradation by interference"] = format_number(hop["deg_used"], 1, "dB")
    return {
        **rows,
        "Fade margin": format_number(hop["fade_db"], 1, "dB"),
        "Margin for the target": format_number(hop["margin_db"], 1, "dB"),
    }


def outage_facts(hop: pd.Series) -> dict[str, str]:
    """List the outage in a year by cause, and the availability.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    dict of str to str
        Each value with its unit, by its label.
    """
    rows = {
        "Multipath, a year": format_minutes(hop["mp_min"]),
        "Rain": format_minutes(hop["rain_min"]),
        "Sub-refraction": format_minutes(hop["subr_min"]),
        "All causes": format_minutes(hop["outage_min"]),
        "Allowed by the target": format_minutes(hop["allowed"] * YEAR_MINUTES / 100),
    }
    if hop["rare"]:
        rows["With rain at its upper bound"] = format_minutes(hop["out_bound"])
    rows["Multipath, worst month"] = format_minutes(hop["mp_wm_min"])
    if np.isfinite(hop["div_factor"]):
        rows["Diversity improvement"] = f"{hop['div_factor']:.1f} times"
    return {**rows, "Availability": format_availability(hop)}


def source_table(hop: pd.Series) -> pd.DataFrame:
    """Tabulate each input, its value and where it comes from.

    Parameters
    ----------
    hop : pandas.Series
        A row of `LinkStudy.inputs`.

    Returns
    -------
    pandas.DataFrame
        The texts `Input`, `Value` and `Source`.
    """
    multipath = [
        ("dN1", format_number(hop["dn1"], 0, "N-units/km"), hop["dn1_src"]),
        (
            "Terrain roughness",
            format_number(hop["sa_m"], 0, "m"),
            hop["sa_src"] or "none: quick method",
        ),
    ]
    if np.isfinite(hop["logk_used"]) or np.isfinite(hop["dn75_used"]):
        multipath = [
            ("log K", format_number(hop["logk_used"], 2), hop["logk_src"]),
            ("dN75", format_number(hop["dn75_used"], 1, "N-units"), hop["dn75_src"]),
        ]
    rows = [
        ("Radio and antennas", "as above", hop["assumed"] or OWN),
        *_terrain_rows(hop),
        ("Median k", format_number(hop["k"], 3), hop["k_src"]),
        ("Effective k, 99.99 %", format_number(hop["k_e"], 3), hop["k_e_src"]),
        *multipath,
        ("Rain rate, 0.01 %", format_number(hop["r001"], 1, "mm/h"), hop["rain_src"]),
        ("Air, for the gases", "yearly mean", SOURCE),
    ]
    table = pd.DataFrame(rows, columns=["Input", "Value", "Source"])
    return table.assign(
        Source=table["Source"].replace({"": "unknown", OWN: "given by the planner"})
    )


def _terrain_rows(hop: pd.Series) -> list[tuple[str, str, str]]:
    """The rows of `source_table` on the DEM and on what stands on it."""
    if not hop["dem"]:
        return [("Terrain", NONE, "")]
    cover, clearing = hop.get("land_cover", ""), f", from {hop['clearing']:g} m"
    terrain = f"{hop['clutter']:g} m of clutter" + clearing * int(hop["clutter"] > 0)
    heights = f"heights by {hop.get('clutter_table') or 'the built-in table'}{clearing}"
    if hop.get("is_surface"):
        terrain, heights = "surface model, with its trees and buildings", "no heights are added"
    elif cover:
        terrain = "bare ground"
    rows = [("Terrain", terrain, hop["dem"])]
    if cover:
        rows.append(("Land cover", heights, cover))
    if hop.get("obstacles"):
        rows.append(("Surveyed obstacles", f"{hop['obstacles']} in the layer", OWN))
    return rows
