"""A periodic box as a plain two-dimensional grid, on which sums over all cilia are convolutions."""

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
    def of(cls, lattice: Bravais, box: Array) -> "Torus":
        """Staggered rows make the `box` skew. Euclid's algorithm on its rows and columns makes it diagonal, as for a
        Smith normal form.
        """
        if lattice.dimension == 1:
            return cls(lattice, np.array([[1, 0]]), (int(box[0, 0]), 1))
        box, change = box.copy(), np.eye(2, dtype=int)
        while box[0, 1] or box[1, 0]:
            while box[1, 0]:
                box = np.array([box[1], box[0] - box[0, 0] // box[1, 0] * box[1]])
            if box[0, 1] % box[0, 0] == 0:
                step = np.array([[1, -(box[0, 1] // box[0, 0])], [0, 1]])
                box, change = box @ step, change @ step
            while box[0, 1]:
                step = np.array([[0, 1], [1, -(box[0, 0] // box[0, 1])]])
                box, change = box @ step, change @ step
        longest_first = np.argsort(-np.abs(np.diag(box)), kind="stable")
        first, second = np.abs(np.diag(box))[longest_first]
        return cls(lattice, change[:, longest_first], (int(first), int(second)))

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    def flat(self, places: Array) -> Array:
        return places[..., 0] % self.shape[0] * self.shape[1] + places[..., 1] % self.shape[1]

    def sites(self, coordinates: Array) -> Array:
        return self.flat(coordinates @ self.change)

    @property
    def coordinates(self) -> Array:
        """For each site, the integer coordinates of one lattice point that lies there."""
        places = integer_grid(*map(range, self.shape[::-1]))[:, ::-1]
        return np.round(places @ np.linalg.pinv(self.change)).astype(int)

    @cached_property
    def wave_vectors(self) -> Array:
        """The q of each term of the grid's discrete Fourier transform, within the first zone."""
        turns = integer_grid(*map(range, self.shape[::-1]))[:, ::-1] / self.shape
        return fold(self.lattice, turns @ self.change.T @ self.lattice.reciprocal)

    def terms(self, q: Array) -> Array:
        """The two indices of each wave vector's term."""
        turns = q @ self.lattice.vectors.T / (2 * np.pi) @ np.linalg.pinv(self.change).T
        return np.round(turns * self.shape).astype(int)
