"""Interference by ITU-R P.452."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, LineTable, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options import require
from ...options.interference import OF_RECEIVERS, OF_TRANSMITTERS, InterferenceOptions
from ...options.land import OF_OBSTACLES
from ...options.network import DISTANCE
from ...writers.network_styles import interference_style
from .common_parameters import LINKS, LINKS_HELP, TERRAIN
from .own_ground import DOWNLOAD, GROUND_HELP, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Gives the loss from a transmitter to a receiver that it may disturb, by ITU-R P.452-18 in clear
    air: <b>loss_db</b> is not exceeded for the chosen share of the year. Take about 20 % for
    lasting interference, and 0.01 % for the bursts that ducts bring. The losses by line of sight,
    diffraction, troposcatter and ducting come with it, and which of them dominates.

    Give lines drawn from the transmitter to the receiver, or in their place the transmitters and
    the receivers as points: every pair within the distance is then a path. With a power and a
    threshold each path gets its margin, and fails if it interferes. What you leave empty is looked
    for in the fields, and no verdict rests on an assumed frequency, height or gain. With an
    antenna's azimuth, its dish, gain or pattern file gives the gain along the path.

    ΔN and N0 are taken at the path's centre, from numbers, maps or the built-in climatology. β0 is
    the Recommendation's, unless a number or radiosonde sites give it. The sea comes from polygons,
    else from the land cover or the DEM; a path with no sea is inland. The method holds from 0.1 to
    50 GHz and from 0.001 to 50 % of the time: outside that a path gets a note and no loss.

    {GROUND_HELP}

    {LINKS_HELP}
"""
LESS_USED = ("POLARISATION", "DISH_A", "DISH_B")


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_interference import hop_interference, link_interference
    from ...radio.interference.pairs import station_pairs

    has_lines = arguments["INPUT"] is not None
    require(
        has_lines != (arguments["TRANSMITTERS"] is not None)
        and not (has_lines and arguments["RECEIVERS"] is not None),
        "Give either lines in INPUT, or points in TRANSMITTERS and RECEIVERS.",
    )
    if has_lines:
        lines = arguments["INPUT"]
        require(
            bool(lines.parts.size.any()),
            "INPUT has no lines. Points go in TRANSMITTERS and RECEIVERS.",
        )
        arguments, monitor = ground_for_paths(arguments, monitor)
        options = arguments.options(InterferenceOptions)
        return {"OUTPUT": link_interference(lines, arguments["DEM"], options, monitor)}
    pairs = station_pairs(arguments.values, monitor)
    arguments, monitor = ground_for_paths(arguments, monitor, pairs.hops)
    options = Arguments({**arguments.values, **pairs.settings}).options(InterferenceOptions)
    table = hop_interference(pairs.hops, arguments["DEM"], options, monitor)
    table = pairs.table.drop(columns="apart_km").join(table.drop(columns="hop"))
    return {"OUTPUT": LineTable(table, users_columns=False)}


def _field_parameters(layer: str, settings: dict[str, str]) -> list[Parameter]:
    return [
        Parameter(
            f"{key}_FIELD", "field", f"Field of the {layer.lower()}' {label}",
            f"It gives each pair its {key}.", parent=layer, advanced=True)
        for key, label in settings.items()
    ]


JOB = Job(
    "link_interference", "Interference by P.452", "links",
    "p.452,interference,coordination,troposcatter,ducting,diffraction,path loss,pairs,beta0",
    HELP,
    [
        replace(
            LINKS, label="Paths", required=False,
            help="Lines from a transmitter to a receiver, or a table of both ends."),
        TERRAIN,
        Parameter(
            "TRANSMITTERS", "points", "Or transmitters",
            "Points, each of which is paired with the receivers within the distance."),
        Parameter(
            "RECEIVERS", "points", "And receivers",
            "The points that may be disturbed; if not set, the transmitters themselves."),
        DOWNLOAD,
        DISTANCE,
        *(
            replace(each, advanced=True) if each.key in LESS_USED else each
            for each in parameters_of(InterferenceOptions, without=OF_OBSTACLES)
        ),
        *OF_THE_DOWNLOAD,
        *_field_parameters("TRANSMITTERS", OF_TRANSMITTERS),
        *_field_parameters("RECEIVERS", OF_RECEIVERS),
        Parameter(
            "OUTPUT", "line_layer", "Interference", "A line for each path, with its loss.",
            required=True, style=interference_style),
    ],
    run,
)
