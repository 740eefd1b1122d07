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
from .budget import LinkBudget
from .capacity import Capacity, compute_capacity
from .capacity_reasons import word_capacity
from .counted import with_count
from .directions import Direction, plan_directions
from .fades import Fades
from .hops import Hops
from .model import HopModel, Service, read_model, read_service
from .outage import Outage
from .reasons import Wording, weather_lacks, word_reasons
from .refraction import exceeded_gradients
from .remedies import find_remedies
from .settings import SettingReader
from .survey import Survey, survey_terrain
from .verdicts import Verdict, judge_clearance
from .views import equipment_columns, fading_columns, hop_numbers, terrain_columns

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
    ways : list[Direction]
        The hops from A to B, and if any send back from B to A. The steps above have the worse.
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
    ways: list[Direction]

    def __iter__(self) -> Iterator[Any]:
        """Let a plan be unpacked as `table, fades`."""
        return iter((self.table, self.fades))

    def __getitem__(self, place: int) -> Any:
        return tuple(self)[place]

    @property
    def verdict(self) -> Verdict:
        """A hop passes if its clearance and its fading both do, and fails if either does."""
        return self.clearance.through(self.model.repeaters) & self.fading

    @cached_property
    def capacity(self) -> Capacity:
        """What the radios' modes carry."""
        return compute_capacity(self.ways)

    @cached_property
    def remedy(self) -> Texts:
        """For a hop that fails by its fading alone, the one change that would let it pass."""
        is_open = self.fading.fails & ~self.model.repeaters.any(self.clearance.fails)
        return find_remedies(self.ways, self.capacity, is_open)

    @property
    def fades(self) -> Fades:
        """The curves that the outage comes from."""
        return self.outage.fades

    @cached_property
    def wording(self) -> Wording:
        """Each hop's reason and headline."""
        steps = self.model, self.service, self.survey, self.budget, self.outage
        wording = word_reasons(*steps, self.clearance, self.fading, self.of_verdict)
        verdicts = self.clearance.through(self.model.repeaters), self.fading
        return word_capacity(
            wording, self.service, self.outage, *verdicts, self.capacity, self.remedy
        )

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
        return (caveats + self.capacity.caveats).only(self.model.hops.drawn)

    def notes(self, with_air: bool = True) -> Texts:
        """Each hop's caveats in words."""
        return self.caveats(with_air).texts()

    def caveats(self, with_air: bool = True) -> Caveats:
        """Each hop's caveats. Without terrain, fading does not go by k or the clutter."""
        model, own = self.model, Caveats(len(self.model.hops.line))
        is_near_null = (np.abs(model.hops.ends) < NEAR_NULL_DEGREES).all(axis=0)
        own.add(Code.NEAR_NULL_ISLAND, is_near_null & np.isnan(self.survey.clearances.ground_a))
        own.add(Code.REFLECTS, self.survey.reflections.refl_coef > STRONG_REFLECTION)
        of_terrain = terrain_caveats(model, self.survey, with_air)
        caveats = of_terrain + own + self.fading_caveats
        caveats.quote(SYNTHETIC, self.synthetic)
        return caveats

    def columns(self) -> dict[str, Any]:
        """Every number of the plan by the name of its field, with the verdicts."""
        return {
            **terrain_columns(self.model, self.survey),
            **fading_columns(self.model, self.service, self.budget, self.outage),
            **equipment_columns(self.ways, self.survey, self.capacity),
            "remedy": self.remedy,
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
    model = read_model(reader, options, dem)
    service = read_service(reader, options, model)
    gradients = None
    if dem is not None and service.methods.multipath != EDITION_19:
        air = model.refraction
        gradients = exceeded_gradients(hops, air.k.value, air.k_e.value, service.climate.sites)
    stage, spacing = monitor.part(0.1, 0.9), service.diversity.spacing
    # The lower channel has the wider Fresnel zone.
    lowest = model.at_frequency(np.fmin(*model.channels))
    survey = survey_terrain(lowest, dem, stage, gradients, spacing)
    if options.equipment.takes_count:
        service = with_count(reader, model, service, survey)
    worse, ways = plan_directions(model, service, survey, monitor.part(0.9, 1))
    reader.record.unused["MARGIN"] = worse.budget.from_budget
    return Plan(
        model=worse.model,
        service=service,
        survey=survey,
        budget=worse.budget,
        outage=worse.outage,
        clearance=judge_clearance(model, survey),
        fading=worse.fading,
        of_verdict=worse.of_verdict,
        ways=ways,
        number=hop_numbers(reader.prior, hops),
        record=reader.record.texts(),
    )


def terrain_caveats(model: HopModel, survey: Survey, with_air: bool = True) -> Caveats:
    """The caveats of the model and of its survey."""
    if not with_air:
        return model.caveats + survey.caveats
    return model.caveats + model.refraction.caveats + model.cover.caveats + survey.caveats
