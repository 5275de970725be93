"""The paper's pairing with dictionaries and no pruning: the reference for tests and for the benchmark."""

from math import gcd
from operator import sub


def savings(first, second):
    """m + M for every quotient of two equations, each given as {v: {exponents: coefficient}}.

    A quotient is its exponents, its numerator and its positive denominator.
    """
    members, classes = {}, {}
    for v in first.keys() & second.keys():
        for upper, a in first[v].items():
            for lower, b in second[v].items():
                shift, common = tuple(map(sub, upper, lower)), gcd(a, b) if b > 0 else -gcd(a, b)
                quotient = shift, a // common, b // common
                members[quotient] = members.get(quotient, 0) + 1
                classes[shift] = classes.get(shift, 0) + 1
    return {quotient: m + classes[quotient[0]] for quotient, m in members.items()}


def best_saving(first, second):
    return max(savings(first, second).values(), default=0)
