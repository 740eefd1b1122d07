"""From hops to the signal on each: their model and ground, their air, the solver, and ITU's."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.fields import SYNTHETIC
from ...core.fields.propagation import LOSS_PERCENTS, P530_PERCENTS
from ...errors import RefractError
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...options.propagation import PropagationOptions
from ...physics.diffraction import Diffraction
from ...physics.parabolic import TooLarge, TooSteep
from ...weather.maps.statistics import least_sample
from ..links.budget import gas_loss
from ..links.hops import Hops
from ..links.model import HopModel, read_model
from ..links.settings import SettingReader
from ..links.survey import Survey, survey_terrain
from .air import AirSource
from .ascents import Ascents
from .choice import NoSuchAscent
from .ground import credit_ground, grounds_under
from .paths import HopPath, build_path, read_aims
from .predictions import P452, predict_p452, predict_p530, read_p452_air
from .remarks import Remarks, gather_remarks
from .signals import Signal, compute_signal
from .statistics import percentile

# What a survey says of the clearance, which is not the matter here.
OF_CLEARANCE = (Code.NO_DEM, Code.NO_HORIZON, Code.NO_SIGHT, Code.SCATTER, Code.NO_SUCH_MAST)
MOST_HOURS_NAMED = 4


class HopStudy(NamedTuple):
    """What is known of one hop. Each part is None if it, or one before it, could not be had."""

    path: HopPath | None = None
    p452: P452 | None = None
    ascents: Ascents | None = None
    signal: Signal | None = None

    @property
    def solved(self) -> int:
        """The number of ascents that have a loss."""
        return 0 if self.signal is None else len(self.signal.loss)


class Propagation(NamedTuple):
    """The study of each hop of a model.

    Attributes
    ----------
    gases : Floats
        Their loss in dB.
    p530 : Floats
        The loss that P.530 predicts, with a row for each of `P530_PERCENTS`.
    synthetic : Mask
        Whether a hop's ground or air is from the synthetic sample.
    credits : list of str
        What the sources of the ground ask to have said.
    """

    model: HopModel
    hops: list[HopStudy]
    gases: Floats
    p530: Floats
    synthetic: Mask
    credits: list[str]
    caveats: Caveats

    @property
    def number(self) -> Integers:
        """Each hop's number within its line."""
        return self.model.hops.number


def study_propagation(
    hops: Hops,
    dem: RasterSource | FilePath | None,
    options: PropagationOptions,
    monitor: Monitor,
    profiles: pd.DataFrame | None = None,
) -> Propagation:
    """Work out each hop. `profiles` are those of `read_air_profiles`, if they are at hand.

    A hop that cannot be worked out gets a caveat. Raises `RefractError` if every grid is too large,
    or if ASCENT fits on no hop.
    """
    reader = SettingReader(hops, PropagationOptions, monitor.part(0, 0))
    model = read_model(reader, options.plan, dem)
    survey = _survey(model, dem, monitor.part(0, 0.01))
    aims = read_aims(reader, options.beams, model, survey)
    source = AirSource(reader, model, options, monitor.part(0.01, 0.1), profiles)
    gases, p452_air = gas_loss(model, survey), read_p452_air(model, monitor.part(0.1, 0.1))
    count, is_sound = len(hops.line), ~model.faults.has() & ~model.radio.tilt.missing
    studies, remarks = [HopStudy()] * count, [Remarks() for _ in range(count)]
    refusals, solving = list[RefractError](), monitor.part(0.1, 1)

    has_land = model.land.cover is not None or model.land.obstacles is not None
    grounds = grounds_under(model, survey, Monitor(cancelled=monitor.cancelled))
    for done, (row, ground) in enumerate(grounds):
        if not is_sound[row]:
            continue
        own, stage = remarks[row], solving.part(done / count, (done + 1) / count)
        own.add(Code.LEVEL_GROUND, dem is None)
        own.add(Code.NEEDS_DEM, dem is None and has_land)
        path = build_path(model, row, ground, aims, options, dem is not None, own)
        p452 = predict_p452(model, row, path, p452_air.iloc[row])
        ascents, signal = None, None
        try:
            if (ascents := source.ascents(row, path, dem is not None, own)) is not None:
                signal = compute_signal(path.link, ascents, gases[row], p452.scatter, own, stage)
        except (TooSteep, TooLarge, NoSuchAscent) as error:
            own.add(Code.BEYOND_SOLVER, text=str(error))
            refusals.append(error)
        studies[row] = HopStudy(path, p452, ascents, signal)
        if ascents is not None and studies[row].solved > 1:
            _remark_on_statistics(ascents.table, own)
    _refuse_if_alike(refusals, sum(each.path is not None for each in studies))

    p530 = _predict_fading(model, survey, studies, gases, options, remarks, monitor)
    caveats = model.caveats + model.cover.caveats + survey.caveats.without(*OF_CLEARANCE)
    caveats += model.gain_a.caveats + model.gain_b.caveats + reader.take_caveats()
    if source.is_by_k:
        caveats += model.refraction.k.caveats.without(Code.CLIMATOLOGY)
    caveats += gather_remarks(remarks, monitor)
    caveats.quote(SYNTHETIC, survey.synthetic)
    synthetic = np.array([(Code.QUOTED, {"text": SYNTHETIC}) in own for own in remarks], bool)
    return Propagation(
        model,
        studies,
        gases,
        p530,
        synthetic | survey.synthetic,
        credit_ground(model, survey),
        caveats,
    )


