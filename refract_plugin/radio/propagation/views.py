"""The tables of a `Propagation`: a row for each hop, and one for each hop and ascent."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Texts
from ...core.fields import percent_name
from ...core.fields.propagation import (
    LOSS_PERCENTS,
    P452_PERCENTS,
    P530_PERCENTS,
)
from .statistics import percentile
from .study import HopStudy, Propagation

BY_SOLVER, BY_SCATTER = "parabolic equation", "troposcatter"
OF_ASCENTS = [f"loss_{percent_name(each)}" for each in LOSS_PERCENTS]
OF_P452 = [f"p452_{percent_name(each)}" for each in P452_PERCENTS]
OF_P530 = [f"p530_{percent_name(each)}" for each in P530_PERCENTS]
TEXTS = ("mechanism", "air_src", "strongest", "deepest")
COLUMNS = [
    *("hop", "length_km", "loss_db", "pe_db", "mechanism", "fsl_db", "gas_db", "scatter_db"),
    *("air_src", "ascents", "note", *OF_ASCENTS, "loss_min", "loss_max", "strongest", "deepest"),
    *(*OF_P452, *OF_P530, "best_h", "best_space", "evap_m", "beam_used", "tilt_used"),
]
ASCENT_COLUMNS = [
    "name",
    "ascent",
    "time",
    "month",
    "hour",
    "loss_db",
    "pe_db",
    "mechanism",
    "fsl_db",
    "note",
]
ENDS = ["lon_a", "lat_a", "lon_b", "lat_b"]


def hop_table(found: Propagation) -> pd.DataFrame:
    """`COLUMNS` for each hop. Of several ascents, `loss_db` and `pe_db` are the medians."""
    model, rows = found.model, pd.DataFrame(list(map(_hop_row, found.hops)), columns=COLUMNS)
    table = rows.assign(
        hop=model.hops.number,
        length_km=model.hops.length,
        fsl_db=model.free_space_db,
        gas_db=found.gases,
        ascents=[each.solved for each in found.hops],
        note=found.caveats.texts(),
        **dict(zip(OF_P530, found.p530, strict=True)),
    )
    numbers = [name for name in COLUMNS if name not in (*TEXTS, "note", "hop", "ascents")]
    table[numbers] = table[numbers].astype(float).replace(np.inf, np.nan)
    return table.astype(dict.fromkeys(TEXTS, object))


def _hop_row(study: HopStudy) -> dict[str, Any]:
    path, p452, ascents, signal = study
    row: dict[str, Any] = {}
    if path is not None and p452 is not None:
        row |= {"beam_used": path.link.a.width, "tilt_used": path.link.a.tilt}
        row |= {"scatter_db": p452.scatter, **dict(zip(OF_P452, p452.losses, strict=True))}
    if ascents is not None:
        row |= {"air_src": ascents.source, "evap_m": ascents.duct}
    if ascents is None or signal is None:
        return row
    row |= {
        "loss_db": percentile(signal.loss, 50).item(),
        "pe_db": percentile(signal.solver, 50).item(),
        "mechanism": BY_SCATTER if signal.is_scatter.mean() > 0.5 else BY_SOLVER,
        "best_h": signal.best.best,
        "best_space": signal.best.spacing,
    }
    if study.solved > 1:
        for name, percent in zip(OF_ASCENTS, LOSS_PERCENTS, strict=True):
            row[name] = percentile(signal.loss, percent).item()
        extremes = signal.order[[0, -1]]
        row["loss_min"], row["loss_max"] = signal.loss[extremes]
        row["strongest"], row["deepest"] = ascents.table["ascent"].iloc[extremes]
    return row


def ascent_table(found: Propagation, names: Texts) -> pd.DataFrame:
    """`ASCENT_COLUMNS` and the ends' coordinates, for each ascent of each hop with a loss."""
    parts, notes = [], found.caveats.texts()
    for row, (_, _, ascents, signal) in enumerate(found.hops):
        if ascents is not None and signal is not None:
            columns = {
                "name": names[row],
                "month": ascents.table["time"].dt.month,
                "loss_db": np.where(np.isinf(signal.loss), np.nan, signal.loss),
                "pe_db": np.where(np.isinf(signal.solver), np.nan, signal.solver),
                "mechanism": np.where(signal.is_scatter, BY_SCATTER, BY_SOLVER),
                "fsl_db": found.model.free_space_db[row],
                "note": notes[row],
                **dict(zip(ENDS, found.model.hops.ends[:, row], strict=True)),
            }
            parts.append(ascents.table.assign(**columns))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return table.reindex(columns=[*ASCENT_COLUMNS, *ENDS])
