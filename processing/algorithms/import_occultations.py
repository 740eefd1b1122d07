"""refract:import_occultations"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import profile_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class ImportOccultations(Algorithm):
    ID = "import_occultations"
    TITLE = "Import occultations"
    GROUP = "data"
    TAGS = "gnss,gps,radio occultation,cosmic,cdaac,wetPrf,wetPf2,atmPrf,refractivity,profile"
    HELP = f"""
    Makes a point for each GNSS radio occultation. Reads CDAAC's wetPrf, wetPf2 and atmPrf, AWS
    Open Data, ROPP, tables with a row for each level, and ERA5 on pressure levels. Folders and
    archives are searched without being unpacked.

    A store keeps the profiles in one NetCDF file, which serves as the input of later runs. An
    existing store is added to, never overwritten, and only files that are new to it are read.
    The points then come from the whole store.

    Each profile is extended down to the ground. One that ends further above it than the
    largest gap keeps its point, with a note in place of values. A single profile's Ns is
    uncertain by 10 to 15 N-units, so use means of many.

    Analysed refractivity blends the observation with a weather model, and is used where the
    file has it. Observed refractivity is the measurement alone.

    {settings.SIGNS_HELP}
    """

    def define(self) -> list[Any]:
        return [
            *settings.occultation_parameters(),
            p.sink("OUTPUT", "Occultations", p.POINTS),
            p.file_output("STORE", "Profile store to add to", "NetCDF files (*.nc)", extra=True),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, options = given.text("INPUT"), settings.occultation_options(given)
        store = given.get("FileOutput", "STORE") if given.raw("STORE") else None
        if store:
            outputs.results["STORE"] = store
        outputs.reserve_layers("OUTPUT")

        def work(monitor: Monitor) -> Any:
            from ...jobs.import_occultations import import_occultations

            return import_occultations(source, options, monitor, store=store)

        outputs.layer("OUTPUT", layers.points(given.compute(work)), profile_style)
