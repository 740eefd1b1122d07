"""pywaveprop on the surface duct. It prints a line of JSON for each of its grids."""

import json
import time
from typing import Any

import numpy as np
from rwp.environment import PerfectlyElectricConducting, Terrain, Troposphere
from rwp.sspade import (
    GaussAntenna,
    HelmholtzPropagatorComputationalParams,
    TroposphericRadioWaveSSPadePropagator,
)

WAVELENGTH = 0.299792458 / 3
PLACES = ((50e3, 30), (100e3, 30), (100e3, 200))
# The range step and the height step in m, and the order of its Padé approximation.
COARSER = [
    *((200, 0.5, (7, 8)), (200, 1, (7, 8)), (250, 1, (7, 8))),
    *((100, 1, (3, 4)), (125, 1, (4, 5)), (200, 1.5, (7, 8))),
]


def solve(**grid: Any) -> dict[str, Any]:
    """The seconds, and the losses at `PLACES`."""
    air = Troposphere(flat=False)
    air.terrain, air.z_max = Terrain(ground_material=PerfectlyElectricConducting()), 300
    air.M_profile = lambda x, z: np.interp(z, [0, 100, 10100], [350, 330, 1510])
    sender = GaussAntenna(
        wavelength=WAVELENGTH, height=30, beam_width=2, elevation_angle=0, polarz="H"
    )
    start, settings = time.perf_counter(), HelmholtzPropagatorComputationalParams(**grid)
    settings.max_height_m = 300
    field = TroposphericRadioWaveSSPadePropagator(
        antenna=sender, env=air, max_range_m=100e3, comp_params=settings
    ).calculate()
    seconds, losses = time.perf_counter() - start, []
    for x, z in PLACES:
        u = np.interp(z, field.z_grid, np.abs(field.field[np.abs(field.x_grid - x).argmin()]))
        losses.append(20 * np.log10(4 * np.pi * x / WAVELENGTH / (u * np.sqrt(WAVELENGTH * x))))
    return {"seconds": seconds, "losses": losses}


if __name__ == "__main__":
    for _ in range(3):
        print(json.dumps({"grid": "its own", **solve()}))
    for dx, dz, order in COARSER:
        found = solve(
            dx_wl=dx / WAVELENGTH, dz_wl=dz / WAVELENGTH, exp_pade_order=order, z_order=4,
            modify_grid=False, x_output_filter=1, z_output_filter=1,
        )  # fmt: skip
        print(json.dumps({"grid": f"{dx} m by {dz} m, order {order}", **found}))
