"""From hops to one verdict each: the model, the terrain, the budget and the outage in turn."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Integers, Mask, Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.fields import SYNTHETIC
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...options.links import EDITION_19
from ...options.planning import PlanOptions
from .budget import LinkBudget, compute_budget
from .fades import Fades
from .hops import Hops
from .model import HopModel, Service, read_model, read_service
from .outage import Outage, compute_outage
from .reasons import Wording, weather_lacks, word_reasons
from .refraction import exceeded_gradients
from .settings import SettingReader
from .survey import Survey, survey_terrain
from .verdicts import Verdict, judge_clearance, judge_fading
from .views import fading_columns, hop_numbers, terrain_columns

STRONG_REFLECTION = 0.5  # in opposite phase it takes 6 dB off the signal
NEAR_NULL_DEGREES = 0.05


@dataclass(frozen=True)
class Plan:
    """The result of each step for each hop. Every link algorithm and the report are views of it.

    Attributes
    ----------
    clearance, fading : Verdict
        The verdicts on each alone.
    of_verdict : Caveats
        The caveats on the verdict on fading.
    number : Integers
        Each hop's number within the line that it was drawn as.
    record : Texts
        The field `given`.
    """

    model: HopModel
    service: Service
    survey: Survey
    budget: LinkBudget
    outage: Outage
    clearance: Verdict
    fading: Verdict
    of_verdict: Caveats
    number: Integers
    record: Texts

    def __iter__(self) -> Iterator[Any]:
        """Let a plan be unpacked as `table, fades`."""
        return iter((self.table, self.fades))

    def __getitem__(self, place: int) -> Any:
        return tuple(self)[place]

    @property
    def verdict(self) -> Verdict:
        """A hop passes if its clearance and its fading both do, and fails if either does."""
        return self.clearance & self.fading

    @property
    def fades(self) -> Fades:
        """The curves that the outage comes from."""
        return self.outage.fades

    @cached_property
    def wording(self) -> Wording:
        """Each hop's reason and headline."""
        steps = self.model, self.service, self.survey, self.budget, self.outage
        return word_reasons(*steps, self.clearance, self.fading, self.of_verdict)

    @property
    def synthetic(self) -> Mask:
        """Which hops rest on the synthetic sample."""
        air, rain = self.model.refraction, self.service.climate.rain
        of_air = air.k.synthetic | air.k_e.synthetic
        return of_air | rain.synthetic | self.outage.multipath.synthetic | self.survey.synthetic

    @property
    def fading_caveats(self) -> Caveats:
        """The caveats that the budget and the outage add."""
        caveats = self.service.caveats + self.budget.caveats + self.of_verdict + self.outage.caveats
        return caveats.only(self.model.hops.drawn)

    def notes(self, with_air: bool = True) -> Texts:
        """Each hop's caveats in words. Without terrain, fading does not go by k or the clutter."""
        model, own = self.model, Caveats(len(self.model.hops.line))
        is_near_null = (np.abs(model.hops.ends) < NEAR_NULL_DEGREES).all(axis=0)
        own.add(Code.NEAR_NULL_ISLAND, is_near_null & np.isnan(self.survey.clearances.ground_a))
        own.add(Code.REFLECTS, self.survey.reflections.refl_coef > STRONG_REFLECTION)
        of_terrain = terrain_caveats(model, self.survey, with_air)
        caveats = of_terrain + own + self.fading_caveats
        caveats.quote(SYNTHETIC, self.synthetic)
        return caveats.texts()

    def columns(self) -> dict[str, Any]:
        """Every number of the plan by the name of its field, with the verdicts."""
        return {
            **terrain_columns(self.model, self.survey),
            **fading_columns(self.model, self.service, self.budget, self.outage),
            "hop": self.number,
            "clearance": self.clearance.texts(),
            "fading": self.fading.texts(),
            "verdict": self.verdict.texts(),
            "given": self.record,
        }

    @cached_property
    def table(self) -> pd.DataFrame:
        """The `columns` with the words: `reason`, `headline`, `note`, and the steps' own notes."""
        lacks = zip(("mp", "rain"), weather_lacks(self.service, self.outage), strict=True)
        states = ("unknown", "unfit", "weak")
        flags = {f"{cause}_{each}": getattr(lack, each) for cause, lack in lacks for each in states}
        return pd.DataFrame({**self.columns(), **flags}).assign(
            needs_ground=self.of_verdict.has(Code.NEEDS_GROUND),
            terrain_gap=self.survey.caveats.only(
                True, Code.NO_DEM, Code.VOID, Code.OVERSIZED
            ).texts(),
            reason=self.wording.reason,
            headline=self.wording.headline,
            note=self.notes(),
            clearance_note=terrain_caveats(self.model, self.survey).texts(),
            fading_note=self.fading_caveats.texts(),
            fault=self.model.faults.texts(),
            assumed=(self.model.caveats + self.budget.caveats).only(True, Code.ASSUMED).texts(),
            synthetic=self.synthetic,
        )


def plan_hops(
    hops: Hops, dem: RasterSource | FilePath | None, options: PlanOptions, monitor: Monitor
) -> Plan:
    """The plan of each hop. What is unknown leaves the rest as it is."""
    reader = SettingReader(hops, PlanOptions, monitor.part(0, 0.1))
    model, service = read_model(reader, options, dem), read_service(reader, options)
    gradients = None
    if dem is not None and service.methods.multipath != EDITION_19:
        air = model.refraction
        gradients = exceeded_gradients(hops, air.k.value, air.k_e.value, service.climate.sites)
    stage, spacing = monitor.part(0.1, 0.9), service.diversity.spacing
    survey = survey_terrain(model, dem, stage, gradients, spacing)
    budget = compute_budget(model, service.equipment, survey, monitor)
    reader.record.unused["MARGIN"] = budget.from_budget
    outage = compute_outage(model, service, survey, budget, monitor.part(0.9, 1))
    fading, of_verdict = judge_fading(model, service, survey, budget, outage)
    return Plan(
        model=model,
        service=service,
        survey=survey,
        budget=budget,
        outage=outage,
        clearance=judge_clearance(model, survey),
        fading=fading,
        of_verdict=of_verdict,
        number=hop_numbers(reader.prior, hops),
        record=reader.record.texts(),
    )


def terrain_caveats(model: HopModel, survey: Survey, with_air: bool = True) -> Caveats:
    """The caveats of the model and of its survey."""
    if not with_air:
        return model.caveats + survey.caveats
    return model.caveats + model.refraction.caveats + model.cover.caveats + survey.caveats
