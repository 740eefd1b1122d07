"""Lines in and layers out, for the link jobs: from geopandas, or from the toolbox."""

from typing import Any, TypeAlias

import geopandas as gpd
import pandas as pd

from ...core.declarations import AddedFields
from ...core.fields.links import LEADING_FIELDS, after_the_name
from ...geo.lines import Lines, lines_from_frame
from ...geo.points import with_fields
from ...monitor import Monitor
from .hops import Hops
from .prior_results import replaced_fields

AnyLines: TypeAlias = gpd.GeoDataFrame | Lines


def as_lines(lines: AnyLines, monitor: Monitor) -> Lines:
    """Convert a GeoDataFrame to `Lines`, unless it is that already."""
    return lines if isinstance(lines, Lines) else lines_from_frame(lines, monitor)


def with_results(
    lines: AnyLines, table: pd.DataFrame, hops: Hops | None, job: str, monitor: Monitor
) -> Any:
    """The lines with a job's table, which takes the place of what that job wrote on them before.

    The table has a row for each of `hops`, or without those for each line. The result is a
    GeoDataFrame for a GeoDataFrame, and else `AddedFields`, from which the caller makes its layer.
    """
    fields = lines.fields if isinstance(lines, Lines) else lines
    replaces = replaced_fields(pd.DataFrame(fields), job, list(table))
    leading = LEADING_FIELDS if set(LEADING_FIELDS) <= set(table) else ()
    added = AddedFields(table, hops=hops, replaces=replaces, leading=leading)
    return added if isinstance(lines, Lines) else layer_with(lines, added, monitor)


def layer_with(lines: gpd.GeoDataFrame, added: AddedFields, monitor: Monitor) -> gpd.GeoDataFrame:
    """A layer's features, or its hops, with added fields."""
    if added.hops is None:
        return with_fields(lines.drop(columns=list(added.replaces)), added.table, monitor)
    layer = added.hops.layer(added.table, lines, monitor, added.replaces)
    return layer.iloc[:, after_the_name(list(layer), added.leading)] if added.leading else layer
