"""Plan links."""

from dataclasses import fields, replace
from functools import partial

from ..declaring import AddedFields, Arguments, Job, Parameter, Products, parameters_of
from ..monitor import Monitor
from ..options.links import AUTOMATIC, ClearanceOptions, FadingOptions, Radio
from ..options.planning import Budget, PlanOptions, Weather
from ..writers.plan_style import plan_style
from .shared import LINKS, LINKS_HELP, REPORT, TERRAIN, report_file

HELP = f"""
    Takes each hop from a drawn line to one verdict, with the reason in words and its availability.
    A hop passes if it clears the terrain and meets the target against multipath, rain and
    sub-refraction. Each leg of a line is a hop.

    Give the fade margin, or under Advanced the power, gains and threshold. k comes from your map
    or sites, else from the built-in climatology. dN1 and the rain rate come from your values, maps
    or sites, else from ITU's maps: run <b>Install ITU maps</b> once to have them everywhere.

    What is unknown is named in the reason, with how to get it, and the rest is still given.
    Without a DEM, clearance is unchecked. Equipment failures and selective fading are not included.

    {LINKS_HELP}
"""
# Left empty, these are not simply their defaults of the other link algorithms.
IF_NOT_SET = {
    "FREQUENCY": "If not set, a field such as freq_ghz, else 7 GHz is assumed.",
    "HEIGHT_A": "If not set, a field such as height_a or a KML line's own, else 30 m is assumed.",
    "HEIGHT_B": "If not set, a field such as height_b or a KML line's own, else 30 m is assumed.",
    "POLARISATION": "If not set, a field such as pol, else horizontal.",
    "MARGIN": "Without it, or POWER and THRESHOLD, 35 dB is assumed.",
}
BASIC = ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "MARGIN", "AVAILABILITY")
K_HELP = "The Earth radius factor of usual air; if not set, from G, SITES or the climatology."


def _settings() -> list[Parameter]:
    found = []
    for each in parameters_of(Radio, Budget, Weather, FadingOptions, ClearanceOptions):
        shown = partial(replace, each, advanced=each.key not in BASIC)
        if each.key in IF_NOT_SET:
            found.append(shown(default=None, help=f"{each.help} {IF_NOT_SET[each.key]}"))
        else:
            found.append(shown(help=K_HELP) if each.key == "K" else shown())
    return sorted(found, key=lambda each: each.advanced)


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.plan_links import hop_plan, plan_fields
    from ..links.hops import hops_of

    unset = {each.name: AUTOMATIC for each in fields(Radio) if arguments[each.name.upper()] is None}
    options = PlanOptions(
        arguments.options(Radio, **unset), arguments.options(Budget), arguments.options(Weather),
        arguments.options(ClearanceOptions),
        arguments.options(FadingOptions, margin=arguments["MARGIN"]))
    hops, dem = hops_of(arguments["INPUT"]), arguments["DEM"]
    if "REPORT" not in arguments.wanted:
        plan = hop_plan(hops, dem, options, monitor)
        return {"OUTPUT": AddedFields(plan_fields(plan), hops=hops)}
    from ..links.study import link_names, study_of
    from ..reports.links import links_page

    names = link_names(hops.lines.fields, arguments["NAME"])
    plan = hop_plan(hops, dem, options, monitor.part(0, 0.3))
    study = study_of(hops, plan, dem, options, names, monitor.part(0.3, 0.4))
    page = links_page(study, monitor.part(0.4, 1))
    return {"OUTPUT": AddedFields(plan_fields(plan), hops=hops), "REPORT": report_file(page)}


JOB = Job(
    "plan_links", "Plan links", "links",
    "microwave,radio link,hop,verdict,availability,link budget,clearance,mast,fade margin,p.530",
    HELP,
    [
        LINKS,
        replace(
            TERRAIN, required=False,
            help="A DEM that covers the paths; without one, clearance is unchecked."),
        *_settings(),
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
