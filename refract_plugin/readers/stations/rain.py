"""Time series of rain gauges, in batches like those of `readings`."""

import re
from collections.abc import Iterator

import pandas as pd

from ...errors import Unusable
from ...options import TableOptions
from ...running.tally import Tally
from .. import netcdf
from ..files.sources import Source
from ..tables.reader import Wanted, read_tables
from ..tables.table import CLOCK_ROLES
from . import opensense_gauges
from .readings import ABOUT, station_and_time

RAIN = Wanted((*ABOUT, "rain"), [CLOCK_ROLES, ["rain"]])


def read_rain(source: Source, options: TableOptions, tally: Tally) -> Iterator[pd.DataFrame]:
    """A batch for each gauge, with `rain` in mm, or in mm/h where `is_rate`."""
    if source.head.startswith(netcdf.MAGIC):
        yield from opensense_gauges.read(source.whole())
        return
    found = False
    for table in read_tables(source, RAIN, options):
        about, found = station_and_time(table), True
        gauges = [role for role in table.columns if role.split()[0] == "rain"]
        for role in gauges:
            header = table.columns[role].header
            unit = header.unit or ("mm/h" if re.search("rate|intens", header.name) else "mm")
            if unit not in ("mm", "mm/h", "in", "in/h"):
                raise Unusable(f"{unit} is no unit of rain")
            tally.assume(source.name, {} if header.unit else {"rain": unit})
            batch = about.assign(
                rain=table.numbers(role) * (25.4 if "in" in unit else 1), is_rate="/" in unit
            )
            if len(gauges) > 1:
                label = re.sub(r"[ _]*[(\[]?(mm|in)(/h)?[)\]]?$", "", header.text)
                batch["station"] = (
                    about["station"].astype(str) + " " + label if "station" in table else label
                )
            yield batch
    if not found:
        raise Unusable("no columns of time and rain; COLUMNS can name them")
