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


def summary(hops: pd.DataFrame) -> pd.DataFrame:
    """A row of numbers for each hop, for a spreadsheet."""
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


def verdicts(hops: pd.DataFrame) -> pd.DataFrame:
    """A row for each hop, for the first page."""
    return pd.DataFrame(
        {
            "No.": range(1, len(hops) + 1),
            "Link": hops["name"],
            "Verdict": hops["verdict"].fillna("none"),
            "Reason": hops["reason"],
            "Length": [_shown(km, 1, "km") for km in hops["length_km"]],
            "Availability": [_availability(hop) for _, hop in hops.iterrows()],
        }
    )


def headline(hop: pd.Series) -> str:
    """The hop's length, radio and availability in a sentence."""
    tilt = POLARISATIONS.get(hop["tilt"], f"tilted {_shown(hop['tilt'], 0)}°")
    radio = "" if np.isnan(hop["frequency"]) else f" at {hop['frequency']:g} GHz, {tilt}"
    available = "unknown" if np.isnan(hop["avail_pct"]) else _availability(hop)
    target = "" if np.isnan(hop["allowed"]) else f", against a target of {_target(hop)}"
    return f"{hop['length_km']:.2f} km{radio}. Availability: {available}{target}."


def ends(hop: pd.Series) -> pd.DataFrame:
    """Where each antenna is, and where it points."""
    rows = [
        {
            "End": f"{end.upper()} {hop[f'site_{end}']}".strip(),
            "Latitude (WGS 84)": _angle(hop[f"lat_{end}"], "NS"),
            "Longitude": _angle(hop[f"lon_{end}"], "EW"),
            "Ground": _shown(hop[f"ground_{end}"], 1, "m"),
            "Antenna above ground": _shown(hop[f"height_{end}"], 1, "m"),
            "Azimuth (true)": f"{hop[f'azimuth_{end}']:.2f}°",
        }
        for end in "ab"
    ]
    return pd.DataFrame(rows)


def titles(hop: pd.Series) -> list[str]:
    """The titles of `clearance`, `budget` and `availability`."""
    cleared, faded = (
        hop[name] if pd.notna(hop[name]) else "no verdict" for name in ("clearance", "fading")
    )
    return [f"Clearance: {cleared}", "Link budget", f"Fading: {faded}"]


def clearance(hop: pd.Series) -> dict[str, str]:
    """The clearance, and the heights that would pass."""
    return {
        "Least gap under the ray": _shown(hop["clear_m"], 1, "m"),
        "At median k (needs 1.0 F1)": _shown(hop["clear_f1"], 2, "F1"),
        f"At effective k (needs {hop['allowance']:g} F1)": _shown(hop["clear_f1_e"], 2, "F1"),
        "Critical point, from A": _shown(hop["crit_km"], 2, "km"),
        "Least equal masts": _height(hop["h_equal"]),
        "Least mast at A alone": _height(hop["h_a_min"]),
        "Least mast at B alone": _height(hop["h_b_min"]),
        "Reflection point, from A": _shown(hop["refl_km"], 2, "km"),
        "Reflection coefficient": _shown(hop["refl_coef"], 2),
    }


def budget(hop: pd.Series) -> dict[str, str]:
    """From the transmitter to the fade margin, or from the margin that was given."""
    path = {
        "Free-space loss": _shown(hop["fsl_db"], 1, "dB"),
        "Gases": _shown(hop["gas_db"], 1, "dB"),
    }
    diffraction = {"Diffraction": _shown(hop["diff_db"], 1, "dB")}
    rows = {**path, "Margin with no obstacle": _shown(hop["margin"], 1, "dB"), **diffraction}
    if np.isfinite(hop["power"]):
        radio = {
            "Transmitter power": _shown(hop["power"], 1, "dBm"),
            "Gains at A and B": f"{_shown(hop['gain_a'], 1)} + {_shown(hop['gain_b'], 1, 'dBi')}",
            "Other losses": _shown(hop["losses"], 1, "dB"),
        }
        received = {"Received level": _shown(hop["rx_dbm"], 1, "dBm")}
        rows = {**radio, **(rows if not hop["from_budget"] else path | diffraction), **received}
        rows["Receiver threshold"] = _shown(hop["threshold"], 1, "dBm")
    return {
        **rows,
        "Fade margin": _shown(hop["fade_db"], 1, "dB"),
        "Margin for the target": _shown(hop["margin_db"], 1, "dB"),
    }


