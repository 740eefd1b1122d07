"""Paths from every transmitter to every receiver within a distance, with settings from both."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ...geo.pairs import Points, pair_lines, pairs_within
from ...monitor import Monitor
from ...options.interference import OF_RECEIVERS, OF_TRANSMITTERS
from ..links.hops import Hops, field_named, hops_of
from ..links.usual_names import usual_fields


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
    # Heights and gains are found after their a_ and b_. What only one end has gets its own name.
    fields = table.copy(deep=False)
    for points, prefix, of_one_end in (
        (starts, "a_", ("FREQUENCY", "POLARISATION", "POWER")),
        (ends, "b_", ("THRESHOLD",)),
    ):
        for name in (name for key in of_one_end for name in usual_fields(points.own_fields(), key)):
            fields[name] = table[f"{prefix}{name}"]
    return Pairs(table, hops_of(pair_lines(fields)), settings)
