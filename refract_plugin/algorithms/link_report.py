"""Link report."""

from ..declaring import Arguments, Job, Parameter, Products, parameters_of
from ..errors import RefractError
from ..monitor import Monitor
from ..options.links import ClearanceOptions, FadingOptions, Radio
from .shared import LINKS, LINKS_HELP, TERRAIN, report_file

HELP = f"""
    Writes one self-contained page. For each of up to 200 hops it shows the terrain with the ray and
    Fresnel zone at both k values, G along the path, the fade curves, the inputs and the verdicts of
    Link clearance and Link fading.

    With a sounding it also traces a fan of rays through the measured profile, which shows the ducts
    and radio holes that a single k hides. Of several ascents, the one with the strongest duct is
    used.

    {LINKS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.link_report import chosen_ascent, link_study
    from ..reports.links import links_page

    lines, name, sounding = arguments["INPUT"], arguments["NAME"], arguments["SOUNDING"]
    if name and name not in lines.fields:
        raise RefractError(f"NAME is {name!r}, which is no field of the links.")
    ascent = sounding and chosen_ascent(sounding, arguments["SOUNDING_DATE"], monitor.part(0, 0.05))
    study = link_study(
        lines, arguments["DEM"], arguments.options(Radio), arguments.options(ClearanceOptions),
        arguments.options(FadingOptions), monitor.part(0.05, 0.2),
        g=arguments["G"], ascent=ascent, names=lines.fields[name].tolist() if name else None)
    return {"OUTPUT": report_file(links_page(study, monitor.part(0.2, 1)))}


JOB = Job(
    "link_report", "Link report", "links",
    "report,html,path profile,fresnel,ray trace,duct,fade,verdict",
    HELP,
    [
        LINKS,
        Parameter(
            "NAME", "field", "Field that names a link", "If not set, links are numbered.",
            parent="INPUT"),
        TERRAIN,
        Parameter("G", "raster", "Map of G", "Adds a plot of G along the path.", unit="N-units/km"),
        Parameter(
            "SOUNDING", "file", "Sounding to trace rays through",
            "A radiosonde file from near the links."),
        Parameter(
            "SOUNDING_DATE", "date", "Date of that sounding",
            "Picks the day from a file of several.", advanced=True),
        *parameters_of(Radio, ClearanceOptions, FadingOptions),
        Parameter("OUTPUT", "report", "Report", "A self-contained page.", required=True),
    ],
    run,
)
