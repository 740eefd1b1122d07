"""What hops and their sites are called."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from ...core.arrays import Integers, Texts
from ...core.fields.links import NAME_FIELDS
from ...errors import RefractError
from ...monitor import Monitor
from .hops import field_named
from .model import HopModel
from .site_names import Sites, find_sites


class Numbered(Protocol):
    """A result such as a `Plan`: hops, and the number of each within its line."""

    @property
    def model(self) -> HopModel: ...

    @property
    def number(self) -> Integers: ...


class Labels(NamedTuple):
    """The name of each hop, and their sites."""

    name: Texts
    sites: Sites


def link_names(fields: pd.DataFrame, field: str | None) -> list[Any] | None:
    """Each line's name, from that field or else from one of `NAME_FIELDS`."""
    if field and not field_named(field, fields):
        raise RefractError(f"NAME is {field!r}, which is no field of the links.")
    found = (field_named(each, fields) for each in ([field] if field else NAME_FIELDS))
    return next((fields[name].tolist() for name in found if name), None)


def label_hops(
    plans: Sequence[Numbered], names: list[list[Any] | None], monitor: Monitor
) -> Labels:
    """The hops of some plans, one after the other, with the `link_names` of each plan's lines.

    A hop has its line's name, else the names of its sites, else its line's number.
    """
    own = np.concatenate([_line_names(*each) for each in zip(plans, names, strict=True)])
    hops = [plan.model.hops for plan in plans]
    in_chain = np.concatenate([each.in_chain for each in hops])
    number = np.concatenate([plan.number for plan in plans])
    # Once a bent line has been planned, each of its hops has the name of the whole.
    is_part = in_chain | pd.Series(number > 1).groupby(own).transform("any").to_numpy(bool)
    sites = find_sites(
        np.hstack([each.ends for each in hops]),
        np.hstack([np.array(plan.model.site_names) for plan in plans]),
        np.where(is_part, "", own),
        plans[0].model.named_points,
        monitor,
    )
    a, b = sites.of_ends
    of_sites = np.append(sites.is_named, False)[sites.number].all(axis=0)
    lines = np.concatenate([each.line for each in hops]) + 1
    name = np.where(own == "", "Link " + lines.astype(str).astype(object), own)
    name = np.where(in_chain | (number > 1), name + ", hop " + number.astype(str), name)
    return Labels(np.where((own == "") & of_sites, a + " \u2013 " + b, name), sites)


def _line_names(plan: Numbered, names: list[Any] | None) -> Texts:
    hops = plan.model.hops
    cells = [None] * len(hops.lines.fields) if names is None else names
    return np.array(["" if pd.isna(each) else str(each) for each in cells], dtype=object)[hops.line]
