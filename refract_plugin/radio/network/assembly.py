"""A network's sites and hops, from any list of links or of sites."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Texts
from ...core.declarations import Preset, parameters_of
from ...core.fields import rename_clashes
from ...core.fields.links import NAME_FIELDS, PLAN_FIELDS
from ...core.network.layout import HOP_COLUMNS, SITE_COLUMNS, Network, Row
from ...geo.pairs import Points
from ...geo.sphere import distance_km
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ...options.equipment import EquipmentOptions
from ...options.links import USUAL_MAST
from ...options.planning import PlanOptions
from ...readers.tables.ends import end_columns
from ...readers.tables.headers import parse_header
from ..links.hops import Hops, line_values
from ..links.labels import link_names
from ..links.model import HopModel, read_model, read_service
from ..links.named_settings import read_names
from ..links.prior_results import replaced_fields
from ..links.repeaters import read_sizes
from ..links.settings import SettingReader
from ..links.site_names import find_sites, join_ends
from ..links.sources import Source
from ..links.stated_heights import site_height_field
from ..links.usual_names import PARTIAL_LOSSES, match_names, usual_fields

TILT_NAMES = {0.0: "H", 90.0: "V", 45.0: "circular"}
NAMES = ("RADIO", "PATTERN_A", "PATTERN_B")  # the settings that are no numbers
OF_THE_HOPS = {column.key: name for name, column in HOP_COLUMNS.items() if column.key}
NOTEWORTHY_M = 0.5


def assemble_network(
    hops: Hops | None,
    points: pd.DataFrame | None,
    repeaters: pd.DataFrame | None,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
) -> Network:
    """Make a site of each point and of each end, and tie the hops to those.

    Each hop's settings are found as Plan links finds them, and go into the network's own fields.
    What was only assumed stays empty. An end moves to a site within 50 m of it.
    """
    listed = _listed_sites(points, repeaters, monitor)
    table, settings, ends, names = (
        pd.DataFrame(),
        dict[str, Any](),
        np.empty((4, 0)),
        np.empty(0, object),
    )
    if hops is not None:
        table, settings, model = _read_hops(hops, dem, monitor)
        whole = np.where(hops.in_chain, "", table["name"].fillna("").astype(str).to_numpy(object))
        found = find_sites(hops.ends, np.array(model.site_names), whole, points, monitor)
        if lost := (~hops.drawn).sum():
            monitor.warn(f"{lost} links have no line, and are left out of the network.")
        table, ends = table[hops.drawn], hops.ends[:, hops.drawn]
        names = np.where(found.is_named, found.name, "")[found.number[:, hops.drawn]].T.ravel()
    of_ends = pd.DataFrame({"lon": ends[::2].T.ravel(), "lat": ends[1::2].T.ravel(), "name": names})
    sites, number = _merge_sites(
        pd.concat([listed, of_ends.astype(object)], ignore_index=True), len(listed)
    )
    moved = 1000 * distance_km(
        *of_ends[["lon", "lat"]].to_numpy(float).T,
        *sites.loc[number, ["lon", "lat"]].to_numpy(float).T,
    )
    if (moved > NOTEWORTHY_M).any():
        monitor.warn(
            f"{(moved > NOTEWORTHY_M).sum()} ends move to their site, by up to {moved.max():.0f} m."
        )
    places = list(map(tuple, sites[["lon", "lat"]].to_numpy(float).tolist()))
    site_rows, tied = _rows(sites.drop(columns=["lon", "lat"])), list[Any]()
    for row, a, b in zip(_rows(table), number[::2], number[1::2], strict=True):
        for end, site in (("a", site_rows[a]), ("b", site_rows[b])):
            row[f"site_{end}"] = site["name"]
            if row[f"height_{end}"] is None:
                row[f"height_{end}"] = site["mast"]
        if a == b:
            monitor.warn(f"A hop at {row['site_a']} is under 50 m long, and is left out.")
        else:
            tied.append(((places[a], places[b]), row))
    return Network(list(zip(places, site_rows, strict=True)), tied, [], settings)


def _listed_sites(
    points: pd.DataFrame | None, repeaters: pd.DataFrame | None, monitor: Monitor
) -> pd.DataFrame:
    """`lon`, `lat` and the network's fields of sites, with the points' own after those."""
    parts = [pd.DataFrame(columns=["lon", "lat", *SITE_COLUMNS])]
    if points is not None:
        own = Points(points, "POINTS")
        field = site_height_field(points, "", Preset(USUAL_MAST), monitor)
        masts = line_values(f"field:{field}" if field else None, points, unit="m")
        rest = points[[name for name in own.own_fields() if name not in (field, "fid")]]
        rest = rest.drop(columns=[name for name in rest if str(name).lower() == "name"])
        taken = ["geom", "name", "mast"]
        rest = rest.rename(columns=rename_clashes(list(map(str, rest)), taken, monitor.info))
        parts.append(points[["lon", "lat"]].assign(name=own.names(""), mast=masts).join(rest))
        if lost := points["lon"].isna().sum():
            monitor.warn(f"{lost} points have no position, and are left out of the network.")
    if repeaters is not None:
        sizes = read_sizes(repeaters, monitor)
        names = (
            Points(repeaters, "REPEATERS")
            .names("")
            .groupby([repeaters["lon"], repeaters["lat"]])
            .first()
        )
        sizes["name"] = [names[place] for place in zip(sizes["lon"], sizes["lat"], strict=True)]
        parts.append(sizes.rename(columns={"dish": "passive_dish", "area": "passive_area"}))
    return pd.concat([each.astype(object) for each in parts], ignore_index=True).dropna(
        subset="lon"
    )


def _merge_sites(places: pd.DataFrame, listed: int) -> tuple[pd.DataFrame, Integers]:
    """One row for each site, and the site of each of the places after those that were `listed`."""
    lon, lat = places[["lon", "lat"]].to_numpy(float).T
    number = join_ends(lon, lat, np.full(len(lon), "", dtype=object))
    places["name"] = places["name"].where(places["name"] != "")
    sites = places.groupby(number).first() if len(places) else places
    numbered = pd.Series([f"Site {n + 1}" for n in range(len(sites))], sites.index, dtype=object)
    return sites.assign(name=sites["name"].where(sites["name"].notna(), numbered)), number[listed:]


def _read_hops(
    hops: Hops, dem: RasterSource | FilePath | None, monitor: Monitor
) -> tuple[pd.DataFrame, dict[str, Any], HopModel]:
    """The hops' rows, and the settings that an earlier plan of them was given."""
    reader = SettingReader(hops, PlanOptions, SILENT)
    options = PlanOptions(equipment=EquipmentOptions(only_by_name=True))
    model = read_model(reader, options, dem)
    read_service(reader, options, model)
    names = link_names(hops.lines.fields, "")
    table = pd.DataFrame(None, range(len(hops.line)), list(HOP_COLUMNS), dtype=object)
    if names is not None:
        table["name"] = pd.Series(names, dtype=object).to_numpy()[hops.line]
    declared = {each.key: each for each in parameters_of(PlanOptions)}
    settings: dict[str, Any] = {
        key: word for key, word in reader.record.choices.items() if word in _choices(declared, key)
    }
    for key in NAMES:
        table[OF_THE_HOPS[key]] = read_names(reader, key, None, ()).name
    for key, reading in reader.record.readings.items():
        values = np.where(reading.found.assumed, np.nan, reading.found.value)
        if count := (reader.is_unusable(key) & hops.drawn).sum():
            monitor.warn(f"{count} links have an unusable {key}, which is left empty.")
        if key in OF_THE_HOPS:
            table[OF_THE_HOPS[key]] = _as_tilts(values) if key == "POLARISATION" else values
        elif len(set(values.tolist())) == 1 and reading.found.is_from(Source.KEPT).all():
            settings[key] = float(values[0])
        elif reading.found.is_from(Source.KEPT).any():
            table[f"own_{key.lower()}"], settings[key] = values, f"field:own_{key.lower()}"
    if any(reader.prior.has_entry(key).any() for key in ("LAND_COVER", "OBSTACLES", "REPEATERS")):
        monitor.warn("The plan's land cover, obstacles or repeaters are layers: give them again.")
    return (
        pd.concat([table, _own_fields(hops, list(table), monitor)], axis="columns"),
        settings,
        model,
    )


