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
    from .physics.geodesics import geodesic
    from .physics.integrals import conserved
    from .physics.symmetry import algebra
    from .restoring import load
    from .result import Result, Solution
    from .solving import solve
    from .surveys.running import survey

__all__ = [
    "InputError",
    "Metric",
    "Result",
    "Solution",
    "algebra",
    "check",
    "conserved",
    "count",
    "equations",
    "geodesic",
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
        "algebra": ".physics.symmetry",
        "check": ".checking",
        "conserved": ".physics.integrals",
        "count": ".counting",
        "equations": ".metrics.systems",
        "geodesic": ".physics.geodesics",
        "load": ".restoring",
        "metric": ".metrics.loading",
        "solve": ".solving",
        "survey": ".surveys.running",
    },
)


def __dir__() -> list[str]:
    return __all__
