"""Occultations and a weather model's columns, read and taken to the ground."""

from collections.abc import Iterator, Sequence

from ...core.tally import Tally
from ...geo.terrain import open_terrain
from ...monitor import Monitor
from ...options import OccultationOptions
from ..files.sources import InputFile
from ..profiles.occultation_rows import GroundedProfiles, bring_to_ground
from . import read_occultations
from .selection import Selection, choose_refractivity


def read_grounded(
    options: OccultationOptions,
    files: Sequence[InputFile],
    tally: Tally,
    monitor: Monitor,
    may_read_ahead: bool,
) -> Iterator[GroundedProfiles]:
    """Batches of the wanted profiles in some files, each with its ground."""
    selection = Selection(options.extent, options.period, options.refractivity, may_read_ahead)
    with open_terrain(options.dem) as terrain:
        for batch in read_occultations(files, selection, options.tables, tally, monitor):
            wanted = choose_refractivity(batch, options.refractivity, tally)
            found = bring_to_ground(wanted, terrain, options, tally, monitor)
            if len(found.ground):
                yield found
