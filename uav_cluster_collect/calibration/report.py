"""A calibration in words, and as JSON."""

from statistics import fmean
from typing import Any

from uav_cluster_collect.calibration.calibrate import Calibration, Trial
from uav_cluster_collect.calibration.fit import uav_with
from uav_cluster_collect.formats.numbers import format_number
from uav_cluster_collect.model.uav import J_PER_WH, MANOEUVRES
from uav_cluster_collect.model.words import count

VERSION = 1

# Every key of the result, in order, and why the logs may not determine it.
_WHY_NOT = {
    "battery_wh": "put in your pack's; this one just allows the longest flight logged",
    "speed_mps": "no leg was flown",
    "altitude_m": "no leg was flown at a known height",
    "cruise_power_w": "no leg was flown, so this is the hover power",
    "hover_power_w": "it never hovered",
    "climb_power_w": "no climb of some height was logged",
    "climb_mps": "no climb of some height was logged",
    "descent_mps": "no descent of some height was logged",
    "accel_mps2": "no leg was flown",
    "settle_s": "no corner was flown without a hold",
    "takeoff_s": "no take-off was logged",
    "landing_s": "no landing from some height was logged",
}


def to_dict(calibration: Calibration) -> dict[str, Any]:
    keys, errors = calibration.fitted | calibration.assumed, _errors(calibration)
    held_out = None
    if errors:
        held_out = {
            "flights": len(errors),
            "mean_abs_error": round(fmean(map(abs, errors)), 4),
            "min_error": round(min(errors), 4),
            "max_error": round(max(errors), 4),
        }
    return {
        "version": VERSION,
        "uav": {key: keys[key] for key in _WHY_NOT if key in keys},
        "not_fitted": [key for key in _WHY_NOT if key not in calibration.fitted],
        "held_out": held_out,
        "flights": [_trial_to_dict(trial) for trial in calibration.trials],
    }


def to_text(calibration: Calibration) -> str:
    return "\n\n".join([_table(calibration), _verdict(calibration), _uav_block(calibration)])


def _errors(calibration: Calibration) -> list[float]:
    return [trial.error for trial in calibration.trials if trial.error is not None]


def _trial_to_dict(trial: Trial) -> dict[str, Any]:
    route = trial.flight.route
    return {
        "log": trial.flight.name,
        "legs": len(route.lengths_m),
        "length_m": round(sum(route.lengths_m), 1),
        "speed_mps": round(route.speed_mps, 2),
        "altitude_m": round(route.altitude_m, 1),
        "hold_s": round(route.hold_s, 1),
        "logged_j": round(trial.flight.energy_j, 1),
        "planned_j": None if trial.planned_j is None else round(trial.planned_j, 1),
        "error": None if trial.error is None else round(trial.error, 4),
    }


def _table(calibration: Calibration) -> str:
    titles = "legs", "length m", "m/s", "height m", "holds s", "logged Wh", "planned Wh", "error"
    lines = ["  ".join(f"{title:>6}" for title in titles) + "  log"]
    for trial in calibration.trials:
        flight, route = trial.flight, trial.flight.route
        cells = (
            str(len(route.lengths_m)),
            f"{sum(route.lengths_m):.0f}",
            f"{route.speed_mps:.1f}" if route.points else "-",
            f"{route.altitude_m:.0f}" if route.points else "-",
            f"{route.hold_s:.0f}",
            f"{flight.energy_j / J_PER_WH:.2f}",
            "-" if trial.planned_j is None else f"{trial.planned_j / J_PER_WH:.2f}",
            "-" if trial.error is None else f"{trial.error:+.1%}",
        )
        padded = (cell.rjust(max(len(t), 6)) for cell, t in zip(cells, titles, strict=True))
        lines.append("  ".join([*padded, flight.name]))
    return "\n".join(lines)


def _verdict(calibration: Calibration) -> str:
    if not (errors := _errors(calibration)):
        why = "there is only one" if len(calibration.trials) == 1 else "none has a leg to plan"
        return f"No flight could be left out of the fit, since {why}. The error is not known."
    return (
        f"{count(len(errors), 'flight')} left out of the fit in turn, and planned from waypoints, "
        f"holds, speed and height:\n{fmean(map(abs, errors)):.1%} from the log on average, "
        f"and from {min(errors):+.1%} to {max(errors):+.1%}. Below 0, the plan is too cheap."
    )


def _uav_block(calibration: Calibration) -> str:
    """Return the keys as YAML to paste into a scenario, with a comment on each unfitted one."""
    uav = uav_with(calibration.fitted)
    defaults = vars(uav) | MANOEUVRES
    defaults |= {"hover_power_w": uav.hover_rate, "climb_power_w": uav.climb_rate}
    lines = ["uav:"]
    for key, why in _WHY_NOT.items():
        if key in calibration.fitted:
            lines.append(f"  {key}: {format_number(calibration.fitted[key])}")
        elif key in calibration.assumed:
            lines.append(f"  {key}: {format_number(calibration.assumed[key])}  # not fitted: {why}")
        else:
            lines.append(f"  # {key} keeps its default, {defaults[key]:g}: {why}")
    return "\n".join(lines)
