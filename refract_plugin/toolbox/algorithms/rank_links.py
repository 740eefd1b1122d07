"""Rank clear links."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, Parameter, Products
from ...monitor import Monitor
from ...writers.network_styles import rank_style
from .common_parameters import LINKS

HELP = """
    Keeps those hops of Plan links that clear the terrain with their antennas, and numbers them from
    the best in the field rank.

    Hops that pass come first, then those without a verdict, then those that fade too often. Within
    each, the order is by availability, then by the margin to spare, the fade margin, the least
    margin needed, and shortness.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.rank_links import rank_links

    return {"OUTPUT": rank_links(arguments["INPUT"], monitor)}


JOB = Job(
    "rank_links", "Rank clear links", "links",
    "network,best,order,sort,candidate,hop,availability,line of sight",
    HELP,
    [
        replace(LINKS, label="Planned links", help="The output of Plan links, made with a DEM."),
        Parameter(
            "OUTPUT", "line_layer", "Ranked hops", "The clear hops, from the best.",
            required=True, style=rank_style),
    ],
    run,
)
