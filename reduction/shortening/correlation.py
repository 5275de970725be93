"""The classes of quotients of two long equations, without forming the quotients.

A class is a difference of packed monomials, and the low bits of a difference are the difference of the low
bits. So the cyclic cross-correlation of the two histograms of low bits, one FFT, bounds M for all classes at
once. Only the residues that pass are opened, each in linear time, and memory is linear throughout.
Classes or numbers that share their bits can only raise a bound; the caller counts the survivors exactly.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .equation import Equation

_PRIME = 2**31 - 1
_WORD = 2**64 - 1
_SCATTER = 0x9E3779B97F4A7C15
# With this many residues for each term, chance adds to M a sixteenth of the shorter equation's length.
_RESIDUES_PER_TERM = 16


def _unit(number: int) -> int:
    """The number modulo the prime, after its factors of the prime: equal ratios stay equal."""
    while not number % _PRIME:
        number //= _PRIME
    return number % _PRIME


class _Terms:
    """The terms of the shared v's as arrays."""

    def __init__(self, equation: Equation, shared: list[int]) -> None:
        coefficients = [equation.terms(v) for v in shared]
        self.monomials = [monomial for terms in coefficients for monomial in terms]
        self.numbers = [number for terms in coefficients for number in terms.values()]
        self.v = np.repeat(np.arange(len(shared), dtype=np.uint64), [len(terms) for terms in coefficients])
        words = np.array([monomial & _WORD for monomial in self.monomials], dtype=np.uint64)
        self.keys = words + self.v * np.uint64(_SCATTER)

    def residues(self, size: int) -> np.ndarray:
        return (self.keys & np.uint64(size - 1)).astype(np.intp)


def _passing(shifts: np.ndarray, ratios: np.ndarray, need: int) -> np.ndarray:
    """One position in each class that has a quotient with m + M >= need."""
    _, members, classes, sizes = np.unique(shifts, return_index=True, return_inverse=True, return_counts=True)
    kinds, counts = np.unique(classes * (_PRIME + 1) + ratios, return_counts=True)
    owners = kinds // (_PRIME + 1)
    return members[np.unique(owners[counts + sizes[owners] >= need])]


def correlated_classes(
    first: Equation, second: Equation, shared: list[int], need: int
) -> Iterator[tuple[int, list[int]]]:
    """Shifts that may save `need` terms, in groups under a falling bound on the saving."""
    above, below = _Terms(first, shared), _Terms(second, shared)
    size = 1 << (_RESIDUES_PER_TERM * max(len(above.keys), len(below.keys))).bit_length()
    upper, lower = above.residues(size), below.residues(size)
    histogram = np.bincount(upper, minlength=size)
    spectrum = np.fft.rfft(histogram) * np.fft.rfft(np.bincount(lower, minlength=size)).conj()
    bounds = 2 * np.rint(np.fft.irfft(spectrum, size)).astype(np.int64)
    heavy = np.flatnonzero(bounds >= need)
    if not len(heavy):
        return

    by_residue = np.argsort(upper, kind="stable")
    ends = np.cumsum(histogram)
    numbers = np.array([_unit(a) for a in above.numbers], dtype=np.int64)
    inverses = np.array([pow(_unit(b), -1, _PRIME) for b in below.numbers], dtype=np.int64)
    for residue in heavy[np.argsort(-bounds[heavy], kind="stable")]:
        partners = (lower + residue) & (size - 1)
        counts = histogram[partners]
        j = np.repeat(np.arange(len(lower)), counts)
        i = by_residue[np.repeat(ends[partners] - np.cumsum(counts), counts) + np.arange(len(j))]
        if len(shared) > 1:
            same_v = above.v[i] == below.v[j]
            i, j = i[same_v], j[same_v]
        ratios = numbers[i] * inverses[j] % _PRIME
        # Most residues fall here, before the costlier split into classes.
        if len(i) and len(i) + np.bincount(ratios & 4095).max() >= need:
            members = _passing(above.keys[i] - below.keys[j], ratios, need)
            yield int(bounds[residue]), [above.monomials[i[k]] - below.monomials[j[k]] for k in members]