def availability(hop: pd.Series) -> dict[str, str]:
    """The outage in a year, by cause."""
    rows = {
        "Multipath, a year": _minutes(hop["mp_min"]),
        "Rain": _minutes(hop["rain_min"]),
        "Sub-refraction (unconfirmed)": _minutes(hop["subr_min"]),
        "All causes": _minutes(hop["outage_min"]),
        "Allowed by the target": _minutes(hop["allowed"] * YEAR_MINUTES / 100),
    }
    if hop["rare"]:
        rows["With rain at its upper bound"] = _minutes(hop["out_bound"])
    rows["Multipath, worst month"] = _minutes(hop["mp_wm_min"])
    if np.isfinite(hop["div_factor"]):
        rows["Diversity (second-hand)"] = f"{hop['div_factor']:.1f} times"
    return {**rows, "Availability": _availability(hop)}


def sources(hop: pd.Series) -> pd.DataFrame:
    """Each input, its value and where it comes from."""
    terrain = f"{hop['clutter']:g} m of clutter" if hop["dem"] else NONE
    if hop["dem"] and hop["clutter"] > 0:
        terrain += f", from {hop['clearing']:g} m"
    multipath = [
        ("dN1", _shown(hop["dn1"], 0, "N-units/km"), hop["dn1_src"]),
        ("Terrain roughness", _shown(hop["sa_m"], 0, "m"), hop["sa_src"] or "none: quick method"),
    ]
    if np.isfinite(hop["logk_used"]) or np.isfinite(hop["dn75_used"]):
        multipath = [
            ("log K", _shown(hop["logk_used"], 2), hop["logk_src"]),
            ("dN75", _shown(hop["dn75_used"], 1, "N-units"), hop["dn75_src"]),
        ]
    rows = [
        ("Radio and antennas", "as above", hop["assumed"] or OWN),
        ("Terrain", terrain, hop["dem"]),
        ("Median k", _shown(hop["k"], 3), hop["k_src"]),
        ("Effective k, 99.99 %", _shown(hop["k_e"], 3), hop["k_e_src"]),
        *multipath,
        ("Rain rate, 0.01 %", _shown(hop["r001"], 1, "mm/h"), hop["rain_src"]),
        ("Air, for the gases", "yearly mean", SOURCE),
    ]
    table = pd.DataFrame(rows, columns=["Input", "Value", "Source"])
    return table.assign(
        Source=table["Source"].replace({"": "unknown", OWN: "given by the planner"})
    )


def _shown(value: Any, decimals: int, unit: str = "") -> str:
    return NONE if pd.isna(value) else f"{value:.{decimals}f}\u00a0{unit}".strip()


def _height(least: float) -> str:
    """Rounded up, so that the height shown does pass."""
    if least > TALLEST_MAST:
        return f"over {TALLEST_MAST:g}\u00a0m"
    return _shown(np.ceil(least * 10 - 1e-6) / 10, 1, "m")


def _minutes(minutes: float) -> str:
    if minutes < 0.005:
        return "<\u00a00.01\u00a0min"
    return _shown(minutes, 2 if minutes < 10 else 1 if minutes < 1000 else 0, "min")


def _availability(hop: pd.Series) -> str:
    """No more than the rain method can tell."""
    if np.isfinite(hop["better_than"]):
        return f"better than {hop['better_than']:.6g}\u00a0%"
    return _percent(hop["avail_pct"])


def _percent(available: float) -> str:
    """Rounded down, so that no hop seems to reach a target that it misses."""
    if np.isnan(available):
        return NONE
    return _shown(
        min(math.floor(available * 1e5 + 1e-6) / 1e5, 99.99999), 5 if available else 0, "%"
    )


def _target(hop: pd.Series) -> str:
    return f"{100 - hop['allowed']:.9g}\u00a0%"


def _angle(degrees: float, letters: str) -> str:
    return f"{abs(degrees):.5f}°\u00a0{letters[int(degrees < 0)]}"
