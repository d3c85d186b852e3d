"""Finding the lattice on which a tissue stands, and the point of each of its cilia.

All is in the frame in which the stroke points along +y, as it does on every `Lattice`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from metachron.base.arrays import Array, wrap
from metachron.errors import InputError
from metachron.geometry.kinds import motile, require_one_beat
from metachron.geometry.lattice import MAX_CILIA, Lattice
from metachron.geometry.layout import Layout
from metachron.geometry.sites import LatticeSites
from metachron.geometry.tissue import Tissue

MAX_MISS = 0.02  # in spacings, between a base and its point: room for rounding, which changes a coupling by under 6 %
MAX_TURN_DEG = 0.1  # between the strokes of two cilia, which is room for rounding too
_FINEST = 0.3  # a lattice finer than this share of the shortest step between cilia would fit any bases by chance
_FOR_ANY_TISSUE = "For any other tissue, use ManyBody(beat), which is coupling.model: many-body."


@dataclass(frozen=True, kw_only=True)
class ShearedLattice(Lattice):
    """A box in which each row starts `row_shift` points further back than the last, rounded down."""

    row_shift: float = 0.0

    def _stagger(self, coordinates: Array) -> Array:
        shift = np.zeros_like(coordinates)
        shift[..., 0] = np.floor(coordinates[..., 1] * self.row_shift + 1e-9)
        return shift


def _in_stroke_frame(tissue: Tissue, vectors_um: Array) -> Array:
    turns = np.degrees(wrap(np.radians(tissue.stroke_deg - tissue.stroke_deg[0])))
    if np.ptp(turns) > MAX_TURN_DEG:
        raise InputError(
            f"The strokes of this tissue differ by up to {np.ptp(turns):.3g}°, but couplings on a lattice need one "
            f"direction for all cilia. {_FOR_ANY_TISSUE}"
        )
    return vectors_um @ tissue.frames[0, :2, :2]


def _coordinates(points_um: Array, vectors: Array) -> tuple[Array, Array]:
    """The nearest integer coordinates, and the distance to each such point in units of the shortest vector."""
    whole = np.round(points_um @ np.linalg.pinv(vectors)).astype(int)
    return whole, np.linalg.norm(points_um - whole @ vectors, axis=1) / np.linalg.norm(vectors, axis=1).min()


def _reduced(vectors: list[Array], negligible_um: float) -> Array:
    """The one or two shortest vectors that generate the same lattice, by Euclid's algorithm."""
    while True:
        vectors = sorted((one for one in vectors if np.linalg.norm(one) > negligible_um), key=np.linalg.norm)
        shortened = [vectors[0]]
        for one in vectors[1:]:
            for shorter in shortened:
                one = one - round(one @ shorter / (shorter @ shorter) * (1 - 1e-6)) * shorter
            if np.linalg.norm(one) > negligible_um:
                shortened.append(one)
        if len(shortened) == len(vectors) and np.allclose(shortened, vectors):
            return np.array(shortened[:2])
        vectors = shortened


def generated_by(steps_um: Array) -> Array:
    """The basis, as rows, of the coarsest lattice that holds all the steps, fitted to them by least squares."""
    steps_um = steps_um[np.argsort(np.linalg.norm(steps_um, axis=1), kind="stable")]
    vectors, shortest_um = steps_um[:1], float(np.linalg.norm(steps_um[0]))
    for _ in range(12):
        whole, misses = _coordinates(steps_um, vectors)
        fits = misses < 2 * MAX_MISS * np.abs(whole).sum(axis=1).clip(2)
        if np.linalg.matrix_rank(whole[fits]) == len(vectors):
            vectors = np.linalg.lstsq(whole[fits], steps_um[fits], rcond=None)[0]
        if fits.all():
            return vectors
        vectors = _reduced([*vectors, steps_um[np.argmin(fits)]], _FINEST * shortest_um)
    raise InputError(f"The bases of this tissue are not the points of one lattice. {_FOR_ANY_TISSUE}")


