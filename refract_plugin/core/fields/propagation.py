"""The fields of the loss along a path, as the parabolic equation gives it."""

from .field import Field
from .sites import percent_name

LOSS_PERCENTS = (0.1, 1, 10, 90, 99, 99.9)  # besides the median
P452_PERCENTS, P530_PERCENTS = (0.1, 1, 10, 50), (90, 99, 99.9)


def _percentiles(stem: str, percents: tuple[float, ...], label: str) -> dict[str, Field]:
    return {f"{stem}_{percent_name(each)}": Field(label.format(each), "dB") for each in percents}


PROPAGATION_FIELDS = {
    "pe_db": Field("Basic loss by the parabolic equation alone", "dB"),
    "air_src": Field("Source of the air", kind="text"),
    "evap_m": Field("Height of the evaporation duct", "m"),
    "beam_used": Field("Vertical width of the beam at A", "°"),
    "tilt_used": Field("Tilt of the beam at A", "° upwards"),
    "best_h": Field("Antenna height at B with the least loss", "m above ground"),
    "best_space": Field("Best spacing of a second antenna under that at B", "m"),
    **_percentiles("loss", LOSS_PERCENTS, "Loss not exceeded in {:g} % of the ascents"),
    "loss_min": Field("Loss in the ascent with the strongest signal", "dB"),
    "loss_max": Field("Loss in the ascent with the deepest fade", "dB"),
    "strongest": Field("Ascent with the strongest signal", kind="text"),
    "deepest": Field("Ascent with the deepest fade", kind="text"),
    **_percentiles("p452", P452_PERCENTS, "P.452's loss not exceeded for {:g} % of the year"),
    **_percentiles("p530", P530_PERCENTS, "P.530's loss not exceeded for {:g} % of the year"),
    "ascents": Field("Ascents behind the losses", kind="integer"),
    "ascent": Field("Ascent", kind="text"),
}
