"""Axes that several reports share."""

from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ...core.arrays import Floats, floats
from ...core.calendar import MONTH_NAMES

PERCENT_TICKS = np.array([0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99])


def normal_deviate(percent: ArrayLike) -> Floats:
    """Return the place of a percentage on a normal-probability axis.

    Parameters
    ----------
    percent : array_like
        From 0 to 100.

    Returns
    -------
    numpy.ndarray
        Standard deviations from the median.

    Examples
    --------
    >>> normal_deviate([50, 97.5]).round(2).tolist()
    [0.0, 1.96]
    """
    return ndtri(floats(percent) / 100)


def plot_distribution(axes: Any, values: ArrayLike, label: str, **style: Any) -> None:
    """Draw a sample against its normal deviates.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    values : array_like
        The sample, in any order.
    label : str
        Its name in the legend.
    **style : object
        Properties of the line, as matplotlib names them.
    """
    ranked = np.sort(floats(values))
    places = normal_deviate(100 * (np.arange(len(ranked)) + 0.5) / len(ranked))
    axes.plot(places, ranked, label=label, **style)


def label_probability_axis(axes: Any, label: str) -> None:
    """Label a horizontal axis of normal deviates in percent.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes, with their data drawn already.
    label : str
        The title of the axis.
    """
    limits = axes.get_xlim()
    axes.set_xticks(normal_deviate(PERCENT_TICKS), [f"{percent:g}" for percent in PERCENT_TICKS])
    axes.set(xlim=limits, xlabel=label)


def label_month_axis(axes: Any) -> None:
    """Label a horizontal axis of months from 1 to 12.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    """
    axes.set_xticks(range(1, 13), [name[0] for name in MONTH_NAMES])
    axes.set_xlabel("Month")


def label_date_axis(axes: Any) -> None:
    """Label a horizontal axis of dates.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes to draw on.
    """
    locator = AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.set_xlabel("Date (UTC)")
