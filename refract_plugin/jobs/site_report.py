"""From the soundings and occultations around a point to the study of that site."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..core.fields import SYNTHETIC
from ..errors import NothingUsable, RefractError
from ..geo.extents import extent_around, widen_extent
from ..geo.points import as_numbers, as_texts
from ..geo.sphere import KM_PER_DEGREE, distance_km, unit_vectors
from ..monitor import SILENT, Monitor
from ..options import WGS84, FilePath, OccultationOptions
from ..options.sites import SoundingOptions, StudyOptions
from ..weather.sites.ascents import read_ascents
from ..weather.sites.study import Study, study_tables
from ..weather.sites.study_predictions import FEWEST_MEASURED, FIELDS
from ..weather.sites.study_samples import OCCULTATIONS, SONDES
from .import_occultations import import_occultations


def site_study(
    soundings: FilePath | None,
    occultations: FilePath | None,
    options: StudyOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    sounding_options: SoundingOptions | None = None,
    occultation_options: OccultationOptions | None = None,
    stations: pd.DataFrame | None = None,
    surface_sites: pd.DataFrame | None = None,
) -> Study:
    """Study the refractivity around a point, from soundings, occultations or both.

    Parameters
    ----------
    soundings, occultations : path-like or None
        A file, an archive or a folder of each. None leaves that source out.
    options : StudyOptions, optional
        The point, the radius and the elevation of the slant delay. Without a point it is the
        station with most ascents, else the middle of the occultations. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    sounding_options : SoundingOptions, optional
        How the soundings are read. None means the defaults.
    occultation_options : OccultationOptions, optional
        How the occultations are read; the radius replaces its extent. None means the defaults.
    stations : pandas.DataFrame, optional
        Positions for the stations whose files give none. None adds no positions.
    surface_sites : pandas.DataFrame, optional
        Stations from `surface_sites`, with `lon` and `lat` in degrees and the fields `g80_p*` in
        N-units/km. Those within the radius are compared with the soundings. None compares none.

    Returns
    -------
    Study
        The profiles within the radius, and `tables` of them by year, height and month, of the
        delay and of the propagation conditions. Soundings add tables of stations, launch hours,
        anomalies, trends and predicted gradients. A table that the data cannot support is absent.
        Column names carry the units.

    Raises
    ------
    RefractError
        If neither source is given, no point can be found, or no data lie within the radius; or
        if `surface_sites` has no predicted gradients.

    Notes
    -----
    Profiles are averaged on 100 m levels. The slant delay holds from 4° of elevation. Ducts and the
    gradients of thin layers need soundings. See docs/methods/stations.md.

    References
    ----------
    .. [1] Pham, Nguyen and Tran 2021, Determination of radio wave propagation conditions in the
       atmosphere of Hanoi using the meteorological data.
    .. [2] Black and Eisner's mapping, for the slant delay (second-hand).
    .. [3] Salamon, Hansen and Abbott, Surface Refractivity Gradient Data for Radio System Design.
    """
    options = options or StudyOptions()
    occultation_options = occultation_options or OccultationOptions()
    if not soundings and not occultations:
        raise RefractError("Give soundings, occultations or both.")
    if surface_sites is not None:
        surface_sites = surface_sites.rename(columns=lambda name: str(name).lower())
        if not surface_sites.columns.isin(list(FIELDS.values())).any():
            raise RefractError(
                "SURFACE_SITES has no field of predicted gradients, such as g80_p01. "
                "Give a layer made by surface_sites."
            )
        if "count_g" in surface_sites:
            raise RefractError(
                "SURFACE_SITES holds radiosonde sites, whose gradients are measured. "
                "Give a layer made by surface_sites."
            )
    point, found = options.point, {}
    if soundings:
        reading = replace(sounding_options or SoundingOptions(), levels=True)
        ascents = found[SONDES] = read_ascents(soundings, reading, stations, monitor.part(0, 0.5))
        if point and ascents["lon"].isna().all() and ascents["station"].nunique() == 1:
            monitor.warn("The soundings have no position, and are taken to be from the point.")
            ascents["lon"], ascents["lat"] = point
        point = point or _busiest_position(ascents)
    if occultations:
        box = None
        if point:
            spot = extent_around(np.array(point[:1], float), np.array(point[1:], float), WGS84)
            box = widen_extent(spot, options.radius * KM_PER_DEGREE)
        wanted = replace(occultation_options, extent=box, levels=True)
        try:
            found[OCCULTATIONS] = import_occultations(occultations, wanted, monitor.part(0.5, 0.9))
        except NothingUsable as error:
            if not soundings:
                raise
            monitor.warn(str(error))
        point = point or _central_position(found.get(OCCULTATIONS))
    if point is None:
        raise RefractError("The soundings have no position. Set POINT.")
    near = _select_nearby(found, point, options.radius, monitor)
    synthetic = any(SYNTHETIC in note for rows in near.values() for note in rows["note"].unique())
    study = Study(*point, options.radius, options.angle, near, found.get(SONDES), synthetic)
    study.months = (reading if soundings else occultation_options).period.months
    if surface_sites is not None:
        study.surface_sites = sites = _select_sites(surface_sites, point, options.radius, monitor)
        study.synthetic |= "note" in sites and any(
            SYNTHETIC in note for note in as_texts(sites["note"])
        )
    study.tables = study_tables(study)
    if surface_sites is not None and "predictions" not in study.tables:
        monitor.warn(
            "SURFACE_SITES is not used: no station within the radius has "
            f"{FEWEST_MEASURED} ascents with a gradient over the lowest 80 m."
        )
    study.uses_climatology = (
        OCCULTATIONS in near and occultation_options.background == "climatology"
    )
    return study


def _select_sites(
    sites: pd.DataFrame, point: tuple[float, float], radius: float, monitor: Monitor
) -> pd.DataFrame:
    away = distance_km(as_numbers(sites, "lon"), as_numbers(sites, "lat"), *point) / KM_PER_DEGREE
    if not (away <= radius).any():
        monitor.warn(f"No surface sites lie within {radius:g}° of the point.")
    return sites[away <= radius]


def _busiest_position(ascents: pd.DataFrame) -> tuple[float, float] | None:
    placed = ascents.dropna(subset=["lon", "ns"])
    if placed.empty:
        return None
    last = placed[placed["station"] == placed["station"].mode()[0]].iloc[-1]
    return last["lon"], last["lat"]


def _central_position(rows: pd.DataFrame | None) -> tuple[float, float] | None:
    """Return the position of the profile nearest to the mean of all."""
    if rows is None:
        return None
    vectors = unit_vectors(rows["lon"].to_numpy(), rows["lat"].to_numpy())
    nearest = rows.iloc[int(np.argmax(vectors @ vectors.mean(axis=0)))]
    return nearest["lon"], nearest["lat"]


def _select_nearby(
    found: dict[str, pd.DataFrame], point: tuple[float, float], radius: float, monitor: Monitor
) -> dict[str, pd.DataFrame]:
    near, nearest = {}, np.inf
    for source, rows in found.items():
        away = distance_km(rows["lon"], rows["lat"], *point) / KM_PER_DEGREE
        nearest = np.fmin.reduce([nearest, *away])
        if (away <= radius).any():
            near[source] = rows[away <= radius]
        else:
            monitor.warn(f"No {source} lie within {radius:g}° of the point.")
    if not near:
        raise RefractError(
            f"No data lie within {radius:g}° of {point[0]:.2f}, {point[1]:.2f}. "
            f"The nearest are {nearest:.1f}° away."
        )
    return near
