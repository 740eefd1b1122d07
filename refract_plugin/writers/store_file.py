"""The store's file: a CF contiguous ragged array of profiles in compressed netCDF-4."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..core.version import __version__
from ..monitor import Monitor
from ..readers.netcdf import LIBRARY, library
from ..readers.occultations.store import CHUNK, TEXTS, VERSION, VERSION_ATTRIBUTE

VALUES_AT_ONCE = 128 * CHUNK
N = {"units": "1e-6", "coordinates": "time lat lon height"}
# Type, dimension and attributes.
VARIABLES: dict[str, tuple[str, str, dict[str, str]]] = {
    "key": ("i8", "profile", {"long_name": "Hash of the profile", "cf_role": "profile_id"}),
    "time": ("f8", "profile", {"standard_name": "time", "units": "seconds since 1970-01-01"}),
    "lon": ("f8", "profile", {"standard_name": "longitude", "units": "degrees_east"}),
    "lat": ("f8", "profile", {"standard_name": "latitude", "units": "degrees_north"}),
    "row_size": ("i4", "profile", {"long_name": "Number of levels", "sample_dimension": "level"}),
    "synthetic": ("i1", "profile", {"long_name": "1 for synthetic data"}),
    "source": ("S1", "profile", {"long_name": "Source file"}),
    "product": ("S1", "profile", {"long_name": "Product and processing version"}),
    "satellites": ("S1", "profile", {"long_name": "Receiver and transmitter"}),
    "n_type": ("S1", "profile", {"long_name": "analysed, observed or model"}),
    "height": ("f4", "level", {"standard_name": "altitude", "units": "m", "positive": "up"}),
    "analysed": ("f4", "level", {"long_name": "Analysed refractivity", **N}),
    "observed": ("f4", "level", {"long_name": "Observed refractivity", **N}),
    "input": (
        "i8",
        "file",
        {"long_name": "Hash of the name, size and time of a file that was read"},
    ),
}


def create(path: Path) -> None:
    """Write an empty store.

    Parameters
    ----------
    path : pathlib.Path
        The file to write, at a path in ASCII.
    """
    with LIBRARY, library().Dataset(path, "w") as dataset:
        dataset.setncatts(
            {
                "Conventions": "CF-1.9",
                "featureType": "profile",
                "title": "Refractivity profiles",
                "history": f"Made by Refract {__version__}",
                VERSION_ATTRIBUTE: VERSION,
            }
        )
        for name in ("profile", "level", "file"):
            dataset.createDimension(name, None)
        for name, (kind, dimension, attributes) in VARIABLES.items():
            dimensions, chunks = [dimension], [CHUNK if dimension == "level" else CHUNK // 4]
            if name in TEXTS:
                dimensions.append(dataset.createDimension(f"{name}_length", TEXTS[name]).name)
                chunks.append(TEXTS[name])
            variable = dataset.createVariable(
                name, kind, dimensions, zlib=True, complevel=1, chunksizes=chunks,
                fill_value=np.nan if kind == "f4" else None,
            )  # fmt: skip
            variable.setncatts({**attributes, **({"_Encoding": "utf-8"} if name in TEXTS else {})})


def append(dataset: Any, arrays: Mapping[str, Any], monitor: Monitor) -> None:
    """Add values to the end of a store's variables.

    Parameters
    ----------
    dataset : netCDF4.Dataset
        The store, open for writing.
    arrays : mapping of str to numpy.ndarray
        The new values, by their names in `VARIABLES`. Texts are bytes of the stored width.
    monitor : Monitor
        Can cancel the writing.
    """
    dataset.set_auto_chartostring(False)
    ends = {name: dimension.size for name, dimension in dataset.dimensions.items()}
    for name, values in arrays.items():
        stored = values.view("S1").reshape(len(values), -1) if name in TEXTS else values
        end = ends[VARIABLES[name][1]]
        for start in range(0, len(values), VALUES_AT_ONCE):
            monitor.check()
            part = stored[start : start + VALUES_AT_ONCE]
            dataset[name][end + start : end + start + len(part)] = part
