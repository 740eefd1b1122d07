"""What outputs say of the climatology."""

SOURCE = "built-in climatology (GPT2w)"
CAVEAT = "climatology, not measurement"
CREDIT = (
    "The built-in climatology is converted from the GPT2w grid (Böhm, Möller, Schindelegger, "
    "Pain and Weber 2015) of TU Wien's VMF Data Server (doi:10.17616/R3RD2H), which is fitted "
    "to ECMWF's ERA-Interim and licensed under CC BY 4.0."
)
