"""What the fields that an earlier algorithm left on the lines say of each hop."""

import re

import numpy as np
import pandas as pd

from ..basics.arrays import Mask, Texts
from ..basics.notes import joined
from ..fields import SYNTHETIC
from .hops import Hops
from .lookup import OWN, QUANTITIES
from .remarks import where

# Each later step has a note of its own, which pushes this name to note_1, note_2 and so on.
NOTE = r"(pair_)?note(_\d+)?"


def k_is_from_a_plan(hops: Hops) -> bool:
    """Whether the lines' `k_mean` is that of Plan links, whose `k_src` follows it."""
    return "k_src" in _fields_after(hops, "k_mean")


def k_caveats(hops: Hops) -> Texts:
    """The caveats that came with the lines' `k_mean`, less those on the effective gradient."""
    if k_is_from_a_plan(hops):
        source = _texts(hops, "k_src")
        remark = "k is that of an earlier plan (" + source + "): see its note"
        synthetic = _holds(_note_after(hops, "k_src"), SYNTHETIC)
        return joined(where((source != OWN) & (source != ""), remark), where(synthetic, SYNTHETIC))
    which, texts = pd.factorize(_note_after(hops, "g_mean"))
    kept = [
        "; ".join(part for part in text.split("; ") if "effective gradient" not in part)
        for text in texts
    ]
    return np.array(kept, dtype=object)[which]


def tail_caveats(hops: Hops) -> Texts:
    """Those of `k_caveats` that speak of the tail value, which is behind the lines' `k_e`."""
    caveats = k_caveats(hops)
    return where(_holds(caveats, QUANTITIES["tail"].label), caveats)


def pair_caveats(hops: Hops) -> Texts:
    """The note that Lines between sites gave each line, such as on an assumed mast."""
    are_pairs = "mast_b" in _fields_after(hops, "apart_km")
    return _note_after(hops, "mast_b") if are_pairs else _texts(hops, None)


def was_assumed(hops: Hops, default: str) -> Mask:
    """Which hops an earlier plan gave a default, named in words as its `reason` has it."""
    return _holds(_texts(hops, "reason"), rf"assuming (?:.*, )?{re.escape(default)}")


def _fields_after(hops: Hops, field: str) -> list[str]:
    names = list(map(str, hops.lines.fields))
    return names[names.index(field) + 1 :] if field in names else []


def _note_after(hops: Hops, field: str) -> Texts:
    """The note of the step that made a field."""
    later = _fields_after(hops, field)
    return _texts(hops, next((name for name in later if re.fullmatch(NOTE, name)), None))


def _texts(hops: Hops, field: str | None) -> Texts:
    """A field for each hop; empty where it is NULL, and if the lines lack it."""
    if field not in hops.lines.fields:
        return np.full(len(hops.line), "", dtype=object)
    cells = hops.lines.fields[field].astype(object)
    return cells.where(cells.notna(), "").map(str).to_numpy(object)[hops.line]


def _holds(texts: Texts, pattern: str) -> Mask:
    return pd.Series(texts, dtype=object).str.contains(pattern).to_numpy(bool)
