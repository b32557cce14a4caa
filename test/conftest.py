import base64
import gzip
import importlib.util
import json
import os
import re
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from uav_cluster_collect.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Each of the many processes that tests start would spin up a pool of threads as it imports NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# rosdep does not install these, so `colcon test` may have to do without them.
PIP_ONLY_MISSING = re.compile(
    r"No module named '(mavsdk|mcap|playwright|pymavlink|pyogrio|"
    r"pyscipopt|pyulog|rasterio|rosbags)\b"
)


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector):
    """Skip a file that needs one, since an import error would stop every other file too."""
    report = (yield).get_result()
    if report.failed and (missing := PIP_ONLY_MISSING.search(str(report.longrepr))):
        report.outcome = "skipped"
        report.longrepr = (collector.nodeid, 1, f"needs `pip install {missing[1]}`")


@pytest.hookimpl(tryfirst=True)  # Before -m goes by the markers.
def pytest_collection_modifyitems(items):
    """Start the slow tests first, so that no worker is left with one after the others end."""
    for item in items:
        if "ros" in item.fixturenames:
            item.add_marker(pytest.mark.dds)
    items.sort(key=lambda item: [not item.get_closest_marker(name) for name in ("long", "dds")])


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def error(self):
        """The one line of a refusal."""
        assert (self.status, self.out) == (2, "")
        (line,) = (line for line in self.err.splitlines() if not line.startswith("note:"))
        return line


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def need_types(monkeypatch):
    """Makes a package of test/types importable, here and in the nodes, or skips the test."""

    def need(package):
        if (built := Path(sys.prefix, "test_types")).exists():
            monkeypatch.setattr(sys, "path", [*sys.path, str(built)])
            paths = filter(None, [os.environ.get("PYTHONPATH"), str(built)])
            monkeypatch.setenv("PYTHONPATH", os.pathsep.join(paths))
        if not importlib.util.find_spec(package):
            pytest.skip(f"needs {package}, or the stand-in types that `make test` builds")

    return need


@pytest.fixture
def ros(tmp_path):
    from dds import Ros  # Only these tests need rclpy.

    with ExitStack() as stack:
        yield Ros(stack, tmp_path)


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def network(stack, monkeypatch, tmp_path):
    from namespaces import make_network

    return make_network(stack, monkeypatch, tmp_path)


@pytest.fixture
def series_of():
    """Reads a page's samples with no browser: each series' times and values."""

    def read(file):
        (packed,) = re.findall(r'id="flight"[^>]*>([^<]+)<', file.read_text("utf-8"))
        series = {}
        for name, time_s, value in json.loads(gzip.decompress(base64.b64decode(packed)))["samples"]:
            series.setdefault(name, []).append((time_s, value))
        return series

    return read