def _choices(declared: dict[str, Any], key: str) -> tuple[str, ...]:
    return declared[key].choices if key in declared else ()


def _as_tilts(degrees: Floats) -> Texts:
    names = [None if np.isnan(each) else TILT_NAMES.get(each, f"{each:g}") for each in degrees]
    return np.array(names, dtype=object)


def _own_fields(hops: Hops, taken: list[str], monitor: Monitor) -> pd.DataFrame:
    """The lines' fields, less those whose content now stands in the network's own."""
    fields = hops.lines.fields.rename(columns=str)
    names = list(fields)
    used = {
        name for key in (*OF_THE_HOPS, "SITE_A", "SITE_B") for name in usual_fields(names, key)[:1]
    }
    used |= {
        *match_names(names, PARTIAL_LOSSES),
        *replaced_fields(fields, "plan_links", PLAN_FIELDS),
    }
    used |= {names[place] for place in end_columns(list(map(parse_header, names)))}
    lower = {name.lower(): name for name in names}
    used |= {lower.get("fid", ""), next((lower[name] for name in NAME_FIELDS if name in lower), "")}
    kept = fields.drop(columns=list(used & set(names))).iloc[hops.line].reset_index(drop=True)
    # A second field of a setting would speak up as soon as the network's own was emptied.
    rivals = {name for key in OF_THE_HOPS for name in usual_fields(list(kept), key)}
    kept = kept.rename(columns={name: f"was {name}" for name in rivals})
    return kept.rename(columns=rename_clashes(list(kept), [*taken, "geom"], monitor.info))


def _rows(table: pd.DataFrame) -> list[Row]:
    """The rows with plain values, and None for what is empty."""

    def plain(value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if not isinstance(value, list | dict) and (pd.isna(value) or value == ""):
            return None
        return value if type(value) in (int, float, str) else str(value)

    return [dict(zip(table, map(plain, row), strict=True)) for row in table.to_numpy(object)]
