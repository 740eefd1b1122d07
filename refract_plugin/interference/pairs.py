"""Paths from every transmitter to every receiver within a distance, with settings from both."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ..geo.pairs import Points, pair_lines, pairs_within
from ..links.hops import Hops, field_named, hops_of
from ..links.radio import usual_field
from ..monitor import Monitor
from ..options.interference import OF_RECEIVERS, OF_TRANSMITTERS


class Pairs(NamedTuple):
    """The rows of `pairs_within`, their hops, and the settings that now name fields of those."""

    table: pd.DataFrame
    hops: Hops
    settings: dict[str, str]


def station_pairs(values: Mapping[str, Any], monitor: Monitor) -> Pairs:
    """The pairs of TRANSMITTERS and RECEIVERS, from the values of those and the other parameters.

    Without receivers, each transmitter is also one. A setting of one end can come from a field
    of that end's layer, named by the setting's own parameter or by the one that ends in _FIELD.
    """
    starts = Points(values["TRANSMITTERS"], "TRANSMITTERS")
    ends = starts if values["RECEIVERS"] is None else Points(values["RECEIVERS"], "RECEIVERS")
    settings = {}
    for points, prefix, keys in ((starts, "a_", OF_TRANSMITTERS), (ends, "b_", OF_RECEIVERS)):
        for key in keys:
            if field := values[f"{key}_FIELD"] or field_named(values[key], points.table):
                settings[key] = f"field:{prefix}{points.field(field)}"
    table = pairs_within(starts, ends, values["DISTANCE"], monitor, both_ways=True)
    # Under its own name, a field of frequencies that is left unused gets the links' warning.
    frequency = usual_field(starts.table[starts.own_fields()], "frequency")
    fields = table.assign(**{frequency: table[f"a_{frequency}"]}) if frequency else table
    return Pairs(table, hops_of(pair_lines(fields)), settings)
