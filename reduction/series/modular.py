"""Linear algebra modulo a prime below 2^31, on NumPy arrays.

Products go through floating-point BLAS, with one factor cut into 11-bit limbs so that every sum is
exact. FLINT's matrices are as fast, but except for tiny ones, filling and reading them costs more than that.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

import numpy as np
from flint import nmod_mat
from numpy.typing import NDArray

Array = NDArray[np.int64]
Key = TypeVar("Key", bound=Hashable)

_LIMB = 11
_INNER = 2 ** (53 - 31 - _LIMB)  # so many products of a limb and a residue add up exactly


def matmul(left: Array, right: Array, prime: int) -> Array:
    rows, inner = left.shape
    columns = right.shape[1]
    if rows * inner * columns <= 2048:
        return (left[:, :, None] * right[None] % prime).sum(axis=1) % prime
    if rows > columns:
        return matmul(right.T, left.T, prime).T
    mask = 2**_LIMB - 1
    limbs = np.concatenate([left & mask, (left >> _LIMB) & mask, left >> 2 * _LIMB]).astype(np.float64)
    factor = right.astype(np.float64)
    total = (limbs[:, :_INNER] @ factor[:_INNER]).astype(np.int64)
    for start in range(_INNER, inner, _INNER):
        total %= prime
        total += (limbs[:, start : start + _INNER] @ factor[start : start + _INNER]).astype(np.int64)
    low, middle, high = total.reshape(3, rows, columns)
    return ((((high % prime << _LIMB) + middle) % prime << _LIMB) + low) % prime


def rref(matrix: Array, prime: int) -> tuple[Array, list[int]]:
    """The non-zero rows of the reduced echelon form, and their pivot columns."""
    matrix = matrix[matrix.any(axis=1)]
    if len(matrix) <= 12:
        return _small_rref(matrix, prime)
    half = len(matrix) // 2
    top, pivots = rref(matrix[:half], prime)
    if len(pivots) == matrix.shape[1]:
        return top, pivots
    bottom, others = rref(remainder(matrix[half:], top, pivots, prime), prime)
    merged = np.concatenate([remainder(top, bottom, others, prime), bottom])
    return merged[np.argsort(pivots + others)], sorted(pivots + others)


def _small_rref(matrix: Array, prime: int) -> tuple[Array, list[int]]:
    if 0 < matrix.size <= 200:
        echelon, rank = nmod_mat(matrix.tolist(), prime).rref()
        rows = np.array(list(map(int, echelon.entries())), np.int64).reshape(matrix.shape)[:rank]
        return rows, (rows != 0).argmax(axis=1).tolist()
    pivots = {}
    for row in range(len(matrix)):
        support = np.flatnonzero(matrix[row])
        if len(support):
            column = int(support[0])
            unit = matrix[row] * pow(int(matrix[row, column]), -1, prime) % prime
            matrix = (matrix - matrix[:, column, None] * unit) % prime
            matrix[row], pivots[column] = unit, row
    return matrix[[pivots[column] for column in sorted(pivots)]], sorted(pivots)


def remainder(rows: Array, echelon: Array, pivots: list[int], prime: int) -> Array:
    """Rows reduced by an echelon form."""
    return (rows - matmul(rows[:, pivots], echelon, prime)) % prime if pivots else rows


def kernel_of_echelon(echelon: Array, pivots: list[int], prime: int) -> Array:
    free = sorted(set(range(echelon.shape[1])).difference(pivots))
    basis = np.zeros((echelon.shape[1], len(free)), np.int64)
    basis[free, np.arange(len(free))] = 1
    basis[pivots] = -echelon[:, free] % prime
    return basis


def kernel(matrix: Array, prime: int) -> Array:
    """A basis of the null space, as columns."""
    return kernel_of_echelon(*rref(matrix, prime), prime)


def independent_rows(matrix: Array, prime: int) -> list[int]:
    """Each row that is independent of the rows before it."""
    return rref(matrix.T, prime)[1]


def solve(matrix: Array, targets: Array, prime: int) -> Array | None:
    """X with matrix X = targets, if there is exactly one."""
    columns = matrix.shape[1]
    echelon, pivots = rref(np.concatenate([matrix, targets], axis=1), prime)
    return echelon[:, columns:] if pivots == list(range(columns)) else None


class Span(Generic[Key]):
    """The span of sparse vectors that come one at a time."""

    def __init__(self, prime: int) -> None:
        self.prime = prime
        self._rows: dict[Key, dict[Key, int]] = {}

    def add(self, vector: Mapping[Key, int]) -> bool:
        """Add a vector; return whether it was outside the span."""
        rest = dict(vector)
        for pivot, row in self._rows.items():
            if factor := rest.get(pivot, 0) % self.prime:
                for key, value in row.items():
                    rest[key] = rest.get(key, 0) - factor * value
        rest = {key: value for key, value in rest.items() if value % self.prime}
        for pivot, lead in rest.items():
            scale = pow(lead, -1, self.prime)
            self._rows[pivot] = {key: value * scale % self.prime for key, value in rest.items()}
            return True
        return False
