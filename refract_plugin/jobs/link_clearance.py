"""From link lines and a DEM to each hop's clearance, verdict and least antenna heights."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.caveat_codes import Code
from ..core.fields import SYNTHETIC
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import ClearanceOptions, Radio
from ..options.planning import PlanOptions, Weather
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, as_lines, with_results
from ..radio.links.model import read_model
from ..radio.links.planning import terrain_caveats
from ..radio.links.refraction import STANDARD_AIR
from ..radio.links.settings import SettingReader
from ..radio.links.survey import survey_terrain
from ..radio.links.verdicts import judge_clearance
from ..radio.links.views import hop_numbers, model_columns, select_columns, terrain_columns

COLUMNS = [
    *("hop", "length_km", "verdict", "clear_m", "clear_f1", "clear_m_e", "clear_f1_e", "k_used"),
    *("k_e_used", "crit_km", "h_equal", "h_a_min", "h_b_min", "ground_a", "ground_b", "fsl_db"),
    *("diff_db", "diff_e_db", "horizon_km", "refl_km", "graze_mrad", "refl_coef", "refl_plane"),
    *("refl_div", "refl_sd", "note"),
]


class Clearance(NamedTuple):
    """The layers of `link_clearance`.

    Attributes
    ----------
    hops : geopandas.GeoDataFrame or AddedFields
        A line for each hop. It is `AddedFields` if the input was `Lines`.
    critical : geopandas.GeoDataFrame
        A point where each hop has least clearance to spare.
    """

    hops: Any
    critical: Any


def link_clearance(
    lines: AnyLines,
    dem: RasterSource | FilePath,
    radio: Radio | None = None,
    options: ClearanceOptions | None = None,
    monitor: Monitor = SILENT,
    weather: Weather = STANDARD_AIR,
) -> Clearance:
    """Check each hop's clearance over the terrain, and find the least antenna heights.

    Parameters
    ----------
    lines : geopandas.GeoDataFrame or Lines
        The links, in any CRS. Each bend starts a new hop.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    radio : Radio, optional
        The frequency (GHz), antenna heights (m above ground) and polarisation. None takes them from
        the lines' fields, else from presets.
    options : ClearanceOptions, optional
        The median and effective k, the clutter and the rule. Without k and k_e the lines' own
        serve, else 4/3 and Boithias's. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    weather : Weather, optional
        Maps and sites that give k. By default it is 4/3 where the lines have no k of their own.

    Returns
    -------
    Clearance
        The hops, with their lines' fields and those of `hop_clearance`, and the critical points.

    Raises
    ------
    RefractError
        If the DEM cannot be read.

    Notes
    -----
    The verdict is on clearance alone. A hop needs 1.0 Fresnel radii at the median k, and at the
    effective k 0, 0.3 or 0.6, by the rule. Far beyond the horizon the diffraction loss is
    overstated. A DEM shows few trees and buildings, so survey the critical point.

    References
    ----------
    .. [1] ITU-R P.530, for the clearance (second-hand).
    .. [2] ITU-R P.452-18, for diffraction by delta-Bullington.
    """
    hops = hops_of(as_lines(lines, monitor))
    radio, options = radio or Radio(), options or ClearanceOptions()
    table, critical = hop_clearance(hops, dem, radio, options, monitor, weather)
    layer = with_results(lines, table, hops, "link_clearance", monitor)
    return Clearance(layer, point_layer(critical))


def clearance_inputs(hops: Hops, radio: Radio, options: ClearanceOptions) -> pd.DataFrame:
    """Resolve the settings with which each hop's clearance would be checked.

    Parameters
    ----------
    hops : Hops
        The hops, with the fields of their lines.
    radio : Radio
        The frequency (GHz), antenna heights (m above ground) and polarisation.
    options : ClearanceOptions
        The median and effective k, the clutter and the rule.

    Returns
    -------
    pandas.DataFrame
        A row for each hop, with `frequency` (GHz), `height_a`, `height_b` and `clutter` (m), `k`,
        `k_e` and `synthetic`, among others. `note` has the caveats, such as an unusable setting,
        and `assumed` only those on assumed values.
    """
    settings = PlanOptions(radio, weather=STANDARD_AIR, clearance=options)
    model = read_model(SettingReader(hops, PlanOptions, SILENT), settings)
    air = model.refraction
    caveats = model.caveats + air.caveats + model.cover.caveats
    return pd.DataFrame(model_columns(model)).assign(
        k_e=air.k_e.value,
        note=caveats.texts(),
        assumed=caveats.only(True, Code.ASSUMED).texts(),
        synthetic=air.k.synthetic | air.k_e.synthetic,
    )


def hop_clearance(
    hops: Hops,
    dem: RasterSource | FilePath,
    radio: Radio,
    options: ClearanceOptions,
    monitor: Monitor,
    weather: Weather = STANDARD_AIR,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Compute the fields of `link_clearance`, without making layers.

    Parameters
    ----------
    hops : Hops
        The hops, with the fields of their lines.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    radio : Radio
        The frequency (GHz), antenna heights (m above ground) and polarisation.
    options : ClearanceOptions
        The median and effective k, the clutter and the rule.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.
    weather : Weather, optional
        Maps and sites that give k. By default it is 4/3 where the lines have no k of their own.

    Returns
    -------
    table : pandas.DataFrame
        `COLUMNS` for each hop. The main ones are `verdict`, `clear_m` (m), `clear_f1` and
        `clear_f1_e` (Fresnel radii), the least heights `h_equal`, `h_a_min` and `h_b_min` (m above
        ground), `diff_db` (dB) and `note`.
    critical : pandas.DataFrame
        A row for each hop that has a critical point, with `link_no`, `lon` and `lat` (degrees),
        `crit_km` (km from A), `crit_m` (its ground, in m) and the clearance.
    """
    reader = SettingReader(hops, PlanOptions, monitor)
    model = read_model(reader, PlanOptions(radio, weather=weather, clearance=options), dem)
    model = model.at_frequency(np.fmin(*model.channels))  # the wider Fresnel zone
    survey = survey_terrain(model, dem, monitor)
    verdict, caveats = judge_clearance(model, survey), terrain_caveats(model, survey)
    air = model.refraction
    caveats.quote(SYNTHETIC, air.k.synthetic | air.k_e.synthetic | survey.synthetic)
    verdict.log(monitor)
    own = {
        "hop": hop_numbers(reader.prior, hops),
        "verdict": verdict.texts(),
        "note": caveats.texts(),
    }
    table = select_columns({**terrain_columns(model, survey), **own}, [*COLUMNS, "crit_m"])
    return table[COLUMNS], _critical_points(hops, table)


def _critical_points(hops: Hops, table: pd.DataFrame) -> pd.DataFrame:
    rows = np.flatnonzero(table["crit_km"].notna())
    metres = 1000 * table["crit_km"].to_numpy()[rows]
    lon, lat = hops.paths.along(hops.paths.lines.start[rows], metres)
    fields = ["hop", "verdict", "crit_km", "crit_m", "clear_m", "clear_f1", "clear_f1_e", "note"]
    place = pd.DataFrame({"link_no": hops.line[rows] + 1, "lon": lon, "lat": lat})
    return place.join(table.loc[rows, fields].reset_index(drop=True))
