"""What a program can rely on, as facts of one line each. A later release may only add to them.

The commands, the API and the nodes are asked in processes of their own, so they are those of the
release that PYTHONPATH names.
"""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

from support import UAV_COLLECT

HERE = Path(__file__).parent
RELEASES = sorted(file.parent for file in HERE.glob("*/interface.txt"))


def released(*subjects):
    """Return the facts of every release that start with one of these words."""
    files = (release / "interface.txt" for release in RELEASES)
    lines = (line for file in files for line in file.read_text("utf-8").splitlines())
    facts = {line for line in lines if line.split()[0] in subjects}
    assert facts, f"nothing is pinned about {subjects}"
    return facts


def uav_collect(*arguments):
    done = subprocess.run([*UAV_COLLECT, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def command_and_api_facts():
    script = [sys.executable, HERE / "introspect.py"]
    return set(subprocess.check_output(script, text=True).splitlines())


def output_facts(bag):
    """The keys of each command's JSON, and the exit statuses."""
    facts = set()
    for command in (
        "plan paper_5",
        "plan orchard",
        "sweep paper_7 --ranges 5,50 --solvers auto,uav-oriented",
        "demo paper_10",
    ):
        printed = json.loads(uav_collect(*command.split(), "--json"))
        facts |= {f"json {command}: {key}" for key in _keys("", printed)}
    printed = json.loads(uav_collect("replay", bag, "--json"))
    facts |= {f"json replay: {key}" for key in _keys("", printed)}
    for command in ("plan no_such_file", "plan orchard --battery-wh 1"):
        status = subprocess.run([*UAV_COLLECT, *command.split()], capture_output=True).returncode
        facts.add(f"status {command}: {status}")
    return facts


def _keys(path, value):
    if value is not None:
        kind = "number" if type(value) in (int, float) else type(value).__name__
        yield f"{path or '.'} is a {kind}"
    if isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)
    elif isinstance(value, dict) and not path.endswith((".routes", ".detours")):  # Keyed by head.
        for key, item in value.items():
            yield from _keys(f"{path}.{key}", item)


def message_facts(root):
    """A type's fields are one fact, since any change to them changes its bytes."""
    facts = set()
    for file in root.glob("msg/*.msg"):
        code = (line.partition("#")[0] for line in file.read_text("utf-8").splitlines())
        lines = [" ".join(line.split()) for line in code if line.strip()]
        constants = [line for line in lines if re.match(r"\S+ \w+ ?=", line)]
        fields = [line for line in lines if line not in constants]
        facts.add(f"message {file.stem}: is exactly {'; '.join(fields)}")
        facts |= {f"message {file.stem}: has {constant}" for constant in constants}
    return facts


def launch_facts(root):
    """Read from the source, since `launch` has no wheel to import."""
    (shared,) = root.glob("uav_cluster_collect/*/launching.py")
    (describe,) = (n for n in _nodes(shared, ast.FunctionDef) if n.name == "describe")
    common = {}
    for node in ast.walk(describe):
        if isinstance(node, ast.Dict):
            common |= ast.literal_eval(node)
    facts = set()
    for file in root.glob("launch/*.launch.py"):
        (call,) = (n for n in _nodes(file, ast.Call) if ast.unparse(n.func) == "describe")
        defaults = common | {word.arg: ast.literal_eval(word.value) for word in call.keywords}
        required = sorted(name for name, default in defaults.items() if default is None)
        facts.add(f"launch {file.name}: needs only {required}")
        facts |= {f"launch {file.name}: {n} is by default {d!r}" for n, d in defaults.items()}
    return facts


def _nodes(file, kind):
    return (node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, kind))
