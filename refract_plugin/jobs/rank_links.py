"""From planned hops to those that clear the terrain, in order from the best."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..basics.arrays import Mask
from ..errors import RefractError
from ..geo.points import numbers
from ..links.hops import Hops
from ..monitor import Monitor

NUMBERS = ("h_a_used", "h_b_used", "h_a_min", "h_b_min", "avail_pct", "fade_db", "margin_db")
# A hop without a verdict lies between.
VERDICT_ORDER = {"pass": 0, "fail": 2}  # nosec B105


def ranked_hops(hops: Hops, monitor: Monitor) -> tuple[Hops, pd.DataFrame]:
    """The clear ones of the hops that `plan_links` made, best first, and a table of their `rank`.

    The order is by verdict, then availability, margin to spare, fade margin and shortness.
    """
    fields = hops.lines.fields.iloc[hops.line].reset_index(drop=True)
    if missing := [name for name in ("verdict", *NUMBERS) if name not in fields]:
        raise RefractError(f"INPUT has no field {missing[0]}: run Plan links on the lines first.")
    plan = pd.DataFrame({name: numbers(fields, name) for name in NUMBERS})
    merits = pd.DataFrame(
        {
            "verdict": fields["verdict"].map(VERDICT_ORDER).fillna(1),
            "outage": 100 - plan["avail_pct"],
            "shortfall": plan["margin_db"] - plan["fade_db"],
            "weakness": -plan["fade_db"],
            "length": hops.length,
        }
    )[_is_clear(plan, monitor)]
    if unknown := merits["outage"].isna().sum():
        monitor.warn(
            f"{unknown} clear hops have no availability, so they are ranked by fade margin and "
            "length. Their field reason says what is missing."
        )
    rows = merits.sort_values(list(merits)).index.to_numpy()
    chosen = replace(
        hops,
        line=hops.line[rows],
        number=hops.number[rows],
        paths=hops.paths.part(rows),
        problems=hops.problems[rows],
    )
    return chosen, pd.DataFrame({"rank": np.arange(1, len(rows) + 1)})


def _is_clear(plan: pd.DataFrame, monitor: Monitor) -> Mask:
    """Which hops have antennas that are high enough. The log gets the count."""
    lacking = np.maximum(plan["h_a_min"] - plan["h_a_used"], plan["h_b_min"] - plan["h_b_used"])
    is_clear = (lacking <= 0).to_numpy()
    monitor.info(f"Of {len(plan)} hops, {is_clear.sum()} are clear.")
    if unchecked := lacking.isna().sum():
        monitor.warn(f"{unchecked} hops are left out as their clearance is unknown: see the plan.")
    if not is_clear.any():
        monitor.warn("No hop is clear. The plan's field h_equal has the masts that each needs.")
    return is_clear
