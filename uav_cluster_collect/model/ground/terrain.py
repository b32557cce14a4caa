"""The height of the ground, in metres above that at the fusion center."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt, map_coordinates

from uav_cluster_collect.model.problem import Floats

# A hole in the data is bridged if there is data on two opposite sides of it, within BRIDGE_M or
# BRIDGE_CELLS. That is looked for in BRIDGE_WAYS directions, at BRIDGE_STEPS distances.
BRIDGE_M, BRIDGE_CELLS = 30.0, 2.0
BRIDGE_WAYS, BRIDGE_STEPS = 16, 12


@dataclass(frozen=True)
class Raster:
    """The part of an elevation file that lies around the field.

    `places` always has a row of x and y for each place, in metres on the map.
    """

    file: str
    crs: str  # Of the file. Empty if it is in the field's own x and y.
    unit: str  # Of the file's heights: m or ft.
    home_m: float  # The fusion center's ground, on the file's scale.
    cell_m: float = field(compare=False)
    cells_m: NDArray[np.float32] = field(compare=False, repr=False)  # NaN where there is no data.
    transform: tuple[float, ...] = field(compare=False, repr=False)  # Of `cells_m`, as rasterio's.
    # The row and the column under each node of a coarse grid over `box`: west, south, east, north.
    # Projections bend so little that the rest can be interpolated.
    box: tuple[float, float, float, float] = field(compare=False, repr=False)
    nodes: Floats = field(compare=False, repr=False)

    @property
    def step_m(self) -> float:
        """Samples this far apart miss nothing."""
        return self.cell_m / 3

    @cached_property
    def highest_m(self) -> float:
        return float(np.fmax.reduce(self.cells_m, axis=None)) - self.home_m

    def heights_m(self, places: Floats) -> Floats:
        """Return a smooth surface through the cells' middles. It is NaN in holes too large."""
        return self._bridged(places, highest=False)

    def known_m(self, places: Floats) -> Floats:
        """Like `heights_m`, with no hole bridged."""
        return self._known_m(places, highest=False) - self.home_m

    def tops_m(self, places: Floats) -> Floats:
        """Like `heights_m`, or the cell's own height if that is more. A flight clears both."""
        return self._bridged(places, highest=True)

    def height_m(self, x_m: float, y_m: float) -> float:
        """Return the height of one place. In a hole, it is that of the nearest cell with data."""
        place = np.array([(x_m, y_m)])
        if not np.isnan(height_m := self.heights_m(place)[0]):
            return float(height_m)
        at = self._cells_under(place)[:, 0]
        stride, rows_and_columns = self._nearest_cells
        row, column = np.clip(at // stride, 0, np.array(rows_and_columns.shape[1:]) - 1).astype(int)
        height_m = self.cells_m[tuple(rows_and_columns[:, row, column] * stride)] - self.home_m
        return float(np.nan_to_num(height_m))

    @cached_property
    def _nearest_cells(self) -> tuple[int, NDArray[np.int32]]:
        stride = max(self.cells_m.shape) // 500 + 1
        is_hole = np.isnan(self.cells_m[::stride, ::stride])
        return stride, distance_transform_edt(is_hole, return_distances=False, return_indices=True)

    def _cells_under(self, places: Floats) -> Floats:
        """Return fractional rows and columns. A place outside the box gets those of its edge."""
        low, high = np.array(self.box[:2]), np.array(self.box[2:])
        shares = ((places - low) / (high - low)).T
        return np.array([_linear(part, shares * (len(part) - 1)) for part in self.nodes])

    def _bridged(self, places: Floats, *, highest: bool) -> Floats:
        heights_m = self._known_m(places, highest=highest)
        for start in range(0, len(places), 1000):  # A bridge takes hundreds of samples.
            holes = start + np.flatnonzero(np.isnan(heights_m[start : start + 1000]))
            if len(holes):
                heights_m[holes] = self._bridges_m(places[holes])
        return heights_m - self.home_m

    def _known_m(self, places: Floats, *, highest: bool) -> Floats:
        at = self._cells_under(places)
        inside = ((places >= self.box[:2]) & (places <= self.box[2:])).T & (at >= -0.5)
        inside &= at <= np.array(self.cells_m.shape)[:, None] - 0.5
        smooth = _linear(self.cells_m, at)
        own = map_coordinates(self.cells_m, at, float, order=0, mode="nearest")
        heights_m = np.fmax(smooth, own) if highest else np.where(np.isnan(smooth), own, smooth)
        return np.where(inside.all(axis=0), heights_m, np.nan)

    def _bridges_m(self, holes: Floats) -> Floats:
        """Return the highest of each hole's rim, and what the slopes around it could add."""
        reach_m = max(BRIDGE_M, BRIDGE_CELLS * self.cell_m)
        angles = np.linspace(0, 2 * np.pi, BRIDGE_WAYS, endpoint=False)
        away_m = np.linspace(0, 2 * reach_m, 2 * BRIDGE_STEPS + 1)[1:]
        rays = np.column_stack([np.cos(angles), np.sin(angles)])[:, None] * away_m[:, None]
        around = self._known_m((holes[:, None, None] + rays).reshape(-1, 2), highest=True)
        around = around.reshape(len(holes), BRIDGE_WAYS, -1)
        is_known = ~np.isnan(around)
        first = is_known.argmax(axis=2)
        is_near = is_known.any(axis=2) & (first < BRIDGE_STEPS)
        is_enclosed = (is_near & np.roll(is_near, BRIDGE_WAYS // 2, axis=1)).any(axis=1)
        rim_m = np.where(is_near, np.take_along_axis(around, first[..., None], 2)[..., 0], np.nan)
        relief_m = np.fmax.reduce(around, axis=(1, 2)) - np.fmin.reduce(around, axis=(1, 2))
        gap_m = np.where(is_near, away_m[first], reach_m).min(axis=1)
        bridges_m = np.fmax.reduce(rim_m, axis=1) + relief_m * gap_m / (2 * reach_m)
        return np.where(is_enclosed, bridges_m, np.nan)


@dataclass(frozen=True)
class SpotHeights:
    """Ground that is known at a few places, and taken to slope evenly between them.

    That is a guess, so it is never below the fusion center's: it can only raise a flight.
    """

    spots: tuple[tuple[float, float, float], ...]  # x, y and the height.
    home_m: float  # The fusion center's ground, on the file's scale.
    step_m: float = 2.0

    @property
    def highest_m(self) -> float:
        return max(height_m for _, _, height_m in self.spots)

    def heights_m(self, places: Floats) -> Floats:
        return np.maximum(self._surface(places - self.spots[0][:2]), 0.0)

    known_m = tops_m = heights_m

    def height_m(self, x_m: float, y_m: float) -> float:
        return float(self.heights_m(np.array([(x_m, y_m)]))[0])

    @cached_property
    def _surface(self) -> Any:
        from scipy.interpolate import LinearNDInterpolator  # It is slow to load.

        highest: dict[tuple[float, float], float] = {}
        for x_m, y_m, height_m in self.spots:
            highest[x_m, y_m] = max(height_m, highest.get((x_m, y_m), 0.0))
        at = np.array([*highest]) - self.spots[0][:2]
        # A frame, far out, gives a surface beyond the spots, and through spots on one line.
        frame = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * 50 * (np.abs(at).max() + 100)
        heights_m = [*highest.values(), 0.0, 0.0, 0.0, 0.0]
        return LinearNDInterpolator(np.vstack([at, frame]), heights_m, fill_value=0.0)


Terrain = Raster | SpotHeights


def _linear(grid: NDArray[np.floating[Any]], at: Floats) -> Floats:
    return map_coordinates(grid, at, float, order=1, mode="nearest")
