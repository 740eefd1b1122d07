"""Rain statistics."""

from ...core.declarations import (
    Arguments,
    Job,
    Parameter,
    PointTable,
    Products,
    number,
    parameters_of,
)
from ...errors import NothingUsable
from ...monitor import Monitor
from ...options.sites import RecordOptions
from ...writers.styles import rain_style
from .common_parameters import RECORDS, REPORT, STATIONS, report_file

HELP = """
    Makes a point for each rain gauge, with the rates in mm/h that are exceeded 1 to 0.001 % of the
    time, their spread between years, and log-normal, gamma and polylog-normal fits. Reads tables
    with a time and one or more columns of rain, as amounts or as rates, and OpenSense netCDF. Dry
    intervals must be there.

    Rates depend on the integration time, which is the record's own unless you ask for a longer one.
    A percentage that the record cannot support is NULL.

    Links need 1-minute rates, which are in r001_1m and its kin. A gauge of up to 5 minutes gives
    its own. For a coarser one, hourly or daily too, they come from its monthly totals by ITU-R
    P.837-7. That needs all twelve months, and the gauge's position or a column of temperature.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.rain_statistics import no_gauges, rain_statistics

    try:
        gauges, curves = rain_statistics(
            arguments["INPUT"], arguments.options(RecordOptions), monitor,
            minutes=arguments["INTEGRATION"], stations=arguments["STATIONS"])
    except NothingUsable as error:
        if not arguments["ALLOW_NONE"]:
            raise
        monitor.warn(str(error))
        gauges, curves = no_gauges()
    layers = {"OUTPUT": PointTable(gauges), "CURVES": PointTable(curves)}
    if "REPORT" not in arguments.wanted:
        return layers
    from ...writers.reports.stations import rain_page

    return {**layers, "REPORT": report_file(rain_page(gauges, curves, monitor))}


JOB = Job(
    "rain_statistics", "Rain statistics", "sites",
    "rain,gauge,exceedance,r0.01,rain rate,log-normal,gamma,polylog-normal,p.837",
    HELP,
    [
        RECORDS,
        STATIONS,
        *parameters_of(RecordOptions),
        number(
            "INTEGRATION", "Integration time", "min", None, (0.1, 1440),
            "Rain is summed over intervals of this length; if not set, the record's own."),
        Parameter(
            "ALLOW_NONE", "flag", "Go on without gauges",
            "For models: records with no usable rain give a warning and empty layers.", False,
            advanced=True),
        Parameter(
            "OUTPUT", "point_layer", "Rain gauges", "A point for each gauge.", required=True,
            style=rain_style),
        Parameter(
            "CURVES", "point_layer", "Exceedance curves",
            "A point for each gauge, period and percentage.", style=rain_style, extra=True),
        REPORT,
    ],
    run,
)
