"""The planner node: poses and the battery in, the tour and the routes out."""

import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

from nav_msgs.msg import Path
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.plan_json import plan_to_dict, to_json
from uav_cluster_collect.mission import orders
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.planner_policy import PlannerPolicy, Request
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SOLVER_NAMES, SolveOptions
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.nodes import convert, markers, qos, topics
from uav_cluster_collect.nodes.base import MissionNode
from uav_cluster_collect.nodes.runner import run
from uav_cluster_collect.report.summary import headline, why_grounded
from uav_cluster_collect.report.words import some
from uav_cluster_collect.solvers.planning import make_plan, prepare_solver

QUIET_START_S = 3.0  # Discovery takes a moment, so silence is not yet worth a warning.


class PlannerNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("planner")
        self._options = self._declare_options()
        prepare_solver(self.scenario, self._options)
        self._policy = PlannerPolicy(self.scenario)
        self._started_s = time.monotonic()
        self._plan_id = 0
        self._status: tuple[int, str] | None = None
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._cancel = threading.Event()
        self._job: tuple[Request, Future[Plan]] | None = None

        publisher = partial(self.create_publisher, qos_profile=qos.LATCHED)
        self._tour_out = publisher(msg.Tour, topics.TOUR)
        self._path_out = publisher(Path, topics.TOUR_PATH)
        self._plan_out = publisher(String, topics.PLAN)
        self._status_out = publisher(msg.PlannerStatus, topics.PLANNER_STATUS)
        self._markers_out = publisher(MarkerArray, topics.PLAN_MARKERS)
        self._route_out = {}
        for head in self.scenario.heads:
            self._route_out[head.id] = publisher(msg.Route, self.names.route(head.id))
            self.subscribe_position(self.names.pose(head.id), partial(self._on_head_pose, head.id))
        self.subscribe_position(topics.UAV_POSE, self._on_uav_pose)
        self.create_subscription(
            BatteryState, topics.UAV_BATTERY, self._on_battery, qos.FROM_DRIVER
        )
        self.create_subscription(msg.UavStatus, topics.UAV_STATUS, self._on_uav_status, qos.LATCHED)
        self.every(0.05, self._tick)

    def close(self) -> None:
        self._cancel.set()
        self._worker.shutdown()

    def _declare_options(self) -> SolveOptions:
        solver = self.text_parameter("solver", "auto", f"One of {', '.join(SOLVER_NAMES)}")
        iterations = self.whole_parameter("iterations", 0, "Of the search; 0 goes by the clock")
        limit_s = self.number_parameter(
            "time_limit_s",
            0.0 if iterations else DEFAULT_TIME_LIMIT_S,
            "Seconds for one plan; 0 is the default, or no limit if iterations is set",
        )
        seed = self.whole_parameter("seed", 0, "Of the solver's random choices")
        return SolveOptions(solver, limit_s or None, iterations or None, seed)

    def _on_head_pose(self, head_id: str, at: Position) -> None:
        self._policy.on_head_pose(head_id, Point(at.x_m, at.y_m))

    def _on_uav_pose(self, at: Position) -> None:
        self._policy.on_uav_pose(Point(at.x_m, at.y_m))

    def _on_battery(self, battery: BatteryState) -> None:
        self._policy.on_battery(battery.percentage, time.monotonic())

    def _on_uav_status(self, status: msg.UavStatus) -> None:
        self._policy.on_uav_status(convert.uav_status_from(status))

    def _tick(self) -> None:
        now_s = time.monotonic()
        if self._job:
            if self._job[1].done():
                job, self._job = self._job, None
                self._finish(*job)
        elif request := self._policy.request(now_s):
            self._start(request)
        elif not self._status or self._status[0] == msg.PlannerStatus.WAITING:
            self._say_what_is_missing(now_s)

    def _say_what_is_missing(self, now_s: float) -> None:
        missing = []
        if self._policy.battery.charge is None:
            missing.append(f"{topics.UAV_BATTERY} ({self._policy.battery.doubt})")
        if heads := self._policy.missing_poses(now_s):
            missing.append(some([self.names.pose(head) for head in heads]))
        if missing:
            text = f"waiting for {' and '.join(missing)}"
            self._set_status(msg.PlannerStatus.WAITING, text)
            if now_s - self._started_s > QUIET_START_S:
                self.warn_throttled("waiting", text)

    def _start(self, request: Request) -> None:
        if silent := [self.names.pose(head) for head in self._policy.silent_heads()]:
            self.get_logger().warning(f"nothing on {some(silent)}; using the scenario's positions")
        self._set_status(msg.PlannerStatus.SOLVING, f"planning: {request.cause}")
        job = self._worker.submit(make_plan, request.scenario, self._options, cancel=self._cancel)
        self._job = request, job

    def _finish(self, request: Request, job: Future[Plan]) -> None:
        try:
            plan = job.result()
        except NoPlanError as error:
            self._policy.accept(request, None)
            self._set_status(msg.PlannerStatus.NO_PLAN, str(error))
            self.get_logger().error(str(error))
            return
        if not self._policy.accept(request, plan):
            self._set_status(msg.PlannerStatus.PLANNED, "the UAV has left on the plan before")
            return
        self._publish(request, plan)
        text = f"{request.cause}: {headline(plan)}"
        if not plan.tour:
            text += f"; {why_grounded(request.scenario, plan)}"
        self._set_status(msg.PlannerStatus.PLANNED, text)
        self.get_logger().info(text)
        for warning in plan.warnings:
            self.warn_throttled(warning, warning)

    def _publish(self, request: Request, plan: Plan) -> None:
        # Counting from the wall clock keeps a restarted planner's plans newer than its old ones.
        self._plan_id = max(self._plan_id + 1, time.time_ns() // 10**6)
        scenario, header = request.scenario, self.header()
        tour = orders.tour_of(scenario, plan, self._plan_id, request.round)
        stops = [orders.aloft(scenario, scenario.start), *(at for at, _ in tour.path())]
        for route in orders.routes_of(plan, self._plan_id, request.round):
            self._route_out[route.head_id].publish(convert.route_msg(header, route))
        self._tour_out.publish(convert.tour_msg(header, tour, plan))
        self._path_out.publish(
            Path(header=header, poses=[convert.pose_msg(header, at) for at in stops])
        )
        labels = {"plan_id": self._plan_id, "round": request.round}
        self._plan_out.publish(String(data=to_json(plan_to_dict(plan) | labels)))
        self._markers_out.publish(markers.plan_markers(scenario, plan, stops))

    def _set_status(self, state: int, text: str) -> None:
        if (state, text) != self._status:
            self._status = state, text
            self._status_out.publish(
                msg.PlannerStatus(header=self.header(), state=state, text=text)
            )


def main() -> int:
    return run(PlannerNode)


if __name__ == "__main__":
    sys.exit(main())
