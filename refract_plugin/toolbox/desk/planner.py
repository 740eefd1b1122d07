"""Answers the desk's questions, by the steps and with the settings of Plan links."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.caveat_codes import Code
from ...core.declarations import Arguments, Host
from ...core.declarations.values import check_value
from ...core.fields.links import PLAN_FIELDS
from ...core.network.layout import COUNTED_FOR, HOP_COLUMNS
from ...core.network.parameters import OF_THE_SITES, network_parameters
from ...core.network.storage import line_as_wkb
from ...downloads.tile_cache import BlockStore, sharing_blocks
from ...errors import Cancelled, RefractError
from ...geo.lines import lines_from_wkb
from ...jobs.plan_links import plan_fields
from ...monitor import SILENT, Monitor
from ...options import WGS84
from ...radio.links.clearance import TALLEST_MAST
from ...radio.links.counted import hop_digests
from ...radio.links.drawn_profiles import MOST_DRAWN, ground_profiles
from ...radio.links.hops import hops_of
from ...radio.links.labels import label_hops
from ...radio.links.mode_table import mode_table
from ...radio.links.path_climatology import path_climate
from ...radio.links.planning import Plan, plan_hops
from ...radio.links.reasons import weather_lacks
from ...radio.links.study import sheet_table
from ...writers.reports import hop_tables, network_tables
from ..algorithms.own_ground import ground_for_paths
from ..algorithms.plan_links import plan_options
from ..library.inputs import Inputs
from .session import Answer, Detail, Question
from .sketch import Sketch
from .sources import PLAN
from .state import Feature

LEAST_MASTS = {"a": "h_a_min", "b": "h_b_min", "ab": "h_equal"}
OF_THE_AIR = ("Median", "Effective", "dN", "log K", "Rain", "Air")  # sources that come first
FIELDS = [name for name in PLAN_FIELDS if name != "given"]
_BLOCKS = BlockStore()  # decoding the ground would take most of each edit's time


class Planner:
    """Plans hops with a network's settings as they are at its `stamp`."""

    def __init__(self, network: Path, stamp: Any) -> None:
        self._network, self._stamp = network, stamp

    def answer(self, questions: Sequence[Question], monitor: Monitor) -> dict[Question, Answer]:
        """The answers. Each is what it would be alone, so a faulty hop spoils no other."""
        found = {each: refusal for each in questions if (refusal := _refusal(each))}
        sound = [each for each in questions if each not in found]
        try:
            _read_settings(self._network, self._stamp)
        except RefractError as error:
            return dict.fromkeys(questions, Answer(lacks=("settings",), error=str(error)))
        return found | self._answer_together(sound, monitor) if sound else found

    def describe(self, question: Question, monitor: Monitor) -> Detail:
        """All that the panel shows of a hop."""
        if refusal := _refusal(question):
            return Detail(refusal)
        try:
            return _describe(self._plan([question], monitor), question.place, monitor)
        except Cancelled:
            raise
        except RefractError as error:
            return Detail(Answer(lacks=("settings",), error=str(error)))

    def download(self, questions: Sequence[Question], host: Host, monitor: Monitor) -> None:
        """Fetch what these hops lack of the ground and of ITU's maps."""
        arguments = self._arguments([each for each in questions if not _refusal(each)])
        switches = {"DOWNLOAD": arguments["DEM"] is None, "INSTALL_ITU": True}
        arguments = Arguments({**arguments.values, **switches}, host=host)
        ground_for_paths(arguments, monitor, required=False, fading=True)

    def with_ground(self, questions: list[Question], monitor: Monitor) -> Arguments:
        """The arguments of Plan links for some hops, with the ground that has been downloaded."""
        with sharing_blocks(_BLOCKS):
            arguments = self._arguments(questions)
            return ground_for_paths(arguments, monitor, required=False, fading=True)[0]

    def _answer_together(
        self, questions: list[Question], monitor: Monitor
    ) -> dict[Question, Answer]:
        try:
            found: dict[Question, Answer] = {}
            for some, arguments in self._by_ground(questions, monitor):
                answers, starts = _answers(_plan(arguments, monitor)), _first_rows(some)
                found |= {q: answers[starts[q.legs] + q.place] for q in some}
            return found
        except Cancelled:
            raise
        except RefractError as error:
            if len(questions) == 1:
                return {questions[0]: Answer(lacks=("settings",), error=str(error))}
            cause = str(error)
        # A source that cannot be read stops each hop alike, and need not be tried on all.
        first, last = (self._answer_together([questions[n]], monitor) for n in (0, -1))
        if all(each.error == cause for each in (*first.values(), *last.values())):
            return dict.fromkeys(questions, first[questions[0]])
        half = len(questions) // 2
        halves = (
            self._answer_together(each, monitor) for each in (questions[:half], questions[half:])
        )
        return {question: answer for each in halves for question, answer in each.items()}

    def _by_ground(
        self, questions: list[Question], monitor: Monitor
    ) -> Iterator[tuple[list[Question], Arguments]]:
        """The questions in sets that each have all, a part or none of the downloaded ground."""
        arguments = self.with_ground(questions, monitor)
        if len(questions) == 1 or not any(self._lacks_download(arguments)):
            yield questions, arguments
            return
        sets: dict[Any, list[Question]] = {}
        for each in questions:
            lacks = self._lacks_download(self.with_ground([each], monitor))
            sets.setdefault(lacks, []).append(each)
        for lacks, some in sets.items():
            arguments = self.with_ground(some, monitor)
            if self._lacks_download(arguments) == lacks:
                yield some, arguments
            else:  # together they span more than one run may
                yield from (([each], self.with_ground([each], monitor)) for each in some)

    def _lacks_download(self, arguments: Arguments) -> tuple[bool, ...]:
        is_held = _read_settings(self._network, self._stamp)["DEM"] is None
        return tuple(is_held and arguments[key] is None for key in ("DEM", "LAND_COVER"))

    def _plan(self, questions: list[Question], monitor: Monitor) -> Plan:
        return _plan(self.with_ground(questions, monitor), monitor)

    def _arguments(self, questions: Sequence[Question]) -> Arguments:
        legs = [leg for group in _first_rows(questions) for leg in group]
        # Only the session sees the whole design. A digest that fits none makes the plan say so.
        counted = "another design" if any(each.is_old for each in questions) else None
        columns = {**_columns(legs), COUNTED_FOR: [counted] * len(legs)}
        lines = lines_from_wkb([line_as_wkb(leg.points) for leg in legs], WGS84, SILENT, columns)
        repeaters = None
        if sites := list(dict.fromkeys(site for each in questions for site in each.repeaters)):
            names = ("name", "passive_dish", "passive_area")
            rows = [(*site.points[0], *map(site.get, names)) for site in sites]
            repeaters = pd.DataFrame(rows, columns=["lon", "lat", *names])
        own = {"INPUT": lines, "REPEATERS": repeaters}
        return Arguments({**_read_settings(self._network, self._stamp), **own})


