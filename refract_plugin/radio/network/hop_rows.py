"""Links as the rows of a network, which plan as the links themselves do."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Texts, nan_filled
from ...core.declarations import parameters_of
from ...core.fields import rename_clashes
from ...core.fields.links import NAME_FIELDS, PLAN_FIELDS
from ...core.network.layout import COUNTED, COUNTED_DB, COUNTED_FOR, DOUBT, HOP_COLUMNS, OWN
from ...core.tally import list_some
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ...options.equipment import EquipmentOptions
from ...options.planning import PlanOptions
from ...readers.tables.ends import end_columns
from ...readers.tables.headers import parse_header
from ..links.budget import margin_goes_first
from ..links.degradation import subtract_degradation
from ..links.hops import Hops
from ..links.labels import link_names
from ..links.model import HopModel, Service, read_model, read_service
from ..links.named_settings import read_names
from ..links.prior_results import replaced_fields
from ..links.settings import SettingReader
from ..links.sources import Source
from ..links.usual_names import PARTIAL_LOSSES, match_names, usual_fields

TILT_NAMES = {0.0: "H", 90.0: "V", 45.0: "circular"}
OF_THE_HOPS = {column.key: name for name, column in HOP_COLUMNS.items() if column.key}
DECLARED = {each.key: each for each in parameters_of(PlanOptions)}
UNUSABLE = -1e6  # stands for a cell that could not be read. No setting can have it.
REPLACED_BY = {"K": "G"}  # a plan's values from maps, by the setting that gives them anew
OF_LAYERS = ("LAND_COVER", "OBSTACLES", "REPEATERS")


def read_hops(
    hops: Hops, dem: RasterSource | FilePath | None, given: Collection[str], monitor: Monitor
) -> tuple[pd.DataFrame, dict[str, Any], HopModel]:
    """The hops' rows, the settings that an earlier plan of them was given, and their model."""
    reader = SettingReader(hops, PlanOptions, SILENT)
    options = PlanOptions(equipment=EquipmentOptions(only_by_name=True))
    model = read_model(reader, options, dem)
    service = read_service(reader, options, model)
    table = pd.DataFrame(None, range(len(hops.line)), list(HOP_COLUMNS), dtype=object)
    if (names := link_names(hops.lines.fields, "")) is not None:
        table["name"] = pd.Series(names, dtype=object).to_numpy()[hops.line]
    settings: dict[str, Any] = {
        key: word
        for key, word in reader.record.choices.items()
        if key in DECLARED and word in DECLARED[key].choices
    }
    settings |= _take_numbers(table, reader)
    unread = _mark_unusable(table, reader, monitor)
    unread += _take_names(table, reader, model, service, given)
    settings |= _drop_overruled(table, reader, model, service)
    settings |= _take_from_maps(table, reader, given, monitor)
    _take_interference(table, reader, monitor)
    for key in (key for key in OF_LAYERS if key not in given and reader.prior.has_entry(key).any()):
        monitor.warn(f"The plan had {key}, and the network has none until you give it again.")
    if (np.abs(np.diff(service.end_losses, axis=0)) > 0).any():
        monitor.warn("A network has the sum of both ends' losses, so each EIRP takes half of it.")
    own = _own_fields(hops, list(table), unread, monitor)
    return pd.concat([table, own], axis="columns"), settings, model


def _take_numbers(table: pd.DataFrame, reader: SettingReader) -> dict[str, Any]:
    """Fill in the hops' own fields. What else a plan was given becomes a setting."""
    settings: dict[str, Any] = {}
    for key, reading in reader.record.readings.items():
        values = np.where(reading.found.assumed, np.nan, reading.found.value)
        if key in OF_THE_HOPS:
            table[OF_THE_HOPS[key]] = _as_tilts(values) if key == "POLARISATION" else values
        elif len(set(values.tolist())) == 1 and reading.found.is_from(Source.KEPT).all():
            settings[key] = float(values[0])
        elif reading.found.is_from(Source.KEPT).any():
            settings |= _by_hop(table, key, values)
    return settings


def _mark_unusable(table: pd.DataFrame, reader: SettingReader, monitor: Monitor) -> list[str]:
    """Keep an unreadable cell from becoming an empty one, for which a default would stand in."""
    found = {key: rows & reader.hops.drawn for key, rows in reader.unusable.items() if rows.any()}
    keys = [key for key, rows in found.items() if key in OF_THE_HOPS and rows.any()]
    for key in keys:
        mark = "unusable" if key == "POLARISATION" else UNUSABLE
        table.loc[found[key], OF_THE_HOPS[key]] = mark
        numbers = list(dict.fromkeys(map(str, reader.hops.line[found[key]] + 1)))
        monitor.warn(
            f"The {key} of the links in the rows {list_some(numbers)} is unusable. The network has "
            f"{mark} there, until you type another."
        )
    return keys


