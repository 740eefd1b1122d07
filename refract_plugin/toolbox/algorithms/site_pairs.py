"""Lines between sites."""

from ...core.declarations import Arguments, Job, LineTable, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.network import PairOptions
from ...writers.styles import plain_line_style

HELP = """
    Draws a line between every two sites that are within a distance, as candidates for hops. With a
    second layer, each site of the first is joined to those of the second instead.

    A line has the names of its sites in site_a and site_b, their antenna heights in mast_a and
    mast_b, and all their fields after a_ and b_. Plan links reads those heights by itself.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.site_pairs import site_pairs

    options = arguments.options(PairOptions)
    table = site_pairs(arguments["INPUT"], arguments["OTHERS"], options, monitor)
    return {"OUTPUT": LineTable(table, users_columns=False)}


JOB = Job(
    "site_pairs", "Lines between sites", "links",
    "network,mesh,candidate,hop,pairs,masts,towers,hub,distance",
    HELP,
    [
        Parameter("INPUT", "points", "Sites", "Places that can hold an antenna.", required=True),
        Parameter(
            "OTHERS", "points", "Sites to join them to",
            "If not set, the sites are joined to each other, each pair once."),
        *parameters_of(PairOptions),
        Parameter(
            "OUTPUT", "line_layer", "Lines between sites", "A line for each pair.",
            required=True, style=plain_line_style),
    ],
    run,
)
