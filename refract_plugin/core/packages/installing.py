"""Installing pure-Python packages with pip into a folder of our own, and nothing compiled."""

import importlib
import importlib.util
import os
import subprocess  # nosec B404
import sys
from collections.abc import Sequence
from pathlib import Path

from ...errors import Cancelled, RefractError
from ...monitor import Monitor
from .dependencies import failed_imports, host_versions, is_available, try_imports, with_stand_ins
from .interpreter import interpreter
from .releases import COMPANIONS, SOURCE_ONLY, requirement

POLL_SECONDS = 0.1
# Only wheels that are tagged py3-none-any: no build is run, and none holds compiled code.
ONLY_PURE = ("--only-binary=:all:", "--platform=any", "--implementation=py", "--abi=none")
QUIET = ("--quiet", "--no-input", "--disable-pip-version-check", "--retries=2")


def use_packages_in(folder: Path) -> None:
    """Let Python find what has been installed in a folder, ahead of a broken copy elsewhere."""
    if folder.is_dir() and str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    importlib.invalidate_caches()


def install_missing(
    folder: Path, source: str, proxy: str, monitor: Monitor, extras: Sequence[str] = ()
) -> list[str]:
    """Install those pure-Python packages that are missing or broken, and give their names.

    Parameters
    ----------
    folder
        Where they go. They can be imported at once.
    source
        A folder of wheels or the address of an index. If empty, pip's settings apply.
    proxy
        The address of a proxy. If empty, the system's settings apply.
    monitor
        Gets a line for each package.
    extras
        Those of `ON_REQUEST` that are wanted too.
    """
    installed = []
    for name in failed_imports(try_imports(with_stand_ins([*COMPANIONS, *extras]), monitor)):
        try:
            for each in filter(_would_be_mended, (*COMPANIONS.get(name, ()), name)):
                _install(each, folder, source, proxy, monitor)
                installed.append(each)
        except RefractError as error:
            if name not in SOURCE_ONLY or isinstance(error, Cancelled):
                raise
            monitor.warn(str(error))  # a folder of wheels seldom has it, and little needs it
    return installed


def download_wheel(asked: str, folder: Path, proxy: str, monitor: Monitor) -> None:
    """Save the pure wheel of a requirement from the user's package index, and run none of it."""
    _pip("download", [*ONLY_PURE, *QUIET, f"--dest={folder}", "--no-deps", asked], proxy, monitor)


def _install(name: str, folder: Path, source: str, proxy: str, monitor: Monitor) -> None:
    asked = requirement(name, host_versions())
    monitor.info(f"Installing {asked} into {folder}.")
    kinds = ["--use-pep517"] if name in SOURCE_ONLY else ONLY_PURE
    target = ["--no-user", "--upgrade", f"--target={folder}"]
    _pip(
        "install",
        [*kinds, *QUIET, "--no-compile", *target, *_source(source), "--no-deps", asked],
        proxy,
        monitor,
    )
    for module in [each for each in sys.modules if each.partition(".")[0] == name]:
        del sys.modules[module]  # what a failed import left behind
    use_packages_in(folder)


def _would_be_mended(name: str) -> bool:
    """Whether a package is absent or broken itself, and not just waiting for another."""
    error = failed_imports(try_imports([name])).get(name)
    if error is None:
        return False
    if name.endswith("xarray") and not (is_available("numpy") and is_available("pandas")):
        return False  # which release fits cannot be told
    absent = error.name if isinstance(error, ModuleNotFoundError) else None
    return absent not in ("rasterio", "pyproj")


def _source(source: str) -> list[str]:
    if not source:
        return []
    if source.startswith(("http://", "https://")):
        return [f"--index-url={source}"]
    folder = Path(source).expanduser()
    if not folder.is_dir():
        raise RefractError(f"{source} is neither a folder of wheels nor an http or https address.")
    return ["--no-index", f"--find-links={folder.absolute()}"]


def _pip(action: str, arguments: list[str], proxy: str, monitor: Monitor) -> None:
    """Run pip, with the last argument as the package. A cancel ends it."""
    # A proxy's password is kept off the command line, which other users can read.
    proxies = dict.fromkeys(("http_proxy", "https_proxy"), proxy) if proxy else {}
    with subprocess.Popen(  # noqa: S603  # nosec B603
        [*_pip_command(), action, *arguments],
        env={**os.environ, **proxies, "PIP_REQUIRE_VIRTUALENV": "0"},
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        text=True, errors="replace", creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:  # fmt: skip
        output = None
        while output is None:
            try:
                output = process.communicate(timeout=POLL_SECONDS)[0]
            except subprocess.TimeoutExpired:
                if monitor.cancelled():
                    process.kill()
                    monitor.check()
    if process.returncode:
        last_lines = "\n".join(output.strip().splitlines()[-4:])
        raise RefractError(f"pip could not {action} {arguments[-1]}:\n{last_lines}")


def _pip_command() -> list[str]:
    python = interpreter()
    if python is None:
        raise RefractError("The Python of this QGIS cannot be found, so nothing can be installed.")
    if importlib.util.find_spec("pip"):
        return [str(python), "-m", "pip"]
    # Python carries pip as a wheel, from which it also runs.
    for folder in (
        Path(os.__file__).parent / "ensurepip/_bundled",
        Path("/usr/share/python-wheels"),
    ):
        for wheel in folder.glob("pip-*.whl"):
            return [str(python), str(wheel / "pip")]
    raise RefractError(
        "The Python of this QGIS has no pip. Add the package python3-pip as you installed QGIS."
    )
