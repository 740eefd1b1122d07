"""A weather model's GRIB file, in the shape that ERA5 has in netCDF.

GDAL decodes and places the fields. They are found by their own headers first, since GDAL decodes a
band just to tell its element, and holds a record for every band of a file.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.tally import Tally
from ...errors import Unusable
from ..files.bulletins import GRIB, messages_in
from ..files.sources import Source
from .dataset import GribDataset
from .headers import fields_in
from .index import Index


@contextmanager
def open_grib(source: Source, tally: Tally) -> Iterator[GribDataset]:
    """The fields of a file that Refract uses. Those of a packed file wait in a temporary one."""
    with source.path.open("rb") if source.path else tempfile.TemporaryFile() as file:
        index = Index()
        for place, message in messages_in(source, GRIB, tally):
            try:
                fields = fields_in(message)
            except Unusable as error:
                tally.reject(source.name, error)
                continue
            if fields and not source.path:
                place = file.tell()
                file.write(message)
            index.add(fields, place, len(message))
        yield GribDataset(file, index, source, tally)
