"""Fewer corners for a zone, such that the UAV is never allowed where it was not."""

from shapely.geometry import Point, Polygon

LEAST_TOLERANCE_M = 0.05
GROWTH = 1.3  # Of the tolerance, from one try to the next.
MITRED = {"join_style": 2, "mitre_limit": 2.0}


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
