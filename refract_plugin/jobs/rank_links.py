"""From planned hops to those that clear the terrain, in order from the best."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Mask
from ..errors import RefractError
from ..geo.points import as_numbers
from ..monitor import SILENT, Monitor
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results

NUMBERS = ("h_a_used", "h_b_used", "h_a_min", "h_b_min", "avail_pct", "fade_db", "margin_db")
# A hop without a verdict ranks 1, between these.
VERDICT_ORDER = {"pass": 0, "fail": 2}  # nosec B105


def rank_links(lines: AnyLines, monitor: Monitor = SILENT) -> Any:
    """Keep the hops of a plan that clear the terrain, and rank them as `ranked_hops` does.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        A layer that `plan_links` made.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    geopandas.GeoDataFrame or AddedFields
        The clear hops, best first, with their `rank` from 1. `Lines` give `AddedFields`.

    Raises
    ------
    RefractError
        If the layer lacks the fields of a plan.
    """
    hops, ranks = ranked_hops(hops_of(as_lines(lines, monitor)), monitor)
    return with_results(lines, ranks, hops, "rank_links", monitor)


def ranked_hops(hops: Hops, monitor: Monitor) -> tuple[Hops, pd.DataFrame]:
    """Sort the clear hops of a plan, from the best.

    The order is by verdict, then availability, margin to spare, fade margin, the least margin
    needed, and shortness. A hop whose clearance is unknown is left out.

    Parameters
    ----------
    hops : Hops
        Hops with the fields that `plan_links` gave them.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    hops : Hops
        Those whose antennas are high enough, best first.
    ranks : pandas.DataFrame
        Their `rank`, from 1.

    Raises
    ------
    RefractError
        If the hops lack the fields of a plan.
    """
    fields = hops.lines.fields.iloc[hops.line].reset_index(drop=True)
    if missing := [name for name in ("verdict", *NUMBERS) if name not in fields]:
        raise RefractError(f"INPUT has no field {missing[0]}: run Plan links on the lines first.")
    plan = pd.DataFrame({name: as_numbers(fields, name) for name in (*NUMBERS, "h_equal")})
    merits = pd.DataFrame(
        {
            "verdict": fields["verdict"].map(VERDICT_ORDER).fillna(1),
            "outage": 100 - plan["avail_pct"],
            "shortfall": plan["margin_db"] - plan["fade_db"],
            "weakness": -plan["fade_db"],
            "need": plan["margin_db"],
            "length": hops.length,
        }
    )[_is_clear(plan, monitor)]
    if unknown := merits["outage"].isna().sum():
        monitor.warn(
            f"{unknown} clear hops have no availability, so they are ranked by their margins and "
            "length. Their field reason says what is missing."
        )
    rows = merits.sort_values(list(merits)).index.to_numpy()
    return hops.part(rows), pd.DataFrame({"rank": np.arange(1, len(rows) + 1)})


def _is_clear(plan: pd.DataFrame, monitor: Monitor) -> Mask:
    """Return which hops have antennas that are high enough, and log their count."""
    is_clear = (plan["h_a_min"] <= plan["h_a_used"]) & (plan["h_b_min"] <= plan["h_b_used"])
    is_clear = is_clear.to_numpy()
    monitor.info(f"Of {len(plan)} hops, {is_clear.sum()} are clear.")
    if unchecked := plan[["h_equal", "h_a_min"]].isna().all(axis="columns").sum():
        monitor.warn(f"{unchecked} hops are left out as their clearance is unknown: see the plan.")
    if not is_clear.any():
        monitor.warn("No hop is clear. The plan's field h_equal has the masts that each needs.")
    return is_clear
