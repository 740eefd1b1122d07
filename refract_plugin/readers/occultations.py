"""Occultation files of any known format, in batches."""

from collections.abc import Iterator

from ..errors import Unusable
from ..monitor import Monitor
from ..options import FilePath
from ..profiles.ragged import Profiles
from ..tally import Tally
from . import cdaac
from .netcdf import MAGIC, open_netcdf
from .occultation import Occultation, stacked
from .sources import Source, read_all

# Each has `recognises(file)` and `read(file, source, wanted)`.
FORMATS = (cdaac,)
BATCH_LEVELS = 400_000
UNKNOWN = "not a CDAAC wetPrf, wetPf2 or atmPrf file"


def read_occultations(
    path: FilePath, wanted: str, tally: Tally, monitor: Monitor
) -> Iterator[Profiles]:
    """The profiles under `path`, with `wanted` saying analysed or observed N."""

    def read(source: Source) -> Iterator[Occultation]:
        if not source.head.startswith(MAGIC):
            raise Unusable(UNKNOWN)
        with open_netcdf(source.whole()) as file:
            known = next((known for known in FORMATS if known.recognises(file)), None)
            if known is None:
                raise Unusable(UNKNOWN)
            occultation = known.read(file, source.name, wanted)
        yield occultation

    held: list[Occultation] = []
    levels = 0
    for occultation in read_all(path, read, tally, monitor):
        held.append(occultation)
        levels += len(occultation.n) + 1
        if levels >= BATCH_LEVELS:
            yield stacked(held)
            held, levels = [], 0
    if held:
        yield stacked(held)
