"""Telling apart two causes, such as season and launch hour, that a record samples unevenly."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components


class Effects(NamedTuple):
    """value = level of its block + effect of its kind. The effects sum to zero."""

    levels: pd.Series
    effects: pd.Series
    errors: pd.Series  # standard errors of the effects, for independent values


def fit_effects(values: pd.Series, blocks: pd.Series, kinds: pd.Series) -> Effects:
    """Fit finite values by least squares, so that kinds are compared only within blocks.

    Kinds that no chain of shared blocks joins cannot be compared. Of such groups only the one with
    most blocks is fitted, and the other kinds and blocks are absent from the result.
    """
    counts = values.groupby([blocks, kinds]).size().unstack(fill_value=0)
    held = counts.to_numpy(float)
    _, group = connected_components(held.T @ held > 0)
    group_of_block = group[held.argmax(axis=1)]
    largest = np.bincount(group_of_block).argmax()
    counts = counts.loc[group_of_block == largest, group == largest]
    values = values[kinds.isin(counts.columns)]
    blocks, kinds = blocks[values.index], kinds[values.index]

    held = counts.to_numpy(float)
    mix = held / held.sum(axis=1, keepdims=True)
    # Adding a constant fixes the one free direction of the normal equations: the effects' sum.
    size = held.shape[1]
    inverse = np.linalg.inv(np.diag(held.sum(axis=0)) - held.T @ mix + 1 / size) - 1 / size
    within = values - values.groupby(blocks).transform("mean")
    effects = pd.Series(inverse @ within.groupby(kinds).sum().to_numpy(), counts.columns)
    levels = values.groupby(blocks).mean() - mix @ effects.to_numpy()

    residuals = values - blocks.map(levels) - kinds.map(effects)
    freedom = len(values) - len(levels) - size + 1
    variance = (residuals**2).sum() / freedom if freedom > 0 else np.nan
    errors = np.sqrt(variance * np.diag(inverse).clip(0))
    return Effects(levels, effects, pd.Series(errors, counts.columns))
