"""Level flight toward a target, with a limit on acceleration."""

import math
from dataclasses import dataclass

AT_TARGET_M = 1e-9


@dataclass
class PointMass:
    """Places and velocities are complex numbers: east, and north as the imaginary part."""

    at_m: complex
    accel_mps2: float  # 0 has no limit.
    velocity_mps: complex = 0j

    def seconds_to(self, target_m: complex, cruise_mps: float) -> float:
        """Return the least time in which it could stop at the target."""
        left_m = abs(target_m - self.at_m)
        braking_s = math.sqrt(2 * left_m / self.accel_mps2) if self.accel_mps2 else 0.0
        return max(left_m / cruise_mps if cruise_mps else math.inf, braking_s) if left_m else 0.0

    def advance(self, target_m: complex, cruise_mps: float, step_s: float) -> float:
        """Return for how much of the step it was under way."""
        way_m, accel_mps2, velocity_mps = target_m - self.at_m, self.accel_mps2, self.velocity_mps
        needed_s = self.seconds_to(target_m, cruise_mps)
        if accel_mps2:
            needed_s = max(needed_s, abs(velocity_mps) / accel_mps2)
        if needed_s <= step_s * (1 + 1e-12):
            self.at_m, self.velocity_mps = target_m, 0j
            return needed_s
        heading = way_m / max(abs(way_m), AT_TARGET_M)
        if not accel_mps2:
            self.velocity_mps = cruise_mps * heading
            self.at_m += self.velocity_mps * step_s
            return step_s

        # The speed at the step's end from which it can just stop at the target.
        most_mps, closing_mps = accel_mps2 * step_s, (velocity_mps * heading.conjugate()).real
        room = most_mps**2 / 4 + 2 * accel_mps2 * abs(way_m) - most_mps * closing_mps
        stoppable_mps = max(math.sqrt(max(room, 0.0)) - most_mps / 2, 0.0)
        change_mps = min(cruise_mps, stoppable_mps) * heading - velocity_mps
        if abs(change_mps) > most_mps:
            change_mps *= most_mps / abs(change_mps)
        self.at_m += (velocity_mps + change_mps / 2) * step_s
        self.velocity_mps += change_mps
        return step_s
