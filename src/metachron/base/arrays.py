"""The array type of all annotations, and small array helpers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def rms(values: Any) -> float:
    """Root mean square over all entries."""
    return float(np.sqrt(np.mean(np.abs(values) ** 2)))


def unit(vectors: Array) -> Array:
    """The vectors along the last axis, scaled to length one."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def wrap(angle: Any) -> Array:
    """The same angle in [−π, π)."""
    return (np.asarray(angle) + np.pi) % (2 * np.pi) - np.pi


def integer_grid(*ranges: Any) -> Array:
    """All combinations of the ranges as rows, the first column running fastest."""
    return np.stack(np.meshgrid(*ranges[::-1], indexing="ij")[::-1], axis=-1).reshape(-1, len(ranges))


def are_rotations(matrices: Array) -> bool:
    """Whether all of (n, 3, 3) are orthogonal, and none is a mirror."""
    is_orthogonal = matrices.shape[1:] == (3, 3) and np.allclose(matrices @ matrices.mT, np.eye(3), atol=1e-4)
    return bool(is_orthogonal and np.linalg.det(matrices).min() > 0)
