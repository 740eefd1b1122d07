"""refract:radiosonde_sites"""

from typing import Any

from ...monitor import Monitor
from ...options import FORMULAS, SoundingOptions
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
    Makes a point for each radiosonde station, with its mean refractivity, and on request a
    point for each ascent. Reads University of Wyoming pages and IGRA 2 files, plain or packed.
    IGRA's station list, if it is in the same folder, supplies the names.

    An ascent that does not start at the ground gives no values, and its note says why.
    A station's k comes from its mean G.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            p.files("INPUT", "Soundings (a folder, or the path of a file or archive)"),
            *settings.derivation_parameters(),
            advanced(p.choice("FORMULA", "Refractivity formula (ITU-R)", FORMULAS)),
            p.sink("OUTPUT", "Radiosonde sites", p.POINTS),
            p.sink("SOUNDINGS", "Ascents", p.POINTS, extra=True),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source = given.text("INPUT")
        options = SoundingOptions(given.choice("FORMULA"), settings.derivation(given))
        outputs.reserve_layers("OUTPUT", "SOUNDINGS")

        def work(monitor: Monitor) -> list[Any]:
            from ...jobs.radiosonde_sites import radiosonde_sites

            return [layers.plain(table) for table in radiosonde_sites(source, options, monitor)]

        stations, ascents = given.compute(work)
        outputs.layer("OUTPUT", layers.points(stations), site_style)
        outputs.layer("SOUNDINGS", layers.points(ascents), profile_style)
