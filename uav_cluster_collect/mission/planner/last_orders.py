"""What the planner last ordered. It is kept on disk, so that a restart can replan in flight."""

from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.planner.orders import weightiest_first
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint, waypoints
from uav_cluster_collect.model.plan import Plan

# The names of all the notes that `LastOrders` keeps in the store.
NOTES = ("plan_id", "round", "visits", "holding", "owing", "foremost", "later")


def visits_of(request: Request, plan: Plan) -> list[Waypoint]:
    return [stop for stop in waypoints(request.scenario, plan.only(0)) if stop.name in plan.routes]


def later_of(plan: Plan) -> tuple[str, ...]:
    """Return the sequence of all flights but the first."""
    return plan.sequence[len(plan.only(0).tour) + 1 :]


class LastOrders:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.plan_id: int = store.note("plan_id") or 0
        self.round: int = store.note("round") or 0
        saved = store.note("visits") or []
        self.visits = [Waypoint(Point(*at), name, hold_s) for name, at, hold_s in saved]
        self.later: tuple[str, ...] = tuple(store.note("later") or ())
        # The bits at each head, once all that was ordered has been forwarded. `holding` are of this
        # round, and `owing` of earlier ones.
        self.holding: dict[str, float] = store.note("holding") or {}
        self.owing: dict[str, float] = store.note("owing") or {}
        # The most important visit of the round, for which the UAV would give up any other.
        self.foremost: str = store.note("foremost") or ""

    def enter(self, request: Request, plan: Plan, least_id: int) -> None:
        """Record a plan that is about to be published, under a new id of at least `least_id`."""
        if not (request.mid_round and self.round == request.round):
            self.holding, self.owing = {}, {}
            self.foremost = next(iter(weightiest_first(request.scenario, plan.only(0))), "")
        heads = request.scenario.heads
        self.holding |= _forwarded({head.id: head.round_bits for head in heads}, plan)
        self.owing |= _forwarded({head.id: head.backlog_bits for head in heads}, plan)
        self.plan_id = max(self.plan_id + 1, least_id)
        self.round, self.visits = request.round, visits_of(request, plan)
        self.later = later_of(plan)
        saved = [(name, (at.x_m, at.y_m), hold_s) for at, name, hold_s in self.visits]
        self._store.write_notes(
            plan_id=self.plan_id,
            round=self.round,
            visits=saved,
            holding=self.holding,
            owing=self.owing,
            foremost=self.foremost,
            later=self.later,
        )


def _forwarded(bits: dict[str, float], plan: Plan) -> dict[str, float]:
    """Return the bits at each head once the skipped heads have sent theirs along the routes."""
    after = bits | dict.fromkeys(plan.skipped, 0.0)
    for sink, sources in plan.sources().items():
        if sink in bits:
            after[sink] += sum(bits[source] for source in sources)
    return after
