"""Each hop's received level and fade margin, from its radio and the air."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import Monitor
from ...physics.gases import specific_attenuation, vapour_density
from .model import Equipment, HopModel
from .path_climatology import air_at_centres
from .sources import Source
from .survey import Survey


class LinkBudget(NamedTuple):
    """The budget of each hop in dB and dBm.

    Attributes
    ----------
    rx_dbm : Floats
        The received level, less the diffraction where that is known.
    margin : Floats
        The fade margin of a clear path: from the budget, or as the user states it.
    fade_db : Floats
        That margin less the diffraction where it is known.
    from_budget : Mask
        Whether the margin is the budget's.
    assumed : Mask
        Whether the margin only stands in for an unknown one.
    """

    gas_db: Floats
    rx_dbm: Floats
    margin: Floats
    fade_db: Floats
    from_budget: Mask
    assumed: Mask
    caveats: Caveats


def compute_budget(
    model: HopModel, equipment: Equipment, survey: Survey, monitor: Monitor
) -> LinkBudget:
    """The budget of hops. It needs the power, both gains and the threshold, and assumes none."""
    power, losses, threshold, stated = equipment
    gases, diffraction = _gas_loss(model, survey), nan_filled(survey.losses.usual)
    gains = model.gain_a.value + model.gain_b.value
    unobstructed = power.value + gains - losses.value - model.free_space_db - gases
    is_whole = np.isfinite(power.value + gains + losses.value + threshold.value)
    from_budget = is_whole & ~_margin_goes_first(model, equipment)
    of_budget = unobstructed - threshold.value
    margin = np.where(from_budget, of_budget, stated.value)
    assumed = stated.assumed & ~from_budget

    if (from_budget & ~stated.missing & ~stated.assumed).any():
        monitor.warn("MARGIN is not used where POWER and THRESHOLD give the margin.")
    if (is_whole & ~from_budget).any():
        monitor.warn("MARGIN is set, so the links' power and threshold do not give the margin.")
    caveats = model.gain_a.caveats + model.gain_b.caveats
    is_overruled = from_budget & stated.is_from(Source.FIELD)
    caveats.add(Code.MARGIN_UNUSED, is_overruled, db=stated.value, origin=stated.origin)
    caveats.add(Code.BUDGET_UNUSED, is_whole & ~from_budget, db=of_budget.round(1))
    for value in np.unique(stated.value[assumed]):
        caveats.warn(
            Code.ASSUMED, assumed & model.hops.drawn, monitor, what=f"a {value:g} dB margin"
        )
    caveats.warn(Code.HALF_BUDGET, ~is_whole & ~(power.missing & threshold.missing), monitor)
    caveats.add(Code.NO_LOSSES, from_budget & losses.assumed)
    caveats.add(Code.UNUSABLE, np.isnan(margin) & ~is_whole, what="fade margin")
    return LinkBudget(
        gases,
        unobstructed - diffraction,
        margin,
        margin - diffraction,
        from_budget,
        assumed,
        caveats,
    )


def _margin_goes_first(model: HopModel, equipment: Equipment) -> Mask:
    """Which hops have a margin that was stated more directly, or later, than their budget."""
    power, _, threshold, margin = equipment
    given = [each.is_from(Source.GIVEN) for each in (power, threshold, model.gain_a, model.gain_b)]
    return (margin.is_from(Source.GIVEN) & ~(given[0] & given[1])) | (
        margin.is_from(Source.KEPT) & ~np.any(given, axis=0)
    )


def _gas_loss(model: HopModel, survey: Survey) -> Floats:
    """The loss in dB by P.676-13, in the climatology's yearly air at the antennas' mean height."""
    ground = (survey.clearances.ground_a + survey.clearances.ground_b) / 2
    height, frequency = ground + model.radio.masts.mean(axis=0), model.radio.frequency.value
    pressure, temperature, vapour = air_at_centres(model.hops.paths, height)
    density = vapour_density(vapour, temperature)
    per_km = specific_attenuation(frequency, pressure - vapour, temperature, density)
    return per_km * model.hops.length