@lru_cache(maxsize=4)
def _read_settings(network: Path, stamp: Any) -> dict[str, Any]:
    """The values of Plan links for a network, less its sites and hops."""
    stored = network_parameters(PLAN, network, OF_THE_SITES)
    inputs = Inputs(ExitStack(), SILENT)
    wanted = [each for each in PLAN.parameters if not each.is_output and each.key != "INPUT"]
    return {each.key: inputs.read(each, check_value(each, stored.get(each.key))) for each in wanted}


def _refusal(question: Question) -> Answer | None:
    if len(question.hop.points) < 2:
        return Answer(lacks=("line",), error="it has no line")
    if len(question.hop.points) > 2:
        return Answer(lacks=("bent",), error="its line is bent, and a beam is not")
    if any(len(leg.points) != 2 for leg in question.legs):
        return Answer(error="another hop at its passive repeater is bent")
    return None


def _first_rows(questions: Sequence[Question]) -> dict[tuple[Feature, ...], int]:
    """The row at which each set of legs begins, when all are planned together."""
    starts, rows = {}, 0
    for legs in dict.fromkeys(each.legs for each in questions):
        starts[legs], rows = rows, rows + len(legs)
    return starts


def _columns(legs: list[Feature]) -> dict[str, list[Any]]:
    rows = [dict(leg.values) for leg in legs]
    names = dict.fromkeys([*HOP_COLUMNS, *(name for row in rows for name in row)])
    return {name: [row.get(name) for row in rows] for name in names}


