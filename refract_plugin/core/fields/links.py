"""The fields of links and hops."""

from collections.abc import Sequence

from .field import Field

LINK_FIELDS = {
    "length_km": Field("Geodesic length", "km"),
    "g_mean": Field("Path mean of G", "N-units/km"),
    "g_min": Field("Least G on the path", "N-units/km"),
    "g_max": Field("Greatest G on the path", "N-units/km"),
    "g_centre": Field("G at the path centre", "N-units/km"),
    "k_mean": Field("k from the path mean of G"),
    "cover_pct": Field("Length covered by the G map", "%"),
    "g_boithias": Field("Boithias effective gradient, 99.99 %", "N-units/km"),
    "k_e": Field("Effective k, 99.99 %"),
    "g_se": Field("Standard error of the path mean of G", "N-units/km"),
    "g_tail": Field("Point value of G at 99.99 %", "N-units/km"),
    "tail_km": Field("Distance to the site of that value", "km"),
    "g_harvey": Field("Harvey effective gradient, 99.99 %", "N-units/km"),
    "g_eff": Field("Effective gradient that sets k_e", "N-units/km"),
    "worst_mon": Field("Month with the lowest k", kind="integer"),
    "worst_seas": Field("Season with the lowest k", kind="text"),
    "g_worst": Field("Path mean of G in that month or season", "N-units/km"),
    "k_worst": Field("k in that month or season"),
    "link_no": Field("Row of the link in the input", kind="integer"),
    "dist_km": Field("Distance along the link", "km"),
    "hop": Field("Hop within its line", kind="integer"),
    "verdict": Field("pass or fail", kind="text"),
    "clear_m": Field("Least gap under the ray at the median k", "m"),
    "clear_f1": Field("Least clearance at the median k", "Fresnel radii"),
    "clear_m_e": Field("Least gap under the ray at the effective k", "m"),
    "clear_f1_e": Field("Least clearance at the effective k", "Fresnel radii"),
    "k_used": Field("Median k used"),
    "k_e_used": Field("Effective k used"),
    "crit_km": Field("Critical point, from A", "km"),
    "crit_m": Field("Ground at the critical point", "m"),
    "h_equal": Field("Least equal antenna heights that pass", "m"),
    "h_a_min": Field("Least height at A, with B as it is", "m"),
    "h_b_min": Field("Least height at B, with A as it is", "m"),
    "ground_a": Field("Ground at A", "m"),
    "ground_b": Field("Ground at B", "m"),
    "fsl_db": Field("Free-space loss", "dB"),
    "diff_db": Field("Diffraction loss at the median k", "dB"),
    "diff_e_db": Field("Diffraction loss at the effective k", "dB"),
    "horizon_km": Field("Radio horizon of both antennas over the lowest ground", "km"),
    "refl_km": Field("Reflection point, from A", "km"),
    "graze_mrad": Field("Grazing angle of the reflection", "mrad"),
    "refl_coef": Field("Reflection coefficient, with beams, divergence and roughness"),
    "refl_plane": Field("Reflection coefficient of a smooth plane"),
    "refl_div": Field("Divergence factor of the reflection"),
    "refl_sd": Field("Roughness of the reflecting ground", "m"),
    "reason": Field("Reason for the verdict", kind="text"),
    "headline": Field("The result in a few words", kind="text"),
    "given": Field("Settings that planning again keeps", kind="text"),
    "pol_used": Field("Polarisation used, as its tilt from horizontal", "°"),
    "k_note": Field("Caveats on k_mean", kind="text"),
    "tail_note": Field("Caveats on the point value of G", kind="text"),
    "logk_used": Field("log K used by P.530-19"),
    "dn75_used": Field("dN75 used by P.530-19", "N-units"),
    "avail_pct": Field("Availability", "% of the year"),
    "outage_pct": Field("Outage by all causes", "% of the year"),
    "outage_min": Field("Outage by all causes", "min a year"),
    "out_bound": Field("Outage with the rain method's upper bound", "min a year"),
    "rain_bound": Field("Upper bound of the rain outage", "% of the year"),
    "subr_pct": Field("Sub-refraction outage, unconfirmed", "% of the year"),
    "subr_min": Field("Sub-refraction outage, unconfirmed", "min a year"),
    "div_factor": Field("Diversity improvement, second-hand"),
    "fade_db": Field("Fade margin, after diffraction", "dB"),
    "rx_dbm": Field("Received level in usual air", "dBm"),
    "gas_db": Field("Loss in gases", "dB"),
    "sa_m": Field("Terrain roughness used", "m"),
    "f_used": Field("Frequency used", "GHz"),
    "h_a_used": Field("Antenna height used at A", "m"),
    "h_b_used": Field("Antenna height used at B", "m"),
    "k_src": Field("Source of the median k", kind="text"),
    "k_e_src": Field("Source of the effective k", kind="text"),
    "dn1_src": Field("Source of dN1", kind="text"),
    "rain_src": Field("Source of the rain rate", kind="text"),
    "sa_src": Field("Source of the roughness", kind="text"),
    "margin_db": Field("Fade margin that the target needs, after diffraction", "dB"),
    "mp_wm_pct": Field("Multipath outage", "% of the worst month"),
    "mp_wm_min": Field("Multipath outage", "min in the worst month"),
    "mp_pct": Field("Multipath outage", "% of the year"),
    "mp_min": Field("Multipath outage", "min a year"),
    "mp_db": Field("Margin for multipath alone", "dB"),
    "rain_pct": Field("Rain outage", "% of the year"),
    "rain_min": Field("Rain outage", "min a year"),
    "rain_db": Field("Margin for rain alone", "dB"),
    "dn1": Field("dN1 used", "N-units/km"),
    "dn1_km": Field("Distance to the site of dN1", "km"),
    "p0_pct": Field("Multipath occurrence factor", "%"),
    "rain_km": Field("Distance to the rain gauge", "km"),
    "rain_k": Field("Rain coefficient k or a"),
    "rain_alpha": Field("Rain exponent alpha or b"),
    "a001_db": Field("Rain attenuation at 0.01 % by P.530", "dB"),
    "crane_db": Field("Rain attenuation at 0.01 % by Crane", "dB"),
    "n0_mean": Field("Path mean of N0", "N-units"),
    "n0_centre": Field("N0 at the path centre", "N-units"),
    "dn_mean": Field("Path mean of ΔN", "N-units"),
    "dn_centre": Field("ΔN at the path centre", "N-units"),
}

