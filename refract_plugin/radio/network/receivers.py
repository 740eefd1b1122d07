"""The interference within a network as two tables: its receivers, and the paths that reach them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.notes import join_notes, note_where
from ...core.tally import list_some
from ...monitor import SILENT, Monitor
from ...physics.channels import threshold_degradation
from ..interference.aims import reference_caveats
from ..links.capacity import compute_capacity
from ..links.degradation import TRAITS, Degradation, add_degradations
from ..links.directions import plan_direction, with_known_roughness
from ..links.labels import Labels
from ..links.mode_table import OF_THE_KEY_MODE
from ..links.model import way_traits
from ..links.planning import Plan
from ..links.verdicts import Verdict
from .conflicts import Conflicts
from .sums import Sums, can_hear
from .ways import Ways

OF_OTHER_INTERFERENCE = (Code.DEGRADED, Code.INTERFERENCE_GONE)
PAIR_COLUMNS = [
    *("sender", "victim", "site_a", "site_b", "i_dbm", "i_n_db", "degrad_db", "length_km"),
    *("loss_db", "mechanism", "g_a_used", "g_b_used", "off_a", "off_b", "channel_db", "xpd_db"),
    *("f_used", "note", "lon_a", "lat_a", "lon_b", "lat_b"),
]
STRONGEST = "the level is the strongest that it could be"
NOTEWORTHY_SHARE = 0.01  # of a receiver's sum, from which a path's note is also the receiver's


def receiver_table(
    plans: list[Plan],
    labels: Labels,
    ways: Ways,
    sums: Sums,
    conflicts: Conflicts,
    remarks: Sequence[str],
    monitor: Monitor,
) -> pd.DataFrame:
    """A row for each way's receiver, with its sum, its verdict and the availability left."""
    receiver, names = ways.receiver, labels.name[ways.sender.hop]
    site = labels.sites.of_ends[receiver.side, receiver.hop]
    senders = names + " from " + labels.sites.of_ends[ways.sender.side, ways.sender.hop]
    level, sure = (_dbm(each) for each in (sums.total, sums.sure))
    degradation = threshold_degradation(level, ways.noise)

    in_conflict, open_questions = _find_doubts(ways, sums, conflicts, names, site)
    caveats = in_conflict + open_questions + _find_caveats(ways, sums)
    caveats.add(Code.ONE_WAY, conflicts.is_one_way & np.isfinite(ways.frequency))
    caveats.without(Code.NO_SENDER, Code.HIGH_LOW).only(receiver.is_radio).log(monitor)
    if len(at_odds := pd.unique(site[conflicts.high_low >= 0])):
        monitor.warn(
            f"There is a high/low conflict at {list_some(list(at_odds), 20)}: each sends in the "
            "half of a band in which it also receives."
        )
    is_known = receiver.is_known & can_hear(ways)
    is_complete = is_known & ~(in_conflict + open_questions).has()
    is_over = is_known & (threshold_degradation(sure, ways.noise) > ways.limit)
    verdict = Verdict(is_complete & (degradation <= ways.limit), is_over | conflicts.is_sure)
    is_complete &= verdict.passes | (sums.bounded == 0)

    worst, worst_dbm, of_paths = _strongest(sums, senders, ways.last)
    reason = _word_reasons(ways, verdict, degradation, worst, in_conflict, open_questions, is_known)
    own_hops = len(plans[0].number)
    left = _what_is_left(plans, ways, degradation)
    traits = np.concatenate(
        [
            way_traits(each.ways[0].model, each.service.most_power, each.service.end_losses)
            for each in plans
        ],
        axis=-1,
    )
    table = pd.DataFrame(
        {
            "name": labels.name[receiver.hop],
            "verdict": verdict.texts(),
            "reason": reason,
            "site": site,
            "i_dbm": np.where(np.isfinite(level), level, np.nan),
            "degrad_db": degradation,
            "worst": worst,
            "worst_dbm": worst_dbm,
            "avail_pct": np.where(conflicts.high_low < 0, left["avail_pct"], np.nan),
            "avail_free": left["avail_free"],
            "fade_db": left["fade_db"],
            "mbps": np.where(conflicts.high_low < 0, left["mbps"], np.nan),
            "conflict": in_conflict.texts(),
            "noise_dbm": ways.noise,
            "sources": sums.sources,
            "complete": is_complete.astype(int),
            "az_used": receiver.azimuth,
            "end": np.array(["A", "B"], dtype=object)[receiver.side],
            "layer": np.where(ways.link < own_hops, "own", "other").astype(object),
            "link_no": np.concatenate([plan.model.hops.line for plan in plans])[receiver.hop] + 1,
            "note": join_notes(caveats.texts(), ways.note, of_paths, *remarks, left["note"]),
            **dict(zip(TRAITS, traits[1 - receiver.side, :, receiver.hop].T, strict=True)),
        }
    )
    return table[receiver.is_radio].reset_index(drop=True)


