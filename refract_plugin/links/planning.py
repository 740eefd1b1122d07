"""From hops to one verdict each: gradients, clearance, the budget and fading in turn."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Texts
from ..basics.notes import joined, notes
from ..errors import RefractError
from ..fields import SYNTHETIC
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.links import Lookup
from ..options.planning import PlanOptions
from .budget import hop_budget
from .fades import Fades
from .hops import Hops
from .lookup import sites_for
from .outage import faded
from .reasons import NO_DEM, overall, reasons
from .refraction import exceeded_gradients
from .remarks import merged, where
from .survey import NUMBERS, Survey, hop_settings, surveyed
from .terrain import OVERSIZED, VOID

STRONG_REFLECTION = 0.5  # in opposite phase it takes 6 dB off the signal
REFLECTS = "the ground or water may reflect strongly, which the outage does not count"


class Plan(NamedTuple):
    """All that is known of each hop, as one table, and its fade curves.

    Besides output fields the table has the columns of the steps, the verdicts `clearance` and
    `fading`, and their own notes as `clearance_note` and `fading_note`.
    """

    table: pd.DataFrame
    fades: Fades


def planned(
    hops: Hops, dem: RasterSource | FilePath | None, options: PlanOptions, monitor: Monitor
) -> Plan:
    """The plan of each hop. What is unknown leaves the rest as it is."""
    options = _with_sites(options)
    weather, fading = options.weather, options.fading
    settings = hop_settings(hops, options.radio, options.clearance, weather, monitor.part(0, 0.1))
    terrain = None
    if dem is not None:
        sites = fading.dn1.sites if weather.sites is None else weather.sites
        gradients = exceeded_gradients(hops, settings["k"], settings["k_e"], sites)
        surface, stage = options.clearance.surface, monitor.part(0.1, 0.9)
        terrain = dem, surveyed(hops, dem, settings, surface, stage, gradients)
    survey = terrain[1] if terrain else None
    budget = hop_budget(
        hops, settings, options.budget, fading.margin, survey and survey.table, monitor
    )
    margin = budget["margin"].to_numpy()
    outage, fades = faded(hops, settings, fading, margin, terrain, monitor.part(0.9, 1))
    return Plan(_table(hops, settings, _clearance(hops, survey), budget, outage), fades)


def _with_sites(options: PlanOptions) -> PlanOptions:
    """The options, with the general sites wherever they hold a quantity that has none."""
    sites, fading = options.weather.sites, options.fading
    if sites is None:
        return options
    held = (sites_for(each, Lookup(), sites).is_set for each in ("g", "tail", "dn1", "rain"))
    if not any(held):
        raise RefractError(
            "No site in SITES has a position and a value of g, g65_p01, g80_p01, g80_p9999 or r001."
            " Make them with Radiosonde sites, Surface sites or Rain statistics."
        )
    dn1, rain = sites_for("dn1", fading.dn1, sites), sites_for("rain", fading.rain, sites)
    return replace(options, fading=replace(fading, dn1=dn1, rain=rain))


def _clearance(hops: Hops, survey: Survey | None) -> pd.DataFrame:
    """A survey's table, or one that is empty, with `terrain_gap` to say why it has no verdict."""
    if survey is None:
        unknown = pd.DataFrame(np.nan, range(len(hops.line)), NUMBERS)
        note = where(np.isfinite(hops.length), NO_DEM)
        return unknown.assign(
            verdict=None, blocked=False, synthetic=False, note=note, terrain_gap=note
        )
    table = survey.table
    why = np.select(
        [
            table["note"].str.contains(each, regex=False).to_numpy(bool)
            for each in (OVERSIZED, VOID)
        ],
        [OVERSIZED, VOID],
        "see the note",
    )
    return table.assign(
        verdict=table["verdict"].mask(table["blocked"], "fail"),
        terrain_gap="clearance is unchecked: " + why.astype(object),
    )


def _table(
    hops: Hops,
    settings: pd.DataFrame,
    clearance: pd.DataFrame,
    budget: pd.DataFrame,
    outage: pd.DataFrame,
) -> pd.DataFrame:
    steps = (settings, clearance, budget, outage)
    columns = {name: each[name] for each in steps for name in each}
    drawn = np.isfinite(hops.length)
    synthetic = settings["synthetic"] | clearance["synthetic"] | outage["synthetic"]
    assumed, fault = joined(settings["assumed"], budget["assumed"]), _faults(hops, settings)
    of_assumed = where(drawn & (assumed != ""), [f"assumed: {_listed(each)}" for each in assumed])
    fading_note = joined(where(drawn, budget["note"]), outage["note"])
    of_ground = where(clearance["refl_coef"] > STRONG_REFLECTION, REFLECTS)
    note = merged(settings["note"], of_assumed, clearance["note"], of_ground, fading_note)
    columns.update(
        hop=hops.number,
        clearance=clearance["verdict"],
        fading=outage["verdict"],
        clearance_note=merged(settings["note"], clearance["note"]),
        fading_note=fading_note,
        note=merged(note, where(synthetic, SYNTHETIC)),
        synthetic=synthetic,
        assumed=assumed,
        fault=fault,
    )
    table = pd.DataFrame(columns)
    table["verdict"], table["reason"] = overall(table), reasons(table)
    return table


def _listed(texts: str) -> str:
    return texts.replace("; ", ", ")


def _faults(hops: Hops, settings: pd.DataFrame) -> Texts:
    """What leaves nothing to be said of a hop."""
    unusable = {
        "no usable frequency": settings["frequency"].isna(),
        "no usable antenna height": (settings["height_a"] + settings["height_b"]).isna(),
    }
    return np.where(hops.problems != "", hops.problems, notes(unusable))
