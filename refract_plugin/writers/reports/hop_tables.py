"""The tables and sentences of a hop's sheet. `hop` is a row of `LinkStudy.inputs`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...climatology import SOURCE
from ...core.calendar import YEAR_MINUTES
from ...radio.links.clearance import TALLEST_MAST
from ...radio.links.sources import OWN

NONE = "\u2013"
POLARISATIONS = {0: "horizontal", 45: "circular", 90: "vertical"}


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
        Each hop's number, name, verdict, reason, length and availability.
    """
    return pd.DataFrame(
        {
            "No.": range(1, len(hops) + 1),
            "Link": hops["name"],
            "Verdict": hops["verdict"].fillna("none"),
            "Reason": hops["reason"],
            "Length": [_format(km, 1, "km") for km in hops["length_km"]],
            "Availability": [_format_availability(hop) for _, hop in hops.iterrows()],
        }
    )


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
    tilt = POLARISATIONS.get(hop["tilt"], f"tilted {_format(hop['tilt'], 0)}°")
    radio = "" if np.isnan(hop["frequency"]) else f" at {hop['frequency']:g} GHz, {tilt}"
    available = "unknown" if np.isnan(hop["avail_pct"]) else _format_availability(hop)
    target = "" if np.isnan(hop["allowed"]) else f", against a target of {_format_target(hop)}"
    return f"{hop['length_km']:.2f} km{radio}. Availability: {available}{target}."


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
            "End": f"{end.upper()} {hop[f'site_{end}']}".strip(),
            "Latitude (WGS 84)": _format_angle(hop[f"lat_{end}"], "NS"),
            "Longitude": _format_angle(hop[f"lon_{end}"], "EW"),
            "Ground": _format(hop[f"ground_{end}"], 1, "m"),
            "Antenna above ground": _format(hop[f"height_{end}"], 1, "m"),
            "Azimuth (true)": f"{hop[f'azimuth_{end}']:.2f}°",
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
        "Least gap under the ray": _format(hop["clear_m"], 1, "m"),
        "At median k (needs 1.0 F1)": _format(hop["clear_f1"], 2, "F1"),
        f"At effective k (needs {hop['allowance']:g} F1)": _format(hop["clear_f1_e"], 2, "F1"),
        "Critical point, from A": _format(hop["crit_km"], 2, "km"),
        "Least equal masts": _format_mast(hop["h_equal"]),
        "Least mast at A alone": _format_mast(hop["h_a_min"]),
        "Least mast at B alone": _format_mast(hop["h_b_min"]),
        "Reflection point, from A": _format(hop["refl_km"], 2, "km"),
        "Reflection coefficient": _format(hop["refl_coef"], 2),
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
        "Free-space loss": _format(hop["fsl_db"], 1, "dB"),
        "Gases": _format(hop["gas_db"], 1, "dB"),
    }
    diffraction = {"Diffraction": _format(hop["diff_db"], 1, "dB")}
    rows = {**path, "Margin with no obstacle": _format(hop["margin"], 1, "dB"), **diffraction}
    if np.isfinite(hop["power"]):
        radio = {
            "Transmitter power": _format(hop["power"], 1, "dBm"),
            "Gains at A and B": f"{_format(hop['gain_a'], 1)} + {_format(hop['gain_b'], 1, 'dBi')}",
            "Other losses": _format(hop["losses"], 1, "dB"),
        }
        received = {"Received level": _format(hop["rx_dbm"], 1, "dBm")}
        rows = {**radio, **(rows if not hop["from_budget"] else path | diffraction), **received}
        rows["Receiver threshold"] = _format(hop["threshold"], 1, "dBm")
    return {
        **rows,
        "Fade margin": _format(hop["fade_db"], 1, "dB"),
        "Margin for the target": _format(hop["margin_db"], 1, "dB"),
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
        "Multipath, a year": _format_minutes(hop["mp_min"]),
        "Rain": _format_minutes(hop["rain_min"]),
        "Sub-refraction (unconfirmed)": _format_minutes(hop["subr_min"]),
        "All causes": _format_minutes(hop["outage_min"]),
        "Allowed by the target": _format_minutes(hop["allowed"] * YEAR_MINUTES / 100),
    }
    if hop["rare"]:
        rows["With rain at its upper bound"] = _format_minutes(hop["out_bound"])
    rows["Multipath, worst month"] = _format_minutes(hop["mp_wm_min"])
    if np.isfinite(hop["div_factor"]):
        rows["Diversity (second-hand)"] = f"{hop['div_factor']:.1f} times"
    return {**rows, "Availability": _format_availability(hop)}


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
        ("dN1", _format(hop["dn1"], 0, "N-units/km"), hop["dn1_src"]),
        ("Terrain roughness", _format(hop["sa_m"], 0, "m"), hop["sa_src"] or "none: quick method"),
    ]
    if np.isfinite(hop["logk_used"]) or np.isfinite(hop["dn75_used"]):
        multipath = [
            ("log K", _format(hop["logk_used"], 2), hop["logk_src"]),
            ("dN75", _format(hop["dn75_used"], 1, "N-units"), hop["dn75_src"]),
        ]
    rows = [
        ("Radio and antennas", "as above", hop["assumed"] or OWN),
        *_terrain_rows(hop),
        ("Median k", _format(hop["k"], 3), hop["k_src"]),
        ("Effective k, 99.99 %", _format(hop["k_e"], 3), hop["k_e_src"]),
        *multipath,
        ("Rain rate, 0.01 %", _format(hop["r001"], 1, "mm/h"), hop["rain_src"]),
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


def _format(value: Any, decimals: int, unit: str = "") -> str:
    return NONE if pd.isna(value) else f"{value:.{decimals}f}\u00a0{unit}".strip()


def _format_mast(least: float) -> str:
    """Round a least height up, so that the height shown does pass."""
    if least > TALLEST_MAST:
        return f"over {TALLEST_MAST:g}\u00a0m"
    return _format(np.ceil(least * 10 - 1e-6) / 10, 1, "m")


def _format_minutes(minutes: float) -> str:
    if minutes < 0.005:
        return "<\u00a00.01\u00a0min"
    return _format(minutes, 2 if minutes < 10 else 1 if minutes < 1000 else 0, "min")


def _format_availability(hop: pd.Series) -> str:
    """Show the availability, or only its bound where the rain method can tell no more."""
    if np.isfinite(hop["better_than"]):
        return f"better than {hop['better_than']:.6g}\u00a0%"
    return _format_percent(hop["avail_pct"])


def _format_percent(available: float) -> str:
    """Round an availability down, so that no hop seems to reach a target that it misses."""
    if np.isnan(available):
        return NONE
    rounded = min(math.floor(available * 1e5 + 1e-6) / 1e5, 99.99999)
    return _format(rounded, 5 if available else 0, "%")


def _format_target(hop: pd.Series) -> str:
    return f"{100 - hop['allowed']:.9g}\u00a0%"


def _format_angle(degrees: float, letters: str) -> str:
    return f"{abs(degrees):.5f}°\u00a0{letters[int(degrees < 0)]}"
