"""Making installed packages seem absent to another process."""


def hidden(folder, *packages):
    """A folder that hides the packages when it is on PYTHONPATH."""
    place = folder / f"without_{'_'.join(packages)}"
    place.mkdir(exist_ok=True)
    for name in packages:
        text = f"raise ModuleNotFoundError(\"No module named '{name}'\", name='{name}')\n"
        (place / f"{name}.py").write_text(text)
    return place
