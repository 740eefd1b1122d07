"""Link fading."""

from dataclasses import replace

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.equipment import EquipmentOptions
from ...options.land import OF_LINKS
from ...options.links import ClearanceOptions, FadingOptions, Radio
from ...writers.styles import verdict_style
from .common_parameters import LINKS, LINKS_HELP, TERRAIN
from .own_air import OF_THE_AIR, weather_of
from .own_ground import DOWNLOAD, INSTALL_ITU, OF_THE_DOWNLOAD, ground_for_paths

HELP = f"""
    Gives each hop's outage for a fade margin, in percent and minutes, and the margin that a target
    availability needs. Each bend of a line starts a new hop. Without a margin, the outage is
    that at 35 dB, and there is no verdict.

    Multipath follows ITU-R P.530-17, or on request -19. Edition 17 needs dN1, the gradient over the
    lowest 65 m that is not exceeded 1 % of the year: a large negative number, and not ΔN.
    Radiosonde sites have it as g65_p01, and surface sites predict the like for 80 m.

    Rain follows P.530 or Crane, from the 1-minute rate exceeded 0.01 % of the year. Crane's outage
    needs the whole curve, as Rain statistics gives it. A hop passes only if both causes are known,
    except multipath up to 5 km and rain under 5 GHz. Without your own values, ITU's maps serve
    if they are installed.

    With a DEM, diffraction is taken off the margin, sub-refraction adds its outage, and the
    terrain's roughness gives the detailed multipath method. A hop with no line of sight never
    passes. Without a DEM, the path is taken to be clear. Equipment failures, wet snow and
    selective fading are not included.

    {LINKS_HELP}
"""
FOR_DIFFRACTION = parameters_of(ClearanceOptions, without=["RULE", *OF_LINKS])
EQUIPMENT = parameters_of(EquipmentOptions, without=["SITE_NAMES"])


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.link_fading import link_fading

    arguments, monitor = ground_for_paths(arguments, monitor, required=False, fading=True)
    radio, options = arguments.options(Radio), arguments.options(FadingOptions)
    hops = link_fading(
        arguments["INPUT"], radio, options, arguments["DEM"], monitor,
        clearance=arguments.options(ClearanceOptions),
        equipment=arguments.options(EquipmentOptions), weather=weather_of(arguments))
    return {"OUTPUT": hops}


JOB = Job(
    "link_fading", "Link fading", "links",
    "microwave,multipath,rain,outage,availability,fade margin,crane,p.530,p.838",
    HELP,
    [
        LINKS,
        replace(TERRAIN, help="A DEM that covers the paths, for diffraction and roughness."),
        DOWNLOAD,
        INSTALL_ITU,
        *parameters_of(Radio, FadingOptions),
        *(replace(each, advanced=True) for each in (*FOR_DIFFRACTION, *EQUIPMENT)),
        *OF_THE_AIR,
        *OF_THE_DOWNLOAD,
        Parameter(
            "OUTPUT", "line_layer", "Link fading", "A line for each hop, with its outage.",
            required=True, style=verdict_style),
    ],
    run,
)
