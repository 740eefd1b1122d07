"""Surface weather sites."""

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options.sites import SurfaceOptions
from ...writers.styles import surface_style
from .common_parameters import RECORDS, REPORT, SIGNS_HELP, STATIONS, report_file

HELP = f"""
    Makes a point for each weather station, with its mean Ns and N0, their cycles by month and
    hour, and the distribution of G over the lowest 80 m that Salamon's model predicts from them.
    Reads the files of NOAA, DWD, KNMI, Météo-France and many other services, EPW and TMY3, loggers'
    exports, and any table with time, temperature, pressure, and humidity or dew point.

    Sea-level pressure needs the station's elevation. STATIONS is matched by a field station, id
    or name, and gives it in a field elev_m or elevation. Where a file is ambiguous the run stops,
    and names the parameter that settles it.

    The prediction needs 10,000 readings over a whole year, and its tails are uncertain by 100 to
    300 N-units/km. A known median gradient improves its middle.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.surface_sites import surface_sites

    source, options = arguments["INPUT"], arguments.options(SurfaceOptions)
    sites, cycles = surface_sites(source, options, monitor, stations=arguments["STATIONS"])
    layers = {"OUTPUT": PointTable(sites), "STATISTICS": PointTable(cycles)}
    if "REPORT" not in arguments.wanted:
        return layers
    from ...writers.reports.stations import surface_page

    page = surface_page(sites, cycles, options.record.time_zone, monitor)
    return {**layers, "REPORT": report_file(page)}


JOB = Job(
    "surface_sites", "Surface weather sites", "sites",
    "weather station,metar,synop,ghcnh,isd,rp5,asos,dwd,epw,csv,xlsx,salamon,gradient,tail,cycle",
    HELP,
    [
        RECORDS,
        STATIONS,
        *parameters_of(SurfaceOptions),
        Parameter(
            "OUTPUT", "point_layer", "Surface sites", "A point for each station.", required=True,
            style=surface_style),
        Parameter(
            "STATISTICS", "point_layer", "Ns by month, hour and year",
            "A point for each station and period.", style=surface_style, extra=True),
        REPORT,
    ],
    run,
)
