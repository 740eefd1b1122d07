"""What a hop's reason says of its capacity, and of the change that would let it pass."""

import math

import numpy as np

from ...core.arrays import Mask, Texts
from ...core.caveat_codes import Code
from ...core.notes import note_where
from .capacity import Capacity
from .model import Service
from .outage import Outage
from .reasons import Wording
from .verdicts import Verdict


def word_capacity(
    wording: Wording,
    service: Service,
    outage: Outage,
    clearance: Verdict,
    fading: Verdict,
    capacity: Capacity,
    remedy: Texts,
) -> Wording:
    """The reasons with each capacity: that wanted and for how long, else that which holds."""
    wanted = service.radios.capacity
    is_judged = (fading.passes | fading.fails) & np.isfinite(outage.shares.total)
    is_wanted = is_judged & np.isfinite(wanted)
    is_held = is_judged & np.isnan(wanted) & (capacity.held > 0)
    carried = np.full(len(wanted), "", dtype=object)
    down = np.fmax(outage.shares.total, 100 - outage.better_than)
    for hop in np.flatnonzero(is_wanted):
        percent = format_availability(
            down[hop], service.allowed[hop] if fading.passes[hop] else 100
        )
        carried[hop] = f"{wanted[hop]:g} Mbit/s for {percent} %"
    for hop in np.flatnonzero(is_held):
        carried[hop] = f"{capacity.held[hop]:g} Mbit/s for {100 - service.allowed[hop]:.9g} %"
    leads = (carried != "") & ~clearance.fails
    selective = note_where(
        capacity.caveats.has(Code.SELECTIVE) & (carried != ""), Code.SELECTIVE.value
    )
    reason = wording.reason
    for part, is_first in ((carried, leads), (remedy, False), (selective, False)):
        reason = _join(reason, part, np.asarray(is_first))
    is_shown = leads & (fading.fails | clearance.passes)
    return Wording(reason, np.where(is_shown, carried, wording.headline))


def format_availability(outage: float, allowed: float = 100) -> str:
    """100 % less an outage that is rounded up to two digits, but not past what is `allowed`.

    >>> [format_availability(each) for each in (0.0234, 0.001, 12.5, 100)]
    ['99.976', '99.999', '87', '0']
    """
    outage = max(outage, 1e-5)
    step = 10.0 ** (math.floor(math.log10(outage) + 1e-9) - 1)
    rounded = min(math.ceil(outage / step - 1e-6) * step, allowed)
    return f"{max(100 - rounded, 0):.9g}"


def _join(texts: Texts, more: Texts, is_first: Mask) -> Texts:
    rows, joined = (more != "") & (texts != ""), np.where(more == "", texts, more)
    first, second = np.where(is_first, more, texts)[rows], np.where(is_first, texts, more)[rows]
    joined[rows] = first + "; " + second
    return joined