def _points_of(tissue: Tissue, vectors: Array) -> Array:
    """The integer coordinates of the bases, on the lattice shifted to fit them best."""
    bases = _in_stroke_frame(tissue, tissue.positions)
    in_cells = bases @ np.linalg.pinv(vectors)
    origin = np.angle(np.exp(2j * np.pi * in_cells).mean(axis=0)) / (2 * np.pi) @ vectors
    if len(vectors) == 1:  # a chain may lie anywhere to the side
        origin = origin + np.median(bases - in_cells @ vectors, axis=0)
    whole, misses = _coordinates(bases - origin, vectors)
    if misses.max() > MAX_MISS:
        worst, spacing_um = int(misses.argmax()), np.linalg.norm(vectors, axis=1).min()
        (x, y), basis = tissue.positions[worst], " and ".join(f"({a:z.4g}, {b:z.4g})" for a, b in vectors.round(9))
        raise InputError(
            f"{np.sum(misses > MAX_MISS)} of the {tissue.count} bases are not points of the lattice, whose basis is "
            f"{basis} µm when the stroke points along +y. Cilium {worst + 1}, at ({x:g}, {y:g}) µm, is "
            f"{misses[worst] * spacing_um:.2g} µm from the nearest point, where {MAX_MISS * spacing_um:.2g} µm is "
            f"allowed. Check the lattice's type, spacing and rotation. {_FOR_ANY_TISSUE}"
        )
    return whole


def _box(vectors: Array, size: Any, row_shift: float, boundary: Any) -> Lattice:
    spacing_um = float(np.linalg.norm(vectors[0]))
    if len(vectors) == 1:
        angle = math.degrees(math.atan2(vectors[0, 1], vectors[0, 0]))
        return Lattice(type="chain", spacing_um=spacing_um, rotation_deg=angle, size=size, boundary=boundary)
    basis = (vectors / spacing_um).tolist()
    keys = {"spacing_um": spacing_um, "basis": basis, "size": size, "boundary": boundary}
    return ShearedLattice(type="custom", row_shift=row_shift, **keys)


