"""The planner node's parameters."""

from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.options import (
    DEFAULT_TIME_LIMIT_S,
    SOLVER_NAMES,
    SolveOptions,
    iterations_for,
)
from uav_cluster_collect.ros.parameters import ParameterNode


def solve_options(node: ParameterNode, *, repeatable: bool) -> SolveOptions:
    solver = node.text_parameter("solver", "auto", f"One of {', '.join(SOLVER_NAMES)}")
    iterations = node.whole_parameter("iterations", 0, "Of the search; 0 goes by the clock")
    limit_s = node.number_parameter(
        "time_limit_s",
        0.0 if iterations else DEFAULT_TIME_LIMIT_S,
        "Seconds for one plan; 0 is the default, or no limit if iterations is set",
    )
    seed = node.whole_parameter("seed", 0, "Of the solver's random choices")
    if repeatable and not iterations:
        limit_s = limit_s or DEFAULT_TIME_LIMIT_S
        iterations = iterations_for(limit_s)
    return SolveOptions(solver, limit_s or None, iterations or None, seed)


def planner_settings(node: ParameterNode) -> PlannerSettings:
    number, usual = node.number_parameter, PlannerSettings()
    return PlannerSettings(
        number("moved_m", usual.moved_m, "A robot has moved when it is this far from its place"),
        number("head_timeout_s", usual.head_timeout_s, "Then a head is silent; 0 is never"),
        number("pose_wait_s", usual.pose_wait_s, "For heads with no position; 0 has no end"),
        node.flag_parameter("replan_in_flight", usual.replan_in_flight, "Or only on the ground"),
        node.battery_parameters(),
        node.text_parameter("objective", usual.objective, "Where heads have batteries; or energy"),
    )
