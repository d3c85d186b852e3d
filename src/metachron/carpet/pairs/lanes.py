"""The pieces that the compiled time steps of pair couplings and of averaged couplings share.

Every array is in rows of 16 lanes (see `layout`). Angles are in turns, and `excess` means φ'/ω0 − 1. The steps are
Adams–Bashforth steps in the mean phase, and `method` holds their weights, the newest first.
"""

from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.jit import inlined
from metachron.base.simd import LANES, double, load, nearest, root, single, store


def _polynomial(function: Any) -> tuple[float, ...]:
    fit = np.polynomial.Chebyshev.interpolate(lambda square: function(np.sqrt(square)), 6, domain=[0, 0.25])
    return tuple(fit.convert(kind=np.polynomial.Polynomial).coef[::-1])


# cos 2πx and sin(2πx)/x as polynomials in x², good to float32 rounding for |x| ≤ ½
_COS = _polynomial(lambda x: np.cos(2 * np.pi * x))
_SIN = _polynomial(lambda x: np.sin(2 * np.pi * x) / x)


@inlined
def _horner(coefficients: Any, x: Any) -> Any:
    value = single(coefficients[0])
    for power in range(1, len(coefficients)):
        value = value * x + single(coefficients[power])
    return value


@inlined
def cos_and_sin(turns: Any) -> Any:
    """In float32, of angles in float64."""
    x = single(turns - nearest(turns))
    return _horner(_COS, x * x), x * _horner(_SIN, x * x)


@inlined
def step_weights(method: Any, means: Array, newest: int, stride: float, weights: Array, time: Array) -> None:
    """Fold the change of variable, dφ/dφ̄ − 1 = (excess − mean)/(1 + mean), into the step's weights.

    `weights` gets a row for each age, then one for the part that all cilia share, and one for the noise.
    """
    depth, drift = len(method), single(0)
    for age in range(depth):
        past = (newest - age) % depth
        weight = single(stride * method[age]) / (single(1) + load(means, past))
        store(weights, age, weight)
        drift = drift - weight * load(means, past)
    store(weights, depth, drift)
    store(weights, depth + 1, root(single(stride) + drift))
    store(time, 0, load(time, 0) + (double(stride) + double(drift)))


@inlined
def stepped(
    site: int, depth: int, newest: int, lead: Array, excess: Array, weights: Array, kicks: Array, step: int
) -> Any:
    """Take one step of a site's phases, with the noise if there is any, and return them."""
    sites, change = len(lead), load(weights, depth)
    for age in range(depth):
        change = change + load(weights, age) * load(excess, (newest - age) % depth * sites + site)
    if len(kicks):
        change = change + load(weights, depth + 1) * load(kicks, step * sites + site)
    turns = load(lead, site) + double(change)
    store(lead, site, turns)
    return turns


@inlined
def fill_ghosts(field: Array, width: int, ghosts: Array, first: int, part: int, parts: int) -> None:
    for ghost in range(len(ghosts) * part // parts, len(ghosts) * (part + 1) // parts):
        for lane in range(LANES):
            source = np.uintp(ghosts[ghost, lane])
            row, column = source // np.uintp(LANES), source % np.uintp(LANES)
            for n in range(width):
                field[np.uintp((first + ghost) * width + n), lane] = field[row * np.uintp(width) + np.uintp(n), column]


@inlined
def average(sums: Array, cilia: int, tiled: bool, mean: Array) -> None:
    whole = 0.0
    for lane in range(LANES):
        total = 0.0
        for part in range(len(sums)):
            total += sums[part, lane]
        mean[lane] = total / cilia
        whole += total
    if tiled:
        store(mean, 0, single(whole / cilia))
