"""The QGIS desktop on a virtual screen, with a fresh profile and the plugin enabled."""

import os
import subprocess
from pathlib import Path

# Besides the plugin, these keep QGIS from asking the network for news and updates.
SETTINGS = """
[PythonPlugins]
refract_plugin=true
processing=true
[qgis]
checkVersion=false
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[plugin-manager]
automatically-check-for-updates=false
"""
# QGIS shows a script's exception in a dialog and waits, so the script is run from this.
STARTER = """
import faulthandler, os, runpy, traceback
from qgis.PyQt.QtCore import QTimer

def start():
    faulthandler.dump_traceback_later({timeout}, exit=True, file=2)
    faulthandler.enable(2)
    status = 0
    try:
        runpy.run_path({script!r}, run_name="__main__")
    except BaseException:
        os.write(2, traceback.format_exc().encode())
        status = 1
    if status or not {stays}:
        os._exit(status)

QTimer.singleShot(0, start)
"""


def run_in_desktop(script, folder, timeout=240, stays=False, **environment):
    """Run a Python file in the desktop, in `folder`, and give the finished process.

    If QGIS `stays` after the file's last line, the file has to see that it quits.
    """
    settings = Path(folder, "desktop", "profiles", "default", "QGIS", "QGIS3.ini")
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(SETTINGS)
    starter = Path(folder, "desktop", "start.py")
    starter.write_text(STARTER.format(script=str(script), timeout=timeout, stays=stays))
    inherited = {
        key: value for key, value in os.environ.items() if key != "QGIS_CUSTOM_CONFIG_PATH"
    }
    command = [
        *("xvfb-run", "-a", "-s", "-screen 0 1400x900x24", "qgis", "--nologo", "--noversioncheck"),
        *("--profiles-path", Path(folder, "desktop"), "--code", starter),
    ]
    return subprocess.run(
        command,
        cwd=folder,
        env={**inherited, "QT_QPA_PLATFORM": "xcb", **environment},
        capture_output=True,
        text=True,
        timeout=timeout + 60,
    )