def pair_table(labels: Labels, ways: Ways, sums: Sums, remarks: Sequence[str]) -> pd.DataFrame:
    """`PAIR_COLUMNS` for the strongest paths to each receiver, from its transmitter at A."""
    if sums.pairs.empty:
        return pd.DataFrame(np.empty((0, len(PAIR_COLUMNS))), columns=PAIR_COLUMNS)
    pairs, columns = sums.pairs, dict[str, Any]()
    tx, rx = pairs["tx"].to_numpy(), pairs["rx"].to_numpy()
    for end, role, stations, rows in (
        ("a", "sender", ways.sender, tx),
        ("b", "victim", ways.receiver, rx),
    ):
        columns |= {
            role: labels.name[stations.hop[rows]],
            f"site_{end}": labels.sites.of_ends[stations.side[rows], stations.hop[rows]],
            f"g_{end}_used": pairs[f"gain_{end}"],
            f"lon_{end}": stations.lon[rows],
            f"lat_{end}": stations.lat[rows],
        }
    is_assumed = ~(ways.sender.is_known[tx] & ways.receiver.is_known[rx])
    assumed = note_where(is_assumed, "it rests on an assumed setting: see both hops' receivers")
    return pairs.assign(
        **columns,
        i_n_db=pairs["i_dbm"] - ways.noise[rx],
        degrad_db=threshold_degradation(pairs["i_dbm"], ways.noise[rx]),
        f_used=ways.frequency[tx],
        note=join_notes(
            pairs["note"],
            note_where(pairs["is_bound"], STRONGEST),
            assumed,
            pairs["air_note"],
            *remarks,
        ),
    )[PAIR_COLUMNS]


