"""The Python API, which the package exports under its own name."""

from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario import load
from uav_cluster_collect.formats.scenario.arrays import as_text, scenario_from_arrays
from uav_cluster_collect.model.errors import InputError, NoPlanError, check_number
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.lifetime import Lifetime
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.given_tour import plan_of_tour
from uav_cluster_collect.solvers.lifetime.longest import longest_life
from uav_cluster_collect.solvers.planning import make_plan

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


def build_scenario(
    positions: ArrayLike,
    *,
    fusion_center: ArrayLike = (0.0, 0.0),
    range_m: float | None = None,
    heads: Mapping[str, ArrayLike] | None = None,
    **keys: Any,
) -> Scenario:
    """Make a scenario with no file. `positions` has a row for each head: metres east and north.

    `heads` has a head's keys in a scenario file, such as `id` or `data_bits`, each with one value
    for all or a value for each. A head's id is by default its row: "0", "1" and so on. `keys` are
    the file's other keys, such as `uav={"preset": "x500"}`. Raises `InputError`, with the cause.
    """
    if range_m is None and not keys.get("uav"):
        raise InputError("give the UAV a range_m, or a battery as in uav={'preset': 'x500'}")
    if not isinstance(range_m, Real | None):
        raise InputError(f"range_m must be a number, not {range_m!r}")
    check_number("range_m", range_m or 0, 0)
    overrides = Overrides().with_range(range_m)
    return scenario_from_arrays(
        positions, fusion_center, {} if heads is None else heads, keys, overrides
    )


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


def score_tour(scenario: Scenario, tour: Iterable[str | int]) -> Plan:
    """Return the checked plan that flies this tour as it is given, with the cheapest routes.

    `tour` has the visited heads' ids in order, and a number stands for the id that is spelt so.
    "fusion_center" between two ids starts another flight. The UAV stops above each head. Raises
    `NoPlanError` if the tour cannot be flown, and `InputError` for an unknown or a repeated id.
    """
    _check_is_scenario("score_tour", scenario)
    if isinstance(tour, str):
        raise TypeError(f"score_tour takes a list of ids, such as [{tour!r}]")
    return plan_of_tour(scenario, [as_text(name) for name in tour])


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
            f"{function} takes what load_scenario returns, or build_scenario; "
            f"not a {type(given).__name__}"
        )
