"""What a hop costs the heads."""

import math
from dataclasses import dataclass

import numpy as np

from uav_cluster_collect.model.errors import FieldError, check_number
from uav_cluster_collect.model.problem import Floats

# The constants that each model has, beside `receive_j_per_bit` and `max_range_m`.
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
    receive_j_per_bit: float | None = (
        None  # By default 0 in the paper's model, and 50 nJ otherwise.
    )
    send_j_per_bit: float = 50e-9
    free_space_j_per_bit_m2: float = 10e-12
    multipath_j_per_bit_m4: float = 0.0013e-12
    crossover_m: float | None = None  # By default where the two terms are equal.

    def __post_init__(self) -> None:
        if self.model not in RADIO_MODELS:
            cause = f"the radio model must be {' or '.join(RADIO_MODELS)}, not {self.model!r}"
            raise FieldError(("model",), cause)
        check_number("c_ch", self.c_ch, 0, 1e18, above=True)
        for name in ("max_range_m", "receive_j_per_bit", *RADIO_MODELS["first_order"]):
            check_number(name, getattr(self, name) or 0, 0, 1e18)

    @property
    def receive_cost(self) -> float:
        """Joules a bit, for a head that relays or is a sink. The fusion center pays nothing."""
        if self.receive_j_per_bit is None:
            return 0.0 if self.model == "paper" else 50e-9
        return self.receive_j_per_bit

    @property
    def is_square_law(self) -> bool:
        return self.model == "paper" and not self.receive_cost

    def reaches(self, distance_m2: Floats | float) -> Floats | bool:
        limit_m = math.inf if self.max_range_m is None else self.max_range_m
        return distance_m2 <= limit_m**2 * (1 + 1e-12)  # type: ignore[return-value]

    def send_cost(self, distance_m2: Floats | float) -> Floats:
        """Return the sender's joules a bit, for the square of a hop's length."""
        squared = np.asarray(distance_m2)
        if self.model == "paper":
            return self.c_ch * squared
        near, far = self.free_space_j_per_bit_m2 * squared, self.multipath_j_per_bit_m4 * squared**2
        beyond = far > near if self.crossover_m is None else squared >= self.crossover_m**2
        return self.send_j_per_bit + np.where(beyond, far, near)