def _dbm(milliwatts: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(milliwatts)


def _find_doubts(
    ways: Ways, sums: Sums, conflicts: Conflicts, names: Texts, site: Texts
) -> tuple[Caveats, Caveats]:
    """The conflicts, and whatever else is missing from a sum."""
    in_conflict, others = Caveats(len(names)), Caveats(len(names))
    high_low, neighbour = conflicts.high_low, conflicts.neighbour
    in_conflict.add(Code.HIGH_LOW, high_low >= 0, site=site, link=names[high_low])
    others.add(Code.SAME_SITE, (neighbour >= 0) & (high_low < 0), link=names[neighbour])
    # A transmitter on an assumed or unusable frequency may be on any.
    is_untuned = (~ways.is_tuned | np.isnan(ways.frequency)) & np.isfinite(ways.sender.lon)
    unknown = np.where(
        sums.unknown < 0, is_untuned.argmax() if is_untuned.any() else -1, sums.unknown
    )
    is_another = (unknown >= 0) & (ways.link[unknown] != ways.link)
    others.add(Code.SENDER_UNKNOWN, is_another, link=names[unknown])
    return in_conflict, others


def _find_caveats(ways: Ways, sums: Sums) -> Caveats:
    caveats = Caveats(len(ways.link))
    lost = int((np.isnan(ways.sender.lon) & ~(ways.is_tuned & np.isfinite(ways.frequency))).sum())
    caveats.add(Code.SENDERS_LEFT_OUT, lost > 0, count=lost)
    caveats.add(Code.BOUNDED, sums.bounded > 0, count=sums.bounded)
    caveats.add(Code.NO_SENDER, (sums.sources == 0) & can_hear(ways))
    caveats.add(Code.UNUSABLE, np.isnan(ways.receiver.antennas.gain), what="gain or dish")
    return caveats + reference_caveats(ways.receiver.antennas).only(sums.sources > 0)


def _strongest(sums: Sums, senders: Texts, last: Integers) -> tuple[Texts, Floats, Texts]:
    """Each receiver's strongest source and its dBm, and the notes of the paths that matter."""
    name, note = np.full((2, len(senders)), "", dtype=object)
    level, pairs = np.full(len(senders), np.nan), sums.pairs
    if len(pairs):
        pairs = pairs.assign(rx=last[pairs["rx"]]).sort_values("i_dbm", ascending=False)
        first = pairs.drop_duplicates("rx")
        name[first["rx"]], level[first["rx"]] = senders[first["tx"]], first["i_dbm"]
        pairs = pairs[pairs["i_dbm"] >= _dbm(NOTEWORTHY_SHARE * sums.total)[pairs["rx"]]]
        notes = pd.Series(join_notes(pairs["note"], pairs["air_note"]), pairs["rx"].to_numpy())
        joined = notes.groupby(level=0).agg(lambda texts: "; ".join(dict.fromkeys(texts)))
        note[joined.index] = joined
    return name, level, note


def _word_reasons(
    ways: Ways,
    verdict: Verdict,
    degradation: Floats,
    worst: Texts,
    in_conflict: Caveats,
    open_questions: Caveats,
    is_known: Mask,
) -> Texts:
    parts = []
    for db, source, is_partial in zip(degradation, worst, in_conflict.has(), strict=True):
        amount = "under 0.1 dB" if db < 0.1 else f"{np.ceil(10 * db - 1e-9) / 10:.1f} dB"
        start = "other sites degrade it" if is_partial else "degraded"
        parts.append(f"{start} by {amount}, most of all {source}" if source else "")
    is_quiet = verdict.passes & (worst == "")
    is_open = ~verdict.passes & ~verdict.fails
    doubt = np.select(
        [~is_known | np.isnan(ways.limit), (in_conflict + open_questions).has()],
        ["a setting of its own hop is assumed or unusable: see the note", open_questions.texts()],
        "some paths have no loss: see the note",
    )
    return join_notes(
        in_conflict.texts(),
        parts,
        note_where(is_quiet, "no interference"),
        note_where(is_open, doubt),
    )


def _what_is_left(plans: list[Plan], ways: Ways, degradation: Floats) -> dict[str, Any]:
    """For each way the availability without and with its degradation, and what goes with that."""
    hops, side, start = ways.receiver.hop, 1 - ways.receiver.side, 0
    table: list[dict[str, Any]] = []
    for plan in plans:
        count, model = len(plan.number), plan.ways[0].model
        is_own = (hops >= start) & (hops < start + count)
        db = np.zeros((2, count))
        db[side[is_own], ways.link[is_own] - start] = degradation[ways.last][is_own]
        db = db[:, model.repeaters.head]
        table.append(_replan(plan, db, side[is_own], hops[is_own] - start))
        start += count
    return {name: np.concatenate([each[name] for each in table]) for name in table[0]}


def _replan(plan: Plan, db: Floats, side: Integers, hops: Integers) -> dict[str, Any]:
    model, count = plan.ways[0].model, len(plan.number)
    nothing, found, stated = Caveats(count), [], plan.service.degradation.db
    service = with_known_roughness(plan.ways[0])._replace(
        degradation=Degradation(add_degradations(db, stated), nothing, nothing)
    )
    of_plan = plan.caveats().without(*OF_THE_KEY_MODE, *OF_OTHER_INTERFERENCE)
    of_plan.add(Code.ALSO_DEGRADED, stated[0] > 0, db=stated[0])
    for free in plan.ways:
        way = plan_direction(model, service, plan.survey, free.is_backward, SILENT)
        is_sound = ~model.faults.has()
        found.append(
            {
                "avail_pct": np.where(is_sound, way.outage.availability, np.nan),
                "avail_free": np.where(is_sound, free.outage.availability, np.nan),
                "fade_db": way.budget.fade_db,
                "mbps": compute_capacity([way]).held,
                "note": (of_plan + way.outage.caveats.only(True, *OF_THE_KEY_MODE)).texts(),
            }
        )
    # A return channel that is unusable has no direction of its own, and so no numbers.
    found.append({name: np.full(count, "" if name == "note" else np.nan) for name in found[0]})
    side = np.where((side == 1) & np.isnan(model.channels[1, hops]), -1, side)
    return {name: np.array([each[name] for each in found])[side, hops] for name in found[0]}
