"""The field along the selected hop in one air, by the steps of Link propagation."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import RefractError
from ...monitor import Monitor
from ...options.propagation import ProfileOptions, PropagationOptions
from ...radio.links.hops import Hops, hops_of
from ...radio.propagation.air import surroundings
from ...radio.propagation.choice import choose_profiles
from ...radio.propagation.pictures import picture_hop
from ...radio.propagation.remarks import Remarks
from ...radio.propagation.study import study_propagation
from ...radio.propagation.views import hop_table
from ...weather.air_profiles import read_air_profiles
from ...writers.reports.field_plots import field_png
from ...writers.reports.propagation import loss_facts
from ..algorithms.plan_links import plan_options
from .field_request import FieldRequest, FieldView
from .planner import Planner
from .session import Question
from .sources import state_of_file

LOW_AIR_M = 1500.0  # in which an ascent's ducts are counted


def view_field(request: FieldRequest, size: tuple[int, int], monitor: Monitor) -> FieldView:
    """Work out the field, and draw it so many pixels wide and high. Raises `RefractError`."""
    if len(request.hop.points) != 2:
        raise RefractError("The field needs a hop that is one straight line.")
    planner = Planner(request.network, request.stamp)
    arguments = planner.with_ground([Question((request.hop,))], monitor)
    hops, reading = hops_of(arguments["INPUT"]), ProfileOptions(request.profiles or None)
    profiles, ducts = None, dict[str, float]()
    if request.profiles and hops.drawn[0]:
        profiles = _read_profiles(hops, reading, monitor.part(0, 0.3))
        ducts = _strongest_ducts(choose_profiles(profiles, hops.paths, reading, Remarks()))
        strongest = max(ducts, key=lambda name: ducts[name])
        reading = replace(reading, ascent=request.ascent if request.ascent in ducts else strongest)
    plan = plan_options(arguments)
    options = PropagationOptions(plan, profiles=reading, evaporation=request.duct)
    found = study_propagation(hops, arguments["DEM"], options, monitor.part(0.3, 0.7), profiles)
    (study,), row = found.hops, hop_table(found).iloc[0]
    png, facts = b"", {}
    if study.path is not None and study.signal is not None:
        facts = {"Air": row["air_src"], **loss_facts(row, study.signal)}
        for picture in picture_hop(study, monitor.part(0.7, 1)):
            png = field_png(study.path, picture, study.signal, row["scatter_db"], size)
    return FieldView(png, facts, row["note"], ducts, reading.ascent)


def _read_profiles(hops: Hops, reading: ProfileOptions, monitor: Monitor) -> pd.DataFrame:
    source, near = Path(reading.source or ""), surroundings(hops, reading.distance)
    files = sorted(source.rglob("*")) if source.is_dir() else [source]
    held = _place_for(tuple(map(state_of_file, files)), near)
    if not held:
        held.append(read_air_profiles(reading, near, monitor))
    return held[0]


@lru_cache(maxsize=1)
def _place_for(files: Any, near: Any) -> list[pd.DataFrame]:
    """Holds what was last read, so that the next ascent comes at once."""
    return []


def _strongest_ducts(chosen: pd.DataFrame) -> dict[str, float]:
    """By the name of each ascent, the most that M falls in its low air."""
    lows = (each.m[each.height <= max(LOW_AIR_M, each.height[0])] for each in chosen["profile"])
    falls = chosen.assign(fall=[(np.maximum.accumulate(m) - m).max() for m in lows])
    return falls.groupby("ascent", sort=False)["fall"].max().to_dict()
