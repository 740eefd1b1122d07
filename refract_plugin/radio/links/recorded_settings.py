"""A setting as an earlier plan recorded it, with the edits made to the layer since."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts
from ...core.declarations import Parameter
from ...core.fields import NAME_LENGTH
from ...options.links import USUAL_MAST
from .field_values import UsualFields, in_limits, sum_of_fields
from .hops import Hops
from .prior_results import PriorResults
from .record import ANY_RIVAL, ASSUMED, SHOWN, fields_in

OF_THE_SITES = ("GROUND_A", "GROUND_B")  # which no longer hold once a hop has moved


class Kept(NamedTuple):
    """For each hop, what still holds of an earlier plan's setting.

    Attributes
    ----------
    values : Floats
        NaN where nothing does, and where it was unusable.
    is_closed : Mask
        Where something does, so that no other source is asked.
    named : Texts
        The record's entry where a field gives the value, else an empty text.
    is_gone : Mask
        Where the layer has lost that field, and the record has no value either.
    is_assumed : Mask
        Where it was assumed in spite of a field, and still is.
    """

    values: Floats
    is_closed: Mask
    named: Texts
    is_gone: Mask
    is_assumed: Mask


def kept_setting(hops: Hops, prior: PriorResults, parameter: Parameter, usual: UsualFields) -> Kept:
    """What holds of a recorded setting.

    An edit of the field in which the plan shows it goes first, then an edit of the field that it
    came from, and then the recorded value.
    """
    key, count = parameter.key, len(hops.line)
    entries = prior.entries(key)
    named, is_gone = np.full(count, "", dtype=object), np.zeros(count, dtype=bool)
    if entries is None:
        return Kept(np.full(count, np.nan), is_gone, named, is_gone, is_gone)
    padded = (
        [*each, None, None, None][:3] if isinstance(each, list) else [each, None, None]
        for each in entries
    )
    given, rival, used = (pd.Series(column, dtype=object) for column in zip(*padded, strict=True))
    is_closed = given.map(lambda each: isinstance(each, int | float | str)).to_numpy(bool)
    values = in_limits(parameter, numeric_entries(given))
    then = np.where(np.isnan(values), numeric_entries(used), values)
    is_assumed = (given == ASSUMED).to_numpy()
    then = np.where(is_assumed, USUAL_MAST, then)
    for entry in {each for each in given if isinstance(each, str)} - {ASSUMED}:
        rows = (given == entry).to_numpy()
        found = sum_of_fields(hops, parameter, fields_in(entry))
        named[rows], is_gone[rows] = entry, found is None
        values = np.where(rows, then if found is None else found[0], values)

    named, is_gone = np.where(is_gone, "", named), is_gone & np.isnan(then)

    before = numeric_entries(rival)
    is_newer = ~usual.is_blank & ~np.isclose(usual.values, before, equal_nan=True)
    is_newer |= usual.is_blank & bool(usual.used) & np.isclose(before, then)  # its cell was emptied
    # A name of the greatest length may be what a Shapefile left of one that meant something else.
    if any(len(name) == NAME_LENGTH for name in usual.used):
        is_newer &= np.isfinite(before) & (named == "")
    is_stale = is_newer & (rival != ANY_RIVAL).to_numpy()
    is_stale |= (key in OF_THE_SITES) & ~prior.unmoved & (named == "")
    if key in SHOWN:
        shown = prior.numbers(SHOWN[key])
        is_edited = is_closed & np.isfinite(shown) & ~np.isclose(shown, then)
        values = np.where(is_edited, in_limits(parameter, shown), values)
        is_stale |= np.isclose(values, usual.values) & (named == "")  # that field is its source
        is_stale &= ~is_edited
        named = np.where(is_edited, "", named)
    return Kept(
        np.where(is_stale, np.nan, values),
        is_closed & ~is_stale,
        np.where(is_stale, "", named),
        is_gone & ~is_stale,
        is_assumed & ~is_stale & np.isnan(values),
    )


def numeric_entries(cells: Any) -> Floats:
    """A record's entries where they are numbers, and NaN elsewhere."""
    return np.array([each if isinstance(each, int | float) else np.nan for each in cells], float)
