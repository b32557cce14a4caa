"""What a lithium pack's voltage says of its charge, while the motors are at rest.

ArduPilot counts its percentage down from 100 at each boot, whatever is in the pack.
"""

import math

import numpy as np

# The most charge that a cell can hold at a voltage: that of Li-ion, which has more left than LiPo.
CELL_V = 3.0, 3.4, 3.6, 3.7, 3.8, 3.9, 4.0, 4.05, 4.15
MOST_CHARGE = 0.0, 0.15, 0.38, 0.5, 0.6, 0.7, 0.81, 0.87, 1.0
TOLERANCE = 0.15  # For a cold pack, and a sensor that is a little off.
MOST_CELL_V = 4.27  # A higher voltage is taken for a low pack with more cells, to be safe.
# Packs of 5, 7 and 10 cells are left out. They are rare, and a full one has the voltage of an empty
# pack of the next size.
USUAL_CELLS = 1, 2, 3, 4, 6, 8, 12, 14, 18, 24


def cells_at(voltage_v: float) -> int:
    """Return the fewest cells that give this voltage, or 0 if it is unknown."""
    if not 0 < voltage_v < math.inf:
        return 0
    return next((cells for cells in USUAL_CELLS if voltage_v <= cells * MOST_CELL_V), 0)


def contradiction(charge: float, voltage_v: float, cells: int) -> str:
    """Return why this charge cannot be true, or nothing. If `cells` is 0, they are guessed."""
    if not cells_at(voltage_v):
        return ""
    cells = cells or cells_at(voltage_v)
    most = float(np.interp(voltage_v / cells, CELL_V, MOST_CHARGE))
    if charge <= most + TOLERANCE:
        return ""
    return (
        f"the battery reads {charge:.0%}, but {voltage_v:.1f} V on {cells} cells is at most "
        f"{most:.0%}; fit a full pack, or set battery_cells if it has fewer"
    )
