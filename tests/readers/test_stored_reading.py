"""Reading only the refractivity that is wanted from a store."""

import netCDF4
import pytest
import xarray as xr

from refract_plugin.core.tally import Tally
from refract_plugin.jobs.update_store import update_store
from refract_plugin.readers.occultations import store as stored
from refract_plugin.readers.occultations.selection import Selection, choose_refractivity


@pytest.mark.parametrize("wanted", ["analysed", "observed"])
@pytest.mark.parametrize("products", [["wetPrf"], ["atmPrf"], ["wetPrf", "atmPrf"]])
def test_leaving_the_other_kind_unread_changes_nothing(data, tmp_path, products, wanted):
    for product in products:
        update_store(data / "occultation" / product, tmp_path / "store.nc")
    with netCDF4.Dataset(tmp_path / "store.nc") as file:
        file.set_auto_maskandscale(False)
        (whole,), (spared,) = (
            list(stored.read(file, "", Selection(refractivity=kind), Tally()))
            for kind in (None, wanted)
        )
    assert choose_refractivity(whole, wanted, Tally()).sizes["level"] > 100
    xr.testing.assert_identical(
        choose_refractivity(spared, wanted, Tally()), choose_refractivity(whole, wanted, Tally())
    )
