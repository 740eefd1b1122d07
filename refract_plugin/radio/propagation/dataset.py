"""The fields of hops as an xarray Dataset."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from ...core.arrays import Floats, Texts, nan_if_infinite
from ...core.fields import CREDIT_TAG
from ...core.version import __version__
from .pictures import Picture
from .study import Propagation

COMMENT = (
    "Samples of the parabolic equation's basic loss from A, on its beam's axis gain, to an antenna "
    "with the same gain all round. There are no gases and no troposcatter. It is missing under "
    "the ground, where the waves are steeper than the cone, and in the deepest shadow."
)
# The long name and the unit of each variable.
VARIABLES = {
    "pe_db": ("Basic loss by the parabolic equation", "dB"),
    "ground": ("Ground with what stands on it, above sea level", "m"),
    "m_a": ("Modified refractivity over A", "1e-6"),
    "m_b": ("Modified refractivity over B", "1e-6"),
    "distance": ("Distance from A", "km"),
    "height": ("Height above sea level", "m"),
    "frequency": ("Frequency", "GHz"),
    "cone": ("Steepest waves that count", "degree"),
}


def field_dataset(
    found: Propagation, pictures: Mapping[int, Sequence[Picture]], names: Texts
) -> xr.Dataset:
    """`pe_db` by `height` and `distance`, with the ground and the air.

    Several pictures lie along a dimension `field`. Each has its own heights and distances then,
    by `row` and `column`, with NaN where it has fewer than another.
    """
    notes = found.caveats.texts()
    parts = [
        _one_field(found, row, picture).assign_coords(link=str(names[row]), note=str(notes[row]))
        for row, own in pictures.items()
        for picture in own
    ]
    dataset = parts[0]
    if len(parts) > 1:
        indexed = (
            each.assign_coords(column=("distance", np.arange(each.sizes["distance"])))
            .swap_dims(distance="column", height="row")
            for each in parts
        )  # fmt: skip
        dataset = xr.concat(list(indexed), "field", coords="all", join="outer")
    for name, (label, unit) in VARIABLES.items():
        dataset[name].attrs.update(long_name=label, units=unit)
    made = {"source": f"Refract {__version__}", "comment": COMMENT, "Conventions": "CF-1.8"}
    return dataset.assign_attrs(
        made | ({CREDIT_TAG: " ".join(found.credits)} if found.credits else {})
    )


def _one_field(found: Propagation, row: int, picture: Picture) -> xr.Dataset:
    field = picture.field

    def m_over(distance: float) -> tuple[str, Floats]:
        return "height", picture.air.over(distance).at(field.height)

    loss = nan_if_infinite(field.loss).astype(np.float32)
    variables = {
        "pe_db": (("height", "distance"), loss),
        "ground": ("distance", field.ground),
        "m_a": m_over(0),
        "m_b": m_over(field.distance[-1]),
    }
    coordinates = {
        "distance": field.distance / 1000,
        "height": field.height,
        "frequency": found.model.radio.frequency.value[row],
        "cone": field.cone,
        "air": picture.source,
        "ascent": picture.ascent,
        "role": picture.role,
    }
    return xr.Dataset(variables, coordinates)