def _plan(arguments: Arguments, monitor: Monitor) -> Plan:
    hops = hops_of(arguments["INPUT"])
    return plan_hops(hops, arguments["DEM"], plan_options(arguments), monitor)


def _answers(plan: Plan) -> list[Answer]:
    cells = plan_fields(plan)[FIELDS].to_numpy(object)
    cells[pd.isna(cells)] = None
    rows, lacks = cells.tolist(), _find_lacks(plan)
    digests = hop_digests(plan.ways[0].model, plan.service, plan.survey)
    return [
        Answer(
            dict(zip(FIELDS, row, strict=True)),
            tuple(key for key in lacks if lacks[key][n]),
            digest=digests[n],
        )
        for n, row in enumerate(rows)
    ]


def _find_lacks(plan: Plan) -> dict[str, Any]:
    """For each key of `needs.NEEDS` that a plan tells of, the hops that have that need."""
    model, budget, dem = plan.model, plan.budget, plan.survey.dem
    is_downloaded = hasattr(dem, "patchwork")
    lacks = {
        "ground": dem is None,
        "void": plan.survey.caveats.has(Code.VOID),
        "climate": np.any([each.unknown for each in weather_lacks(plan.service, plan.outage)], 0),
        "frequency": model.radio.frequency.assumed,
        "masts": model.radio.masts_assumed,
        "radio": budget.problems.has(Code.RADIO_BAND, Code.NO_SUCH_NAME, Code.NEEDS_RADIO)
        | (np.isnan(budget.margin) | budget.assumed) & ~budget.problems.has(),
        "legs": budget.problems.has(Code.LEGS_UNJOINED),
        "section": budget.problems.has(Code.LEGS_DIFFER),
        "band": model.caveats.has(Code.OTHER_BAND),
        "cover": is_downloaded and model.land.cover is None,
        "canopy": plan.survey.caveats.has(Code.ON_CANOPY),
    }
    is_sound, is_mistyped = ~model.faults.has(), model.faults.has(Code.UNUSABLE, Code.ABOVE_RANGE)
    faults = {"values": is_mistyped, "ends": ~is_sound & ~is_mistyped}
    return faults | {key: holds & is_sound for key, holds in lacks.items()}


def _describe(plan: Plan, row: int, monitor: Monitor) -> Detail:
    answer = _answers(plan)[row]
    if plan.model.faults.has()[row]:
        return Detail(answer)
    labels, path = label_hops([plan], [None], SILENT), plan.model.hops.paths.part(np.array([row]))
    hop, sketch = sheet_table(plan, labels).iloc[row], None
    if plan.survey.dem is not None and row < MOST_DRAWN:
        points, classes = ground_profiles(plan, monitor, lambda *whole: whole)[0][row]
        sketch = Sketch(points, classes, hop, path) if points["height"].notna().any() else None
    facts = (hop_tables.clearance_facts, hop_tables.budget_facts, hop_tables.outage_facts)
    modes = pd.DataFrame()
    if hop["radio_used"]:
        modes = network_tables.modes_table(mode_table(plan, labels.name).loc[[row]])
    sources = hop_tables.source_table(hop).to_numpy().tolist()[1:]  # the first is the radio's
    gradients = tuple(path_climate(path, monitor)[1].iloc[0].tolist())
    masts = {
        ends: float(np.ceil(10 * hop[name] - 1e-6) / 10 + 0) for ends, name in LEAST_MASTS.items()
    }
    return Detail(
        answer,
        sketch,
        {title: each(hop) for title, each in zip(hop_tables.fact_titles(hop), facts, strict=True)},
        [list(modes), *modes.to_numpy().tolist()] if len(modes) else [],
        sorted(sources, key=lambda row: not row[0].startswith(OF_THE_AIR)),
        gradients,
        tuple(map(Sketch.k_of, gradients)),
        {ends: metres if metres <= TALLEST_MAST else None for ends, metres in masts.items()},
    )
