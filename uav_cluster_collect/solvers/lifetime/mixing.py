"""The linear program: mix the known plans so that the battery which drains fastest drains least.

`loads` has a row for each plan, of the share of each battery that a round of it takes.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.optimize import linprog

from uav_cluster_collect.model.problem import Floats

MOST_STEPS = 80
# The interior-point method's factor on the duality gap, and the share of a full step that it takes.
CENTRING, STRIDE = 0.25, 0.95
# The weight of the mean load beside the worst one. It spares the heads that do not limit the life.
THRIFT = 1e-4


class Mix(NamedTuple):
    shares: Floats  # The share of the rounds in which each plan is flown.
    prices: Floats  # Each battery's price. They add up to 1.
    worst_load: float


def central_mix(loads: Floats, gap: float) -> Mix:
    """Return a mix whose worst load is within about `gap` of the least.

    At a corner of the linear program most prices are 0, and they leap from one solve to the next.
    An interior-point method that is stopped early has neither fault (Gondzio et al. 2013,
    primal-dual column generation). SciPy's solvers cannot be stopped early, so this is our own.
    """
    scale = float(abs(loads.max(axis=1)).min()) + float(abs(loads).mean()) or 1.0
    # With all loads positive: the most rounds `x` that fit, and the least prices `p` that pay.
    a = (loads.T - min(float(loads.min()), 0.0)) / scale + 1e-3
    x = np.full(len(loads), 0.5 / a.sum(axis=1).max())
    p = np.full(len(a), 2.0 / a.sum(axis=0).min())
    for _ in range(MOST_STEPS):
        shares, prices = x / x.sum(), p / p.sum()
        worst = float((shares @ loads).max())
        if worst - (loads @ prices).min() <= gap:
            break
        room, loss = 1 - a @ x, p @ a - 1
        if min(room.min(), loss.min()) <= 0:  # Floats can get no nearer to the optimum.
            break
        target = CENTRING * (x @ loss + p @ room) / (len(x) + len(p))
        try:
            dx, dp = _newton(a, loss / x, room / p, target / x - loss, target / p - room)
        except (LinAlgError, ValueError):
            break
        x = x + _stride((x, dx), (room, -a @ dx)) * dx
        p = p + _stride((p, dp), (loss, dp @ a)) * dp
    return Mix(shares, prices, worst)


def corner_mix(loads: Floats) -> Mix:
    """Return the best mix, which has no more plans than there are batteries that limit it."""
    plans, batteries = loads.shape
    scaled = loads / (float(abs(loads).mean()) or 1.0)
    result = linprog(
        np.append(THRIFT * scaled.mean(axis=1), 1.0),
        A_ub=np.column_stack([scaled.T, -np.ones(batteries)]),
        b_ub=np.zeros(batteries),
        A_eq=[[*np.ones(plans), 0.0]],
        b_eq=[1.0],
        bounds=[*[(0, None)] * plans, (None, None)],
    )
    if not result.success:
        return central_mix(loads, 0.0)
    shares = np.maximum(result.x[:-1], 0.0)
    return Mix(shares, -result.ineqlin.marginals, float((shares @ loads).max()))


def _newton(a: Floats, u: Floats, v: Floats, f: Floats, g: Floats) -> tuple[Floats, Floats]:
    """Solve u·dx + aᵀdp = f and v·dp - a·dx = g, by way of the smaller of the two systems."""
    if len(u) < len(v):
        dp, dx = _newton(-a.T, v, u, g, f)
        return dx, dp
    weighted = a / np.sqrt(u)
    dp = cho_solve(cho_factor(weighted @ weighted.T + np.diag(v)), g + a @ (f / u))
    return (f - dp @ a) / u, dp


def _stride(*moves: tuple[Floats, Floats]) -> float:
    """Return how much of a step keeps all these values positive."""
    most = max(float((-step / value).max()) for value, step in moves)
    return STRIDE / max(most, STRIDE)
