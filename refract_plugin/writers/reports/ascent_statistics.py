"""What the report of the field says of many ascents: by percentile, by month and by hour."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import nan_if_infinite
from ...core.calendar import MONTH_NAMES
from ...core.fields import percent_name
from ...core.fields.propagation import LOSS_PERCENTS, P452_PERCENTS, P530_PERCENTS
from ...radio.propagation.ascents import Ascents
from ...radio.propagation.signals import Signal
from ...radio.propagation.statistics import grouped_percentiles, percentile
from .axes import label_month_axis, label_probability_axis, normal_deviate, plot_distribution
from .page import COLOURS, Page

PERCENTS = sorted({*LOSS_PERCENTS, 50})
EXTREMES = 5
DISTRIBUTION = (
    "The loss that is not exceeded in a share of the ascents, beside that for a share of the year "
    "by P.452, and on a line of sight by P.530's multipath. An ascent is one moment at one place, "
    "and the solver gives it no scintillation, so the two need not agree."
)
CYCLES = "The median with the range from 10 to 90 %, where the ascents support those."


def add_statistics(page: Page, hop: pd.Series, ascents: Ascents, signal: Signal) -> None:
    """Add the losses of several ascents on one hop.

    Parameters
    ----------
    page : Page
        The page to add to.
    hop : pandas.Series
        The hop's row of the layer.
    ascents : Ascents
        Its airs.
    signal : Signal
        Its loss in each.
    """
    count = len(signal.loss)
    page.add_heading(f"The {count:,} ascents", 3)
    with page.plot(DISTRIBUTION) as axes:
        _plot_distribution(axes, hop, signal)
    table = {
        "Not exceeded in (%)": PERCENTS,
        "Ascents (dB)": [percentile(signal.loss, each).item() for each in PERCENTS],
        "Ascents beyond": [int(count * min(each, 100 - each) / 100 + 1e-9) for each in PERCENTS],
        "P.452 (dB)": [hop.get(f"p452_{percent_name(each)}", np.nan) for each in PERCENTS],
        "P.530 (dB)": [hop.get(f"p530_{percent_name(each)}", np.nan) for each in PERCENTS],
    }
    page.add_table(pd.DataFrame(table).round(1))
    if ascents.table["time"].notna().any():
        _add_cycles(page, ascents.table, signal)
    with page.side_by_side():
        for title, order in (("Deepest fades", signal.order[::-1]), ("Strongest", signal.order)):
            first = order[: min(EXTREMES, count // 2)]
            columns = {
                title: ascents.table["ascent"].to_numpy()[first],
                "Loss (dB)": signal.loss[first],
                "Solver alone (dB)": signal.solver[first],
            }
            page.add_table(pd.DataFrame(columns).replace(np.inf, np.nan).round(1))


def _plot_distribution(axes: Any, hop: pd.Series, signal: Signal) -> None:
    known = nan_if_infinite(signal.loss)  # which ranks last, as the infinite does
    plot_distribution(axes, known, "ascents", marker=".", linestyle="-", markersize=3)
    for name, percents, marker in (("P.452", P452_PERCENTS, "s"), ("P.530", P530_PERCENTS, "^")):
        stem = name.replace(".", "").lower()
        losses = np.array([hop[f"{stem}_{percent_name(each)}"] for each in percents], float)
        if np.isfinite(losses).any():
            axes.plot(normal_deviate(percents), losses, marker=marker, label=name)
    free = hop["fsl_db"] + hop["gas_db"]
    axes.axhline(free, color="black", linestyle=":", label="free space and gases")
    axes.invert_yaxis()
    axes.set_ylabel("Loss (dB)")
    label_probability_axis(axes, "Share in which the loss is not exceeded (%)")


def _add_cycles(page: Page, ascents: pd.DataFrame, signal: Signal) -> None:
    months = grouped_percentiles(signal.loss, ascents["time"].dt.month)
    hours = grouped_percentiles(signal.loss, ascents["hour"])
    with page.plot(CYCLES, columns=2, height=2.8, sharey=True) as (by_month, by_hour):
        for axes, table in ((by_month, months), (by_hour, hours)):
            axes.vlines(table.index, table[10], table[90], color=COLOURS[0], alpha=0.4, linewidth=6)
            axes.plot(table.index, table[50], "o", color=COLOURS[0], linestyle="")
        label_month_axis(by_month)
        by_month.set(xlim=(0.5, 12.5), ylabel="Loss (dB)")
        by_month.invert_yaxis()
        by_hour.set(xlim=(-1, 24), xticks=range(0, 24, 3), xlabel="Hour of launch (UTC)")
    named = {
        "Month": months.rename(lambda month: MONTH_NAMES[int(month) - 1]),
        "Hour (UTC)": hours.rename(lambda hour: f"{hour:02.0f}"),
    }
    with page.side_by_side():
        for title, table in named.items():
            shown = table.set_axis(["Ascents", "10 % (dB)", "50 % (dB)", "90 % (dB)"], axis=1)
            page.add_table(shown.round(1).rename_axis(title).reset_index())
