"""The ways in which a request can fail."""

import math

KeyPath = tuple[str | int, ...]
BAD_INPUT_STATUS = 2  # A command or a node ends with this after an `InputError`.


class InputError(ValueError):
    """The input is wrong. The message is one line for the user."""


class FieldError(InputError):
    """One value is wrong. `path` leads to it, so that a reader can name its line."""

    def __init__(self, path: KeyPath, cause: str) -> None:
        super().__init__(cause)
        self.path = path


class NoPlanError(Exception):
    """The input is valid, but the solver has no plan that fits the battery."""


class RunError(Exception):
    """The input is valid, but the run could not be finished."""


def check_number(
    name: str, value: float, low: float = -math.inf, high: float = math.inf, *, above: bool = False
) -> None:
    """Refuse a value that is not finite, or not from `low` (or `above` it) to `high`."""
    if not math.isfinite(value):
        allowed = "a finite number"
    elif value < low or (above and value == low):
        allowed = f"above {low:g}" if above else f"at least {low:g}"
    elif value > high:
        allowed = f"at most {high:g}"
    else:
        return
    raise FieldError((name,), f"{name} must be {allowed}, not {value:g}")


class RefusedError(Exception):
    """A command makes no sense in the present phase."""
