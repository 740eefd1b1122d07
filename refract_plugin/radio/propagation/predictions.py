"""What ITU-R P.452 and P.530 predict for the same hops, to stand beside the solver's losses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_filled
from ...core.fields.propagation import P452_PERCENTS, P530_PERCENTS
from ...monitor import Monitor
from ...options.interference import Air
from ...options.planning import PlanOptions
from ..interference.loss import transmission_losses
from ..interference.mechanisms import Conditions
from ..interference.settings import DUCTING_DN, HIGHEST_GHZ, LOWEST_GHZ, read_air
from ..interference.zones import coastal_land, measure_zones, recommended_beta0
from ..links.model import HopModel, read_service
from ..links.multipath import compute_multipath
from ..links.settings import SettingReader
from ..links.sources import Source
from ..links.survey import Survey
from .paths import HopPath

DEPTHS_DB = np.arange(0, 60.1, 0.25)
USUAL = Air()


class P452(NamedTuple):
    """The median loss by troposcatter and that for each of `P452_PERCENTS`, in dB, or NaN."""

    scatter: float
    losses: Sequence[float]


def read_p452_air(model: HopModel, monitor: Monitor) -> pd.DataFrame:
    """The `latitude`, `dn` and `n0` of each hop's centre, as the interference finds them."""
    return read_air(*model.hops.paths.centres(), USUAL, model.hops.setting, monitor)[0]


def predict_p452(model: HopModel, row: int, path: HopPath, air: pd.Series) -> P452:
    """P.452's losses on the hop in a row, whose `air` is its row of `read_p452_air`."""
    link, terrain, is_sea = path.link, path.ground.terrain, path.ground.is_sea
    if not (LOWEST_GHZ <= link.frequency <= HIGHEST_GHZ and 0 <= air["dn"] < DUCTING_DN):
        return P452(np.nan, [np.nan] * len(P452_PERCENTS))
    zones = measure_zones(terrain, is_sea, coastal_land(terrain, is_sea))
    gains = (nan_filled(each.value[row]) for each in (model.gain_a, model.gain_b))
    values: tuple[Any, ...] = (
        *(link.frequency, 50, link.a.height, link.b.height, *gains, link.vertical),
        *(air["dn"], air["n0"], recommended_beta0(air["latitude"], zones)),
        *(USUAL.pressure, USUAL.temperature),
    )
    median = Conditions(*map(np.atleast_1d, values))
    with np.errstate(invalid="ignore", divide="ignore"):  # an antenna on the ground gives NaN
        found = [
            transmission_losses(terrain, zones, median._replace(percent=np.array([each], float)))
            for each in P452_PERCENTS
        ]
    return P452(float(found[-1].troposcatter[0]), [float(each.total[0]) for each in found])


def predict_p530(
    model: HopModel, survey: Survey, options: PlanOptions, own_dn1: Floats, monitor: Monitor
) -> tuple[Floats, Floats]:
    """The dB of multipath fading that are not exceeded for each of `P530_PERCENTS`, by hop.

    Where nothing else gives a hop's dN1, `own_dn1` does. The second result is that, where it did.
    """
    quiet = Monitor(cancelled=monitor.cancelled)  # the rest of a plan is of no concern here
    service = read_service(SettingReader(model.hops, PlanOptions, quiet), options, model)
    dn1 = service.climate.dn1
    is_own = dn1.fill(own_dn1, Source.SITE, "the ascents")
    multipath = compute_multipath(model, service, survey, service.methods.multipath, quiet)
    curve = replace(multipath.curve.without_diversity(model.hops.drawn), of_section=lambda x: x)
    percents = np.array([curve.percent(np.full(len(own_dn1), each)) for each in DEPTHS_DB])
    depths = np.full((len(P530_PERCENTS), len(own_dn1)), np.nan)
    wanted = -np.log(100 - np.array(P530_PERCENTS))
    for row in np.flatnonzero((percents > 0).all(axis=0)):
        rarity = np.maximum.accumulate(-np.log(percents[:, row]))
        depths[:, row] = np.interp(wanted, rarity, DEPTHS_DB, right=np.nan)
    return depths, np.where(is_own, own_dn1, np.nan)
