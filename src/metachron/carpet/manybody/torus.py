"""A periodic cell as a plain two-dimensional grid, on which sums over all cilia are convolutions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.geometry.bravais import Bravais
from metachron.geometry.zone import fold


@dataclass(frozen=True, eq=False)
class Torus:
    """The lattice point with integer coordinates c has the place c·`change`, modulo `shape`."""

    lattice: Bravais
    change: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, lattice: Bravais, cell: Array) -> "Torus":
        """Staggered rows make the `cell` skew. Euclid's algorithm on its rows and columns makes it diagonal."""
        if lattice.dimension == 1:
            return cls(lattice, np.array([[1, 0]]), (int(cell[0, 0]), 1))
        cell, change = cell.copy(), np.eye(2, dtype=int)
        while cell[0, 1] or cell[1, 0]:
            while cell[1, 0]:
                cell = np.array([cell[1], cell[0] - cell[0, 0] // cell[1, 0] * cell[1]])
            if cell[0, 1] % cell[0, 0] == 0:
                step = np.array([[1, -(cell[0, 1] // cell[0, 0])], [0, 1]])
                cell, change = cell @ step, change @ step
            while cell[0, 1]:
                step = np.array([[0, 1], [1, -(cell[0, 0] // cell[0, 1])]])
                cell, change = cell @ step, change @ step
        longest_first = np.argsort(-np.abs(np.diag(cell)), kind="stable")
        first, second = np.abs(np.diag(cell))[longest_first]
        return cls(lattice, change[:, longest_first], (int(first), int(second)))

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    def flat(self, places: Array) -> Array:
        return places[..., 0] % self.shape[0] * self.shape[1] + places[..., 1] % self.shape[1]

    def sites(self, coordinates: Array) -> Array:
        return self.flat(coordinates @ self.change)

    @cached_property
    def wave_vectors(self) -> Array:
        """The q of each term of the grid's discrete Fourier transform, within the first zone."""
        turns = integer_grid(*map(range, self.shape[::-1]))[:, ::-1] / self.shape
        return fold(self.lattice, turns @ self.change.T @ self.lattice.reciprocal)

    def terms(self, q: Array) -> Array:
        """The two indices of each wave vector's term."""
        turns = q @ self.lattice.vectors.T / (2 * np.pi) @ np.linalg.pinv(self.change).T
        return np.round(turns * self.shape).astype(int)
