"""For several tests: what rosdep installs for a role, and a Python that has no more than that."""

import sys
import warnings

from catkin_pkg.package import parse_package

from support import ROOT

PIP_ONLY = "pymavlink", "pyogrio", "pyscipopt", "pyulog", "rasterio", "rosbags"


def installed_for(role):
    """Return rosdep's keys, found as it finds them."""
    package = parse_package(str(ROOT / "package.xml"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # catkin_pkg's own use of pyparsing.
        package.evaluate_conditions({"UAV_COLLECT_ROLE": role} if role else {})
    wanted = [*package.exec_depends, *package.test_depends]
    return {each.name for each in wanted if each.evaluated_condition}


def absent_for(role):
    keys = installed_for("") - installed_for(role)
    return {*PIP_ONLY, *(key.removeprefix("python3-") for key in keys)}


def python_of(role, code):
    """Return a command that runs `code` where what the role does not install cannot be imported."""
    hide = f"import sys; sys.modules.update(dict.fromkeys({sorted(absent_for(role))}))"
    return [sys.executable, "-c", f"{hide}\n{code}"]
