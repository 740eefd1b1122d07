"""Maps of the climatology itself, corrected towards stations where there are any."""

from dataclasses import dataclass, field

import numpy as np

from ...climatology import Normal
from ...climatology.seasons import YEAR, Season
from ...geo.cell_ground import split_cells
from ...geo.grid import Grid
from ...geo.terrain import Terrain
from ...monitor import Monitor
from ...options import Derivation
from ...physics.gradient import finite_k, k_error
from ...physics.refractivity import sea_level_refractivity
from .climatology_correction import ClimatologyCorrection
from .dataset import SHARE_SUFFIX
from .ground_climate import cell_normals
from .methods import cell_centres
from .profile_maps import CORE, Bands, class_band


@dataclass
class ClimatologyMapper:
    """Maps the climatology of any season onto one grid. A cell holds the mean over its area.

    With `shares`, each corrected quantity also gets the share of it that comes from stations.
    """

    grid: Grid
    terrain: Terrain
    derivation: Derivation
    extras: frozenset[str] = frozenset()
    correction: ClimatologyCorrection | None = None
    shares: bool = False
    off_dem: int = field(default=0, init=False)  # the cells for which the DEM had no height

    @property
    def corrected(self) -> list[str]:
        """The quantities that stations correct."""
        return list(self.correction.of_year) if self.correction else []

    def layers(self, seasons: list[Season], monitor: Monitor) -> list[Bands]:
        """N0, ΔN, G, k and the extras, for each season."""
        names = [*CORE, *({"ns"} & self.extras)]
        maps = np.full((len(seasons), len(names), 3, self.grid.count), np.nan, dtype=np.float32)
        for cells, lon, lat, part in cell_centres(self.grid, monitor):
            parts = split_cells(self.grid, lon, lat, self.terrain, part)
            self.off_dem += int(parts.off_dem.sum())
            thinning = parts.mean(
                1 / sea_level_refractivity(1, parts.ground, self.derivation.scale_height)
            )
            annual = cell_normals(parts, YEAR, self.derivation) if self.corrected else {}
            places = lon, lat
            yearly = self.correction.yearly_at(places, part) if self.correction else {}
            for number, season in enumerate(seasons):
                part.step(number / len(seasons))
                usual = cell_normals(parts, season, self.derivation)
                found, shares = dict(usual), {}
                if self.correction:
                    for name in self.corrected:
                        found[name], shares[name] = self.correction.apply(
                            name,
                            season,
                            usual[name],
                            annual[name].error,
                            yearly[name],
                            places,
                            part,
                        )
                shift = found["n0"].value - usual["n0"].value
                found["ns"] = Normal(
                    usual["ns"].value + thinning * shift, thinning * found["n0"].error
                )
                none = np.zeros(len(lon))
                maps[number][..., cells] = [(*found[n], shares.get(n, none)) for n in names]
        return [self._bands(dict(zip(names, each, strict=True))) for each in maps]

    def _bands(self, maps: dict[str, np.ndarray]) -> Bands:
        bands: Bands = {name: (value, error) for name, (value, error, _) in maps.items()}
        bands["k"] = finite_k(bands["g"][0]), k_error(*bands["g"])
        if "class" in self.extras:
            bands["class"] = (class_band(bands["g"][0], self.derivation.scheme),)
        if self.shares and self.corrected:
            bands.update({name + SHARE_SUFFIX: (maps[name][2],) for name in CORE})
        return bands
