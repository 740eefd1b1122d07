"""From link lines to one verdict for each hop."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..core.caveat_codes import Code
from ..core.fields.links import PLAN_FIELDS
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.planning import PlanOptions
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, plain_lines, with_results
from ..radio.links.planning import Plan, plan_hops
from ..radio.links.reasons import weather_lacks
from ..radio.links.views import table_of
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
    """Each hop of the lines with its line's fields, its verdict and the reason.

    Args:
        lines: Each bend starts a new hop. The fields of an earlier plan are replaced.
        dem: Heights above sea level. Without them no hop passes.
        options: What is left out there comes from the lines' fields.
        monitor: Gets progress and messages.
        on_plan: Is handed the whole `Plan`, as a report needs it.

    Returns:
        For a GeoDataFrame of lines a GeoDataFrame, and for `Lines` the `AddedFields`.
    """
    hops = hops_of(plain_lines(lines, monitor))
    plan = hop_plan(hops, dem, options or PlanOptions(), monitor)
    on_plan(plan)
    return with_results(lines, plan_fields(plan), hops, "plan_links", monitor)


def hop_plan(
    hops: Hops, dem: RasterSource | FilePath | None, options: PlanOptions, monitor: Monitor
) -> Plan:
    """The plan, with what it lacks and its verdicts in the log."""
    plan = plan_hops(hops, dem, options, monitor)
    if dem is None:
        monitor.warn("Without a DEM, clearance is unchecked and no hop can pass.")
    usable = ~plan.model.faults.has()
    for lack in weather_lacks(plan.service, plan.outage):
        if count := (lack.unknown & usable).sum():
            monitor.warn(
                f"On {count} hops {lack.label} is unknown, and so is the availability. "
                f"To get it, {HOW_TO_INSTALL}, or set {lack.keys}."
            )
    if count := (plan.budget.caveats.has(Code.UNUSABLE) & usable).sum():
        monitor.warn(
            f"{count} hops have no fade margin, and are told what they need. For a verdict set "
            "MARGIN, or POWER, GAIN_A, GAIN_B and THRESHOLD."
        )
    plan.of_verdict.only(plan.verdict.passes, Code.FAILS_BY_19).log(monitor)
    if len(hops.line) == 1:
        verdict = plan.verdict.texts()[0] or "no verdict"
        monitor.info(f"{verdict.capitalize()}: {plan.wording.reason[0]}.")
    plan.verdict.log(monitor)
    return plan


def plan_fields(plan: Plan) -> pd.DataFrame:
    """The fields of the output layer."""
    return table_of({**plan.columns(), **plan.wording._asdict(), "note": plan.notes()}, COLUMNS)
