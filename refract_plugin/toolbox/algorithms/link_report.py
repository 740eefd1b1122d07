"""Link report."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.equipment import EquipmentOptions
from ...options.links import ClearanceOptions, FadingOptions, Radio
from .common_parameters import LINK_NAME, LINKS, LINKS_HELP, OF_LINK_REPORTS, TERRAIN, report_file
from .own_air import OF_THE_AIR, weather_of
from .own_ground import DOWNLOAD, INSTALL_ITU, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Writes the report of Plan links for a fade margin: one self-contained page, with a sheet for
    each of up to 200 hops. A sheet has the verdict and its reason, the ends, the terrain with the
    Fresnel zone at both k values, a map, the fade curves, the outage by cause and the sources.
    Unless you set K, it comes from the map of G, else from the links' field k_mean, else it is 4/3.

    With a sounding it also traces a fan of rays through the measured profile, which shows the ducts
    and radio holes that a single k hides. Of several ascents, the one with the strongest duct is
    used.

    {LINKS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_report import chosen_ascent, link_report
    from ...radio.links.labels import link_names

    arguments, monitor = ground_for_paths(arguments, monitor, fading=True)
    lines, sounding = arguments["INPUT"], arguments["SOUNDING"]
    names = link_names(lines.fields, arguments["NAME"])
    date = arguments["SOUNDING_DATE"]
    ascent = chosen_ascent(sounding, date, monitor.part(0, 0.05)) if sounding else None
    page = link_report(
        lines, arguments["DEM"], monitor.part(0.05, 1), radio=arguments.options(Radio),
        clearance=arguments.options(ClearanceOptions), fading=arguments.options(FadingOptions),
        g=arguments["G"], ascent=ascent, names=names, equipment=arguments.options(EquipmentOptions),
        title=arguments["TITLE"] or "", hub=arguments["ROUTES_FROM"] or "",
        weather=weather_of(arguments))
    return {"OUTPUT": report_file(page)}


JOB = Job(
    "link_report", "Link report", "links",
    "report,html,path profile,fresnel,ray trace,duct,fade,verdict",
    HELP,
    [
        LINKS,
        replace(LINK_NAME, advanced=False),
        TERRAIN,
        DOWNLOAD,
        INSTALL_ITU,
        Parameter("G", "raster", "Map of G",
            "Gives the median k, and a plot along the path.", unit="N-units/km"),
        Parameter(
            "SOUNDING", "file", "Sounding to trace rays through",
            "A radiosonde file from near the links."),
        Parameter(
            "SOUNDING_DATE", "date", "Date of that sounding",
            "Picks the day from a file of several.", advanced=True),
        *parameters_of(Radio, ClearanceOptions, FadingOptions),
        *(replace(each, advanced=True) for each in parameters_of(EquipmentOptions)),
        *OF_LINK_REPORTS,
        *(each for each in OF_THE_AIR if each.key != "G"),
        *OF_THE_DOWNLOAD,
        Parameter("OUTPUT", "report", "Report", "A self-contained page.", required=True),
    ],
    run,
)
