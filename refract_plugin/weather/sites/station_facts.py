"""What is known of stations besides their measurements: names, positions and elevations."""

from collections.abc import Sequence

import pandas as pd

from ...core.fields import STATION_FIELDS
from ...errors import Ambiguous
from ...geo.points import as_numbers
from ...options.sites import Place

FACTS = ["name", "lon", "lat", "elev_m"]


def wmo_number(ids: pd.Series) -> pd.Series:
    """Ids in a form that is the same across formats: the WMO number, where they hold one.

    >>> wmo_number(pd.Series(["AUM00011035", "3808", "071810-99999", "kgrb"])).tolist()
    ['11035', '03808', '07181', 'KGRB']
    """
    which, distinct = pd.factorize(ids.astype(str))
    plain = pd.Series(distinct, dtype=object).str.strip().str.upper()
    plain = plain.str.replace(r"^[A-Z]{2}M000(\d{5})$", r"\1", regex=True)
    plain = plain.str.replace(r"^(\d{5})0-99999$", r"\1", regex=True)
    plain = plain.str.replace(r"^(\d{4,5})(\.0)?$", lambda number: number[1].zfill(5), regex=True)
    return pd.Series(plain.to_numpy()[which], index=ids.index, dtype=object)


def layer_facts(layer: pd.DataFrame) -> pd.DataFrame:
    """A user's station layer with `lon` and `lat`, indexed by each of its ids and by its name."""
    layer = layer.rename(columns=lambda name: str(name).lower())
    layer = layer.loc[:, ~layer.columns.duplicated()]
    heights = [name for name in STATION_FIELDS["elevation"] if name in layer]
    table = layer.assign(
        elev_m=as_numbers(layer, heights[0] if heights else ""), name=layer.get("name")
    )
    keys = [layer[name].dropna() for name in STATION_FIELDS["id"] if name in layer]
    parts = [table.loc[key.index].set_index(wmo_number(key)) for key in keys]
    return pd.concat(parts) if parts else table.set_index(pd.Index([""] * len(table)))


def complete_facts(
    stations: pd.DataFrame,
    layer: pd.DataFrame | None,
    listings: Sequence[pd.DataFrame],
    place: Place,
) -> pd.DataFrame:
    """A table of FACTS, indexed by id, with its gaps filled from what the user gave.

    A `place`, or a layer of one point, serves the one station that still lacks it.
    """
    table, keys = stations.copy(), wmo_number(stations.index.to_series())
    for listing in ([layer_facts(layer)] if layer is not None else []) + list(listings):
        listing = listing.set_index(wmo_number(listing.index.to_series()))
        listing = listing[~listing.index.duplicated()]
        matched = keys.where(keys.isin(listing.index), wmo_number(table["name"].fillna(" ")))
        table = table.combine_first(listing.reindex(matched).set_index(table.index)).loc[
            table.index
        ]
    unmatched = (
        layer is not None and len(layer) == 1 and not keys.isin(layer_facts(layer).index).any()
    )
    if layer is not None and unmatched and table["lon"].isna().sum() == 1:
        only, lacking = layer_facts(layer).iloc[0], table.index[table["lon"].isna()]
        table = table.combine_first(pd.DataFrame([only], index=lacking))
    for names, values, parameter in (
        (["lon", "lat"], place.position, "POSITION"),
        (["elev_m"], place.elevations, "ELEVATION"),
    ):
        lacking = table.index[table[names[0]].isna()]
        if values and len(lacking) > 1:
            listed = ", ".join(lacking[:5])
            raise Ambiguous(
                "the input", f"{parameter} could be that of any of {listed}", "STATIONS instead"
            )
        if values:
            table = table.fillna(dict(zip(names, values, strict=True)))
    return table.astype(dict.fromkeys(FACTS[1:], float))


def is_synthetic(*names: object) -> bool:
    """Whether a station is one of the sample's."""
    return any(str(name).lower().startswith("synthetic") for name in names)
