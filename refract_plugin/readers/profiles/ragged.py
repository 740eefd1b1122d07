"""The profile type: a CF contiguous ragged array in an xarray Dataset.

Variables on the dimension `profile` hold a value for each profile. Those on `level` hold
all profiles' levels end to end, and `row_size` says how many belong to each.

Refractivity profiles have `time`, `lon`, `lat`, `source` and, for each level, `height` in
metres above sea level, strictly ascending, and a positive `n`. They may have `pressure`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ...core.arrays import Floats, Mask
from ...core.rows import Rows

Profiles: TypeAlias = xr.Dataset


def profiles(
    size: ArrayLike, levels: Mapping[str, ArrayLike], facts: Mapping[str, Any]
) -> Profiles:
    """Profiles from their sizes, their level variables and their own facts.

    A fact that is a single value applies to every profile.
    """
    sizes = np.asarray(size, dtype=np.int64)
    variables = {name: ("level", np.asarray(values)) for name, values in levels.items()}
    for name, values in {**facts, "row_size": sizes}.items():
        variables[name] = ("profile", np.broadcast_to(_as_array(values), sizes.shape))
    return xr.Dataset(variables)


def _as_array(values: Any) -> NDArray[Any]:
    array = np.asarray(values)
    return array.astype(object) if array.dtype.kind == "U" else array


def concatenate_batches(batches: Sequence[Profiles]) -> Profiles:
    """Batches with the same variables as one."""
    first = batches[0].variables
    joined = {name: np.concatenate([b.variables[name].values for b in batches]) for name in first}
    return xr.Dataset({name: (first[name].dims, values) for name, values in joined.items()})


def level_layout(batch: Profiles) -> Rows:
    """The layout of a batch's levels."""
    return Rows(batch["row_size"].values)


def runs_from(starts: Mask) -> Rows:
    """The layout in which a new run begins at each marked element."""
    return Rows(np.diff(np.flatnonzero(starts), append=len(starts)))


def before_first(layout: Rows, marks: Mask) -> Mask:
    """Which levels come before the first marked one of their profile."""
    if not marks.any():
        return ~marks
    count = np.cumsum(marks)
    return count == layout.spread(np.r_[0, count][layout.start])


def with_facts(batch: Profiles, **facts: ArrayLike) -> Profiles:
    """A batch with more values for each profile."""
    return batch.assign({name: ("profile", _as_array(values)) for name, values in facts.items()})


def with_levels(batch: Profiles, **levels: ArrayLike) -> Profiles:
    """A batch with more values for each level."""
    return batch.assign({name: ("level", values) for name, values in levels.items()})


def select_profiles(batch: Profiles, keep: Mask) -> Profiles:
    """The marked profiles."""
    return batch if keep.all() else batch.isel(profile=keep, level=level_layout(batch).spread(keep))


def select_levels(batch: Profiles, keep: Mask) -> Profiles:
    """Every profile, with only the marked levels."""
    if keep.all():
        return batch
    return with_facts(batch.isel(level=keep), row_size=level_layout(batch).count(keep))


def sorted_levels(batch: Profiles, key: Floats) -> Profiles:
    """Every profile with its levels in ascending order of `key`. The first of equals stays."""
    layout = level_layout(batch)
    if not (key <= layout.before(key)).any():
        return batch
    order = np.lexsort((key, layout.owner))
    return select_levels(batch.isel(level=order), key[order] != layout.before(key[order]))


def facts_table(batch: Profiles) -> pd.DataFrame:
    """The values that each profile has one of, a row for each."""
    variables = batch.variables
    names = [name for name in batch.data_vars if variables[name].dims == ("profile",)]
    return pd.DataFrame({name: variables[name].values for name in names})
