"""Fly one mission, and say from the world's truth alone which promises it has broken."""

from collections import Counter
from typing import NamedTuple

from shapely import geometry

from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.model.ground.zones import Outline
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.sim.rehearsal import Rehearsal

from campaign import Mission

LIMIT_S = 4000.0
STEP_S = 1.0
STRANDED_S = 60.0  # A UAV that is on the ground away from home for this long counts as stranded.
PROMISES = (
    "ran flat",
    "landed away from home",
    "landed below the reserve",
    "entered a zone",
    "lost a reading",
    "doubled a reading",
    "did not end",
)


class Verdict(NamedTuple):
    broken: tuple[str, ...]
    readings: int
    landings: list[float]  # The true charge at each landing.
    stranded: bool


def fly(mission: Mission) -> Rehearsal:
    rehearsal = Rehearsal(
        mission.scenario,
        mission.faults,
        mission.truth,
        seed=mission.seed,
        sensing_rounds=mission.rounds,
        step_s=STEP_S,
    )
    while rehearsal.time_s < LIMIT_S and not rehearsal.all_home():
        rehearsal.step()
        if _is_stranded(rehearsal):
            rehearsal.run(lambda: not _is_stranded(rehearsal), rehearsal.time_s + STRANDED_S)
            break
    return rehearsal


def judge(mission: Mission, flown: Rehearsal) -> Verdict:
    record, stranded, ended = flown.record, _is_stranded(flown), flown.all_home()
    at_home = _readings_in(flown.stores[FUSION_CENTER])
    # A reading that is left in the field is lost, unless the UAV is left there too.
    kept = sum(map(_readings_in, flown.stores.values()), Counter()) if stranded else at_home
    least = mission.scenario.uav.reserve_share - blackout_share(mission)
    facts = (
        flown.world.aircraft.ran_flat,
        stranded and not mission.in_a_gale,
        min(record.landings, default=1.0) < least and not mission.in_a_gale,
        _has_entered_a_zone(mission, flown),
        not record.accepted <= kept.keys(),
        max((*at_home.values(), *record.delivered.values()), default=1) > 1,
        not (ended or stranded),
    )
    broken = tuple(promise for promise, fact in zip(PROMISES, facts, strict=True) if fact)
    return Verdict(broken, len(record.accepted), record.landings, stranded)


def blackout_share(mission: Mission) -> float:
    """Return the charge that goes while nothing can steer: no guard can answer for that."""
    uav, faults = mission.scenario.uav, mission.faults
    spans_s = [*faults.pose_gaps_s, *(span for name, *span in faults.outages if name == UAV)]
    # It may fly on meanwhile and have to come back, and then it has to stop and start again.
    lost_s = sum(2 * (end_s - start_s) + sum(uav.stopping) for start_s, end_s in spans_s)
    return lost_s * uav.hover_rate * faults.drain_ratio(0) / uav.capacity


def _is_stranded(flown: Rehearsal) -> bool:
    return flown.world.aircraft.landed and not flown.world.aircraft.landed_home


def _readings_in(store: Store) -> Counter[tuple[str, str]]:
    readings = (store.get(key).reading for key in store.index())
    return Counter((reading.head_id, reading.id) for reading in readings)


def _has_entered_a_zone(mission: Mission, flown: Rehearsal) -> bool:
    def area(outline: Outline) -> geometry.Polygon:
        return geometry.Polygon([(corner.x_m, corner.y_m) for corner in outline])

    zones = mission.scenario.zones
    if not zones or len(flown.record.track) < 2:
        return False
    track = geometry.LineString([at[:2] for at in flown.record.track])
    return any(area(zone).intersects(track) for zone in zones.keep_out) or not all(
        area(fence).contains(track) for fence in zones.keep_in
    )
