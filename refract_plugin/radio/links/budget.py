"""Each hop's received level and fade margin, from its radio and the air."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...monitor import Monitor
from ...physics.gases import specific_attenuation, vapour_density
from .model import Equipment, HopModel, Service
from .path_climatology import air_at_centres
from .sources import Source
from .survey import Survey, elevation_angles

NOTEWORTHY_DB = 0.05


class LinkBudget(NamedTuple):
    """The budget of each hop in dB and dBm.

    Attributes
    ----------
    passive_db : Floats
        What the other legs through passive repeaters lose, less those repeaters' gains.
    degradation : Floats
        What interference takes off the margin.
    net_db : Floats
        What a mode's power less its threshold is added to, to give its `fade_db`.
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
    problems : Caveats
        Why a hop has no margin, whatever else is set.
    doubts : Caveats
        Why a hop cannot pass, whatever its margin.
    """

    gas_db: Floats
    passive_db: Floats
    degradation: Floats
    net_db: Floats
    rx_dbm: Floats
    margin: Floats
    fade_db: Floats
    from_budget: Mask
    assumed: Mask
    problems: Caveats
    doubts: Caveats
    caveats: Caveats


def compute_budget(
    model: HopModel, service: Service, survey: Survey, degradation: Floats, monitor: Monitor
) -> LinkBudget:
    """The budget of hops. It needs the power, both gains and the threshold, and assumes none.

    Legs through passive repeaters each get the budget of their whole section.
    """
    equipment, sections, frequency = service.equipment, model.repeaters, model.radio.frequency.value
    power, losses, threshold, stated = equipment
    gases, own_diffraction = gas_loss(model, survey), nan_filled(survey.losses.usual)
    of_repeater, is_near = sections.gains(model.hops, elevation_angles(model, survey), frequency)
    path, diffraction = model.free_space_db + gases, sections.total(own_diffraction)
    whole_path = sections.total(path - of_repeater)
    of_sections = _section_problems(model, service)
    gains = np.where(of_sections.has(), np.nan, model.radio_gains.sum(axis=0))
    net = gains - losses.value - whole_path
    unobstructed = power.value + net
    is_whole = np.isfinite(power.value + gains + losses.value + threshold.value)
    from_budget = is_whole & ~margin_goes_first(model, equipment)
    of_budget = unobstructed - threshold.value
    margin = np.select([from_budget, of_sections.has()], [of_budget, np.nan], stated.value)
    margin, problems = margin - degradation, service.radios.problems + of_sections
    assumed = stated.assumed & ~from_budget & ~problems.has()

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
    has_begun = ~(power.missing & threshold.missing) & ~problems.has()
    caveats.warn(Code.HALF_BUDGET, ~is_whole & has_begun, monitor)
    caveats.add(Code.NO_LOSSES, from_budget & losses.assumed)
    caveats.add(Code.UNUSABLE, np.isnan(margin) & ~is_whole & ~problems.has(), what="fade margin")
    caveats.add(Code.DEGRADED, degradation >= NOTEWORTHY_DB, db=degradation)
    legs = sections.total(np.ones(len(margin))).astype(int)
    caveats.add(Code.PASSIVE, sections.is_passive, count=legs)
    of_sections.only(True, Code.LEGS_DIFFER, Code.LEGS_CROSSED).log(monitor)
    doubts = Caveats(len(margin), service.degradation.doubts)
    doubts.warn(
        Code.NEAR_FIELD, sections.any(is_near) & (from_budget | service.radios.has_modes), monitor
    )
    return LinkBudget(
        gas_db=gases,
        passive_db=np.where(
            sections.is_passive, whole_path + diffraction - path - own_diffraction, np.nan
        ),
        degradation=degradation,
        net_db=net - diffraction - degradation,
        rx_dbm=unobstructed - diffraction,
        margin=margin,
        fade_db=margin - diffraction,
        from_budget=from_budget,
        assumed=assumed,
        problems=problems,
        doubts=doubts,
        caveats=problems + doubts + caveats,
    )


def _section_problems(model: HopModel, service: Service) -> Caveats:
    """What keeps the legs through passive repeaters from having one budget."""
    sections, problems = model.repeaters, Caveats(len(model.hops.line))
    if sections.is_passive.any():
        equipment = (each.value for each in service.equipment)
        settings = np.array([*model.channels, *equipment, service.allowed, service.radios.capacity])
        differs = ~np.isclose(settings, settings[:, sections.head], equal_nan=True).all(axis=0)
        differs |= service.radios.name != service.radios.name[sections.head]
        problems.add(Code.LEGS_DIFFER, sections.any(differs))
        tilt = model.radio.tilt.value
        is_crossed = np.isfinite(sections.area) & (np.abs(tilt - tilt[sections.following]) > 1)
        problems.add(Code.LEGS_CROSSED, sections.any(is_crossed))
    is_unjoined = sections.any(sections.problems.has()) & ~sections.problems.has()
    problems.add(Code.LEGS_UNJOINED, is_unjoined)
    return sections.problems + problems


def margin_goes_first(model: HopModel, equipment: Equipment) -> Mask:
    """Which hops have a margin that was stated more directly, or later, than their budget."""
    power, _, threshold, margin = equipment
    given = [each.is_from(Source.GIVEN) for each in (power, threshold, model.gain_a, model.gain_b)]
    return (margin.is_from(Source.GIVEN) & ~(given[0] & given[1])) | (
        margin.is_from(Source.KEPT) & ~np.any(given, axis=0)
    )


def gas_loss(model: HopModel, survey: Survey) -> Floats:
    """The loss in dB by P.676-13, in the climatology's yearly air at the antennas' mean height."""
    ground = (survey.clearances.ground_a + survey.clearances.ground_b) / 2
    height, frequency = ground + model.radio.masts.mean(axis=0), model.radio.frequency.value
    pressure, temperature, vapour = air_at_centres(model.hops.paths, height)
    density = vapour_density(vapour, temperature)
    per_km = specific_attenuation(frequency, pressure - vapour, temperature, density)
    return per_km * model.hops.length
