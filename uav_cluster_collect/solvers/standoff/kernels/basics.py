"""Random numbers, and a sequence of stops in an array.

In an `order`, the stops come first, and the array's last entry is their number. `at` has a row of x
and y for each stop.
"""

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper

MODULUS = 2**31 - 1


@helper
def draw(state: Ints) -> float:
    """Return a number between 0 and 1, by Lehmer's generator."""
    state[0] = state[0] * 48271 % MODULUS
    return state[0] / MODULUS


@helper
def insert(order: Ints, place: int, stop: int) -> None:
    for index in range(order[-1], place, -1):
        order[index] = order[index - 1]
    order[place] = stop
    order[-1] += 1


@helper
def remove(order: Ints, place: int) -> None:
    order[-1] -= 1
    for index in range(place, order[-1]):
        order[index] = order[index + 1]


@helper
def reverse(order: Ints, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        order[first + step], order[last - step] = order[last - step], order[first + step]


@helper
def place_of(order: Ints, stop: int) -> int:
    """Return the stop's place in the order, or -1 if it is not there."""
    for place in range(order[-1]):
        if order[place] == stop:
            return place
    return -1


@helper
def copy(order: Ints, at: Floats, to_order: Ints, to_at: Floats) -> None:
    for place in range(order[-1]):
        stop = to_order[place] = order[place]
        to_at[stop, 0], to_at[stop, 1] = at[stop, 0], at[stop, 1]
    to_order[-1] = order[-1]


@helper
def to_leg(at: Floats, a: int, b: int, x: float, y: float) -> tuple[float, float]:
    """Return the way from (x, y) to the nearest point between the stops `a` and `b`."""
    leg_x, leg_y = at[b, 0] - at[a, 0], at[b, 1] - at[a, 1]
    x, y = at[a, 0] - x, at[a, 1] - y
    share = min(max(-(x * leg_x + y * leg_y) / (leg_x * leg_x + leg_y * leg_y + 1e-300), 0.0), 1.0)
    return x + share * leg_x, y + share * leg_y