def _completed(first: Array, vectors: Array) -> Array:
    """A basis of the same lattice whose rows run along the integer vector `first`, and are stacked to their left."""
    a, b = map(int, first)
    c = -pow(b, -1, abs(a)) if a else -b  # then a·d − b·c = 1
    along, across = first @ vectors, np.array([c, (1 + b * c) // a if a else 0]) @ vectors
    across = across * np.sign(np.linalg.det([along, across]))
    return np.array([along, across - math.ceil(across @ along / (along @ along) - 0.5 - 1e-3) * along])


def _periodic_box(tissue: Tissue, vectors: Array) -> Lattice:
    periods_um = _in_stroke_frame(tissue, tissue.periods_um[: 1 if tissue.is_chain else 2])
    periods, misses = _coordinates(periods_um, vectors)
    if misses.max() > 2 * MAX_MISS or len(periods) != len(vectors):
        raise InputError("Tissue: periods_um must be vectors of the lattice. Give those of its box, or leave them out.")
    columns = math.gcd(*periods[0])
    if len(vectors) == 1:
        return _box(np.sign(periods) * vectors, columns, 0, "periodic")
    vectors = _completed(periods[0] // columns, vectors)
    vectors[1] *= np.sign(_coordinates(periods_um, vectors)[0][1, 1])
    back, rows = _coordinates(periods_um, vectors)[0][1]
    if abs(np.linalg.det(vectors)) <= 0.1 * np.sum(vectors**2, axis=1).max():
        raise InputError("Tissue: the first of periods_um must run along a row of near neighbours. Choose it so.")
    return _box(vectors, (columns, rows), -back / rows, "periodic")


def _open_boxes(points_um: Array, vectors: Array) -> Iterator[tuple[Array, Array, float, Array]]:
    """The size, basis, row shift and first corner of each way to box the points in, with rows near +x first."""
    if len(vectors) == 1:
        bases = [vectors * (1 if vectors[0] @ [1, 1e-6] > 0 else -1)]
    else:
        rows = np.array([[1, 0], [0, 1], [1, 1], [1, -1], [-1, 0], [0, -1], [-1, -1], [-1, 1]])
        bases = sorted((_completed(row, vectors) for row in rows), key=lambda one: -one[0, 0] / np.linalg.norm(one[0]))
    for basis in bases:
        if len(basis) == 2 and abs(np.linalg.det(basis)) <= 0.1 * np.sum(basis**2, axis=1).max():
            continue
        for row_shift in (0.0, 0.5)[: len(basis)]:
            points = _coordinates(points_um, basis)[0]
            places = points - points.min(axis=0)
            places[:, 0] += np.floor(places[:, -1] * row_shift).astype(int)
            yield np.ptp(places, axis=0) + 1, basis, row_shift, points.min(axis=0) + places.min(axis=0)


def _sites(tissue: Tissue, lattice: Lattice, points: Array) -> LatticeSites:
    if not motile(tissue).all():
        raise InputError(
            "Some of the cilia are immotile, but couplings on a lattice know a cilium by its phase alone. "
            "Use ManyBody(beat), which is coupling.model: many-body."
        )
    require_one_beat(tissue, "the many-body model with several beats")
    numbers = lattice.index(points)
    if len(np.unique(numbers)) < tissue.count or numbers.min() < 0:
        raise InputError(
            f"The {tissue.count} cilia do not fit the lattice's box of {' × '.join(map(str, lattice.size))} points, "
            "each on a point of its own. Check lattice.size."
        )
    return LatticeSites(lattice, numbers, tissue.frequencies, tissue.frequency_hz)


def sites_in(lattice: Lattice, tissue: Tissue) -> LatticeSites:
    """Of a tissue within a known box."""
    return _sites(tissue, lattice, _points_of(tissue, lattice.vectors))


def sites_on(vectors: Array, tissue: Tissue) -> LatticeSites:
    """Of a tissue on the lattice with this basis. The box is that of its periods, or else the smallest around it."""
    if tissue.count < 2:
        raise InputError("A coupling on a lattice needs at least two cilia. Add some.")
    if tissue.periodic:
        _points_of(tissue, vectors)  # bases that are off the lattice are the likelier fault, so they are named first
        return sites_in(_periodic_box(tissue, vectors), tissue)
    points = _points_of(tissue, vectors)
    if np.linalg.matrix_rank(steps := points - points[0]) < len(vectors):  # one row shows a wave along itself only
        step = steps[np.abs(steps).sum(axis=1).argmax()]
        vectors = (step // math.gcd(*step))[None] @ vectors
        points = _points_of(tissue, vectors)
    points_um = points @ vectors
    size, basis, row_shift, corner = min(_open_boxes(points_um, vectors), key=lambda box: box[0].prod(dtype=float))
    if size.prod(dtype=float) > MAX_CILIA:
        raise InputError(f"The tissue spans over {MAX_CILIA:,} points of the lattice. Take a part of it.")
    return _sites(tissue, _box(basis, size, row_shift, "open"), _coordinates(points_um, basis)[0] - corner)


def sites_of(layout: Layout, offsets_um: Array | None = None) -> LatticeSites:
    """Of any layout that a model on a lattice takes. A tissue stands on the lattice of a table's `offsets_um`. Without
    those, or where they run along one line only, it stands on the lattice that its own bases make.
    """
    if isinstance(layout, LatticeSites):
        return layout
    if isinstance(layout, Lattice):
        return LatticeSites.whole(layout)
    if not isinstance(layout, Tissue) or not layout.wall:
        raise InputError(f"Couplings on a lattice need a Lattice, or a Tissue on a flat wall. {_FOR_ANY_TISSUE}")
    steps_um = np.empty((0, 2)) if offsets_um is None else offsets_um
    if layout.count > 1 and (offsets_um is None or len(generated_by(offsets_um)) == 1):
        near = layout.neighbours(2 if layout.is_chain else 8)[1].reshape(-1, 2)
        steps_um = np.vstack([steps_um, _in_stroke_frame(layout, near)])
    return sites_on(generated_by(steps_um) if len(steps_um) else np.eye(2), layout)
