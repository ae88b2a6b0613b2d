"""The method from its definitions, by brute force in 50 digits, sharing no code with the core."""

from itertools import permutations, product

import mpmath

mpmath.mp.dps = 50


def transpose(table):
    return [list(column) for column in zip(*table, strict=True)]


def without_empty_rows(table):
    return [list(map(int, row)) for row in table if any(row)]


def trimmed(table):
    return transpose(without_empty_rows(transpose(without_empty_rows(table))))


def log_likelihood(counts):
    total = sum(counts)
    return sum(c * mpmath.log(mpmath.mpf(c) / total) for c in counts if c)


def g_squared(aligned):
    pooled = [sum(column) for column in zip(*aligned, strict=True)]
    return max(2 * (sum(map(log_likelihood, aligned)) - log_likelihood(pooled)), 0)


def shifts(row):
    return [(*row[s:], *row[:s]) for s in range(len(row))]


def best_alignment(table, arrangements):
    """Try every arrangement of every row but the first."""
    table = without_empty_rows(table)
    by_pool = {}
    for rest in product(*(sorted(set(arrangements(row))) for row in table[1:])):
        aligned = [table[0], *rest]
        by_pool[tuple(sorted(map(sum, zip(*aligned, strict=True))))] = aligned
    return by_pool[max(by_pool, key=log_likelihood)]


def uniform_g_squared(table):
    return g_squared(best_alignment(table, permutations))


def cyclic_g_squared(table):
    return g_squared(best_alignment(table, shifts))


def chi2_tail(statistic, dof):
    return mpmath.gammainc(mpmath.mpf(dof) / 2, mpmath.mpf(statistic) / 2, regularized=True)
