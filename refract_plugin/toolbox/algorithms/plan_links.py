"""Plan links."""

from dataclasses import replace
from typing import Any

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.links import ClearanceOptions, FadingOptions, Radio
from ...options.planning import Budget, PlanOptions, Weather
from ...writers.network_styles import plan_style
from .common_parameters import LINKS, LINKS_HELP, REPORT, TERRAIN, report_file
from .own_ground import DOWNLOAD, GROUND_HELP, INSTALL_ITU, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Takes each hop from a drawn line to one verdict, with the reason in words and its availability.
    A hop passes if it clears the terrain and meets the target against multipath, rain and
    sub-refraction. Each bend of a line starts a new hop.

    A verdict needs the frequency, both antenna heights, and the fade margin or else the power,
    gains and threshold. Whatever you leave empty is looked for in the links' fields, such as
    freq_ghz, height_a, tx_dbm and gain_a. A hop that still lacks one is told what it needs instead.
    A planned layer can be planned again: it keeps what it was given.

    k comes from your map
    or sites, else from the built-in climatology. dN1 and the rain rate come from your values, maps
    or sites, else from ITU's maps: run <b>Install ITU maps</b> once to have them everywhere.

    What is unknown is named in the reason, with how to get it, and the rest is still given.
    Equipment failures, wet snow and selective fading are not included.

    {GROUND_HELP}

    {LINKS_HELP}
"""
BASIC = ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "MARGIN", "AVAILABILITY")
K_HELP = "The Earth radius factor of usual air; if not set, from G, SITES or the climatology."


def _settings() -> list[Parameter]:
    found = [
        replace(each, advanced=each.key not in BASIC, help=K_HELP if each.key == "K" else each.help)
        for each in parameters_of(Radio, Budget, Weather, FadingOptions, ClearanceOptions)
    ]
    return sorted(found, key=lambda each: each.advanced)


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.plan_links import plan_links

    arguments, monitor = ground_for_paths(arguments, monitor, required=False, fading=True)
    fading = arguments.options(FadingOptions, margin=arguments["MARGIN"])
    lines, dem = arguments["INPUT"], arguments["DEM"]
    options = arguments.options(PlanOptions, fading=fading)
    if "REPORT" not in arguments.wanted:
        return {"OUTPUT": plan_links(lines, dem, options, monitor)}
    from ...radio.links.study import build_study, link_names
    from ...writers.reports.links import links_page

    names = link_names(lines.fields, arguments["NAME"])
    plans: list[Any] = []
    hops = plan_links(lines, dem, options, monitor.part(0, 0.3), on_plan=plans.append)
    study = build_study(plans[0], arguments["G"], names, monitor.part(0.3, 0.4))
    return {"OUTPUT": hops, "REPORT": report_file(links_page(study, monitor.part(0.4, 1)))}


JOB = Job(
    "plan_links", "Plan links", "links",
    "microwave,radio link,hop,verdict,availability,link budget,clearance,mast,fade margin,p.530",
    HELP,
    [
        LINKS,
        replace(
            TERRAIN,
            help="A DEM that covers the paths. Without one or DOWNLOAD, clearance is unchecked."),
        DOWNLOAD,
        INSTALL_ITU,
        *_settings(),
        *OF_THE_DOWNLOAD,
        Parameter(
            "NAME", "field", "Field that names a link",
            "For the report; if not set, a field called name or link, else a number.",
            parent="INPUT", advanced=True),
        Parameter(
            "OUTPUT", "line_layer", "Planned links",
            "A line for each hop, with its verdict and the reason.",
            required=True, style=plan_style),
        replace(REPORT, help="A page for each hop, to read in a browser or to print."),
    ],
    run,
)
