"""The compiled time step. Its plain twin is `PairCoupling.speeds`; `integrator` describes the method.

Arrays are as in `lanes`. Harmonics are stored as cos φ, sin φ, cos 2φ, ...; coefficients have the constant first.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined, threaded
from metachron.base.simd import double, load, single, store
from metachron.carpet.pairs.lanes import average, cos_and_sin, fill_ghosts, step_weights, stepped

ADAMS_BASHFORTH = (55 / 24, -59 / 24, 37 / 24, -9 / 24)
DEPTH = len(ADAMS_BASHFORTH)


@inlined
def _harmonics(
    lo: int, hi: int, order: int, clock: float, lead: Array, own: Array, present: Array, waves: Array, mobility: Array
) -> None:
    """All harmonics by recurrence from one sine and cosine, and 1/Γii."""
    for site in range(lo, hi):
        cos, sin = cos_and_sin(load(lead, site) + double(clock))
        twice, last_cos, last_sin = cos + cos, single(1), single(0)
        friction = single(own[0])
        for n in range(order):
            store(waves, 2 * (order * site + n), cos)
            store(waves, 2 * (order * site + n) + 1, sin)
            friction = friction + (single(own[2 * n + 1]) * cos + single(own[2 * n + 2]) * sin)
            cos, sin, last_cos, last_sin = twice * cos - last_cos, twice * sin - last_sin, cos, sin
        store(mobility, site, load(present, site) / friction)


@inlined
def _features(lo: int, hi: int, order: int, rank: int, own: Array, waves: Array, features: Array) -> None:
    """The functions u_a of compressed tables. Their coefficients follow those of Γii in `own`."""
    terms = 2 * order
    for site in range(lo, hi):
        for a in range(rank):
            first = (a + 1) * (terms + 1)
            value = single(own[np.uintp(first)])
            for n in range(terms):
                value = value + single(own[np.uintp(first + n + 1)]) * load(waves, terms * site + n)
            store(features, rank * site + a, value)


@inlined
def _compressed_pairs(
    lo: int, hi: int, rank: int, count: int, links: int, tables: Array, neighbours: Array, features: Array, pairs: Array
) -> None:
    """Γij = u(φi)·table·u(φj)."""
    for site in range(lo, hi):
        for d in range(count):
            other, total = rank * np.intp(neighbours[links * site + d]), single(0)
            for a in range(rank):
                row = single(0)
                for b in range(rank):
                    row = row + single(tables[np.uintp((d * rank + a) * rank + b)]) * load(features, other + b)
                total = total + row * load(features, rank * site + a)
            store(pairs, count * site + d, total)


@inlined
def _pairs(
    lo: int, hi: int, order: int, count: int, links: int, tables: Array, neighbours: Array, waves: Array, pairs: Array
) -> None:
    """Γij = b(φi)·table·b(φj) towards the first `count` neighbours."""
    terms = 2 * order
    for site in range(lo, hi):
        for d in range(count):
            other = terms * np.intp(neighbours[links * site + d])
            total = single(0)
            for m in range(terms + 1):
                first = (d * (terms + 1) + m) * (terms + 1)
                row = single(tables[np.uintp(first)])
                for n in range(terms):
                    row = row + single(tables[np.uintp(first + n + 1)]) * load(waves, other + n)
                total = row if m == 0 else total + row * load(waves, terms * site + m - 1)
            store(pairs, count * site + d, total)


@inlined
def _jacobi_row(
    site: int, count: int, links: int, neighbours: Array, pairs: Array, mobility: Array, detuning: Array, rates: Array
) -> Any:
    """Row `site` of a Jacobi sweep. Γ is symmetric, so the links beyond `count` read the neighbour's own entry."""
    ahead, behind = single(0), single(0)
    for d in range(count):
        ahead = ahead + load(pairs, count * site + d) * load(rates, neighbours[np.uintp(links * site + d)])
        if links > count:
            other = np.intp(neighbours[np.uintp(links * site + count + d)])
            behind = behind + load(pairs, count * other + d) * load(rates, other)
    return load(detuning, site) - load(mobility, site) * (ahead + behind)


@cache
def stepper(order: int, rank: int, count: int, links: int, is_threaded: bool) -> Any:
    """The time stepper for `count` tables of one order and `links` neighbours; constants let LLVM unroll it.

    `rank` is that of compressed tables, or 0.
    """

    def advance(
        steps: int, stride: float, clock: float, newest: int, sweeps: int, cilia: int, tiled: bool,
        own: Array, tables: Array, neighbours: Array, ghosts: Array, present: Array,
        lead: Array, excess: Array, means: Array, time: Array, detuning: Array, kicks: Array,
        waves: Array, features: Array, mobility: Array, pairs: Array, rates: Array, weights: Array, sums: Array,
    ) -> None:  # fmt: skip
        sites, parts = len(lead), len(sums)
        for step in range(steps):
            step_weights(ADAMS_BASHFORTH, means, newest + step, stride, weights, time)
            now, slot = clock + (step + 1) * stride, (newest + step + 1) % DEPTH
            for part in prange(parts):
                lo, hi = sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts
                for site in range(lo, hi):
                    stepped(site, DEPTH, newest + step, lead, excess, weights, kicks, step)
                _harmonics(lo, hi, order, now, lead, own, present, waves, mobility)
                if rank:
                    _features(lo, hi, order, rank, own, waves, features)
            for part in prange(parts):
                fill_ghosts(
                    features if rank else waves, rank if rank else 2 * order, ghosts, sites + 1, np.intp(part), parts
                )
            for part in prange(parts):
                lo, hi = sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts
                if rank:
                    _compressed_pairs(lo, hi, rank, count, links, tables, neighbours, features, pairs)
                else:
                    _pairs(lo, hi, order, count, links, tables, neighbours, waves, pairs)
            for part in prange(parts):
                fill_ghosts(pairs, count, ghosts, sites + 1, np.intp(part), parts)
            guess = present
            for sweep in range(sweeps - 1):
                better = rates[sweep % 2]
                for part in prange(parts):
                    for site in range(sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts):
                        value = _jacobi_row(site, count, links, neighbours, pairs, mobility, detuning, guess)
                        store(better, site, load(present, site) + value)
                for part in prange(parts):
                    fill_ghosts(better, 1, ghosts, sites + 1, np.intp(part), parts)
                guess = better
            for part in prange(parts):
                total = single(0)
                for site in range(sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts):
                    value = _jacobi_row(site, count, links, neighbours, pairs, mobility, detuning, guess)
                    store(excess, slot * sites + site, value)
                    total = total + value
                store(sums, part, total)
            average(sums, cilia, tiled, means[slot])

    return (threaded if is_threaded else compiled)(advance, f"{order}_{rank}_{count}_{links}_{is_threaded}")
