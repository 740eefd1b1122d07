"""The steps' results under the names of output fields, so that each name has one meaning."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers
from ...core.calendar import YEAR_MINUTES
from ...options.links import EDITION_19
from .budget import LinkBudget
from .capacity import Capacity
from .directions import Direction
from .hops import Hops
from .model import HopModel, Service
from .outage import Outage
from .prior_results import PriorResults
from .survey import Survey, elevation_angles


def select_columns(columns: Mapping[str, Any], names: Iterable[str]) -> pd.DataFrame:
    """Some of the columns as a table. A name that is not among them is an error."""
    return pd.DataFrame({name: columns[name] for name in names})


def hop_numbers(prior: PriorResults, hops: Hops) -> Integers:
    """Each hop's number within its line, or within the line that it was cut from before."""
    earlier = prior.numbers("hop")
    is_kept = ~hops.in_chain & (earlier >= 1) & (earlier < 1e9) & prior.has("verdict")
    return np.where(is_kept, earlier, hops.number).astype(np.int64)


def model_columns(model: HopModel) -> dict[str, Any]:
    """The inputs as they were used. k is NULL in fields where it is infinite."""
    radio, air, drawn = model.radio, model.refraction, model.hops.drawn
    k, k_e = (np.where(np.isfinite(each.value), each.value, np.nan) for each in (air.k, air.k_e))
    used = {
        "f_used": model.channels[0],
        "f_b_used": model.channels[1],
        "h_a_used": radio.height_a.value,
        "h_b_used": radio.height_b.value,
        "pol_used": radio.tilt.value,
    }
    return {
        **{name: np.where(drawn, each, np.nan) for name, each in used.items()},
        "length_km": model.hops.length,
        "frequency": radio.frequency.value,
        "lowest_ghz": np.fmin(*model.channels),
        "height_a": radio.height_a.value,
        "height_b": radio.height_b.value,
        "tilt": radio.tilt.value,
        "gain_a": model.radio_gains[0],
        "gain_b": model.radio_gains[1],
        "clutter": model.cover.clutter,
        "clearing": model.cover.clearing,
        "allowance": model.allowance,
        "k": air.k.value,
        "k_mean": k,
        "k_used": k,
        "k_e": k_e,
        "k_e_used": k_e,
        "k_src": air.k.origin,
        "k_e_src": air.k_e.origin,
    }


def terrain_columns(model: HopModel, survey: Survey) -> dict[str, Any]:
    """The `model_columns`, and what the terrain says."""
    return {
        **model_columns(model),
        **survey.clearances._asdict(),
        **survey.reflections._asdict(),
        "fsl_db": model.free_space_db,
        "diff_db": survey.losses.usual,
        "diff_e_db": survey.losses.effective,
        "horizon_km": survey.horizon_km,
    }


def fading_columns(
    model: HopModel, service: Service, budget: LinkBudget, outage: Outage
) -> dict[str, Any]:
    """The budget and the outage. A hop with a fault has no availability."""
    shares, margins, climate = outage.shares, outage.margins, service.climate
    is_sound, by_19 = ~model.faults.has(), service.methods.multipath == EDITION_19
    total, bound, needed = (
        np.where(is_sound, each, np.nan) for each in (shares.total, shares.bound, margins.needed)
    )
    better_than = np.where(is_sound, outage.better_than, np.nan)
    causes = {"mp": shares.multipath, "rain": shares.rain, "subr": shares.subrefraction}
    numbers = {
        "gas_db": budget.gas_db,
        "rx_dbm": budget.rx_dbm,
        "fade_db": budget.fade_db,
        "passive_db": budget.passive_db,
        "deg_used": np.where(budget.degradation > 0, budget.degradation, np.nan),
        "avail_pct": np.where(is_sound, outage.availability, np.nan),
        "better_than": better_than,
        "outage_pct": total,
        "outage_min": _minutes(total),
        "out_bound": _minutes(bound),
        **{f"{cause}_pct": share for cause, share in causes.items()},
        **{f"{cause}_min": _minutes(share) for cause, share in causes.items()},
        "mp_wm_pct": shares.worst_month,
        "mp_wm_min": _minutes(shares.worst_month) / 12,
        "rain_bound": shares.rain_bound,
        "div_factor": shares.improvement,
        "margin_db": needed,
        "needed": needed,
        "needed_cleared": margins.cleared,
        "mp_db": margins.multipath,
        "rain_db": margins.rain,
        "p0_pct": outage.fades.p0,
        "dn1": climate.dn1.value,
        "dn1_km": climate.dn1.distance,
        "sa_m": outage.multipath.roughness.value,
        "logk_used": np.where(by_19, climate.log_k.value, np.nan),
        "dn75_used": np.where(by_19, climate.dn75.value, np.nan),
        "r001": climate.rain.value,
        "rain_km": climate.rain.distance,
        "rain_k": outage.rain.k,
        "rain_alpha": outage.rain.alpha,
        "a001_db": outage.rain.a001_db,
        "crane_db": outage.rain.crane_db,
    }
    if not model.hops.drawn.all():
        numbers = {name: np.where(model.hops.drawn, each, np.nan) for name, each in numbers.items()}
    return {
        **numbers,
        "allowed": service.allowed,
        "power": service.equipment.power.value,
        "losses": service.equipment.losses.value,
        "threshold": service.equipment.threshold.value,
        "margin": budget.margin,
        "from_budget": budget.from_budget,
        "rare": shares.rare,
        "common": shares.common,
        "dn1_src": climate.dn1.origin,
        "rain_src": climate.rain.origin,
        "sa_src": outage.multipath.roughness.origin,
        "logk_src": climate.log_k.origin,
        "dn75_src": climate.dn75.origin,
    }


def equipment_columns(ways: list[Direction], survey: Survey, capacity: Capacity) -> dict[str, Any]:
    """The radios, and how the antennas are aimed. An EIRP is that of the strongest mode."""
    model, service = ways[0].model, ways[0].service
    radios, sections, rows = service.radios, model.repeaters, np.arange(len(model.hops.line))
    fed = service.most_power - service.end_losses
    columns = {
        "mbps": capacity.held,
        "mbps_mean": capacity.mean,
        "radio_used": radios.name,
        "mode_used": np.where(radios.key < 0, "", radios.modes.name[radios.key, rows]),
    }
    elevations = elevation_angles(model, survey)
    ends = ("a", model.end_a, sections.head), ("b", ways[-1].model.end_b, sections.tail)
    for side, (end, (antennas, gain), terminal) in enumerate(ends):
        has_radio = model.hops.drawn & (terminal == rows)
        sends = has_radio & np.isfinite(model.channels[side])
        columns |= {
            f"az_{end}": model.hops.azimuths[side],
            f"el_{end}": elevations[side],
            f"g_{end}_used": np.where(has_radio, gain.value, np.nan),
            f"beam_{end}": np.where(has_radio, antennas.beamwidth, np.nan),
            f"eirp_{end}": np.where(sends, fed[side] + gain.value, np.nan),
        }
    return columns


def _minutes(percent: Floats) -> Floats:
    return percent * YEAR_MINUTES / 100
