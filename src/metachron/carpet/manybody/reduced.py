"""A reduced basis for the flows that cilia cause at each other, from a singular value decomposition of their couplings.

In the flow c of the others, a cilium has the speed φ' = ω + unit_force·c/own and exerts the forces F = unit_force·φ' −
resistance·c. Here `own` is its self-friction Γii, and `unit_force` its force at unit phase speed in fluid at rest. The
basis is the same for all phases, so the flow at one cilium from another is one fixed small matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from metachron.base.arrays import Array, rms
from metachron.base.fourier import basis, order_of, phase_grid, projector
from metachron.base.seeds import generator
from metachron.errors import InputError
from metachron.geometry.bravais import Bravais
from metachron.stokes.cilium import Cilium
from metachron.stokes.far_field import horizontal_moments
from metachron.stokes.kernels import mobility
from metachron.stokes.many import friction_matrix
from metachron.stokes.walls import Group

RANKS = range(8, 97, 8)  # whole vector registers
_REFLECTED = 0.03  # the weight of forces that only resist a flow: about their size beside those that drive it
_DRAWS = 6


@dataclass(frozen=True, eq=False)
class PointForces:
    """A basis of forces on a cilium. `sources` (nodes · 3, rank) are those at the `nodes` for each basis vector."""

    nodes: Array
    sources: Array

    @property
    def rank(self) -> int:
        return self.sources.shape[1]

    @property
    def moments(self) -> Array:
        """(2, rank)"""
        return horizontal_moments(self.nodes).T @ self.sources

    def between(self, offset_um: Array) -> Array:
        """The flow at a cilium for each force of the one at the offset."""
        return self.sources.T @ mobility(self.nodes, self.nodes + np.append(offset_um, 0), wall=True) @ self.sources


@dataclass(frozen=True, eq=False)
class Reduced(PointForces):
    """Fourier coefficients, along the first axis, of `own`, `unit_force` (rank), `resistance` (rank, rank), and of the
    volume pumped along x and y: own_flux·φ' − `flow_flux`·c.
    """

    own: Array
    unit_force: Array
    resistance: Array
    own_flux: Array
    flow_flux: Array

    def at(self, phases: Array, derivative: bool = False) -> tuple[Array, Array, Array]:
        """own, unit_force and resistance at each phase, or their derivatives."""
        b = basis(phases, order_of(self.own), derivative)
        return b @ self.own, b @ self.unit_force, np.tensordot(b, self.resistance, 1)

    def flux(self, phases: Array, speeds: Array, flows: Array) -> Array:
        """(phases, 2) in µm³·ω0."""
        b = basis(phases, order_of(self.own))
        return b @ self.own_flux * speeds[:, None] - np.einsum("pn,nar,pr->pa", b, self.flow_flux, flows, optimize=True)

    def cut(self, rank: int) -> "Reduced":
        parts = {name: getattr(self, name)[..., :rank] for name in ("unit_force", "flow_flux", "sources")}
        return replace(self, resistance=self.resistance[:, :rank, :rank], **parts)


def _force_modes(cilium: Cilium) -> Array:
    """B with resistance = B Bᵀ, whose first column is along the unit_force. In these modes all flows are comparable."""
    driving = cilium.unit_force / np.sqrt(cilium.own)
    sizes, modes = np.linalg.eigh(cilium.resistance - np.outer(driving, driving))
    return np.column_stack([driving, modes * np.sqrt(np.maximum(sizes, 0))])


def _leading_flows(nodes: Array, modes: Array, lattice: Bravais) -> Array:
    """The leading singular vectors of the couplings, between weighted `modes`, to the nearby cilia and the far ones."""
    near = [
        shell for shell in lattice.shells[:6] if np.linalg.norm(shell[0] @ lattice.vectors) < 2.1 * lattice.nearest_um
    ]
    offsets = np.unique(np.vstack([lattice.nearest, *near]), axis=0) @ lattice.vectors
    phases, size, count = modes.shape

    def seen(flows: Array) -> Array:
        return (modes.swapaxes(1, 2) @ flows.reshape(phases, size, -1)).reshape(phases * count, -1)

    couplings = [seen(seen(mobility(nodes, nodes + np.append(d, 0), wall=True)).T).astype(np.float32) for d in offsets]
    far = seen(horizontal_moments(nodes))
    far *= np.linalg.norm(couplings[0]) / np.linalg.norm(far)

    def side_by_side(vectors: Array) -> Array:
        images = [matrix @ vectors.astype(np.float32) for coupling in couplings for matrix in (coupling, coupling.T)]
        return np.vstack([*images, far.T @ vectors])

    # Subspace iteration from a fixed random start, since only the leading vectors are needed.
    vectors = generator(0, "basis").standard_normal((phases * count, min(RANKS[-1] + 24, phases * count)))
    for _ in range(2):
        halves = [[matrix @ (matrix.T @ vectors.astype(np.float32)) for matrix in (one, one.T)] for one in couplings]
        vectors = np.linalg.qr(np.sum(halves, axis=(0, 1), dtype=float) + far @ (far.T @ vectors))[0]
    images = side_by_side(vectors)
    return vectors @ np.linalg.eigh(images.T @ images)[1][:, ::-1][:, : RANKS[-1]]


def _patch_speeds(own: Array, unit_force: Array, resistance: Array, coupling: Array) -> Array:
    """The speeds of a few cilia, by one dense solve in the basis."""
    driving = block_diag(*unit_force[:, :, None])
    forces = np.linalg.solve(np.eye(len(coupling)) + block_diag(*resistance) @ coupling, driving)
    return np.linalg.solve(np.diag(own) - driving.T @ coupling @ forces, own)


def _errors(cilia: Sequence[Cilium], whole: Reduced, unit_force: Array, resistance: Array, lattice: Bravais) -> Array:
    """For each rank, the rms error of the speeds of a cilium and its neighbours, over their rms change by coupling."""
    bases = np.vstack([np.zeros(lattice.dimension), lattice.nearest, -lattice.nearest]) @ lattice.vectors
    steps, which = np.unique(np.round(bases - bases[:, None], 9).reshape(-1, 2) + 0.0, axis=0, return_inverse=True)
    blocks = np.array([whole.between(step) if step.any() else np.zeros((whole.rank,) * 2) for step in steps])
    blocks = blocks[which.reshape(len(bases), -1)].swapaxes(1, 2)
    own, misses, changes = np.array([cilium.own for cilium in cilia]), [], []
    for index in generator(0, "basis", 1).integers(len(cilia), size=(_DRAWS, len(bases))):
        friction = friction_matrix(Group([cilia[n].at(base) for n, base in zip(index, bases, strict=True)]))
        exact, found = np.linalg.solve(friction, own[index]), []
        for rank in RANKS:
            coupling = blocks[:, :rank, :, :rank].reshape(rank * len(bases), -1)
            found.append(_patch_speeds(own[index], unit_force[index, :rank], resistance[index, :rank, :rank], coupling))
        misses.append(np.array(found) - exact)
        changes.append(exact - 1)
    return np.sqrt(np.mean(np.square(misses), axis=(0, 2))) / rms(changes)


def require_resolved(own_series: Array, own: Array) -> None:
    """Of the self-friction's Fourier series through its samples `own`."""
    if not (basis(phase_grid(512), order_of(own_series)) @ own_series).min() > 0.5 * own.min():
        raise InputError(
            f"{len(own)} phases do not resolve this beat: its self-friction dips towards zero between them. "
            "Raise friction.phases."
        )


