import numpy as np
import pandas as pd
import pytest

from refract_plugin.physics.gases import specific_attenuation


def test_every_validation_row_of_itu_is_matched(data):
    rows = pd.read_csv(data / "reference" / "P676" / "ITURP676-13_gamma.csv", skiprows=[1])
    assert len(rows) == 350
    found = specific_attenuation(rows["f"], rows["P"], rows["T"], rows["rho"])
    assert found == pytest.approx(rows["gamma"].to_numpy(), rel=1e-10)


def test_many_cases_keep_their_shape_and_order_and_unknowns_stay_unknown():
    frequency = np.random.default_rng(0).choice([60, 23, np.nan], (3, 900))
    found = specific_attenuation(frequency, 1013.25, 288.15, 7.5)
    for one in (60, 23):
        assert found[frequency == one] == pytest.approx(
            float(specific_attenuation(one, 1013.25, 288.15, 7.5))
        )
    assert (np.isnan(found) == np.isnan(frequency)).all()
    assert specific_attenuation([], 1013, 288, 7.5).shape == (0,)
