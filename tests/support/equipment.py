"""Synthetic radios and antenna patterns."""

MODES = [("4QAM", 50, -82, 26), ("64QAM", 200, -68, 24), ("1024QAM", 400, -56, 20)]


def radio_table(folder, *names):
    rows = [f"{name},{m},{a},{b},{c},28,5,10,12" for name in names or ["R"] for m, a, b, c in MODES]
    head = (
        "radio,mode,mbps,threshold_dbm,power_dbm,bandwidth_mhz,noise_figure_db,f_min_ghz,f_max_ghz"
    )
    (folder / "radios.csv").write_text("\n".join([head, *rows]))
    return folder / "radios.csv"


def dish_pattern(folder, name="dish.adf", gain=40):
    """An envelope that is 30 dB down from 5° and 60 from 90°, and 10 dB lower when crossed."""
    lines = [
        "MODNUM:,Made 1",
        "LOWFRQ:,10700",
        "HGHFRQ:,11700",
        "GUNITS:,DBI/DBR",
        f"MDGAIN:,{gain}",
    ]
    own = {0: 0, 1: -3, 5: -30, 89: -30, 90: -60, 180: -60}
    for ports, cut in (("H/H", own), ("H/V", {0: -33, 5: -40, 89: -40, 90: -70, 180: -70})):
        points = sorted({(sign * angle, db) for angle, db in cut.items() for sign in (-1, 1)})
        lines += ["PATCUT:,AZ", f"POLARI:,{ports}", f"NUPOIN:,{len(points)}"]
        lines += [f"{angle},{db}," for angle, db in points]
    (folder / name).write_text("\r\n".join([*lines, "ENDFIL:,EOF"]))
    return folder / name
