"""The flight's state machine: which phase leads to which, and on what.

`Flight` notices the events and acts on them. No phase changes but by this table.

On the ground, where waiting is safe, three phases have no time limit. READY waits for a tour and a
start. UNLOADING waits until the fusion center has acknowledged every reading aboard. CHARGING waits
until the battery has `ready_charge`, or the operator says to start. During a long wait in the last
two, ground_wait.py tells the operator what the UAV waits for.
"""

from enum import Enum, auto

from uav_cluster_collect.mission.messages import Phase


class Event(Enum):
    CLEARED = auto()  # The UAV may start, and has a tour that passes the pre-flight check.
    EMPTY_TOUR = auto()  # Like CLEARED, for a tour with no visit.
    FOUND_LANDED = auto()  # The UAV is on the ground in mid-round, and we did not land it.
    NOT_FLOWN = auto()  # The UAV never left the ground, as when its arming has lapsed.
    AT_HEIGHT = auto()
    AT_CORNER = auto()  # Of a way around a zone.
    NEW_TOUR = auto()
    OVER_HEAD = auto()
    NO_ANSWER = auto()  # The head is silent at a distant stop, and the UAV can afford to go nearer.
    HOLD_OVER = auto()  # The head has handed over, or has been waited for long enough.
    NO_VISIT_LEFT = auto()
    TURN_HOME = auto()  # By the guard, by the operator, or since the node has restarted.
    CONTROL_LOST = auto()  # A pilot has taken the aircraft, or its pose has gone stale.
    CONTROL_BACK = auto()  # The fault has passed, and nobody else has taken the aircraft.
    OUT_OF_REACH = auto()  # Home is too far. The nearest place outside the zones becomes the pad.
    LAND_NOW = auto()  # The UAV cannot get anywhere else.
    OVER_PAD = auto()
    TOUCHED_DOWN = auto()
    UNLOADED = auto()  # The fusion center has every reading that was aboard.
    MID_ROUND = auto()  # Like UNLOADED, in a round that has another flight.
    LAST_UNLOADED = auto()  # Like UNLOADED, at the end of the last round.
    RECHARGED = auto()  # The battery has `ready_charge`, or the operator has said to start anyway.


TRANSITIONS: dict[tuple[Phase, Event], Phase] = {
    (Phase.READY,      Event.CLEARED):       Phase.TAKING_OFF,
    (Phase.READY,      Event.EMPTY_TOUR):    Phase.UNLOADING,
    (Phase.READY,      Event.FOUND_LANDED):  Phase.UNLOADING,
    (Phase.READY,      Event.TURN_HOME):     Phase.RETURNING,
    (Phase.READY,      Event.LAND_NOW):      Phase.LANDING,
    (Phase.TAKING_OFF, Event.AT_HEIGHT):     Phase.FLYING,
    (Phase.TAKING_OFF, Event.TURN_HOME):     Phase.RETURNING,
    (Phase.TAKING_OFF, Event.CONTROL_LOST):  Phase.SUSPENDED,
    (Phase.FLYING,     Event.AT_CORNER):     Phase.FLYING,
    (Phase.FLYING,     Event.NEW_TOUR):      Phase.FLYING,
    (Phase.FLYING,     Event.OVER_HEAD):     Phase.COLLECTING,
    (Phase.FLYING,     Event.NO_VISIT_LEFT): Phase.RETURNING,
    (Phase.FLYING,     Event.TURN_HOME):     Phase.RETURNING,
    (Phase.FLYING,     Event.CONTROL_LOST):  Phase.SUSPENDED,
    (Phase.COLLECTING, Event.HOLD_OVER):     Phase.FLYING,
    (Phase.COLLECTING, Event.NO_ANSWER):     Phase.FLYING,
    (Phase.COLLECTING, Event.TURN_HOME):     Phase.RETURNING,
    (Phase.COLLECTING, Event.CONTROL_LOST):  Phase.SUSPENDED,
    (Phase.RETURNING,  Event.AT_CORNER):     Phase.RETURNING,
    (Phase.RETURNING,  Event.TURN_HOME):     Phase.RETURNING,
    (Phase.RETURNING,  Event.OUT_OF_REACH):  Phase.RETURNING,
    (Phase.RETURNING,  Event.LAND_NOW):      Phase.LANDING,
    (Phase.RETURNING,  Event.OVER_PAD):      Phase.LANDING,
    (Phase.RETURNING,  Event.CONTROL_LOST):  Phase.SUSPENDED,
    (Phase.LANDING,    Event.TOUCHED_DOWN):  Phase.UNLOADING,
    (Phase.LANDING,    Event.CONTROL_LOST):  Phase.SUSPENDED,
    (Phase.SUSPENDED,  Event.CONTROL_BACK):  Phase.FLYING,
    (Phase.SUSPENDED,  Event.LAND_NOW):      Phase.LANDING,
    (Phase.SUSPENDED,  Event.TURN_HOME):     Phase.RETURNING,
    (Phase.SUSPENDED,  Event.FOUND_LANDED):  Phase.UNLOADING,
    (Phase.SUSPENDED,  Event.NOT_FLOWN):     Phase.READY,
    # No time limit: the UAV stays on the ground until one of these events comes.
    (Phase.UNLOADING,  Event.UNLOADED):      Phase.CHARGING,
    (Phase.UNLOADING,  Event.MID_ROUND):     Phase.CHARGING,
    (Phase.UNLOADING,  Event.LAST_UNLOADED): Phase.FINISHED,
    (Phase.CHARGING,   Event.RECHARGED):     Phase.READY,
}  # fmt: skip

OUTBOUND = (Phase.TAKING_OFF, Phase.FLYING, Phase.COLLECTING)
UNDER_WAY = (Phase.TAKING_OFF, Phase.FLYING, Phase.RETURNING)
AIRBORNE = (*OUTBOUND, Phase.RETURNING, Phase.LANDING)
