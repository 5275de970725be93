"""Metrics whose loading goes wrong inside the worker, which imports this module to unpickle them."""

import os
import signal
import time
from pathlib import Path

import flint
import psutil

from killing.metrics import catalogue
from killing.result import Result
from killing.surveys.sources import Source


class Faulty(Source):
    """The sphere, after the fault that the label names. `path` is a file that gets each job's process id."""

    def load(self):
        with open(self.path, "a") as file:
            print(os.getpid(), file=file)
        first = len(pids(self)) == 1
        match self.label:
            case "flint allocates":
                flint.nmod_mat(20_000, 20_000, 7)
            case "python allocates":
                bytearray(10**9)
            case "flint computes":
                (flint.fmpz(2) ** 1_000_003 - 1).is_probable_prime()
            case "stalls after one report":
                stall_after_first_call(Result, "to_json")
            case "raises":
                raise ZeroDivisionError("a fault")
            case "dies":
                os.kill(os.getpid(), signal.SIGKILL)
            case "dies once" if first:
                os.kill(os.getpid(), signal.SIGKILL)
            case "hangs once" if first:
                time.sleep(60)
        return super().load()


def stall_after_first_call(owner, name):
    method = getattr(owner, name)

    def once(self):
        setattr(owner, name, lambda _: time.sleep(60))
        return method(self)

    setattr(owner, name, once)


def faulty(label, folder):
    return Faulty(label, f"# {label}\n{catalogue.lookup('sphere').text}", path=str(folder / label))


def pids(source):
    path = Path(source.path)
    return list(map(int, path.read_text().split())) if path.exists() else []


def wait_for(condition):
    end = time.monotonic() + 40
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return value


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
