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


@inlined
def _product(symbols: Array, q: int, field: int, spectra: Array, other: int, lane: int) -> Any:
    """The real and the imaginary part of the symbol of one `field` times the spectrum of an `other`."""
    a, b, x, y = symbols[q, field, 0], symbols[q, field, 1], spectra[q, 0, other, lane], spectra[q, 1, other, lane]
    return a * x - b * y, a * y + b * x


@cache
def multiplier(lanes: int) -> Any:
    def spectra_of_sums(symbols: Array, spectra: Array, sums: Array) -> None:
        """`symbols` (q, field, part) are Σ_d exp(i q·d) times each coefficient. The others are (q, part, field, lane),
        with the real part first."""
        for q in range(len(symbols)):
            for lane in range(lanes):
                sums[q, 0, 0, lane], sums[q, 1, 0, lane] = _product(symbols, q, 0, spectra, 0, lane)
            for cos in range(1, symbols.shape[1], 2):
                sin = cos + 1
                for lane in range(lanes):
                    a_cos, b_sin = (
                        _product(symbols, q, cos, spectra, cos, lane),
                        _product(symbols, q, sin, spectra, sin, lane),
                    )
                    a_sin, b_cos = (
                        _product(symbols, q, cos, spectra, sin, lane),
                        _product(symbols, q, sin, spectra, cos, lane),
                    )
                    for part in range(2):
                        sums[q, part, cos, lane] = a_cos[part] + b_sin[part]
                        sums[q, part, sin, lane] = a_sin[part] - b_cos[part]

    return compiled(spectra_of_sums, str(lanes))
