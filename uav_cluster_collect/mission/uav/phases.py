"""The flight's state machine: which phase leads to which, and on what.

`Flight` notices the events and acts on them. No phase changes but by this table.
"""

from enum import Enum, auto

from uav_cluster_collect.mission.messages import Phase


class Event(Enum):
    CLEARED = auto()  # It may start, and has a tour that passes the pre-flight check.
    EMPTY_TOUR = auto()  # The same, for a tour with no visit.
    FOUND_LANDED = auto()  # It is on the ground in mid-round, and we have not landed it.
    NOT_FLOWN = auto()  # It has never left the ground, as when its arming has lapsed.
    AT_HEIGHT = auto()
    AT_CORNER = auto()  # Of a way around a zone.
    NEW_TOUR = auto()
    OVER_HEAD = auto()
    NO_ANSWER = auto()  # From a stop that is not overhead, and it can afford to go nearer.
    HOLD_OVER = auto()  # The head has handed over, or has been waited for long enough.
    NO_VISIT_LEFT = auto()
    TURN_HOME = auto()  # By the guard, by the operator, or since its node has restarted.
    CONTROL_LOST = auto()  # A pilot has taken the aircraft, or its pose has gone stale.
    CONTROL_BACK = auto()  # The fault has passed, and nobody else has taken the aircraft.
    OUT_OF_REACH = auto()  # Home is. The nearest place outside the zones becomes the pad.
    LAND_NOW = auto()  # It cannot get anywhere else.
    OVER_PAD = auto()
    TOUCHED_DOWN = auto()
    UNLOADED = auto()
    MID_ROUND = auto()  # The same, in a round that has another flight.
    LAST_UNLOADED = auto()  # The same, at the end of the last round.
    RECHARGED = auto()  # Or the operator has said to start as it is.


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
    (Phase.UNLOADING,  Event.UNLOADED):      Phase.CHARGING,
    (Phase.UNLOADING,  Event.MID_ROUND):     Phase.CHARGING,
    (Phase.UNLOADING,  Event.LAST_UNLOADED): Phase.FINISHED,
    (Phase.CHARGING,   Event.RECHARGED):     Phase.READY,
}  # fmt: skip

OUTBOUND = (Phase.TAKING_OFF, Phase.FLYING, Phase.COLLECTING)
UNDER_WAY = (Phase.TAKING_OFF, Phase.FLYING, Phase.RETURNING)
AIRBORNE = (*OUTBOUND, Phase.RETURNING, Phase.LANDING)
