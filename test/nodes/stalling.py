"""The UAV node on a busy machine: it stands still for a moment as it sets out on each leg."""

import sys
import time

from uav_cluster_collect.mission.uav.flight import Flight
from uav_cluster_collect.nodes import uav

step = Flight.step


def stalling_step(flight, now):
    before = flight.status
    step(flight, now)
    if flight.status.head_id not in ("", before.head_id):
        time.sleep(0.3)


Flight.step = stalling_step
sys.exit(uav.main())
