"""Telling the user where the live page is."""

import logging
import os
import sys
import threading

log = logging.getLogger(__name__)


def has_screen() -> bool:
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def announce(url: str) -> None:
    """Say the address, and open it if a person sits at this machine's screen."""
    log.info(f"the page is at {url}")
    if has_screen() and sys.stderr.isatty():
        import webbrowser

        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
