"""Print the facts about the commands and the Python API of whichever package is on the path.

It is a script, and imports only public names, so that it runs on any release.
"""

import argparse
import dataclasses
import inspect
from pathlib import Path

import uav_cluster_collect as package
from uav_cluster_collect.cli.main import main


class CaughtError(Exception):
    """Carries the parser out of `main`."""


def command_parsers():
    def catch(parser, *_):
        raise CaughtError(parser)

    argparse.ArgumentParser.parse_args = catch
    try:
        main([])
    except CaughtError as caught:
        (parser,) = caught.args
    (commands,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return commands.choices


def command_facts(command, parser):
    required = [(a.option_strings or [a.metavar])[-1] for a in parser._actions if a.required]
    yield f"uav-collect {command}: needs only {required}"
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            kind = "a flag" if action.nargs == 0 else f"a value, by default {action.default!r}"
            yield f"uav-collect {command}: {name} is {kind}"
            for choice in action.choices or ():
                yield f"uav-collect {command}: {name} may be {choice}"


def call_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"python {name}(): needs only {[p.name for p in parameters if p.default is p.empty]}"
    for place, parameter in enumerate(parameters, start=1):
        fact = f"python {name}(): takes {parameter.name}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            fact += f", in place {place}"
        if parameter.default is not parameter.empty:
            fact += f", by default {parameter.default!r}"
        yield fact


def api_facts():
    for name in package.__all__:
        member = getattr(package, name)
        if inspect.isclass(member) and issubclass(member, Exception):
            yield from (f"python {name}: is a {base.__name__}" for base in member.__mro__[1:-2])
        else:
            yield from call_facts(name, member)
    scenario = package.load_scenario("orchard")
    yield from attribute_facts("Scenario", scenario)
    yield from attribute_facts("Plan", package.plan(scenario))
    yield from call_facts("Scenario.with_range", scenario.with_range)


def attribute_facts(path, value):
    """An exported class keeps all its public names, and what it is made of keeps its fields."""
    if isinstance(value, tuple) and value:
        yield from attribute_facts(f"{path}[0]", value[0])
    if not dataclasses.is_dataclass(value):
        return
    if path in package.__all__:
        yield from (f"python {path}: has {name}" for name in dir(value) if name[0] != "_")
    for field in dataclasses.fields(value):
        yield f"python {path}: has {field.name}"
        yield from attribute_facts(f"{path}.{field.name}", getattr(value, field.name))


if __name__ == "__main__":
    print(f"# {Path(package.__file__).parent}")
    for command, parser in command_parsers().items():
        print(*command_facts(command, parser), sep="\n")
    print(*api_facts(), sep="\n")
