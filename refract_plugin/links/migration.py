"""Layers of releases up to 0.2.0, which told some facts only in words, in today's fields."""

import json
import re
from collections.abc import Collection, Mapping

import pandas as pd

# By parameter: the plan's field, and how its reason named the default.
RADIO = {
    "FREQUENCY": ("f_used", "7 GHz"),
    "HEIGHT_A": ("h_a_used", "30 m at A"),
    "HEIGHT_B": ("h_b_used", "30 m at B"),
}
# By parameter: the plan's fields of the value and of its source.
CLIMATE = {
    "K": ("k_mean", "k_src"),
    "K_E": ("k_e", "k_e_src"),
    "DN1": ("dn1", "dn1_src"),
    "RAIN": ("r001", "rain_src"),
    "ROUGHNESS": ("sa_m", "sa_src"),
}
Fields = Mapping[str, pd.Series]


def migrated(fields: Fields, algorithms: Collection[str]) -> dict[str, pd.Series]:
    """The fields that are lacking from lines that have been through these algorithms."""
    found = {}
    if "plan_links" in algorithms and "given" not in fields:
        rows = pd.DataFrame(dict(fields)).to_dict("records")
        found["given"] = pd.Series(list(map(_record, rows)), dtype=object)
    # Each later step pushed the note before it to note_1.
    note = fields.get("pair_note", fields.get("note_1" if "verdict" in fields else "note"))
    if note is None:
        return found
    note = note.astype(object).where(note.notna(), "").map(str)
    if "link_gradients" in algorithms and "k_note" not in fields:
        found["k_note"] = note.map(_without_effective)
        found["tail_note"] = found["k_note"].where(note.str.contains("the tail of G"), "")
    if "site_pairs" in algorithms and "mast_guess" not in fields:
        found["mast_guess"] = note.str.contains(" m is assumed").map({True: "ab", False: ""})
    return found


def _record(row: Mapping[str, object]) -> str:
    assumed = re.sub(r".*?(assuming |$)", "", str(row.get("reason")), count=1)
    given = {key: row.get(field) for key, (field, words) in RADIO.items() if words not in assumed}
    for key, (field, source) in CLIMATE.items():
        if row.get(source) == "your value":
            given[key] = row.get(field)
    values = pd.to_numeric(pd.Series(given, dtype=object), errors="coerce").dropna()
    return json.dumps(values.astype(float).to_dict())


def _without_effective(note: str) -> str:
    return "; ".join(part for part in note.split("; ") if "effective gradient" not in part)
