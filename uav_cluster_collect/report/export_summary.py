"""An exported mission in words."""

from uav_cluster_collect.model.ground.terrain import Raster
from uav_cluster_collect.model.itinerary import flight_line, stops_of
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import figure


def flight_settings(scenario: Scenario, plan: Plan) -> str:
    """Say the height, the speed and the holds of a flight, and the option that sets each."""
    uav, line = scenario.uav, flight_line(scenario, plan)
    holds_s = [stop.hold_s for stop in stops_of(point.stop for point in line)]
    above, from_home = "home", ""
    if scenario.terrain:
        above = "the ground" if isinstance(scenario.terrain, Raster) else "the heads"
        heights_m = _span([round(point.z_m) for point in line])
        from_home = f", which is {heights_m} m above home"
    height = f"{figure(uav.altitude_m)} m above {above} (--altitude-m){from_home}"
    return (
        f"{height}, at {figure(uav.speed_mps)} m/s (--speed-mps), holding {_span(holds_s)} s at "
        f"each {'stop' if scenario.has_radii else 'head'} (--hover-s)"
    )


def _span(values: list[float]) -> str:
    """Return "3 to 5", or just "3" if the least and the most read the same."""
    return " to ".join(dict.fromkeys(map(figure, (min(values), max(values)))))
