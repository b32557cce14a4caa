"""How a plan is to be found. Light to import, so that `--help` can list the choices."""

from dataclasses import dataclass
from numbers import Integral

from uav_cluster_collect.model.errors import FieldError, check_number

SOLVER_NAMES = ("auto", "gamedf", "direct", "uav-oriented", "wsn-oriented", "max-visit", "overhead")
DEFAULT_TIME_LIMIT_S = 10.0
ENERGY_KEYS = "battery_j", "idle_j", "harvest_j"  # Of a head.


def iterations_for(limit_s: float) -> int:
    """Return as many iterations as even a slow and busy machine gets through in this time."""
    return max(1, round(1000 * limit_s))


@dataclass(frozen=True)
class SolveOptions:
    """The same `seed` and `iterations` give the same plan, unless the time limit comes first."""

    solver: str = "auto"
    time_limit_s: float | None = None  # By default 10 s, or no limit if `iterations` is given.
    iterations: int | None = None  # Of the local search; exact methods ignore it.
    seed: int = 0

    def __post_init__(self) -> None:
        if self.solver not in SOLVER_NAMES:
            choices = ", ".join(SOLVER_NAMES)
            raise FieldError(("solver",), f"solver must be one of {choices}; not {self.solver!r}")
        if self.time_limit_s is not None:
            check_number("time_limit_s", self.time_limit_s, 0, above=True)
        for name, value in (("iterations", self.iterations or 0), ("seed", self.seed)):
            if not isinstance(value, Integral):
                raise FieldError((name,), f"{name} must be a whole number, not {value!r}")
        if self.iterations is not None and not 1 <= self.iterations <= 10**15:
            raise FieldError(("iterations",), "iterations must be from 1 to 10^15")
        if not 0 <= self.seed < 2**63:
            raise FieldError(("seed",), "seed must be from 0 to 2^63 - 1")
