"""The relief under a field, and the flight's heights along its way."""

from itertools import accumulate, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LightSource, LinearSegmentedColormap
from matplotlib.image import AxesImage
from scipy.ndimage import distance_transform_edt

from uav_cluster_collect.model.ground.terrain import Terrain
from uav_cluster_collect.model.itinerary import by_flight, flight_line
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.profile import ground_under
from uav_cluster_collect.model.scenario import Scenario

PIXELS = 300  # Along each side.
LAND = LinearSegmentedColormap.from_list("land", ["#b9d3a8", "#e9e4c0", "#cdb79c"])
GROUND_COLOUR = "#cdb79c"


def draw_relief(axes: Axes, terrain: Terrain) -> None:
    """Fill the view as it stands. What has no data stays white."""
    axes.apply_aspect()
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    wide, high = 0.2 * (east - west), 0.2 * (north - south)  # The layout may yet widen the view.
    box = west - wide, east + wide, south - high, north + high
    if (colours := shaded_relief(terrain, box, PIXELS)) is None:
        return
    # Unlike `imshow`, this leaves the view to the field.
    image = AxesImage(axes, extent=box, interpolation="bilinear", zorder=0, clip_path=axes.patch)
    image.set_data(colours)
    axes.add_image(image)


def shaded_relief(
    terrain: Terrain, box: tuple[float, float, float, float], pixels: int
) -> Floats | None:
    """Return an RGBA image of a box (west, east, south, north), or None if it has no data."""
    x_m, y_m = np.meshgrid(np.linspace(*box[:2], pixels), np.linspace(box[3], box[2], pixels))
    heights_m = terrain.known_m(np.column_stack([x_m.ravel(), y_m.ravel()])).reshape(x_m.shape)
    is_hole = np.isnan(heights_m)
    if is_hole.all():
        return None
    steps_m = {"dx": x_m[0, 1] - x_m[0, 0], "dy": y_m[0, 0] - y_m[1, 0]}
    nearest = distance_transform_edt(is_hole, return_distances=False, return_indices=True)
    filled_m = heights_m[tuple(nearest)]  # Or a hole's edge would be shaded as a cliff.
    colours = LightSource().shade(filled_m, LAND, blend_mode="soft", vert_exag=5, **steps_m)
    colours[is_hole, 3] = 0.0
    return colours


def draw_profile(axes: Axes, scenario: Scenario, plan: Plan, terrain: Terrain, colour: str) -> None:
    """The flights follow one another, and the UAV is on the ground before and after each."""
    line = []
    for flight in by_flight(scenario, plan):
        first, *_, last = aloft = flight_line(*flight)
        line += [first._replace(z_m=0.0), *aloft, last._replace(z_m=0.0)]
    places = [point.stop.at for point in line]
    along_m = np.array([0.0, *accumulate(a.distance_m(b) for a, b in pairwise(places))])
    under = [ground_under(terrain, a, b) for a, b in pairwise(places)]
    ground_at_m = np.concatenate(
        [at + start for (at, _), start in zip(under, along_m, strict=False)]
    )
    ground_m, heights_m = np.concatenate([m for _, m in under]), np.array([p.z_m for p in line])
    every = len(ground_m) // 5000 + 1
    floor_m = float(np.nanmin(ground_m)) - 0.2 * scenario.uav.altitude_m
    axes.fill_between(ground_at_m[::every], floor_m, ground_m[::every], color=GROUND_COLOUR, lw=0)
    axes.plot(along_m, heights_m, color=colour, lw=1.5)
    visits = [index for index, point in enumerate(line) if point.stop.name in plan.routes]
    size = float(np.clip(1000 / len(visits), 1, 20))
    axes.scatter(along_m[visits], heights_m[visits], size, colour, marker="s", zorder=3)
    axes.set(xlabel="along the flight (m)", ylabel="above home (m)")
    axes.set_ylim(bottom=floor_m)
    axes.margins(x=0.01)
