"""One station's predicted gradients, from the anomalies of its surface refractivity."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.fields import SURFACE_PERCENTS, percent_name
from ...physics.gradient import finite_k
from ...physics.salamon import TAIL_PERCENT, gradient_distribution, is_monotonic, tail_gradients

FULL_RECORD = 10_000  # readings behind a 0.01 % point
FEWEST = 300
SHORT = "short record: the tails come from its extremes, and are likely understated"
DAILY = "one value a day: it has no daily cycle, and predicts no gradients"
NOT_MONOTONIC = "the predicted curve is not monotonic, so it is no distribution"


def predicted_tails(
    anomaly: Floats, median: float, months: int
) -> tuple[dict[str, Any], list[str]]:
    """The fields of Salamon's model, and what has to be said of them."""
    if len(anomaly) < FEWEST:
        return {}, [f"short record: under {FEWEST} readings predict no gradients"]
    low, high = map(float, np.percentile(anomaly, [TAIL_PERCENT, 100 - TAIL_PERCENT]))
    fields: dict[str, Any] = {"anom_lo": low, "anom_hi": high}
    fields["g80_lo"], fields["g80_hi"] = tail_gradients(low, high)
    remarks = [SHORT] if len(anomaly) < FULL_RECORD or months < 12 else []
    if not is_monotonic(low, high, median):
        return fields, [*remarks, NOT_MONOTONIC]
    curve = gradient_distribution(SURFACE_PERCENTS, low, high, median)
    for letter, values in (("g", curve), ("k", finite_k(curve))):
        names = (f"{letter}80_{percent_name(percent)}" for percent in SURFACE_PERCENTS)
        fields.update(zip(names, values, strict=True))
    return fields, remarks
