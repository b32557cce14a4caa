"""Serves the live page and its samples. No request changes anything."""

import errno
import ipaddress
import math
import socket
import socketserver
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.view.mission import MissionView
from uav_cluster_collect.view.page import live_page, packed, recorded_page

LOCALHOST, USUAL_PORT = "127.0.0.1", 8642
MOST_SAMPLES = 400_000  # Some hours of a mission. Both the server and the browser hold them all.


@dataclass
class Feed:
    """A mission that is being watched."""

    view: MissionView
    where: str = ""  # Where it is listened for, in words.
    heard_s: float = -math.inf  # The last message, on `time.monotonic()`.
    has_ended: bool = False

    @classmethod
    def of(cls, scenario: Scenario, file: str) -> "Feed":
        """Return an empty one, titled after the scenario's file."""
        return cls(MissionView(scenario, Path(file).stem, MOST_SAMPLES))

    def end(self) -> None:
        self.view.samples.release()
        self.has_ended = True

    def news(self, edition: str, count: int) -> dict[str, Any]:
        """Return what a page lacks that has `count` samples of `edition`."""
        has_ended = self.has_ended  # Read first, or the last samples might come after the news.
        current, samples = self.view.samples.after(edition, count)
        quiet_s = time.monotonic() - self.heard_s
        return {
            "edition": current,
            "field": None if current == edition else self.view.field,
            "samples": samples,
            "end_s": self.view.clock.now_s,
            "quiet_s": quiet_s if math.isfinite(quiet_s) else None,
            "where": self.where,
            "has_ended": has_ended,
        }


@contextmanager
def serving(feed: Feed, host: str = LOCALHOST, port: int | None = None) -> Iterator[str]:
    """Yield the page's address. With no `port`, it takes the usual one, or else a free one."""
    with _bound(feed, host, port) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True)
        thread.start()
        try:
            yield server.url
        finally:
            server.shutdown()
            thread.join()


def _bound(feed: Feed, host: str, port: int | None) -> "_Server":
    try:
        return _Server(feed, host, USUAL_PORT if port is None else port)
    except (OSError, UnicodeError) as error:
        if port is None and isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            return _bound(feed, host, 0)
        cause = (getattr(error, "strerror", None) or "that is no host's name").lower()
        raise InputError(f"cannot listen on {host}, port {port or USUAL_PORT}: {cause}") from None


class _Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = True  # So that a page finds a restarted server where it was.
    daemon_threads = True

    def __init__(self, feed: Feed, host: str, port: int) -> None:
        self.feed, self.page = feed, live_page().encode()
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Handler)
        address, port, *_ = self.socket.getsockname()
        bound, machine = ipaddress.ip_address(address), socket.gethostname().lower()
        self.names = {"localhost", LOCALHOST, "::1", host.lower()}
        if not bound.is_loopback:
            self.names |= {machine, f"{machine}.local"}
        shown = machine if bound.is_unspecified else host
        self.url = f"http://[{shown}]:{port}/" if ":" in shown else f"http://{shown}:{port}/"

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exc_info()[1], OSError):  # A page may be closed in mid-answer.
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    """It has only GET, so the base class refuses every other method."""

    server: _Server
    timeout = 30.0

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if not self._is_for_us():
            self.send_error(HTTPStatus.FORBIDDEN, "This page is not served under that host name")
        elif path == "/":
            self._send(self.server.page, "text/html; charset=utf-8")
        elif path == "/flight.html":
            self._send(recorded_page(self.server.feed.view).encode(), "text/html; charset=utf-8")
        elif path == "/samples":
            self._send_samples(parse_qs(query))
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        """A page asks several times a second, which would fill the terminal."""

    def _is_for_us(self) -> bool:
        """Any web site can point its own name at this machine, and would then be let to read us."""
        given = self.headers.get_all("Host", [])
        try:
            name = urlsplit(f"//{given[0]}").hostname if len(given) == 1 else None
        except ValueError:
            return False
        asked_at = self.connection.getsockname()[0].removeprefix("::ffff:")
        return name in self.server.names or name == asked_at

    def _send_samples(self, query: dict[str, list[str]]) -> None:
        (edition, *_), (count, *_) = query.get("edition", [""]), query.get("count", ["0"])
        if count.isascii() and count.isdigit() and len(count) < 12:
            self._send(packed(self.server.feed.news(edition, int(count))), "application/gzip")
        else:
            self.send_error(HTTPStatus.BAD_REQUEST, "count must be a whole number")

    def _send(self, body: bytes, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("X-Frame-Options", "DENY")
        self.end_headers()
        self.wfile.write(body)
