"""Take the manual's pictures, by running `screenshot_scenes.py` in the desktop."""

import io
import os
import re
import sys
import tempfile
from pathlib import Path

import matplotlib
import pandas as pd

import refract_plugin as refract
from refract_plugin.monitor import SILENT
from refract_plugin.writers.figure import STYLE

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("REFRACT_DATA") or ROOT.parent / "shared" / "data")


def draw_sheet(folder: Path) -> None:
    """The README's sheet of maps, from the sample in a folder."""
    sites = refract.radiosonde_sites(folder / "synthetic_soundings", monitor=SILENT).output
    _, sheet = refract.grid_occultations(
        folder / "synthetic_occultations", extent=(5, 35.5, 27, 48), cell_size=0.125,
        stations=sites, fill=True, figure=True, monitor=SILENT,
    )  # fmt: skip
    with matplotlib.rc_context(STYLE):
        sheet.savefig(ROOT / "docs" / "images" / "sheet.png", dpi=150)


def write_ring(path: Path) -> None:
    """The hops that docs/ring.md begins with, with a generic radio."""
    page = (ROOT / "docs" / "ring.md").read_text()
    table = pd.read_csv(io.StringIO(re.findall(r"(?s)sketch.csv <<.*?\n(.*?)\n[A-Z]+\n", page)[0]))
    radio = {"freq_ghz": 11.2, "pol": "V", "radio": "generic-11ghz-28mhz", "dish": 1.2, "losses": 2}
    table.assign(**radio).to_csv(path, index=False)


if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests" / "support"))
    from desktop import run_in_desktop
    from server import serving
    from tiles import Mirror

    with tempfile.TemporaryDirectory() as folder, serving() as server:
        Mirror(server).los_angeles(DATA)
        write_ring(Path(folder, "ring.csv"))
        done = run_in_desktop(
            ROOT / "tools" / "screenshot_scenes.py", folder, REFRACT_HOME=folder,
            REFRACT_TERRAIN_URL=server.url, PICTURES=str(ROOT / "docs" / "images"),
            RING_DEM=str(DATA / "terrain" / "N44W072.hgt"),
            GDAL_PAM_ENABLED="NO",  # or QGIS leaves its statistics beside that tile
            PYTHONPATH=os.pathsep.join([sys.path[-1], os.environ.get("PYTHONPATH", "")]),
        )  # fmt: skip
        if not done.returncode:
            draw_sheet(Path(folder, "sample"))
    sys.exit(done.stderr[-3000:] if done.returncode else 0)
