"""refract:surface_sites"""

from typing import Any

from ...monitor import Monitor
from ...options.sites import SurfaceOptions
from ...writers.styles import surface_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class SurfaceSites(Algorithm):
    ID = "surface_sites"
    TITLE = "Surface weather sites"
    GROUP = "sites"
    TAGS = "weather station,metar,synop,ghcnh,isd,rp5,asos,csv,xlsx,salamon,gradient,tail,cycle"
    HELP = f"""
    Makes a point for each weather station, with its mean Ns and N0, their cycles by month and
    hour, and the distribution of G over the lowest 80 m that Salamon's model predicts from them.
    Reads GHCNh, ISD, ISD-Lite, rp5, IEM ASOS, and tables or workbooks with time, temperature,
    pressure, and humidity or dew point.

    Sea-level pressure needs the station's elevation. STATIONS is matched by a field station, id
    or name, and gives it in a field elev_m or elevation. Where a file is ambiguous the run stops,
    and names the parameter that settles it.

    The prediction needs 10,000 readings over a whole year, and its tails are uncertain by 100 to
    300 N-units/km. A known median gradient improves its middle.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            *settings.record_parameters(),
            p.number("MEDIAN", "Median G of the lowest 80 m (N-units/km)", None, -500, 500, 1),
            advanced(p.field("MEDIAN_FIELD", "Or that median from a field", "STATIONS", True)),
            advanced(p.raster("MEDIAN_MAP", "Or that median from a map")),
            settings.formula_parameter(),
            settings.scale_height_parameter(),
            p.sink("OUTPUT", "Surface sites", p.POINTS),
            p.sink("STATISTICS", "Ns by month, hour and year", p.POINTS, extra=True),
            p.report_output("REPORT"),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        options = SurfaceOptions(
            settings.record_options(given),
            formula=given.choice("FORMULA"),
            scale_height=given.number("SCALE_HEIGHT"),
            median=given.optional_number("MEDIAN"),
            median_field=given.text("MEDIAN_FIELD"),
            median_map=given.raster("MEDIAN_MAP"),
        )
        source, report = given.text("INPUT"), outputs.file("REPORT")
        stations = settings.stations(given, options.median_field)
        outputs.reserve_layers("OUTPUT", "STATISTICS")

        def work(monitor: Monitor) -> tuple[Any, Any]:
            from ...jobs.surface_sites import surface_sites

            sites, cycles = map(
                layers.plain, surface_sites(source, options, monitor, stations=stations())
            )
            if report:
                from ...reports.stations import surface_page

                surface_page(sites, cycles, options.record.time_zone, monitor).write(report)
            return sites, cycles

        for name, table in zip(("OUTPUT", "STATISTICS"), given.compute(work), strict=True):
            outputs.layer(name, layers.points(table), surface_style)
