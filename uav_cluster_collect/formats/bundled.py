"""Where our own files are: those that ship beside the code (config/, msg/), and the cache."""

import os
from pathlib import Path


def share_folder() -> Path:
    """Return the folder with config/ and msg/: the checkout, or where colcon or pip put them."""
    package = Path(__file__).parents[1]
    folders = [package.parent, *(prefix / "share" / package.name for prefix in package.parents)]
    return next((f for f in folders if (f / "config" / "paper_10.yaml").exists()), folders[0])


def find_scenario(name: str | Path) -> Path:
    """Return the file at `name`, or else the bundled scenario of that name, such as paper_10."""
    path = Path(name).expanduser()
    bundled = {file.stem: file for file in share_folder().glob("config/*.yaml")}
    return path if path.exists() else bundled.get(str(name).removesuffix(".yaml"), path)


def cache_home() -> Path:
    """Return the folder for what we build or download, and can get again."""
    home = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    return Path(home, "uav_cluster_collect").expanduser()
