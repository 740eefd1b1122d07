"""From link lines to the study that their report shows."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..fields import SYNTHETIC
from ..geo.lines import Lines
from ..geo.raster import open_map
from ..geo.terrain import open_dem
from ..links.along import sample_points
from ..links.hops import hops_of
from ..links.study import DEPTHS, Ascent, LinkStudy
from ..links.terrain import ground_under
from ..monitor import SILENT, Monitor
from ..options import FilePath, Period, RasterSource
from ..options.links import ClearanceOptions, FadingOptions, Radio
from ..options.sites import SoundingOptions
from ..physics.refractivity import modified_refractivity
from ..sites.ascents import read_ascents
from .link_clearance import clearance_inputs, hop_clearance
from .link_fading import hop_fading

MOST_DRAWN = 200  # hops with a section of their own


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
) -> LinkStudy:
    """The study of each hop. `names` has a label for each line."""
    radio, clearance, fading = (
        radio or Radio(),
        clearance or ClearanceOptions(),
        fading or FadingOptions(),
    )
    hops = hops_of(lines)
    cleared = hop_clearance(hops, dem, radio, clearance, monitor.part(0, 0.3))[0]
    faded, fades = hop_fading(hops, radio, fading, dem, monitor.part(0.3, 0.3))
    labels = [
        f"Link {n + 1}" if names is None or pd.isna(names[n]) else str(names[n]) for n in hops.line
    ]
    several = np.bincount(hops.line)[hops.line] > 1
    inputs = clearance_inputs(hops, radio, clearance).assign(
        name=[
            f"{label}, hop {n}" if many else label
            for label, n, many in zip(labels, hops.number, several, strict=True)
        ],
        margin=hops.setting(fading.margin),
        availability=hops.setting(fading.availability),
    )
    drawn, ground, gradients = hops.paths.part(slice(0, MOST_DRAWN)), [], None
    synthetic = any(
        SYNTHETIC in note for table in (cleared, faded) for note in table["note"].unique()
    )
    with open_dem(dem) as raster:
        for _, (rows, fraction, height, *_) in ground_under(drawn, raster, monitor.part(0.3, 0.3)):
            table = pd.DataFrame({"fraction": fraction, "height": height})
            ground += [
                table[a : a + size].sort_values("fraction")
                for a, size in zip(rows.start, rows.size, strict=True)
            ]
    if g is not None:
        with open_map(g, "g") as raster:
            gradients, synthetic = (
                sample_points(drawn, raster, monitor.part(0.3, 0.3)),
                synthetic or raster.synthetic,
            )

    def rain(depth: Floats) -> Floats:
        percent = fades.rain.percent(depth)
        return np.where(
            (percent >= fades.rain.rarest) & (percent <= fades.rain.commonest), percent, np.nan
        )

    causes = {
        "multipath, worst month": fades.worst_month,
        "multipath, year": fades.multipath,
        "rain, year": rain,
    }
    curves = {
        name: np.array(
            [
                percent(np.full(len(inputs), depth))[:MOST_DRAWN]
                for depth in monitor.watching(DEPTHS, 1)
            ]
        ).T
        for name, percent in causes.items()
    }
    settings = {
        "Clearance rule": clearance.rule,
        "Reflecting surface": clearance.surface,
        "Rain method": fading.rain_method,
        "Rain coefficients": fading.coefficients,
    }
    return LinkStudy(inputs, cleared, faded, ground, gradients, curves, ascent, settings, synthetic)


def chosen_ascent(source: FilePath, day: date | None = None, monitor: Monitor = SILENT) -> Ascent:
    """Of the ascents under `source`, on one day if given, the one with the strongest duct."""
    options = SoundingOptions(period=Period(day, day), measured=True)
    ascents = read_ascents(source, options, None, monitor).dropna(subset="ns")
    row = ascents.loc[ascents[["sd_str", "ed_str"]].fillna(0).max(axis="columns").idxmax()]
    label = f"{row['station']} at {row['time']:%Y-%m-%d %H:%M} UTC" + f" ({SYNTHETIC})" * bool(
        row["synthetic"]
    )
    monitor.info(f"Rays are traced through the ascent of {label}.")
    height, n = row["measured"]
    return Ascent(label, height, modified_refractivity(n, height))
