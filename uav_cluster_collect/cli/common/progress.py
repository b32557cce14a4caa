"""A line of progress on standard error, which is shown on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that sets the line's text. The time taken so far follows it."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return

    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    started_s, latest, spinner = time.monotonic(), "", Spinner("dots")

    def line() -> Spinner | Text:
        if not latest:
            return Text()
        spinner.update(text=Text(f"{latest}, {time.monotonic() - started_s:.1f} s"))
        return spinner

    def show(text: str) -> None:
        nonlocal latest
        latest = text

    console = Console(stderr=True)
    with Live(console=console, get_renderable=line, transient=True, redirect_stdout=False):
        yield show
