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
from ..options.planning import PlanOptions
from ..radio.links.hops import Hops, hops_of
from ..radio.links.layers import AnyLines, plain_lines, with_results
from ..radio.links.model import read_model
from ..radio.links.planning import terrain_caveats
from ..radio.links.refraction import STANDARD_AIR
from ..radio.links.settings import SettingReader
from ..radio.links.survey import survey_terrain
from ..radio.links.verdicts import judge_clearance
from ..radio.links.views import hop_numbers, model_columns, table_of, terrain_columns

COLUMNS = [
    *("hop", "length_km", "verdict", "clear_m", "clear_f1", "clear_m_e", "clear_f1_e", "k_used"),
    *("k_e_used", "crit_km", "h_equal", "h_a_min", "h_b_min", "ground_a", "ground_b", "fsl_db"),
    *("diff_db", "diff_e_db", "horizon_km", "refl_km", "graze_mrad", "refl_coef", "refl_plane"),
    *("refl_div", "refl_sd", "note"),
]


class Clearance(NamedTuple):
    """A line for each hop, and a point where each has least clearance to spare.

    They are GeoDataFrames, but for `Lines` the hops are `AddedFields`.
    """

    hops: Any
    critical: Any


def link_clearance(
    lines: AnyLines,
    dem: RasterSource | FilePath,
    radio: Radio | None = None,
    options: ClearanceOptions | None = None,
    monitor: Monitor = SILENT,
) -> Clearance:
    """Each hop of the lines with its line's fields, its clearance and the verdict on that alone."""
    hops = hops_of(plain_lines(lines, monitor))
    table, critical = hop_clearance(
        hops, dem, radio or Radio(), options or ClearanceOptions(), monitor
    )
    layer = with_results(lines, table, hops, "link_clearance", monitor)
    return Clearance(layer, point_layer(critical))


def clearance_inputs(hops: Hops, radio: Radio, options: ClearanceOptions) -> pd.DataFrame:
    """The settings of each hop, with a `note` of those that are unusable."""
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
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The new fields of each hop, and the table of critical points."""
    reader = SettingReader(hops, PlanOptions, monitor)
    model = read_model(reader, PlanOptions(radio, weather=STANDARD_AIR, clearance=options))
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
    table = table_of({**terrain_columns(model, survey), **own}, [*COLUMNS, "crit_m"])
    return table[COLUMNS], _critical(hops, table)


def _critical(hops: Hops, table: pd.DataFrame) -> pd.DataFrame:
    rows = np.flatnonzero(table["crit_km"].notna())
    lon, lat = hops.paths.along(
        hops.paths.lines.start[rows], 1000 * table["crit_km"].to_numpy()[rows]
    )
    fields = ["hop", "verdict", "crit_km", "crit_m", "clear_m", "clear_f1", "clear_f1_e", "note"]
    place = pd.DataFrame({"link_no": hops.line[rows] + 1, "lon": lon, "lat": lat})
    return place.join(table.loc[rows, fields].reset_index(drop=True))
