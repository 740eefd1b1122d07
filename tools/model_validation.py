"""The model from an extent and dates to occultations that are checked against soundings."""

from model_building import Model, Source
from model_region import download_steps


def model() -> None:
    steps = Model(
        "Occultations against soundings",
        "Downloads the radiosonde ascents and the GNSS radio occultations in and around an extent, "
        "pairs them in space and time, and reports the occultations' bias and rms. A second run "
        "fetches only what the folders lack. The downloads have not been tried on the live "
        "services.",
    )
    dates = download_steps(steps, "The region whose stations are used.", with_sites=False)[1]
    settings = {
        name: steps.asks("compare_profiles", name) for name in ("DISTANCE", "HOURS", "REFRACTIVITY")
    }
    profiles = {
        "OCCULTATIONS": Source.fromChildOutput("profiles", "OUTPUT"),
        "SOUNDINGS": Source.fromChildOutput("ascents", "OUTPUT"),
    }
    results = {"OUTPUT": "Pairs", "REPORT": "Report"}
    steps.step("pairs", "compare_profiles", {**profiles, **dates, **settings}, results)
    steps.write("occultations_against_soundings")
