"""Decoding by ECMWF's ecCodes, which is compiled and is the quicker."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import eccodes
import numpy as np

from ...core.arrays import Floats
from ...errors import Unusable
from .report import CALL_SIGN, UNDECODED, Report


def decode(message: bytes) -> Iterator[Report]:
    """The reports of a message. Raises `Unusable` if it is damaged, or needs a centre's tables."""
    try:
        with _unpacked(message) as handle:
            count = eccodes.codes_get(handle, "numberOfSubsets")
            if count == 1:
                yield _report(handle)
                return
            for number in range(1, count + 1):
                eccodes.codes_set(handle, "extractSubset", number)
                eccodes.codes_set(handle, "doExtractSubsets", 1)
                with _unpacked(eccodes.codes_get_message(handle)) as subset:
                    yield _report(subset)
    except eccodes.CodesInternalError as error:
        raise Unusable(UNDECODED, str(error)) from error


@contextmanager
def _unpacked(message: bytes) -> Iterator[Any]:
    handle = eccodes.codes_new_from_message(message)
    try:
        eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
        eccodes.codes_set(handle, "unpack", 1)
        yield handle
    finally:
        eccodes.codes_release(handle)


def _report(handle: Any) -> Report:
    return Report(
        partial(_values, handle), partial(_call_sign, handle), partial(_first_value, handle)
    )


def _values(handle: Any, element: str) -> Floats:
    if not eccodes.codes_is_defined(handle, f"#1#{element}"):
        return np.empty(0)
    values = eccodes.codes_get_double_array(handle, element)
    is_missing = (values == eccodes.CODES_MISSING_DOUBLE) | (values == eccodes.CODES_MISSING_LONG)
    return np.where(is_missing, np.nan, values.round(9))  # or the South Pole lies beyond -90°


def _first_value(handle: Any, element: str) -> float:
    try:
        value = eccodes.codes_get_double(handle, f"#1#{element}")
    except eccodes.KeyValueNotFoundError:
        return np.nan
    is_missing = value in (eccodes.CODES_MISSING_DOUBLE, eccodes.CODES_MISSING_LONG)
    return np.nan if is_missing else round(value, 9)


def _call_sign(handle: Any) -> str:
    key = f"#1#{CALL_SIGN[0]}"
    if not eccodes.codes_is_defined(handle, key) or eccodes.codes_is_missing(handle, key):
        return ""
    return str(eccodes.codes_get_string(handle, key)).strip()
