"""Rain fades measured on operating links, beside those predicted from nearby gauges.

The data are eight days of OpenRainER (ARPAE and Lepida, CC BY 4.0), in REFRACT_DATA.
"""

import os
from pathlib import Path

import numpy as np
import xarray as xr

from refract_plugin.core.arrays import Floats
from refract_plugin.physics.rain import crane_attenuation, p838_coefficients

PERCENTS = np.array([1, 0.3, 0.1])
FAULTY = ["70", "126", "245", "307", "413"]  # they fade deeply while their gauges are dry
NEAREST = 3  # gauges for each link
READINGS_AN_HOUR = 4


def fades(folder: Path) -> dict[str, list[Floats]]:
    """Each link's attenuation in dB: measured by the minute, and predicted for each reading."""
    links = xr.load_dataset(folder / "openrainer_cml_8d.nc").isel(sublink_id=0)
    gauges = xr.load_dataset(folder / "openrainer_gauges_8d.nc")
    gauges = gauges.sel(id=gauges["rainfall_amount"].notnull().mean("time") > 0.9)
    found: dict[str, list[Floats]] = {"Measured": [], "Crane": [], "The same rate all along": []}
    for name in links["cml_id"].to_numpy():
        link = links.sel(cml_id=name)
        loss = (link["tsl"] - link["rsl"]).dropna("time").to_numpy()
        if name in FAULTY or len(loss) < links.sizes["time"] / 2:
            continue
        rates, km = _rates_near(link, gauges), float(link["length"]) / 1000
        tilt = 90 if str(link["polarization"].item()).lower().startswith("v") else 0
        k, alpha = p838_coefficients(float(link["frequency"]) / 1000, tilt)
        found["Measured"].append(loss - np.median(loss))
        found["Crane"].append(crane_attenuation(km, rates, k, alpha))
        found["The same rate all along"].append(k * rates**alpha * km)
    return found


def _rates_near(link: xr.Dataset, gauges: xr.Dataset) -> Floats:
    lon, lat = ((link[f"site_0_{axis}"] + link[f"site_1_{axis}"]) / 2 for axis in ("lon", "lat"))
    distance = np.hypot((gauges["lon"] - lon) * np.cos(np.radians(lat)), gauges["lat"] - lat)
    depth = gauges["rainfall_amount"].to_numpy()[np.argsort(np.asarray(distance))[:NEAREST]]
    return READINGS_AN_HOUR * depth[depth >= 0]


def pooled(attenuations: list[Floats]) -> Floats:
    """The dB exceeded for PERCENTS of the time, over all links together."""
    return np.percentile(np.concatenate(attenuations), 100 - PERCENTS)


def main() -> None:
    from measure import row

    data = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
    found = fades(data / "links" / "measured")
    row(f"{len(found['Measured'])} links, dB exceeded", *(f"{p:g} %" for p in PERCENTS))
    row(*["---"] * (1 + len(PERCENTS)))
    for name, attenuations in found.items():
        row(name, *(f"{value:.1f}" for value in pooled(attenuations)))
    measured, predicted = (
        np.array([np.percentile(each, 100 - PERCENTS) for each in found[name]])
        for name in ("Measured", "Crane")
    )
    errors = np.percentile(predicted - measured, [10, 90], axis=0).T
    row("Crane's error on 80 % of single links", *(f"{a:+.0f} to {b:+.0f}" for a, b in errors))


if __name__ == "__main__":
    main()
