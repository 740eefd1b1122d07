"""The flags by which data centres mark an occultation that is not to be used."""

from .events import FLAGGED, MODEL

# BUFR counts its 16 flags from the top bit, and ROPP the same ones from the bottom.
NON_NOMINAL, BACKGROUND, FLAGS_MISSING = 1, 15, 16


def fault_in_flags(flags: float, from_top: bool) -> str:
    """Why a profile with these flags is left out; empty if it is good, or its flags are missing.

    >>> [bool(fault_in_flags(flags, True)) for flags in (16640, 44608, 65535)]
    [False, True, False]
    """

    def is_set(number: int) -> bool:
        return bool(int(flags) >> (16 - number if from_top else number - 1) & 1)

    if not 0 <= flags < 2**16 or is_set(FLAGS_MISSING):
        return ""
    return MODEL if is_set(BACKGROUND) else FLAGGED if is_set(NON_NOMINAL) else ""
