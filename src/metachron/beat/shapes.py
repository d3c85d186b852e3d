"""A sequence of shapes as a path through their leading modes. Shapes are rows of numbers."""

import numpy as np

from metachron.base.arrays import Array, wrap


def leading_modes(shapes: Array, count: int = 2) -> Array:
    """The principal components (rows, count) about the mean shape."""
    centred = shapes - shapes.mean(axis=0)
    left, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    return left[:, :count] * sizes[:count]


def protophase(shapes: Array) -> Array:
    """The angle around the loop in the two leading modes, unwrapped and growing. It need not grow evenly."""
    modes = leading_modes(shapes)
    low, high = np.quantile(modes, [0.02, 0.98], axis=0)
    angles = np.angle((modes - (low + high) / 2) / np.maximum(high - low, 1e-300) @ [1, 1j])
    steps = wrap(np.diff(angles))
    steps = steps if np.median(steps) >= 0 else -steps
    return np.append(0, np.cumsum(np.where(steps < -1.5, steps + 2 * np.pi, steps)))


def _swings(values: Array, closed: bool) -> int:
    """How often the values pass between the lowest and the highest third of their range."""
    level = (values - values.min()) / max(np.ptp(values), 1e-300)
    sides = np.sign(level - 0.5)[np.abs(level - 0.5) > 1 / 6]
    return int(np.sum(sides != np.roll(sides, 1)) if closed else np.sum(sides[1:] != sides[:-1]))


def strokes(loop: Array) -> int:
    """How many times a closed sequence of shapes swings there and back."""
    modes = leading_modes(loop)
    sizes = modes.std(axis=0)
    return min(_swings(mode, closed=True) for mode in modes.T[sizes >= 0.4 * sizes[0]]) // 2


def turns(shapes: Array) -> float:
    """Roughly how many cycles a sequence of shapes covers. Below one, by how near its end comes to its start."""
    swings = _swings(leading_modes(shapes)[:, 0], closed=False)
    if swings > 2:
        return swings / 2
    distances = np.linalg.norm(shapes - shapes[0], axis=1)
    return float(1 - distances[distances.argmax() :].min() / max(2 * distances.max(), 1e-300))
