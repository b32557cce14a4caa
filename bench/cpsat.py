"""The same problem for OR-Tools CP-SAT: a circuit with optional stops, and an assignment."""

import math
import time

import numpy as np
from ortools.sat.python import cp_model

from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.forwarding import path_costs, score

# CP-SAT takes integers. The budget, and the energy with no flight, are each this many.
UNITS = 10**6
WORKERS = 8  # With fewer, CP-SAT leaves out its neighbourhood searches.


def solve(problem: Problem, seconds: float) -> tuple[float, bool, float]:
    """Return the energy of a round trip, whether it is proven, and when it was found."""
    started_s, model = time.monotonic(), cp_model.CpModel()
    size, end, legs = problem.size, problem.end, problem.leg_matrix()
    visits = [model.new_bool_var("") for _ in range(size)]
    arcs = {
        (a, b): model.new_bool_var("")
        for a in range(size + 1)
        for b in range(size + 1)
        if a != b and legs[end, a] + legs[a, b] + legs[b, end] <= problem.limit
    }
    skips = [(head, head, ~visit) for head, visit in enumerate(visits)]
    model.add_circuit([*((a, b, flown) for (a, b), flown in arcs.items()), *skips])
    lengths = [math.ceil(legs[arc] * UNITS / problem.limit) for arc in arcs]
    model.add(cp_model.LinearExpr.weighted_sum(list(arcs.values()), lengths) <= UNITS)

    bills = path_costs(problem).T * problem.weight[:, None]
    bills *= UNITS / bills[:, end].sum()
    choices, costs = [], []
    for head in range(size):
        sinks = [int(s) for s in np.argsort(bills[head]) if bills[head, s] < bills[head, end]]
        chosen = [
            visits[head] if sink == head else model.new_bool_var("") for sink in [*sinks, end]
        ]
        model.add_exactly_one(chosen)
        for sink, choice in zip(sinks, chosen, strict=False):
            model.add_implication(choice, visits[sink])
        choices += chosen
        costs += [round(bills[head, sink]) for sink in [*sinks, end]]
    model.minimize(cp_model.LinearExpr.weighted_sum(choices, costs))

    class Timer(cp_model.CpSolverSolutionCallback):
        found_s = seconds

        def on_solution_callback(self) -> None:
            self.found_s = time.monotonic() - started_s

    solver, timer = cp_model.CpSolver(), Timer()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    status = solver.solve(model, timer)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    tour = [head for head in range(size) if found and solver.value(visits[head])]
    return score(problem, tour).energy, status == cp_model.OPTIMAL, timer.found_s
