"""uav-collect. Commands import what is heavy only when they run, so that --help is quick."""

import argparse
import logging
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from uav_cluster_collect.cli import (
    calibrate,
    demo,
    doctor,
    export,
    init,
    lifetime,
    plan,
    plot,
    policy,
    readings,
    replay,
    sweep,
    view,
)
from uav_cluster_collect.model.errors import BAD_INPUT_STATUS, InputError, NoPlanError, RunError

COMMANDS = (
    *(plan, lifetime, sweep, plot, export, init, calibrate),
    *(demo, view, doctor, policy, replay, readings),
)
# What a robot's install leaves out.
GROUND_LIBRARIES = "matplotlib", "networkx", "openpyxl", "rich", "scipy", "shapely"
EXIT_STATUS = {RunError: 1, InputError: BAD_INPUT_STATUS, NoPlanError: 3}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False)
        # So that a place in the south, such as -35.4,149.2, is a value and not an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT_STATUS, f"error: {message} (see {self.prog} --help)\n")


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        kind = "note" if record.levelno < logging.WARNING else record.levelname.lower()
        print(f"{kind}: {record.getMessage()}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="uav-collect",
        description="Plan and fly UAV tours that collect data from clusters of ground robots.",
        epilog="Exit status: 0 done, 1 failed while running, 2 bad input, 3 no feasible plan.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    log, notes = logging.getLogger("uav_cluster_collect"), _Notes()
    log.setLevel(logging.INFO)
    log.addHandler(notes)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # For ids that the locale cannot spell.
    try:
        arguments = _parser().parse_args(argv)
        arguments.run(arguments)
        sys.stdout.flush()
        return 0
    except (InputError, NoPlanError, RunError) as error:
        log.error(str(error))
        return next(status for kind, status in EXIT_STATUS.items() if isinstance(error, kind))
    except ModuleNotFoundError as error:
        if (library := str(error.name).partition(".")[0]) not in GROUND_LIBRARIES:
            raise
        log.error(f"this command needs {library}: sudo apt install python3-{library}")
        return EXIT_STATUS[RunError]
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        log.removeHandler(notes)


if __name__ == "__main__":
    sys.exit(main())
