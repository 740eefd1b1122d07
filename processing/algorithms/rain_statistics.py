"""refract:rain_statistics"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import rain_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class RainStatistics(Algorithm):
    ID = "rain_statistics"
    TITLE = "Rain statistics"
    GROUP = "sites"
    TAGS = "rain,gauge,exceedance,r0.01,rain rate,log-normal,gamma,polylog-normal,p.837"
    HELP = """
    Makes a point for each rain gauge, with the rates in mm/h that are exceeded 1 to 0.001 % of the
    time, their spread between years, and log-normal, gamma and polylog-normal fits. Reads tables
    with a time and one or more columns of rain, as millimetres in each interval or as mm/h. Dry
    intervals must be there.

    Rates depend on the integration time, which is the record's own unless you ask for a longer one.
    Link methods expect 1 minute, and longer times give lower rates. A percentage that the record
    cannot support is NULL.
    """

    def define(self) -> list[Any]:
        return [
            *settings.record_parameters(),
            p.number(
                "INTEGRATION", "Integration time (min; else the record's)", None, 0.1, 1440, 1
            ),
            p.sink("OUTPUT", "Rain gauges", p.POINTS),
            p.sink("CURVES", "Exceedance curves", p.POINTS, extra=True),
            p.report_output("REPORT"),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, options = given.text("INPUT"), settings.record_options(given)
        minutes, stations = given.optional_number("INTEGRATION"), settings.stations(given)
        report = outputs.file("REPORT")
        outputs.reserve_layers("OUTPUT", "CURVES")

        def work(monitor: Monitor) -> tuple[Any, Any]:
            from ...jobs.rain_statistics import rain_statistics

            found = rain_statistics(source, options, monitor, minutes=minutes, stations=stations())
            gauges, curves = map(layers.plain, found)
            if report:
                from ...reports.stations import rain_page

                rain_page(gauges, curves, monitor).write(report)
            return gauges, curves

        for name, table in zip(("OUTPUT", "CURVES"), given.compute(work), strict=True):
            outputs.layer(name, layers.points(table), rain_style)
