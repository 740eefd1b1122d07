"""The planner's desk in the real desktop, beside the same plans from the toolbox.

The hops are synthetic. The ground is the real SRTM tile, or the mirror of `terrain.py`.
"""

import os
import sys
import tempfile
from pathlib import Path

import itu_made
import tiles
from desktop import run_in_desktop
from network import DEM, HOPS, TILE, hops
from server import serving
from terrain import fill

import refract_plugin as refract

RADIO = {
    "freq_ghz": 11.2,
    "height_a": 30,
    "height_b": 30,
    "dish": 1.2,
    "radio": "generic-11ghz-28mhz",
}
OPENINGS = 3


def main() -> None:
    with serving() as server, tempfile.TemporaryDirectory() as folder:
        os.environ.update(REFRACT_HOME=folder, REFRACT_TERRAIN_URL=server.url)
        fill(tiles.Mirror(server))
        itu_made.serve_maps(server, dn1="-300", rain="40")
        for name, box, dem in (("srtm", TILE, DEM), ("fetched", (15, 45, 16, 46), None)):
            table = hops(HOPS, box).assign(**RADIO)
            table.iloc[0, :4] = box[0] + 0.3, box[1] + 0.5, box[0] + 0.68, box[1] + 0.5  # 30 km
            for count in (1, HOPS):
                path = Path(folder, f"{name}_{count}.gpkg")
                refract.create_network(
                    table[:count], dem=dem, output=path, monitor=refract.Monitor()
                )
        os.environ.update(REFRACT_ITU_URL=server.url)
        refract.install_itu_maps(monitor=refract.Monitor())
        print("| Case | Seconds | Longest pause of the window |\n|---|---|---|")
        for scene in sys.argv[1:] or ("edits", "busy", *["srtm", "fetched"] * OPENINGS):
            done = run_in_desktop(
                Path(__file__).with_name("desk_scenes.py"), folder, 500, SCENE=scene
            )
            print(
                done.stdout,
                done.stderr[-2000:] if done.returncode else "",
                sep="",
                end="",
                flush=True,
            )


if __name__ == "__main__":
    main()
