"""The planner node: poses and the battery in, the tour and the routes out."""

import math
import sys
import time
from functools import partial

from nav_msgs.msg import Path
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.exports.plan_json import to_json
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import Now, stamp_of
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner import orders, own_frames
from uav_cluster_collect.mission.planner.answer import is_for_lifetime
from uav_cluster_collect.mission.planner.dispatch import Dispatch
from uav_cluster_collect.mission.planner.policy import TICK_S, PlannerPolicy
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.model.errors import InputError, NoPlanError
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import UAV, Head
from uav_cluster_collect.model.words import some
from uav_cluster_collect.replay.journal import JournaledPolicy
from uav_cluster_collect.replay.records import PlanRecord, inputs_of
from uav_cluster_collect.report.grounded import why_grounded
from uav_cluster_collect.report.summary import headline, score_note
from uav_cluster_collect.ros import convert, markers, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.drivers import DriverTopic
from uav_cluster_collect.ros.planner.display import Display
from uav_cluster_collect.ros.planner.ground_radio import GroundRadio
from uav_cluster_collect.ros.planner.parameters import planner_settings, solve_options
from uav_cluster_collect.ros.planner.solve_job import SolveJob
from uav_cluster_collect.ros.runner import run
from uav_cluster_collect.solvers.lifetime.longest import check_lifetime
from uav_cluster_collect.solvers.planning import prepare_solver

QUIET_START_S = 3.0  # Discovery takes a moment, so silence is not yet worth a warning.
RECORDER_S = 20.0  # How long a repeatable planner waits for a recorder.
LEAD_IN_S = 1.5  # A further wait, so that the recorder hears every robot before there is a tour.


class PlannerNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("planner")
        about = "Solve by iterations and publish a journal, so that a bag replays exactly"
        repeatable = self.flag_parameter("repeatable", False, about)
        self._options = solve_options(self, repeatable=repeatable)
        self._settings = planner_settings(self)
        if note := score_note(self.scenario):
            self.get_logger().info(f"the head energy is {note}")
        self._warn_if_lifetime_is_unplannable()
        prepare_solver(self.scenario, self._options)
        store = self.open_store("planner")
        make_policy = JournaledPolicy if repeatable else PlannerPolicy
        self._policy = make_policy(self.scenario, store, self._settings)
        dispatch = Dispatch(self.scenario, self._policy, store, self._settings.head_timeout_s)
        self._radio = GroundRadio(self, dispatch)
        self._started_s = time.monotonic()
        self._status = msg.PlannerStatus.WAITING, "starting"
        self._published: tuple[int, str] = self._status
        self._job: SolveJob | None = None
        self._begins_s = self._started_s + RECORDER_S if repeatable else -math.inf

        publisher = partial(self.create_publisher, qos_profile=qos.LATCHED)
        self._tour_out = publisher(msg.Tour, topics.TOUR)
        self._path_out = publisher(Path, topics.TOUR_PATH)
        self._plan_out = publisher(String, topics.PLAN)
        self._status_out = publisher(msg.PlannerStatus, topics.PLANNER_STATUS)
        self._markers_out = publisher(MarkerArray, topics.PLAN_MARKERS)
        self._display = Display(self)
        self._pose_topics = {
            h.id: h.pose.topic or self.names.pose(h.id) for h in self.scenario.heads
        }
        for head in self.scenario.heads:
            self._listen_to_head(head)
        self._listen_to_uav()
        self.serve(topics.REPLAN, self._policy.ask_again)
        self.every(TICK_S, self._tick)
        if repeatable:
            self._journal_out = self.create_publisher(String, topics.JOURNAL, qos.JOURNAL)
            self.every(1.0, self._publish_journal)

    def close(self) -> None:
        if self._job:
            self._job.cancel()
        super().close()

    def health(self) -> tuple[str, dict[str, object]]:
        battery = self._policy.battery
        figures: dict[str, object] = {
            "plan_id": self._policy.plan_id,
            "charge": battery.charge,
            "battery": battery.how,
        }
        if fault := self._policy.own_frames.fault():
            figures[own_frames.DIAGNOSTIC_KEY] = fault
        return self._status[1], figures

    def _warn_if_lifetime_is_unplannable(self) -> None:
        has_batteries = any(head.battery_j is not None for head in self.scenario.heads)
        if has_batteries and self._settings.objective == "lifetime":
            try:
                check_lifetime(self.scenario, self._options)
            except InputError as error:
                self.get_logger().warning(f"not planning for the heads' lifetime: {error}")

    def _listen_to_head(self, head: Head) -> None:
        """In a simulation the display shows every pose, and the policy gets only those in range."""
        heard = self._radio.earshot.stream(head.id, partial(self._policy.on_head_pose, head.id))

        def on_pose(at: Position) -> None:
            heard(at, self.now())
            self._display.on_head_pose(head.id, at)

        self.subscribe_head(head, on_pose, partial(self._policy.on_head_holds, head.id))

    def _listen_to_uav(self) -> None:
        earshot = self._radio.earshot
        pose_heard = earshot.stream(UAV, self._policy.on_uav_pose)
        on_battery = earshot.stream(UAV, self._on_battery)
        status_heard = earshot.latched(UAV, self._on_uav_status)

        def on_pose(at: Position, message: object) -> None:
            pose_heard(at, self.now(), stamp_of(message))
            self._display.on_uav_pose(at, message)

        def on_kept_pose(at: Position, message: object) -> None:
            self._policy.on_kept_uav_pose(at, self.now())
            self._display.on_uav_pose(at, message)

        def on_kept_battery(battery: BatteryState) -> None:
            self._policy.on_kept_battery(BatteryReport.of(battery), self.now())

        def on_status(status: msg.UavStatus) -> None:
            status_heard(UavStatus.of(status))
            self._display.on_uav_status(UavStatus.of(status))

        self.subscribe_pose(topics.UAV_POSE, on_pose, self.scenario.uav_pose, on_kept_pose)
        self.drivers.listen(
            DriverTopic(BatteryState, topics.UAV_BATTERY, on_battery, on_kept_battery)
        )
        self.create_subscription(msg.UavStatus, topics.UAV_STATUS, on_status, qos.LATCHED)

    def _on_battery(self, battery: BatteryState) -> None:
        self._policy.on_battery(BatteryReport.of(battery), self.now(), stamp_of(battery))

    def _on_uav_status(self, status: UavStatus) -> None:
        self._policy.on_uav_status(status)
        self._radio.step()
        if status.phase != Phase.READY:  # A UAV in the air waits for no recorder.
            self._begins_s = -math.inf

    def _tick(self) -> None:
        self._radio.step()
        now = self.now()
        if job := self._job:
            if job.poll():
                self._job = None
                self._finish(job)
        elif time.monotonic() < self._begins_s:
            self._set_status(msg.PlannerStatus.WAITING, "waiting for a recorder")
            if self._journal_out.get_subscription_count():
                self._begins_s = min(self._begins_s, time.monotonic() + LEAD_IN_S)
        elif request := self._policy.request(now):
            self._start(request)
        else:
            self._say_what_is_missing(now)
        if fault := self._policy.own_frames.fault():
            self.warn_throttled(own_frames.DIAGNOSTIC_KEY, fault)
        self._set_status(*self._status)

    def _say_what_is_missing(self, now: Now) -> None:
        missing = []
        if self._policy.battery.charge is None:
            missing.append(f"{topics.UAV_BATTERY} ({self._policy.battery.how})")
        waiting = self._status[0] == msg.PlannerStatus.WAITING
        if waiting and (heads := self._policy.missing_poses(now)):
            missing.append(some([self._pose_topics[head] for head in heads]))
        if missing:
            text = f"waiting for {' and '.join(missing)}"
            if waiting:
                self._set_status(msg.PlannerStatus.WAITING, text)
            if time.monotonic() - self._started_s > QUIET_START_S:
                self.warn_throttled("waiting", text)

    def _start(self, request: Request) -> None:
        unheard = [h for h in self._policy.unheard_heads() if h not in request.absent]
        if silent := [self._pose_topics[head] for head in unheard]:
            self.get_logger().warning(f"nothing on {some(silent)}; using the scenario's positions")
        for doubt in self._policy.own_frames.doubts():
            self.warn_throttled(doubt, doubt, every_s=600)
        self._set_status(msg.PlannerStatus.SOLVING, f"planning: {request.cause}")
        self._job = SolveJob(request, self._options)

    def _finish(self, job: SolveJob) -> None:
        request = job.request
        try:
            plan = job.plan()
        except NoPlanError as error:
            self._policy.accept(request, None, self.now())
            self._set_status(msg.PlannerStatus.NO_PLAN, str(error))
            self.get_logger().error(str(error))
            return
        # The wall clock keeps plans newer than those of a planner whose store is gone.
        if not self._policy.accept(request, plan, self.now(), least_id=time.time_ns() // 10**6):
            self._set_status(msg.PlannerStatus.PLANNED, f"{request.cause}: the plan in force stays")
            return
        self._publish(request, plan)
        self._publish_record(job, plan)
        text = f"{request.cause}: {headline(plan)}"
        if is_for_lifetime(request, job.options):
            text += "; chosen for the heads' lifetime"
        elif not plan.tour and not request.mid_round:
            text += f"; {why_grounded(request.scenario, plan)}"
        self._set_status(msg.PlannerStatus.PLANNED, text)
        self.get_logger().info(text)
        for warning in plan.warnings:
            self.warn_throttled(warning, warning)

    def _publish(self, request: Request, plan: Plan) -> None:
        scenario, header, plan_id = request.scenario, self.header(), self._policy.plan_id
        tour = orders.tour_of(scenario, plan, plan_id, request.round)
        stops = orders.path_of(scenario, plan.only(0))
        self._radio.on_plan(request, plan)
        self._tour_out.publish(convert.tour_msg(header, tour, plan))
        self._path_out.publish(
            Path(header=header, poses=[convert.pose_msg(header, at) for at in stops])
        )
        self._markers_out.publish(
            markers.plan_markers(scenario, plan, orders.path_of(scenario, plan))
        )

    def _publish_record(self, job: SolveJob, plan: Plan) -> None:
        inputs = inputs_of(job.request, self.scenario)
        record = PlanRecord(
            self._policy.plan_id, plan, inputs, job.options, self._settings, job.repeatable
        )
        self._publish_journal()
        self._plan_out.publish(String(data=to_json(record.to_dict())))

    def _publish_journal(self) -> None:
        if isinstance(self._policy, JournaledPolicy):
            self._journal_out.publish(String(data=self._policy.page()))

    def _set_status(self, state: int, text: str) -> None:
        self._status = state, text
        if fault := self._policy.own_frames.fault():
            text += f"; {fault}"
        if (state, text) != self._published:
            self._published = state, text
            self._status_out.publish(
                msg.PlannerStatus(header=self.header(), state=state, text=text)
            )


def main() -> int:
    return run(PlannerNode)


if __name__ == "__main__":
    sys.exit(main())
