"""The fields of rain gauges."""

from .field import Field

RAIN_PERCENTS = {"r1": 1, "r01": 0.1, "r001": 0.01, "r0001": 0.001}
RAIN_FITS = {
    **{f"lognorm_{n}": Field(f"Log-normal fit: coefficient of (log R)^{n}") for n in range(2)},
    "gamma_0": Field("Gamma fit: shape"),
    "gamma_1": Field("Gamma fit: scale", "mm/h"),
    **{f"polylog_{n}": Field(f"Polylog-normal fit: coefficient of (log R)^{n}") for n in range(4)},
}
RAIN_FIELDS = {
    "years": Field("Length of the record", "years"),
    "integ_min": Field("Integration time", "min"),
    "rain_mm": Field("Yearly rain", "mm"),
    "wet_pct": Field("Intervals with rain", "%"),
    **{
        name: Field(f"Rain rate exceeded {p:g} % of the time", "mm/h")
        for name, p in RAIN_PERCENTS.items()
    },
    **{
        f"{name}_1m": Field(f"1-minute rate exceeded {p:g} % of the time", "mm/h")
        for name, p in RAIN_PERCENTS.items()
    },
    "rate_src": Field("Source of the 1-minute rates", kind="text"),
    "rate_note": Field("Note on the 1-minute rates", kind="text"),
    "r001_min": Field("Least yearly R0.01", "mm/h"),
    "r001_max": Field("Greatest yearly R0.01", "mm/h"),
    "r001_sd": Field("Standard deviation of yearly R0.01", "mm/h"),
    **RAIN_FITS,
    "percent": Field("Time exceeded", "%"),
    "rate": Field("Rain rate", "mm/h"),
    "rate_1m": Field("1-minute rain rate", "mm/h"),
    "r_lognorm": Field("Log-normal fit", "mm/h"),
    "r_gamma": Field("Gamma fit", "mm/h"),
    "r_polylog": Field("Polylog-normal fit", "mm/h"),
}
