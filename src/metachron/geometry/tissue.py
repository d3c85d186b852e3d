"""Cilia at any positions, each with its own stroke direction and frequency."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array, integer_grid
from metachron.base.seeds import generator
from metachron.base.values import NotNegative, Positive, Seed, check, checked, one_each
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import write_arrays
from metachron.geometry.kinds import checked_kinds
from metachron.geometry.lattice import Lattice

MAX_CILIA = 50_000
CLOSEST_UM = 0.1  # under half the width of a cilium
_WIDEST_UM = 1e5
_RING_GAP_UM = 500.0  # between the copies of a periodic chain, which then hardly feel each other


def _positions(values: Any) -> Array:
    try:
        positions = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        positions = np.empty(0)
    if positions.ndim != 2 or positions.shape[1] != 2 or not np.isfinite(positions).all():
        raise InputError("Tissue: positions_um needs a row of two finite numbers, x and y, for each cilium.")
    if not 1 <= len(positions) <= MAX_CILIA:
        raise InputError(f"A tissue takes 1 to {MAX_CILIA:,} cilia, not {len(positions):,}. Take a part of it.")
    if np.ptp(positions, axis=0).max() > _WIDEST_UM:
        raise InputError(f"The tissue is {np.ptp(positions, axis=0).max() / 1e4:.3g} cm wide. Check that it is in µm.")
    return positions


@dataclass(frozen=True, eq=False)
class Tissue:
    """Bases (N, 2) in µm, the effective stroke in degrees anticlockwise from +x, and intrinsic frequencies in ω0.

    One number stands for all cilia. `cells` labels each cilium's cell. With `periods_um`, two vectors as rows, the
    tissue repeats; otherwise its edges are open. Without a `wall`, the bases are held still in open fluid. The
    `account` says how the tissue was read, if it comes from a file. `frequency_hz` is that of ω0, if the `frequencies`
    stand for values in Hz. If it `is_chain`, its second period only keeps the copies of a periodic row far apart.

    A cilium of the frequency 0 is immotile. `beats` names each cilium's beat among those of a `ManyBody`. The name
    "immotile" also makes a cilium so, and gives it the length and the mean shape of the model's first beat.
    """

    positions_um: Array
    stroke_deg: Any = 90.0
    frequencies: Any = 1.0
    beats: Any = field(default=None, kw_only=True)
    cells: Any = field(default=None, kw_only=True)
    periods_um: Any = field(default=None, kw_only=True)
    wall: bool = field(default=True, kw_only=True)
    frequency_hz: float | None = field(default=None, kw_only=True)
    is_chain: bool = field(default=False, kw_only=True, repr=False)
    account: Account | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "positions_um", _positions(self.positions_um))
        object.__setattr__(self, "stroke_deg", one_each("Tissue: stroke_deg", self.stroke_deg, self.count, or_one=True))
        vars(self).update(checked_kinds("Tissue: ", self.frequencies, self.beats, self.count))
        object.__setattr__(self, "frequency_hz", check("Tissue: frequency_hz", self.frequency_hz, Positive | None))
        if not isinstance(self.wall, bool | np.bool_):
            raise InputError(f"Tissue: wall should be True or False, not {self.wall!r}. Give one of the two.")
        if self.periodic and not self.wall:
            raise InputError(
                "tissue.wall: without a wall to take up their force, endlessly many cilia would drive an endless flow. "
                "Give the tissue open edges (lattice.boundary: open), or keep the wall."
            )
        if self.cells is not None and np.shape(self.cells) != (self.count,):
            raise InputError(f"Tissue: cells needs one label for each of the {self.count} cilia.")
        if self.periodic:
            object.__setattr__(self, "periods_um", _positions(self.periods_um))
            if self.periods_um.shape != (2, 2) or abs(np.linalg.det(self.periods_um)) < self.count * CLOSEST_UM**2:
                raise InputError("Tissue: periods_um needs two vectors that span room for its cilia.")
        if self.count > 1 or self.periodic:
            self._refuse_coincident()

    def __repr__(self) -> str:
        edges, surface = "periodic" if self.periodic else "open", "on a wall" if self.wall else "in open fluid"
        return f"<Tissue: {self.count:,} cilia {surface}, with {edges} edges>"

    def _refuse_coincident(self) -> None:
        others, steps = self.neighbours(1)
        distances = np.linalg.norm(steps[:, 0], axis=1)
        if distances.min() < CLOSEST_UM:
            first = int(distances.argmin())
            x, y = self.positions_um[first]
            raise InputError(
                f"The bases of cilia {first + 1} and {others[first, 0] + 1}, at ({x:g}, {y:g}) µm, are "
                f"{distances.min():.2g} µm apart, so they coincide. Remove a repeated row, check that positions are in "
                "µm, or lower the jitter or the cilia in a cell."
            )

    @property
    def count(self) -> int:
        """The number of cilia."""
        return len(self.positions_um)

    @property
    def positions(self) -> Array:
        return self.positions_um

    @property
    def periodic(self) -> bool:
        return self.periods_um is not None

    @property
    def area_um2(self) -> float | None:
        """That of the periodic box, if the cilia cover the whole plane."""
        return abs(float(np.linalg.det(self.periods_um))) if self.periodic and not self.is_chain else None

    def shifts(self, reach_um: float) -> Array:
        """The shifts to the periodic images that can come within reach of the box, starting with none."""
        if not self.periodic:
            return np.zeros((1, 2))
        spans = np.ceil(reach_um * np.linalg.norm(np.linalg.inv(self.periods_um), axis=0)).astype(int)
        turns = integer_grid(*[range(-span, span + 1) for span in spans])
        return turns[np.argsort(turns.any(axis=1), kind="stable")] @ self.periods_um

    def wrapped(self, points: Array) -> Array:
        """In-plane points moved into the periodic box."""
        if not self.periodic:
            return points
        return points - np.floor(points @ np.linalg.inv(self.periods_um)) @ self.periods_um

    def neighbours(self, count: int) -> tuple[Array, Array]:
        """Each cilium's nearest (N, count), periodic images included, and the steps to them (N, count, 2)."""
        from scipy.spatial import KDTree

        bases = self.wrapped(self.positions_um)
        spacing = (abs(np.linalg.det(self.periods_um)) / self.count) ** 0.5 if self.periodic else 0
        images = (self.shifts(spacing * count**0.5)[:, None] + bases).reshape(-1, 2)
        count = min(count, len(images) - 1)
        found = KDTree(images).query(bases, list(range(1, count + 2)))[1]
        itself_last = np.argsort(found == np.arange(self.count)[:, None], axis=1, kind="stable")
        found = np.take_along_axis(found, itself_last, axis=1)[:, :count]
        return found % self.count, images[found] - bases[:, None]

    @cached_property
    def nearest_um(self) -> float:
        """The median distance to the nearest neighbour."""
        return float(np.median(np.linalg.norm(self.neighbours(1)[1], axis=-1))) if self.count > 1 else 1.0

    @cached_property
    def bases(self) -> Array:
        """Each cilium's base in space, (N, 3)."""
        return np.pad(self.positions_um, ((0, 0), (0, 1)))

    @cached_property
    def frames(self) -> Array:
        """Each cilium's own axes as the columns of (N, 3, 3): x to the side, y along the stroke, z along the normal."""
        angles = np.radians(self.stroke_deg - 90)
        frames = np.tile(np.eye(3), (self.count, 1, 1))
        frames[:, 0, 0] = frames[:, 1, 1] = np.cos(angles)
        frames[:, 1, 0], frames[:, 0, 1] = np.sin(angles), -np.sin(angles)
        return frames

    def placed(self, vectors: Array) -> Array:
        """Vectors (N, ..., 3) in each cilium's own frame, turned into the axes of the tissue."""
        return (vectors.reshape(self.count, -1, 3) @ self.frames.swapaxes(1, 2)).reshape(vectors.shape)

    @property
    def place_columns(self) -> dict[str, Array]:
        """Where each base lies, as result tables and plots take it."""
        return {"x_um": self.positions[:, 0], "y_um": self.positions[:, 1]}

    def part(self, kept: Array) -> "Tissue":
        """With only the cilia that are `kept`."""
        each = ("positions_um", "stroke_deg", "frequencies", "beats", "cells")
        values = {name: getattr(self, name) for name in each}
        parts: dict[str, Any] = {name: np.asarray(one)[kept] for name, one in values.items() if one is not None}
        return replace(self, **parts)

    def cell_numbers(self, cell_um: float | None) -> Array | None:
        """Each cilium's cell, from 0. Cells are squares of the side `cell_um`, or else those of the labels, if any."""
        if cell_um is not None:
            squares = np.floor((self.positions - self.positions.min(axis=0)) / cell_um + 1e-9)
            return np.unique(squares, axis=0, return_inverse=True)[1]
        return None if self.cells is None else np.unique(np.asarray(self.cells).astype(str), return_inverse=True)[1]

    def write(self, path: Path) -> None:
        """All but its cells and the names of its beats."""
        periods = {"periods_um": self.periods_um} if self.periodic else {}
        write_arrays(
            path, positions_um=self.positions, stroke_deg=self.stroke_deg, frequencies=self.frequencies, **periods
        )

    @classmethod
    def of(cls, layout: "Lattice | Tissue") -> "Tissue":
        if isinstance(layout, Tissue):
            return layout
        layout.require_wall()
        periods = layout.box @ layout.vectors
        if layout.dimension == 1:
            periods = np.vstack([periods, _RING_GAP_UM * periods[:, ::-1] * [-1, 1] / np.linalg.norm(periods)])
        return cls(layout.positions, periods_um=periods if layout.periodic else None, is_chain=layout.dimension == 1)


@checked
def jitter(
    layout: Lattice | Tissue, position_um: NotNegative = 0, direction_deg: NotNegative = 0, seed: Seed = 1
) -> Tissue:
    """The lattice or tissue with normal deviates of these sizes added to each x, y and stroke direction."""
    if not isinstance(layout, Lattice | Tissue):
        raise InputError("jitter: give a Lattice or a Tissue.")
    tissue = Tissue.of(layout)
    deviates = generator(seed, "jitter").standard_normal((tissue.count, 3))
    positions = tissue.positions + position_um * deviates[:, :2]
    strokes = tissue.stroke_deg + direction_deg * deviates[:, 2]
    return replace(tissue, positions_um=positions, stroke_deg=strokes)
