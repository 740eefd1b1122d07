"""Plan links."""

from dataclasses import replace
from typing import Any

from ...core.declarations import Arguments, Job, LineTable, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.equipment import EquipmentOptions
from ...options.links import ClearanceOptions, FadingOptions, Radio
from ...options.planning import Budget, PlanOptions, Weather
from ...writers.network_styles import mode_style, plan_style, route_style
from .common_parameters import (
    LINK_NAME,
    LINKS,
    LINKS_HELP,
    OF_LINK_REPORTS,
    REPORT,
    TERRAIN,
    basic_first,
    report_file,
)
from .own_ground import DOWNLOAD, GROUND_HELP, INSTALL_ITU, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Takes each hop from a drawn line to one verdict, with the reason in words and its availability.
    A hop passes if it clears the terrain and meets the target against multipath, rain and
    sub-refraction. Each bend of a line starts a new hop.

    A verdict needs the frequency, both antenna heights, and the fade margin or else the power,
    gains and threshold. Whatever you leave empty is looked for in the links' fields, such as
    freq_ghz, height_a, tx_dbm and gain_a. A hop that still lacks one is told what it needs instead.
    A planned layer can be planned again: it keeps what it was given.

    With a radio and dishes, each mode gets its margin and availability, and the hop the capacity
    that holds for the target. With CAPACITY the verdict is about that. A failing hop names the
    least dishes, or another single change, that would let it pass.

    k comes from your map or sites, else from the built-in climatology. dN1 and the rain rate come
    from your values, maps or sites, else from ITU's maps: run <b>Install ITU maps</b> once to have
    them everywhere.

    What is unknown is named in the reason, with how to get it, and the rest is still given.
    Equipment failures, wet snow and selective fading are not included.

    {GROUND_HELP}

    {LINKS_HELP}
"""
BASIC = (
    "FREQUENCY", "HEIGHT_A", "HEIGHT_B", "POLARISATION", "AVAILABILITY", "RADIO", "RADIOS",
    "CAPACITY", "DISH_A", "DISH_B", "POWER", "THRESHOLD", "GAIN_A", "GAIN_B", "LOSSES", "MARGIN")
K_HELP = "The Earth radius factor of usual air; if not set, from G, SITES or the climatology."


def _settings() -> list[Parameter]:
    found = [
        replace(each, help=K_HELP) if each.key == "K" else each
        for each in parameters_of(
            Radio, Budget, EquipmentOptions, Weather, FadingOptions, ClearanceOptions)
    ]
    return basic_first(BASIC, found)


def plan_options(arguments: Arguments) -> PlanOptions:
    """The settings of a plan, in which no margin stands in for one that is not set."""
    fading = arguments.options(FadingOptions, margin=arguments["MARGIN"])
    return arguments.options(PlanOptions, fading=fading)


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.plan_links import plan_links

    arguments, monitor = ground_for_paths(arguments, monitor, required=False, fading=True)
    lines, dem, options = arguments["INPUT"], arguments["DEM"], plan_options(arguments)
    if arguments.wanted <= {"OUTPUT"}:
        return {"OUTPUT": plan_links(lines, dem, options, monitor)}
    from ...radio.links.labels import label_hops, link_names
    from ...radio.links.mode_table import mode_table
    from ...radio.network.routes import route_table

    names, plans = link_names(lines.fields, arguments["NAME"]), list[Any]()
    share = 0.3 if "REPORT" in arguments.wanted else 0.9
    made = {"OUTPUT": plan_links(lines, dem, options, monitor.part(0, share), on_plan=plans.append)}
    (plan,), hub = plans, arguments["ROUTES_FROM"] or ""
    labels = label_hops(plans, [names], monitor)
    if "MODES" in arguments.wanted:
        modes = mode_table(plan, labels.name).reset_index(drop=True)
        made["MODES"] = LineTable(modes, users_columns=False)
    if "ROUTES" in arguments.wanted:
        routes = route_table(plan, labels, hub, monitor.part(share, share + 0.05))
        made["ROUTES"] = LineTable(routes, users_columns=False)
    if "REPORT" in arguments.wanted:
        from ...radio.links.study import build_study
        from ...writers.reports.links import links_page

        study = build_study(
            plan, arguments["G"], labels, monitor.part(0.35, 0.4), arguments["TITLE"] or "", hub)
        made["REPORT"] = report_file(links_page(study, monitor.part(0.4, 1)))
    return made


JOB = Job(
    "plan_links", "Plan links", "links",
    "microwave,radio link,hop,verdict,availability,link budget,clearance,mast,fade margin,p.530,"
    "capacity,adaptive modulation,dish,passive repeater,ring",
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
        LINK_NAME,
        *OF_LINK_REPORTS,
        Parameter(
            "OUTPUT", "line_layer", "Planned links",
            "A line for each hop, with its verdict and the reason.",
            required=True, style=plan_style),
        replace(REPORT, help="A page for each hop, to read in a browser or to print."),
        Parameter(
            "MODES", "line_layer", "Modes", "A row for each hop and each mode of its radio.",
            style=mode_style, extra=True, on_request=True),
        Parameter(
            "ROUTES", "line_layer", "Routes",
            "A line between each two sites, with the availability and capacity from end to end.",
            style=route_style, extra=True, on_request=True),
    ],
    run,
)
