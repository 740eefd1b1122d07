"""A row for each hop and each mode of its radio."""

import numpy as np
import pandas as pd

from ...core.arrays import Texts
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...core.notes import join_notes
from .planning import Plan
from .verdicts import Verdict

# What a plan says of the outage of one mode, which does not hold for the others.
OF_THE_KEY_MODE = (
    Code.DOWN, Code.BETTER_THAN, Code.RAIN_EXTRAPOLATED, Code.RAIN_BOUND_ONLY, Code.RAIN_COMMON,
    Code.FAILS_BY_19, Code.MODES_ROUGH, Code.WORSE_WAY, Code.OVER_CAPACITY,
)  # fmt: skip


def mode_table(plan: Plan, names: Texts) -> pd.DataFrame:
    """The modes from the slowest, by the `row` of their hop. A hop without any keeps one row.

    The verdict is the hop's, were that mode's capacity wanted.
    """
    radios, results, ends = plan.service.radios, plan.capacity.modes, plan.model.hops.ends
    is_listed = np.isfinite(radios.modes.mbps)
    is_listed[0] = True
    hop, mode = np.nonzero(is_listed.T)
    clearance = plan.clearance.through(plan.model.repeaters)
    verdict = Verdict(clearance.passes[hop], clearance.fails[hop])
    verdict &= Verdict(results.passes[mode, hop], results.fails[mode, hop])
    own = Caveats(len(hop))
    own.add(Code.UNUSABLE, ~radios.is_asked[hop], what="radio")
    own.add(Code.DOWN, results.fade_db[mode, hop] < 0)
    own.add(Code.RAIN_COMMON, results.is_rough[mode, hop])
    own.add(Code.RAIN_EXTRAPOLATED, results.is_rare[mode, hop])
    table = pd.DataFrame(
        {
            "name": names[hop],
            "verdict": verdict.only(radios.has_modes[hop]).texts(),
            "mode": radios.modes.name[mode, hop],
            "mbps": radios.modes.mbps[mode, hop],
            "fade_db": results.fade_db[mode, hop],
            "avail_pct": results.availability[mode, hop],
            "outage_pct": results.outage[mode, hop],
            "power_dbm": radios.modes.power[mode, hop],
            "thresh_dbm": radios.modes.threshold[mode, hop],
            "radio_used": radios.name[hop],
            "link_no": plan.model.hops.line[hop] + 1,
            "hop": plan.number[hop],
            "note": join_notes(own.texts(), plan.caveats().without(*OF_THE_KEY_MODE).texts()[hop]),
        },
        index=pd.Index(hop, name="row"),
    )
    return table.assign(
        **dict(zip(("lon_a", "lat_a", "lon_b", "lat_b"), ends[:, hop], strict=True))
    )
