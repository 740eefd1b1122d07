"""refract:link_gradients"""

from typing import Any

from ...monitor import Monitor
from ...options.links import EFFECTIVE, GradientOptions
from ...writers.styles import link_style, sample_style
from .. import layers, link_settings, settings
from .. import parameters as p
from ..base import Algorithm
from ..compat import advanced
from ..inputs import Inputs
from ..links import Links
from ..outputs import Outputs


class LinkGradients(Algorithm):
    ID = "link_gradients"
    TITLE = "Link gradients"
    GROUP = "links"
    TAGS = "microwave,radio link,path,hop,gradient,k-factor,effective k,boithias,harvey,p.452,p.530"
    HELP = f"""
    Averages a map of G along each line, following the geodesic from vertex to vertex. The mean is
    over the part that the map covers, which cover_pct states. k_mean comes from the mean G.

    k_e is the effective k for 99.99 % of the time. <b>boithias</b> takes it from the length alone,
    for a continental temperate climate. <b>harvey</b> takes it from the gradient at a point that is
    not exceeded 99.99 % of the time, such as g80_p9999 of surface sites. Both overstate the
    gradient under 20 km, and are capped at the point value where there is one.

    Maps of N0 and ΔN add path means, and the values at the centre that ITU-R P.452 asks for.
    Monthly maps add the month with the lowest k.

    {link_settings.LINKS_HELP}

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            link_settings.links_parameter(),
            p.raster("G", "Map of G (N-units/km)", optional=False),
            p.raster("N0", "Map of N0 (N-units)"),
            p.raster("DN", "Map of ΔN (N-units)"),
            *link_settings.lookup_parameters(
                "TAIL", "Point value of G at 99.99 %", "N-units/km", -157, 5000
            ),
            p.choice("EFFECTIVE", "Method that sets k_e", EFFECTIVE),
            advanced(p.one_file("MONTHLY", "NetCDF with maps by month", optional=True)),
            advanced(p.rasters("MONTHLY_MAPS", "Or monthly maps of G")),
            advanced(
                p.number(
                    "ERROR_LENGTH",
                    "Correlation length of the map's errors (km)",
                    GradientOptions.error_length,
                    0.001,
                    decimals=0,
                )
            ),
            settings.scheme_parameter(),
            p.sink("OUTPUT", "Link gradients", p.LINES),
            p.sink("SAMPLES", "Sample points", p.POINTS, extra=True),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        links, scheme = Links(given), given.choice("SCHEME")
        maps = {name: given.raster(name.upper()) for name in ("g", "n0", "dn")}
        monthly: list[Any] = [
            *filter(None, [given.text("MONTHLY")]),
            *given.rasters("MONTHLY_MAPS"),
        ]
        tail, rest = (
            link_settings.lookup(given, links, "TAIL"),
            (given.choice("EFFECTIVE"), monthly, given.number("ERROR_LENGTH")),
        )
        sampled = given.raw("SAMPLES") and maps["g"]
        outputs.reserve_layers("OUTPUT", "SAMPLES")

        def work(monitor: Monitor) -> tuple[Any, Any]:
            from ...jobs.link_gradients import path_gradients, path_samples

            lines = links.lines(monitor)
            table = path_gradients(lines, maps, scheme, GradientOptions(tail(), *rest), monitor)
            return table, path_samples(lines, sampled, monitor) if sampled else None

        table, samples = given.compute(work)
        outputs.layer("OUTPUT", links.with_values(table), link_style)
        if sampled:
            outputs.layer("SAMPLES", layers.points(samples), sample_style)
