"""Sampling the friction of a lattice: which offsets, at which rank."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.base.values import Pair, check, checked
from metachron.beat.series import Beat
from metachron.friction.method import Background, Method, Neighbours, Phases
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.friction.samples import Samples, fit_table, strength, weakest_kept
from metachron.friction.scene import RESTING_PHASES, Scene
from metachron.friction.table import FrictionTable
from metachron.geometry.bravais import Bravais
from metachron.mesh.contact import require_clearance
from metachron.mesh.tube import TubeMesh
from metachron.stokes.cilium import Rank, Response
from metachron.stokes.kernels import mobility

_SCREENING = 0.8  # resting neighbours change a coupling by less than this factor
_FAR_RANK = Rank(8, 1)  # which gives the strength of a far coupling to a few per cent


def _may_reach(wanted: float, offsets: Array, responses: Sequence[Response], lattice: Bravais) -> Array:
    """The offsets whose strength may reach the `wanted` one, judged from the flow of one cilium alone at the other."""
    shapes = [response.reduced(_FAR_RANK) for response in responses]
    nodes, forces = np.vstack([shape.nodes for shape in shapes]), block_diag(*(shape.unit_force for shape in shapes))
    own = np.array([[shape.own for shape in shapes]])
    pairs = (forces @ mobility(nodes, nodes + np.append(d, 0), wall=True) @ forces.T for d in offsets @ lattice.vectors)
    return offsets[[strength(own, pair[None, None]) > _SCREENING * wanted for pair in pairs]]


def sample_friction(
    responses: Sequence[Response], lattice: Bravais, method: Method, neighbours: Any = "auto"
) -> Samples:
    """Solve every phase pair of every offset, with the background at each of its phases.

    With `neighbours` auto, shells are solved outwards until one beyond the nearest is too weak throughout. The coupling
    depends on the direction too, so of the shells beyond that one, those offsets are solved that may be strong enough.
    """
    rank, error = choose_rank(responses, lattice, method)
    if error > method.tolerance:
        warnings.warn(
            f"The cilia come so close that their coupling is only good to {error:.1g} of the largest Γij, not to "
            f"friction.tolerance ({method.tolerance:g}). A wider lattice.spacing_um would resolve it.",
            stacklevel=2,
        )
    shapes = [response.reduced(rank) for response in responses]
    poses = shapes[:: len(shapes) // RESTING_PHASES]
    own, own_flux = Scene.of(lattice, method).solve_own(shapes, poses)
    offsets: list[Array] = []
    solved: list[tuple[Array, Array]] = []

    def solve(more: Array) -> Array:
        """Returns the strengths of all that are solved so far."""
        offsets.extend(more)
        solved.extend(Scene.of(lattice, method, d).solve_pair(shapes, poses) for d in progress(more, "offsets"))
        return np.array([strength(own, pair) for pair, _ in solved])

    if isinstance(neighbours, str):
        nearest, shells = len(lattice.nearest), iter(lattice.shells)
        for shell in shells:
            strengths = solve(shell)
            if len(offsets) > nearest and strengths[-len(shell) :].max() < weakest_kept(strengths, nearest):
                break
        further = _may_reach(weakest_kept(strengths, nearest), np.vstack(list(shells)), responses, lattice)
        strengths = solve(further)
        used = strengths >= weakest_kept(strengths, nearest)
    else:
        used = np.ones(len(solve(lattice.one_of_each_pair(neighbours))), dtype=bool)
    pairs, flux = (np.array(part) for part in zip(*solved, strict=True))
    return Samples(np.array(offsets) @ lattice.vectors, used, own, own_flux, pairs, flux, np.array(rank), error)


@checked
def tabulate_friction(
    beat: Beat,
    lattice: Bravais,
    *,
    background: Background = "ring",
    neighbours: Neighbours = "auto",
    panels: tuple[int, int] = (60, 8),
    phases: Phases = 20,
) -> FrictionTable:
    """The friction table of a beat on a lattice, by boundary elements above the exact wall.

    `panels` counts them along and around a cilium; `background`, `neighbours` and `phases` are as in the config.
    """
    along, around = check("tabulate_friction: panels", panels, Pair)
    method = Method(TubeMesh(along=along, around=around), background=background, phases=phases)
    if neighbours != "auto":
        lattice.one_of_each_pair(neighbours)  # refuses a faulty list before the solves
    require_clearance(beat, method.mesh, lattice)
    responses = solve_responses(beat, method.mesh, phase_grid(method.phases), method.wall, method.quadrature)
    samples = sample_friction(responses, lattice, method, neighbours)
    table = fit_table(samples).select(samples.used)
    return replace(table, nearest_um=lattice.nearest_um, frequency_hz=beat.frequency_hz)
