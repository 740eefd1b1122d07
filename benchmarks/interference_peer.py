"""Times pycraf on the cases that interference.py saved. It runs in pycraf's own environment."""

# mypy: disable-error-code="import-not-found, import-untyped"

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from astropy import units
from measure import repeated
from pycraf import conversions, pathprof
from pycraf.pathprof import cyprop

# Of PathProp's leading arguments, and of its keywords.
UNITS = (units.GHz, units.K, units.hPa, *[units.deg] * 4, *[units.m] * 3, units.percent)
KEYWORD_UNITS = {
    "delta_N": conversions.dimless / units.km,
    "N0": conversions.dimless,
    "hprof_dists": units.km,
    "hprof_heights": units.m,
    "hprof_bearing": units.deg,
    "hprof_backbearing": units.deg,
}

# The compiled core has no defaults. These are PathProp's.
CORE_DEFAULTS = {
    **dict.fromkeys(("d_tm", "d_lm", "d_ct", "d_cr")),
    **dict.fromkeys(("zone_t", "zone_r"), pathprof.CLUTTER.UNKNOWN),
    "omega": 0,
    "polarization": 0,
    "version": 16,
    "generic_heights": False,
    "base_water_density": 7.5,
}


def plain_calls(case: dict[str, Any]) -> list[Any]:
    """For each path, the arguments and the keywords of `PathProp` as plain numbers."""
    cuts, calls = np.cumsum(case["size"])[:-1], []
    profiles = zip(np.split(case["distance"], cuts), np.split(case["height"], cuts), strict=True)
    for n, (distance, height) in enumerate(profiles):
        arguments = (
            *(case["frequency"][n], 288.15, 1013.0, *case["ends"][n].ravel(), *case["masts"][n]),
            *(1000 * distance[1], case["percent"][n]),
        )
        values = (case["dn"][n], case["n0"][n], distance, height, 0.0, 0.0)
        calls.append((arguments, dict(zip(KEYWORD_UNITS, values, strict=True))))
    return calls


def with_units(arguments: Any, keywords: Any) -> Any:
    return (
        [value * unit for value, unit in zip(arguments, UNITS, strict=True)],
        {name: value * KEYWORD_UNITS[name] for name, value in keywords.items()},
    )


def losses(calls: list[Any], path: Callable[..., Any], loss: Callable[..., Any]) -> list[Any]:
    return [loss(path(*arguments, **keywords))[4] for arguments, keywords in calls]


if __name__ == "__main__":
    plain = plain_calls(dict(np.load(sys.argv[1])))
    labelled = [with_units(*call) for call in plain]
    public, found = repeated(losses, labelled, pathprof.PathProp, pathprof.loss_complete)
    path = partial(cyprop._PathProp, **CORE_DEFAULTS)
    core, _ = repeated(losses, plain, path, cyprop.path_attenuation_complete_cython)
    np.savez(sys.argv[2], public=public, core=core, losses=[each.value for each in found])
