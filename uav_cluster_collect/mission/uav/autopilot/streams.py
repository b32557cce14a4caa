"""Asking for the messages that a flight needs.

ArduCopter sends none unasked, PX4 too few, and both forget the request when they reboot.
"""

from typing import NamedTuple

from uav_cluster_collect.mission.arrivals import Arrivals
from uav_cluster_collect.mission.link.backoff import Backoff

ENOUGH = 0.7  # Of the rate that we ask for. A stream that is faster is left as it is.
LISTEN_S = 1.5  # Before the first request, to see what comes anyway.
AGAIN_S, MOST_AGAIN_S = 3.0, 30.0


class SetRate(NamedTuple):
    message_id: int  # MAVLink's.
    rate_hz: float


POSE = (SetRate(32, 10.0),)  # LOCAL_POSITION_NED.
# GLOBAL_POSITION_INT, and GPS_RAW_INT, without which MAVROS says that there is no fix.
FIX = SetRate(33, 5.0), SetRate(24, 1.0)
BATTERY = (SetRate(147, 2.0),)  # BATTERY_STATUS.


class Stream:
    def __init__(self, requests: tuple[SetRate, ...]) -> None:
        self.arrivals, self._requests = Arrivals(), requests
        self.on_connect(0.0)

    def on_connect(self, now_s: float) -> None:
        self._again = Backoff(AGAIN_S, 2, MOST_AGAIN_S, due_s=now_s + LISTEN_S)

    def due(self, now_s: float) -> tuple[SetRate, ...]:
        """Return the requests to send now, if the messages come too slowly."""
        if not self.arrivals.is_slower_than(ENOUGH * self._requests[0].rate_hz, now_s):
            self._again = Backoff(AGAIN_S, 2, MOST_AGAIN_S)
        elif self._again.fire(now_s):
            return self._requests
        return ()
