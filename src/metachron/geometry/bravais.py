"""The infinite lattice of base points: all that the hydrodynamics needs to know of a carpet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from metachron.base.arrays import Array, integer_grid
from metachron.base.values import Finite, Pair, Positive, check_fields
from metachron.errors import InputError

_BASES: dict[str, Any] = {
    "triangular": [[1, 0], [0.5, np.sqrt(3) / 2]],
    "square": [[1, 0], [0, 1]],
    "chain": [[1, 0]],
    "cubic": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
}
_REACH = 8  # offsets are sought this many cells away

LatticeType = Literal["triangular", "square", "custom", "chain", "cubic"]
Basis = Annotated[Sequence[Pair], Field(min_length=2, max_length=2)]


@dataclass(frozen=True, kw_only=True)
class Bravais:
    """Points Σ c_a · vectors[a] for integer c. `basis` holds the two vectors of a custom lattice, in spacings."""

    type: LatticeType = "triangular"
    spacing_um: Positive = 18.0
    rotation_deg: Finite = 0.0
    basis: Basis | None = None

    def __post_init__(self) -> None:
        check_fields(self, "lattice")
        if (self.type == "custom") != (self.basis is not None):
            raise InputError("lattice.basis goes with lattice.type: custom. Give both or neither.")
        if self.basis is not None:
            basis = np.asarray(self.basis, dtype=float)
            if basis.shape != (2, 2) or not abs(np.linalg.det(basis)) > 0.1 * np.max(np.sum(basis**2, axis=1)):
                raise InputError(
                    "lattice.basis: the two vectors are parallel, nearly so, or over tenfold apart in length. "
                    "Give the two shortest vectors of the lattice, such as [[1, 0], [0.3, 0.9]]."
                )

    @cached_property
    def vectors(self) -> Array:
        """The basis vectors in µm, as rows, after the rotation about z."""
        basis = np.array(_BASES.get(self.type, self.basis), dtype=float)
        angle = np.radians(self.rotation_deg)
        turn = np.eye(basis.shape[1])
        turn[:2, :2] = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        return self.spacing_um * basis @ turn

    @property
    def dimension(self) -> int:
        return len(self.vectors)

    @cached_property
    def reciprocal(self) -> Array:
        """Rows g with g_a · vectors[b] = 2π δ_ab."""
        return 2 * np.pi * np.linalg.pinv(self.vectors).T

    def upward(self, offsets: Array) -> Array:
        """Which integer offsets stand for their ± pair: those with dy > 0, or dy = 0 and dx > 0."""
        steps = np.round(offsets @ self.vectors / self.spacing_um, 9)
        return np.sign(steps) @ 3.0 ** np.arange(steps.shape[-1]) > 0

    def one_of_each_pair(self, offsets: Any) -> Array:
        """The offsets turned upward, without repeats."""
        if not all(len(offset) == self.dimension and any(offset) for offset in offsets):
            raise InputError(
                f"friction.neighbours: each offset needs {self.dimension} whole numbers, not all zero. "
                "Count it in basis vectors."
            )
        offsets = np.asarray(offsets, dtype=int)
        return np.unique(np.where(self.upward(offsets)[:, None], offsets, -offsets), axis=0)

    @cached_property
    def shells(self) -> list[Array]:
        """Upward offsets grouped by distance, nearest first."""
        offsets = integer_grid(*[range(-_REACH, _REACH + 1)] * self.dimension)
        offsets = offsets[self.upward(offsets)]
        distance = np.round(np.linalg.norm(offsets @ self.vectors, axis=1) / self.spacing_um, 6)
        return [offsets[distance == value] for value in np.unique(distance)]

    @cached_property
    def nearest(self) -> Array:
        """The nearest shell, with the next ones if it alone would leave rows unconnected."""
        count = 1
        while np.linalg.matrix_rank(np.vstack(self.shells[:count])) < self.dimension:
            count += 1
        return np.vstack(self.shells[:count])

    @property
    def nearest_um(self) -> float:
        """The distance between nearest neighbours."""
        return float(np.linalg.norm(self.shells[0][0] @ self.vectors))

    def require_wall(self) -> None:
        if self.dimension > 2:
            raise InputError(
                "lattice.type: cilia stand on a wall, so cubic needs coupling.model: kuramoto. Change one."
            )

    def nearest_points(self, offsets_um: Array) -> tuple[Array, Array]:
        """The integer offsets nearest to vectors in µm, and which of them agree to about four digits."""
        self.require_wall()
        offsets = np.round(offsets_um @ self.reciprocal.T / (2 * np.pi)).astype(int)
        miss = np.linalg.norm(offsets @ self.vectors - offsets_um, axis=1) / np.linalg.norm(offsets_um, axis=1)
        return offsets, miss < 1e-3

    def offsets_of(self, offsets_um: Array) -> Array:
        """Integer offsets of lattice vectors given in µm."""
        offsets, fits = self.nearest_points(offsets_um)
        if not fits.all():
            dx, dy = offsets_um[np.argmin(fits)]
            raise InputError(
                f"The friction table holds the offset ({dx:g}, {dy:g}) µm, which is not on this lattice ({self.type}, "
                f"spacing {self.spacing_um:g} µm, rotation {self.rotation_deg:g}°). Set `lattice` to the one that the "
                "table was made for, or compute new tables (friction.tables: null). If a published folder holds "
                "several lattices, read_friction(folder, lattice=lattice) picks one."
            )
        return offsets
