"""Radiosonde sites."""

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options.sites import SoundingOptions
from ...writers.styles import profile_style, site_style
from .common_parameters import SIGNS_HELP, SOUNDINGS, STATIONS

HELP = f"""
    Makes a point for each radiosonde station: mean refractivity, percentiles of the gradient over
    the lowest 65, 80, 100 and 1000 m with the k for each, β0, the time in each refraction class,
    and ducts. On request it also makes a point for each ascent, for the temporal controller, and
    the statistics by month, season, year and launch hour.

    Reads Wyoming's pages and CSV, IGRA 2 with its station list, SPC and SHARPpy text, FSL, EOL,
    Vaisala and Meteomodem exports, netCDF with CF standard names, and tables or workbooks with
    recognisable columns. A table without times needs one in its name, as in 2017010112.csv.

    An ascent that does not start at the ground gives no values, and its note says why. A
    percentile that the sample cannot support is NULL. Duct counts depend on the spacing of levels,
    apart from that of clear ducts. A site's caveats travel to the links that use it.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.radiosonde_sites import radiosonde_sites

    options = arguments.options(SoundingOptions)
    found = radiosonde_sites(arguments["INPUT"], options, monitor, stations=arguments["STATIONS"])
    return dict(zip(("OUTPUT", "SOUNDINGS", "STATISTICS"), map(PointTable, found), strict=True))


JOB = Job(
    "radiosonde_sites", "Radiosonde sites", "sites",
    "radiosonde,sounding,balloon,igra,wyoming,station,refractivity,gradient,k-factor",
    HELP,
    [
        SOUNDINGS,
        STATIONS,
        *parameters_of(SoundingOptions),
        Parameter(
            "OUTPUT", "point_layer", "Radiosonde sites", "A point for each station.",
            required=True, style=site_style),
        Parameter(
            "SOUNDINGS", "point_layer", "Ascents", "A point for each ascent.",
            style=profile_style, extra=True),
        Parameter(
            "STATISTICS", "point_layer", "Statistics by period",
            "A point for each station's months, seasons, years and launch hours.",
            style=site_style, extra=True),
    ],
    run,
)
