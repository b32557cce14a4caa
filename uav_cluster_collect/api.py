"""The Python API, which the package exports under its own name."""

from pathlib import Path

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario import load
from uav_cluster_collect.model.errors import InputError, NoPlanError, check_number
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.lifetime import Lifetime
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.lifetime.longest import longest_life
from uav_cluster_collect.solvers.planning import make_plan

__all__ = [
    "InputError",
    "Lifetime",
    "NoPlanError",
    "Plan",
    "Scenario",
    "lifetime",
    "load_scenario",
    "plan",
]


def load_scenario(
    file: str | Path,
    *,
    range_m: float | None = None,
    center: str | None = None,
    head_battery_j: float | None = None,
    collect_radius_m: float | None = None,
    flights: int | None = None,
) -> Scenario:
    """Read a scenario, a file of positions, or the bundled scenario of that name.

    `range_m` replaces a scenario's range, and a file of positions needs it. `center` is the id of
    the position that is the fusion center. The battery and the radius are given to every head, and
    `flights` is the most in a round. Raises `InputError`, with the place and the cause.
    """
    check_number("range_m", range_m or 0, 0)
    heads = {"battery_j": head_battery_j, "collect_radius_m": collect_radius_m}
    overrides = Overrides(
        heads={key: value for key, value in heads.items() if value is not None},
        uav={} if flights is None else {"flights": flights},
    )
    return load.load_scenario(file, overrides, range_m=range_m, center=center)


def plan(
    scenario: Scenario,
    *,
    solver: str = "auto",
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
) -> Plan:
    """Return a checked plan: the best one if `optimal` says so, and else the best found.

    It takes 10 s at most, unless a limit or `iterations` is given. The same `iterations` and `seed`
    give the same plan. Raises `NoPlanError` if none fits the battery, and `InputError` for a value
    that is out of range.
    """
    _check_is_scenario("plan", scenario)
    return make_plan(scenario, SolveOptions(solver, time_limit_s, iterations, seed))


def lifetime(
    scenario: Scenario,
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
) -> Lifetime:
    """Return the schedule of plans that keeps every head alive longest, with a bound on all others.

    The limits are those of `plan`. Raises `InputError` if no head has a battery.
    """
    _check_is_scenario("lifetime", scenario)
    return longest_life(scenario, SolveOptions("auto", time_limit_s, iterations, seed))


def _check_is_scenario(function: str, given: object) -> None:
    if not isinstance(given, Scenario):
        raise TypeError(
            f"{function} takes what load_scenario returns, not a {type(given).__name__}"
        )
