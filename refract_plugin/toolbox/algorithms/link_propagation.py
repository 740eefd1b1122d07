"""Link propagation."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...core.declarations import Arguments, File, Job, LineTable, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.equipment import AntennaOptions
from ...options.links import ClearanceOptions, FadingOptions, Radio
from ...options.planning import Budget, PlanOptions, Weather
from ...options.propagation import Material, PropagationOptions
from ...writers.network_styles import propagation_style
from .common_parameters import (
    LINK_NAME,
    LINKS,
    LINKS_HELP,
    REPORT,
    TERRAIN,
    basic_first,
    report_file,
)
from .own_ground import DOWNLOAD, GROUND_HELP, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Works out the field along each hop by a parabolic equation, with the air's ducts, the terrain
    and the ground's reflection. <b>pe_db</b> is the solver's basic loss from A to B, and
    <b>loss_db</b> adds the gases and yields to troposcatter in deep shadow.

    The air comes from soundings, occultations, a weather model or a table of height and M or N;
    from an evaporation duct's height or the weather at sea; or else from the climatology, which
    has no ducts. Profiles at several places make the air change along the path.

    Many ascents give percentiles of the loss, beside those of ITU-R P.452 and P.530, and the
    ascents with the deepest fade and the strongest signal. The report draws the field, and the
    signal against the height of the far antenna, with the best height and spacing.

    The surface is smooth, and angles over 15° get a note and no loss. The method has met no
    measured signal.

    {GROUND_HELP}

    {LINKS_HELP}
"""
BASIC = (
    "FREQUENCY", "HEIGHT_A", "HEIGHT_B", "POLARISATION", "BEAMWIDTH", "SURFACE", "PROFILES",
    "ASCENT", "EVAPORATION")
OF_A_PLAN = {
    "GAIN_A": "It gives the beamwidth if nothing else does, and P.452's coupling loss.",
    "GAIN_B": "It gives the beamwidth if nothing else does, and P.452's coupling loss.",
    "K": "It aims the beams, and is the air if no other is given; if not set, from G, SITES or "
    "the climatology.",
    "G": "", "SITES": "The nearest give whichever they hold of k and dN1.",
    "DN1": "For P.530 beside many ascents; if not set, a map's, else the ascents' own.",
    "DN1_MAP": "", "DN1_SITES": "", "DN1_FIELD": "", "MULTIPATH_METHOD": "",
}
SOLVING = 0.8  # of the progress bar, if there is something to draw


def _settings() -> list[Parameter]:
    of_plans = parameters_of(PlanOptions)
    own = [each for each in parameters_of(PropagationOptions) if each not in of_plans]
    found = [
        *parameters_of(Radio), *own,
        *parameters_of(AntennaOptions, without=["ENVELOPE"]),
        *parameters_of(ClearanceOptions, without=["K", "K_E", "RULE", "SURFACE"]),
        *(
            replace(each, help=OF_A_PLAN[each.key] or each.help)
            for each in parameters_of(Budget, ClearanceOptions, Weather, FadingOptions)
            if each.key in OF_A_PLAN),
    ]
    return basic_first(BASIC, found)


def propagation_options(arguments: Arguments) -> PropagationOptions:
    """The settings of a run. SURFACE has a choice here that a plan has not."""
    others = Arguments({**arguments.values, "SURFACE": None})
    return others.options(PropagationOptions, surface=arguments.options(Material))


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_propagation import link_propagation
    from ...radio.links.labels import label_hops, link_names
    from ...radio.propagation.pictures import picture_hops
    from ...radio.propagation.views import ascent_table

    propagation_options(arguments)  # refuses what contradicts, before anything is downloaded
    arguments, monitor = ground_for_paths(arguments, monitor, required=False)
    options, studies = propagation_options(arguments), list[Any]()
    lines, draws = arguments["INPUT"], arguments.wanted & {"REPORT", "NETCDF"}
    names, stage = link_names(lines.fields, arguments["NAME"]), SOLVING if draws else 1
    layer = link_propagation(
        lines, arguments["DEM"], options, monitor.part(0, stage), on_study=studies.append)
    made, (found,) = {"OUTPUT": layer}, studies
    if arguments.wanted <= {"OUTPUT"}:
        return made
    labels = label_hops(studies, [names], monitor).name
    if "ASCENTS" in arguments.wanted:
        made["ASCENTS"] = LineTable(ascent_table(found, labels), users_columns=False)
    pictures = picture_hops(found, monitor.part(stage, 0.9)) if draws else {}
    if "REPORT" in arguments.wanted:
        from ...writers.reports.propagation import propagation_page

        page = propagation_page(found, pictures, labels, monitor.part(0.9, 1))
        made["REPORT"] = report_file(page)
    if "NETCDF" in arguments.wanted and any(pictures.values()):
        from ...radio.propagation.dataset import field_dataset

        dataset = field_dataset(found, pictures, labels)
        made["NETCDF"] = File(dataset, partial(_write_fields, dataset, monitor))
    return made


def _write_fields(dataset: Any, monitor: Monitor, path: Path) -> None:
    from ...core.files.staging import writing
    from ...writers.netcdf import write_netcdf

    with writing(path):
        write_netcdf(dataset, path, monitor)


JOB = Job(
    "link_propagation", "Link propagation", "links",
    "parabolic equation,split-step,duct,evaporation duct,field strength,path loss,height gain,"
    "radiosonde,anomalous propagation,radio hole",
    HELP,
    [
        LINKS,
        replace(
            TERRAIN,
            help="A DEM that covers the paths. Without one or DOWNLOAD, level ground at 0 m."),
        DOWNLOAD,
        *_settings(),
        *OF_THE_DOWNLOAD,
        LINK_NAME,
        Parameter(
            "OUTPUT", "line_layer", "Propagation", "A line for each hop, with its loss.",
            required=True, style=propagation_style),
        replace(REPORT, help="The field of each of up to 20 hops, and the statistics of ascents."),
        Parameter(
            "NETCDF", "netcdf", "Fields as NetCDF", "The loss by range and height, as it is drawn.",
            extra=True, on_request=True),
        Parameter(
            "ASCENTS", "line_layer", "Ascents", "A row for each hop and ascent, with its loss.",
            style=propagation_style, extra=True, on_request=True),
    ],
    run,
)
