"""Run the benchmarks, or those that are named. Each compares times taken in this one run."""

import argparse
import os
import pkgutil
from importlib import import_module
from pathlib import Path


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "benchmarks")])]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    chosen = parser.parse_args().names
    if unknown := sorted(set(chosen) - set(names)):
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(names)}")
    for name in chosen or names:
        import_module(f"benchmarks.{name}").main()
        print(flush=True)


if __name__ == "__main__":
    main()
