"""Predicted from the soundings' surface readings, against their measured 80 m gradients."""

import numpy as np

from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.physics.salamon import gradient_distribution
from refract_plugin.weather.sites.surface import ns_anomaly

PERCENTS = [1, 10, 50, 90, 99]
ITU_MAPS = [159, 96, 36, 44, 154]  # the rms errors that the paper found for them


def test_the_model_is_no_worse_than_itus_maps_in_the_tails(data):
    errors = {"unknown": [], "known": []}
    for _, ascents in (
        radiosonde_sites(data / "radiosonde" / "wyoming_2017")
        .soundings.dropna(subset="g80")
        .groupby("station")
    ):
        low, high = np.percentile(
            ns_anomaly(ascents.assign(month=ascents.time.dt.month)), [0.01, 99.99]
        )
        measured = np.percentile(ascents.g80, PERCENTS)
        for name, median in (("unknown", np.nan), ("known", measured[2])):
            errors[name].append(gradient_distribution(PERCENTS, low, high, median) - measured)
    for name, found in errors.items():
        rms = np.sqrt(np.mean(np.square(found), axis=0))
        print(f"median {name}: rms {rms.round()}, mean {np.mean(found, axis=0).round()}")
        assert (rms < ITU_MAPS).all()
