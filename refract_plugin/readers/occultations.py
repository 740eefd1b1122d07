"""Occultation files of any known format, in batches."""

from collections.abc import Iterator

from ..errors import Unusable
from ..monitor import Monitor
from ..options import FilePath
from ..profiles.ragged import Profiles
from ..tally import Tally
from . import cdaac, era5
from .netcdf import MAGIC, NetCDF, open_netcdf
from .occultation import Occultation, stacked
from .selection import Selection
from .sources import Source, read_all

# Each has `recognises(file)` and `read(file, source, wanted)`.
FORMATS = (cdaac,)
BATCH_LEVELS = 400_000
UNKNOWN = "not a CDAAC wetPrf, wetPf2 or atmPrf file"


def read_occultations(
    path: FilePath, selection: Selection, tally: Tally, monitor: Monitor
) -> Iterator[Profiles]:
    """The wanted profiles under `path`."""

    def read(source: Source) -> Iterator[Occultation | Profiles]:
        if not source.head.startswith(MAGIC):
            raise Unusable(UNKNOWN)
        with open_netcdf(source.whole()) as dataset:
            if era5.recognises(dataset.variables):
                yield from era5.read(dataset, source.name, selection, tally)
                return
            file = NetCDF(dataset)
            known = next((known for known in FORMATS if known.recognises(file)), None)
            if known is None:
                raise Unusable(UNKNOWN)
            occultation = known.read(file, source.name, selection.refractivity)
        yield occultation

    held: list[Occultation] = []
    levels = 0
    for item in read_all(path, read, tally, monitor):
        if not isinstance(item, Occultation):
            yield item
            continue
        held.append(item)
        levels += len(item.n) + 1
        if levels >= BATCH_LEVELS:
            yield selection.of(stacked(held), tally)
            held, levels = [], 0
    if held:
        yield selection.of(stacked(held), tally)
