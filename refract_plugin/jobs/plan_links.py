"""From link lines to one verdict for each hop."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..core.caveat_codes import Code
from ..core.fields.links import PLAN_FIELDS
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.planning import PlanOptions
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.links.planning import Plan, plan_hops
from ..radio.links.reasons import weather_lacks
from ..radio.links.views import select_columns
from ..readers.itu.installed import HOW_TO_INSTALL

COLUMNS = PLAN_FIELDS


def plan_links(
    lines: AnyLines,
    dem: RasterSource | FilePath | None = None,
    options: PlanOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    on_plan: Callable[[Plan], None] = lambda plan: None,
) -> Any:
    """Give each hop one verdict on its clearance and its availability, with the reason.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. Each bend starts a new hop. The fields of an earlier plan are
        replaced.
    dem : RasterSource or path-like, optional
        Ground heights in m above sea level. With None, clearance is unchecked and no hop passes.
    options : PlanOptions, optional
        The radio, the budget, the weather and the methods. What is left out comes from the lines'
        fields. None leaves everything out.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    on_plan : callable, optional
        Is called with the whole `Plan`, which a report needs.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The hops, with their lines' fields and those of `plan_fields`. `Lines` give `AddedFields`.

    Notes
    -----
    The predictions are for an average year. They leave out equipment failures, wet snow, selective
    fading and reflections, and interference unless its degradation is given.

    A verdict rests only on known inputs, within the methods' ranges; otherwise it is missing, and
    `reason` says what the hop needs. No hop passes over 185 km or above 100 GHz, nor from 5 GHz up
    at a target past 99.999 %. docs/planning.md has all the cases.

    References
    ----------
    .. [1] ITU-R P.530-17, or on request P.530-19, for clearance, multipath and rain (second-hand).
    .. [2] ITU-R P.452-18, for diffraction by delta-Bullington.
    .. [3] ITU-R P.676-13, for the gases.
    .. [4] ITU-R P.838-3, for the coefficients of rain.
    """
    hops = hops_of(as_lines(lines, monitor))
    plan = hop_plan(hops, dem, options or PlanOptions(), monitor)
    on_plan(plan)
    return with_results(lines, plan_fields(plan), hops, "plan_links", monitor)


def hop_plan(
    hops: Hops, dem: RasterSource | FilePath | None, options: PlanOptions, monitor: Monitor
) -> Plan:
    """Plan the hops as `plan_links` does, and log the verdicts and what they lack.

    Parameters
    ----------
    hops : Hops
        The hops, with the fields of their lines.
    dem : RasterSource or path-like or None
        Ground heights in m above sea level. With None no hop passes.
    options : PlanOptions
        The radio, the budget, the weather and the methods.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Plan
        Each step's result for each hop: the survey, the budget, the outage and the verdicts.
    """
    plan = plan_hops(hops, dem, options, monitor)
    if dem is None:
        monitor.warn(
            "Without a DEM, clearance is unchecked and no hop can pass. DOWNLOAD fetches one."
        )
    usable = ~plan.model.faults.has()
    for lack in weather_lacks(plan.service, plan.outage):
        if count := (lack.unknown & usable).sum():
            monitor.warn(
                f"On {count} hops {lack.label} is unknown, and so is the availability. "
                f"To get it, {HOW_TO_INSTALL}, or set {lack.keys}."
            )
    if count := (
        plan.budget.caveats.has(Code.UNUSABLE) & np.isnan(plan.budget.margin) & usable
    ).sum():
        monitor.warn(
            f"{count} hops have no fade margin, and are told what they need. For a verdict set "
            "RADIO and the dishes; or POWER, GAIN_A, GAIN_B and THRESHOLD; or MARGIN."
        )
    plan.of_verdict.only(plan.verdict.passes, Code.FAILS_BY_19).log(monitor)
    if len(hops.line) == 1:
        verdict = plan.verdict.texts()[0] or "no verdict"
        monitor.info(f"{verdict.capitalize()}: {plan.wording.reason[0]}.")
    plan.verdict.log(monitor)
    return plan


def plan_fields(plan: Plan) -> pd.DataFrame:
    """Return the fields of a plan's layer.

    Parameters
    ----------
    plan : Plan
        The result of `hop_plan`.

    Returns
    -------
    pandas.DataFrame
        `COLUMNS` for each hop. The main ones are `verdict`, `reason`, `avail_pct` (% of the year),
        `outage_min` (min a year), `h_equal` (the least equal masts, in m), `fade_db` and
        `margin_db` (the margin that it has and the one that it needs, in dB), `rx_dbm`, `mbps`
        (what holds for the target), `mbps_mean`, `remedy` and `note`.
    """
    return select_columns(
        {**plan.columns(), **plan.wording._asdict(), "note": plan.notes()}, COLUMNS
    )
