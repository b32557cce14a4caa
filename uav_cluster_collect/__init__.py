"""Plan and fly UAV tours that collect data from clusters of ground robots.

The names here are the Python API. The modules below them are internal.
"""

import os
from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

# The generated `msg` subpackage is apart from this folder: installed, or built on first use.
__path__ = extend_path(__path__, __name__)
if not any(os.path.exists(f"{folder}/msg/__init__.py") for folder in __path__):
    from uav_cluster_collect.interfaces.cache import cache_folder as _cache_folder

    __path__ += map(str, filter(None, [_cache_folder()]))

__all__ = [
    "InputError",
    "Lifetime",
    "NoPlanError",
    "Plan",
    "Scenario",
    "build_scenario",
    "lifetime",
    "load_scenario",
    "plan",
    "score_tour",
]

if TYPE_CHECKING:
    from uav_cluster_collect.api import (
        InputError,
        Lifetime,
        NoPlanError,
        Plan,
        Scenario,
        build_scenario,
        lifetime,
        load_scenario,
        plan,
        score_tour,
    )
else:

    def __getattr__(name: str) -> object:
        """The API imports numpy, which `uav-collect --help` has no time for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.api"), name)
