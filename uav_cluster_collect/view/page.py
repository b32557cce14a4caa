"""The page as one file of HTML, which loads nothing else."""

import base64
import gzip
import hashlib
import json
from pathlib import Path
from string import Template

from uav_cluster_collect.view.mission import MissionView

STATIC = Path(__file__).with_name("static")
# In the order in which they run. Each may use what those before it define.
SCRIPTS = (
    "text",
    "mission",
    "symbols",
    "camera",
    "names",
    "map",
    "panel",
    "table",
    "timeline",
    "feed",
    "main",
)


def recorded_page(view: MissionView) -> str:
    """Return a page that plays all that `view` has heard so far."""
    _, samples = view.samples.after()
    flight = {"field": view.field, "samples": samples, "end_s": view.clock.now_s}
    # In base64, no id or reason can be taken for markup.
    return _page(base64.b64encode(packed(flight)).decode(), "'none'")


def live_page() -> str:
    """Return a page that asks its server for the samples."""
    return _page("", "'self'")


def packed(value: object) -> bytes:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def _page(flight: str, may_connect_to: str) -> str:
    style = _read("page.css")
    script = "\n".join(['"use strict";', *(_read(f"{name}.js") for name in SCRIPTS)])
    # The browser runs this script and no other, whatever else might get into the page.
    policy = (
        f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; "
        f"img-src data:; connect-src {may_connect_to}; base-uri 'none'; form-action 'none'"
    )
    template = Template(_read("page.html"))
    return template.substitute(policy=policy, style=style, script=script, flight=flight)


def _read(name: str) -> str:
    return (STATIC / name).read_text("utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
