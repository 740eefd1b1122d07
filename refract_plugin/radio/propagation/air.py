"""The air of each hop, from whichever source is given: profiles, the sea, or the hop's own k."""

from dataclasses import astuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.caveat_codes import Code
from ...core.declarations import parameters_of
from ...core.fields import SYNTHETIC
from ...geo.extents import extent_around, widen_extent
from ...monitor import Monitor
from ...options import WGS84, Extent
from ...options.propagation import PropagationOptions, SeaWeather
from ...physics.evaporation import evaporation_duct
from ...physics.gradient import DUCTING, gradient_of_k
from ...physics.parabolic import Profile
from ...weather.air_profiles import read_air_profiles
from ...weather.sea_air import sea_air
from ..links.hops import Hops
from ..links.model import HopModel, placed_paths
from ..links.settings import SettingReader
from ..links.sources import Source
from .ascents import Ascents, lay_ascents, one_air
from .choice import choose_profiles, is_typed_along
from .paths import HopPath
from .remarks import Remarks

SURFACE_M = 330.0  # M-units; only changes of M matter
HIGHEST_M = 30_000.0  # above anything that the solver reaches
DUCT_LEVELS = np.r_[0, np.geomspace(1e-4, HIGHEST_M, 4000)]
STABLE_KELVIN = 0.5  # by which air that is warmer than the sea counts as stable
MOSTLY = 0.9


def surroundings(hops: Hops, km: float) -> Extent:
    """The area in which profiles are sought for some hops."""
    paths = placed_paths(hops)
    if not len(paths.metres):
        return Extent(-180, -90, 180, 90)
    samples = paths.samples(8 * paths.lines.size)
    return widen_extent(extent_around(samples.lon, samples.lat, WGS84), km)


class AirSource:
    """Gives the `Ascents` of each hop of a model.

    Parameters
    ----------
    reader : SettingReader
        Finds the settings that may vary by hop.
    model : HopModel
        Its k gives the air where nothing else does.
    options : PropagationOptions
        Has the sources.
    monitor : Monitor
        Gets the progress of reading profiles.
    profiles : pandas.DataFrame, optional
        What `read_air_profiles` gives for them, if that is at hand.
    """

    def __init__(
        self,
        reader: SettingReader,
        model: HopModel,
        options: PropagationOptions,
        monitor: Monitor,
        profiles: pd.DataFrame | None = None,
    ) -> None:
        self._model, self._options, self._profiles = model, options, profiles
        if profiles is None and options.profiles.source is not None:
            near = surroundings(model.hops, options.profiles.distance)
            self._profiles = read_air_profiles(options.profiles, near, monitor)
        self._duct = reader.read("EVAPORATION", options.evaporation).value
        readings = zip(parameters_of(SeaWeather), astuple(options.sea_weather), strict=True)
        self._weather = np.array([reader.read(each.key, value).value for each, value in readings])

    @property
    def is_by_k(self) -> bool:
        """Whether the air is that of the hops' k."""
        return self._profiles is None and not self._options.is_at_sea

    def ascents(self, row: int, path: HopPath, has_dem: bool, remarks: Remarks) -> Ascents | None:
        """Those of the hop in a row; None if it has no usable air, which `remarks` then say.

        Raises `NoSuchAscent`.
        """
        if self._profiles is not None:
            line, options = self._model.hops.paths.part(np.array([row])), self._options.profiles
            chosen = choose_profiles(self._profiles, line, options, remarks)
            in_chain = self._model.hops.in_chain[row]
            remarks.add(Code.OWN_DISTANCES, in_chain and is_typed_along(self._profiles))
            return lay_ascents(chosen, path, has_dem, options.heights, remarks)
        if self.is_by_k:
            return self._by_k(row, path, remarks)
        remarks.add(Code.EVAPORATION_ON_LAND, has_dem and path.sea_share < MOSTLY)
        remarks.add(Code.SMOOTH_SEA)
        if self._options.sea_weather.is_set:
            return _by_sea_weather(self._weather[:, row], path, remarks)
        if np.isnan(duct := self._duct[row]):
            remarks.add(Code.UNUSABLE, what="EVAPORATION from 0 to 100 m")
            return None
        profile = Profile(path.floor + DUCT_LEVELS, SURFACE_M + evaporation_duct(DUCT_LEVELS, duct))
        return one_air(profile, f"evaporation duct of {duct:g} m", duct)

    def _by_k(self, row: int, path: HopPath, remarks: Remarks) -> Ascents | None:
        k = self._model.refraction.k
        if k.missing[row]:
            remarks.add(Code.UNUSABLE, what="k")
            return None
        origin = "the climatology" if k.is_from(Source.BUILT_IN)[row] else k.origin[row]
        remarks.add(Code.EVEN_AIR, k=k.value[row], origin=origin)
        remarks.add(Code.QUOTED, k.synthetic[row], text=SYNTHETIC)
        gradient, above = (gradient_of_k(k.value[row]) - DUCTING) / 1000, np.array([0, HIGHEST_M])
        profile = Profile(path.floor + above, SURFACE_M + gradient * above)
        return one_air(profile, f"k = {k.value[row]:.3g} from {origin}")


def _by_sea_weather(readings: Floats, path: HopPath, remarks: Remarks) -> Ascents | None:
    if np.isnan(readings).any():
        remarks.add(Code.UNUSABLE, what="weather at sea")
        return None
    wind, air, humidity, sea, sensors = readings.tolist()
    height, m, duct = sea_air(wind, air, humidity, sea, sensors)
    if np.isnan(duct):
        remarks.add(Code.NO_DUCT_HEIGHT)
        return None
    remarks.add(Code.STABLE_SEA_AIR, air - sea > STABLE_KELVIN)
    return one_air(Profile(path.floor + height, m), "weather at sea, by COARE 3.6", duct)
