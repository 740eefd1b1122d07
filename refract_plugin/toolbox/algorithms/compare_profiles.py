"""Compare occultations with soundings."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options import OccultationOptions
from ...options.profiles import FORMULA, PairingOptions
from ...options.sites import Place, SoundingOptions
from ...writers.styles import pair_style
from .common_parameters import OCCULTATIONS, REPORT, SIGNS_HELP, SOUNDINGS, STATIONS, report_file
from .map_outputs import advanced_except

HELP = f"""
    Checks occultations against radiosonde ascents. Each occultation is paired with its nearest
    ascent in space and time. A pair's row has the differences, occultation less sonde, of N0, of
    ΔN and of N at 2 km above sea level.

    The report gives the bias and the rms of N by height, and of N0 and ΔN by the gap between the
    occultation's lowest level and the ground, with counts and 95 % intervals. A difference also
    holds the sonde's error and the weather between the two places. The model "Occultations against
    soundings" downloads both for a region, and runs this.

    {SIGNS_HELP}
"""
NOT_OFFERED = {"EXTENT", "LAYER_BASE", "LAYER_TOP", "SCHEME"}


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.compare_profiles import compare_profiles

    found = compare_profiles(
        arguments["OCCULTATIONS"], arguments["SOUNDINGS"], arguments.options(PairingOptions),
        monitor, occultation_options=arguments.options(OccultationOptions),
        sounding_options=arguments.options(SoundingOptions), stations=arguments["STATIONS"])
    if "REPORT" not in arguments.wanted:
        return {"OUTPUT": PointTable(found.pairs)}
    from ...writers.reports.profile_pairs import pairs_page

    page = pairs_page(*found, found.synthetic)
    return {"OUTPUT": PointTable(found.pairs), "REPORT": report_file(page)}


JOB = Job(
    "compare_profiles", "Compare occultations with soundings", "sites",
    "validate,collocation,ground truth,radiosonde,occultation,bias,rms,pairs",
    HELP,
    [
        replace(OCCULTATIONS, key="OCCULTATIONS"),
        replace(SOUNDINGS, key="SOUNDINGS"),
        *parameters_of(PairingOptions),
        *advanced_except(
            {"REFRACTIVITY", "MAX_GAP"},
            [*parameters_of(OccultationOptions, Place, without=NOT_OFFERED), STATIONS, FORMULA]),
        Parameter(
            "OUTPUT", "point_layer", "Pairs", "A point for each paired occultation.",
            required=True, style=pair_style),
        REPORT,
    ],
    run,
)
