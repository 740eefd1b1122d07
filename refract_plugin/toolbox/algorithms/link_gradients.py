"""Link gradients."""

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options.links import GradientOptions
from ...options.profiles import SCHEME
from ...writers.styles import link_style, sample_style
from .common_parameters import LINKS, LINKS_HELP, SIGNS_HELP

HELP = f"""
    Averages a map of G along each line, following the geodesic from vertex to vertex. The mean is
    over the part that the map covers, which cover_pct states. k_mean comes from the mean G. In
    mountains, a map of Refract's is moved from its cells' mean ground to the path's own.

    Without a map of G, the built-in climatology gives G with its error, N0, ΔN and the worst month.
    That is climatology and not measurement, as each note says.

    k_e is the effective k for 99.99 % of the time. <b>boithias</b> takes it from the length alone,
    for a continental temperate climate. <b>harvey</b> takes it from the gradient at a point that is
    not exceeded 99.99 % of the time, such as g80_p9999 of surface sites. Both are capped at the
    point value. Without one, a path under 20 km gets the k_e of 20 km.

    Maps of N0 and ΔN add path means, and the values at the centre that ITU-R P.452 asks for.
    Maps by month or season add the one with the lowest k.

    {LINKS_HELP}

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_gradients import link_gradients, path_samples

    lines, g, n0, dn = (arguments[key] for key in ("INPUT", "G", "N0", "DN"))
    monthly = [*filter(None, [arguments["MONTHLY"]]), *(arguments["MONTHLY_MAPS"] or ())]
    options = arguments.options(GradientOptions, monthly=monthly)
    links = link_gradients(lines, g, n0, dn, arguments["SCHEME"], monitor, options=options)
    if "SAMPLES" not in arguments.wanted:
        return {"OUTPUT": links}
    return {"OUTPUT": links, "SAMPLES": PointTable(path_samples(lines, g, monitor))}


JOB = Job(
    "link_gradients", "Link gradients", "links",
    "microwave,radio link,path,hop,gradient,k-factor,effective k,boithias,harvey,p.452,p.530",
    HELP,
    [
        LINKS,
        Parameter(
            "G", "raster", "Map of G",
            "The gradient, negative in normal air; if not set, the built-in climatology.",
            unit="N-units/km"),
        Parameter("N0", "raster", "Map of N0", "Adds n0_mean and n0_centre.", unit="N-units"),
        Parameter("DN", "raster", "Map of ΔN", "Adds dn_mean and dn_centre.", unit="N-units"),
        *parameters_of(GradientOptions),
        Parameter(
            "MONTHLY", "file", "NetCDF with maps by month or season",
            "Adds the month or season with the lowest k.",
            advanced=True),
        Parameter(
            "MONTHLY_MAPS", "rasters", "Or monthly or seasonal maps of G",
            "Maps that name their months, or twelve in order, or four from DJF to SON.",
            advanced=True),
        SCHEME,
        Parameter(
            "OUTPUT", "line_layer", "Link gradients", "The links, with the values on their paths.",
            required=True, style=link_style),
        Parameter(
            "SAMPLES", "point_layer", "Sample points", "The points at which G was read.",
            style=sample_style, extra=True, on_request=True),
    ],
    run,
)
