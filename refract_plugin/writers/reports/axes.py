"""Axes that several reports share."""

from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ...core.arrays import Floats, floats
from ...core.calendar import MONTH_NAMES

PERCENT_TICKS = np.array([0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99])


def deviate(percent: ArrayLike) -> Floats:
    """The place of a percentage on a normal-probability axis."""
    return ndtri(floats(percent) / 100)


def plot_distribution(axes: Any, values: ArrayLike, label: str) -> None:
    """Draw a sample against its normal deviates."""
    ranked = np.sort(floats(values))
    axes.plot(deviate(100 * (np.arange(len(ranked)) + 0.5) / len(ranked)), ranked, label=label)


def probability_axis(axes: Any, label: str) -> None:
    """Label a horizontal axis of normal deviates in percent."""
    limits = axes.get_xlim()
    axes.set_xticks(deviate(PERCENT_TICKS), [f"{percent:g}" for percent in PERCENT_TICKS])
    axes.set(xlim=limits, xlabel=label)


def month_axis(axes: Any) -> None:
    """Label a horizontal axis of months from 1 to 12."""
    axes.set_xticks(range(1, 13), [name[0] for name in MONTH_NAMES])
    axes.set_xlabel("Month")


def date_axis(axes: Any) -> None:
    """Label a horizontal axis of dates."""
    locator = AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.set_xlabel("Date (UTC)")
