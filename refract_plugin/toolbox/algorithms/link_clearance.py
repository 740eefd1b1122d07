"""Link clearance."""

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options.links import ClearanceOptions, Radio
from ...writers.styles import critical_style, verdict_style
from .common_parameters import LINKS, LINKS_HELP, TERRAIN
from .own_air import OF_THE_AIR, weather_of
from .own_ground import DOWNLOAD, GROUND_HELP, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Checks each hop against the terrain. Each bend of a line starts a new hop. A hop
    passes if the first Fresnel zone is clear at the median k, and at the effective k a part of it:
    0.3 by the <b>temperate</b> rule, 0 over one sharp obstacle, and 0.6 on <b>tropical</b> hops
    over 30 km. After Link gradients, its fields k_mean and k_e serve unless you set the two.

    It also gives the least antenna heights that pass, free-space loss, diffraction by
    delta-Bullington, the radio horizon, and the point and coefficient of the ground reflection. A
    void in the DEM gives no verdict, and nor does an assumed frequency or height.

    {GROUND_HELP}

    {LINKS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_clearance import link_clearance

    arguments, monitor = ground_for_paths(arguments, monitor)
    radio, options = arguments.options(Radio), arguments.options(ClearanceOptions)
    hops, critical = link_clearance(
        arguments["INPUT"], arguments["DEM"], radio, options, monitor, weather_of(arguments))
    return {"OUTPUT": hops, "CRITICAL": PointTable(critical)}


JOB = Job(
    "link_clearance", "Link clearance", "links",
    "microwave,line of sight,fresnel,earth bulge,antenna height,mast,diffraction,dem,p.530",
    HELP,
    [
        LINKS,
        TERRAIN,
        DOWNLOAD,
        *parameters_of(Radio, ClearanceOptions),
        *OF_THE_AIR,
        *OF_THE_DOWNLOAD,
        Parameter(
            "OUTPUT", "line_layer", "Link clearance", "A line for each hop, with its verdict.",
            required=True, style=verdict_style),
        Parameter(
            "CRITICAL", "point_layer", "Critical points",
            "Where each hop has least clearance to spare.", style=critical_style),
    ],
    run,
)
