"""Decoding by pybufrkit, which is pure Python and so can be added to any QGIS."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from pybufrkit.decoder import Decoder
from pybufrkit.descriptors import ElementDescriptor

from ...core.arrays import Floats
from ...errors import Unusable
from .report import CALL_SIGN, ELEMENTS, UNDECODED, Report


def decode(message: bytes) -> Iterator[Report]:
    """The reports of a message. Raises `Unusable` if it is damaged, or needs a centre's tables."""
    try:
        decoded = _decoder().process(message, wire_template_data=False)
    except Exception as error:  # it lets the errors of its reader of bits through
        raise Unusable(UNDECODED, str(error)[:200]) from error
    data = decoded.template_data.value
    subsets = data.decoded_descriptors_all_subsets, data.decoded_values_all_subsets
    for descriptors, values in zip(*subsets, strict=True):
        yield _report(descriptors, values)


@cache
def _decoder() -> Any:
    return Decoder()


def _report(descriptors: list[Any], values: list[Any]) -> Report:
    # Substituted values and associated fields carry their element's id, under another class.
    ids = np.array([each.id if type(each) is ElementDescriptor else 0 for each in descriptors])

    def numbers(element: str) -> Floats:
        places = np.flatnonzero(np.isin(ids, ELEMENTS[element]))
        return np.array([values[place] for place in places.tolist()], dtype=float)

    def call_sign() -> str:
        signs = (values[place] or b"" for place in np.flatnonzero(ids == CALL_SIGN[1]))
        return str(next(signs, b"").decode("ascii", "ignore").strip(" \0"))

    return Report(numbers, call_sign)