def reduce_cilium(cilia: Sequence[Cilium], lattice: Bravais, tolerance: float) -> tuple[Reduced, float]:
    """From the cilium at even phases: the smallest basis whose error is within half the tolerance, and that error."""
    nodes, modes = np.vstack([cilium.nodes for cilium in cilia]), np.array([_force_modes(cilium) for cilium in cilia])
    weights = np.append(1, np.full(modes.shape[2] - 1, _REFLECTED))
    vectors = _leading_flows(nodes, modes * weights, lattice).reshape(len(cilia), len(weights), -1)
    flows, sources = vectors / weights[:, None], (modes * weights) @ vectors
    own = np.array([cilium.own for cilium in cilia])
    unit_force, resistance = np.sqrt(own)[:, None] * flows[:, 0], flows.swapaxes(1, 2) @ flows
    pumped = np.array([horizontal_moments(cilium.nodes).T / np.pi for cilium in cilia]) @ modes
    samples = own, unit_force, resistance, np.sqrt(own)[:, None] * pumped[..., 0], pumped @ flows
    project = projector(len(cilia), (len(cilia) - 1) // 2)
    own_series, *others = (np.tensordot(project, values, 1) for values in samples)
    require_resolved(own_series, own)
    whole = Reduced(nodes, sources.reshape(nodes.size, -1), own_series, *others)
    errors = _errors(cilia, whole, unit_force, resistance, lattice)
    chosen = int(np.argmax(errors <= max(tolerance / 2, errors.min())))
    return whole.cut(RANKS[chosen]), float(errors[chosen])
