"""Killing vectors, Killing tensors and conserved quantities of a metric, with proof that there are no others."""

from typing import TYPE_CHECKING

from reduction.errors import InputError
from reduction.exports import lazy

if TYPE_CHECKING:
    from .checking import check
    from .counting import count
    from .metrics.loading import metric
    from .metrics.metric import Metric
    from .metrics.systems import equations
    from .restoring import load
    from .result import Result, Solution
    from .solving import solve
    from .surveys.running import survey

__all__ = [
    "InputError",
    "Metric",
    "Result",
    "Solution",
    "check",
    "count",
    "equations",
    "load",
    "metric",
    "solve",
    "survey",
]

__getattr__ = lazy(
    __name__,
    {
        "Metric": ".metrics.metric",
        "Result": ".result",
        "Solution": ".result",
        "check": ".checking",
        "count": ".counting",
        "equations": ".metrics.systems",
        "load": ".restoring",
        "metric": ".metrics.loading",
        "solve": ".solving",
        "survey": ".surveys.running",
    },
)


def __dir__() -> list[str]:
    return __all__