def _refuse_if_alike(refusals: list[RefractError], count: int) -> None:
    """Stop a run in which all of so many hops are too large, or none has the chosen ascent."""
    kinds = set(map(type, refusals)) if len(refusals) == count else set()
    if kinds == {NoSuchAscent}:
        raise RefractError(f"{refusals[0]}.")
    if kinds == {TooLarge}:
        raise RefractError(
            f"The path is too large for the solver: {refusals[0]}. It grows with the frequency, "
            "the length, and the height and slopes of the ground."
        )


def _survey(model: HopModel, dem: RasterSource | FilePath | None, monitor: Monitor) -> Survey:
    """The survey of the hops. Without a DEM their ends stand at 0 m."""
    survey, zero = survey_terrain(model, dem, monitor), np.zeros(len(model.hops.line))
    if dem is not None:
        return survey
    return survey._replace(clearances=survey.clearances._replace(ground_a=zero, ground_b=zero))


def _remark_on_statistics(ascents: pd.DataFrame, remarks: Remarks) -> None:
    count, lower = len(ascents), [each for each in LOSS_PERCENTS if each < 50]
    supported = [100 - each for each in lower if count >= least_sample(each / 100)]
    is_few = len(supported) < len(lower)
    remarks.add(Code.FEW_ASCENTS, is_few, count=count, percent=max(supported, default=50))
    months, hours = ascents["time"].dt.month.nunique(), ascents["hour"].dropna()
    remarks.add(Code.PART_OF_YEAR, 0 < months < 12, count=months)
    shares = hours.value_counts(normalize=True)
    usual = sorted(shares.index[shares >= 0.02])
    listed = ", ".join(f"{hour:02.0f}" for hour in usual)
    remarks.add(Code.LAUNCH_HOURS, 0 < len(usual) <= MOST_HOURS_NAMED, hours=listed)


def _predict_fading(
    model: HopModel,
    survey: Survey,
    studies: list[HopStudy],
    gases: Floats,
    options: PropagationOptions,
    remarks: list[Remarks],
    monitor: Monitor,
) -> Floats:
    """P.530's losses of the hops that have several ascents and a line of sight."""
    usual, own_dn1 = np.full((2, len(studies)), np.nan)
    for row, (path, _, ascents, _) in enumerate(studies):
        if path is None or ascents is None or studies[row].solved < 2:
            continue
        link, k = path.link, model.refraction.k.value[row]
        heights = link.a.height, link.b.height
        terrain = Diffraction(
            path.ground.terrain, link.frequency, *heights, link.vertical, path.sea_share
        )
        if not terrain.is_blocked(k).item():
            usual[row] = model.free_space_db[row] + gases[row] + terrain.loss(k).item()
            own_dn1[row] = percentile(ascents.table["g65"].dropna().to_numpy(float), 1)
    if np.isnan(usual).all():
        return np.full((len(P530_PERCENTS), len(studies)), np.nan)
    depths, taken = predict_p530(model, survey, options.plan, own_dn1, monitor)
    for row in np.flatnonzero(np.isfinite(usual)):
        remarks[row].add(Code.OWN_DN1, np.isfinite(taken[row]), value=taken[row])
        remarks[row].add(Code.NO_P530, np.isnan(depths[:, row]).all())
    return usual + depths
