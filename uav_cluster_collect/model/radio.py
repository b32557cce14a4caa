"""What a hop costs the heads."""

import math
from dataclasses import dataclass

import numpy as np

from uav_cluster_collect.model.errors import FieldError, check_number
from uav_cluster_collect.model.problem import Floats

ROUNDING_M = 1e-6  # The rounding error in a distance between two places far from the origin.
# The constants that each model has, beside `receive_j_per_bit`, `max_range_m` and `delivery`.
RADIO_MODELS = {
    "paper": ("c_ch",),
    "first_order": (
        "send_j_per_bit",
        "free_space_j_per_bit_m2",
        "multipath_j_per_bit_m4",
        "crossover_m",
    ),
}


@dataclass(frozen=True)
class Radio:
    """The paper's c_ch · d² joules a bit, or the first-order model of Heinzelman et al. 2002."""

    c_ch: float = 1.0
    model: str = "paper"
    max_range_m: float | None = None
    # By default 0 in the paper's model, and 50 nJ otherwise.
    receive_j_per_bit: float | None = None
    send_j_per_bit: float = 50e-9
    free_space_j_per_bit_m2: float = 10e-12
    multipath_j_per_bit_m4: float = 0.0013e-12
    crossover_m: float | None = None  # By default where the two terms are equal.
    # Metres, and the share of packets that arrive so far: linear between, and none beyond the last.
    delivery: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        if self.model not in RADIO_MODELS:
            cause = f"the radio model must be {' or '.join(RADIO_MODELS)}, not {self.model!r}"
            raise FieldError(("model",), cause)
        check_number("c_ch", self.c_ch, 0, 1e18, above=True)
        for name in ("max_range_m", "receive_j_per_bit", *RADIO_MODELS["first_order"]):
            check_number(name, getattr(self, name) or 0, 0, 1e18)
        for index, (distance_m, share) in enumerate(self.delivery):
            if cause := _fault_of(distance_m, share, self.delivery[:index]):
                raise FieldError(("delivery", index), cause)
        if self.delivery and not self.delivery[-1][0]:
            raise FieldError(("delivery",), "delivery ends at 0 m, and nothing arrives beyond that")

    @property
    def receive_cost(self) -> float:
        """Joules a bit, for a head that relays or is a sink. The fusion center pays nothing."""
        if self.receive_j_per_bit is None:
            return 0.0 if self.model == "paper" else 50e-9
        return self.receive_j_per_bit

    @property
    def is_square_law(self) -> bool:
        return self.model == "paper" and not self.receive_cost and not self.delivery

    @property
    def is_limited(self) -> bool:
        """Whether a robot can be too far away to be heard."""
        return self.max_range_m is not None or bool(self.delivery)

    @property
    def range_m(self) -> float:
        """Nothing arrives beyond this."""
        curve_m = self.delivery[-1][0] if self.delivery else math.inf
        return curve_m if self.max_range_m is None else min(curve_m, self.max_range_m)

    def arriving_share(self, distance_m2: Floats | float) -> Floats:
        """Return the share of packets that arrive, for the square of a hop's length."""
        share = np.float64(1)
        if self.delivery:
            distances_m, shares = zip(*self.delivery, strict=True)
            share = np.interp(np.sqrt(distance_m2), distances_m, shares)
        return np.where(distance_m2 <= self.range_m**2 * (1 + 1e-12), share, 0.0)

    def reaches(self, distance_m: float) -> bool:
        return bool(self.arriving_share(max(0.0, distance_m - ROUNDING_M) ** 2))

    def handover_m2(self, level_m: float, height_m: float) -> float:
        """Return the square of a hop up to the UAV. The paper's field is flat."""
        return level_m**2 + (0.0 if self.model == "paper" else height_m**2)

    def handover_cost(self, distance_m2: Floats | float) -> Floats:
        """Return the joules a bit to hand over, with repeats for lost packets.

        Out of range it is the cost of one try, since a UAV overhead always hears the head.
        """
        share = self.arriving_share(distance_m2)
        return self.send_cost(distance_m2) / np.where(share > 0, share, 1.0)

    def send_cost(self, distance_m2: Floats | float) -> Floats:
        """Return the sender's joules a bit in one try, for the square of a hop's length."""
        squared = np.asarray(distance_m2)
        if self.model == "paper":
            return self.c_ch * squared
        near, far = self.free_space_j_per_bit_m2 * squared, self.multipath_j_per_bit_m4 * squared**2
        beyond = far > near if self.crossover_m is None else squared >= self.crossover_m**2
        return self.send_j_per_bit + np.where(beyond, far, near)


def _fault_of(distance_m: float, share: float, before: tuple[tuple[float, float], ...]) -> str:
    if not 0 <= distance_m < math.inf:
        return f"a distance in delivery must be at least 0, not {distance_m:g}"
    if not 0 <= share <= 1:
        return (
            f"a share in delivery must be from 0 to 1, not {share:g}; each pair is [metres, share]"
        )
    if before and distance_m <= before[-1][0]:
        return f"the distances in delivery must rise, and {distance_m:g} follows {before[-1][0]:g}"
    return ""
