"""Why the tour that is called for does not fit, in the user's units."""

import math
from dataclasses import replace

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import J_PER_WH
from uav_cluster_collect.solvers.base import NoTourError


def why_no_tour(scenario: Scenario, problem: Problem, error: NoTourError) -> str:
    if problem.flights > 1 and problem.tour_cost([]) <= problem.limit:
        does_not = "does not fit" if error.proven else "was not found to fit"
        each = scenario.uav.in_words(scenario.later_flight().available)
        return f"{error.goal} {does_not} into {problem.flights} flights of {each} each"
    takes = "takes" if error.proven else "takes, by the shortest tour found,"
    needed, available = error.needed + problem.overhead, scenario.available
    if scenario.wind_margin_mps and math.isfinite(needed):
        # The allowance was cut down to suit this budget. Name a figure that would do.
        needed = error.needed + formulate(replace(scenario, budget=2 * needed)).overhead
    # Enough digits that a near miss does not read as a fit.
    digits = 15 if math.isclose(needed, available, rel_tol=1e-4) else 6
    figures = f"{needed:.{digits}g} m, and the range is {available:.{digits}g} m"
    if scenario.uav.has_battery:
        figures = (
            f"{needed / J_PER_WH:.{digits}g} Wh, and {available / J_PER_WH:.{digits}g} Wh are "
            f"available above the reserve of {scenario.uav.reserve_share:.0%}"
        )
    if math.isinf(needed):
        figures = "the UAV into a zone"
    return f"{error.goal} {takes} {figures}"
