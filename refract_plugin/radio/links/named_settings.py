"""A setting that is a name, as that of a radio. It is found in the order that numbers are."""

from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Integers, Mask, Texts
from ...errors import RefractError
from ...options.links import AUTOMATIC, PerLink
from ...readers.radios import name_key
from .hops import field_named
from .record import FIELD
from .settings import SettingReader
from .sources import Source
from .usual_names import usual_fields


class Named(NamedTuple):
    """For each hop a name or an empty text, and its `Source`."""

    name: Texts
    source: Integers

    @property
    def stated(self) -> Mask:
        """Which names the user gave, to this run or to the plan before it."""
        return np.isin(self.source, (Source.GIVEN, Source.KEPT))


def read_names(
    reader: SettingReader, key: str, value: PerLink, known: Container[str], only: str = ""
) -> Named:
    """Each hop's name: the parameter's, else the earlier plan's, else a usual field's, else `only`.

    `known` has the `name_key` of the names that there are. Any other text may name a field.
    """
    count = len(reader.hops.line)
    field = next(iter(usual_fields(reader.prior.users_fields, key)), "")
    usual, entry = _cells(reader, field), np.full(count, "", dtype=object)
    if value is None or (isinstance(value, str) and value == AUTOMATIC):
        entry, source = _kept_entries(reader, key, usual), Source.KEPT
    else:
        entry[:], source = _given_entries(reader, key, value, known), Source.GIVEN
    names = entry.copy()
    for each in {each for each in entry if each.startswith(FIELD)}:
        column = field_named(each, reader.hops.lines.fields)
        names = np.where(entry == each, _cells(reader, column) if column else each, names)
    sources = np.select([names != "", usual != ""], [source, Source.FIELD], Source.NONE)
    names = np.where(names == "", usual, names)
    if only:
        is_open = names == ""
        names[is_open], entry[is_open], sources[is_open] = only, only, Source.GIVEN
    if (entry != "").any():
        entries = zip(entry, usual, strict=True)
        reader.record.entries[key] = [[a, b] if a and b else a or None for a, b in entries]
    return Named(names, sources)


def _cells(reader: SettingReader, field: str) -> Texts:
    if not field:
        return np.full(len(reader.hops.line), "", dtype=object)
    return _as_names(reader.hops.lines.fields[field])[reader.hops.line]


def _as_names(cells: Any) -> Texts:
    """A model number that a table has read as 500.0 is the name 500."""
    which, distinct = pd.factorize(np.asarray(cells, dtype=object))
    names = [f"{each:.15g}" if isinstance(each, float) else str(each).strip() for each in distinct]
    return np.array([*names, ""], dtype=object)[which]


def _given_entries(reader: SettingReader, key: str, value: Any, known: Container[str]) -> Any:
    lines = reader.hops.lines.fields
    if isinstance(value, str | int | float):
        text = _as_names([value])[0]
        if name_key(text) in known or not (field := field_named(text, lines)):
            if text.startswith(FIELD):
                raise RefractError(f"{key} is {text}, which is no field of the links.")
            return text
        kept_as = reader.prior.name_in_plan(field)
        return FIELD + field if kept_as == field else _cells(reader, field)
    if len(value) != len(lines):
        raise RefractError(f"{key} has {len(value)} values for {len(lines)} links.")
    return _as_names(list(value))[reader.hops.line]


def _kept_entries(reader: SettingReader, key: str, usual: Texts) -> Texts:
    """What the earlier plan was given, unless the field of a usual name has been edited since."""
    entries = reader.prior.entries(key)
    if entries is None:
        return np.full(len(usual), "", dtype=object)
    padded = ([*each, "", ""][:2] if isinstance(each, list) else [each, ""] for each in entries)
    kept = [
        name if isinstance(name, str) and now in ("", then) else ""
        for (name, then), now in zip(padded, usual, strict=True)
    ]
    if any(kept):
        reader.monitor.warn(f"{key} is not set, so what the earlier plan was given is kept.")
    return np.array(kept, dtype=object)
