"""What the text formats share: their formulas are read together, and their constraints are applied."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from reduction.errors import InputError, TooLargeError

from ..constraints import Constraint, constrained
from ..grammar.document import Document, Head
from ..grammar.limits import EQUATIONS
from ..grammar.scanner import canonical
from ..grammar.tokens import NAME, Formula
from ..metric import Metric
from ..validation import check_coordinates, slips
from .quadratic import components_of

Grid = Sequence[Sequence[Formula]]


def coordinate_symbols(coordinates: object) -> tuple[sp.Symbol, ...]:
    """Symbols from "t, r" or from a list of names and symbols. Declared names are kept as they are spelt."""
    if isinstance(coordinates, str):
        coordinates = coordinates.strip().strip("()[]").replace(",", " ").replace(";", " ").split()
    if isinstance(coordinates, (set, frozenset, dict)) or not hasattr(coordinates, "__iter__"):
        raise InputError('the coordinates must be a list of names, such as ["t", "r", "theta", "phi"]')
    symbols = []
    for item in coordinates:
        if isinstance(item, str) and canonical(item.strip()):
            item = sp.Symbol(item.strip())
        if not isinstance(item, sp.Symbol):
            raise InputError(f"a coordinate must be a name or a SymPy symbol, and {item!r:.60} is neither")
        symbols.append(item)
    check_coordinates([canonical(x.name) or x.name for x in symbols])
    return tuple(symbols)


def printable(name: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in name).split())


@dataclass
class Draft:
    """A metric as formulas that are scanned but not yet parsed."""

    coordinates: tuple[sp.Symbol, ...] | None = None
    name: str = ""
    definitions: list[tuple[Head, Formula]] = field(default_factory=list)
    equations: list[tuple[Formula, Formula]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    maple: bool = False

    def add_constraint(self, formula: Formula) -> None:
        sides = formula.split("=")
        if len(sides) != 2 or not all(side.tokens for side in sides):
            raise formula.error(formula.at(0).start, "a constraint must be one equation, with one =")
        left, right = sides
        names = {canonical(x.name) for x in self.coordinates or ()}
        head = Head.read(left)
        varies = any(token.kind == NAME and token.text in names for token in right.tokens)
        # In f = 1 - 2M/r the name f is no constant, and must be known before anything differentiates it.
        if head and not head.arguments and head.name not in names and varies:
            self.definitions.append((head, right))
        else:
            self.equations.append((left, right))

    def read(self, grids: Sequence[Grid], line: Formula | None = None) -> Reading:
        """Parse everything in one scope."""
        if len(self.definitions) + len(self.equations) > EQUATIONS:
            raise TooLargeError(
                f"there are more than {EQUATIONS} definitions and constraints, which is the limit"
            )
        formulas = [*([line] if line else []), *(f for grid in grids for row in grid for f in row)]
        formulas += [side for sides in self.equations for side in sides]
        document = Document(
            formulas, self.coordinates, self.definitions, differentials=bool(line), maple=self.maple
        )
        values = iter(document.values)
        matrices = []
        differentials = document.differentials if line else []
        if line and not differentials:
            raise InputError("the line element has no differential, such as dt or dx")
        if line:
            matrices.append(components_of(next(values), differentials))
        matrices += [sp.ImmutableMatrix([[next(values) for _ in row] for row in grid]) for grid in grids]
        constraints = [
            Constraint(next(values), next(values), f"{a.source} = {b.source}") for a, b in self.equations
        ]
        if sp.Tuple(*matrices, *(c.difference for c in constraints)).has(*differentials):
            raise InputError("only the line element and its definitions may hold differentials")
        definitions = tuple(
            (sp.Symbol(name), value)
            for name, value in document.definitions.items()
            if not value.has(*differentials)
        )
        notes = (*self.notes, *document.notes)
        blank = Metric(
            document.coordinates, matrices[0], printable(self.name), notes=notes, definitions=definitions
        )
        return Reading(blank, matrices, constraints, self.coordinates is None)


@dataclass
class Reading:
    blank: Metric
    matrices: list[sp.ImmutableMatrix]
    constraints: list[Constraint]
    inferred: bool

    def metric(self, components: sp.ImmutableMatrix, frame: sp.ImmutableMatrix | None = None) -> Metric:
        metric = constrained(replace(self.blank, components=components, frame=frame), self.constraints)
        return replace(metric, notes=(*metric.notes, *slips(metric, self.inferred)))
