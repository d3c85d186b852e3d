"""A finite piece of a lattice, with periodic or open edges."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.values import Count, check
from metachron.errors import InputError
from metachron.geometry.bravais import Bravais

MAX_CILIA = 2048**2

Boundary = Literal["periodic", "open"]


@dataclass(frozen=True, kw_only=True)
class Lattice(Bravais):
    """`size` cilia along each basis vector, numbered row by row. One number stands for every axis.

    Rows of a triangular lattice are staggered, so an even number of them fills the paper's rectangular box. The
    arguments are the config keys of the same names under `lattice`.
    """

    size: Any = (16, 16)
    boundary: Boundary = "periodic"

    def __post_init__(self) -> None:
        super().__post_init__()
        sides = self.size if np.iterable(self.size) and not isinstance(self.size, str) else [self.size] * self.dimension
        size = tuple(check("lattice.size", side, Count) for side in sides)
        if self.dimension == 1 and size[1:] == (1,):
            size = size[:1]
        if len(size) != self.dimension:
            raise InputError(
                f"lattice.size: a {self.type} lattice takes {self.dimension} positive whole numbers, not {list(size)}. "
                f"Write, say, {[16] * self.dimension}."
            )
        if not 2 <= np.prod(size, dtype=float) <= MAX_CILIA:
            raise InputError(f"lattice.size: {list(size)} is outside the limits. Use 2 to {MAX_CILIA:,} cilia in all.")
        object.__setattr__(self, "size", size)

    @property
    def count(self) -> int:
        """The number of cilia."""
        return int(np.prod(self.size))

    @property
    def periodic(self) -> bool:
        return self.boundary == "periodic"

    def _stagger(self, coordinates: Array) -> Array:
        """What to add to integer coordinates to get (column, row)."""
        shift = np.zeros_like(coordinates)
        if self.type == "triangular":
            shift[..., 0] = coordinates[..., 1] // 2
        return shift

    @cached_property
    def coordinates(self) -> Array:
        """Integer coordinates of the cilia in the basis, (count, dimension)."""
        grid = integer_grid(*map(range, self.size))
        return grid - self._stagger(grid)

    @cached_property
    def positions(self) -> Array:
        """Base points in µm, one row a cilium."""
        return self.coordinates @ self.vectors

    @cached_property
    def box(self) -> Array:
        """The periods of the carpet as rows of integer coordinates."""
        box = np.diag(self.size)
        return box - self._stagger(box)

    @property
    def cell(self) -> Array:
        """Another name for `box`."""
        return self.box

    @property
    def length_um(self) -> float:
        """The system length L, the longest side of the box."""
        return float(np.linalg.norm(self.box @ self.vectors, axis=1).max())

    def neighbour(self, offset: Array) -> Array:
        """For each cilium the number of the one at the integer `offset`, or −1 beyond an open edge."""
        return self.index(self.coordinates + offset)

    def index(self, target: Array) -> Array:
        """The numbers of the cilia at integer coordinates, or −1 beyond an open edge."""
        if self.periodic:
            for axis in reversed(range(self.dimension)):
                turns = (target + self._stagger(target))[:, axis] // self.size[axis]
                target = target - turns[:, None] * self.box[axis]
        place = target + self._stagger(target)
        inside = np.all((place >= 0) & (place < self.size), axis=1)
        return np.where(inside, place @ np.cumprod((1, *self.size[:-1])), -1)
