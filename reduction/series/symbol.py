"""The symbol of a first-order system: the linear map from the highest derivatives to the equations.

At each order it falls into blocks that share no unknown. For covariant components of a Killing
tensor the blocks are tiny and repeat, so each distinct one is eliminated once.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from . import monomials
from .modular import Array, kernel_of_echelon, matmul, rref

Node = TypeVar("Node", bound=Hashable)


class Entry(NamedTuple):
    """The value at the point of the coefficient of one first derivative."""

    equation: int
    unknown: int
    axis: int
    value: int


class Solved(NamedTuple):
    """Symbol X = right-hand sides: X is `particular` plus any of `free`, wherever `conditions` vanish."""

    particular: Array
    free: Array
    conditions: Array


def connected(links: Iterable[Sequence[Node]]) -> list[list[int]]:
    """The numbers of the non-empty links, grouped so that different groups share no node."""
    parent: dict[Node, Node] = {}

    def find(node: Node) -> Node:
        while (above := parent.setdefault(node, node)) != node:
            parent[node] = node = parent[above]
        return node

    firsts = {}
    for number, nodes in enumerate(links):
        for node in nodes:
            parent[find(node)] = find(firsts.setdefault(number, node))
    groups: dict[Node, list[int]] = {}
    for number, node in firsts.items():
        groups.setdefault(find(node), []).append(number)
    return list(groups.values())


class Symbol:
    """Rows are (derivative of order k - 1, equation) and columns (derivative of order k, unknown)."""

    def __init__(
        self, entries: list[Entry], equations: int, unknowns: int, variables: int, prime: int
    ) -> None:
        self.entries, self.equations, self.unknowns = entries, equations, unknowns
        self.variables, self.prime = variables, prime
        self._eliminated: dict[tuple[tuple[tuple[int, int], ...], ...], tuple[Array, list[int], Array]] = {}

    def _rows(self, order: int) -> list[dict[int, int]]:
        lower = monomials.of_degree(self.variables, order - 1)
        raised = lower[:, None, :] + np.eye(self.variables, dtype=np.int64)
        places = (monomials.position(raised) - monomials.count(self.variables, order - 1)).tolist()
        rows: list[dict[int, int]] = [{} for _ in range(len(lower) * self.equations)]
        for number, place in enumerate(places):
            for equation, unknown, axis, value in self.entries:
                rows[number * self.equations + equation][place[axis] * self.unknowns + unknown] = value
        return rows

    def _eliminate(
        self, block: tuple[tuple[tuple[int, int], ...], ...], width: int
    ) -> tuple[Array, list[int], Array]:
        """The row operations that bring a block to echelon form, its pivots and its kernel."""
        if block not in self._eliminated:
            matrix = np.eye(len(block), width + len(block), width, np.int64)
            for number, row in enumerate(block):
                for column, value in row:
                    matrix[number, column] = value
            echelon, pivots = rref(matrix, self.prime)
            pivots = [column for column in pivots if column < width]
            free = kernel_of_echelon(echelon[: len(pivots), :width], pivots, self.prime)
            self._eliminated[block] = echelon[:, width:], pivots, free
        return self._eliminated[block]

    def solve(self, order: int, sides: Array) -> Solved:
        rows = self._rows(order)
        width = len(monomials.of_degree(self.variables, order)) * self.unknowns
        particular = np.zeros((width, sides.shape[1]), np.int64)
        conditions = [sides[[number for number, row in enumerate(rows) if not row]]]
        kernels, unused = [], set(range(width))
        for group in connected(map(list, rows)):
            columns = sorted({column for number in group for column in rows[number]})
            local = {column: i for i, column in enumerate(columns)}
            block = tuple(tuple((local[c], value) for c, value in rows[number].items()) for number in group)
            operations, pivots, free = self._eliminate(block, len(columns))
            reduced = matmul(operations, sides[group], self.prime)
            particular[[columns[i] for i in pivots]] = reduced[: len(pivots)]
            conditions.append(reduced[len(pivots) :])
            kernels += [(columns, vector) for vector in free.T]
            unused.difference_update(columns)
        kernels += [([column], np.ones(1, np.int64)) for column in sorted(unused)]
        basis = np.zeros((width, len(kernels)), np.int64)
        for number, (columns, vector) in enumerate(kernels):
            basis[columns, number] = vector
        return Solved(particular, basis, np.concatenate(conditions))
