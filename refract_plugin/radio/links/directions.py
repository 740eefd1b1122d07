"""The budget, the outage and the verdict on fading of hops in one direction, and in the worse."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import SILENT, Monitor
from .budget import LinkBudget, compute_budget
from .model import HopModel, Service
from .outage import Outage, compute_outage
from .survey import Survey
from .verdicts import Verdict, judge_fading


class Direction(NamedTuple):
    """Hops as they work one way. `is_backward` marks those on which that is from B to A."""

    is_backward: Mask
    model: HopModel
    service: Service
    survey: Survey
    budget: LinkBudget
    outage: Outage
    fading: Verdict
    of_verdict: Caveats

    def at_margin(self, fade_db: Floats) -> tuple[Outage, Verdict]:
        """The outage and the verdict on fading, if the hops had these fade margins."""
        outage, budget = self.outage.at_margin(fade_db), self.budget._replace(fade_db=fade_db)
        return outage, judge_fading(self.model, self.service, self.survey, budget, outage)[0]


def plan_direction(
    model: HopModel, service: Service, survey: Survey, is_backward: Mask, monitor: Monitor
) -> Direction:
    """Plan hops from A to B, and some the other way, each on its own channel."""
    model = model.at_frequency(np.where(is_backward, model.channels[1], model.channels[0]))
    degradation = np.where(is_backward, service.degradation.db[1], service.degradation.db[0])
    budget = compute_budget(model, service, survey, degradation, monitor)
    outage = compute_outage(model, service, survey, budget, monitor)
    fading, of_verdict = judge_fading(model, service, survey, budget, outage)
    # No weather makes a radio carry more than its fastest mode.
    is_beyond = service.radios.problems.has(Code.OVER_CAPACITY) & ~model.faults.has()
    fading = Verdict(fading.passes, fading.fails | is_beyond)
    of_verdict.add(Code.WORSE_WAY, is_backward, ghz=model.channels[1])
    return Direction(is_backward, model, service, survey, budget, outage, fading, of_verdict)


def plan_directions(
    model: HopModel, service: Service, survey: Survey, monitor: Monitor
) -> tuple[Direction, list[Direction]]:
    """Each hop in its worse direction; and all from A to B, then if any send back, from B to A."""
    is_duplex = np.isfinite(model.channels[1])
    forward = plan_direction(model, service, survey, np.zeros_like(is_duplex), monitor)
    if not is_duplex.any():
        return forward, [forward]
    service = with_known_roughness(forward)
    backward = plan_direction(model, service, survey, is_duplex, SILENT)
    rank, back_rank = (each.fading.fails * 1 - each.fading.passes for each in (forward, backward))
    outage, back_outage = forward.outage.shares.total, backward.outage.shares.total
    is_higher = model.channels[1] > model.channels[0]
    is_worse = np.where(np.isnan(outage) | (outage == back_outage), is_higher, back_outage > outage)
    is_worse = is_duplex & np.where(rank == back_rank, is_worse, back_rank > rank)
    if not is_worse.any():
        return forward, [forward, backward]
    return plan_direction(model, service, survey, is_worse, SILENT), [forward, backward]


def with_known_roughness(direction: Direction) -> Service:
    """The service with the roughness that a direction has found, which is slow to find again."""
    climate = direction.service.climate._replace(roughness=direction.outage.multipath.roughness)
    return direction.service._replace(climate=climate)
