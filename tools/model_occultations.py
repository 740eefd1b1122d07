"""The model from occultations to link gradients."""

from model_building import Model, Source


def model() -> None:
    steps = Model(
        "Occultations to link gradients",
        "Maps N0, ΔN, G and k from occultations, then averages the maps along each link.",
    )
    files = {
        name: steps.asks("grid_occultations", name) for name in ("INPUT", "EXTENT", "STATIONS")
    }
    steps.step("maps", "grid_occultations", files, {"G": "Map of G", "K": "Map of k"})
    maps = {name: Source.fromChildOutput("maps", name) for name in ("G", "N0", "DN")}
    links = steps.asks("link_gradients", "INPUT", "LINKS")
    steps.step("links", "link_gradients", {"INPUT": links, **maps}, {"OUTPUT": "Link gradients"})
    steps.write("occultations_to_links")
