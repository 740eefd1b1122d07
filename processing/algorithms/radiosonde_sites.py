"""refract:radiosonde_sites"""

from dataclasses import replace
from typing import Any

from ...monitor import Monitor
from ...options.sites import SoundingOptions
from ...writers.styles import profile_style, site_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..outputs import Outputs


class RadiosondeSites(Algorithm):
    ID = "radiosonde_sites"
    TITLE = "Radiosonde sites"
    GROUP = "sites"
    TAGS = "radiosonde,sounding,balloon,igra,wyoming,station,refractivity,gradient,k-factor"
    HELP = f"""
    Makes a point for each radiosonde station: mean refractivity, percentiles of the gradient over
    the lowest 65, 80, 100 and 1000 m with the k for each, β0, the time in each refraction class,
    and ducts. On request it also makes a point for each ascent, for the temporal controller, and
    the statistics by month, season, year and launch hour.

    Reads Wyoming's pages and CSV, IGRA 2 with its station list, IEM, ARM, and tables or workbooks
    with recognisable columns. A table without times needs one in its name, as in 2017010112.csv.

    An ascent that does not start at the ground gives no values, and its note says why. A
    percentile that the sample cannot support is NULL. Duct counts depend on the spacing of levels.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.files("INPUT", "Soundings (a folder, or the path of a file or archive)"),
            *settings.derivation_parameters(),
            advanced(
                p.number(
                    "DUCT_STRENGTH",
                    "Count only ducts stronger than (M-units)",
                    SoundingOptions.duct_strength,
                    0,
                    100,
                    1,
                )
            ),
            *settings.period_parameters(),
            *settings.station_parameters(),
            settings.formula_parameter(),
            *settings.table_parameters(),
            p.sink("OUTPUT", "Radiosonde sites", p.POINTS),
            p.sink("SOUNDINGS", "Ascents", p.POINTS, extra=True),
            p.sink("STATISTICS", "Statistics by period", p.POINTS, extra=True),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, stations = given.text("INPUT"), settings.stations(given)
        options = settings.sounding_options(given, settings.derivation(given))
        options = replace(options, duct_strength=given.number("DUCT_STRENGTH"))
        styles = {"OUTPUT": site_style, "SOUNDINGS": profile_style, "STATISTICS": site_style}
        outputs.reserve_layers(*styles)

        def work(monitor: Monitor) -> list[Any]:
            from ...jobs.radiosonde_sites import radiosonde_sites

            found = radiosonde_sites(source, options, monitor, stations=stations())
            return [layers.plain(table) for table in found]

        for (name, style), table in zip(styles.items(), given.compute(work), strict=True):
            outputs.layer(name, layers.points(table), style)
