"""What the UAV gives up when its tour no longer fits, and no planner may be there to say."""

import logging
import math
from collections.abc import Callable, Sequence

from uav_cluster_collect.mission.uav.collection.visits import Hold
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.uav import Uav

log = logging.getLogger(__name__)

# How long a head may overrun its planned hold at the cost of a later visit: if it has handed over
# as much as was planned, and if it has not.
GRACE_S, PATIENCE_S = 2.0, 12.0
RECHECK_S = 1.0

# Whether the battery allows these visits, and the way home.
Fits = Callable[[list[Waypoint]], bool]


def without_the_lesser(
    coming: list[Waypoint], essential: Sequence[str], fits: Fits
) -> list[Waypoint]:
    """Leave out the next visits, for as long as they would cost one that matters more.

    `essential` are the heads whose data has no other way home, the most important first.
    """
    ranks = {name: rank for rank, name in enumerate(essential)}
    while coming:
        rank = ranks.get(coming[0].name, math.inf)
        weightier = [visit for visit in coming if ranks.get(visit.name, math.inf) < rank]
        if not weightier or fits([coming[0], *weightier]):
            break
        first = min(weightier, key=lambda visit: ranks[visit.name])
        if not fits([first]):
            del ranks[first.name]  # That one is out of reach, whatever is left out.
            continue
        log.warning(f"leaving out {coming[0].name}, to keep enough for {first.name}")
        coming = coming[1:]
    return coming


def has_overrun(hold: Hold, coming: list[Waypoint], uav: Uav, now_s: float, fits: Fits) -> bool:
    """Whether staying at the first of `coming` any longer would cost one of the others."""
    had_its_share = 0 < coming[0].hold_s - uav.hover_s <= uav.download_s(hold.taken_bits)
    over_s = now_s - hold.until_s - (GRACE_S if had_its_share else PATIENCE_S)
    if over_s < 0 or len(coming) == 1 or 0 <= now_s - hold.checked_s < RECHECK_S:
        return False
    hold.checked_s = now_s
    return not fits([coming[0]._replace(hold_s=2 * RECHECK_S), *coming[1:]])
