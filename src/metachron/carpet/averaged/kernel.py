"""The compiled time step of the averaged model. Its plain twin is `AveragedCoupling.speeds`.

Arrays are as in `pairs.lanes`. Each site has the `fields` ω, ω cos θ, ω sin θ, ω cos 2θ, ..., which are 0 at a vacancy.
With H_d(Δ) = a_0 + Σ a_n cos nΔ + b_n sin nΔ, the sums over the neighbours

    C_n = Σ_d a_n ωj cos nθj + b_n ωj sin nθj,    S_n = Σ_d a_n ωj sin nθj − b_n ωj cos nθj

give θi' = ωi + C_0 + Σ_n C_n cos nθi + S_n sin nθi. Coefficients and sums are in the order of the fields.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import prange

from metachron.base.arrays import Array
from metachron.base.jit import compiled, inlined, threaded
from metachron.base.simd import double, if_less, load, single, store
from metachron.carpet.averaged.lane_fft import transform
from metachron.carpet.pairs.lanes import average, cos_and_sin, fill_ghosts, step_weights, stepped

ADAMS_BASHFORTH = (23 / 12, -16 / 12, 5 / 12)
DEPTH = len(ADAMS_BASHFORTH)


@inlined
def _store_fields(site: int, order: int, turns: Any, frequencies: Array, fields: Array) -> None:
    """All harmonics by recurrence from one sine and cosine."""
    first, omega = (2 * order + 1) * site, load(frequencies, site)
    cos, sin = cos_and_sin(turns)
    twice, last_cos, last_sin = cos + cos, omega, single(0)
    cos, sin = omega * cos, omega * sin
    store(fields, first, omega)
    for n in range(order):
        store(fields, first + 2 * n + 1, cos)
        store(fields, first + 2 * n + 2, sin)
        cos, sin, last_cos, last_sin = twice * cos - last_cos, twice * sin - last_sin, cos, sin


@inlined
def _excess(omega: Any, constant: Any, harmonics: Any) -> Any:
    """θ' − 1, or 0 at a vacancy. `harmonics` has the factor ω of the cilium's own fields."""
    return if_less(single(0), omega, (omega - single(1)) + (constant + harmonics / omega), single(0))


@inlined
def _excess_from_neighbours(
    site: int, order: int, links: int, coefficients: Array, neighbours: Array, fields: Array
) -> Any:
    width, constant, harmonics = 2 * order + 1, single(0), single(0)
    for d in range(links):
        other = width * np.intp(neighbours[np.uintp(links * site + d)])
        constant = constant + single(coefficients[np.uintp(width * d)]) * load(fields, other)
    for n in range(order):
        with_cos, with_sin = single(0), single(0)
        for d in range(links):
            other, term = width * np.intp(neighbours[np.uintp(links * site + d)]) + 2 * n, width * d + 2 * n
            a, b = single(coefficients[np.uintp(term + 1)]), single(coefficients[np.uintp(term + 2)])
            cos, sin = load(fields, other + 1), load(fields, other + 2)
            with_cos, with_sin = with_cos + a * cos + b * sin, with_sin + a * sin - b * cos
        own = width * site + 2 * n
        harmonics = harmonics + with_cos * load(fields, own + 1) + with_sin * load(fields, own + 2)
    return _excess(load(fields, width * site), constant, harmonics)


@cache
def stepper(order: int, links: int, is_threaded: bool) -> Any:
    """The time stepper for `links` neighbours; constants let LLVM unroll it."""

    def advance_averaged(
        steps: int, stride: float, clock: float, newest: int, cilia: int, tiled: bool,
        coefficients: Array, neighbours: Array, ghosts: Array,
        lead: Array, excess: Array, means: Array, time: Array, frequencies: Array, kicks: Array,
        fields: Array, weights: Array, totals: Array,
    ) -> None:  # fmt: skip
        sites, parts = len(lead), len(totals)
        for step in range(steps):
            step_weights(ADAMS_BASHFORTH, means, newest + step, stride, weights, time)
            now, slot = (clock + (step + 1) * stride) % 1, (newest + step + 1) % DEPTH
            for part in prange(parts):
                for site in range(sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts):
                    turns = stepped(site, DEPTH, newest + step, lead, excess, weights, kicks, step)
                    _store_fields(site, order, turns + double(now), frequencies, fields)
            for part in prange(parts):
                fill_ghosts(fields, 2 * order + 1, ghosts, sites + 1, np.intp(part), parts)
            for part in prange(parts):
                total = single(0)
                for site in range(sites * np.intp(part) // parts, sites * np.intp(part + 1) // parts):
                    value = _excess_from_neighbours(site, order, links, coefficients, neighbours, fields)
                    store(excess, slot * sites + site, value)
                    total = total + value
                store(totals, part, total)
            average(totals, cilia, tiled, means[slot])

    return (threaded if is_threaded else compiled)(advance_averaged, f"{order}_{links}_{is_threaded}")


# Without a cut-off, the sums are a convolution between these two halves of a step.


@compiled
def step_to_fields(
    step: int, stride: float, newest: int, order: int,
    lead: Array, excess: Array, means: Array, time: Array, frequencies: Array, kicks: Array,
    fields: Array, weights: Array,
) -> None:  # fmt: skip
    step_weights(ADAMS_BASHFORTH, means, newest + step, stride, weights, time)
    for site in range(len(lead)):
        turns = stepped(site, DEPTH, newest + step, lead, excess, weights, kicks, step)
        _store_fields(site, order, turns, frequencies, fields)


@compiled
def convolve_batch(
    radices: Array, sources: Array, weights: Array, symbols: Array, fields: Array, buffers: Array, sums: Array
) -> None:
    """C_n + i S_n for each harmonic from 1 on, in the rows of its fields. `symbols` is (harmonic, q, part).

    The inverse transform is the forward one with the real and the imaginary parts exchanged.
    """
    points, width = symbols.shape[1], 2 * len(symbols) + 1
    for n in range(len(symbols)):
        for point in range(points):
            store(buffers[0], 2 * point, load(fields, width * point + 2 * n + 1))
            store(buffers[0], 2 * point + 1, load(fields, width * point + 2 * n + 2))
        side = transform(radices, sources, weights, buffers, 0)
        spectrum = buffers[side]
        for q in range(points):
            a, b = single(symbols[n, q, 0]), single(symbols[n, q, 1])
            x, y = load(spectrum, 2 * q), load(spectrum, 2 * q + 1)
            store(spectrum, 2 * q + 1, a * x - b * y)
            store(spectrum, 2 * q, a * y + b * x)
        result = buffers[transform(radices, sources, weights, buffers, side)]
        for point in range(points):
            store(sums, width * point + 2 * n + 1, load(result, 2 * point + 1))
            store(sums, width * point + 2 * n + 2, load(result, 2 * point))


@compiled
def excess_from_sums(
    order: int, cilia: int, tiled: bool, fields: Array, sums: Array, excess: Array, totals: Array, mean: Array
) -> None:
    width, sites, parts = 2 * order + 1, len(excess), len(totals)
    for part in range(parts):
        total = single(0)
        for site in range(sites * part // parts, sites * (part + 1) // parts):
            harmonics = single(0)
            for row in range(width * site + 1, width * (site + 1)):
                harmonics = harmonics + load(sums, row) * load(fields, row)
            value = _excess(load(fields, width * site), load(sums, width * site), harmonics)
            store(excess, site, value)
            total = total + value
        store(totals, part, total)
    average(totals, cilia, tiled, mean)