def _take_names(
    table: pd.DataFrame,
    reader: SettingReader,
    model: HopModel,
    service: Service,
    given: Collection[str],
) -> list[str]:
    """In a network a name always counts, so one that was only a remark is left where it was."""
    power, _, _, margin = service.equipment
    has_budget = ~power.missing | ~(margin.missing | margin.assumed)
    can_do_without = {
        "RADIO": has_budget & ~service.radios.is_asked & ("RADIOS" not in given),
        "PATTERN_A": ~model.gain_a.missing,
        "PATTERN_B": ~model.gain_b.missing,
    }
    remarks = []
    for key, holds in can_do_without.items():
        named = read_names(reader, key, None, ())
        is_remark = holds & ~named.stated & (named.name != "")
        table[OF_THE_HOPS[key]] = np.where(is_remark, "", named.name)
        remarks += [key] * int(is_remark.any())
    return remarks


def _drop_overruled(
    table: pd.DataFrame, reader: SettingReader, model: HopModel, service: Service
) -> dict[str, Any]:
    """Empty what a plan's parameters went before, since all fields of a network rank alike."""
    for side, end in (("a", model.end_a), ("b", model.end_b)):
        table.loc[end.antennas.by_dish, f"gain_{side}"] = None
        table.loc[end.antennas.by_dish, f"pattern_{side}"] = None
    has_radio, power = table["radio"].to_numpy() != "", reader.record.readings.get("POWER")
    is_capped = has_radio & (power is not None and power.found.stated)
    goes_first = margin_goes_first(model, service.equipment) & ~has_radio
    table.loc[goes_first, ["tx_dbm", "sens_dbm"]] = None
    if not is_capped.any():
        return {}
    table.loc[has_radio & ~is_capped, "tx_dbm"] = None
    return {"POWER": "field:tx_dbm"}  # which then caps the radios' modes


def _take_from_maps(
    table: pd.DataFrame, reader: SettingReader, given: Collection[str], monitor: Monitor
) -> dict[str, Any]:
    """What a plan took from the user's maps and sites, whose files it does not name."""
    settings: dict[str, Any] = {}
    for key, found in reader.record.carried.items():
        is_mapped = found.is_from(Source.MAP) | found.is_from(Source.SITE)
        if is_mapped.any() and key not in given and REPLACED_BY.get(key) not in given:
            settings |= _by_hop(table, key, found.value)
            monitor.warn(
                f"The plan's {key} from a map or sites is kept in the field {OWN}{key.lower()}, "
                "and will not follow a site that moves. Set the map on the desk, and empty "
                f"{key} there."
            )
    return settings


def _take_interference(table: pd.DataFrame, reader: SettingReader, monitor: Monitor) -> None:
    table[COUNTED_DB] = reader.prior.numbers(COUNTED_DB)
    for field in (DOUBT, COUNTED_FOR):
        table[field] = [text or None for text in reader.prior.texts(field)]
    if reader.prior.has_entry("INTERFERENCE").any():
        stated = nan_filled(table["degrad_db"].to_numpy(float))
        table[COUNTED_DB] = subtract_degradation(reader.prior.numbers("deg_used"), stated)
        table[COUNTED_FOR] = "an earlier plan"
        monitor.warn(
            "The plan's interference is kept as the hops' deg_count. No hop can pass until you "
            "count it again on the desk, or forget it there."
        )


def _by_hop(table: pd.DataFrame, key: str, values: Floats) -> dict[str, str]:
    table[f"{OWN}{key.lower()}"] = values
    return {key: f"field:{OWN}{key.lower()}"}


def _as_tilts(degrees: Floats) -> Texts:
    names = [None if np.isnan(each) else TILT_NAMES.get(each, f"{each:g}") for each in degrees]
    return np.array(names, dtype=object)


def _own_fields(hops: Hops, taken: list[str], unread: list[str], monitor: Monitor) -> pd.DataFrame:
    """The lines' fields, less those whose content now stands in the network's own.

    The fields of the `unread` keys stay.
    """
    fields = hops.lines.fields.rename(columns=str)
    names = list(fields)
    keys = [key for key in (*OF_THE_HOPS, "SITE_A", "SITE_B") if key not in unread]
    used = {name for key in keys for name in usual_fields(names, key)[:1]}
    used |= {
        *match_names(names, PARTIAL_LOSSES),
        *replaced_fields(fields, "plan_links", PLAN_FIELDS),
    }
    used |= {names[place] for place in end_columns(list(map(parse_header, names)))}
    lower = {name.lower(): name for name in names}
    used |= {lower.get(field, "") for field in COUNTED}
    used |= {lower.get("fid", ""), next((lower[name] for name in NAME_FIELDS if name in lower), "")}
    kept = fields.drop(columns=list(used & set(names))).iloc[hops.line].reset_index(drop=True)
    # A second field of a setting would speak up as soon as the network's own was emptied.
    rivals = {name for key in OF_THE_HOPS for name in usual_fields(list(kept), key)}
    kept = kept.rename(columns={name: f"was {name}" for name in rivals})
    return kept.rename(columns=rename_clashes(list(kept), [*taken, "geom"], monitor.info))
