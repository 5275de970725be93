"""The symbol of a first-order system: the linear map from the highest derivatives to the equations.

At each order it falls into blocks that share no unknown. For covariant components of a Killing
tensor the blocks are tiny and repeat, so each distinct one is eliminated once.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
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

    firsts: dict[int, Node] = {}
    for number, nodes in enumerate(links):
        for node in nodes:
            parent[find(node)] = find(firsts.setdefault(number, node))
    groups: dict[Node, list[int]] = {}
    for number, node in firsts.items():
        groups.setdefault(find(node), []).append(number)
    return list(groups.values())


class _Blocks(NamedTuple):
    """Equal blocks: the rows and columns of each, and their common row operations, pivots and kernel."""

    rows: Array
    columns: Array
    operations: Array
    pivots: list[int]
    free: Array


class Symbol(NamedTuple):
    """Rows are (derivative of order k - 1, equation) and columns (derivative of order k, unknown)."""

    entries: tuple[Entry, ...]
    equations: int
    unknowns: int
    variables: int
    prime: int

    def solve(self, order: int, sides: Array) -> Solved:
        width, count = len(monomials.of_degree(self.variables, order)) * self.unknowns, sides.shape[1]
        particular = np.zeros((width, count), np.int64)
        conditions, kernels = [np.zeros((0, count), np.int64)], [np.zeros((width, 0), np.int64)]
        for rows, columns, operations, pivots, free in _blocks(self, order):
            gathered = sides[rows.T].reshape(rows.shape[1], len(rows) * count)
            reduced = matmul(operations, gathered, self.prime).reshape(rows.shape[1], len(rows), count)
            particular[columns[:, pivots].T] = reduced[: len(pivots)]
            conditions += list(reduced[len(pivots) :])
            for vector in free.T:
                kernels.append(np.zeros((width, len(rows)), np.int64))
                kernels[-1][columns, np.arange(len(rows))[:, None]] = vector
        return Solved(particular, np.concatenate(kernels, axis=1), np.concatenate(conditions))


def _rows(symbol: Symbol, order: int) -> list[dict[int, int]]:
    lower = monomials.of_degree(symbol.variables, order - 1)
    raised = lower[:, None, :] + np.eye(symbol.variables, dtype=np.int64)
    places = (monomials.position(raised) - monomials.count(symbol.variables, order - 1)).tolist()
    rows: list[dict[int, int]] = [{} for _ in range(len(lower) * symbol.equations)]
    for number, place in enumerate(places):
        for equation, unknown, axis, value in symbol.entries:
            rows[number * symbol.equations + equation][place[axis] * symbol.unknowns + unknown] = value
    return rows


@lru_cache(maxsize=32)
def _blocks(symbol: Symbol, order: int) -> list[_Blocks]:
    rows = _rows(symbol, order)
    places: dict[tuple[int, tuple[tuple[tuple[int, int], ...], ...]], list[tuple[list[int], list[int]]]] = {}
    for group in [*connected(map(list, rows)), *([number] for number, row in enumerate(rows) if not row)]:
        columns = sorted({column for number in group for column in rows[number]})
        local = {column: i for i, column in enumerate(columns)}
        block = tuple(tuple((local[c], value) for c, value in rows[number].items()) for number in group)
        places.setdefault((len(columns), block), []).append((group, columns))
    width = len(monomials.of_degree(symbol.variables, order)) * symbol.unknowns
    for column in sorted(set(range(width)).difference(*rows)):
        places.setdefault((1, ()), []).append(([], [column]))
    result = []
    for (size, block), where in places.items():
        matrix = np.eye(len(block), size + len(block), size, np.int64)
        for number, entries in enumerate(block):
            for column, value in entries:
                matrix[number, column] = value
        echelon, pivots = rref(matrix, symbol.prime)
        pivots = [column for column in pivots if column < size]
        free = kernel_of_echelon(echelon[: len(pivots), :size], pivots, symbol.prime)
        indices = (np.array(part, np.int64) for part in zip(*where))
        result.append(_Blocks(next(indices), next(indices), echelon[:, size:], pivots, free))
    return result
