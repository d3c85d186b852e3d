"""Friction of several cilia, with all reflections between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, lu_factor, lu_solve

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.mesh.triangles import TriangleMesh
from metachron.mesh.tube import Tube
from metachron.stokes.layer import Factorised
from metachron.stokes.quadrature import DEFAULT_ORDER
from metachron.stokes.walls import Group

_MAX_REFLECTIONS = 500


def _resisted(group: Group, flows: Array) -> Array:
    return np.vstack(
        [cilium.resistance @ flows[block] for cilium, block in zip(group.cilia, group.blocks, strict=True)]
    )


def friction_matrix(group: Group) -> Array:
    """The full Γ of cilia that stand together, from (1 + R·G) F = unit_force·φ'."""
    mobility, unit_force = group.mobility(group), block_diag(*[cilium.unit_force[:, None] for cilium in group.cilia])
    forces = np.linalg.solve(np.eye(len(mobility)) + _resisted(group, mobility), unit_force)
    return np.diag([cilium.own for cilium in group.cilia]) - unit_force.T @ mobility @ forces


def dense_friction_matrix(
    tubes: Sequence[Tube], bases_um: Array, disk: TriangleMesh | None = None, order: int = DEFAULT_ORDER
) -> Array:
    """The same Γ from one uncompressed matrix over all panels: slow, and the check on everything else here."""
    surfaces = [tube.surface.moved(base) for tube, base in zip(tubes, bases_um, strict=True)]
    loads = block_diag(*[tube.surface.integrate(tube.velocities).reshape(-1, 1) for tube in tubes])
    if disk is not None:
        surfaces, loads = [*surfaces, disk], np.pad(loads, ((0, disk.faces.size), (0, 0)))
    return loads.T @ Factorised(surfaces, disk is None, order).tractions(loads)


@dataclass(frozen=True)
class Screened:
    """The cilium of one site at each of its phases, among resting cilia that have been eliminated (a Schur complement).

    `own`, `unit_force` and `resistance` are those of `Cilium`, stacked over phases. `flux` takes node forces to the
    flux of the cilium and the resting ones. `flow_at_resting` is the flow at the resting cilia, and `resting_forces`
    are their forces against it.
    """

    own: Array
    unit_force: Array
    resistance: Array
    flux: Array
    flow_at_resting: Array
    resting_forces: Array

    @property
    def own_flux(self) -> Array:
        """(2, phases), when no other cilium moves."""
        return np.einsum("pn,pna->ap", self.unit_force, self.flux)


def screen(sites: Sequence[Group], resting: Group | None) -> list[Screened]:
    """Each site holds one cilium at all phases. The resting cilia are factorised once for all of them."""
    if resting is not None:
        factors = lu_factor(np.eye(resting.nodes.size) + _resisted(resting, resting.mobility(resting)))
        screening = lu_solve(factors, block_diag(*[cilium.resistance for cilium in resting.cilia]))
    screened = []
    for site in sites:
        flux, flow_at_resting = site.flux_weights, np.zeros((0, site.nodes.size))
        resting_forces = flow_at_resting
        if resting is not None:
            flow_at_resting = resting.mobility(site)
            resting_forces = screening @ flow_at_resting
            flux = flux - resting_forces.T @ resting.flux_weights
        returned = site.reflections - np.array(
            [flow_at_resting[:, block].T @ resting_forces[:, block] for block in site.blocks]
        )
        bare = np.array([np.column_stack([cilium.unit_force, cilium.resistance]) for cilium in site.cilia])
        dressed = np.linalg.solve(np.eye(returned.shape[1]) + bare[..., 1:] @ returned, bare)
        own = np.array([cilium.own for cilium in site.cilia])
        own = own - np.sum(bare[..., :1] * (returned @ dressed[..., :1]), axis=(1, 2))
        unit_force, resistance = dressed[..., 0], np.ascontiguousarray(dressed[..., 1:])
        screened.append(
            Screened(own, unit_force, resistance, flux.reshape(*unit_force.shape, 2), flow_at_resting, resting_forces)
        )
    return screened


def _one_moves(mover: Screened, other: Screened, mobility: Array) -> tuple[Array, Array]:
    """Friction on `other` and the flux, as [mover's phase, other's phase]. `mobility` is (other, nodes, mover, nodes).

    The flow is reflected between the two until nothing changes. That is block Gauss–Seidel on a positive definite
    system, so it converges.
    """
    friction, flux = np.empty((len(mover.own), len(other.own))), np.empty((2, len(mover.own), len(other.own)))
    for p, (unit_force, resistance) in enumerate(zip(mover.unit_force, mover.resistance, strict=True)):
        block = np.ascontiguousarray(mobility[:, :, p])
        forces = np.tile(unit_force, (len(other.own), 1))[..., None]
        for _ in range(_MAX_REFLECTIONS):
            flows = block @ forces
            answers = -other.resistance @ flows
            before, forces = forces, unit_force[:, None] - resistance @ (block.transpose(0, 2, 1) @ answers)
            if np.abs(forces - before).max() <= 1e-10 * np.abs(unit_force).max():
                break
        else:
            raise InputError("Two cilia come too close for their coupling to be resolved. Raise lattice.spacing_um.")
        friction[p] = -np.sum(other.unit_force * flows[..., 0], axis=1)
        flux[:, p] = np.sum(forces * mover.flux[p] + answers * other.flux, axis=1).T
    return friction, flux


def pair_friction(first: Group, second: Group, backgrounds: Sequence[Group | None]) -> tuple[Array, Array]:
    """Γ and flux of two sites at all pairs of their phases, for each group of resting cilia.

    Returns friction[background, mover, φi, φj], where mover 0 gives Γji and mover 1 gives Γij from a solve of its
    own, and flux[background, mover, axis, φi, φj].
    """
    direct, friction, flux = first.mobility(second), [], []
    for resting in backgrounds:
        i, j = screen([first, second], resting)
        mobility = (direct - i.flow_at_resting.T @ j.resting_forces).reshape(*i.unit_force.shape, *j.unit_force.shape)
        on_j, by_i = _one_moves(i, j, mobility.transpose(2, 3, 0, 1))
        on_i, by_j = _one_moves(j, i, mobility)
        friction.append([on_j, on_i.T])
        flux.append([by_i, by_j.transpose(0, 2, 1)])
    return np.array(friction), np.array(flux)
