"""A line on the terminal that says what a long computation is doing."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    start, shown = time.monotonic(), False

    def show(text: str) -> None:
        nonlocal shown
        elapsed = time.monotonic() - start
        if sys.stderr.isatty() and elapsed > _QUIET_SECONDS:
            line = f"{elapsed:.0f} s: {text}"[: shutil.get_terminal_size().columns - 1]
            print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)
            shown = True

    try:
        yield show
    finally:
        if shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
