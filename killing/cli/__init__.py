"""The `killing` command. Each module of `commands` is one subcommand, and imports its mathematics late."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from reduction.errors import InputError

from . import commands
from .source import shield_formulas
from .status import BAD_INPUT, PARTIAL

__all__ = ["main"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="killing", description="The symmetries of a metric, and what is conserved along its geodesics."
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        subparser = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = _parser().parse_args(shield_formulas(sys.argv[1:] if argv is None else argv))
    for stream in (sys.stdout, sys.stderr):
        # Results hold Greek letters, which a legacy code page would choke on.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # The matrices are small, so threads would only contend; NumPy reads this when it is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return arguments.run(arguments)
    except InputError as error:
        print(f"killing: {error}", file=sys.stderr)
        return BAD_INPUT
    except (KeyboardInterrupt, TimeoutError, ChildProcessError) as error:
        print(f"killing: {str(error) or 'interrupted'}", file=sys.stderr)
        return PARTIAL
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep Python from complaining again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PARTIAL
