"""The fields of interference paths, of pairs of sites and of their ranking."""

from .field import Field

INTERFERENCE_FIELDS = {
    "loss_db": Field("Basic transmission loss", "dB"),
    "time_pct": Field("Time for which the loss is lower", "% of the year"),
    "mechanism": Field("Mechanism that dominates", kind="text"),
    "interf_dbm": Field("Interference at the receiver", "dBm"),
    "spare_db": Field("Margin of the interference under the threshold", "dB"),
    "los_db": Field("Loss on a free line of sight", "dB"),
    "diffr_db": Field("Loss by diffraction, with free space", "dB"),
    "scatter_db": Field("Loss by troposcatter", "dB"),
    "duct_db": Field("Loss by ducts and layer reflection", "dB"),
    "path_type": Field("Line of sight or trans-horizon, in median air", kind="text"),
    "sea_pct": Field("Length over sea", "%"),
    "dn_src": Field("Source of ΔN", kind="text"),
    "n0_src": Field("Source of N0", kind="text"),
    "beta0_src": Field("Source of β0", kind="text"),
    "site_a": Field("Site at A", kind="text"),
    "site_b": Field("Site at B", kind="text"),
    "apart_km": Field("Distance between the sites", "km"),
    "mast_a": Field("Antenna at A", "m above ground"),
    "mast_b": Field("Antenna at B", "m above ground"),
    "mast_guess": Field("Ends whose antenna height is assumed", kind="text"),
    "rank": Field("Place among the clear hops, from the best", kind="integer"),
}
