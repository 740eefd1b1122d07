"""Take the manual's pictures, by running `screenshot_scenes.py` in the desktop."""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests" / "support"))
    from desktop import run_in_desktop

    with tempfile.TemporaryDirectory() as folder:
        done = run_in_desktop(
            ROOT / "tools" / "screenshot_scenes.py", folder, REFRACT_HOME=folder,
            PICTURES=str(ROOT / "docs" / "images"),
        )  # fmt: skip
    sys.exit(done.stderr[-3000:] if done.returncode else 0)
