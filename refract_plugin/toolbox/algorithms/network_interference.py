"""Network interference."""

from dataclasses import replace

from ...core.declarations import (
    Arguments,
    Job,
    LineTable,
    Parameter,
    PointTable,
    Products,
    parameters_of,
)
from ...monitor import Monitor
from ...options.equipment import ChannelOptions
from ...options.interference import Air, NetworkInterferenceOptions, Surface
from ...options.planning import PlanOptions
from ...writers.network_styles import disturbance_style, receiver_style
from .common_parameters import LINK_NAME, LINKS, LINKS_HELP, TERRAIN, basic_first
from .own_ground import DOWNLOAD, INSTALL_ITU, OF_THE_DOWNLOAD, ground_for_paths
from .plan_links import plan_options

HELP = f"""
    Sums what every transmitter of a network puts into every other hop's receiver, by ITU-R
    P.452-18 with both antennas' patterns, the polarisations and the channels. A sends to B on
    FREQUENCY, and B to A on FREQUENCY_B if there is one.

    Each receiver gets the sum, the degradation of its threshold, its worst source and the
    availability that is left. It fails if the degradation is over the limit, or if another hop
    sends from its site in the same half of the band: a high/low conflict. Give the receivers to
    <b>Plan links</b> as INTERFERENCE to have them in the verdicts and the report.

    The radios and antennas are found as in Plan links, also in a planned layer. Other operators'
    links have theirs in their own fields.

    {LINKS_HELP}
"""
BASIC = (
    "FREQUENCY", "FREQUENCY_B", "RADIO", "RADIOS", "DISH_A", "DISH_B", "PERCENT", "BANDWIDTH",
    "NOISE_FIGURE", "LIMIT")
BETWEEN_HOPS = {each.key for each in parameters_of(Air)}  # and so the same for all


def _settings() -> list[Parameter]:
    declared = parameters_of(
        ChannelOptions, Air, Surface, PlanOptions, without=("DEGRADATION", "INTERFERENCE"))
    found = [
        replace(each, per_link=each.per_link and each.key not in BETWEEN_HOPS)
        for each in declared
    ]
    return basic_first(BASIC, found)


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.network_interference import network_interference

    arguments, monitor = ground_for_paths(arguments, monitor, fading=True, between=True)
    options = arguments.options(NetworkInterferenceOptions, plan=plan_options(arguments))
    receivers, pairs = network_interference(
        arguments["INPUT"], arguments["DEM"], options, monitor, others=arguments["OTHERS"],
        name=arguments["NAME"] or "")
    return {"OUTPUT": PointTable(receivers), "PAIRS": LineTable(pairs, users_columns=False)}


JOB = Job(
    "network_interference", "Network interference", "links",
    "p.452,interference,frequency plan,channel,degradation,high/low,coordination,f.699,f.1245",
    HELP,
    [
        replace(LINKS, label="Hops"),
        replace(TERRAIN, help="A DEM that covers the hops and the ground between them."),
        Parameter(
            "OTHERS", "links", "Other operators' links",
            "Lines or a table, with their frequency, heights, power and antennas in fields."),
        DOWNLOAD,
        INSTALL_ITU,
        *_settings(),
        *OF_THE_DOWNLOAD,
        LINK_NAME,
        Parameter(
            "OUTPUT", "point_layer", "Receivers",
            "A point for each receiver, with its interference and its verdict.",
            required=True, style=receiver_style),
        Parameter(
            "PAIRS", "line_layer", "Who disturbs whom",
            "A line from each transmitter to a receiver that hears it: up to 50 for each receiver.",
            style=disturbance_style),
    ],
    run,
)
