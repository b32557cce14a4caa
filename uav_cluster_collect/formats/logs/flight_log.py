"""What every kind of log is read into, and the checks that they share."""

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import LatLon

log = logging.getLogger(__name__)

Floats = NDArray[np.float64]

# A log beyond these limits most likely has a wrong unit or a broken clock.
LONGEST_S = 48 * 3600.0
SLOWEST_STEP_S = 3.0
MOST_POWER_W = 100e3


class NoFlightError(InputError):
    """The file is sound, but has no flight to fit. Among other logs, it is passed over."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path}: {cause}")


@dataclass(frozen=True)
class FlightLog:
    """A track and a power, both finite and sorted by one clock. Make it with `checked_log`."""

    path: Path
    track: Floats  # Rows of seconds, and metres east, north and up from anywhere.
    power: Floats  # Rows of seconds and watts.
    guess: str = ""  # What the reader had to assume, for the user to check.


def checked_log(
    path: Path, track: ArrayLike, power: ArrayLike, *, in_degrees: bool = False
) -> FlightLog:
    """Return the log of these rows, without those that hold NaN, or raise if it is unusable.

    With `in_degrees`, the track has longitude in place of east, and latitude in place of north.
    """
    places, watts = _in_order(track, 4), _in_order(power, 2)
    if in_degrees:
        places = places[(places[:, 1] != 0) | (places[:, 2] != 0)]  # Zeros come before a fix.
    if len(places) < 2:
        raise NoFlightError(path, "it has no valid positions")
    if len(watts) < 2 or not watts[:, 1].any():
        raise NoFlightError(path, "it has no battery current; the aircraft needs a current sensor")
    for name, table in (("positions", places), ("battery readings", watts)):
        if (step_s := np.median(np.diff(table[:, 0]))) > SLOWEST_STEP_S:
            cause = f"its {name} are {step_s:g} s apart, and may be at most {SLOWEST_STEP_S:g}"
            raise fault(path, None, f"{cause}; are its times in seconds?")
    shared_s = min(places[-1, 0], watts[-1, 0]) - max(places[0, 0], watts[0, 0])
    if shared_s <= 0:
        raise fault(path, None, "its positions and its battery readings share no time")
    if shared_s > LONGEST_S:
        raise fault(path, None, f"its times span over {LONGEST_S / 3600:g} hours; did they jump?")
    if watts[:, 1].sum() < 0:  # ROS counts a discharge as negative.
        watts[:, 1] *= -1
    if (most_w := watts[:, 1].max()) > MOST_POWER_W:
        raise fault(path, None, f"it draws {most_w:,.0f} W; are its units volts and amperes?")
    return FlightLog(path, _in_metres(path, places) if in_degrees else places, watts)


def first_battery(path: Path, batteries: Sequence[ArrayLike]) -> ArrayLike:
    """Return the rows of the first battery that draws current, with a warning if others do too."""
    if len(batteries) > 1:
        cause = f"{len(batteries)} batteries draw current, and only the first is counted"
        log.warning(f"{path}: {cause}")
    return batteries[0] if batteries else []


def _in_order(rows: ArrayLike, width: int) -> Floats:
    table = np.asarray(rows, dtype=float).reshape(-1, width)
    table = table[np.isfinite(table).all(axis=1)]
    return table[np.unique(table[:, 0], return_index=True)[1]]


def _in_metres(path: Path, track: Floats) -> Floats:
    try:
        places = [LatLon(lat_deg, lon_deg) for _, lon_deg, lat_deg, _ in track]
    except InputError as error:
        raise fault(path, None, str(error)) from None
    points = [(point.x_m, point.y_m) for point in map(places[0].to_map, places)]
    return np.column_stack([track[:, 0], points, track[:, 3]])


@contextmanager
def parsed_by(library: str, path: Path, kind: str) -> Iterator[None]:
    """Turn a parsing library's absence or failure into an error that says what to do.

    What the library prints is discarded, since it would spoil the output of --json.
    """
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield
    except ImportError:
        cause = f"{kind} needs the {library} library: pip install {library}"
        raise fault(path, None, cause) from None
    except InputError:
        raise
    except Exception as error:  # Damage surfaces as any error of the library, or of struct.
        if isinstance(error, OSError) and error.strerror:
            raise fault(path, None, error.strerror.lower()) from None
        raise fault(path, None, f"not {kind}, or a damaged one ({error})") from None
