"""Create a network."""

from dataclasses import replace
from functools import partial

from ...core.declarations import Arguments, File, Job, Parameter, Products, parameters_of
from ...core.network.storage import write_network
from ...monitor import Monitor
from ...options.planning import PlanOptions
from .common_parameters import LINKS, TERRAIN

HELP = """
    Makes a network: one GeoPackage with sites and hops, for the <b>Planner's desk</b>. It can start
    empty, or from any list of links or of sites, or from a plan. Ends within 50 m of each other
    become one site. Each link's frequency, heights and radio are found as Plan links finds them.

    The file keeps its radios, its settings and where its data are. Every link algorithm takes it
    as its input, and then uses those for whatever you leave empty.
"""
_OF_A_PLAN = {each.key: each for each in parameters_of(PlanOptions)}
STORED = [
    replace(TERRAIN, help="If not set, the network uses downloaded ground."),
    *(
        replace(_OF_A_PLAN[key], advanced=True, per_link=False)
        for key in ("LAND_COVER", "G", "DN1", "RAIN")
    ),
]


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.create_network import create_network

    network = create_network(
        arguments["INPUT"], arguments["POINTS"], arguments["REPEATERS"], arguments["RADIOS"],
        {each.key: arguments[each.key] for each in STORED}, monitor)
    return {"OUTPUT": File(network, partial(write_network, network=network))}


JOB = Job(
    "create_network", "Create a network", "links",
    "network,desk,sites,hops,geopackage,import,project",
    HELP,
    [
        replace(LINKS, required=False, help="Lines, a table of both ends, or a plan."),
        Parameter(
            "POINTS", "points", "Sites",
            "Points with names, and perhaps an antenna height in a field such as mast."),
        STORED[0],
        _OF_A_PLAN["RADIOS"],
        _OF_A_PLAN["REPEATERS"],
        *STORED[1:],
        Parameter("OUTPUT", "network", "Network", "A new GeoPackage.", required=True),
    ],
    run,
)
