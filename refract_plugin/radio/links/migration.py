"""Layers of releases up to 0.2.0, which told some facts only in words, in today's fields."""

import json
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from ...core.arrays import Mask
from ...geo.points import as_texts
from .record import ANY_RIVAL, OPENING, RECORD, SHOWN, SOURCED, VERSION
from .sources import Source

NEW_IN_PLANS = ("pol_used", "headline", RECORD)
# By parameter: how a plan's reason named the default.
DEFAULTS = {"FREQUENCY": "7 GHz", "HEIGHT_A": "30 m at A", "HEIGHT_B": "30 m at B"}
Fields = Mapping[str, pd.Series]


def old_plan_rows(fields: Fields, algorithms: Collection[str], count: int) -> Mask:
    """Which lines were planned by an older release. They may have been merged with newer ones."""
    if "plan_links" not in algorithms or "reason" not in fields:
        return np.zeros(count, dtype=bool)
    is_old = as_texts(fields["reason"]) != ""
    if NEW_IN_PLANS[0] in fields:
        is_old &= as_texts(fields[NEW_IN_PLANS[0]]) == ""
    if RECORD in fields:
        is_old &= ~as_texts(fields[RECORD]).str.startswith(OPENING)
    return is_old.to_numpy(bool)


def migrate(fields: Fields, algorithms: Collection[str], is_old: Mask) -> dict[str, pd.Series]:
    """The fields that are lacking from lines that have been through these algorithms.

    `is_old` is what `old_plan_rows` gives for them.
    """
    found = {}
    if is_old.any():
        records = np.array(fields.get(RECORD, np.full(len(is_old), "")), dtype=object)
        old_rows = pd.DataFrame(dict(fields))[is_old].to_dict("records")
        records[is_old] = [_rebuild_record(row) for row in old_rows]
        found[RECORD] = pd.Series(records, dtype=object)
    # Each later step pushed the note before it to note_1.
    note = fields.get("pair_note", fields.get("note_1" if "verdict" in fields else "note"))
    if note is None:
        return found
    note = as_texts(note)
    if "link_gradients" in algorithms and "k_note" not in fields:
        found["k_note"] = note.map(_without_effective)
        found["tail_note"] = found["k_note"].where(note.str.contains("the tail of G"), "")
    if "site_pairs" in algorithms and "mast_guess" not in fields:
        found["mast_guess"] = note.str.contains(" m is assumed").map({True: "ab", False: ""})
    return found


def _rebuild_record(row: Mapping[str, object]) -> str:
    def number(field: str) -> float:
        return float(pd.to_numeric(pd.Series([row.get(field)]), errors="coerce").astype(float)[0])

    assumed = str(row.get("reason")).partition("assuming ")[2]
    record: dict[str, object] = {
        key: [number(field), ANY_RIVAL]
        for key, field in SHOWN.items()
        if DEFAULTS[key] not in assumed and np.isfinite(number(field))
    }
    for key, (field, source) in SOURCED.items():
        if row.get(source) == "your value":
            record[key] = number(field)
        elif str(row.get(source)).startswith("field "):
            record[key] = {"value": number(field), "source": int(Source.FIELD)}
    return VERSION + json.dumps(record)


def _without_effective(note: str) -> str:
    return "; ".join(part for part in note.split("; ") if "effective gradient" not in part)
