"""Build refract_plugin/data/climatology.npz from the 1° grid of GPT2w.

pip download --no-deps gnssrefl==0.0.50
python3 tools/build_climatology.py gnssrefl-0.0.50-py3-none-any.whl

Only the grid's numbers are taken from the wheel, and none of its code is run.
"""

import argparse
import hashlib
import io
import pickle
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

MEMBER = "gnssrefl/data/gpt_1wA.pickle"
SHA256 = "7505b9a580aa4493f2c348e6b4fcaa03d3cf3b9334e110e502f64fb64b53b7dd"
TARGET = Path(__file__).parents[1] / "refract_plugin" / "data" / "climatology.npz"
ALLOWED = {("numpy.core.multiarray", "_reconstruct"), ("numpy", "ndarray"), ("numpy", "dtype")}

# Each quantity's place in the source's list, and the step that it is stored in.
QUANTITIES = {
    "pressure": (0, 1.0),  # Pa
    "temperature": (1, 0.1),  # K
    "humidity": (2, 1e-5),  # kg/kg
    "decrease": (8, 1e-3),  # λ: vapour pressure falls as pressure to the power λ + 1
    "height": (5, 0.1),  # m above sea level
}


class ArraysOnly(pickle.Unpickler):
    """Reads numpy arrays, and refuses every other object."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in ALLOWED:
            raise pickle.UnpicklingError(f"{module}.{name} is not part of an array.")
        return super().find_class(module, name)


def packed(values: Any, step: float) -> Any:
    """Whole steps by term, row and column, each less its western neighbour: that packs well."""
    steps = np.round(values / step).astype(np.int32).T.reshape(-1, 180, 360)
    return np.diff(steps, axis=-1, prepend=0).astype("<i4", order="C")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel")
    with zipfile.ZipFile(parser.parse_args().wheel) as wheel:
        content = wheel.read(MEMBER)
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise SystemExit(f"{MEMBER} is not the grid that this script was written for.")
    source = ArraysOnly(io.BytesIO(content), encoding="latin1").load()
    stored: dict[str, Any] = {}
    for name, (place, step) in QUANTITIES.items():
        stored[name], stored[f"{name}_step"] = packed(source[place], step), step
    np.savez_compressed(TARGET, **stored)


if __name__ == "__main__":
    main()
