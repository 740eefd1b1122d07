"""Which rows of a table of occultations stand for an event that another row has."""

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...core.arrays import Mask
from ...geo.sphere import km_to_chord, unit_vectors
from ...monitor import Monitor

IDENTITY = ["time", "lon", "lat", "gap_m", "ns", "dn", "ztd"]
# Products time and place one occultation differently, by up to about this much.
SAME_EVENT_SECONDS, SAME_EVENT_KM = 240.0, 300.0
ROWS_AT_ONCE = 100_000


def repeated_events(table: pd.DataFrame, monitor: Monitor) -> Mask:
    """Exact copies, and profiles that a preferred product has too.

    Preferred is a profile with values, then analysed N, then the later product or version:
    wetPf2 follows wetPrf.
    """
    repeated = table.duplicated(IDENTITY).to_numpy().copy()
    product, products = pd.factorize(table["product"])
    in_order = sorted(products, key=lambda name: name.replace("wetPf2", "wetPrf2"))
    product = np.array([in_order.index(name) for name in products], dtype=np.int64)[product]
    measured = (table["n_type"] != "model").to_numpy()
    if len(products) < 2:
        return repeated
    worth = 2 * table["ns"].notna().to_numpy() + (table["n_type"] == "analysed").to_numpy()
    rank, satellites = worth * len(products) + product, table["satellites"].to_numpy()
    seconds = (table["time"] - table["time"].min()).dt.total_seconds().to_numpy()
    place = unit_vectors(table["lon"].to_numpy(), table["lat"].to_numpy()) / km_to_chord(
        SAME_EVENT_KM
    )
    order = np.flatnonzero(~repeated & measured)
    order = order[np.argsort(seconds[order])]
    ordered = seconds[order]
    for start in range(0, len(order), ROWS_AT_ONCE):
        monitor.check()
        last = ordered[start : start + ROWS_AT_ONCE][-1]
        part = order[start : np.searchsorted(ordered, last + SAME_EVENT_SECONDS, "right")]
        tree = cKDTree(np.column_stack([place[part], seconds[part] / SAME_EVENT_SECONDS]))
        a, b = part[tree.query_pairs(1, p=np.inf, output_type="ndarray")].reshape(-1, 2).T
        alike = (satellites[a] == satellites[b]) | (satellites[a] == "") | (satellites[b] == "")
        repeated[np.where(rank[a] < rank[b], a, b)[alike & (product[a] != product[b])]] = True
    return repeated
