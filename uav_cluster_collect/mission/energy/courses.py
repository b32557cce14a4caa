"""The ground speeds that the UAV has cruised at, by heading."""

import math
from collections import deque
from dataclasses import dataclass

from uav_cluster_collect.mission.energy.jitter import Jitter
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.uav import Uav

# A velocity is measured over this long, or longer where the poses jitter.
LEAST_WINDOW_S, MOST_WINDOW_S = 1.0, 4.0
WINDOW_S_A_METRE = 8.0  # Seconds of window for each metre of jitter.
# The UAV cruises if a window differs from the two beside it by no more than this, plus the noise.
STEADY_MPS = 0.4
SLOW_SHARE = 0.1  # Of the airspeed. A slower UAV has stopped.
SAME_HEADING_RAD = math.radians(10)
MEMORY_S = 60.0  # A course is the mean of about its last so many seconds.
KEPT_COURSES = 8


@dataclass
class Course:
    """The mean ground velocity on one heading, over `seconds` of cruise."""

    east_mps: float
    north_mps: float
    seconds: float
    variance_m2ps2: float = 0.0  # Of the speed, from one window to the next.

    @property
    def speed_mps(self) -> float:
        return math.hypot(self.east_mps, self.north_mps)

    def angle_rad(self, other: "Course") -> float:
        across = self.east_mps * other.north_mps - self.north_mps * other.east_mps
        along = self.east_mps * other.east_mps + self.north_mps * other.north_mps
        return abs(math.atan2(across, along))

    def apart_mps(self, other: "Course") -> float:
        return math.hypot(self.east_mps - other.east_mps, self.north_mps - other.north_mps)

    def take_in(self, window: "Course") -> None:
        """Merge a newly measured window into the running mean and variance."""
        share = window.seconds / (self.seconds + window.seconds)
        off_mps = window.speed_mps - self.speed_mps
        self.variance_m2ps2 = (1 - share) * (self.variance_m2ps2 + share * off_mps**2)
        self.east_mps += share * (window.east_mps - self.east_mps)
        self.north_mps += share * (window.north_mps - self.north_mps)
        self.seconds = min(self.seconds + window.seconds, MEMORY_S)


class CourseLog:
    """Measures the velocity in short windows, and keeps those of steady cruise as `courses`.

    Speeding up, braking and hovering are left out. `windows` counts the windows that were kept and
    `turns` the courses begun, so that a caller can tell when there is something new.
    """

    def __init__(self, uav: Uav) -> None:
        self.courses: deque[Course] = deque(maxlen=KEPT_COURSES)
        self.windows = self.turns = 0
        self.noise_mps = 0.0  # Of one window, from the poses' jitter.
        self._slow_mps = SLOW_SHARE * uav.speed_mps
        self._run_up_m = uav.stopping.ramp * uav.speed_mps / 2
        self._jitter = Jitter()
        self._start: Position | None = None
        self._elapsed_s, self._window_s, self._run_m = 0.0, LEAST_WINDOW_S, 0.0
        self._recent: deque[Course] = deque(maxlen=3)

    def on_pose(self, at: Position, step_s: float, *, is_news: bool) -> None:
        self._jitter.on_pose(at)
        if self._start is None:
            self._start = at
            return
        self._elapsed_s += step_s
        if self._elapsed_s < self._window_s or not is_news:
            return
        start, seconds = self._start, self._elapsed_s
        self._start, self._elapsed_s = at, 0.0
        jitter_m = self._jitter.size_m or 0.0
        self._window_s = min(max(WINDOW_S_A_METRE * jitter_m, LEAST_WINDOW_S), MOST_WINDOW_S)
        self.noise_mps = jitter_m / seconds
        self._on_window(
            Course((at.x_m - start.x_m) / seconds, (at.y_m - start.y_m) / seconds, seconds)
        )

    def interrupt(self) -> None:
        """Call when the UAV brakes. Stop and go could pass for a steady crawl against the wind."""
        self._recent.clear()
        self._run_m = 0.0

    def _on_window(self, latest: Course) -> None:
        self._recent.append(latest)
        self._run_m += latest.speed_mps * latest.seconds
        if latest.speed_mps < self._slow_mps + 2 * self.noise_mps:
            self._run_m = 0.0
        # The top of a leg that is too short for cruise may look steady too.
        if len(self._recent) < 3 or self._run_m <= self._run_up_m:
            return
        before, window, after = self._recent
        if max(map(window.apart_mps, (before, after))) > STEADY_MPS + 3 * self.noise_mps:
            return
        self.windows += 1
        if self.courses and self.courses[-1].angle_rad(window) < SAME_HEADING_RAD:
            self.courses[-1].take_in(window)
        else:
            self.turns += 1
            self.courses.append(Course(window.east_mps, window.north_mps, window.seconds))
