"""Jobs on a Dask cluster. They carry their metric's text, so no file system need be shared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from reduction.errors import InputError

from .jobs import Job, Limits, Outcome, Record, Runner
from .pool import run_alone

CONNECT_SECONDS = 10.0


@contextmanager
def connected(address: str) -> Iterator[Runner]:
    """Each job takes one thread of a Dask worker, but runs in a process of its own, under its own limits."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which is an optional extra: pip install 'killing-equations[dask]'"
        ) from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler's address must be text such as tcp://HOST:8786, not {address!r}")
    try:
        client = distributed.Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def run(jobs: Sequence[Job], limits: Limits, record: Record) -> None:
        waiting = {client.submit(run_alone, job, limits, pure=False): job for job in jobs}
        for future in distributed.as_completed(waiting, loop=client.loop):
            record(waiting.pop(future), _outcome(future))

    with client:
        yield run


def _outcome(future: Any) -> Outcome:
    from distributed.client import FutureCancelledError

    try:
        return future.result()
    except (Exception, FutureCancelledError) as error:
        return Outcome("failed", f"Dask could not run the job: {type(error).__name__}: {error}")
