"""Take the manual's pictures, by running `screenshot_scenes.py` in the desktop."""

import os
import sys
import tempfile
from pathlib import Path

import matplotlib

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


if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests" / "support"))
    from desktop import run_in_desktop
    from server import serving
    from tiles import Mirror

    with tempfile.TemporaryDirectory() as folder, serving() as server:
        Mirror(server).los_angeles(DATA)
        done = run_in_desktop(
            ROOT / "tools" / "screenshot_scenes.py", folder, REFRACT_HOME=folder,
            REFRACT_TERRAIN_URL=server.url, PICTURES=str(ROOT / "docs" / "images"),
        )  # fmt: skip
        if not done.returncode:
            draw_sheet(Path(folder, "sample"))
    sys.exit(done.stderr[-3000:] if done.returncode else 0)
