"""Time limits that hold inside a long FLINT call too: the work runs in a child process that can be ended."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection
from typing import Any, TypeVar

T = TypeVar("T")


def stream(seconds: float | None, produce: Callable[..., Iterable[T]], *arguments: Any) -> Iterator[T]:
    """Yield what `produce(*arguments)` yields in a child process, and raise TimeoutError when time is up."""
    # Forking spares the child the imports, but is safe on Linux only.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    end = None if seconds is None else time.monotonic() + seconds
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(sender, os.getpid(), produce, arguments), daemon=True)
    child.start()
    sender.close()
    try:
        while True:
            # Short waits, because `poll` overflows on a long one.
            while not receiver.poll(60 if end is None else min(60, max(0, end - time.monotonic()))):
                if end is not None and time.monotonic() >= end:
                    raise TimeoutError(f"the time limit of {seconds:g} s was reached")
            try:
                tag, value = receiver.recv()
            except EOFError:
                raise ChildProcessError("the computation was killed, perhaps for lack of memory") from None
            if tag == "error":
                raise value
            if tag == "end":
                return
            yield value
    finally:
        child.kill()
        child.join()
        receiver.close()


def within(seconds: float | None, function: Callable[..., T], *arguments: Any) -> T:
    """Return `function(*arguments)`, or raise TimeoutError. Without a limit it is a plain call."""
    if seconds is None:
        return function(*arguments)
    return list(stream(seconds, _once, function, arguments))[-1]


def _once(function: Callable[..., T], arguments: tuple[Any, ...]) -> Iterator[T]:
    yield function(*arguments)


def _serve(sender: Connection, parent: int, produce: Callable[..., Iterable[Any]], arguments: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    try:
        for value in produce(*arguments):
            sender.send(("value", value))
        sender.send(("end", None))
    except Exception as error:
        error.add_note(traceback.format_exc())
        sender.send(("error", error))


def _end_with(parent: int) -> None:
    """Leave no orphan behind when the parent is killed."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
