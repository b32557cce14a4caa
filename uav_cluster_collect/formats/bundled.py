"""The files that ship in config/."""

from pathlib import Path


def config_folder() -> Path:
    """Look in a checkout first, and then where colcon and pip install data."""
    package = Path(__file__).parents[1]
    shared = (prefix / "share" / package.name / "config" for prefix in package.parents)
    in_checkout = package.parent / "config"
    return next((f for f in (in_checkout, *shared) if (f / "paper_10.yaml").exists()), in_checkout)


def find_scenario(name: str | Path) -> Path:
    """Return the file at `name`, or else the bundled scenario of that name, such as paper_10."""
    path = Path(name).expanduser()
    bundled = {file.stem: file for file in config_folder().glob("*.yaml")}
    return path if path.exists() else bundled.get(str(name).removesuffix(".yaml"), path)
