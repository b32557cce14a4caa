"""Moving and simplifying a zone's outline, such that the UAV is never allowed where it was not."""

import math

from shapely.geometry import Point, Polygon

LEAST_TOLERANCE_M = 0.25  # Finer than a GPS can tell, and each corner may cost the UAV a stop.
GROWTH = 1.3  # Of the tolerance, from one try to the next.
ROUNDING_M = 0.001
MITRED = {"join_style": 2, "mitre_limit": 2.0}


def offset(area: Polygon, by_m: float) -> Polygon:
    """Return the area with each side moved outward by at least this, or inward if it is below 0."""
    moved = area.buffer(by_m, **MITRED)
    if moved.is_empty:
        return moved
    # The GEOS of shapely 1.8 cuts into the margin beside a sharp corner.
    short_m = abs(by_m) - moved.boundary.distance(area.exterior) - ROUNDING_M
    return area.buffer(by_m + math.copysign(2 * short_m, by_m), **MITRED) if short_m > 0 else moved


def simplified(exact: Polygon, most_corners: int, *, keep_in: bool, home: Point | None) -> Polygon:
    """Return a polygon inside a fence, or around a keep-out zone; or `exact` if there is none.

    A fence that falls apart at a narrow neck keeps the piece nearest to `home`, or its largest.
    """
    tolerance_m = LEAST_TOLERANCE_M
    while tolerance_m < exact.length:
        # Keeping the topology is far slower, and the result is checked anyway.
        rough = exact.simplify(tolerance_m, preserve_topology=False)
        if _corner_count(rough) <= most_corners:
            moved = rough.buffer(tolerance_m * (-1.05 if keep_in else 1.05), **MITRED)
            if pieces := [piece for piece in getattr(moved, "geoms", [moved]) if piece.area]:
                piece = min(pieces, key=lambda p: (home.distance(p) if home else 0, -p.area))
                safe = Polygon(piece.exterior)
                is_safe = safe.is_valid and (exact.covers(safe) if keep_in else safe.covers(exact))
                if is_safe and _corner_count(safe) <= most_corners:
                    return safe
        tolerance_m *= GROWTH
    return exact if keep_in else exact.envelope


def _corner_count(area: Polygon) -> int:
    return sum(len(p.exterior.coords) - 1 for p in getattr(area, "geoms", [area]) if p.area)