# Those of a plan that came with radios and dishes. On an older plan they are the user's own.
EQUIPMENT_FIELDS = [
    *("mbps", "mbps_mean", "remedy", "radio_used", "mode_used", "f_b_used", "g_a_used", "g_b_used"),
    *("beam_a", "beam_b", "az_a", "az_b", "el_a", "el_b", "eirp_a", "eirp_b", "deg_used"),
    "passive_db",
]
NAME_FIELDS = ("name", "link", "link_name", "label", "link_id")  # of a link, from the best
LEADING_FIELDS = ("verdict", "reason")  # which follow a hop's name
PLAN_FIELDS = [
    *(*LEADING_FIELDS, "hop", "length_km", "avail_pct", *EQUIPMENT_FIELDS[:3]),
    *("outage_min", "h_equal", "fade_db"),
    *("margin_db", "rx_dbm", "k_mean", "k_e", "k_src", "k_e_src", "dn1", "dn1_src", "r001"),
    *("rain_src", "sa_m", "sa_src", "f_used", "h_a_used", "h_b_used", "ground_a", "ground_b"),
    *("clear_m", "clear_f1", "clear_f1_e", "crit_km", "h_a_min", "h_b_min", "fsl_db", "gas_db"),
    *("diff_db", "diff_e_db", "mp_pct", "rain_pct", "subr_pct", "mp_min", "rain_min", "subr_min"),
    *("outage_pct", "mp_wm_pct", "rain_bound", "out_bound", "div_factor", "note"),
    *("pol_used", *EQUIPMENT_FIELDS[3:], "headline", "given"),
]


def after_the_name(names: Sequence[str], leading: Sequence[str]) -> list[int]:
    """The order of a layer's fields that has any key first, then the name, then the `leading` ones.

    >>> after_the_name(["ghz", "Name", "hop", "verdict"], ["verdict"])
    [1, 3, 0, 2]
    """
    lower = [str(name).lower() for name in names]
    named = [name for name in NAME_FIELDS if name in lower][:1]
    first = [lower.index(name) for name in ("fid", *named, *leading) if leading and name in lower]
    return [*first, *(place for place in range(len(names)) if place not in first)]
