"""From link lines to the study that their report shows, and to that report."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..core.declarations import is_unset
from ..core.fields import SYNTHETIC
from ..core.notes import join_notes, note_where
from ..geo.lines import Lines
from ..geo.sphere import distance_km
from ..monitor import SILENT, Monitor
from ..options import FilePath, Period, RasterSource
from ..options.equipment import EquipmentOptions
from ..options.links import ClearanceOptions, FadingOptions, Lookup, Radio
from ..options.planning import Budget, PlanOptions, Weather
from ..options.sites import SoundingOptions
from ..physics.refractivity import modified_refractivity
from ..radio.links.hops import hops_of
from ..radio.links.labels import label_hops
from ..radio.links.lookup import FAR_KM
from ..radio.links.study import Ascent, LinkStudy, build_study
from ..weather.sites.ascents import read_ascents
from .plan_links import hop_plan


def link_report(
    lines: Lines, dem: RasterSource | FilePath, monitor: Monitor = SILENT, **settings: Any
) -> Any:
    """Make the report of some links, with a sheet for each of the first 200 hops.

    Parameters
    ----------
    lines : Lines
        The links. Each bend starts a new hop.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    **settings : dict
        The other arguments of `link_study`.

    Returns
    -------
    Page
        The report, not yet written.
    """
    from ..writers.reports.links import links_page  # only a page needs matplotlib

    study = link_study(lines, dem, monitor=monitor.part(0, 0.15), **settings)
    return links_page(study, monitor.part(0.15, 1))


def link_study(
    lines: Lines,
    dem: RasterSource | FilePath,
    radio: Radio | None = None,
    clearance: ClearanceOptions | None = None,
    fading: FadingOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    g: RasterSource | FilePath | None = None,
    ascent: Ascent | None = None,
    names: Any = None,
    equipment: EquipmentOptions | None = None,
    title: str = "",
    hub: str = "",
    weather: Weather | None = None,
) -> LinkStudy:
    """Plan each hop, and gather what its report shows.

    Parameters
    ----------
    lines : Lines
        The links. Each bend starts a new hop.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    radio : Radio, optional
        The frequency (GHz), antenna heights (m above ground) and polarisation. None takes them from
        the lines' fields, else from presets.
    clearance : ClearanceOptions, optional
        The k, the clutter and the rule. Without its `k`, the median k is that of the map `g`, else
        the lines' own, else 4/3. None means the defaults.
    fading : FadingOptions, optional
        The margin, the target, dN1, the rain rate and the methods. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    g : RasterSource or path-like, optional
        A map of G in N-units/km, which is also plotted along each hop. None means no map.
    ascent : Ascent, optional
        A sounding to trace rays through. None traces no rays.
    names : list, optional
        A label for each line. With None they are "Link 1" and so on.
    equipment : EquipmentOptions, optional
        The radios, dishes and channels. None takes them from the lines' fields.
    title : str, optional
        Of the project.
    hub : str, optional
        The site that the routes start at. If empty, they are given between all sites.
    weather : Weather, optional
        All sources of k, in place of `g`.

    Returns
    -------
    LinkStudy
        The plan's table as `inputs`, with the terrain profiles, maps and fade curves.

    Notes
    -----
    The methods and their limits are those of `plan_links`. A hop gets a note if the sounding is
    from over 200 km away, or from an unknown place.
    """
    fading = fading or FadingOptions()
    options = PlanOptions(
        radio or Radio(),
        Budget(),
        weather or Weather(g=Lookup(raster=g), standard_air=True),
        clearance or ClearanceOptions(),
        replace(fading, margin=None) if is_unset(fading.margin) else fading,
        equipment or EquipmentOptions(),
    )
    hops = hops_of(lines)
    plan = hop_plan(hops, dem, options, monitor.part(0, 0.7))
    labels = label_hops([plan], [names], monitor)
    study = build_study(plan, options.weather.g.raster, labels, monitor.part(0.7, 1), title, hub)
    if ascent:
        away = distance_km(*hops.paths.centres(), ascent.lon, ascent.lat)
        study.inputs = _note_ascent(study.inputs, ascent, away, monitor)
        study.ascent = ascent
    return study


def _note_ascent(table: pd.DataFrame, ascent: Ascent, away: Any, monitor: Monitor) -> pd.DataFrame:
    """Add `ascent_km`, and a note where the ascent may not stand for the path's air."""
    if np.isnan(ascent.lon):
        remark = "the sounding's position is unknown, so its air may not be this path's"
        monitor.warn("The sounding's position is unknown. Check that it is near the links.")
        doubted = table["length_km"].notna().to_numpy()
    else:
        remark = f"the sounding is from over {FAR_KM:g} km away, so its air is not this path's"
        if (doubted := away > FAR_KM).any():
            monitor.warn(
                f"The sounding is up to {np.nanmax(away):.0f} km away from the links. Its rays say "
                f"little about the {doubted.sum()} hops that are over {FAR_KM:g} km from it."
            )
    notes = {
        name: join_notes(table[name], note_where(doubted, remark)) for name in ("note", "own_note")
    }
    return table.assign(ascent_km=away, **notes)


def chosen_ascent(source: FilePath, day: date | None = None, monitor: Monitor = SILENT) -> Ascent:
    """Choose the radiosonde ascent with the strongest duct, whether surface or elevated.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder of soundings.
    day : datetime.date, optional
        The day to choose from. None means any.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Ascent
        Its label and position, with M (M-units) by height (m above sea level).

    Raises
    ------
    NothingUsable
        If there is no usable ascent.
    """
    options = SoundingOptions(period=Period(day, day), measured=True)
    ascents = read_ascents(source, options, None, monitor).dropna(subset="ns")
    row = ascents.loc[ascents[["sd_str", "ed_str"]].fillna(0).max(axis="columns").idxmax()]
    label = f"{row['station']} at {row['time']:%Y-%m-%d %H:%M} UTC"
    if row["synthetic"]:
        label += f" ({SYNTHETIC})"
    monitor.info(f"Rays are traced through the ascent of {label}.")
    height, n = row["measured"]
    return Ascent(label, height, modified_refractivity(n, height), row["lon"], row["lat"])
