"""A node whose parameters are described, checked and read once."""

import math
import sys
from array import array
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.exceptions import InvalidParameterValueException
from rclpy.node import Node

from uav_cluster_collect.mission.energy.battery import BatterySettings
from uav_cluster_collect.model.errors import InputError, check_number
from uav_cluster_collect.ros.spelling import as_written

MOST_WHOLE = 2**63 - 1


class ParameterNode(Node):
    def close(self) -> None:
        """Called once before the node is destroyed, while it can still publish."""

    def parameter(self, name: str, default: object, description: str, **ranges: Any) -> Any:
        return self.declare_parameter(name, default, _about(description, **ranges)).value

    def text_parameter(self, name: str, default: str, description: str) -> str:
        value = self._given(name, default)
        # Whoever writes `record_dir:=false` wants no folder of that name.
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise _not_text(name, value)
        (text,) = _texts(name, [value])
        self.declare_parameter(name, text, _about(description), ignore_override=True)
        return text

    def names_parameter(self, name: str, description: str) -> list[str]:
        """Takes one name or a list of them, and by default none."""
        value = self._given(name, "")
        is_list = isinstance(value, list | tuple | array)
        names = _texts(name, list(value) if is_list else [value])
        declared = names if is_list else names[0]
        self.declare_parameter(name, declared, _about(description), ignore_override=True)
        return [] if names == [""] else names

    def flag_parameter(self, name: str, default: bool, description: str) -> bool:
        value = self.parameter(name, default, description)
        if not isinstance(value, bool):
            raise InputError(f"the parameter {name} must be true or false, not {value!r}")
        return value

    def number_parameter(
        self, name: str, default: float, description: str, low: float = 0, high: float = math.inf
    ) -> float:
        span = FloatingPointRange(from_value=float(low), to_value=float(min(high, 1e300)))
        return self._number(name, default, description, (low, high), floating_point_range=[span])

    def whole_parameter(self, name: str, default: int, description: str) -> int:
        span = IntegerRange(from_value=0, to_value=MOST_WHOLE, step=1)
        value = self._number(name, default, description, (0, MOST_WHOLE), integer_range=[span])
        if value != int(value):
            raise InputError(f"the parameter {name} must be a whole number, not {value!r}")
        return int(value)

    def battery_parameters(self) -> BatterySettings:
        number = self.number_parameter
        return BatterySettings(
            number(
                "battery_scale", 0.0, "What a full battery reports: 1, 100, or 0 for either", 0, 100
            ),
            self.text_parameter(
                "battery_pack", "", "A location or frame_id; by default the weakest"
            ),
            number("battery_empty_v", 0.0, "The voltage under load when empty, with no percentage"),
            number("battery_full_v", 0.0, "The voltage when full, with no percentage"),
            self.flag_parameter(
                "battery_require_present", False, "Distrust all that is not `present`"
            ),
        )

    def _given(self, name: str, default: object) -> Any:
        """Return the value that the user has set. rclpy has no public way before it is declared."""
        given = self._parameter_overrides.get(name)
        return default if given is None else given.value

    def _number(
        self,
        name: str,
        default: float,
        description: str,
        limits: tuple[float, float],
        **ranges: Any,
    ) -> float:
        try:
            value = self.parameter(name, default, description, **ranges)
        except InvalidParameterValueException as error:
            low, high = limits
            allowed = f"at least {low:g}" if high >= MOST_WHOLE else f"from {low:g} to {high:g}"
            raise InputError(f"the parameter {name} must be {allowed}") from error
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError(f"the parameter {name} must be a number, not {value!r}")
        check_number(f"the parameter {name}", value, *limits)
        return value


def _about(description: str, **ranges: Any) -> ParameterDescriptor:
    # Typed dynamically, since ROS would refuse 5 where 5.0 is meant.
    return ParameterDescriptor(
        description=description, read_only=True, dynamic_typing=True, **ranges
    )


def _texts(name: str, values: list[Any]) -> list[str]:
    """Return the values as the user wrote them, even if ROS has read them as numbers or flags."""
    if all(isinstance(value, str) for value in values):
        return values
    if not (words := as_written(name, values, sys.argv)):
        raise _not_text(name, values[0] if len(values) == 1 else values)
    return words


def _not_text(name: str, value: object) -> InputError:
    return InputError(
        f"the parameter {name} must be text, not {value!r}; put it in quotes, "
        f"which on a command line is -p {name}:=\"'TEXT'\""
    )
